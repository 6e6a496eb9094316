"""Today's habit, to compare a programme with: share the hours equally, and do each check when it falls due.

Tolerance is used only for hours that no aircraft of the type can fly without it.
"""

import math

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.models.programme.many_checks.problem import Aircraft, Clock, Plan, Problem, Visit
from fleetdash.models.programme.many_checks.rules import TINY


class _Bookings:
    """Who is in which hangar, beginning with the checks under way and the pins."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.jobs: dict[tuple[int, int], int] = {}  # by aircraft and period
        self.free_slots = problem.slots.copy()
        self.free_days = np.full(problem.shape, problem.period_days)
        for number, aircraft in enumerate(problem.aircraft):
            if aircraft.busy_days:
                self._occupy(number, 0, aircraft.busy_days, aircraft.busy_hangar)
        for number, aircraft in enumerate(problem.aircraft):
            for period in sorted({pin.period for pin in aircraft.pins}):
                # A pin that does not fit is left out, for the checker to refuse.
                self.book_first(number, period, sorted(aircraft.jobs_allowed(period), key=aircraft.days_of))

    def book_first(self, number: int, period: int, jobs: list[int]) -> None:
        """The first of these jobs for which the aircraft and a slot are free throughout, if there is one."""
        length = self.problem.period_days
        for choice in jobs:
            job = self.problem.aircraft[number].jobs[choice]
            end = period + math.ceil(job.days / length)
            if (
                end <= self.problem.periods
                and self.free_slots[job.hangar, period:end].min() > 0
                and self.free_days[number, period:end].min() == length
            ):
                self.jobs[number, period] = choice
                self._occupy(number, period, job.days, job.hangar)
                return

    def _occupy(self, number: int, period: int, days: int, hangar: int) -> None:
        length = self.problem.period_days
        for later in range(period, min(period + math.ceil(days / length), self.problem.periods)):
            self.free_slots[hangar, later] -= 1
            self.free_days[number, later] = max((later - period + 1) * length - days, 0)


def even_flying(problem: Problem) -> Plan:
    fleet, length = problem.aircraft, problem.period_days
    bookings, hours = _Bookings(problem), np.zeros(problem.shape)
    types = np.array([aircraft.type for aircraft in fleet])
    lefts = [[clock.left for clock in aircraft.clocks] for aircraft in fleet]
    waited = np.zeros(len(fleet))
    for period in range(problem.periods):
        within_due, within_tolerance = np.zeros(len(fleet)), np.zeros(len(fleet))
        for number in np.argsort(-waited, kind="stable").tolist():
            aircraft, left = fleet[number], lefts[number]
            due = {
                clock.check
                for clock, value in zip(aircraft.clocks, left, strict=True)
                if _hours_allowed(aircraft, clock, value, length) < problem.step
            }
            if due:
                bookings.book_first(number, period, _jobs_for(aircraft, due))
            if (number, period) in bookings.jobs:
                _reset(aircraft, left, bookings.jobs[number, period])
            waited[number] = waited[number] + 1 if due and (number, period) not in bookings.jobs else 0
            most = float(problem.pro_rata(problem.most_hours, int(bookings.free_days[number, period])))
            within_due[number] = within_tolerance[number] = most
            for clock, value in zip(aircraft.clocks, left, strict=True):
                within_due[number] = min(within_due[number], _hours_allowed(aircraft, clock, value, length))
                stretched = _hours_allowed(aircraft, clock, value + clock.tolerance, length)
                within_tolerance[number] = min(within_tolerance[number], stretched)
        for kind, asked in enumerate(problem.demand[:, period]):
            ours = types == kind
            first = _equal_shares(within_due[ours], asked, problem.step, period)
            more = _equal_shares(within_tolerance[ours] - first, asked - first.sum(), problem.step, period)
            hours[ours, period] = first + more
        for aircraft, left, flown in zip(fleet, lefts, hours[:, period].tolist(), strict=True):
            for place, clock in enumerate(aircraft.clocks):
                left[place] -= length if clock.unit == "days" else flown * aircraft.use_per_hour(clock)
    return Plan(hours, tuple(sorted(Visit(*key, job) for key, job in bookings.jobs.items())))


def _hours_allowed(aircraft: Aircraft, clock: Clock, left: float, days: int) -> float:
    """In a period of so many days, before the clock passes zero."""
    if left - (days if clock.unit == "days" else 0) < -TINY:
        return 0.0
    rate = aircraft.use_per_hour(clock)
    return max(left + TINY / 2, 0) / rate if rate else math.inf


def _jobs_for(aircraft: Aircraft, due: set[int]) -> list[int]:
    """Those that clear most of what is due first, and then the shortest. A larger check is not brought forward."""
    helpful = [choice for choice, job in enumerate(aircraft.jobs) if job.resets & due]
    own = [choice for choice in helpful if due.issuperset(aircraft.jobs[choice].checks)]
    return sorted(
        own or helpful, key=lambda choice: (-len(aircraft.jobs[choice].resets & due), aircraft.days_of(choice))
    )


def _reset(aircraft: Aircraft, left: list[float], choice: int) -> None:
    job = aircraft.jobs[choice]
    for place, clock in enumerate(aircraft.clocks):
        if clock.check in job.resets:
            left[place] = clock.after_reset(left[place], job.days)


def _equal_shares(most: FloatArray, total: float, step: float, turn: int) -> FloatArray:
    """In whole steps. What one cannot take passes equally to the others, and the odd steps go round by turns."""
    room, wanted = np.floor(np.maximum(most, 0) / step + 1e-9), math.floor(max(total, 0) / step + 1e-9)
    if room.sum() <= wanted:
        return room * step
    ordered = np.sort(room)
    levels = (wanted - np.cumsum(ordered) + ordered) / np.arange(len(room), 0, -1)
    shares = np.minimum(room, math.floor(levels[levels <= ordered][0]))
    odd = int(wanted - shares.sum())
    shares[np.roll(np.flatnonzero(room > shares), -turn * odd)[:odd]] += 1
    return shares * step
