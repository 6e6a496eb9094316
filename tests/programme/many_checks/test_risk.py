"""The simulation of risk, on plans small enough to follow by hand."""

import numpy as np
import pytest

from fleetdash.models.programme.many_checks.risk import Item, exposure, risk
from tests.programme.many_checks.small_fleets import aircraft, flown, job, programme

PERIODS = 8
JOBS = [job(0, days=7, hangar=0), job(1, days=10, hangar=1), job(2, days=7, hangar=2, includes=[0])]


def planned(count, slots=(9, 9, 9), visits=()):
    problem = programme([aircraft([], JOBS)] * count, PERIODS, [10 * count], slots=slots)
    hours = np.full(problem.shape, 10)
    for number, period, _ in visits:
        hours[number, period] = 0
    return problem, flown(problem, hours, *visits)


def number_ready(fails_in, count=1, **plan):
    """By period, where each item is sure to reach its limit in the period given."""
    problem, found = planned(count, **plan)
    items = [Item(*key) for key in fails_in]
    reached = 1.0 * (np.arange(PERIODS) >= np.array(list(fails_in.values()))[:, None])
    needs = (np.full(PERIODS, need) for need in range(1, count + 1))
    return sum(risk(problem, found, items, reached, need, seed=1).holds for need in needs).tolist()


def test_a_removal_costs_its_own_period_and_then_that_items_days():
    assert number_ready({(0, 0): 1}) == [1, 0, 0, 1, 1, 1, 1, 1]
    assert number_ready({(0, 1): 1}) == [1, 0, 0, 0, 1, 1, 1, 1]


def test_two_items_of_one_aircraft_are_mended_in_turn():
    assert number_ready({(0, 0): 1, (0, 1): 1}) == [1, 0, 0, 0, 0, 1, 1, 1]


def test_removals_queue_for_their_own_hangar():
    assert number_ready({(0, 1): 0, (1, 1): 0}, count=2, slots=(9, 1, 9)) == [0, 0, 0, 1, 1, 2, 2, 2]


def test_with_no_slot_it_waits_for_a_planned_job_that_resets_it():
    assert number_ready({(0, 0): 1}, slots=(0, 0, 1), visits=[(0, 4, 2)]) == [1, 0, 0, 0, 0, 1, 1, 1]


def test_only_hours_before_an_items_own_reset_are_at_risk():
    problem, found = planned(1, visits=[(0, 2, 2)])
    hours = exposure(problem, found, [Item(0, 0), Item(0, 1)])
    assert hours.tolist() == [[10, *[20] * 7], [10, 20, 20, 30, 40, 50, 60, 70]]


def test_chances_match_the_binomial_law():
    chance = np.array([0.1, 0.3, 0.35, 0.6, 0.6, 0.6, 0.7, 0.7])
    # With a slot for everyone, an aircraft is out if it was removed in this period or the two before.
    out = chance - np.append([0, 0, 0], chance[:-3])
    required = np.array([3, 2] * 4)
    expected = (1 - out) ** 3 + np.where(required == 2, 3 * out * (1 - out) ** 2, 0)
    result = risk(*planned(3), [Item(number, 1) for number in range(3)], np.tile(chance, (3, 1)), required, seed=1)
    assert result.holds == pytest.approx(expected, abs=0.03)
    assert result.removals == pytest.approx(3 * 0.7)


def test_with_no_forecasts_the_plans_own_readiness_stands():
    problem, found = planned(1, visits=[(0, 2, 0)])
    result = risk(problem, found, [], exposure(problem, found, []), np.ones(PERIODS, dtype=int), seed=1)
    assert (result.removals, result.holds.tolist()) == (0, [1, 1, 0, 1, 1, 1, 1, 1])
