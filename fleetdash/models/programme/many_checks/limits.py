"""What one aircraft may fly once its visits are chosen, as linear limits on its hours. All is counted in steps.

The visits that reset a clock of hours or cycles cut the programme into stretches. With x[t] flown in period t,

    sum of x over stretch k  +  b[k - 1]  <=  room[k]  +  b[k],        0 <= b[k] <= tolerance,

where b[k] is the tolerance used, which comes off the next interval. Being overdue is not linear, so the periods that
may end overdue are chosen with the visits: until the first of them the same limit holds without b[k].
The calendar does not depend on the hours: it says which periods are overdue anyway, and in which nothing may be flown.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.models.programme.many_checks.problem import Aircraft, Clock, Plan, Problem, Visit

NO_JOB = -1
_ROUNDING = 1e-9


def whole_steps(steps: FloatArray | float) -> FloatArray:
    return np.floor(np.asarray(steps) + _ROUNDING)


def most_steps(problem: Problem, free_days: IntArray) -> FloatArray:
    return whole_steps(problem.pro_rata(problem.most_hours, free_days) / problem.step)


def least_steps(problem: Problem, free_days: IntArray) -> FloatArray:
    least = np.ceil(problem.pro_rata(problem.least_hours, free_days) / problem.step - _ROUNDING)
    return np.minimum(least, most_steps(problem, free_days))


def used_by_a_step(problem: Problem, aircraft: Aircraft, clock: Clock) -> float:
    """Of a clock of hours or cycles."""
    return problem.step * aircraft.cycles_per_hour if clock.unit == "cycles" else problem.step


def begins_of(problem: Problem, visits: tuple[Visit, ...]) -> IntArray:
    """The job that begins, by aircraft and period."""
    begins = np.full(problem.shape, NO_JOB)
    for aircraft, period, job in visits:
        begins[aircraft, period] = job
    return begins


def plan_of(begins: IntArray, hours: FloatArray) -> Plan:
    places = np.argwhere(begins != NO_JOB).tolist()
    return Plan(hours, tuple(Visit(aircraft, period, int(begins[aircraft, period])) for aircraft, period in places))


@dataclass
class Limit:
    """The steps flown from `start` until before `end`, plus the allowances times their factors, are at most `room`."""

    start: int
    end: int
    room: float
    allowances: dict[int, float]


@dataclass
class Limits:
    begins: IntArray  # by period, as are the next five
    free_days: IntArray
    hangar: IntArray
    most: FloatArray
    overdue: BoolArray  # is, or may be
    ready: BoolArray  # unless it has flown all that it may
    stretches: list[Limit] = field(default_factory=list)
    allowances: list[float] = field(default_factory=list)  # the most of each: tolerance, or a stretch's very last step
    last_steps: dict[int, slice] = field(
        default_factory=dict
    )  # by allowance, the periods that its use may leave unready
    in_hand: dict[int, Limit] = field(default_factory=dict)  # by check: what is left of this limit is in hand

    def allowance(self, most: float) -> int:
        self.allowances.append(most)
        return len(self.allowances) - 1


def limits_of(problem: Problem, number: int, begins: IntArray, overdue: BoolArray) -> Limits:
    """`overdue` marks the periods in which tolerance may be used, besides those that are overdue anyway."""
    aircraft, length = problem.aircraft[number], problem.period_days
    jobs = {period: aircraft.jobs[job] for period, job in enumerate(begins.tolist()) if job != NO_JOB}
    free_days, hangar = np.full(problem.periods, length), np.full(problem.periods, -1)
    stays = [(period, job.days, job.hangar) for period, job in jobs.items()]
    for period, days, where in [(0, aircraft.busy_days, aircraft.busy_hangar), *stays]:
        for passed in range(0, min(days, (problem.periods - period) * length), length):
            free_days[period + passed // length] = max(length - (days - passed), 0)
            hangar[period + passed // length] = where
    limits = Limits(begins, free_days, hangar, most_steps(problem, free_days), overdue.copy(), hangar < 0)

    resets = [[period for period, job in jobs.items() if clock.check in job.resets] for clock in aircraft.clocks]
    for clock, periods in zip(aircraft.clocks, resets, strict=True):
        first_stretch = slice(periods[0] if periods else None)
        if clock.unit == "days":
            _follow_calendar(limits, clock, {period: jobs[period].days for period in periods}, length)
        else:
            limits.overdue[first_stretch] |= clock.left < 0
            if clock.left + clock.tolerance < used_by_a_step(problem, aircraft, clock) * (1 - _ROUNDING):
                limits.most[first_stretch] = 0
                limits.ready[first_stretch] = False
    for clock, periods in zip(aircraft.clocks, resets, strict=True):
        if clock.unit != "days" and (unit := used_by_a_step(problem, aircraft, clock)) > 0:
            _add_stretches(limits, problem, clock, unit, periods)
    limits.stretches = _tightest(limits)
    return limits


def _follow_calendar(limits: Limits, clock: Clock, days_of_resets: dict[int, int], length: int) -> None:
    left = clock.left
    for period in range(len(limits.most)):
        if period in days_of_resets:
            left = clock.every - min(max(-left, 0), clock.tolerance) + days_of_resets[period]
        left -= length
        if left < -_ROUNDING:
            limits.overdue[period] = True
        if left < -clock.tolerance - _ROUNDING:
            limits.most[period] = 0
            limits.ready[period] = False


def _add_stretches(limits: Limits, problem: Problem, clock: Clock, unit: float, resets: list[int]) -> None:
    tolerance = clock.tolerance / unit
    left = clock.left / unit
    owed: dict[int, float] = {}
    needs_ready = np.flatnonzero(limits.ready & (problem.min_ready > 0)).tolist()
    for start, end in pairwise([0, *resets, problem.periods]):
        if end == problem.periods and clock.unit == "hours" and clock.check in problem.in_hand:
            limits.in_hand[clock.check] = Limit(start, end, left, owed)
        room = max(left, -tolerance)
        left = clock.every / unit
        in_time = end
        while in_time > start and limits.overdue[in_time - 1]:
            in_time -= 1
        borrows = tolerance > 0 and (in_time < end or room < 0) and math.isfinite(room)
        counted = [period for period in needs_ready if start <= period < end]
        if counted and (borrows or tolerance < 1) and math.isfinite(room):
            last_step = limits.allowance(1)
            limits.last_steps[last_step] = slice(start, end)
            limits.stretches.append(Limit(start, counted[-1], room + tolerance - 1, owed | {last_step: -1}))
        if borrows:
            borrowed = limits.allowance(tolerance)
            if in_time > start:
                limits.stretches.append(Limit(start, in_time, room, owed))
            limits.stretches.append(Limit(start, end, room, owed | {borrowed: -1}))
            owed = {borrowed: 1}
        else:
            limits.stretches.append(Limit(start, end, room, owed))
            owed = {}


def _tightest(limits: Limits) -> list[Limit]:
    """Without those that cannot bind, and in whole steps where that loses nothing."""
    plain: dict[tuple[int, int], float] = {}
    for limit in limits.stretches:
        if not limit.allowances:
            span = limit.start, limit.end
            plain[span] = min(plain.get(span, math.inf), limit.room)
    return [limit for limit in limits.stretches if limit.allowances and math.isfinite(limit.room)] + [
        Limit(start, end, float(whole_steps(room)), {})
        for (start, end), room in plain.items()
        if room < limits.most[start:end].sum()
    ]
