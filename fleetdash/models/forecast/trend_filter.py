"""The Kalman filter that follows each path's level and rate.

With w the wear and t the age, a *model* is three numbers: `growth` c, `scatter` q and `wander` v. Wear whose rate grows
as (1 + c w)² runs straight on the scale g(w) = w / (1 + c w). On that scale, with B and B′ Brownian motions,

    d level = rate dt + σ √q dB        ups and downs that add up
    d rate  = σ √v dB′                 a rate that wanders
    reading = level + σ g′(w) ε        noise that does not add up

Nothing is assumed of the first level or the first rate, so the origin of the clock does not matter. All variances
here are in units of σ², which is fitted afterwards.

A path may also have sped up at a time s, which adds `extra` · (t − s)₊ to its level. The filter is linear, so it is run
on each such ramp as well as on the readings. Its surprises e then give `extra` by least squares, as
Σ e(ramp) e(readings) / Σ e(ramp)², with each term divided by its variance.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.models.forecast.wear_paths import WearPaths

# The variance that stands for knowing nothing of the rate.
VAGUE = 1e7
# How many inspections ago a path may have sped up.
SPEED_UP_STEPS = (1, 2, 3, 4, 6, 9, 14, 20)


@dataclass(frozen=True)
class Models:
    """Each is a column with a row for each model, so that it broadcasts against the paths."""

    growth: FloatArray
    scatter: FloatArray
    wander: FloatArray

    def straightened(self, wear: FloatArray | float) -> FloatArray:
        """g(w). Short of new, it is w itself."""
        return wear * np.sqrt(self.slope(wear))

    def slope(self, wear: FloatArray | float) -> FloatArray:
        """g′(w)."""
        return 1 / (1 + self.growth * np.maximum(wear, 0)) ** 2

    def wear_at(self, level: FloatArray) -> FloatArray:
        """The inverse of g."""
        return level / np.maximum(1 - self.growth * np.maximum(level, 0), 1e-3)

    def drift_variance(self, ahead: FloatArray) -> FloatArray:
        """What scatter and wander add to the level in that much time."""
        return self.scatter * ahead + self.wander * ahead**3 / 3


@dataclass(frozen=True)
class Filtered:
    """At each path's latest reading. The series are the readings, and then each ramp."""

    level: FloatArray  # series by models by paths
    rate: FloatArray
    squares: FloatArray  # of its surprises
    products: FloatArray  # of its surprises with those of the readings
    level_variance: FloatArray  # models by paths
    covariance: FloatArray
    rate_variance: FloatArray
    log_scale: FloatArray  # the sum of the logs of the surprises' standard deviations, on the scale of the wear
    ramp_time: FloatArray  # ramps by paths: t − s, or 0 where the record is too short for that ramp


def run_filter(paths: WearPaths, models: Models, ramps: tuple[int, ...] = SPEED_UP_STEPS) -> Filtered:
    ramp_step = paths.lengths - 1 - np.array(ramps, dtype=np.intp)[:, None]
    ramp_start = np.where(ramp_step > 0, np.take_along_axis(paths.age, np.maximum(ramp_step, 0), 0), paths.age[-1])
    shape = len(models.growth), paths.size
    level, rate, squares, products, observed = np.zeros((5, 1 + len(ramps), *shape))
    covariance, log_scale = np.zeros((2, *shape))
    level[0] = models.straightened(paths.wear[0])
    slope = models.slope(paths.wear[0])
    level_variance = slope**2 / paths.count[0]
    rate_variance = np.full(shape, VAGUE)

    for step in range(1, len(paths.age)):
        gap = paths.age[step] - paths.age[step - 1]
        level += gap * rate
        level_variance = level_variance + gap * (2 * covariance + gap * rate_variance) + models.drift_variance(gap)
        covariance = covariance + gap * (rate_variance + models.wander * gap / 2)
        rate_variance = rate_variance + models.wander * gap

        # The noise takes its slope from the reading before, so that no reading sets its own weight.
        noise = slope**2 / np.maximum(paths.count[step], 1)
        variance = level_variance + noise
        slope = models.slope(paths.wear[step])
        is_read = paths.count[step] > 0
        observed[0] = models.straightened(paths.wear[step])
        observed[1:] = np.maximum(paths.age[step] - ramp_start, 0)[:, None]
        surprise = observed - level
        weight = is_read / variance
        weighted = weight * surprise
        squares += weighted * surprise
        products += weighted * surprise[0]
        log_scale += is_read * np.log(variance / slope**2) / 2

        level += level_variance * weighted
        rate += covariance * weighted
        rate_variance = rate_variance - covariance**2 * weight
        kept = np.where(is_read, noise / variance, 1)
        covariance = covariance * kept
        level_variance = level_variance * kept
        # After a very long gap, rounding could take the difference above to less than any variance can be.
        rate_variance = np.maximum(rate_variance, covariance**2 / level_variance)

    ramp_time = paths.age[-1] - ramp_start
    return Filtered(level, rate, squares, products, level_variance, covariance, rate_variance, log_scale, ramp_time)
