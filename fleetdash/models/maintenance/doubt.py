"""The demand for spares where the chances of damage are estimated, and so may be wrong for all parts at once.

Each band's chances p follow a Dirichlet law, with parameters (its cases) / f + (its share of the prior).

- The prior is half a case of damage in all. For one chance that is Jeffreys' prior, whose bounds hold about as often as
  they claim. Half a case for each band and level would swamp thin records, so the half is shared out by how much each
  chance adds to the variance of the expected demand M. A chance with no cases thus stays in doubt where it matters.
- f ≥ 1 is the variance of M over what it would be had every step been seen (`hidden_share_factor`).

The demand is the mixture, over that law, of the exact demands. M is worked out for some hundreds of draws of p, and the
exact distribution for a few of them. Each other draw takes the distribution of the next below, moved up to its M.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import ndtr

from fleetdash.arrays import FloatArray, IntArray, sample
from fleetdash.models.maintenance.damage import DamageChain, Installed, damage_matrices
from fleetdash.models.maintenance.damage_estimate import WearEstimate, hidden_share_factor
from fleetdash.models.maintenance.spares import Demand, demands

PRIOR_CASES = 0.5
# These set only the precision and the time. With them, a 95 % stock is within 1 % of the beta-binomial law's.
MOST_DRAWS, MOST_DRAWN_CHANCES = 32_768, 4_000_000
FEWEST_PROJECTED, MOST_PROJECTED, PROJECTED_STATE_STEPS = 32, 512, 30_000_000
EXACT_DRAWS = 12
SMOOTHED_MEANS = 20_000
STEPS_SAMPLED = 50
LIKE_HORIZONS = 1.5
FURTHEST_SCORE = 3.7  # in standard deviations: about the last draw in 10,000


@dataclass(frozen=True)
class Doubt:
    drawn: FloatArray  # draws by bands by new damage, all equally likely
    projected: FloatArray  # some of them, from the kindest to the harshest
    weights: FloatArray  # the share of all draws that each of those stands for
    by_steps: IntArray  # the ends of the periods that it serves
    means: FloatArray  # the expected demand, by projected draw and period


def doubts_in(estimate: WearEstimate, band_steps: int, installed: Installed, by_steps: IntArray) -> list[Doubt]:
    """One for each run of periods that end at like times. Which chances matter depends on the time."""
    doubts: list[Doubt] = []
    while len(by_steps):
        is_late = by_steps * LIKE_HORIZONS > by_steps[-1]
        doubts.insert(0, _doubt(estimate, band_steps, installed, by_steps[is_late]))
        by_steps = by_steps[~is_late]
    return doubts


def _doubt(estimate: WearEstimate, band_steps: int, installed: Installed, by_steps: IntArray) -> Doubt:
    cases, steps = estimate.cases, int(by_steps.max())
    seen = cases.sum(axis=1, keepdims=True)
    # With a little of every kind of damage, so that parts reach every state.
    wear = DamageChain(_rows_to_one(cases + PRIOR_CASES / cases.size), band_steps)
    slopes = _slopes(wear, installed, steps)
    variances = (slopes / (seen + 1)) ** 2 * (cases + PRIOR_CASES)
    prior = PRIOR_CASES * variances / max(variances.sum(), 1e-300)
    prior[:, 0] = PRIOR_CASES
    shapes = cases / hidden_share_factor(estimate, band_steps, slopes) + prior

    count = min(MOST_DRAWS, MOST_DRAWN_CHANCES // cases.size)
    drawn = _rows_to_one(np.random.default_rng(0).standard_gamma(shapes, (count, *cases.shape)))
    affordable = PROJECTED_STATE_STEPS // (wear.failing.size * steps)
    chosen, weights = _strata((drawn * slopes).sum(axis=(1, 2)), min(max(affordable, FEWEST_PROJECTED), MOST_PROJECTED))
    means = _expected_demands(drawn[chosen], band_steps, installed.by_state(wear), steps)[:, by_steps]
    return Doubt(drawn, drawn[chosen], weights, by_steps, means)


def demands_in_doubt(doubt: Doubt, band_steps: int, installed: Installed) -> list[Demand]:
    """The demand from now up to the end of each period."""
    spread_out = np.argsort(doubt.means[:, -1])[sample(len(doubt.means), EXACT_DRAWS)]
    chosen = np.union1d(spread_out, doubt.means.argmin(axis=0))
    exact = [demands(DamageChain(gains, band_steps), installed, doubt.by_steps) for gains in doubt.projected[chosen]]
    return [
        _mixture([each[period] for each in exact], means[chosen], _smoothed(means, doubt.weights))
        for period, means in enumerate(doubt.means.T)
    ]


def _rows_to_one(weights: FloatArray) -> FloatArray:
    return weights / weights.sum(axis=-1, keepdims=True)


def _slopes(wear: DamageChain, installed: Installed, steps: int) -> FloatArray:
    """By band and new damage, about how fast M rises with that chance, at the cost of the chance of no damage."""
    sampled = set(sample(steps, STEPS_SAMPLED).tolist())
    parts, parts_at = installed.by_state(wear), {}
    for step in range(steps):
        if step in sampled:
            parts_at[step] = parts
        parts = wear.carried_on(parts)

    leads_to = np.minimum(np.arange(wear.levels)[:, None] + np.arange(wear.levels + 1), wear.levels)
    to_come, by_age = np.zeros_like(parts), np.zeros((len(parts), wear.levels + 1))
    for step in reversed(range(steps)):
        if step in sampled:
            older = np.concatenate([to_come[1:], to_come[-1:]])
            after = np.column_stack([older, np.full(len(older), 1 + to_come[0, 0])])
            by_age += np.einsum("ad,adg->ag", parts_at[step], after[:, leads_to])
        to_come = wear.carried_back(to_come) + wear.failing * (1 + to_come[0, 0])
    by_band = np.add.reduceat(by_age, np.arange(0, len(by_age), wear.band_steps))
    return (by_band - by_band[:, :1]) * steps / len(sampled)


def _strata(scores: FloatArray, count: int) -> tuple[IntArray, FloatArray]:
    """The middle draw of each stratum of `scores`, and the stratum's share. They are narrowest in the tails."""
    inner = ndtr(np.linspace(-FURTHEST_SCORE, FURTHEST_SCORE, count - 1))
    edges = np.unique(np.round(np.r_[0, inner, 1] * len(scores)).astype(np.intp))
    return np.argsort(scores)[(edges[:-1] + edges[1:]) // 2], np.diff(edges) / len(scores)


def _expected_demands(gains: FloatArray, band_steps: int, start: FloatArray, steps: int) -> FloatArray:
    """`project`, for many draws at once: the replacements so far, by draw and step."""
    draws, bands, levels = len(gains), gains.shape[1], start.shape[1]
    moves = damage_matrices(gains.reshape(-1, levels + 1)).reshape(draws, bands, levels, levels + 1)
    parts, replaced = np.tile(start, (draws, 1, 1)), np.zeros((draws, steps + 1))
    for step in range(1, steps + 1):
        young = parts[:, :-1].reshape(draws, bands - 1, band_steps, levels) @ moves[:, :-1]
        young = young.reshape(draws, len(start) - 1, levels + 1)
        old = (parts[:, -1:] @ moves[:, -1])[:, 0]
        replaced[:, step] = young[:, :, -1].sum(axis=1) + old[:, -1]
        parts[:, 0] = 0
        parts[:, 1:] = young[:, :, :-1]
        parts[:, -1] += old[:, :-1]
        parts[:, 0, 0] += replaced[:, step]
    return np.cumsum(replaced, axis=1)


def _smoothed(means: FloatArray, weights: FloatArray) -> FloatArray:
    """Equally likely means that fill the gaps between the draws, which would show as lumps in a large fleet."""
    order = np.argsort(means)
    shares = (np.arange(SMOOTHED_MEANS) + 0.5) / SMOOTHED_MEANS
    return np.interp(shares, np.cumsum(weights[order]) - weights[order] / 2, means[order])


def _mixture(exact: list[Demand], exact_means: FloatArray, means: FloatArray) -> Demand:
    """Each exact demand is moved up one spare at a time as far as the next. A mean is shared by its neighbours."""
    order = np.argsort(exact_means)
    starts = exact_means[order]
    ends = np.append(starts[1:], max(means[-1], starts[-1]) + 1)
    rungs = [start + np.arange(max(np.ceil(end - start), 1)) for start, end in zip(starts, ends, strict=True)]
    ladder = np.concatenate(rungs)
    below, past = np.divmod(np.interp(means, ladder, np.arange(len(ladder))), 1)
    at = below.astype(np.intp)
    weights = np.bincount(at, 1 - past, len(ladder) + 1) + np.bincount(at + 1, past, len(ladder) + 1)

    pieces = [exact[each] for each in order]
    least = min(int(piece.spares[0]) for piece in pieces)
    chance = np.zeros(max(piece.spares[-1] + len(rung) for piece, rung in zip(pieces, rungs, strict=True)) - least)
    for piece, shifts in zip(pieces, np.split(weights, np.cumsum([len(rung) for rung in rungs])), strict=False):
        length, first = len(piece.chance) + len(shifts) - 1, piece.spares[0] - least
        size = fft.next_fast_len(length, real=True)
        chance[first : first + length] += fft.irfft(fft.rfft(piece.chance, size) * fft.rfft(shifts, size), size)[
            :length
        ]
    kept = np.flatnonzero(chance > 1e-12 * len(means))
    chance = np.maximum(chance[kept[0] : kept[-1] + 1], 0)
    return Demand(least + np.arange(kept[0], kept[-1] + 1), chance / chance.sum())
