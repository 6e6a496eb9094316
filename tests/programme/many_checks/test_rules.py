"""The checker: plans followed by hand, and one broken plan for each rule. Then the habit of even flying."""

import pytest

from fleetdash.models.programme.many_checks.habits import even_flying
from fleetdash.models.programme.many_checks.problem import Clock, Pin
from fleetdash.models.programme.many_checks.rules import BrokenRuleError, checked
from tests.programme.many_checks.small_fleets import aircraft, flown, job, programme

HOURS = Clock(0, "hours", 30, 50, tolerance=5)


def alone(clocks=(HOURS,), days=7, slots=1, demand=20, **more):
    return programme([aircraft(clocks, [job(0, days), job(1, 3, includes=[0])], **more)], 4, [demand], slots=[slots])


@pytest.mark.parametrize(
    ("problem", "hours", "visits", "message"),
    [
        (alone(demand=30), [21, 0, 0, 0], [], "flies too much"),
        (alone(), [-1, 0, 0, 0], [], "flies too much"),
        (alone(days=3), [12, 0, 0, 0], [(0, 0, 0)], "flies too much"),
        (alone(busy_days=10), [0, 12, 0, 0], [], "flies too much"),
        (alone(demand=10), [11, 0, 0, 0], [], "More is flown"),
        (alone(), [20, 16, 0, 0], [], "beyond a limit"),
        (alone([Clock(0, "cycles", 30, 50)], cycles_per_hour=2), [16, 0, 0, 0], [], "beyond a limit"),
        (alone([Clock(0, "days", 13, 50)]), [0, 1, 0, 0], [], "beyond a limit"),
        (alone(), [0] * 4, [(0, 1, 0), (0, 1, 1)], "cannot begin"),
        (alone(days=8), [0] * 4, [(0, 1, 0), (0, 2, 1)], "cannot begin"),
        (alone(days=8), [0] * 4, [(0, 3, 0)], "cannot begin"),
        (alone(), [0] * 4, [(0, 4, 0)], "cannot begin"),
        (alone(busy_days=1), [0] * 4, [(0, 0, 0)], "cannot begin"),
        (alone(days=8, slots=[1, 0, 1, 1]), [0] * 4, [(0, 0, 0)], "over its slots"),
        (alone(busy_days=1, slots=0), [0] * 4, [], "over its slots"),
        (alone(pins=(Pin(1, 0),)), [0] * 4, [(0, 2, 0)], "misses its pinned"),
        (alone(pins=(Pin(1, 0),)), [0] * 4, [(0, 1, 1)], "misses its pinned"),
    ],
)
def test_a_broken_rule_is_refused(problem, hours, visits, message):
    with pytest.raises(BrokenRuleError, match=message):
        flown(problem, [hours], *visits)


def test_tolerance_is_overdue_and_comes_off_the_next_interval():
    found = flown(alone(), [[20, 14, 0, 20]], (0, 2, 0))
    assert found.courses[0].left.tolist() == [[10, -4, 46, 26]]
    assert found.aims == (26, 1, 0, 0, 0, 7)


def test_a_larger_check_resets_a_calendar_from_its_release():
    found = flown(alone([Clock(0, "days", 7, 14)]), [[20, 11, 20, 0]], (0, 1, 1))
    assert found.courses[0].left.tolist() == [[0, 10, 3, -4]]
    assert found.ready.tolist() == [[True, False, True, False]]


def test_readiness_least_hours_and_hours_in_hand_are_counted():
    problem = programme([aircraft([HOURS], [job(0, 3)])], 3, [20], least=10, in_hand={0: 60}, min_ready=1)
    # Its least is 5 h in the week with four days out of the hangar.
    assert flown(problem, [[8, 2, 20]], (0, 1, 0)).aims == (30, 0, 1, 2 + 3, 60 - 28, 3)


def test_even_flying_shares_within_a_type_and_passes_on_what_one_cannot_fly():
    fleet = [aircraft([Clock(0, "hours", 14, 50)], [job(0)]), aircraft(), aircraft(), aircraft(type=1)]
    plan = even_flying(programme(fleet, 4, [30, 5]))
    assert plan.hours.tolist() == [[10, 4, 0, 10], [10, 13, 15, 10], [10, 13, 15, 10], [5, 5, 5, 5]]
    assert plan.visits == ((0, 2, 0),)


def test_even_flying_hands_odd_hours_round():
    assert even_flying(programme([aircraft()] * 3, 3, [10])).hours.sum(axis=1).tolist() == [10, 10, 10]


def test_even_flying_keeps_a_pin_and_uses_tolerance_while_it_waits():
    waits = aircraft([Clock(0, "hours", 20, 50, tolerance=5)], [job(0)])
    problem = programme([waits, aircraft([], [job(0)], type=1, pins=(Pin(1, 0),))], 4, [20, 0])
    found = checked(problem, even_flying(problem))
    assert found.plan.visits == ((0, 2, 0), (1, 1, 0))
    assert found.plan.hours[0].tolist() == [20, 5, 0, 20]
