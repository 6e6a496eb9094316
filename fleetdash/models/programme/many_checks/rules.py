"""The rules and aims of a programme with many checks, as a walk through any plan. It shares no code with the planners.

A job begins on a period's first day, one at a time, and ends within the programme. It takes a slot in each period that
it touches. It resets its clocks to their interval, less any tolerance used; the calendar runs from its release.
No aircraft flies in a period at whose end a clock is past its tolerance, and a period that ends past due is overdue.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, any_along
from fleetdash.models.programme.many_checks.problem import Aircraft, Plan, Problem

TINY = 1e-6


class Aims(NamedTuple):
    """How far each is missed, in order of importance."""

    shortfall_hours: float
    overdue_periods: float  # aircraft-periods
    readiness_shortfall: float  # aircraft-periods under `min_ready`
    idle_hours: float  # under each aircraft's least
    in_hand_shortfall_hours: float
    hangar_days: float


@dataclass(frozen=True, eq=False)
class Course:
    """One aircraft's way through a plan, by period."""

    free_days: IntArray
    hangar: IntArray  # the one that it is in, or -1
    ready: BoolArray  # out of the hangar throughout, and with something left to fly
    left: FloatArray  # by clock, at the end of each period
    overdue: BoolArray


@dataclass(frozen=True, eq=False)
class Checked:
    plan: Plan
    courses: tuple[Course, ...]
    short: FloatArray  # hours, by type and period
    slots_used: IntArray  # by hangar and period
    in_hand: dict[int, float]  # by check, the fleet's hours left to it at the end
    aims: Aims

    @property
    def ready(self) -> BoolArray:
        """By aircraft and period."""
        return np.array([course.ready for course in self.courses])


class BrokenRuleError(AssertionError):
    pass


def checked(problem: Problem, plan: Plan) -> Checked:
    begins: list[dict[int, int]] = [{} for _ in problem.aircraft]
    for number, period, job in plan.visits:
        if period in begins[number] or not 0 <= period < problem.periods:
            raise BrokenRuleError(f"Aircraft {number} cannot begin a job in period {period}.")
        begins[number][period] = job
    courses = tuple(_walk(problem, number, plan.hours[number], begins[number]) for number in range(len(begins)))

    short, slots_used = problem.demand.astype(float), np.zeros_like(problem.slots)
    in_hand: dict[int, float] = {}
    idle = 0.0
    for aircraft, course, hours in zip(problem.aircraft, courses, plan.hours, strict=True):
        short[aircraft.type] -= hours
        periods_in = np.flatnonzero(course.hangar >= 0)
        slots_used[course.hangar[periods_in], periods_in] += 1
        idle += np.maximum(problem.pro_rata(problem.least_hours, course.free_days) - hours, 0).sum()
        for clock, left in zip(aircraft.clocks, course.left[:, -1], strict=True):
            if clock.unit == "hours":
                in_hand[clock.check] = in_hand.get(clock.check, 0.0) + float(left)
    if (slots_used > problem.slots).any():
        raise BrokenRuleError("A hangar is over its slots.")
    if (short < -TINY).any():
        raise BrokenRuleError("More is flown than is asked.")

    misses = (
        short.sum(),
        sum(course.overdue.sum() for course in courses),
        np.maximum(problem.min_ready - sum(course.ready.astype(int) for course in courses), 0).sum(),
        idle,
        sum(max(wanted - in_hand.get(check, 0.0), 0) for check, wanted in problem.in_hand.items()),
        sum(problem.aircraft[visit.aircraft].jobs[visit.job].days for visit in plan.visits),
    )
    aims = Aims(*(max(0.0, round(float(miss), 3)) for miss in misses))
    return Checked(plan, courses, np.maximum(short, 0), slots_used, in_hand, aims)


def _walk(problem: Problem, number: int, hours: FloatArray, begins: dict[int, int]) -> Course:
    aircraft, length = problem.aircraft[number], problem.period_days
    for period, check in aircraft.pins:
        if period not in begins or check not in aircraft.jobs[begins[period]].checks:
            raise BrokenRuleError(f"Aircraft {number} misses its pinned check in period {period}.")
    left = [clock.left for clock in aircraft.clocks]
    busy, hangar = aircraft.busy_days, aircraft.busy_hangar
    free_days, hangars, ready, lefts = [], [], [], []
    for period, flown in enumerate(hours.tolist()):
        if period in begins:
            job = aircraft.jobs[begins[period]]
            if busy or period * length + job.days > problem.periods * length:
                raise BrokenRuleError(f"Aircraft {number} cannot begin a job in period {period}.")
            busy, hangar = job.days, job.hangar
            for place, clock in enumerate(aircraft.clocks):
                if clock.check in job.resets:
                    borrowed = min(max(-left[place], 0), clock.tolerance)
                    left[place] = clock.every - borrowed + (busy if clock.unit == "days" else 0)
        free_days.append(max(length - busy, 0))
        hangars.append(hangar if busy else -1)
        ready.append(not busy and _may_fly(aircraft, left, problem.step, length))
        if not 0 <= flown <= problem.pro_rata(problem.most_hours, free_days[-1]) + TINY:
            raise BrokenRuleError(f"Aircraft {number} flies too much in period {period}.")
        if flown > 0 and not _may_fly(aircraft, left, flown, length):
            raise BrokenRuleError(f"Aircraft {number} flies beyond a limit in period {period}.")
        left = _after(aircraft, left, flown, length)
        lefts.append(left.copy())
        busy = max(busy - length, 0)
    by_clock = np.array(lefts, dtype=float).reshape(problem.periods, len(left)).T
    overdue = any_along(by_clock < -TINY, axis=0)
    return Course(np.array(free_days), np.array(hangars), np.array(ready), by_clock, overdue)


def _after(aircraft: Aircraft, left: list[float], hours: float, days: int) -> list[float]:
    used = {"hours": hours, "cycles": hours * aircraft.cycles_per_hour, "days": days}
    return [value - used[clock.unit] for clock, value in zip(aircraft.clocks, left, strict=True)]


def _may_fly(aircraft: Aircraft, left: list[float], hours: float, days: int) -> bool:
    after = _after(aircraft, left, hours, days)
    return all(value >= -clock.tolerance - TINY for clock, value in zip(aircraft.clocks, after, strict=True))
