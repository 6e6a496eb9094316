"""The time that each path has left, as a table of normal scores: any method can fill it, and it is quick to read."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from fleetdash.arrays import BoolArray, FloatArray, IntArray

# The table's log times lie at centre + spread · sinh of these, so close in the middle and far apart in the tails.
STEP = 0.25
PLACES = np.arange(-21, 22) * STEP
LARGEST_SCORE = 7.0
# In typical ages. What has not happened by the farthest is taken never to happen.
NEAREST, FARTHEST, HALVINGS = 1e-6, 50, 14
Table = tuple[FloatArray, FloatArray, FloatArray]  # centre, spread and scores


@dataclass(frozen=True)
class TimeLeft:
    """One law per path, given that it has lasted until `today`. Times are on the aircraft's clock."""

    today: FloatArray
    centre: FloatArray
    spread: FloatArray
    scores: FloatArray  # places by paths
    reached_at: FloatArray  # infinite until the limit is reached

    @classmethod
    def unknown(cls, today: FloatArray, reached_at: FloatArray) -> Self:
        return cls(
            today, np.zeros_like(today), np.ones_like(today), np.full((len(PLACES), len(today)), -40.0), reached_at
        )

    def probability(self, time: FloatArray) -> FloatArray:
        """The chance that the limit is reached by `time`."""
        left = time - self.today
        place = np.arcsinh((np.log(np.maximum(left, 1e-300)) - self.centre) / self.spread) / STEP + len(PLACES) // 2
        row = np.clip(place, 0, len(PLACES) - 2).astype(np.intp)
        below, above = (self.scores[row + next_row, np.arange(len(self.today))] for next_row in (0, 1))
        chance = ndtr(below + np.minimum(place - row, 1) * (above - below))
        return np.where(time >= self.reached_at, 1.0, chance * (left > 0))

    def density(self, time: FloatArray) -> FloatArray:
        """Over a stretch as long as the table's, which hides its corners."""
        left = np.maximum(time - self.today, 0)
        half = 0.6 * STEP * self.spread * np.maximum(left, 0.05 * np.exp(self.centre))
        return (self.probability(time + half) - self.probability(time - half)) / (2 * half)

    def take(self, paths: IntArray | BoolArray) -> Self:
        return type(self)(*(getattr(self, field.name)[..., paths] for field in fields(self)))

    def put(self, paths: IntArray, table: Table) -> None:
        self.centre[paths], self.spread[paths], self.scores[:, paths] = table


def tabulate(chance: Callable[[FloatArray], FloatArray], count: int, scale: float) -> Table:
    """`chance` gives that of the limit within each time from today. It may fall back at long range."""
    low, width = np.full((2, count), np.log(scale * NEAREST)), np.log(FARTHEST / NEAREST)
    for _ in range(HALVINGS):
        width /= 2
        low += width * (chance(np.exp(low + width)) < np.array([[0.05], [0.35]]))
    spread = np.clip(low[1] - low[0], 2 * width, 1.2)
    centre = np.minimum(low[1], low[0] + spread)
    times = np.minimum(np.exp(centre + spread * np.sinh(PLACES)[:, None]), scale * FARTHEST)
    found = np.maximum.accumulate(chance(times), axis=0)
    return centre, spread, ndtri(np.clip(found, ndtr(-LARGEST_SCORE), ndtr(LARGEST_SCORE)))
