"""What a programme with many checks is asked to do, and the plan that answers it.

Periods count from 0. Aircraft, types, hangars and checks are known by their numbers.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from fleetdash.arrays import FloatArray, IntArray

Unit = Literal["hours", "cycles", "days"]


@dataclass(frozen=True)
class Clock:
    """One limit of one check on one aircraft. A check falls due when the first of its clocks runs out."""

    check: int
    unit: Unit
    left: float  # at the start; negative when past due
    every: float  # infinite for a check that happens once
    tolerance: float = 0.0  # in `unit`

    def after_reset(self, left: float, job_days: int) -> float:
        """What is left as a job begins: tolerance that was used comes off, and the calendar runs from the release."""
        borrowed = min(max(-left, 0), self.tolerance)
        return self.every - borrowed + (job_days if self.unit == "days" else 0)


@dataclass(frozen=True)
class Job:
    """One thing that an aircraft can go into a hangar for."""

    checks: tuple[int, ...]  # the check, and then any that are done alongside it
    resets: frozenset[int]  # those, and all that they include
    days: int  # 1 or more
    hangar: int


class Pin(NamedTuple):
    """A job with this among its `checks` must begin in this period."""

    period: int
    check: int


@dataclass(frozen=True)
class Aircraft:
    type: int
    cycles_per_hour: float
    clocks: tuple[Clock, ...]
    jobs: tuple[Job, ...]
    pins: tuple[Pin, ...] = ()
    # Of a check that is under way at the start. The clocks already allow for it, and its days are not the plan's.
    busy_days: int = 0
    busy_hangar: int = 0

    def use_per_hour(self, clock: Clock) -> float:
        return {"hours": 1.0, "cycles": self.cycles_per_hour, "days": 0.0}[clock.unit]

    def days_of(self, job: int) -> int:
        return self.jobs[job].days

    def jobs_allowed(self, period: int) -> list[int]:
        """Those that keep the period's pins: all of them, if it has none."""
        pinned = {pin.check for pin in self.pins if pin.period == period}
        return [number for number, job in enumerate(self.jobs) if pinned.issubset(job.checks)]

    def shortest_job(self, check: int) -> Job | None:
        """The check's own job if it has one, and otherwise the shortest that resets it."""
        jobs = (job for job in self.jobs if check in job.resets)
        return min(jobs, key=lambda job: (job.checks != (check,), job.days), default=None)


@dataclass(frozen=True, eq=False)
class Problem:
    aircraft: tuple[Aircraft, ...]
    period_days: int
    demand: FloatArray  # hours, by type and period
    slots: IntArray  # by hangar and period
    min_ready: IntArray  # by period
    most_hours: float  # for one aircraft in a whole period
    least_hours: float
    in_hand: dict[int, float]  # by check, the fleet's hours to be left to it at the end
    step: float = 1.0  # hours are planned in multiples of this

    @property
    def periods(self) -> int:
        return self.demand.shape[1]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.aircraft), self.periods

    def pro_rata(self, hours: float, free_days: IntArray | int) -> FloatArray | float:
        """The most or least hours, for an aircraft that is out of the hangar for only some days of a period."""
        return hours * free_days // self.period_days


class Visit(NamedTuple):
    aircraft: int
    period: int  # it begins on that period's first day
    job: int  # among that aircraft's


@dataclass(frozen=True, eq=False)
class Plan:
    hours: FloatArray  # by aircraft and period
    visits: tuple[Visit, ...]


@dataclass(frozen=True, eq=False)
class Earlier:
    """A plan that people already work to, in this problem's numbers. It need not keep this problem's rules."""

    hours: FloatArray  # by aircraft and period; NaN where it says nothing
    visits: tuple[Visit, ...]
