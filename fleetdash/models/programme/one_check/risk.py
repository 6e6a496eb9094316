"""A plan flown against lives that are only forecast.

An aircraft that reaches a limit before its first planned check is removed, and is not ready from that period. It takes
any slot that the plan leaves free for a whole check, and otherwise waits for its planned one. The plan is not redrawn.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.one_check.rules import Checked, Problem

RUNS = 2000


@dataclass(frozen=True)
class Risk:
    removals: float  # expected
    holds: FloatArray  # the chance of the required number, by period


def exposure(fleet: Problem, found: Checked) -> FloatArray:
    """Hours flown on today's parts by the end of each period."""
    return np.cumsum(found.plan.hours * (np.cumsum(found.in_check, axis=1) == 0), axis=1)


def risk(fleet: Problem, found: Checked, reached: FloatArray, required: IntArray, seed: int) -> Risk:
    """`reached` is each aircraft's chance of a limit within its exposure, by period."""
    (count, periods), length = fleet.shape, fleet.check_periods
    luck = np.random.default_rng(seed).random((RUNS, count))
    free = np.tile(fleet.slots - found.in_check.sum(axis=0), (RUNS, 1))
    waiting, back_at = np.zeros((RUNS, count), dtype=bool), np.zeros((RUNS, count), dtype=np.intp)
    ready, before = np.zeros((RUNS, periods)), np.zeros(count)
    for period in range(periods):
        waiting &= ~found.in_check[:, period]
        room = free[:, period : period + length].min(axis=1, keepdims=True)
        enters = waiting & (np.cumsum(waiting, axis=1) <= room)
        free[:, period : period + length] -= enters.sum(axis=1, keepdims=True)
        back_at[enters] = period + length
        waiting = (waiting & ~enters) | ((luck >= before) & (luck < reached[:, period]))
        before = np.maximum(before, reached[:, period])
        ready[:, period] = (found.ready[:, period] & ~waiting & (back_at <= period)).sum(axis=1)
    return Risk(float(before.sum()), (ready >= required).mean(axis=0))
