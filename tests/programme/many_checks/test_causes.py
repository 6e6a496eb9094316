"""Fleets built to have one known cause."""

import pytest

from fleetdash.models.programme.many_checks.causes import Cause, causes, hangars_worth_a_slot
from fleetdash.models.programme.many_checks.exact import solved
from fleetdash.models.programme.many_checks.habits import even_flying
from fleetdash.models.programme.many_checks.problem import Clock, Pin
from fleetdash.models.programme.many_checks.rules import checked
from tests.programme.many_checks.small_fleets import aircraft, flown, job, programme, random_fleet


def with_hours(left, days=7, **more):
    """Its check is number 3, in hangar 1."""
    return aircraft([Clock(3, "hours", left, 500)], [job(3, days, hangar=1)], **more)


def short(kind, periods, hangar, check, at_fault, hours):
    return Cause("shortfall", kind, 0, periods, hangar, check, at_fault, hours)


@pytest.mark.parametrize(
    ("fleet", "demand", "slots", "cause", "worth_a_slot"),
    [
        ([with_hours(500)], [20, 25, 30, 20], 1, short("overasked", range(1, 3), None, None, (), 15), []),
        ([with_hours(0)], 20, 0, short("hangar_shut", range(4), 1, 3, (0,), 80), [1]),
        ([with_hours(0, days=14)], 20, 2, short("in_hangar", range(2), 1, 3, (0,), 40), []),
        ([with_hours(0, days=35)], 20, 1, short("no_time", range(4), 1, 3, (0,), 80), []),
        ([with_hours(500, pins=(Pin(2, 3),))], 20, 1, short("pinned", range(2, 3), 1, 3, (0,), 20), []),
        ([with_hours(500, busy_days=14, busy_hangar=1)], 20, 1, short("under_way", range(2), 1, None, (0,), 40), []),
        ([aircraft([Clock(3, "hours", 0, 500)])], 20, 1, short("no_job", range(4), None, 3, (0,), 80), []),
        ([with_hours(500)], 10.5, 1, short("unflown", range(4), None, None, (), 2), []),
        (
            [with_hours(0), with_hours(500, type=1, busy_days=28, busy_hangar=1)],
            20,
            1,
            short("hangar_full", range(4), 1, 3, (0,), 80),
            [1],
        ),
    ],
)
def test_the_one_cause_is_named(fleet, demand, slots, cause, worth_a_slot):
    problem = programme(fleet, 4, [demand, 0], slots=[0, slots])
    found, _ = solved(problem)
    assert causes(problem, found) == [cause]
    assert hangars_worth_a_slot(problem, found) == worth_a_slot


def test_hours_kept_for_later_are_put_down_to_the_check_that_limits_them():
    problem = programme([with_hours(40)], 4, [20], slots=[0, 0])
    assert causes(problem, flown(problem, [[10] * 4])) == [short("hangar_shut", range(4), 1, 3, (0,), 40)]


def test_a_free_hangar_is_not_blamed():
    problem = programme([with_hours(30)], 4, [[20, 20, 0, 0]], slots=[0, 1])
    assert causes(problem, flown(problem, [[20, 10, 0, 0]])) == [short("runs_out", range(1, 2), 1, 3, (0,), 10)]


def test_an_overdue_calendar_check_names_the_shut_hangar():
    lapses = aircraft([Clock(0, "hours", 900, 900), Clock(1, "days", 3, 90, tolerance=30)], [job(0), job(1)])
    problem = programme([lapses], 4, [10], slots=[[0, 0, 1, 1]])
    found = flown(problem, [[10, 10, 0, 10]], (0, 2, 1))
    assert causes(problem, found)[1:] == [Cause("overdue", "hangar_shut", 0, range(2), 0, 1, (0,), 2)]


def test_the_causes_account_for_all_that_is_missed():
    for seed in range(40):
        problem = random_fleet(seed, count=4, periods=8)
        if any(each.pins or each.busy_days for each in problem.aircraft):
            continue  # they need not fit these hangars
        found = checked(problem, even_flying(problem))
        listed = causes(problem, found)
        totals = [sum(cause.amount for cause in listed if cause.aim == aim) for aim in ("shortfall", "overdue")]
        assert totals == pytest.approx(found.aims[:2])


def test_stopping_short_of_the_tolerance_is_still_put_down_to_the_check():
    problem = programme([aircraft([Clock(3, "hours", 20, 500, tolerance=50)], [job(3)])], 2, [20], slots=[0])
    assert causes(problem, flown(problem, [[20, 0]])) == [short("hangar_shut", range(1, 2), 0, 3, (0,), 20)]
