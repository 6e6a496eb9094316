"""What a fleet says about one parameter, as a few weighted models, and their forecast for any path.

Within a model, each path's start and rate are normal about the fleet's, and its variances are the fleet's times a
factor of its own. Forecasts have Student tails, since that factor is estimated.
"""

from dataclasses import dataclass
from operator import attrgetter

import numpy as np
from scipy.special import ndtr

from fleetdash.arrays import FloatArray
from fleetdash.models.forecast.wear_filter import Mix, residual_squares, run_filter
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.models.forecast.wear_shapes import Shape

# The fleet's variance counts as at most this many readings of a path's own.
POOLED_FREEDOM = 50
MOST_SKEWNESS = 2


@dataclass(frozen=True)
class Model:
    shape: Shape
    mix: Mix
    weight: float
    variance: float  # the unit of the mix
    freedom: float  # behind that variance
    start: float
    start_variance: float
    rate: float
    rate_variance: float


@dataclass(frozen=True)
class Posterior:
    """Of each path's start and rate, and the log likelihood of its readings, less a constant."""

    start: FloatArray
    rate: FloatArray
    covariance: tuple[FloatArray, FloatArray, FloatArray]
    log_likelihood: FloatArray


def posterior(
    gram: FloatArray, means: tuple[FloatArray, FloatArray], variances: tuple[FloatArray, FloatArray]
) -> Posterior:
    """`gram` is already divided by the variance. `means` and `variances` are the prior's."""
    (yy, y1, yu), (_, ones, u1), (_, _, uu) = gram
    (start, rate), (start_variance, rate_variance) = means, variances
    first, second = y1 - ones * start - u1 * rate, yu - u1 * start - uu * rate
    squares = yy - start * (y1 + first) - rate * (yu + second)
    a, b = ones + 1 / start_variance, uu + 1 / rate_variance
    determinant = np.maximum(a * b - u1**2, 1e-14 * a * b)
    c00, c01, c11 = b / determinant, -u1 / determinant, a / determinant
    shift, turn = c00 * first + c01 * second, c01 * first + c11 * second
    misfit = squares - first * shift - second * turn + np.log(determinant * start_variance * rate_variance)
    return Posterior(start + shift, rate + turn, (c00, c01, c11), -misfit / 2)


def normal_score(t: FloatArray, freedom: FloatArray) -> FloatArray:
    """Of a Student variate, by Wallace (1959). Within 0.02 from three degrees of freedom."""
    return np.sign(t) * (8 * freedom + 1) / (8 * freedom + 3) * np.sqrt(freedom * np.log1p(t * t / freedom))


@dataclass(frozen=True)
class Outlook:
    """Each model's view of each path from its latest reading on. Arrays end in models by paths."""

    shapes: tuple[Shape, ...]
    weight: FloatArray
    age: FloatArray
    clock: FloatArray
    level: FloatArray
    rate: FloatArray
    variance: FloatArray  # by the power of the clock's advance, from 0 to 3
    noise: FloatArray  # the variance that measuring adds
    freedom: FloatArray
    log_likelihood: FloatArray
    jumpiness: float = 0.0  # the skewness of future wear over its coefficient of variation; 2 for a gamma process

    def chance_above(self, age: FloatArray, wear: FloatArray, measured: bool = False) -> FloatArray:
        """That the true wear is above `wear`, or if `measured`, that a reading is."""
        t, _, skewness = self._standardised(age, wear, measured)
        scores = normal_score(t, self.freedom)
        if skewness is not None:
            # Wilson and Hilferty (1931).
            scores = 6 / skewness * (np.cbrt(1 + skewness * scores / 2) - 1) + skewness / 6
        return (self.weight * ndtr(-scores)).sum(axis=-2)

    def log_density(self, age: FloatArray, wear: FloatArray) -> FloatArray:
        """By model, less a constant. With tails kept heavy, so that one odd path cannot decide."""
        t, per_wear, _ = self._standardised(age, wear, measured=True)
        return np.log(per_wear) - 4.5 * np.log1p(t**2 / 8)

    def _standardised(
        self, age: FloatArray, wear: FloatArray, measured: bool
    ) -> tuple[FloatArray, FloatArray, FloatArray | None]:
        """Student's t of `wear` at `age`, whose last axes are the paths; its slope against the wear; any skewness."""
        gap = np.stack([shape.clock(age) for shape in self.shapes], axis=-2) - self.clock
        level, slope = np.stack([shape.straightened(wear) for shape in self.shapes], axis=-2)
        v0, v1, v2, v3 = self.variance
        grown = gap * (v1 + gap * (v2 + gap * v3))
        scale = np.sqrt(np.maximum(v0 + measured * self.noise * slope**2 + grown, 1e-18))
        skewness = None
        if self.jumpiness:
            third_moment = self.jumpiness * grown**2 / np.maximum(self.rate * gap, 1e-12)
            skewness = np.clip(third_moment / scale**3, 1e-4, MOST_SKEWNESS)
        return (level - self.level - self.rate * gap) / scale, slope / scale, skewness


def outlook(models: tuple[Model, ...], paths: WearPaths) -> Outlook:
    shapes = tuple(model.shape for model in models)
    found = run_filter(paths, shapes, [model.mix for model in models])

    def column(name: str) -> FloatArray:
        return np.array([[attrgetter(name)(model)] for model in models])

    squares, fixed = residual_squares(found.gram)
    pooled, own = np.minimum(column("freedom"), POOLED_FREEDOM), paths.lengths - fixed
    variance = (pooled * column("variance") + squares) / (pooled + own)
    priors = (column("start"), column("rate")), (column("start_variance"), column("rate_variance"))
    known = posterior(found.gram / variance, *priors)
    c00, c01, c11 = known.covariance
    # What is left of the start and the rate once the filtered scatter has taken its share.
    l0, l1, r0, r1 = 1 - found.level[1], found.clock - found.level[2], -found.slope[1], 1 - found.slope[2]
    p00, p01, p11 = found.covariance * variance
    spread = [
        p00 + l0 * l0 * c00 + 2 * l0 * l1 * c01 + l1 * l1 * c11,
        2 * (p01 + l0 * r0 * c00 + (l0 * r1 + l1 * r0) * c01 + l1 * r1 * c11) + variance * column("mix.scatter"),
        p11 + r0 * r0 * c00 + 2 * r0 * r1 * c01 + r1 * r1 * c11,
        variance * column("mix.wander") / 3,
    ]
    return Outlook(
        shapes=shapes,
        weight=column("weight") * np.ones(paths.size),
        age=paths.age[-1],
        clock=found.clock,
        level=found.level[0] + l0 * known.start + l1 * known.rate,
        rate=found.slope[0] + r0 * known.start + r1 * known.rate,
        variance=np.array(spread),
        noise=variance * column("mix.noise"),
        freedom=np.minimum(column("freedom"), pooled + own),
        log_likelihood=known.log_likelihood - (found.log_spread + paths.lengths * np.log(variance)) / 2,
    )
