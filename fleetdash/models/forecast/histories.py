"""Has a path kept its rate, or sped up? Each answer is a *history*: the first is steady, and each other has one ramp.

A ramp's extra rate is normal with mean and standard deviation m, cut off at 0. Taken as one more observation, that
prior adds σ² / m² to the ramp's squares, so that with the sums of `trend_filter`

    extra = (products + σ² / m) / (squares + σ² / m²)

and the readings' sum of squares S falls by what the ramp explains. Each path has a σ² of its own, scattered about the
fleet's as if that came from ν readings. With n readings beyond the two that fix a line, the likelihood is Student's:

    (1 + S / (ν σ²))^(−(ν + n) / 2)

A rough path therefore widens its own forecast, and hardly anybody else's.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.forecast.trend_filter import Filtered

# ν above.
FLEET_WORTH = 10
# The prior odds of each ramp. With higher odds, ordinary noise in a latest reading too often halves a life.
SPEED_UP_ODDS = 0.004
# m above, in multiples of the usual rate.
EXTRA_RATE = 2


@dataclass(frozen=True)
class Histories:
    """Histories by models by paths."""

    chance: FloatArray
    squares: FloatArray  # S
    noise: FloatArray  # the path's own σ²
    extra: FloatArray
    extra_variance: FloatArray  # in units of σ²
    ramp_level: FloatArray  # what the filter made of a ramp of slope 1; 0 for the steady history
    ramp_rate: FloatArray
    log_likelihood: FloatArray  # models by paths, over all histories


def weigh_histories(found: Filtered, spare: IntArray, noise: FloatArray, usual_rate: FloatArray) -> Histories:
    """`spare` is n for each path. `noise` is the fleet's σ², and like `usual_rate` has a row for each model."""
    expected = EXTRA_RATE * np.maximum(usual_rate, np.abs(found.rate[0]))
    prior_precision = noise / expected**2
    precision = found.squares[1:] + prior_precision
    extra = (found.products[1:] + prior_precision * expected) / precision
    ramp_squares = np.maximum(found.squares[0] + noise - precision * extra**2, 0)
    # The prior, the price of a free parameter, and the share of the posterior that lies above 0.
    log_odds = (
        np.log(SPEED_UP_ODDS / ndtr(1))
        + np.log(prior_precision / precision) / 2
        + log_ndtr(extra * np.sqrt(precision / noise))
    )
    log_odds = np.where(found.ramp_time[:, None] > 0, log_odds, -np.inf)

    def after_steady(of_ramps: FloatArray) -> FloatArray:
        return np.concatenate([np.zeros_like(found.squares[:1]), of_ramps])

    squares = np.concatenate([found.squares[:1], ramp_squares])
    log_weight = after_steady(log_odds) - (FLEET_WORTH + spare) / 2 * np.log1p(squares / (FLEET_WORTH * noise))
    log_likelihood = logsumexp(log_weight, axis=0)
    return Histories(
        chance=np.exp(log_weight - log_likelihood),
        squares=squares,
        noise=(FLEET_WORTH * noise + squares) / (FLEET_WORTH + spare),
        extra=after_steady(extra),
        extra_variance=after_steady(1 / precision),
        ramp_level=after_steady(found.level[1:]),
        ramp_rate=after_steady(found.rate[1:]),
        log_likelihood=log_likelihood,
    )
