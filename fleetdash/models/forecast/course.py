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

from fleetdash.arrays import FloatArray, ratio, sum_by
from fleetdash.models.forecast.fleet_trend import FleetTrend
from fleetdash.models.forecast.path_trend import PathTrends, path_trends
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

    @property
    def features(self) -> FloatArray:
        """x, with a column for each path."""
        log_rate = self.trends.fleet.average(np.log(self.trends.steady_rate))
        return np.array([log_rate, np.log1p(self.age), self.trends.wear])

    def towards(self, target: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        """log L; and the variances of log T that come from future scatter and from doubt in the level."""
        trends, fleet = self.trends, self.trends.fleet
        margin = np.maximum(fleet.models.straightened(target) - trends.level[0], 1e-9)
        time = margin / trends.steady_rate
        scatter = np.minimum(trends.noise[0] * fleet.models.drift_variance(time) / margin**2, WIDEST_SCATTER**2)
        return fleet.average(np.log(time)), fleet.average(scatter), fleet.average(trends.level_variance[0] / margin**2)


@dataclass(frozen=True)
class Regression:
    """For one target. Arrays have a row for each of `wears`."""

    target: float
    wears: FloatArray
    paths: FloatArray  # how many the examples are worth
    centre: FloatArray  # x̄
    intercept: FloatArray  # a
    slopes: FloatArray  # b
    precision: FloatArray  # the inverse of the examples' covariance of x
    squares: FloatArray  # of the errors

    def correction(self, standing: Standing) -> tuple[FloatArray, FloatArray, FloatArray]:
        """For each path: the mean of log(T / L), its slope in the log rate, and its standard deviation."""
        # Paths by wears: each path lies between the regressions at the two nearest.
        share = np.array([np.interp(standing.trends.wear, self.wears, each) for each in np.eye(len(self.wears))]).T
        paths, slopes = share @ self.paths, share @ self.slopes
        apart = standing.features.T - share @ self.centre
        mean = share @ self.intercept + (slopes * apart).sum(axis=1)
        unlike = np.einsum("pi,pij,pj->p", apart, np.tensordot(share, self.precision, 1), apart)
        trust = np.minimum(paths / SLOWING_PATHS, 1) * ALIKE / np.maximum(unlike, ALIKE)
        mean = np.where(mean > 0, mean * trust**2, mean)
        expected = standing.towards(self.target)[1]
        # The regression is itself in doubt, and more so with few paths.
        shown = (expected + share @ self.squares) / (paths + 1) * (1 + FIT_DOUBT / (paths + 2))
        return mean, slopes[:, 0].clip(0, 1), np.sqrt(np.maximum(shown, expected))


def levels_of(paths: WearPaths) -> FloatArray:
    """Rising levels that span the readings, half evenly spaced and half as the readings are."""
    spread_out = np.quantile(paths.wear[paths.count > 0], np.linspace(0, 0.98, LEVELS))
    return (spread_out + spread_out[0] + np.linspace(0, max(float(np.ptp(spread_out)), 0.01), LEVELS)) / 2


def learn_course(fleet: FleetTrend, paths: WearPaths, wears: FloatArray, targets: FloatArray) -> list[Regression]:
    step, path = np.nonzero(paths.count > 0)
    examples = paths.take(path).first(step + 1)
    standing = Standing.of(path_trends(fleet, examples, ramps=()), examples)
    wear, x = standing.trends.wear, standing.features
    rate_doubt = fleet.average(np.minimum(standing.trends.rate_variance[0] / standing.trends.steady_rate**2, 0.5))
    latest = np.empty(paths.size, dtype=np.intp)
    latest[path] = np.arange(len(path))
    latest = latest[path]  # for each example, the last one of its path
    furthest = np.maximum(examples.wear.max(axis=0), wear)
    # A first reading has no rate of its own, and so is no example.
    nearness = np.exp(-(((wear - wears[:, None]) / np.gradient(wears)[:, None]) ** 2) / 2) * (step > 0)

    regressions = []
    for target in targets.tolist():
        log_line, _, level_doubt = standing.towards(target)
        reached_at = paths.age_at(target)[path]
        is_unfinished = np.isnan(reached_at)
        reached_at[is_unfinished] = (examples.age[-1] + np.exp(log_line))[latest[is_unfinished]]
        y = np.log(np.maximum(reached_at - examples.age[-1], 1e-9)) - log_line

        weight = nearness * (furthest < target) / (1 + level_doubt / BLURRED**2)
        weight /= np.maximum(sum_by(path, weight, paths.size), 1)[:, path]
        weight *= np.where(is_unfinished, ratio(wear[latest] - wear, target - wear, 0).clip(0, 1), 1)

        worth = weight.sum(axis=1)
        centre = weight @ x.T / np.maximum(worth, 1e-12)[:, None]
        apart = x - centre[..., None]
        moments = (apart * weight[:, None]) @ apart.mT + SLOPE_WORTH * np.eye(len(x))
        products = (apart * weight[:, None]) @ y
        slopes = np.linalg.solve(moments, products[..., None])[..., 0]
        precision = np.linalg.inv(moments / (worth + 1)[:, None, None] + LEAST_SPREAD**2 * np.eye(len(x)))
        intercept = weight @ y / (worth + MEAN_WORTH)
        squares = weight @ y**2 - intercept * (weight @ y) - (slopes * products).sum(axis=1)
        # What doubt in the examples' own rates accounts for is in the draws already.
        squares -= (1 - slopes[:, 0]) ** 2 * (weight @ rate_doubt)
        regressions.append(
            Regression(target, wears, worth, centre, intercept, slopes, precision, np.maximum(squares, 0))
        )
    return regressions
