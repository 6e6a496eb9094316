"""When a drifting parameter reaches its limit.

The rate is normal, so a margin L is used up within time t of the origin with probability

    G(t) = 1 − Φ((L / t − rate) / rate_sd)       (eq. 8; eq. 7 is its density)

A line cannot leave by both limits, so with two limits the two probabilities add. Once a reading has been at or
past a limit, G is 1 whatever the line says.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from scipy.special import ndtr

from fleetdash.arrays import BoolArray, FloatArray, IntArray, ratio
from fleetdash.caching import frozen_property
from fleetdash.models.forecast.line_fit import LineFit
from fleetdash.models.forecast.paths import Paths

# Stands in for a zero divisor. With no spread, G becomes a step.
TINY = 1e-100


@dataclass(frozen=True)
class TimeToLimit:
    """One law per path. Times broadcast against the paths, which are the last axis."""

    origin_time: FloatArray
    upper_margin: FloatArray  # infinite where there is no such limit
    lower_margin: FloatArray
    rate: FloatArray
    rate_sd: FloatArray
    reached_at: FloatArray  # infinite until the limit is reached

    def probability(self, time: FloatArray) -> FloatArray:
        """The chance that the limit is reached by `time`."""
        chance = sum((ndtr(-score) for _, score in self._scores(time)), start=np.zeros_like(self.rate))
        return np.where(time >= self.reached_at, 1.0, np.minimum(chance, 1.0))

    def density(self, time: FloatArray) -> FloatArray:
        """Eq. 7. Zero where the law is a step, which has no density."""
        spread = np.maximum(time - self.origin_time, 0) ** 2 * self.rate_sd * np.sqrt(2 * np.pi)
        density = np.zeros_like(spread)
        for margin, score in self._scores(time):
            bell = np.exp(-0.5 * np.clip(score, -40, 40) ** 2)
            density += ratio(bell * np.where(np.isfinite(margin), margin, 0.0), spread, otherwise=0.0)
        return np.where(time >= self.reached_at, 0.0, density)

    def take(self, paths: IntArray | BoolArray) -> Self:
        return type(self)(*(getattr(self, field.name)[paths] for field in fields(self)))

    def _scores(self, time: FloatArray) -> list[tuple[FloatArray, FloatArray]]:
        """For each limit: its margin, and how many standard deviations faster the drift must be to reach it."""
        elapsed = np.maximum(time - self.origin_time, TINY)
        return [(margin, (margin / elapsed - rate) / spread) for margin, rate, spread in self._sides]

    @frozen_property
    def _sides(self) -> list[tuple[FloatArray, FloatArray, FloatArray]]:
        spread = np.maximum(self.rate_sd, TINY)
        sides = ((self.upper_margin, self.rate), (self.lower_margin, -self.rate))
        return [
            (np.where(margin > 0, margin, np.inf), rate, spread) for margin, rate in sides if np.isfinite(margin).any()
        ]


def first_exceedance(paths: Paths, fit: LineFit, lower: FloatArray, upper: FloatArray) -> FloatArray:
    """The time of each path's first reading at or past a limit; infinite if there is none. NaN is no limit."""
    floor, ceiling = _starts_on_limit(fit, lower, upper)
    low = np.where(floor, np.nextafter(lower, -np.inf), lower)
    high = np.where(ceiling, np.nextafter(upper, np.inf), upper)
    beyond = (paths.value <= low[paths.path]) | (paths.value >= high[paths.path])
    return np.minimum.reduceat(np.where(beyond, paths.time, np.inf), paths.first)


def time_to_limit(fit: LineFit, lower: FloatArray, upper: FloatArray, exceeded_at: FloatArray) -> TimeToLimit:
    """A path with no fit gets a law that stays at zero until a reading exceeds the limit."""
    floor, ceiling = _starts_on_limit(fit, lower, upper)
    upper_margin = np.where(fit.fitted & ~np.isnan(upper) & ~ceiling, upper - fit.origin_value, np.inf)
    lower_margin = np.where(fit.fitted & ~np.isnan(lower) & ~floor, fit.origin_value - lower, np.inf)
    no_margin = np.minimum(upper_margin, lower_margin) <= 0
    return TimeToLimit(
        origin_time=fit.origin_time,
        upper_margin=upper_margin,
        lower_margin=lower_margin,
        rate=np.nan_to_num(fit.rate),
        rate_sd=np.nan_to_num(fit.rate_sd),
        reached_at=np.where(no_margin, np.minimum(fit.origin_time, exceeded_at), exceeded_at),
    )


def _starts_on_limit(fit: LineFit, lower: FloatArray, upper: FloatArray) -> tuple[BoolArray, BoolArray]:
    """Play allowed "from 0 to 10" starts at 0: that end is the new condition, not a limit reached."""
    return (fit.start_value == lower) & ~np.isnan(upper), (fit.start_value == upper) & ~np.isnan(lower)
