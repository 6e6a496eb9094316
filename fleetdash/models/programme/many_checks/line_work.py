"""When the tasks that take no hangar time get done, given a plan.

A period's hours are spread evenly over its days out of the hangar, so that each clock has a reading at the start of
each day. A task's last day is the last that it starts within all its limits. It is done at the first of:

- a visit whose job includes it;
- the last visit up to that day, if it lasts until then or little of the task's interval is thrown away;
- the start of that day, as line work.

As for checks, the calendar runs from a visit's release. Tolerance is never planned on.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, any_along
from fleetdash.models.programme.many_checks.problem import Problem
from fleetdash.models.programme.many_checks.rules import TINY, Checked

# Of a task's interval. A judgement: beyond it, doing the task at visits would more than double the work.
MOST_THROWN_AWAY = 0.5
ON_THE_LINE = -1


class Limits(NamedTuple):
    """Infinite where there is none."""

    hours: float = math.inf
    cycles: float = math.inf
    days: float = math.inf


class Task(NamedTuple):
    aircraft: int
    left: Limits  # at the start; negative when past due
    every: Limits  # above zero; all infinite for a task that happens once
    included_in: frozenset[int] = frozenset()  # a job that resets any of these checks does the task too


@dataclass(frozen=True, eq=False)
class Occurrences:
    """One entry for each task and day on which it is done, in order of task and then day."""

    task: IntArray
    day: IntArray  # from 0; under a visit, the visit's first
    period: IntArray
    visit: IntArray  # its place in the plan's visits, or ON_THE_LINE
    times: IntArray  # above 1 where the interval is shorter than that day's flying
    overdue: BoolArray  # it was past due at the start of the programme


class _Diary:
    """What each aircraft has flown, and which visits it has had, day by day."""

    def __init__(self, problem: Problem, found: Checked) -> None:
        length, count = problem.period_days, len(problem.aircraft)
        self.days = problem.periods * length
        free = np.array([course.free_days for course in found.courses])[:, :, None]
        daily = found.plan.hours[:, :, None] / np.maximum(free, 1) * (np.arange(length) >= length - free)
        self.flown = np.pad(np.cumsum(daily.reshape(count, self.days), axis=1), ((0, 0), (1, 0)))
        self.cycles_per_hour = np.array([aircraft.cycles_per_hour for aircraft in problem.aircraft], dtype=float)
        # Each aircraft's hours are lifted above the last one's, so that one search serves the whole fleet.
        self._lift = np.arange(count) * (self.flown.max() + 2)
        self._lifted = (self.flown + self._lift[:, None]).ravel()

        visits = found.plan.visits
        self._resets = [problem.aircraft[visit.aircraft].jobs[visit.job].resets for visit in visits]
        takes = [problem.aircraft[visit.aircraft].jobs[visit.job].days for visit in visits]
        # The extra entry answers for ON_THE_LINE: a visit that never comes.
        self.begins = np.array([*(visit.period * length for visit in visits), self.days + 1])
        self.released = self.begins + np.array([*takes, 0])
        self.last_visit = np.full((count, self.days + 1), ON_THE_LINE)
        self._visits_of: list[list[int]] = [[] for _ in range(count)]
        for place in np.argsort(self.begins[:-1], kind="stable").tolist():
            self.last_visit[visits[place].aircraft, self.begins[place] :] = place
            self._visits_of[visits[place].aircraft].append(place)

    def readings(self, aircraft: IntArray, day: IntArray) -> FloatArray:
        """Hours, cycles and days since the start, a row for each entry."""
        hours = self.flown[aircraft, day]
        return np.column_stack([hours, hours * self.cycles_per_hour[aircraft], day])

    def last_days(self, aircraft: IntArray, limits: FloatArray) -> IntArray:
        """For each clock, the last day that starts within its limit: -1 if none does, `days` if it lasts."""
        rate, limits = self.cycles_per_hour[aircraft], limits + TINY
        by_cycles = np.divide(limits[:, 1], rate, out=np.copysign(np.inf, limits[:, 1]), where=rate > 0)
        hours = np.clip(np.column_stack([limits[:, 0], by_cycles]), -0.5, self.flown[aircraft, -1:] + 0.5)
        places = np.searchsorted(self._lifted, hours + self._lift[aircraft, None], side="right")
        by_flying = places - 1 - aircraft[:, None] * (self.days + 1)
        return np.column_stack([by_flying, np.floor(np.clip(limits[:, 2], -1, self.days))]).astype(np.intp)

    def next_including(self, aircraft: int, checks: frozenset[int]) -> IntArray:
        """By day, the first visit from then on that resets any of the checks."""
        upcoming = np.full(self.days + 1, ON_THE_LINE)
        for place in reversed(self._visits_of[aircraft]):
            if checks & self._resets[place]:
                upcoming[: self.begins[place] + 1] = place
        return upcoming


def line_work(problem: Problem, found: Checked, tasks: Sequence[Task]) -> Occurrences:
    """All tasks move on together, one occurrence a round, so the rounds are at most the programme's days."""
    diary = _Diary(problem, found)
    groups: dict[tuple[int, frozenset[int]], int] = {}
    group_of = np.array([groups.setdefault((task.aircraft, task.included_in), len(groups)) for task in tasks], np.intp)
    including = np.array([diary.next_including(*key) for key in groups], np.intp).reshape(-1, diary.days + 1)
    owners = np.array([task.aircraft for task in tasks], dtype=np.intp)
    intervals = np.array([task.every for task in tasks], dtype=float).reshape(-1, 3)
    limits = np.array([task.left for task in tasks], dtype=float).reshape(-1, 3)
    late = any_along(limits < -TINY, axis=1)

    rounds = [np.zeros((5, 0), dtype=np.intp)]
    active, earliest = np.arange(len(tasks)), np.zeros(len(tasks), dtype=np.intp)
    while len(active):
        aircraft, every = owners[active], intervals[active]
        day, visit = _next_occurrence(diary, aircraft, limits, every, earliest, including[group_of[active], earliest])
        happens = day < diary.days
        active, aircraft, every, day, visit = (each[happens] for each in (active, aircraft, every, day, visit))
        done = np.where(visit == ON_THE_LINE, day, diary.released[visit])
        earliest = np.maximum(done, day + 1)
        readings = diary.readings(aircraft, done)
        used = diary.readings(aircraft, earliest) - readings
        times = np.maximum(np.ceil((used / every).max(axis=1) - TINY), 1).astype(np.intp)
        rounds.append(np.array([active, day, visit, times, late[active] & (len(rounds) == 1)]))
        limits = readings + every
    entries = np.hstack(rounds)
    task, day, visit, times, overdue = entries[:, np.argsort(entries[0], kind="stable")]
    return Occurrences(task, day, day // problem.period_days, visit, times, overdue.astype(bool))


def _next_occurrence(
    diary: _Diary, aircraft: IntArray, limits: FloatArray, every: FloatArray, earliest: IntArray, including: IntArray
) -> tuple[IntArray, IntArray]:
    """Each task's next day and visit. The day is the programme's end where it needs none."""
    last_days = diary.last_days(aircraft, limits)
    rows, first_clock = np.arange(len(aircraft)), last_days.argmin(axis=1)
    due = np.maximum(last_days[rows, first_clock], earliest)
    visit = diary.last_visit[aircraft, due]
    begins = np.minimum(diary.begins[visit], due)
    unused = (limits - diary.readings(aircraft, begins))[rows, first_clock]
    suits = (due <= diary.released[visit]) | (unused <= MOST_THROWN_AWAY * every[rows, first_clock])
    visit = np.where(suits & (begins >= earliest) & (due < diary.days), visit, ON_THE_LINE)
    visit = np.where(diary.begins[including] <= due, including, visit)
    return np.where(visit == ON_THE_LINE, due, diary.begins[visit]), visit
