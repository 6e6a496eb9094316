"""What a whole fleet says about one parameter: its noise, its rates, and how likely each model is.

For each model of `trend_filter` on a small grid:

1. The noise σ² is fitted by EM to the Student likelihood of `histories`. It is never below the gauge's d² / 12.
2. Each path's own rate is rᵢ, with variance sᵢ² from its readings and the gauge. Rates are Student about a mean μ with
   spread τ, so rᵢ has variance τ² + sᵢ², and μ and τ² are weighted moments.
3. μ has a flat prior above 0. Readings that do not move thus mean "slower than this", and never "no wear".

The models are then weighed by prior times likelihood. The priors and worths here are round figures. They were chosen
with the sets of docs/fleet-method.md in view, and no set has figures of its own.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, softmax

from fleetdash.arrays import FloatArray
from fleetdash.caching import frozen_property
from fleetdash.models.forecast.histories import Histories, weigh_histories
from fleetdash.models.forecast.trend_filter import Filtered, Models, run_filter
from fleetdash.models.forecast.wear_paths import WearPaths

# Values and their priors. Wear is in units of the range seen, and time in units of the usual gap between inspections.
GROWTHS = {0.0: 0.8, 0.2: 0.08, 0.5: 0.06, 1.2: 0.04, 3.0: 0.02}
SCATTERS = {0.0: 0.4, 0.3: 0.3, 4.0: 0.3}
WANDERS = {0.0: 0.7, 0.003: 0.15, 0.05: 0.1, 1.0: 0.05}
# τ / μ until the fleet shows it, and how many paths that guess is worth.
USUAL_SPREAD, USUAL_SPREAD_WORTH = 0.3, 2
# The degrees of freedom of the rates' Student law.
RATE_TAILS = 6
# σ until the readings show it, worth one reading: these shares of a usual rise, and of how rises differ, in quadrature.
NOISE_PER_RISE, NOISE_PER_DIFFERENCE = 0.1, 0.5
# No model is exactly right, so no more readings than this count towards the choice between them.
MOST_EVIDENCE = 150
LEAST_WEIGHT = 0.002
ITERATIONS = 5


@dataclass(frozen=True)
class FleetTrend:
    """The models that are still likely. Arrays have a row for each."""

    models: Models
    weight: FloatArray
    noise: FloatArray  # σ²
    mean_rate: FloatArray  # μ, before it is held above 0
    mean_rate_variance: FloatArray
    rate_spread: FloatArray  # τ²
    spare_readings: int  # behind σ²
    gauge_step: float

    @frozen_property
    def usual_rate(self) -> FloatArray:
        return positive_mean(self.mean_rate, self.mean_rate_variance)

    def average(self, by_model: FloatArray) -> FloatArray:
        """Over the models, which are the last axis but one."""
        return np.einsum("m,...mp->...p", self.weight[:, 0], by_model)


def positive_mean(mean: FloatArray, variance: FloatArray) -> FloatArray:
    """The mean of a normal variate, given that it is above 0."""
    score = np.maximum(mean / np.sqrt(variance), -30)
    return np.sqrt(variance) * (score + np.sqrt(2 / np.pi) / erfcx(-score / np.sqrt(2)))


def gauge_rate_variance(paths: WearPaths, models: Models, step: float) -> FloatArray:
    """See `gauge`. A path with one reading has no rate of its own to doubt."""
    length = np.where(paths.lengths > 1, paths.age[-1] - paths.age[0], np.inf)
    return (step * models.slope(paths.wear[-1]) / length) ** 2 / 6


def fit_fleet_trend(paths: WearPaths, gauge_step: float) -> FleetTrend:
    """Every path has two or more inspections."""
    grid = np.array(list(itertools.product(GROWTHS.items(), SCATTERS.items(), WANDERS.items())))
    models = Models(*grid[:, :, 0].T[..., None])
    found, spare = run_filter(paths, models), paths.lengths - 2

    noise, histories = _fit_noise(paths, models, found, gauge_step)
    # A path that has sped up teaches the rate that it had before.
    own_rate = (histories.chance * (found.rate[0] - histories.extra * histories.ramp_rate)).sum(axis=0)
    own_variance = (histories.chance * histories.noise).sum(axis=0) * found.rate_variance
    own_variance += gauge_rate_variance(paths, models, gauge_step)
    mean, mean_variance, spread = _fit_rates(own_rate, own_variance)

    of_readings = histories.log_likelihood - found.log_scale - spare / 2 * np.log(noise)
    variance = own_variance + spread
    of_rates = -np.log(variance) / 2 - (RATE_TAILS + 1) / 2 * np.log1p((own_rate - mean) ** 2 / variance / RATE_TAILS)
    log_likelihood = _total(of_readings + of_rates)
    tempering = min(MOST_EVIDENCE / (spare + 1).sum(), 1)
    weight = softmax(tempering * log_likelihood + _total(np.log(grid[:, :, 1])))

    # Those are the rates at the records' ends. A path part-way along may have wandered from them.
    spread += noise * models.wander * np.median(paths.age[-1] - paths.age[0]) / 2
    kept = weight[:, 0] > LEAST_WEIGHT
    return FleetTrend(
        Models(models.growth[kept], models.scatter[kept], models.wander[kept]),
        weight[kept] / weight[kept].sum(),
        noise[kept],
        mean[kept],
        mean_variance[kept],
        spread[kept],
        int(spare.sum()),
        gauge_step,
    )


def _fit_noise(paths: WearPaths, models: Models, found: Filtered, step: float) -> tuple[FloatArray, Histories]:
    spare = paths.lengths - 2
    # Of the doubt in one step between inspections, this share is noise.
    share = 2 / (2 + models.drift_variance(np.ones(1)))
    least = share * step**2 / 12 + 1e-14
    guess = least + share * _noise_guess(paths)
    noise = guess + _median(found.squares[0] / np.maximum(spare, 1))
    usual_rate = _median(np.abs(found.rate[0]) + np.sqrt(noise * found.rate_variance / paths.size))
    for _ in range(ITERATIONS):
        histories = weigh_histories(found, spare, noise, usual_rate)
        squares = noise * (histories.chance * histories.squares / histories.noise).sum(axis=0)
        noise = np.maximum((_total(squares) + guess) / (spare.sum() + 1), least)
    return noise, weigh_histories(found, spare, noise, usual_rate)


def _noise_guess(paths: WearPaths) -> float:
    """With two readings a path, this is all that there is to tell noise from differing rates."""
    is_step = paths.count[1:] > 0
    rise, gap = np.diff(paths.wear, axis=0)[is_step], np.diff(paths.age, axis=0)[is_step]
    difference = rise - np.median(rise / gap) * gap
    variance = NOISE_PER_RISE**2 * np.median(rise**2) + NOISE_PER_DIFFERENCE**2 * np.median(difference**2)
    return float(variance)


def _fit_rates(rate: FloatArray, variance: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """μ, its variance, and τ²."""
    mean = _median(rate)
    spread = (USUAL_SPREAD * mean) ** 2 + _median((rate - mean) ** 2 + variance / rate.shape[1])
    for _ in range(2 * ITERATIONS):
        precision = 1 / (variance + spread)
        # Student's weights, so that one odd rate moves neither the mean nor the spread far.
        trust = (RATE_TAILS + 1) / (RATE_TAILS + (rate - mean) ** 2 * precision)
        mean = _total(trust * precision * rate) / _total(trust * precision)
        mean_variance = 1 / _total(precision)
        # A path tells of τ only as far as its own rate is known.
        worth = (spread * precision) ** 2
        shown = np.maximum(_total(worth * (trust * (rate - mean) ** 2 + mean_variance - variance)), 0)
        usual = (USUAL_SPREAD * positive_mean(mean, mean_variance)) ** 2
        spread = (shown + USUAL_SPREAD_WORTH * usual) / (_total(worth) + USUAL_SPREAD_WORTH)
    return mean, mean_variance, spread


def _total(by_path: FloatArray) -> FloatArray:
    return by_path.sum(axis=1, keepdims=True)


def _median(by_path: FloatArray) -> FloatArray:
    return np.median(by_path, axis=1, keepdims=True)
