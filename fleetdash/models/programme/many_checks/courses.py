"""Many courses at once. A course is one aircraft's visits, and the hours that it flies between them.

Given its visits and a pace w[t], an aircraft flies w[t] unless a clock would run out before its next reset. It then
rations what is left: with l[t] its least hours, and sums running until that reset,

    x[t] = l[t] + (w[t] - l[t]) (left - sum of l) / (sum of w - sum of l),

so that it arrives at the hangar with nothing left and has never stood. The tightest clock decides.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, any_along
from fleetdash.models.programme.many_checks.costs import Costs
from fleetdash.models.programme.many_checks.limits import least_steps, most_steps
from fleetdash.models.programme.many_checks.rules import Checked
from fleetdash.models.programme.many_checks.tables import Tables

MOST_AT_ONCE = 2_000_000  # courses times periods times checks, to keep within some 100 MB
_SLIVER = 1e-4


class Wishes(NamedTuple):
    """By course, and then by period."""

    owners: IntArray
    begins: IntArray
    pace: FloatArray
    lenient: BoolArray  # where it may use tolerance

    def only(self, which: IntArray | BoolArray) -> "Wishes":
        return Wishes(self.owners[which], self.begins[which], self.pace[which], self.lenient[which])


@dataclass(frozen=True, eq=False)
class Courses:
    """By course, and then by period."""

    owners: IntArray
    begins: IntArray
    pace: FloatArray
    hangar: IntArray
    steps: FloatArray
    overdue: BoolArray
    ready: BoolArray
    in_hand: FloatArray  # by course and check
    resets: FloatArray  # by course and family
    cost: FloatArray

    def __len__(self) -> int:
        return len(self.owners)

    def __getitem__(self, which: IntArray | BoolArray | slice) -> "Courses":
        return Courses(*(getattr(self, each.name)[which] for each in fields(self)))

    def __add__(self, other: "Courses") -> "Courses":
        return Courses(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))


def stays(tables: Tables, owners: IntArray, begins: IntArray) -> tuple[IntArray, IntArray, BoolArray]:
    """The free days and the hangar (or -1) by course and period, and whether each course's visits are allowed."""
    problem = tables.problem
    periods = np.arange(problem.periods)
    days = tables.days[owners[:, None], begins]
    busy = np.array([(aircraft.busy_days, aircraft.busy_hangar) for aircraft in problem.aircraft])[owners]
    latest = np.maximum.accumulate(np.where(days > 0, periods, -1), axis=1)
    job = owners[:, None], np.take_along_axis(begins, np.maximum(latest, 0), axis=1)
    release = np.where(latest < 0, busy[:, :1], latest * problem.period_days + tables.days[job])
    in_days = np.clip(release - periods * problem.period_days, 0, problem.period_days)
    hangar = np.where(in_days > 0, np.where(latest < 0, busy[:, 1:], tables.hangar[job]), -1)
    overlaps = (days[:, 1:] > 0) & (release[:, :-1] > periods[1:] * problem.period_days)
    allowed = tables.allowed[owners[:, None], periods, begins].all(axis=1) & ~overlaps.any(axis=1)
    return problem.period_days - in_days, hangar, np.asarray(allowed)


def pace_of(costs: Costs, found: Checked) -> FloatArray:
    """Steps for a whole period, by aircraft and period. In the hangar it is the usual multiple of the share."""
    problem = costs.tables.problem
    steps = found.plan.hours / problem.step
    free = np.array([course.free_days for course in found.courses]) / problem.period_days
    multiple = steps.sum(axis=1) / ((costs.wished * free).sum(axis=1) + 1e-9)
    return np.where(free > 0, steps / np.maximum(free, 1e-9), costs.wished * multiple[:, None])


def fits(room: BoolArray, owners: IntArray, hangar: IntArray) -> BoolArray:
    """`room` is by aircraft, hangar and period."""
    has_room = room[owners[:, None], hangar, np.arange(hangar.shape[1])]
    return np.asarray((has_room | (hangar < 0)).all(axis=1))


def flown(costs: Costs, room: BoolArray, wishes: Wishes) -> Courses:
    """Those of the wishes that keep the rules and have room in the hangars."""
    tables, problem = costs.tables, costs.tables.problem
    if (count := len(wishes.owners)) > 1 and wishes.begins.size * len(tables.resets) > MOST_AT_ONCE:
        first, second = (wishes.only(half) for half in np.array_split(np.arange(count), 2))
        return flown(costs, room, first) + flown(costs, room, second)
    free_days, hangar, allowed = stays(tables, wishes.owners, wishes.begins)
    kept = allowed & fits(room, wishes.owners, hangar)
    owners, begins, pace, lenient = wishes.only(kept)
    free_days, hangar = free_days[kept], hangar[kept]

    jobs = np.ascontiguousarray(begins.T)
    resets = np.ascontiguousarray(tables.resets[:, owners, jobs].transpose(1, 0, 2))
    late, grounded = _by_calendar(tables, owners, resets, tables.days[owners, jobs])
    days = np.arange(problem.period_days + 1)
    wanted_least = np.minimum(least_steps(problem, days)[free_days], costs.least[owners])
    least = wanted_least * ~grounded
    wished = np.clip(pace * free_days / problem.period_days, least, most_steps(problem, days)[free_days] * ~grounded)
    steps, over, spent, left = _by_flying(tables, owners, resets, wished, least, lenient | late)

    place, course = tables.hand_place[:, owners], np.arange(len(owners))
    beyond = np.where(any_along(resets, axis=0)[place, course], *tables.hand_beyond[::-1, :, owners])
    in_hand = np.where(place < 0, 0, left[place, course] + beyond).T
    cost = costs.of_visits(owners, begins) + costs.of_unfairness(owners, free_days, steps)
    cost += costs.penalty.overdue * (late | over).sum(axis=1)
    cost += costs.penalty.idle * np.maximum(wanted_least - steps - _SLIVER, 0).sum(axis=1)
    ready = (hangar < 0) & ~grounded & ~spent
    counts = tables.resets_by_family(owners, begins)
    return Courses(
        owners, begins, pace, hangar, steps.round(3), late | over, ready, in_hand.round(3), counts, cost.round(6)
    )


def _by_calendar(tables: Tables, owners: IntArray, resets: BoolArray, days: IntArray) -> tuple[BoolArray, BoolArray]:
    """Where each course is past due, and past its tolerance."""
    left, every, tolerance = tables.calendar.of(owners)
    late, grounded = np.zeros((2, *days.shape), dtype=bool)
    for period, reset in enumerate(resets):
        at = np.nonzero(reset)
        left[at] = every[at] - np.clip(-left[at], 0, tolerance[at]) + days[period, at[1]]
        left -= tables.problem.period_days
        late[period] = left.min(axis=0) < -_SLIVER
        grounded[period] = (left + tolerance).min(axis=0) < -_SLIVER
    return late.T, grounded.T


def _by_flying(
    tables: Tables, owners: IntArray, resets: BoolArray, wished: FloatArray, least: FloatArray, lenient: BoolArray
) -> tuple[FloatArray, BoolArray, BoolArray, FloatArray]:
    """The steps flown, where a course ends past due, where it begins with nothing to fly, and what is finally left."""
    least, extra = np.ascontiguousarray(least.T), np.ascontiguousarray((wished - least).T)
    least_ahead, extra_ahead = np.empty((2, *resets.shape))
    least_ahead[-1], extra_ahead[-1] = least[-1] + 1e-9, extra[-1] + 1e-9
    for period in range(len(resets) - 2, -1, -1):
        goes_on = ~resets[period + 1]
        least_ahead[period] = least_ahead[period + 1] * goes_on + (least[period] + 1e-9)
        extra_ahead[period] = extra_ahead[period + 1] * goes_on + (extra[period] + 1e-9)

    left, every, tolerance = tables.flying.of(owners)
    steps = np.empty_like(least)
    over, spent = np.zeros((2, *least.shape), dtype=bool)
    for period, reset in enumerate(resets):
        at = np.nonzero(reset)
        left[at] = every[at] - np.clip(-left[at], 0, tolerance[at])
        spent[period] = (left + tolerance).min(axis=0) < _SLIVER
        room = left + tolerance * (lenient[:, period] | (left.min(axis=0) < -_SLIVER))
        of_least = np.clip((room / least_ahead[period]).min(axis=0), 0, 1)
        of_extra = np.clip(((room - least_ahead[period]) / extra_ahead[period]).min(axis=0), 0, 1)
        steps[period] = of_least * least[period] + of_extra * extra[period]
        left -= steps[period]
        over[period] = left.min(axis=0) < -_SLIVER
    return steps.T, over.T, spent.T, left
