"""Fit every shape to a parameter's paths by likelihood, on grids of mixes of variance and of spreads between paths."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import logsumexp, softmax

from fleetdash.arrays import FloatArray
from fleetdash.models.forecast.wear_filter import Mix, residual_squares, run_filter
from fleetdash.models.forecast.wear_model import Model, posterior
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.models.forecast.wear_shapes import BENDS, Shape, learned_shape, neighbours
from fleetdash.progress import advance

# Scatter and wander over a typical age, against the noise of one reading; and the prior weight of each mix.
MIXES = {(0, 0): 2.0, (1, 0): 1, (4, 0): 1, (15, 0): 1, (60, 0): 1, (300, 0): 1, (5000, 0): 1}
MIXES |= dict.fromkeys([(0, 40), (0, 1500), (30, 400), (5000, 20_000), (300, 30_000)], 0.3)
MIXES_KEPT, REFINEMENTS = 3, 4
RATE_SPREADS = np.array([0.03, 0.07, 0.12, 0.18, 0.26, 0.37, 0.55, 0.85, 1.5])  # over the usual rate
USUAL_RATE_SPREAD = 0.22
START_SPREADS = np.array([0.002, 0.015, 0.05, 0.2, 1.0])
# A scale of wear that bends more than this across the noise of a reading would fit the noise, and not the wear.
MOST_DISTORTION = 0.06
LEAST_NOISE = 0.002  # of the wear seen


@dataclass(frozen=True)
class ShapeFit:
    log_likelihood: float
    models: list[Model]  # the best first; their weights sum to 1


def fit_shapes(paths: WearPaths, start_is_known: bool) -> dict[Shape, ShapeFit]:
    """Straight wear comes first. Bends are tried ever closer around the best."""
    shapes = [Shape(), *(Shape(family, bend) for family, (bends, _) in BENDS.items() for bend in bends)]
    noise = float(np.median(roughness[known])) if (known := ~np.isnan(roughness := paths.roughness)).any() else 1.0

    def usable(tried: Iterable[Shape | None]) -> list[Shape]:
        return [shape for shape in tried if shape and shape.sharpness * noise <= MOST_DISTORTION]

    found = _fit(paths, usable([*shapes, learned_shape(paths)]), start_is_known)
    for _ in range(REFINEMENTS):
        advance()
        best = sorted(found, key=lambda shape: found[shape].log_likelihood)[-6:]
        peaks = {shape.family: shape for shape in best if shape.family in BENDS}.values()
        finer = [Shape(peak.family, (peak.bend + bend) / 2) for peak in peaks for bend in neighbours(peak, found)]
        found |= _fit(paths, usable(finer), start_is_known) if usable(finer) else {}
    return found


def _fit(paths: WearPaths, shapes: Sequence[Shape], start_is_known: bool) -> dict[Shape, ShapeFit]:
    step = 1 / float(np.median(paths.lengths))
    mixes = [Mix(*(each / (1 + s * step + w * step**3) for each in (1, s, w))) for s, w in MIXES]
    found = run_filter(paths, [shape for shape in shapes for _ in mixes], mixes * len(shapes))
    gram, (squares, fixed) = found.gram, residual_squares(found.gram)
    if (freedom := (paths.lengths - fixed).sum(axis=1)).min() < 1:
        # Two readings leave nothing over, unless the known start is taken as a third.
        squares, freedom = gram[0, 0] - gram[0, 2] ** 2 / gram[2, 2], np.full(len(freedom), (paths.lengths - 1).sum())
    least = LEAST_NOISE * max(float(np.median(np.abs(paths.wear[-1] - paths.wear[0]))), 0.01)
    variance = (np.maximum(squares, 0).sum(axis=1) / freedom + least**2)[:, None]
    within = -(found.log_spread + paths.lengths * np.log(variance)).sum(axis=1) / 2
    within += np.tile(np.log(list(MIXES.values())), len(shapes))
    gram = gram / variance

    rough = within + _between(gram, np.array([[USUAL_RATE_SPREAD], [0.015]]), start_is_known, least)[0][0]
    kept = np.argsort(-rough.reshape(len(shapes), -1))[:, :MIXES_KEPT] + len(mixes) * np.arange(len(shapes))[:, None]
    spreads = np.array(list(product(RATE_SPREADS, START_SPREADS))).T
    between, *priors = _between(gram[:, :, kept.ravel()], spreads, start_is_known, least)
    between += (np.log(1 + 2 * (spreads[1] < 0.01)) - np.log(spreads[0] / USUAL_RATE_SPREAD) ** 2 / 2)[:, None]
    means = (softmax(between, axis=0) * np.array(priors)).sum(axis=1).T.reshape(*kept.shape, -1)
    totals = within[kept] + logsumexp(between, axis=0).reshape(kept.shape)

    def models(row: int) -> list[Model]:
        each = zip(kept[row], softmax(totals[row]), means[row], strict=True)
        found = [Model(shapes[row], mixes[n % len(mixes)], w, variance[n, 0], freedom[n], *m) for n, w, m in each]
        return sorted(found, key=lambda model: -model.weight)

    return {shape: ShapeFit(float(logsumexp(totals[row])), models(row)) for row, shape in enumerate(shapes)}


def _between(gram: FloatArray, spreads: FloatArray, start_is_known: bool, least_rate: float) -> list[FloatArray]:
    """By spreads (of rate, and of start) and models: the log likelihood, and a path's prior as Model orders it."""
    (_, y1, yu), (_, ones, u1), (_, _, uu) = gram
    own_rates = (yu - y1 * u1 / ones) / (uu - u1**2 / ones + 1e-9 * uu)
    usual = np.maximum(np.median(np.abs(own_rates), axis=1), least_rate)
    variances = spreads[1, :, None, None] ** 2, (spreads[0, :, None, None] * usual[:, None]) ** 2
    at_zero = posterior(gram, (np.zeros(1), np.zeros(1)), variances)
    (c00, c01, c11), (d0, d1) = at_zero.covariance, (1 / each for each in variances)
    # The log likelihood is quadratic in the fleet's mean start and rate, which are integrated out.
    g0, g1 = (d0 * at_zero.start).sum(axis=-1), (d1 * at_zero.rate).sum(axis=-1)
    h00 = (d0 * (c00 * ones + c01 * u1)).sum(axis=-1) + (1e8 if start_is_known else 1)
    h01 = (d0 * (c00 * u1 + c01 * uu)).sum(axis=-1)
    h11 = (d1 * (c01 * u1 + c11 * uu)).sum(axis=-1) + 1e-3 / usual**2
    determinant = np.maximum(h00 * h11 - h01**2, 1e-12 * h00 * h11)
    start, rate = (h11 * g0 - h01 * g1) / determinant, (h00 * g1 - h01 * g0) / determinant
    score = at_zero.log_likelihood.sum(axis=-1) + (g0 * start + g1 * rate - np.log(determinant * usual**2)) / 2
    # Each path has had a hand in its own prior, which is loosened to match: almost wholly for a lone path.
    doubt = gram.shape[-1] / (gram.shape[-1] - 0.98) / determinant
    return [score, start, variances[0][..., 0] + h11 * doubt, rate, variances[1][..., 0] + h00 * doubt]
