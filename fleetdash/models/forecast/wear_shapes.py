"""The shapes that wear may take. Each is a change of scale, of the age or of the wear, under which it runs straight."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.interpolate import PchipInterpolator

from fleetdash.arrays import FloatArray
from fleetdash.caching import frozen_property
from fleetdash.models.forecast.wear_paths import WearPaths

Family = Literal["straight", "power of age", "exponential in age", "exponential in wear", "growth", "learned"]
# For each family: the bends first tried, and the spread of the prior on the bend. A bend above 0 speeds up.
BENDS: dict[Family, tuple[tuple[float, ...], float]] = {
    "power of age": ((-1.2, -0.7, -0.35, -0.12, 0.12, 0.35, 0.7, 1.2), 0.5),
    "exponential in age": ((0.3, 0.8, 1.6, 3, 5), 1.5),
    "exponential in wear": ((-2.5, -1.2, -0.4, 0.4, 1.2, 2.5, 4), 1.5),
    "growth": ((0.4, 1, 1.8, 2.8, 4), 2.0),
}
STRAIGHT_PRIOR = 0.6
# Wrongly taking wear to slow down is the unsafe mistake, so it needs this many times the evidence.
SLOWING_ODDS = 7
LEVELS = np.array([0.1, 0.25, 0.45, 0.7])
FEWEST_FINISHED = 3


@dataclass(frozen=True)
class Shape:
    family: Family = "straight"
    bend: float = 0.0
    shares: tuple[float, ...] = ()  # if learned: the share of life used at each of LEVELS

    def clock(self, age: FloatArray) -> FloatArray:
        """For ages in units of a typical one."""
        if self.family == "power of age":
            return age ** np.exp(self.bend)
        if self.family == "exponential in age":
            return np.expm1(np.minimum(self.bend * age, 60)) / np.expm1(self.bend)
        return age

    def straightened(self, wear: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Still 0 when new and 1 at the limit; and its slope. Below 0 and well past 1 it runs on straight."""
        inside = np.clip(wear, 0, 1 if self.family == "learned" else 1.5)
        if self.family == "exponential in wear":
            whole = -np.expm1(-self.bend)
            level, slope = -np.expm1(-self.bend * inside) / whole, self.bend * np.exp(-self.bend * inside) / whole
        elif self.family == "growth":
            gain = np.expm1(self.bend)
            level, slope = np.log1p(gain * inside) / self.bend, gain / (1 + gain * inside) / self.bend
        elif self.family == "learned":
            level, slope = self._curve(inside), np.maximum(self._curve(inside, 1), 0.02)
        else:
            return wear, np.ones_like(wear)
        return level + slope * (wear - inside), slope

    @frozen_property
    def _curve(self) -> PchipInterpolator:
        return PchipInterpolator([0, *LEVELS, 1], [0, *self.shares, 1])

    @property
    def sharpness(self) -> float:
        """How fast, at most, the log of the slope changes with the wear. A learned shape is not free to chase noise."""
        slopes = self.straightened(levels := np.linspace(0, 1, 201))[1]
        return 0.0 if self.family == "learned" else float(np.abs(np.diff(np.log(slopes))).max() / levels[1])

    @property
    def turn(self) -> float:
        """The log of the late rate over the early one."""
        early, late = np.diff(self.clock(np.array([0, 0.5, 1])))
        halfway = float(self.straightened(np.array([0.5]))[0][0])
        return math.log(late / early * halfway / (1 - halfway))


def learned_shape(paths: WearPaths) -> Shape | None:
    """The mean course of the paths that went all the way."""
    shares = np.array([paths.age_at(level) for level in LEVELS]) / paths.age_at(1)
    whole = shares[:, ~np.isnan(shares).any(axis=0)]
    if whole.shape[1] < FEWEST_FINISHED or np.diff([0, *whole.mean(axis=1), 1]).min() < 0.005:
        return None
    return Shape("learned", 0.0, tuple(whole.mean(axis=1).tolist()))


def neighbours(shape: Shape, tried: Iterable[Shape]) -> tuple[float, float]:
    """The bends on either side, in its family. Beyond the last there is room for more."""
    bends = [0.0, *(each.bend for each in tried if each.family == shape.family)]
    below, above = [b for b in bends if b < shape.bend], [b for b in bends if b > shape.bend]
    return max(below, default=1.3 * shape.bend), min(above, default=1.3 * shape.bend)


def log_prior(shape: Shape, tried: Iterable[Shape]) -> float:
    """A bend stands for all those nearer to it than to another that was tried."""
    if shape.family not in BENDS:
        # A learned shape has been fitted to the very paths that score it.
        return math.log(STRAIGHT_PRIOR) - len(shape.shares)
    (below, above), (bends, spread) = neighbours(shape, tried), BENDS[shape.family]
    density = (1 + (min(bends) > 0)) * math.exp(-0.5 * (shape.bend / spread) ** 2) / (spread * math.sqrt(2 * math.pi))
    density /= SLOWING_ODDS if shape.bend < 0 else 1
    return math.log((1 - STRAIGHT_PRIOR) / len(BENDS) * density * (above - below) / 2)
