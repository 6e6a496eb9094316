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

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fleetdash.arrays import FloatArray, IntArray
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
        return wear / (1 + self.growth * np.maximum(wear, 0))

    def slope(self, wear: FloatArray | float) -> FloatArray:
        """g′(w)."""
        return 1 / (1 + self.growth * np.maximum(wear, 0)) ** 2

    def wear_at(self, level: FloatArray) -> FloatArray:
        """The inverse of g."""
        return level / np.maximum(1 - self.growth * np.maximum(level, 0), 1e-3)

    def drift_variance(self, ahead: FloatArray) -> FloatArray:
        """What scatter and wander add to the level in that much time."""
        return ahead * (self.scatter + self.wander / 3 * ahead**2)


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
    """`ramps` are in rising order."""
    *_, found = _steps(paths, models, ramps[::-1])
    series = [0, *range(len(ramps), 0, -1)]
    return replace(
        found,
        level=found.level[series],
        rate=found.rate[series],
        squares=found.squares[series],
        products=found.products[series],
        ramp_time=found.ramp_time[::-1],
    )


def filter_part_way(paths: WearPaths, models: Models, path: IntArray, lengths: IntArray) -> Filtered:
    """With no ramps: each `path` as it stood after its number of steps in `lengths`. One may be named many times."""
    by_step = [[each.copy() for each in vars(found).values()] for found in _steps(paths, models, ())]
    column = (len(paths.age) - paths.lengths[path] + lengths - 1) * paths.size + path
    return Filtered(*(np.concatenate(field, axis=-1).take(column, axis=-1) for field in zip(*by_step, strict=True)))


def _steps(paths: WearPaths, models: Models, ramps: tuple[int, ...]) -> Iterator[Filtered]:
    """The filter after each step, in arrays that the next step overwrites. The longest ramp comes first.

    Short paths wait at their first reading, so that all end together. Each ramp then begins at the same step on every
    path, and costs nothing before it.
    """
    steps = len(paths.age)
    own_step = np.arange(steps)[:, None] - (steps - paths.lengths)
    source = np.maximum(own_step, 0), np.arange(paths.size)
    age, wear, count = paths.age[source], paths.wear[source], paths.count[source]
    ramp_step = paths.lengths - 1 - np.array(ramps, dtype=np.intp)[:, None]
    ramp_start = np.where(ramp_step > 0, paths.age[np.maximum(ramp_step, 0), np.arange(paths.size)], paths.age[-1])
    ramp_time = paths.age[-1] - ramp_start

    shape = len(models.growth), paths.size
    level, rate, squares, products = np.zeros((4, 1 + len(ramps), *shape))
    covariance, log_scale = np.zeros((2, *shape))
    readings, reading_variance = models.straightened(wear[:, None]), models.slope(wear[:, None]) ** 2
    ramp_readings = np.maximum(age[:, None] - ramp_start, 0)[:, :, None]
    level[0] = readings[0]
    level_variance = reading_variance[0] / count[0]
    rate_variance = np.full(shape, VAGUE)
    found = Filtered(level, rate, squares, products, level_variance, covariance, rate_variance, log_scale, ramp_time)
    yield found

    for step in range(1, steps):
        gap, is_read = age[step] - age[step - 1], own_step[step] > 0
        begun = 1 + sum(ramp >= steps - step for ramp in ramps)
        level[:begun] += gap * rate[:begun]
        level_variance += gap * (2 * covariance + gap * rate_variance) + models.drift_variance(gap)
        wandered = models.wander * gap
        covariance += gap * (rate_variance + wandered / 2)
        rate_variance += wandered

        # The noise takes its slope from the reading before, so that no reading sets its own weight.
        noise = reading_variance[step - 1] / count[step]
        variance = level_variance + noise
        surprise = -level[:begun]
        surprise[0] += readings[step]
        surprise[1:] += ramp_readings[step, : begun - 1]
        weight = is_read / variance
        weighted = weight * surprise
        squares[:begun] += weighted * surprise
        products[:begun] += weighted * surprise[0]
        log_scale += is_read / 2 * np.log(variance / reading_variance[step])

        level[:begun] += level_variance * weighted
        rate[:begun] += covariance * weighted
        rate_variance -= covariance**2 * weight
        kept = noise * weight + ~is_read
        covariance *= kept
        level_variance *= kept
        # After a very long gap, rounding could take the difference above to less than any variance can be.
        np.maximum(rate_variance, covariance**2 / level_variance, out=rate_variance)
        yield found
