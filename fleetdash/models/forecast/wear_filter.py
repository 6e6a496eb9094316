"""The Kalman filter behind the fleet method. On a shape's straightened scales, with u the clock, a reading is

    y = start + rate · u + scatter(u) + noise

where the scatter is a Wiener process plus a slowly wandering rate. Filtering y, 1 and u alike leaves, for each path, a
few sums from which any prior on (start, rate) gives the posterior and the likelihood in closed form.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.models.forecast.wear_shapes import Shape


@dataclass(frozen=True)
class Mix:
    """Variances relative to one another. The last two are per unit of the clock."""

    noise: float
    scatter: float
    wander: float


@dataclass(frozen=True)
class Filtered:
    """Arrays end in models by paths. A leading axis of three is for y, 1 and u."""

    gram: FloatArray  # 3 by 3: sums of products of the standardised innovations
    log_spread: FloatArray  # the sum of the logs of their variances, on the scale of the wear
    level: FloatArray  # the filtered scatter of each series
    slope: FloatArray
    covariance: FloatArray  # of the level, of both, and of the slope
    clock: FloatArray  # at the latest reading


def run_filter(paths: WearPaths, shapes: Sequence[Shape], mixes: Sequence[Mix]) -> Filtered:
    """One model for each shape and its mix."""
    distinct = list(dict.fromkeys(shapes))
    which = [distinct.index(shape) for shape in shapes]
    scales = np.array([(shape.clock(paths.age), *shape.straightened(paths.wear)) for shape in distinct])
    noise, scatter, wander = np.array([(mix.noise, mix.scatter, mix.wander) for mix in mixes]).T[:, :, None]
    size = len(shapes), paths.size
    level, slope, innovation = np.zeros((3, 3, *size))
    gram, (p00, p01, p11, log_spread, before) = np.zeros((3, 3, *size)), np.zeros((5, *size))
    for step, count in enumerate(paths.count):
        clock, y, stretch = scales[which, :, step].transpose(1, 0, 2)
        gap, before, is_read = clock - before, clock, count > 0
        grown = wander * gap
        p00 = p00 + gap * (2 * p01 + gap * (p11 + grown / 3) + scatter)
        p01, p11 = p01 + gap * (p11 + grown / 2), p11 + grown
        level += gap * slope
        variance = p00 + noise * stretch**2 / np.maximum(count, 1)
        weight = is_read / variance
        innovation[0], innovation[1], innovation[2] = y, 1, clock
        innovation -= level
        weighted = innovation * weight
        gram += innovation[:, None] * weighted
        log_spread += is_read * np.log(variance / stretch**2)
        level += p00 * weighted
        slope += p01 * weighted
        p00, p01, p11 = p00 - p00**2 * weight, p01 - p00 * p01 * weight, p11 - p01**2 * weight
    return Filtered(gram, log_spread, level, slope, np.array([p00, p01, p11]), before)


def residual_squares(gram: FloatArray) -> tuple[FloatArray, FloatArray]:
    """About each path's own start and rate; and how many of those two its readings can fix."""
    (yy, y1, yu), (_, ones, u1), (_, _, uu) = gram
    across, along = uu - u1**2 / ones, yu - y1 * u1 / ones
    has_rate = across > 1e-10 * uu
    explained = y1**2 / ones + np.where(has_rate, along**2 / np.where(has_rate, across, 1), 0)
    return np.maximum(yy - explained, 0), 1.0 + has_rate
