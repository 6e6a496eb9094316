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
from scipy.special import ndtr

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.caching import frozen_property
from fleetdash.models.forecast.trend_filter import Filtered

# ν above.
FLEET_WORTH = 10
# The prior odds of each ramp. With higher odds, ordinary noise in a latest reading too often halves a life.
SPEED_UP_ODDS = 0.004
# m above, in multiples of the usual rate.
EXTRA_RATE = 2
# The log of a likelihood ratio that is as good as certainty, and does not overflow.
CERTAIN = 600


@dataclass(frozen=True)
class Histories:
    """Histories by models by paths. Fitting the noise asks for few of these, so the rest wait until they are used."""

    found: Filtered
    odds: FloatArray  # ramps by models by paths, against the steady history
    squares: FloatArray  # S
    noise: FloatArray  # the path's own σ²
    ramp_extra: FloatArray  # ramps by models by paths
    ramp_precision: FloatArray
    fleet_noise: FloatArray
    spare: IntArray

    @frozen_property
    def chance(self) -> FloatArray:
        chance = self._after_steady(self.odds, 1)
        chance /= chance.sum(axis=0)
        return chance

    @frozen_property
    def extra(self) -> FloatArray:
        return self._after_steady(self.ramp_extra)

    @property
    def extra_variance(self) -> FloatArray:
        """In units of σ²."""
        return self._after_steady(1 / self.ramp_precision)

    @frozen_property
    def ramp_level(self) -> FloatArray:
        """What the filter made of a ramp of slope 1; 0 for the steady history."""
        return self._after_steady(self.found.level[1:])

    @frozen_property
    def ramp_rate(self) -> FloatArray:
        return self._after_steady(self.found.rate[1:])

    @property
    def log_likelihood(self) -> FloatArray:
        """Models by paths, over all histories."""
        steady = -(FLEET_WORTH + self.spare) / 2 * np.log1p(self.squares[0] / (FLEET_WORTH * self.fleet_noise))
        return steady + np.log1p(self.odds.sum(axis=0))

    def _after_steady(self, of_ramps: FloatArray, steady: float = 0) -> FloatArray:
        return np.concatenate([np.full_like(self.squares[:1], steady), of_ramps])


def weigh_histories(found: Filtered, spare: IntArray, noise: FloatArray, usual_rate: FloatArray) -> Histories:
    """`spare` is n for each path. `noise` is the fleet's σ², and like `usual_rate` has a row for each model."""
    expected = EXTRA_RATE * np.maximum(usual_rate, np.abs(found.rate[0]))
    prior_precision = noise / expected**2
    precision = found.squares[1:] + prior_precision
    extra = (found.products[1:] + prior_precision * expected) / precision
    squares = np.concatenate([found.squares[:1], np.maximum(found.squares[0] + noise - precision * extra**2, 0)])
    own_noise = (FLEET_WORTH * noise + squares) / (FLEET_WORTH + spare)

    # The likelihood, the prior, the price of a free parameter, and the share of the posterior that lies above 0.
    odds = np.exp(np.minimum((FLEET_WORTH + spare) / 2 * np.log(own_noise[0] / own_noise[1:]), CERTAIN))
    odds *= SPEED_UP_ODDS / ndtr(1) * (found.ramp_time[:, None] > 0)
    sharpness = np.sqrt(precision / noise)
    odds /= expected * sharpness
    odds *= ndtr(extra * sharpness)
    return Histories(found, odds, squares, own_noise, extra, precision, noise, spare)
