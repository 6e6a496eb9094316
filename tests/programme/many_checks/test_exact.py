"""The exact model and the floors, against known optima and against trying every plan."""

from functools import cache

import pytest

from fleetdash.models.programme.many_checks import bound, exact
from fleetdash.models.programme.many_checks.habits import even_flying
from fleetdash.models.programme.many_checks.problem import Clock, Pin
from fleetdash.models.programme.many_checks.rules import checked
from tests.programme.many_checks.small_fleets import INF, aircraft, best_by_trial, job, programme, random_fleet
from tests.programme.many_checks.worked_fleets import WORKED

# HiGHS's presolve gets the last of these wrong.
SEEDS = [*range(30), 580]


@cache
def tried(seed):
    problem = random_fleet(seed, easy=seed % 2 == 1)
    return problem, best_by_trial(problem)


@pytest.mark.parametrize("name", WORKED)
def test_the_worked_fleets_are_solved_and_proven(name):
    problem, best = WORKED[name]
    found, floors = exact.solved(problem)
    assert exact.is_small(problem)
    assert found.aims == floors == best


@pytest.mark.parametrize("seed", SEEDS)
def test_the_proven_plan_is_the_best_of_all_plans(seed):
    problem, best = tried(seed)
    known = checked(problem, even_flying(problem)) if best and seed % 3 else None
    found, floors = exact.solved(problem, known=known)
    if best is None:
        assert found is None
    else:
        assert found.aims == floors == best


def test_no_plan_beats_a_floor_and_some_reach_it():
    cases = [(problem, best) for problem, best in map(tried, SEEDS) if best]
    shortfalls = [(bound.least_shortfall(problem), best[0]) for problem, best in cases]
    days = [(bound.least_hangar_days(problem), best[-1]) for problem, best in cases if not any(best[:-1])]
    for pairs in (shortfalls, days):
        assert all(floor <= best for floor, best in pairs)
        assert any(floor == best > 0 for floor, best in pairs)


def test_a_search_cut_short_claims_no_proof():
    problem, best = WORKED["nesting"]
    found, floors = exact.solved(problem, nodes=1, known=checked(problem, even_flying(problem)))
    assert floors[0] <= best[0] <= found.aims[0]
    assert floors != found.aims


def test_hours_in_hand_count_debts_and_a_limit_that_is_gone():
    def lacking(slots):
        past_due = aircraft([Clock(0, "hours", -30, INF)], [job(0, hangar=1)])
        fresh = aircraft([Clock(0, "hours", 10, INF)], [job(0)])
        found, floors = exact.solved(programme([past_due, fresh], 2, [0], slots=[slots, 0], in_hand={0: 5000}))
        assert found.aims == floors
        return found.aims.in_hand_shortfall_hours

    assert lacking(slots=0) == 5020
    assert lacking(slots=1) == 0


def test_the_floor_on_hangar_days_counts_hours_calendars_and_pins():
    by_hours = aircraft([Clock(0, "hours", 50, 100)], [job(0, days=2)])
    by_calendar = aircraft([Clock(1, "days", 30, 70)], [job(1, days=3)], type=1)
    pinned = aircraft([], [job(2, days=5)], type=1, pins=(Pin(4, 2),))
    # 260 h need three checks; 26 weeks need three, after 4 weeks and then every 10.
    assert bound.least_hangar_days(programme([by_hours, by_calendar, pinned], 26, [10, 0])) == 3 * 2 + 3 * 3 + 5


@pytest.mark.parametrize("most_choices", [bound.MOST_CHOICES, 0])
def test_the_floor_on_shortfall_knows_groundings_that_no_slot_prevents(most_choices, monkeypatch):
    monkeypatch.setattr(bound, "MOST_CHOICES", most_choices)
    lapses = aircraft([Clock(0, "days", 7, 365)], [job(0)])
    # It flies in the first week, waits two for the hangar and spends one in it. 5 h a week are beyond it anyway.
    assert bound.least_shortfall(programme([lapses], 6, [25], slots=[[0, 0, 0, 1, 1, 1]])) == 3 * 20 + 6 * 5


def test_the_floor_on_shortfall_knows_what_the_hangar_can_get_through():
    fleet = [aircraft([Clock(0, "hours", 0, 20)], [job(0)])] * 4
    # One slot renews 20 h a week, and the hangar shuts after three.
    assert bound.least_shortfall(programme(fleet, 6, [40], slots=[[1, 1, 1, 0, 0, 0]])) == 240 - 60


def test_the_floor_on_hangar_days_knows_what_nesting_throws_away():
    clocks = [Clock(0, "hours", 30, 30), Clock(1, "hours", 10, 500)]
    problem = programme([aircraft(clocks, [job(0, days=1), job(1, days=2, includes=[0])])], 5, [10])
    # The large check comes after 10 h, so 50 h need a small one too, though two stretches of 30 h would cover them.
    assert bound.least_hangar_days(problem) == exact.solved(problem)[0].aims.hangar_days == 3


def test_a_fleet_too_large_for_whole_counts_gets_the_fractional_floor(monkeypatch):
    problem = programme([aircraft([Clock(0, "hours", 50, 100)], [job(0, days=10)])], 26, [10])
    assert bound.least_hangar_days(problem) == 30
    monkeypatch.setattr(bound, "MOST_VARIABLES", 0)
    assert bound.least_hangar_days(problem) == 21  # 2.1 checks
