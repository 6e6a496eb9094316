"""What the search minimises, in hangar days: missed aims, changes to an earlier plan, hangar days, and unfair flying.

Unfairness is a convex function of the ratio of an aircraft's hours to its share, period by period, so it counts both an
uneven year and an uneven fleet. Its scale is the fleet's usual hangar days for a step flown.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.models.programme.many_checks.limits import NO_JOB, begins_of, least_steps, limits_of
from fleetdash.models.programme.many_checks.problem import Earlier, Problem
from fleetdash.models.programme.many_checks.rules import Checked
from fleetdash.models.programme.many_checks.sharing import Penalties, penalties
from fleetdash.models.programme.many_checks.tables import Tables

# Up to each ratio of hours to the share, a step costs its slope. Tuned on years of 30 helicopters and 44 airliners.
RATIOS = np.array([0.4, 0.8, 1.2, 1.6, np.inf])
SLOPES = np.array([-4.0, -1.0, 0.0, 1.0, 2.5])
FAIRNESS = 0.8
EARLINESS = 0.1  # for a check done a whole programme before the end: it only settles ties
CHANGE = 20.0  # for a visit added or taken away in the far future
NEAR_DAYS = 56  # a change costs four times that today, and half of the difference is gone after so long


@dataclass(frozen=True, eq=False)
class Costs:
    tables: Tables
    penalty: Penalties
    wished: FloatArray  # steps by aircraft and period: its share, or what the earlier plan gave it
    least: FloatArray  # by aircraft and period: the most of its least hours that the demand has room for
    slopes: FloatArray
    earlier: IntArray  # the job that began, by aircraft and period, as are the costs of the next two
    taking_away: FloatArray
    adding: FloatArray

    def of_changes(self, owners: IntArray, begins: IntArray) -> FloatArray:
        differs = begins != self.earlier[owners]
        return np.asarray((differs * (self.taking_away[owners] + (begins != NO_JOB) * self.adding[owners])).sum(axis=1))

    def of_visits(self, owners: IntArray, begins: IntArray) -> FloatArray:
        early = np.linspace(EARLINESS, EARLINESS / 10, begins.shape[1])
        jobs = owners[:, None], begins
        return (self.tables.days[jobs] + early * self.tables.items[jobs]).sum(axis=1) + self.of_changes(owners, begins)

    def ends(self, owners: IntArray, free_days: IntArray) -> FloatArray:
        """Of the pieces of the hours that each slope applies to: by piece, course and period."""
        share = self.wished[owners] * free_days / self.tables.problem.period_days
        return np.asarray(RATIOS[:, None, None] * (share + 1e-9))

    def of_unfairness(self, owners: IntArray, free_days: IntArray, steps: FloatArray) -> FloatArray:
        """Zero near the share."""
        cost = np.zeros(len(owners))
        for end, below, above in zip(self.ends(owners, free_days), self.slopes, self.slopes[1:], strict=False):
            beyond = end - steps if below < 0 else steps - end
            cost += (above - below) * np.maximum(beyond, 0).sum(axis=1)
        return cost

    def rank(self, found: Checked) -> tuple[float, ...]:
        """Lower is better: the aims before hangar days, the changes, and then the rest."""
        problem = self.tables.problem
        everyone, begins = np.arange(len(problem.aircraft)), begins_of(problem, found.plan.visits)
        free_days = np.array([course.free_days for course in found.courses])
        rest = self.of_visits(everyone, begins) + self.of_unfairness(
            everyone, free_days, found.plan.hours / problem.step
        )
        return *found.aims[:-1], round(float(self.of_changes(everyone, begins).sum()), 3), round(float(rest.sum()), 3)


def costs_of(tables: Tables, earlier: Earlier | None) -> Costs:
    problem = tables.problem
    share = problem.demand[tables.types] / np.bincount(tables.types)[tables.types, None]
    wished = np.minimum(share, problem.most_hours) / problem.step
    least = np.minimum(least_steps(problem, np.array(problem.period_days)), share / problem.step)
    slopes = SLOPES * FAIRNESS * _days_for_a_step(tables, wished)
    if earlier is None:
        nothing = np.zeros(problem.shape)
        return Costs(tables, penalties(problem), wished, least, slopes, begins_of(problem, ()), nothing, nothing)

    begins = begins_of(problem, earlier.visits)
    never = np.zeros(problem.periods, dtype=bool)
    free = np.array([limits_of(problem, number, own, never).free_days for number, own in enumerate(begins)])
    says = ~np.isnan(earlier.hours)
    pace = np.nan_to_num(earlier.hours) / problem.step * problem.period_days / np.maximum(free, 1)
    wished = np.where(says & (free > 0) & (pace > 0), pace, wished)
    change = CHANGE * (1 + 3 * NEAR_DAYS / (NEAR_DAYS + problem.period_days * np.arange(problem.periods)))
    taking_away = change * ((begins != NO_JOB) & ~_moved_by_pins(problem, begins))
    adding = change * (says & (tables.pinned == NO_JOB))
    return Costs(tables, penalties(problem, 20 * CHANGE), wished, least, slopes, begins, taking_away, adding)


def _days_for_a_step(tables: Tables, share: FloatArray) -> float:
    """Roughly: each check at its interval, by its shortest job, and one day for each aircraft at least."""
    flown = share.sum(axis=1)
    times = np.where(tables.flying.left < flown, np.maximum(flown / np.maximum(tables.flying.every, 1), 1), 0)
    days = (np.nan_to_num(tables.own_days, posinf=0) * times).sum()
    return round(float(max(days, len(flown)) / max(flown.sum(), len(flown))), 9)


def _moved_by_pins(problem: Problem, begins: IntArray) -> BoolArray:
    """A new pin moves the nearest visit for its check, so that visit may go at no cost."""
    moved = np.zeros_like(begins, dtype=bool)
    for number, aircraft in enumerate(problem.aircraft):
        for pin in aircraft.pins:
            jobs = enumerate(begins[number].tolist())
            periods = [period for period, job in jobs if job != NO_JOB and pin.check in aircraft.jobs[job].checks]
            others = [period for period in periods if (period, pin.check) not in aircraft.pins]
            if others and pin.period not in periods:
                moved[number, others[int(np.abs(np.array(others) - pin.period).argmin())]] = True
    return moved
