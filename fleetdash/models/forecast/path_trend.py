"""Each path's level and rate today, from its own readings and the fleet's rates.

For each model and history, the filter gives a normal law of (level, rate). The gauge's doubt is added to it. The
fleet's rates then enter as one more observation of the rate before any speeding up:

    gain = 1 / (var rate + τ² + 2 var μ)
    rate += gain · var rate · (μ − rate),   level += gain · cov · (μ − rate)

From that mixture the same fixed, evenly spread draws are taken for every path, with the rate held above 0. So a
forecast does not depend on a seed, on a name, or on a path's place in the list.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.caching import frozen_property
from fleetdash.models.forecast.fleet_trend import RATE_TAILS, FleetTrend, gauge_rate_variance, positive_mean
from fleetdash.models.forecast.histories import FLEET_WORTH, weigh_histories
from fleetdash.models.forecast.trend_filter import SPEED_UP_STEPS, Filtered, filter_part_way, run_filter
from fleetdash.models.forecast.wear_paths import WearPaths

# A Korobov lattice: each row is evenly spread, and so is each pair of rows. Of all generators, 132 is best by P₂.
DRAWS = 509
_LATTICE = np.array([np.arange(DRAWS) * pow(132, row, DRAWS) + 61 * row for row in range(7)]) % DRAWS
FOR_MODEL, FOR_HISTORY, FOR_RATE, FOR_LEVEL, FOR_STUCK, FOR_SCATTER, FOR_UNSEEN = (_LATTICE[..., None] + 0.5) / DRAWS

# A path has moved once its own rate is this many standard errors from 0.
MOVED = 2
# If it has not, its gauge may be stuck or its readings copied. This share of draws then wears at least as usual.
STUCK = 0.3
# No path is taken to wear much slower than this share of the usual rate.
SLOWEST = 0.05


@dataclass(frozen=True)
class Draws:
    """Draws by paths."""

    model: IntArray  # one for each draw
    level: FloatArray
    rate: FloatArray
    has_sped_up: BoolArray


@dataclass(frozen=True)
class PathTrends:
    """Histories by models by paths. Levels and rates are on each model's straightened scale."""

    fleet: FleetTrend
    chance: FloatArray
    level: FloatArray
    rate: FloatArray
    level_variance: FloatArray
    covariance: FloatArray
    rate_variance: FloatArray
    noise: FloatArray
    own_score: FloatArray  # models by paths: the steady rate by its own readings, in standard errors

    @frozen_property
    def has_moved(self) -> FloatArray:
        """Models by paths: how sure that is, from 0 to 1."""
        return ndtr(np.abs(self.own_score) - MOVED)

    @frozen_property
    def steady_rate(self) -> FloatArray:
        """Models by paths: the mean rate, if the path has kept it."""
        return np.sqrt(positive_mean(self.rate[0], self.rate_variance[0]) ** 2 + (SLOWEST * self.fleet.usual_rate) ** 2)

    @frozen_property
    def wear(self) -> FloatArray:
        return self.fleet.average(self.fleet.models.wear_at(self.level[0]))

    @property
    def speed_up_chance(self) -> FloatArray:
        return self.fleet.average(1 - self.chance[0])

    @frozen_property
    def _drawn(self) -> tuple[IntArray, IntArray]:
        """Each draw's model, and for each path its place among histories by models by paths."""
        _, models, paths = self.chance.shape
        model = np.searchsorted(np.cumsum(self.fleet.weight)[:-1], FOR_MODEL[:, 0])
        history = np.zeros((DRAWS, paths), dtype=np.int8)
        for so_far in np.cumsum(self.chance, axis=0)[:-1]:
            history += so_far[model] < FOR_HISTORY
        return model, history * np.intp(models * paths) + (model[:, None] * paths + np.arange(paths))

    def of_draws(self, values: FloatArray) -> FloatArray:
        """From histories by models by paths, to draws by paths."""
        return values.take(self._drawn[1])

    def draws(self, stuck_rate: FloatArray) -> Draws:
        """`stuck_rate` is by models by paths: the least rate of a path whose gauge is stuck."""
        model, place = self._drawn
        rate_sd = np.sqrt(self.rate_variance)
        score = np.maximum(self.rate / rate_sd, -7)
        deviate = -ndtri(FOR_RATE * self.of_draws(ndtr(score)))
        rate = self.of_draws(rate_sd) * (self.of_draws(score) + deviate)
        with_rate = self.covariance / rate_sd
        apart = np.sqrt(np.maximum(self.level_variance - with_rate**2, 0))
        level = self.of_draws(self.level) + self.of_draws(with_rate) * deviate.clip(-3, 3)
        level += self.of_draws(apart) * ndtri(FOR_LEVEL)
        is_stuck = (STUCK * (1 - self.has_moved))[model] > FOR_STUCK
        rate = np.where(is_stuck, np.maximum(rate, stuck_rate[model]), rate)
        rate = np.sqrt(rate**2 + (SLOWEST * self.fleet.usual_rate[model]) ** 2)
        return Draws(model, level, rate, place >= self.chance[0].size)


def path_trends(fleet: FleetTrend, paths: WearPaths, ramps: tuple[int, ...] = SPEED_UP_STEPS) -> PathTrends:
    """With no `ramps`, every path is taken to have kept its rate."""
    return _trends(fleet, paths, run_filter(paths, fleet.models, ramps))


def earlier_trends(
    fleet: FleetTrend, paths: WearPaths, path: IntArray, lengths: IntArray
) -> tuple[PathTrends, WearPaths]:
    """The steady trend of each `path` after its number of steps in `lengths`, and the readings that it had then."""
    known = paths.take(path).first(lengths)
    return _trends(fleet, known, filter_part_way(paths, fleet.models, path, lengths)), known


def _trends(fleet: FleetTrend, paths: WearPaths, found: Filtered) -> PathTrends:
    spare = np.maximum(paths.lengths - 2, 0)
    histories = weigh_histories(found, spare, fleet.noise, fleet.usual_rate)
    # σ² is itself estimated, so errors have the variance of a Student law.
    freedom = np.minimum(fleet.spare_readings + 3, FLEET_WORTH + spare)
    noise = histories.noise * freedom / (freedom - 2)

    level = found.level[0] - histories.extra * histories.ramp_level
    rate = found.rate[0] - histories.extra * histories.ramp_rate
    level_variance = noise * found.level_variance + (fleet.gauge_step * fleet.models.slope(paths.wear[-1])) ** 2 / 12
    covariance = noise * found.covariance
    rate_variance = noise * found.rate_variance + gauge_rate_variance(paths, fleet.models, fleet.gauge_step)
    own_score = rate[0] / np.sqrt(rate_variance[0])

    # Student's tails: a path that is plainly unlike the fleet is drawn towards it less. The doubt in μ counts twice,
    # since μ rests partly on this very path.
    apart = fleet.mean_rate - rate
    unlike = apart**2 / (rate_variance + fleet.rate_spread)
    widening = np.maximum((RATE_TAILS + unlike) / (RATE_TAILS + 1), RATE_TAILS / (RATE_TAILS - 2))
    fleet_variance = widening * fleet.rate_spread + 2 * fleet.mean_rate_variance
    gain = 1 / (rate_variance + fleet_variance)
    level = level + gain * covariance * apart
    rate = rate + gain * rate_variance * apart
    level_variance = level_variance - gain * covariance**2
    covariance = gain * fleet_variance * covariance
    rate_variance = gain * fleet_variance * rate_variance

    # The ramp is put back. Its doubt counts as far as the filter has not already followed it.
    ramp_time = np.vstack([np.zeros(paths.size), found.ramp_time])[:, None]
    level_lag, rate_lag = ramp_time - histories.ramp_level, 1 - histories.ramp_rate
    extra_variance = noise * histories.extra_variance
    return PathTrends(
        fleet=fleet,
        chance=histories.chance,
        level=level + histories.extra * ramp_time,
        rate=rate + histories.extra,
        level_variance=level_variance + extra_variance * level_lag**2,
        covariance=covariance + extra_variance * level_lag * rate_lag,
        rate_variance=rate_variance + extra_variance * rate_lag**2,
        noise=noise,
        own_score=own_score,
    )
