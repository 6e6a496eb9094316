"""The time that each path has left, as a table of quantiles: any method can fill it, and it is quick to read.

Row k is the time by which the limit is reached with probability Φ(SCORES[k]). Between rows the score is linear in time.
Before the first row the chance grows as t³, and after the last what is left of it falls as 1 / t³.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri, softmax

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.caching import cached

STEP = 0.25
SCORES = np.arange(-11, 12) * STEP
TAIL = float(ndtr(SCORES[0]))
# What a path with no forecast is given, so that it never comes due.
NEVER = 1e100
# One path's futures. Given ages and chances, it gives by chance and age the wear that the path stays short of.
Fan = Callable[[FloatArray, FloatArray], FloatArray]


@dataclass(frozen=True)
class PathForecasts:
    """What a method says of each path."""

    time_left: FloatArray  # scores by paths
    at_present_rate: FloatArray  # the time left if the rate stayed as it is; infinite if that is not asked
    speed_up_chance: FloatArray
    is_extrapolated: BoolArray
    has_moved: BoolArray  # by more than noise and the gauge's step


@dataclass(frozen=True)
class TimeLeft:
    """One law per path. Times are on the aircraft's clock, except for the quantiles, which count from `today`."""

    today: FloatArray
    quantiles: FloatArray  # scores by paths
    reached_at: FloatArray  # infinite until the limit is reached

    def probability(self, time: FloatArray) -> FloatArray:
        """The chance that the limit is reached by `time`."""
        left, path = np.maximum(time - self.today, 0), np.arange(len(self.today))
        row = (self.quantiles[1:-1] <= left[..., None, :]).view(np.int8).sum(axis=-2, dtype=np.int8).astype(np.intp)
        place = row * len(path) + path
        below, above = self.quantiles.take(place), self.quantiles[1:].take(place)
        within = ((left - below) / np.maximum(above - below, 1e-100)).clip(0, 1)
        chance = ndtr(SCORES[0] + STEP * (row + within))
        early, late = left < below, left > above
        chance[early] = TAIL * (left[early] / below[early]) ** 3
        chance[late] = 1 - TAIL * (above[late] / left[late]) ** 3
        return np.where(time >= self.reached_at, 1.0, chance * (left > 0))

    def life(self, gamma: float) -> FloatArray:
        """The time that each path outlasts with probability `gamma`."""
        place = (float(ndtri(1 - gamma)) - SCORES[0]) / STEP
        if place <= 0:
            left = self.quantiles[0] * ((1 - gamma) / TAIL) ** (1 / 3)
        elif place >= len(SCORES) - 1:
            left = self.quantiles[-1] * (TAIL / gamma) ** (1 / 3)
        else:
            below, above = self.quantiles[int(place) : int(place) + 2]
            left = below + (above - below) * (place % 1)
        return np.minimum(self.today + left, self.reached_at)

    def density(self, time: FloatArray) -> FloatArray:
        """Over a stretch of a few rows, which hides the table's corners."""
        middle = len(SCORES) // 2
        half = np.maximum(self.quantiles[middle] - self.quantiles[middle - 1], 1e-9 * (1 + self.today))
        return (self.probability(time + half) - self.probability(time - half)) / (2 * half)

    def take(self, paths: IntArray | BoolArray) -> Self:
        return type(self)(*(np.ascontiguousarray(getattr(self, field.name)[..., paths]) for field in fields(self)))


def quantiles_of_draws(times: FloatArray) -> FloatArray:
    """From evenly spread draws by paths. Each quantile is a mean of the nearest draws, which steadies it."""
    return np.maximum.accumulate(_draw_weights(len(times)) @ np.sort(times.T).T, axis=0)


@cached(4)
def _draw_weights(draws: int) -> FloatArray:
    scores = ndtri((np.arange(draws) + 0.5) / draws)
    weights = softmax(-(((scores - SCORES[:, None]) / (STEP / 3)) ** 2) / 2, axis=1)
    weights[weights < 1e-6] = 0
    return weights


def quantiles_of_law(chance: Callable[[FloatArray], FloatArray], count: int, scale: float) -> FloatArray:
    """By halving, from a millionth to a hundred times `scale`. `chance` is that of the limit within each time."""
    low, width = np.full((len(SCORES), count), np.log(scale * 1e-6)), np.log(1e8)
    for _ in range(16):
        width /= 2
        low += width * (chance(np.exp(low + width)) < ndtr(SCORES)[:, None])
    return np.exp(low)
