"""The simulation of risk, on plans small enough to follow by hand."""

import numpy as np
import pytest

from fleetdash.models.programme.one_check.risk import exposure, risk
from fleetdash.models.programme.one_check.rules import Plan, Problem, checked
from fleetdash.tables.kinds.demo import demo_fleet
from tests.support import answer, ranked

PERIODS = 8
NEVER = PERIODS


def flown(count, check_periods=2, slots=1, checks=(), in_hangar=0):
    """Each aircraft flies 10 h a period when it can. `checks` are the aircraft and period of each planned one."""
    starts = np.zeros((count, PERIODS), dtype=bool)
    for aircraft, period in checks:
        starts[aircraft, period] = True
    fleet = Problem(
        remaining=np.full(count, 500.0),
        in_hangar=np.full(count, in_hangar),
        pinned=starts,
        demand=np.full(PERIODS, 10.0 * count),
        slots=np.full(PERIODS, slots),
        min_ready=np.zeros(PERIODS, dtype=int),
        most_hours=10,
        check_periods=check_periods,
        life=500,
        in_hand=0,
        step=1,
        ready_hours=0,
    )
    return fleet, checked(fleet, Plan(10.0 * ~fleet.in_check(starts), starts))


def number_ready(removed_in, **plan):
    """By period, where each aircraft is sure to reach a limit in the period given, counted from 0."""
    fleet, found = flown(len(removed_in), **plan)
    reached = (np.arange(PERIODS) >= np.array(removed_in)[:, None]).astype(float)
    needs = range(1, len(removed_in) + 1)
    return sum(risk(fleet, found, reached, np.full(PERIODS, need), seed=1).holds for need in needs).tolist()


@pytest.mark.parametrize(
    ("check_periods", "ready"),
    [
        (1, [1, 0, 0, 1, 1, 1, 1, 1]),
        (2, [1, 0, 0, 0, 1, 1, 1, 1]),
        (4, [1, 0, 0, 0, 0, 0, 1, 1]),
        (9, [1, 0, 0, 0, 0, 0, 0, 0]),
    ],
)
def test_a_removal_costs_its_own_period_and_then_a_whole_check(check_periods, ready):
    assert number_ready([1], check_periods=check_periods) == ready


@pytest.mark.parametrize(
    ("slots", "ready"),
    [
        (0, [0, 0, 0, 0, 0, 0, 0, 0]),
        (1, [0, 0, 0, 1, 1, 2, 2, 3]),
        (2, [0, 0, 0, 2, 2, 3, 3, 3]),
        (3, [0, 0, 0, 3, 3, 3, 3, 3]),
        ([0, 0, 0, 1, 1, 2, 2, 2], [0, 0, 0, 0, 0, 1, 1, 3]),
    ],
)
def test_removed_aircraft_queue_for_the_slots(slots, ready):
    assert number_ready([0, 0, 0], slots=slots) == ready


def test_a_repair_waits_for_a_slot_that_is_free_for_its_whole_length():
    # The other's check takes periods 2 and 3, so the slot's being free in period 1 is no use.
    assert number_ready([0, NEVER], checks=[(1, 2)]) == [1, 1, 0, 0, 1, 1, 2, 2]
    assert number_ready([0, NEVER], checks=[(1, 3)]) == [1, 1, 1, 1, 1, 2, 2, 2]


def test_with_no_free_slot_a_removed_aircraft_waits_for_its_own_check():
    assert number_ready([1], slots=[0, 0, 0, 0, 1, 1, 0, 0], checks=[(0, 4)]) == [1, 0, 0, 0, 0, 0, 1, 1]


def test_with_no_removals_the_plans_own_readiness_stands():
    assert number_ready([NEVER, NEVER], checks=[(0, 1), (1, 5)]) == [2, 1, 1, 2, 2, 1, 1, 2]


def test_only_hours_flown_before_the_first_check_are_at_risk():
    assert exposure(*flown(2, checks=[(0, 3)])).tolist() == [[10, 20, *[30] * 6], list(range(10, 90, 10))]
    assert not exposure(*flown(1, in_hangar=1)).any()


def test_chances_match_the_binomial_law():
    fleet, found = flown(3, slots=3)
    reached = np.tile([0.1, 0.3, 0.35, 0.6, 0.6, 0.6, 0.7, 0.7], (3, 1))
    # With a slot for everyone, an aircraft is out if it was removed in this period or the two before.
    out = reached[0] - np.append([0, 0, 0], reached[0, :-3])
    required = np.array([3, 2] * 4)
    expected = (1 - out) ** 3 + np.where(required == 2, 3 * out * (1 - out) ** 2, 0)
    result = risk(fleet, found, reached, required, seed=1)
    assert result.holds == pytest.approx(expected, abs=0.03)
    assert result.removals == pytest.approx(3 * 0.7)


def demo_risk(**changes):
    """Every aircraft of the demo fleet must fly 120 h in the first month, so that there is only one plan."""
    month = {"periods": 1, "hours_per_period": 24 * 120, "max_hours_per_aircraft": 120, "hangar_slots": 0}
    return answer("programme", **month | {"hours_in_hand": 0, "gamma": 0.01} | changes)["risk"]


def test_the_forecast_and_the_seed_reach_the_simulation():
    lasts = np.array([row["chance_through_horizon"] for row in ranked(demo_fleet("demo"), horizon=120)["aircraft"]])
    first, again, other = (demo_risk(seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first["chance_ready"] != other["chance_ready"]
    assert first["chance_ready"] == pytest.approx([lasts.prod()], abs=0.03)
    assert first["unplanned_removals"] == pytest.approx((1 - lasts).sum())


@pytest.mark.parametrize(("check_periods", "slots", "back_in"), [(1, 24, 2), (2, 24, 3), (1, 0, 4)])
def test_the_hangar_and_the_number_required_reach_the_simulation(check_periods, slots, back_in):
    months = {"periods": 4, "hours_per_period": [24 * 120, 0, 0, 0], "min_ready": 24}
    holds = demo_risk(**months, check_periods=check_periods, hangar_slots=slots)["chance_ready"]
    assert holds[0] < 0.95
    assert holds == [holds[0]] * back_in + [1] * (4 - back_in)
