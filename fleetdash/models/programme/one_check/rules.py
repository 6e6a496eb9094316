"""A flying and hangar programme: its rules, its aims, and a check of any plan that shares no code with the planners."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Problem:
    """Arrays are by aircraft, by period, or by both."""

    remaining: FloatArray
    in_hangar: IntArray  # periods of a check still to run at the start
    pinned: BoolArray  # checks that must begin then
    demand: FloatArray
    slots: IntArray
    min_ready: IntArray
    most_hours: float
    check_periods: int
    life: float
    in_hand: float
    step: float  # hours are planned in multiples of this
    ready_hours: float  # an aircraft with less left is not ready, nor is one with none

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.remaining), len(self.demand)

    @property
    def least_hours(self) -> float:
        """What a plan must leave an aircraft, for it to stay ready."""
        return max(self.step, self.ready_hours)

    @property
    def first_hours(self) -> FloatArray:
        """What each can fly before a new check. One in the hangar comes out with a whole life."""
        return np.where(self.in_hangar > 0, self.life, self.remaining)

    @property
    def is_in_steps(self) -> bool:
        """Then so are the misses of a best plan."""
        hours = np.hstack([self.first_hours, self.demand, self.most_hours, self.life, self.in_hand, self.ready_hours])
        return bool(np.allclose(hours / self.step, np.round(hours / self.step), rtol=0, atol=1e-7))

    def in_check(self, starts: BoolArray) -> BoolArray:
        begun = np.cumsum(starts, axis=1)
        ended = np.pad(begun, ((0, 0), (self.check_periods, 0)))[:, : self.shape[1]]
        return (begun > ended) | (np.arange(self.shape[1]) < self.in_hangar[:, None])


@dataclass(frozen=True)
class Plan:
    hours: FloatArray
    starts: BoolArray


class Aims(NamedTuple):
    """How far each is missed, in order of importance."""

    shortfall: float
    unready: float  # aircraft-periods
    short_in_hand: float
    thrown_away: float


@dataclass(frozen=True)
class Checked:
    plan: Plan
    in_check: BoolArray
    remaining: FloatArray  # at the start of each period, and last at the end
    ready: BoolArray
    aims: Aims


class BrokenRuleError(AssertionError):
    pass


def checked(fleet: Problem, plan: Plan) -> Checked:
    """Walks the plan through, period by period."""
    count, periods = fleet.shape
    busy, left = fleet.in_hangar.copy(), np.where(fleet.in_hangar > 0, 0.0, fleet.remaining)
    in_check, remaining, thrown_away = np.zeros((count, periods), dtype=bool), np.zeros((count, periods + 1)), 0.0
    for period in range(periods):
        hours, enters, remaining[:, period] = plan.hours[:, period], plan.starts[:, period], left
        broken: dict[str, bool | np.bool_] = {"a check begins during another": (enters & (busy > 0)).any()}
        thrown_away += float(left[enters].sum())
        busy, left = np.where(enters, fleet.check_periods, busy), np.where(enters, 0.0, left)
        in_check[:, period] = busy > 0
        broken |= {
            "a pinned check is missing": (fleet.pinned[:, period] & ~enters).any(),
            "there are too few slots": (busy > 0).sum() > fleet.slots[period],
            "an aircraft flies in the hangar": (hours[busy > 0] != 0).any(),
            "an aircraft flies beyond its hours": (hours > left + TOLERANCE).any(),
            "hours are out of range": not ((hours >= 0) & (hours <= fleet.most_hours + TOLERANCE)).all(),
            "more is flown than is asked": hours.sum() > fleet.demand[period] + TOLERANCE * count,
        }
        if any(broken.values()):
            raise BrokenRuleError(f"In period {period + 1}, {max(broken, key=lambda rule: bool(broken[rule]))}.")
        left = np.where(busy == 1, fleet.life, np.where(left - hours > TOLERANCE, left - hours, 0.0))
        busy = np.maximum(busy - 1, 0)
    remaining[:, -1] = left
    ready = ~in_check & (remaining[:, :-1] > max(fleet.ready_hours - TOLERANCE, 0))
    misses = (
        fleet.demand - plan.hours.sum(axis=0),
        fleet.min_ready - ready.sum(axis=0),
        fleet.in_hand - left.sum(),
        thrown_away,
    )
    return Checked(
        plan, in_check, remaining, ready, Aims(*(round(float(np.maximum(each, 0).sum()), 3) for each in misses))
    )
