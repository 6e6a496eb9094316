"""When the jobs of one aircraft begin, as variables of a linear programme. The exact model and the bounds share it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.linear import FOR_A_PROOF, Linear
from fleetdash.models.programme.many_checks.problem import Aircraft, Problem

# Tuned on fleets of 2 to 44 aircraft: sub-searches, strong branching and old cuts cost more than they save.
PROVING: dict[str, Any] = FOR_A_PROOF | {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 10,
    "mip_lp_age_limit": 3,
}


@dataclass(frozen=True)
class Jobs:
    linear: Linear
    problem: Problem
    aircraft: Aircraft
    begins: IntArray  # variables, by job and period

    @property
    def days(self) -> IntArray:
        return np.array([job.days for job in self.aircraft.jobs], dtype=np.intp)

    def resetting(self, check: int) -> IntArray:
        return self.begins[np.array([check in job.resets for job in self.aircraft.jobs], dtype=bool)]

    def rows_at_most(self, limit: Callable[[IntArray], FloatArray]) -> IntArray:
        """A row for each period, whose terms may add up to `limit` of the days that the jobs leave free in each."""
        periods, length = self.problem.periods, self.problem.period_days
        rows = self.linear.rows((periods,), high=limit(days_free_of_work_under_way(self.problem, self.aircraft)))
        whole = limit(np.full(periods, length))
        for job, begins in zip(self.aircraft.jobs, self.begins, strict=True):
            for offset in range(min(math.ceil(job.days / length), periods)):
                lost = whole - limit(np.full(periods, max((offset + 1) * length - job.days, 0)))
                self.linear.put(rows[offset:], (begins[: periods - offset], lost[offset:]))
        return rows


def add_jobs(linear: Linear, problem: Problem, aircraft: Aircraft, slot_rows: IntArray, whole: bool) -> Jobs:
    """One at a time, within the programme and as pinned. Each is counted in the `slot_rows` that it touches."""
    periods, length = problem.periods, problem.period_days
    spans = [math.ceil(job.days / length) for job in aircraft.jobs]
    allowed = np.zeros((len(spans), periods), dtype=bool)
    for period in range(math.ceil(aircraft.busy_days / length), periods):
        for job in aircraft.jobs_allowed(period):
            allowed[job, period] = period + spans[job] <= periods
    jobs = Jobs(linear, problem, aircraft, linear.variables(allowed.shape, high=allowed, whole=whole))
    jobs.rows_at_most(lambda free_days: 1.0 * (free_days == length))
    for period in {pin.period for pin in aircraft.pins}:
        linear.put(linear.rows((), low=1), (jobs.begins[:, period], 1))
    for hangar, span, begins in zip((job.hangar for job in aircraft.jobs), spans, jobs.begins, strict=True):
        for offset in range(min(span, periods)):
            linear.put(slot_rows[hangar, offset:], (begins[: periods - offset], 1))
    return jobs


def days_free_of_work_under_way(problem: Problem, aircraft: Aircraft) -> IntArray:
    length = problem.period_days
    return np.clip(np.arange(1, problem.periods + 1) * length - aircraft.busy_days, 0, length)


def free_slots(problem: Problem) -> IntArray:
    """By hangar and period, once the checks under way have theirs."""
    free = problem.slots.copy()
    for aircraft in problem.aircraft:
        if aircraft.busy_days:
            free[aircraft.busy_hangar, : math.ceil(aircraft.busy_days / problem.period_days)] -= 1
    return free
