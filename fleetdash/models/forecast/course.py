"""The course of wear, learned from the paths that have gone further. This is what sees a knee coming.

Every past reading of every path is an example. Its trend at that time said that a *target* level would take a time L,
and it took T. For a path now at about the same wear, a ridge regression gives

    log(T / L) = a + b · (x − x̄) + error,    x = (log rate, log age, wear)

It is fitted at each of a few wears and targets. The examples of one path count as one at most. A path that has not
reached the target is finished by its own trend, and counts by the share of the way that it did go. With no examples,
a and b are 0. The error is never less than the scatter that the trend itself expects.

The levels are set by the readings and never by a limit. The constants were chosen as those of `fleet_trend` were.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fleetdash.arrays import FloatArray, ratio
from fleetdash.caching import frozen_property
from fleetdash.models.forecast.fleet_trend import FleetTrend
from fleetdash.models.forecast.path_trend import PathTrends, earlier_trends
from fleetdash.models.forecast.wear_paths import WearPaths

LEVELS = 16
# How many paths' worth of evidence it takes to outweigh the trend's own mean, slopes and scatter.
MEAN_WORTH, SLOPE_WORTH = 0.5, 0.02
# The coefficients that are fitted.
FIT_DOUBT = 4
# Wrongly taking wear to slow down is the unsafe mistake, so it takes this many paths, and a path that is like them:
# within this squared distance of their x, each part of which is taken to spread by at least that much.
SLOWING_PATHS, ALIKE, LEAST_SPREAD = 3, 6, 0.1
# The most that the trend's own scatter may be, as a standard deviation of log time.
WIDEST_SCATTER = 0.3
# An example counts half once the doubt in its level is this share of the way to the target.
BLURRED = 0.2
# Weights stop at e to minus this, which counts for nothing. Arithmetic on numbers near underflow is slow.
FAR = 200


@dataclass(frozen=True)
class Standing:
    """Where each path stands by its steady trend. Arrays end in paths."""

    trends: PathTrends
    age: FloatArray  # of the part

    @classmethod
    def of(cls, trends: PathTrends, paths: WearPaths) -> Self:
        """A part is as old as its wear says at its own rate, and no older than the clock."""
        worn_before = np.maximum(trends.fleet.models.straightened(paths.wear[0]), 0)
        unrecorded = trends.fleet.average(worn_before / trends.steady_rate)
        return cls(trends, paths.age[-1] - np.maximum(paths.age[0] - unrecorded, 0))

    @frozen_property
    def features(self) -> FloatArray:
        """x, with a column for each path."""
        log_rate = self.trends.fleet.average(np.log(self.trends.steady_rate))
        return np.array([log_rate, np.log1p(self.age), self.trends.wear])

    def towards(self, target: float) -> tuple[FloatArray, FloatArray]:
        """log L, and the variance of log T that comes from doubt in the level."""
        trends, margin = self.trends, self._margin(target)
        log_time = trends.fleet.average(np.log(margin)) - self.features[0]
        return log_time, trends.fleet.average(trends.level_variance[0] / margin**2)

    def scatter(self, targets: FloatArray) -> FloatArray:
        """Targets by paths: the variance of log T that comes from future scatter."""
        trends, margin = self.trends, self._margin(targets[:, None, None])
        variance = trends.noise[0] * trends.fleet.models.drift_variance(margin / trends.steady_rate) / margin**2
        return trends.fleet.average(np.minimum(variance, WIDEST_SCATTER**2))

    def _margin(self, target: FloatArray | float) -> FloatArray:
        return np.maximum(self.trends.fleet.models.straightened(target) - self.trends.level[0], 1e-9)


@dataclass(frozen=True)
class Course:
    """The regressions. Arrays after the first two begin with `targets` by `wears`."""

    targets: FloatArray
    wears: FloatArray
    paths: FloatArray  # how many the examples are worth
    centre: FloatArray  # x̄
    intercept: FloatArray  # a
    slopes: FloatArray  # b
    precision: FloatArray  # the inverse of the examples' covariance of x
    squares: FloatArray  # of the errors

    def correction(self, standing: Standing) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Targets by paths: the mean of log(T / L), its slope in the log rate, and its standard deviation."""
        # Each path lies between the regressions at the two nearest wears.
        place = np.interp(standing.trends.wear, self.wears, np.arange(len(self.wears)))
        below = np.minimum(place.astype(np.intp), len(self.wears) - 2)

        def between(values: FloatArray) -> FloatArray:
            share = (place - below).reshape(-1, *[1] * (values.ndim - 2))
            return (1 - share) * values[:, below] + share * values[:, below + 1]

        paths, slopes = between(self.paths), between(self.slopes)
        apart = standing.features.T - between(self.centre)
        mean = between(self.intercept) + (slopes * apart).sum(axis=-1)
        unlike = np.einsum("tpi,tpij,tpj->tp", apart, between(self.precision), apart)
        trust = np.minimum(paths / SLOWING_PATHS, 1) * ALIKE / np.maximum(unlike, ALIKE)
        mean = np.where(mean > 0, mean * trust**2, mean)
        expected = standing.scatter(self.targets)
        # The regression is itself in doubt, and more so with few paths.
        shown = (expected + between(self.squares)) / (paths + 1) * (1 + FIT_DOUBT / (paths + 2))
        return mean, slopes[..., 0].clip(0, 1), np.sqrt(np.maximum(shown, expected))


def levels_of(paths: WearPaths) -> FloatArray:
    """Rising levels that span the readings, half evenly spaced and half as the readings are."""
    spread_out = np.quantile(paths.wear[paths.count > 0], np.linspace(0, 0.98, LEVELS))
    return (spread_out + spread_out[0] + np.linspace(0, max(float(np.ptp(spread_out)), 0.01), LEVELS)) / 2


def learn_course(fleet: FleetTrend, paths: WearPaths, wears: FloatArray, targets: FloatArray) -> Course:
    """Every path has two or more steps."""
    # A first reading has no rate of its own, and so is no example.
    path, step = np.nonzero(paths.count[1:].T > 0)
    trends, examples = earlier_trends(fleet, paths, path, step + 2)
    standing, examples_each = Standing.of(trends, examples), paths.lengths - 1
    age, wear, x = examples.age[-1], trends.wear, standing.features
    rate_doubt = fleet.average(np.minimum(trends.rate_variance[0] / trends.steady_rate**2, 0.5))
    first = np.flatnonzero(step == 0)
    latest = (first + examples_each - 1)[path]  # for each example, the last one of its path
    furthest = np.maximum(examples.wear.max(axis=0), wear)
    nearness = np.exp(-np.minimum(((wear - wears[:, None]) / np.gradient(wears)[:, None]) ** 2 / 2, FAR))

    # The regressions need only the weighted sums of these. The last five rows are y times 1, x and y.
    terms = np.vstack([np.ones_like(age), *x, *(x[:, None] * x).reshape(9, -1), rate_doubt, np.empty((5, len(age)))])
    sums = np.empty((len(terms), len(targets), len(wears)))
    for number, target in enumerate(targets.tolist()):
        log_line, level_doubt = standing.towards(target)
        reached_at = paths.age_at(target)[path]
        is_unfinished = np.isnan(reached_at)
        reached_at = np.where(is_unfinished, (age + np.exp(log_line))[latest], reached_at)
        y = np.log(np.maximum(reached_at - age, 1e-9)) - log_line
        terms[-5:-1], terms[-1] = terms[:4] * y, y**2

        weight = nearness * ((furthest < target) / (1 + level_doubt / BLURRED**2))
        weight *= np.repeat(1 / np.maximum(np.add.reduceat(weight, first, axis=1), 1), examples_each, axis=1)
        weight *= np.where(is_unfinished, ratio(wear[latest] - wear, target - wear, 0).clip(0, 1), 1)
        sums[:, number] = terms @ weight.T
    return _regressions(targets, wears, np.moveaxis(sums, 0, -1))


def _regressions(targets: FloatArray, wears: FloatArray, sums: FloatArray) -> Course:
    """From targets by wears by the sums of `learn_course`."""
    worth, of_x, of_xx, of_rate_doubt = sums[..., 0], sums[..., 1:4], sums[..., 4:13], sums[..., 13]
    of_y, of_xy, of_yy = sums[..., 14], sums[..., 15:18], sums[..., 18]
    centre = of_x / np.maximum(worth, 1e-12)[..., None]
    moments = of_xx.reshape(*worth.shape, 3, 3) - centre[..., None] * of_x[..., None, :] + SLOPE_WORTH * np.eye(3)
    products = of_xy - centre * of_y[..., None]
    slopes = np.linalg.solve(moments, products[..., None])[..., 0]
    precision = np.linalg.inv(moments / (worth + 1)[..., None, None] + LEAST_SPREAD**2 * np.eye(3))
    intercept = of_y / (worth + MEAN_WORTH)
    squares = of_yy - intercept * of_y - (slopes * products).sum(axis=-1)
    # What doubt in the examples' own rates accounts for is in the draws already.
    squares -= (1 - slopes[..., 0]) ** 2 * of_rate_doubt
    return Course(targets, wears, worth, centre, intercept, slopes, precision, np.maximum(squares, 0))
