"""A plan flown against lives that are only forecast.

An aircraft on which a forecast item reaches its limit before its planned job is removed, and is not ready from that
period. From the next, it takes any slot that the plan leaves free for the whole of that item's job, and otherwise waits
for the planned one. Items fail independently. The plan is not redrawn.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.many_checks.problem import Problem
from fleetdash.models.programme.many_checks.rules import Checked

RUNS = 2000


class Item(NamedTuple):
    """A check of one aircraft whose limit is a forecast."""

    aircraft: int
    check: int


@dataclass(frozen=True)
class Risk:
    removals: float  # expected
    holds: FloatArray  # the chance of the required number, by period
    by_item: FloatArray  # the chance of an unplanned removal


def exposure(problem: Problem, found: Checked, items: Sequence[Item]) -> FloatArray:
    """Hours flown on today's part by the end of each period, by item. They stop growing once a job resets it."""
    on_wing = np.arange(problem.periods) < _renewed_in(problem, found, items)[:, None]
    return np.cumsum(found.plan.hours[[item.aircraft for item in items]] * on_wing, axis=1)


def risk(
    problem: Problem, found: Checked, items: Sequence[Item], reached: FloatArray, required: IntArray, seed: int
) -> Risk:
    """`reached` is each item's chance of its limit within its exposure, by period. `required` is by period."""
    renewed_in = _renewed_in(problem, found, items)
    on_wing = np.arange(problem.periods) < renewed_in[:, None]
    chances = np.maximum.accumulate(np.reshape(reached, on_wing.shape) * on_wing, axis=1)
    generator = np.random.default_rng(seed)
    # By item and run. One that never fails gets the number of periods.
    fails_in = [np.searchsorted(chance, generator.random(RUNS), side="right") for chance in chances]
    repairs = [problem.aircraft[item.aircraft].shortest_job(item.check) for item in items]

    free = np.repeat((problem.slots - found.slots_used)[:, :, None], RUNS, axis=2)
    waiting = np.zeros((len(items), RUNS), dtype=bool)
    back_at = np.zeros((len(problem.aircraft), RUNS), dtype=np.intp)
    planned_ready, holds = found.ready, np.zeros(problem.periods)
    for period in range(problem.periods):
        waiting[renewed_in == period] = False
        down = np.zeros(back_at.shape, dtype=bool)
        for place in np.flatnonzero(on_wing[:, period] & (chances[:, period] > 0)).tolist():
            number, job = items[place].aircraft, repairs[place]
            if job is not None and found.courses[number].hangar[period] < 0:
                end = period + math.ceil(job.days / problem.period_days)
                room = free[job.hangar, period:end]
                enters = waiting[place] & (back_at[number] <= period) & (room.min(axis=0) > 0)
                room -= enters
                back_at[number, enters] = end
                waiting[place] &= ~enters
            waiting[place] |= fails_in[place] == period
            down[number] |= waiting[place]
        ready = planned_ready[:, period, None] & ~down & (back_at <= period)
        holds[period] = (ready.sum(axis=0) >= required[period]).mean()
    return Risk(float(chances[:, -1].sum()), holds, chances[:, -1])


def _renewed_in(problem: Problem, found: Checked, items: Sequence[Item]) -> IntArray:
    """The period of each item's first planned job, or the number of periods where it has none."""
    first: dict[tuple[int, int], int] = {}
    for number, period, job in sorted(found.plan.visits):
        for check in problem.aircraft[number].jobs[job].resets:
            first.setdefault((number, check), period)
    return np.array([first.get(item, problem.periods) for item in items], dtype=np.intp)
