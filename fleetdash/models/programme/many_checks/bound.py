"""Floors under the aims of a programme too large to solve exactly. Each comes from a model that forgets some rules.

**Hangar days** forgets dates and slots. An aircraft does job j n[j] times and flies H hours. A check that is reset N
times divides them into N + 1 stretches, so H <= first + N * later, where each stretch ends at the first of the check's
limits. Its calendar needs a least N, and what it has in hand at the end is what its stretches have not used.
Where one check includes another, their limits seldom coincide, and the hours between them are lost to one or the other.

**Shortfall** keeps dates and slots, but lets a job be done in fractions. By the end of any period an aircraft has flown
no more than a clock had left, plus its tolerance, plus an interval for each reset so far.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from fleetdash import progress
from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.linear import Linear, Term
from fleetdash.models.programme.many_checks.jobs import PROVING, add_jobs, days_free_of_work_under_way, free_slots
from fleetdash.models.programme.many_checks.problem import Aircraft, Clock, Problem
from fleetdash.models.programme.many_checks.rules import TINY

NODES = 20  # tuned on fleets of 30 to 44 aircraft, where nearly all of the floor comes from the first node
MOST_VARIABLES = 2300  # with more, that node takes over a few seconds, so jobs are counted in fractions
MOST_CHOICES = 12_000  # jobs times periods over the fleet, for which the dated model takes a few seconds
SLACK = 1e-3  # for the solver's rounding


def least_hangar_days(problem: Problem) -> float:
    """No plan that misses none of the earlier aims takes fewer. It is 0 where there is found to be no such plan."""
    linear = Linear()
    asked = problem.demand.sum(axis=1)
    demand_rows = linear.rows(asked.shape, low=asked - SLACK, high=asked + SLACK)
    in_hand_rows = {check: linear.rows((), low=wanted - SLACK) for check, wanted in problem.in_hand.items()}
    costs: list[Term] = []
    for aircraft in problem.aircraft:
        counts, hours = _add_counts(linear, problem, aircraft)
        linear.put(demand_rows[aircraft.type], (hours, 1))
        costs.append((counts, [job.days for job in aircraft.jobs]))
        stretches = {
            check: _add_stretches(linear, problem, aircraft, check, counts, hours, in_hand_rows.get(check))
            for check in sorted({clock.check for clock in aircraft.clocks})
        }
        for outer, inner in itertools.permutations(stretches, 2):
            if all(inner in job.resets for job in aircraft.jobs if outer in job.resets):
                _add_nesting(linear, stretches[outer], stretches[inner])
    if linear.size <= MOST_VARIABLES:
        bound = linear.solve(*costs, node_limit=NODES, **PROVING).get("mip_dual_bound")
    else:
        bound = linear.solve(*costs, relaxed=True).fun
    if bound is None or not math.isfinite(bound):
        return 0.0
    return float(max(math.ceil(bound - SLACK), 0))


def _add_counts(linear: Linear, problem: Problem, aircraft: Aircraft) -> tuple[IntArray, IntArray]:
    """How often each job is done, and the hours flown: between the least and most that the jobs leave time for."""
    length = problem.period_days
    days = np.array([job.days for job in aircraft.jobs], dtype=np.intp)
    spans = -(-days // length)
    counts, hours = linear.variables(days.shape, high=problem.periods // spans, whole=True), linear.variables(())
    free_days = days_free_of_work_under_way(problem, aircraft)
    linear.put(linear.rows((), high=(free_days == length).sum()), (counts, spans))
    for rate, sign in ((problem.most_hours, 1), (problem.least_hours, -1)):
        lost = spans * problem.pro_rata(rate, length) - problem.pro_rata(rate, spans * length - days)
        row = linear.rows((), high=sign * np.sum(problem.pro_rata(rate, free_days)) + SLACK)
        linear.put(row, (hours, sign), (counts, sign * lost))
    for check in {pin.check for pin in aircraft.pins}:
        pinned = {pin.period for pin in aircraft.pins if pin.check == check}
        linear.put(linear.rows((), low=len(pinned)), (counts, [check in job.checks for job in aircraft.jobs]))
    return counts, hours


class _Stretches(NamedTuple):
    """The most hours before a check's first reset and after each one, and two of its variables."""

    first: float
    later: float
    is_reset: IntArray
    unused: IntArray  # hours given up by resetting it early


def _add_nesting(linear: Linear, outer: _Stretches, inner: _Stretches) -> None:
    """The outer check first falls due within a stretch of the inner one, so one of the two is done early."""
    if outer.first <= inner.first:
        linear.put(linear.rows((), low=0), (inner.unused, 1), (outer.is_reset, outer.first - inner.first))
    elif inner.later and (into := (outer.first - inner.first) % inner.later) > SLACK:
        outer_is_early = linear.variables((), high=1)
        linear.put(linear.rows((), low=0), (outer.unused, 1), (outer_is_early, -into))
        rest = inner.later - into
        linear.put(linear.rows((), low=0), (inner.unused, 1), (outer.is_reset, -rest), (outer_is_early, rest))


def _add_stretches(
    linear: Linear,
    problem: Problem,
    aircraft: Aircraft,
    check: int,
    counts: IntArray,
    hours: IntArray,
    in_hand_row: IntArray | None,
) -> _Stretches:
    length, periods = problem.period_days, problem.periods
    clocks = [clock for clock in aircraft.clocks if clock.check == check]
    resets = counts[np.array([check in job.resets for job in aircraft.jobs], dtype=bool)]
    days = np.array([job.days for job in aircraft.jobs if check in job.resets], dtype=np.intp)
    full = float(problem.pro_rata(problem.most_hours, length))

    # The most periods, and then hours, in the first stretch and in one that follows each job.
    first_periods, later_periods = float(periods), np.full(len(days), float(periods))
    for clock in clocks:
        if clock.unit == "days":
            first_periods = min(first_periods, _whole(max(clock.left, 0), length))
            later_periods = np.minimum(later_periods, np.floor((clock.every + days + TINY) / length))
    first, later = full * first_periods, full * float(later_periods.max(initial=0))
    for clock in clocks:
        if rate := aircraft.use_per_hour(clock):
            first = min(first, problem.step * _whole(max(clock.left, 0), rate * problem.step))
            later = min(later, problem.step * _whole(clock.every, rate * problem.step))

    is_reset = linear.variables((), low=any(clock.left < -TINY for clock in clocks), high=1, whole=True)
    linear.put(linear.rows((), low=0), (resets, 1), (is_reset, -1))
    linear.put(linear.rows((), high=0), (resets, 1), (is_reset, -periods))
    unused = linear.variables(())
    linear.put(linear.rows((), high=first), (hours, 1), (unused, 1), (resets, -later))
    if first_periods < periods:
        linear.put(linear.rows((), low=periods - first_periods), (resets, later_periods))
        fewest = math.ceil((periods - first_periods) / max(later_periods.max(initial=1), 1))
        linear.put(linear.rows((), low=fewest), (resets, 1))
    for clock in clocks:
        if clock.unit == "hours" and in_hand_row is not None:
            # No aircraft ends past due, so one that has the whole target in hand needs no more.
            plenty = full * periods + max(problem.in_hand[check], 0)
            left, every = min(max(clock.left, 0), plenty), min(clock.every, plenty)
            kept = linear.variables(())
            linear.put(in_hand_row, (kept, 1))
            # Never reset, it keeps left - H. Otherwise it keeps `every`, less the hours beyond the earlier stretches.
            gain = first - later + every - left
            row = linear.rows((), high=left)
            linear.put(row, (kept, 1), (hours, 1), (unused, 1), (resets, -later), (is_reset, -gain))
            linear.put(linear.rows((), high=left), (kept, 1), (is_reset, left - every))
    return _Stretches(first, later, is_reset, unused)


def _whole(amount: float, unit: float) -> float:
    """How many whole units fit. An infinite amount holds infinitely many."""
    return float(np.floor((amount + TINY) / unit))


def least_shortfall(problem: Problem) -> float:
    """No plan leaves fewer hours unflown."""
    most = np.array([_most_hours(problem, aircraft) for aircraft in problem.aircraft]).reshape(problem.shape)
    capacity = np.zeros(problem.demand.shape)
    np.add.at(capacity, [aircraft.type for aircraft in problem.aircraft], most)
    asked = problem.step * np.floor(problem.demand / problem.step + TINY)
    flown = float(np.minimum(asked, capacity).sum())
    if sum(len(aircraft.jobs) for aircraft in problem.aircraft) * problem.periods <= MOST_CHOICES:
        flown = min(flown, _most_flown_with_fractional_jobs(problem, asked, most))
    return max(round(float(problem.demand.sum()) - problem.step * _whole(flown + SLACK, problem.step), 3), 0.0)


def _most_hours(problem: Problem, aircraft: Aircraft) -> FloatArray:
    """By period, allowing for work under way, for pins, and for groundings that no slot comes in time to prevent."""
    length = problem.period_days
    ends = np.arange(1, problem.periods + 1) * length
    free_days = days_free_of_work_under_way(problem, aircraft)
    for period, _ in aircraft.pins:
        days = min((aircraft.days_of(job) for job in aircraft.jobs_allowed(period)), default=0)
        free_days[period:] = np.minimum(free_days[period:], np.maximum(ends[period:] - period * length - days, 0))
    most = np.asarray(problem.pro_rata(problem.most_hours, free_days), dtype=float)
    for clock in aircraft.clocks:
        before = slice(_earliest_release(problem, aircraft, clock.check) // length)
        stopped = clock.left + clock.tolerance - (ends if clock.unit == "days" else 0 * ends) < -TINY
        most[before] = np.where(stopped[before], 0, most[before])
    return problem.step * np.floor(most / problem.step + TINY)


def _earliest_release(problem: Problem, aircraft: Aircraft, check: int) -> int:
    """The first day after a job that resets the check, if every slot were this aircraft's; or the programme's end."""
    length = problem.period_days
    earliest = problem.periods * length
    for job in aircraft.jobs:
        if check in job.resets:
            span = math.ceil(job.days / length)
            for period in range(math.ceil(aircraft.busy_days / length), problem.periods - span + 1):
                if problem.slots[job.hangar, period : period + span].all():
                    earliest = min(earliest, period * length + job.days)
                    break
    return earliest


def _most_flown_with_fractional_jobs(problem: Problem, asked: FloatArray, most: FloatArray) -> float:
    linear = Linear()
    demand_rows = linear.rows(asked.shape, high=asked)
    slot_rows = linear.rows(problem.slots.shape, high=free_slots(problem))
    hours = linear.variables(problem.shape, high=most)
    for aircraft, flown, limit in zip(problem.aircraft, hours, most, strict=True):
        linear.put(demand_rows[aircraft.type], (flown, 1))
        jobs = add_jobs(linear, problem, aircraft, slot_rows, whole=False)
        rows = jobs.rows_at_most(lambda free_days: np.asarray(problem.pro_rata(problem.most_hours, free_days)))
        linear.put(rows, (flown, 1))
        for check in sorted({clock.check for clock in aircraft.clocks}):
            resets = jobs.resetting(check)
            clocks = [clock for clock in aircraft.clocks if clock.check == check]
            _limit_by_use(linear, aircraft, clocks, resets, flown, float(limit.sum()))
            for clock in clocks:
                if clock.unit == "days":
                    _limit_by_calendar(linear, problem, aircraft, clock, resets, flown, limit)
    # The simplex method takes many times as long here. The factor covers the interior-point method's tolerance.
    progress.advance()
    result = linear.solve((hours, -1), relaxed=True, solver="ipm", run_crossover="off")
    return -result.fun * (1 + 1e-6) if result.success else math.inf


def _limit_by_use(
    linear: Linear, aircraft: Aircraft, clocks: list[Clock], resets: IntArray, flown: IntArray, plenty: float
) -> None:
    """Hours and cycles as one stock of flying, which a reset fills, and which holds no more than an interval."""
    rated = [(clock, rate) for clock in clocks if (rate := aircraft.use_per_hour(clock))]
    first = min((max(clock.left + clock.tolerance, 0) / rate for clock, rate in rated), default=math.inf)
    if first >= plenty:
        return
    # Tolerance is only borrowed, so with one clock a reset adds just the interval. With two, either may be the tighter.
    top = min(plenty, *((clock.every + clock.tolerance) / rate for clock, rate in rated))
    gain = min(top, rated[0][0].every / rated[0][1]) if len(rated) == 1 else top
    stock = linear.variables((len(flown) + 1,), high=np.append(first, np.full(len(flown), np.inf)))
    linear.put(linear.rows(flown.shape, high=TINY), (stock[1:], 1), (flown, 1), (stock[:-1], -1), (resets, -gain))
    linear.put(linear.rows(flown.shape, high=max(first, top) + TINY), (stock[1:], 1), (flown, 1))


def _limit_by_calendar(
    linear: Linear,
    problem: Problem,
    aircraft: Aircraft,
    clock: Clock,
    resets: IntArray,
    flown: IntArray,
    most: FloatArray,
) -> None:
    """Once its first limit has passed, an aircraft flies only after a reset that is recent enough."""
    length = problem.period_days
    days = np.array([job.days for job in aircraft.jobs if clock.check in job.resets])
    ends = np.arange(1, problem.periods + 1) * length
    lapsed = np.flatnonzero(ends > clock.left + clock.tolerance + TINY)
    if not len(lapsed):
        return
    so_far = linear.variables((problem.periods + 1,), high=np.append(0, np.full(problem.periods, np.inf)))
    linear.put(linear.rows(flown.shape, low=0, high=0), (so_far[1:], 1), (so_far[:-1], -1), (resets, -1))
    lasts = int(min(_whole(clock.every + clock.tolerance + days.max(initial=0), length), problem.periods))
    recent = [(so_far[lapsed + 1], -most[lapsed]), (so_far[np.maximum(lapsed + 1 - lasts, 0)], most[lapsed])]
    linear.put(linear.rows(lapsed.shape, high=0), (flown[lapsed], 1), *recent)
