"""A problem as arrays, so that thousands of courses can be followed at once. All flying is counted in steps.

A check's clocks of hours and cycles are reset together and run down together, so they are one clock here. Checks that
cannot fall due within the programme are left out. An aircraft's last job is "none", which is where NO_JOB points.
"""

import math
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.models.programme.many_checks.limits import NO_JOB, used_by_a_step, whole_steps
from fleetdash.models.programme.many_checks.problem import Aircraft, Clock, Problem
from fleetdash.models.programme.many_checks.rules import BrokenRuleError
from fleetdash.models.programme.many_checks.sharing import endless

NEVER = 1e9
PIN_CHOICES = 2000  # ways to do the pinned checks that are tried, where the shortest jobs do not fit the hangars


class Clocks(NamedTuple):
    """By check and aircraft."""

    left: FloatArray
    every: FloatArray
    tolerance: FloatArray

    def of(self, owners: IntArray) -> "Clocks":
        return Clocks(*(each[:, owners] for each in self))


@dataclass(frozen=True, eq=False)
class Tables:
    problem: Problem
    types: IntArray
    flying: Clocks
    calendar: Clocks  # in days
    resets: BoolArray  # by check, aircraft and job
    own_days: FloatArray  # by check and aircraft: of the shortest job that resets it, or infinite
    days: IntArray  # by aircraft and job, as are the next two
    hangar: IntArray
    items: IntArray  # how many checks it does
    allowed: BoolArray  # by aircraft, period and job: pins, checks under way and the programme's end permit it
    pinned: IntArray  # the least that each aircraft must do: the job that begins, by aircraft and period
    # By each check that has hours in hand, and aircraft: its place among the checks or -1, and the steps that its clock
    # of hours has beyond the joint clock, before a reset and after one.
    hand_place: IntArray
    hand_beyond: FloatArray
    # A family is a check that comes again and again by flying, on one type. By check and aircraft: its family, or -1.
    family: IntArray
    family_days: FloatArray  # of its shortest job

    def resets_by_family(self, owners: IntArray, begins: IntArray) -> FloatArray:
        """By course and family."""
        course, period = np.nonzero(begins != NO_JOB)
        check, visit = np.nonzero(self.resets[:, owners[course], begins[course, period]])
        counts = np.zeros((len(owners), len(self.family_days) + 1))
        np.add.at(counts, (course[visit], self.family[check, owners[course[visit]]]), 1)
        return counts[:, :-1]


def tables_of(problem: Problem) -> Tables:
    count = len(problem.aircraft)
    checks = [_checks_that_matter(problem, aircraft) for aircraft in problem.aircraft]
    most_checks = max(1, *map(len, checks))
    most_jobs = 1 + max(1, *(len(aircraft.jobs) for aircraft in problem.aircraft))
    flying, calendar = np.zeros((2, 3, most_checks, count))
    flying[:2] = calendar[:2] = NEVER
    resets = np.zeros((most_checks, count, most_jobs), dtype=bool)
    days, hangar, items = np.zeros((3, count, most_jobs), dtype=np.intp)
    hand_place = np.full((len(problem.in_hand), count), -1)
    hand_beyond = np.zeros((2, *hand_place.shape))
    families: dict[tuple[int, int], int] = {}
    family = np.full((most_checks, count), -1)
    for number, aircraft in enumerate(problem.aircraft):
        for place, job in enumerate(aircraft.jobs):
            days[number, place], hangar[number, place], items[number, place] = job.days, job.hangar, len(job.checks)
            resets[: len(checks[number]), number, place] = [check in job.resets for check in checks[number]]
        for place, check in enumerate(checks[number]):
            clocks = [clock for clock in aircraft.clocks if clock.check == check]
            flying[:, place, number] = _joint_clock(problem, aircraft, clocks)
            if flying[1, place, number] < NEVER and resets[place, number].any():
                family[place, number] = families.setdefault((aircraft.type, check), len(families))
            for clock in clocks:
                if clock.unit == "days":
                    calendar[:, place, number] = clock.left, min(clock.every, NEVER), clock.tolerance
                elif clock.unit == "hours" and check in problem.in_hand:
                    row = list(problem.in_hand).index(check)
                    hand_place[row, number] = place
                    own = np.minimum(np.array([clock.left, clock.every]) / problem.step, endless(problem))
                    hand_beyond[:, row, number] = own - flying[:2, place, number]
    allowed = np.array([_allowed(problem, aircraft, own) for aircraft, own in zip(problem.aircraft, days, strict=True)])
    types = np.array([aircraft.type for aircraft in problem.aircraft], dtype=np.intp)
    own_days = np.where(resets, days, np.inf).min(axis=2)
    return Tables(
        problem=problem,
        types=types,
        flying=Clocks(*flying),
        calendar=Clocks(*calendar),
        resets=resets,
        own_days=own_days,
        days=days,
        hangar=hangar,
        items=items,
        allowed=allowed,
        pinned=_pinned(problem, allowed),
        hand_place=hand_place,
        hand_beyond=hand_beyond,
        family=family,
        family_days=np.array([own_days[family == each].min() for each in families.values()]),
    )


def _checks_that_matter(problem: Problem, aircraft: Aircraft) -> list[int]:
    hours = np.minimum(problem.demand[aircraft.type], problem.most_hours).sum() + problem.step
    use = {"hours": hours, "cycles": hours * aircraft.cycles_per_hour, "days": problem.periods * problem.period_days}
    return sorted(
        {c.check for c in aircraft.clocks if min(c.left, c.every) < use[c.unit] or c.check in problem.in_hand}
    )


def _joint_clock(problem: Problem, aircraft: Aircraft, clocks: list[Clock]) -> tuple[float, float, float]:
    left = every = last = last_later = NEVER
    for clock in clocks:
        if clock.unit != "days" and (unit := used_by_a_step(problem, aircraft, clock)) > 0:
            left, every = min(left, clock.left / unit), min(every, clock.every / unit)
            last = min(last, (clock.left + clock.tolerance) / unit)
            last_later = min(last_later, (clock.every + clock.tolerance) / unit)
    left, every, last, last_later = whole_steps(np.array([left, every, last, last_later])).tolist()
    if every == NEVER:
        return left, every, last - left
    return left, every, min(last - left, last_later - every) if left < NEVER else last_later - every


def _allowed(problem: Problem, aircraft: Aircraft, days: IntArray) -> BoolArray:
    periods = np.arange(problem.periods)[:, None]
    ends = periods - (-days // problem.period_days)
    allowed = (days > 0) & (ends <= problem.periods) & (periods * problem.period_days >= aircraft.busy_days)
    allowed[:, NO_JOB] = True
    for period, check in aircraft.pins:
        allowed &= (periods >= period) | (ends <= period)
        allowed[period, : len(aircraft.jobs)] &= np.array([check in job.checks for job in aircraft.jobs], dtype=bool)
        allowed[period, NO_JOB] = False
    return np.asarray(allowed)


def _pinned(problem: Problem, allowed: BoolArray) -> IntArray:
    """The shortest jobs that keep the pins and fit the hangars."""
    free = problem.slots.copy()
    choices = {}
    for number, aircraft in enumerate(problem.aircraft):
        if aircraft.busy_days:
            free[aircraft.busy_hangar, : math.ceil(aircraft.busy_days / problem.period_days)] -= 1
        for period in sorted({pin.period for pin in aircraft.pins}):
            jobs = [(aircraft.jobs[job], job) for job in np.flatnonzero(allowed[number, period]).tolist()]
            shortest: dict[int, int] = {}
            for job, place in sorted(jobs, key=lambda each: (each[0].days, len(each[0].checks))):
                shortest.setdefault(job.hangar, place)
            choices[number, period] = list(shortest.values())
    for _, chosen in zip(range(PIN_CHOICES), product(*choices.values()), strict=False):
        pinned, left = np.full(problem.shape, NO_JOB), free.copy()
        for (number, period), place in zip(choices, chosen, strict=True):
            job = problem.aircraft[number].jobs[place]
            left[job.hangar, period : period + math.ceil(job.days / problem.period_days)] -= 1
            pinned[number, period] = place
        if left.min(initial=0) >= 0:
            return pinned
    raise BrokenRuleError("The pinned checks and those under way do not fit the hangars.")
