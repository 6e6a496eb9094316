"""Mean life from the first K failures among N units whose lives follow the DN law with a known variation ν.

With x_k the k/N quantile of the DN law of mean 1, the estimate is the mean of t_k / x_k. Its ratio to the true mean
has a law that depends only on K, N and ν, so the simulated quantiles of that ratio give an exact interval.

"Statistical assessment of the accuracy of the quantile method in information support of avionics operation" (2016).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri, ndtri_exp

from fleetdash.arrays import FloatArray
from fleetdash.caching import cached
from fleetdash.models.reliability.life_laws import DN

SEED = 2016
MOST_RUNS, MOST_DRAWS = 200_000, 4_000_000
WIDEST_SCORE = 8.0


@dataclass(frozen=True)
class Accuracy:
    """Of the estimate, as shares of the true mean."""

    bias: float  # the paper's δ: positive where the estimate is too low
    scatter: float
    within_5_percent: float
    low: float
    high: float


def reduced_lives(failures: int, units: int, variation: float) -> FloatArray:
    """x_1 to x_K."""
    return DN(1.0, variation).quantile(np.arange(1, failures + 1) / units)


def quantile_mttf(failure_times: FloatArray, units: int, variation: float) -> float:
    return float(np.mean(np.sort(failure_times) / reduced_lives(len(failure_times), units, variation)))


def mean_first_failures(failures: int, units: int, variation: float) -> FloatArray:
    """The expected first K of N lives of mean 1, by quadrature: the share failed at failure k is a beta variable."""
    scores, weights = np.polynomial.hermite_e.hermegauss(15)
    order = np.arange(1, failures + 1)[:, None]
    shares = betaincinv(order, units - order + 1, ndtr(scores))
    return lives_at(np.asarray(ndtri(shares), dtype=np.float64), variation) @ weights / weights.sum()


def accuracy(failures: int, units: int, variation: float, confidence: float, runs: int = MOST_RUNS) -> Accuracy:
    bias, ratios = _ratios(failures, units, variation, min(runs, MOST_DRAWS // failures))
    low, high = np.quantile(ratios, [(1 - confidence) / 2, (1 + confidence) / 2])
    return Accuracy(bias, float(ratios.std()), float(np.mean(np.abs(ratios - 1) <= 0.05)), float(low), float(high))


@cached(4)
def generator_errors(variation: float, trials: int = 100, draws: int = 100_000) -> tuple[FloatArray, FloatArray]:
    """The paper's check: how far each trial's sample mean and variation lie from those asked for, as shares."""
    random = np.random.default_rng(SEED)
    samples = (lives_at(random.standard_normal(draws), variation) for _ in range(trials))
    means, spreads = np.array([(sample.mean(), sample.std(ddof=1)) for sample in samples]).T
    return means - 1, spreads / means / variation - 1


def lives_at(scores: FloatArray, variation: float) -> FloatArray:
    """DN lives of mean 1 at standard normal scores: the generator behind every simulation here."""
    log_lives = _log_lives(variation)
    position = (np.clip(scores / WIDEST_SCORE, -1, 1) + 1) / 2 * (len(log_lives) - 1)
    below = np.minimum(position.astype(np.intp), len(log_lives) - 2)
    return np.exp(log_lives[below] + (position - below) * np.diff(log_lives)[below])


@cached(16)
def _log_lives(variation: float) -> FloatArray:
    """At evenly spaced scores, so that a lookup needs no search."""
    law = DN(1.0, variation)
    logs = np.linspace(-law.reach, law.reach, 8001)
    failed, surviving = law.log_failed(np.exp(logs)), law.log_survival(np.exp(logs))
    scores = np.where(failed < surviving, ndtri_exp(failed), -ndtri_exp(surviving))
    return np.interp(np.linspace(-WIDEST_SCORE, WIDEST_SCORE, 4001), scores, logs)


@cached(32)
def _ratios(failures: int, units: int, variation: float, runs: int) -> tuple[float, FloatArray]:
    """The bias, and simulated estimates of a mean of 1. Only K lives are drawn, however many units there are."""
    gaps = np.random.default_rng(SEED).standard_exponential((failures, runs)) / (units - np.arange(failures))[:, None]
    lives = lives_at(ndtri(-np.expm1(-np.cumsum(gaps, axis=0))), variation)
    weights = 1 / (failures * reduced_lives(failures, units, variation))
    return float(1 - weights @ mean_first_failures(failures, units, variation)), weights @ lives
