"""The doubt in a fitted law, as weighted laws that any quantity can be averaged over.

They stand for the posterior under a prior that is flat in log scale and log shape. For the Weibull and lognormal laws
that prior makes a prediction bound exact, if the record stops at a set number of failures, and close to it otherwise.

The posterior is tabulated over the likelihood-ratio region of the fit. A Fibonacci lattice in two normal scores is
mapped onto it: one score picks the shape, and the other the scale at that shape. Nothing is random.
"""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import ndtr, ndtri, softmax

from fleetdash.arrays import FloatArray
from fleetdash.models.early_failures.life_fit import fit_life
from fleetdash.models.early_failures.lives import Intervals, Lives
from fleetdash.models.reliability.life_laws import FittableLaw, LifeLaw

LAWS, STRIDE = 144, 89  # consecutive Fibonacci numbers
# The scores are spread wider than a normal's, and weighted back, so that the tails have more of the laws.
WIDENING = 1.3
REGION = 0.9999
SCALES = 64
# Two or three failures leave absurd shapes open. The prior fades outside these variations, by this much in their log.
USUAL_VARIATIONS, FADE = (0.05, 3.0), 0.4


@dataclass(frozen=True, eq=False)
class Belief:
    """One of these laws is true, of all the parts at once."""

    laws: tuple[LifeLaw, ...]
    weights: FloatArray

    @classmethod
    def known(cls, law: LifeLaw) -> "Belief":
        return cls((law,), np.ones(1))

    @property
    def is_known(self) -> bool:
        return len(self.laws) == 1


def belief_from(lives: Lives, family: type[FittableLaw], shape: float | None) -> Belief:
    """`shape` is None where it is to be fitted, which takes two failures."""
    scores = WIDENING * ndtri((np.arange(LAWS) + 0.5) / LAWS)
    fading = -(1 - WIDENING**-2) * scores**2 / 2
    if not lives.failures:
        # As if one failure were about to come, which gives the classical bound for a record with none.
        edges = [fit_life(lives, family, share, shape).edge for share in ndtr(scores)]
        has_law = np.array([bool(edge) for edge in edges])
        return Belief(tuple(edge[0] for edge in edges if edge), softmax(fading[has_law]))

    log_shapes, shares, log_scales, masses = _tabulated(lives, family, shape)
    if shape is not None or len(log_shapes) == 1:
        found = np.interp(ndtr(scores), shares[0], log_scales[0])
        return Belief(tuple(family(math.exp(each), math.exp(log_shapes[0])) for each in found), softmax(fading))

    order = np.arange(LAWS) * STRIDE % LAWS
    order = np.roll(order, LAWS // 2)
    fine = np.linspace(log_shapes[0], log_shapes[-1], 1000)
    density = np.exp(np.interp(fine, log_shapes, masses - masses.max()))
    below = cumulative_trapezoid(density, initial=0)
    chosen = np.interp(ndtr(scores), below / below[-1], fine)
    at_each = np.array([np.interp(ndtr(scores[order]), *row) for row in zip(shares, log_scales, strict=True)])
    laws = (
        family(math.exp(np.interp(log_shape, log_shapes, column)), math.exp(log_shape))
        for log_shape, column in zip(chosen, at_each.T, strict=True)
    )
    return Belief(tuple(laws), softmax(fading + fading[order]))


def _tabulated(
    lives: Lives, family: type[FittableLaw], shape: float | None
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """Log shapes; for each, the posterior's share below each of its log scales, and its log density."""
    edge = fit_life(lives, family, REGION, shape).edge
    ranges = {each: [math.log(law.scale) for law in laws] for each, laws in groupby(edge, key=lambda law: law.shape)}
    ranges = {each: ends for each, ends in ranges.items() if max(ends) > min(ends)}
    shares, log_scales, masses = [], [], []
    for each, ends in ranges.items():
        grid = np.linspace(min(ends), max(ends), SCALES)
        height = _log_likelihoods(lives.condensed, family(1.0, each), np.exp(grid)[:, None])
        below = cumulative_trapezoid(np.exp(height - height.max()), grid, initial=0)
        shares.append(below / below[-1])
        log_scales.append(grid)
        masses.append(height.max() + math.log(below[-1]) + _log_prior(family(1.0, each)))
    return np.log(list(ranges)), np.array(shares), np.array(log_scales), np.array(masses)


def _log_likelihoods(lives: Lives, unit: FittableLaw, scales: FloatArray) -> FloatArray:
    """Of the law `unit` stretched by each row of `scales`."""
    exact, found = lives.exact, lives.found
    total = (unit.log_density(exact.time / scales) - np.log(scales)) @ exact.count
    total += unit.log_survival(lives.survivors.time / scales) @ lives.survivors.count
    total -= unit.log_survival(lives.entries.time / scales) @ lives.entries.count
    return total + Intervals(found.after / scales, found.by / scales, found.count).log_chances(unit) @ found.count


def _log_prior(law: LifeLaw) -> float:
    least, most = USUAL_VARIATIONS
    outside = max(math.log(least / law.variation), math.log(law.variation / most), 0)
    # It levels off, so that many failures can still show a shape that is far outside.
    return -min((outside / FADE) ** 2 / 2, 12.0)
