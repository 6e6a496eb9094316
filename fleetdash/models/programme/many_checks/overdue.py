"""Plain ways to end an overdue stretch: bring the late visit forward, or add the one that is missing."""

from collections.abc import Iterator

import numpy as np

from fleetdash.arrays import IntArray
from fleetdash.models.programme.many_checks.limits import begins_of
from fleetdash.models.programme.many_checks.problem import Plan, Problem, Visit
from fleetdash.models.programme.many_checks.rules import TINY, BrokenRuleError, Checked, checked

PERIODS_BACK = 6  # how far before it falls due a check is tried
TRIES_EACH = 2


def overdue_stretches(found: Checked) -> list[tuple[int, int]]:
    """The aircraft, and the first period, of each."""
    overdue = np.array([course.overdue for course in found.courses], dtype=int)
    return [(number, period) for number, period in np.argwhere(np.diff(overdue, prepend=0) > 0).tolist()]


def done_in_time(problem: Problem, found: Checked, number: int, first: int) -> Iterator[IntArray]:
    """The jobs that begin, by aircraft and period, in plans that fit the hangars. The latest date comes first."""
    aircraft, left = problem.aircraft[number], found.courses[number].left[:, first]
    late = {clock.check for clock, value in zip(aircraft.clocks, left, strict=True) if value < -TINY}
    jobs = sorted((job.days, place) for place, job in enumerate(aircraft.jobs) if late & job.resets)
    jobs_for_it = [place for _, place in jobs]
    planned = [each for each in sorted(found.plan.visits) if each.aircraft == number and each.period > first]
    moved = next((each for each in planned if each.job in jobs_for_it), None)
    if not jobs_for_it:
        return
    others, tries = tuple(each for each in found.plan.visits if each != moved), 0
    for period in range(first, max(first - PERIODS_BACK, -1), -1):
        visits = (*others, Visit(number, period, moved.job if moved else jobs_for_it[0]))
        try:
            checked(problem, Plan(np.zeros(problem.shape), visits))
        except BrokenRuleError:
            continue
        yield begins_of(problem, visits)
        if (tries := tries + 1) == TRIES_EACH:
            return
