"""The search against brute force, and its other promises: the same plan each time, sane flying, and cancelling."""

import itertools
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from fleetdash.models.programme.one_check import search
from fleetdash.models.programme.one_check.habits import even_flying
from fleetdash.models.programme.one_check.rules import Problem, checked
from fleetdash.models.programme.one_check.search import best_programme
from fleetdash.progress import CancelledError, Progress, watching

IN_HANGAR, ENTERS = "in the hangar", "enters"


def brute_force(fleet):
    """The best aims over every plan in whole hours."""
    periods = fleet.shape[1]

    def choices(period, left, busy, pins):
        if busy:
            return [] if period in pins else [IN_HANGAR]
        if period in pins:
            return [ENTERS]
        flying = list(range(int(min(left, fleet.most_hours)) + 1))
        return [*flying, ENTERS] if period + fleet.check_periods <= periods else flying

    def after(choice, left, busy, pins):
        if choice == ENTERS:
            return fleet.life, fleet.check_periods - 1, pins
        return (fleet.life, busy - 1, pins) if choice == IN_HANGAR else (left - choice, 0, pins)

    @cache
    def best(period, states):
        """Each state is the hours left, the periods of a check still to run, and the pins."""
        if period == periods:
            return 0, 0, max(fleet.in_hand - sum(left for left, busy, _ in states if not busy), 0), 0
        outcomes = [(np.inf,) * 4]
        for chosen in itertools.product(*(choices(period, *state) for state in states)):
            pairs = list(zip(chosen, states, strict=True))
            flying = [(hours, state[0]) for hours, state in pairs if isinstance(hours, int)]
            short = demand[period] - sum(hours for hours, _ in flying)
            if len(states) - len(flying) > slots[period] or short < 0:
                continue
            unready = max(min_ready[period] - sum(left >= max(fleet.ready_hours, 1) for _, left in flying), 0)
            thrown_away = sum(state[0] for choice, state in pairs if choice == ENTERS)
            later = best(period + 1, tuple(sorted(after(choice, *state) for choice, state in pairs)))
            outcomes.append((later[0] + short, later[1] + unready, later[2], later[3] + thrown_away))
        return min(outcomes)

    demand, slots, min_ready = fleet.demand.tolist(), fleet.slots.tolist(), fleet.min_ready.tolist()
    pins = [tuple(np.flatnonzero(row).tolist()) for row in fleet.pinned]
    return best(0, tuple(zip(fleet.remaining.tolist(), fleet.in_hangar.tolist(), pins, strict=True)))


def tiny_fleet(seed):
    """Some have pins, a check under way, more than a full life, or more hours than could ever be flown."""
    random = np.random.default_rng(seed)
    count, periods, length = 3, 5, int(random.integers(1, 3))
    pinned = np.zeros((count, periods), dtype=bool)
    for aircraft in np.flatnonzero(random.random(count) < 0.25):
        pinned[aircraft, random.integers(2, periods)] = True
    in_hangar = random.integers(1, 3, count) * (random.random(count) < 0.15)
    pinned[0, 0] = not in_hangar[0] and random.random() < 0.15
    life = float(random.choice([2, 3, 4, 5, 13]))
    fleet = Problem(
        remaining=random.choice([0, 1, 2, 3, 4, 5, 7, 16], count).astype(float),
        in_hangar=in_hangar,
        pinned=pinned,
        demand=random.integers(1, 7, periods).astype(float),
        slots=random.choice([0, 1, 1, 1, 2], periods),
        min_ready=random.integers(1, 4, periods) * (seed % 2),
        most_hours=float(random.integers(2, 4)),
        check_periods=length,
        life=life,
        in_hand=float(random.choice([0, 4, 9])),
        step=1,
        ready_hours=min(float(random.integers(0, 5)), life),
    )
    return replace(fleet, slots=np.maximum(fleet.slots, fleet.in_check(pinned).sum(axis=0)))


def thirty(slots, **changes):
    fleet = Problem(
        remaining=np.random.default_rng(1).integers(120, 420, 30).astype(float),
        in_hangar=np.zeros(30, dtype=int),
        pinned=np.zeros((30, 18), dtype=bool),
        demand=np.full(18, 1300.0),
        slots=np.full(18, slots),
        min_ready=np.zeros(18, dtype=int),
        most_hours=90,
        check_periods=2,
        life=500,
        in_hand=0,
        step=1,
        ready_hours=0,
    )
    return replace(fleet, **changes)


@pytest.mark.parametrize("seed", [*range(24), 155])  # on 155, HiGHS fails unless its presolve is off
def test_small_fleets_match_brute_force(seed, monkeypatch):
    fleet = tiny_fleet(seed)
    optimum = brute_force(fleet)
    monkeypatch.setattr(search, "HASTES", ())
    best = best_programme(fleet, 20)
    assert (best.open_aim, best.found.aims) == (None, optimum)

    # Larger fleets have only the networks. Those are exact but for readiness, and never claim too much.
    monkeypatch.setattr(search._Search, "name_aircraft", lambda _: None)
    counted = best_programme(fleet, 20)
    if (aim := counted.open_aim) is None:
        assert counted.found.aims == optimum
    else:
        assert fleet.min_ready.any()
        assert counted.found.aims[:aim] == optimum[:aim]
        assert counted.bound <= optimum[aim] + 1e-6


@pytest.mark.parametrize(("slots", "aims"), [(5, (0, 0, 0, 38)), (3, (5000, 0, 0, 417))])
def test_thirty_aircraft_are_proven_best_in_whole_hours(slots, aims):
    # The same optima were found with a network of whole stretches, from leaving the hangar to entering it again.
    best = best_programme(thirty(slots), 20)
    assert (best.open_aim, best.found.aims) == (None, aims)
    assert np.all(best.found.plan.hours % 1 == 0)


def test_with_room_in_the_hangar_flying_is_steady_and_the_same_each_time():
    fleet = thirty(8, remaining=np.linspace(40, 620, 30).round())
    found, again = (best_programme(fleet, 20).found for _ in range(2))
    assert found.plan.hours.tolist() == again.plan.hours.tolist()
    flown = found.plan.hours[~found.in_check]
    assert flown.min() > flown.mean() / 2
    assert flown.max() < 0.9 * fleet.most_hours


@pytest.mark.parametrize("pins", [0, 14])
def test_a_fleet_too_large_for_the_networks_gets_a_decent_plan(pins, monkeypatch):
    monkeypatch.setattr(search, "NETWORK_SIZE", 0)
    monkeypatch.setattr(search, "LEAST_SIZE", 1000 if pins else 0)
    fleet = thirty(6, pinned=np.eye(30, 18, k=1, dtype=bool) & (np.arange(30) < pins)[:, None])
    best = best_programme(fleet, 0.1)
    assert best.found.aims.shortfall < checked(fleet, even_flying(fleet)).aims.shortfall / 2


def test_the_search_offers_an_early_plan_and_can_be_cancelled():
    progress, early = Progress(), []

    def cancel(best):
        early.append(best)
        progress.cancel()

    with watching(progress), pytest.raises(CancelledError):
        best_programme(thirty(3), 20, on_early=cancel)
    assert early[0].found.aims.shortfall == pytest.approx(5000, rel=0.05)
