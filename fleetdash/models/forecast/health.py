"""Where units have failed and no limits are known: an index of health, and the life that it foretells.

The index is Fisher's discriminant of the end of life against its start, scaled to run from 0 to 1. Over a life T it is

    index(t) = start + (end − start) · (exp(k t / T) − 1) / (exp(k) − 1) + noise

The failed units give the joint prior of log T, k, start and end. For a running unit the last two are integrated out,
and the first two are weighed on a grid of lives longer than its age.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, ndtr, ndtri, softmax

from fleetdash.arrays import BoolArray, FloatArray, IntArray, any_along, ratio, run_ends, run_starts, sum_by
from fleetdash.models.forecast.time_left import Table, TimeLeft, tabulate
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.progress import advance

FEWEST_FAILURES = 3
EARLY, LATE = 0.15, 0.98  # shares of life
# A parameter drives the index if it moves by this many standard deviations, and by this many standard errors.
LEAST_MOVE, LEAST_T = 0.5, 2.5
# The spreads of log T, asinh k, start and end that are assumed until failures show them, and what that is worth.
USUAL_SPREADS, USUAL_WORTH = np.array([0.3, 0.25, 0.15, 0.07]), 2
BENDS = np.sinh(np.linspace(-2.03, 3.4, 80))
# Readings stray from the curve in runs, so each is worth less than its noise suggests. The best of these is taken.
NOISE_FACTORS = (1.0, 2.0, 4.0, 8.0, 20.0, 60.0)
REPLAYED = (0.4, 0.65, 0.9)  # shares of life
LIVES, SHAPES, MOST_TEACHERS, BATCH = 40, 9, 120, 200


@dataclass(frozen=True)
class Index:
    weights: FloatArray  # by parameter; 0 for one that is left out
    start: FloatArray
    change: FloatArray

    @property
    def shares(self) -> FloatArray:
        """Of the index's rise over a life."""
        return self.weights * self.change

    def of(self, readings: FloatArray) -> FloatArray:
        """For rows of readings. Missing ones are made up for by the rest, and NaN is where too many are missing."""
        present = ~np.isnan(readings) @ self.shares
        return ratio(np.nan_to_num(readings - self.start) @ self.weights, np.where(present > 0.5, present, 0))


def learn_index(readings: FloatArray, unit: IntArray, share: FloatArray) -> Index | None:
    """From inspections of failed units, sorted, and the share of its life that each came at. None if nothing moves."""
    count = int(unit.max()) + 1
    ends = (share <= EARLY) | run_starts(unit), (share >= LATE) | run_ends(unit)
    values, known = np.nan_to_num(readings), ~np.isnan(readings)
    early, late = (
        ratio(sum_by(unit[rows], values[rows].T, count), sum_by(unit[rows], known[rows].T, count)) for rows in ends
    )
    moves = np.ma.masked_invalid(late - early)
    change, doubt = (
        moves.mean(axis=1).filled(0),
        (moves.std(axis=1, ddof=1) / np.sqrt(moves.count(axis=1).clip(1))).filled(np.inf),
    )
    start = np.ma.masked_invalid(early).mean(axis=1).filled(0)
    about = [np.nan_to_num(readings[rows] - centre) for rows, centre in zip(ends, (start, start + change), strict=True)]
    covariance = np.mean([each.T @ each / len(each) for each in about], axis=0)
    size = np.sqrt(np.diag(covariance))
    used = np.abs(change) > np.maximum(np.maximum(LEAST_MOVE * size, LEAST_T * doubt), 1e-9 * np.abs(start))
    if not used.any():
        return None
    # With few failures, correlations are mostly chance.
    trust = min(len(about[1]) / (len(about[1]) + used.sum()), 0.999)
    within = trust * covariance[np.ix_(used, used)] + np.diag((1 - trust) * size[used] ** 2 + 1e-8 * change[used] ** 2)
    weights = np.zeros_like(change)
    weights[used] = np.linalg.solve(within, change[used])
    return Index(weights / (weights @ change), start, change)


@dataclass(frozen=True)
class _Grid:
    """By paths, lives and shapes."""

    left: FloatArray
    bend: FloatArray
    log_weight: FloatArray  # a density in log time left
    start: FloatArray
    end: FloatArray

    @property
    def log_density(self) -> FloatArray:
        density = logsumexp(self.log_weight, axis=2)
        step = np.log(self.left[:, 1] / self.left[:, 0])
        return density - logsumexp(density, axis=1, keepdims=True) - np.log(step)


@dataclass(frozen=True, eq=False)
class LearnedHealth:
    mean: FloatArray  # of log T, asinh k, start and end
    covariance: FloatArray
    noise: float  # a variance
    teachers: int
    caution: float = 0.0  # how far the failed units' own forecasts ran late, in standard deviations

    def time_left(self, paths: WearPaths) -> tuple[Table, FloatArray]:
        tables = [self._table(paths.take(slice(n, n + BATCH))) for n in range(0, paths.size, BATCH)]
        centre, spread, scores = (np.concatenate(each, axis=-1) for each in zip(*tables, strict=True))
        return (centre, spread, scores + self.caution), np.zeros(paths.size)

    def fan(self, path: WearPaths, ages: FloatArray, chances: FloatArray) -> FloatArray:
        grid = self.weigh(path)
        share = np.minimum(ages[:, None, None] / (path.age[-1] + grid.left[0]), 3)
        curves = (grid.start[0] + (grid.end - grid.start)[0] * _course(share, grid.bend[0])).reshape(len(ages), -1)
        weights = np.broadcast_to(softmax(grid.log_weight[0].ravel()), curves.shape)
        return np.quantile(curves, chances, axis=1, weights=weights, method="inverted_cdf")

    def weigh(self, paths: WearPaths) -> _Grid:
        """On a wide grid, and then on one that closes in on what that found."""
        typical, spread = math.exp(self.mean[0]), math.sqrt(self.covariance[1, 1])
        log_left = np.log(typical * np.array([[3e-4], [8]])) + np.zeros(paths.size)
        shape = self.mean[1] + spread * np.array([[-3], [3]]) + np.zeros(paths.size)
        for _ in range(2):
            lefts, shapes = np.linspace(log_left[0], log_left[1], LIVES).T, np.linspace(shape[0], shape[1], SHAPES).T
            grid = self._weigh_on(paths, np.exp(lefts)[:, :, None], shapes[:, None, :])
            likely = grid.log_weight > grid.log_weight.max(axis=(1, 2), keepdims=True) - 9
            log_left, shape = _around(lefts, any_along(likely, 2)), _around(shapes, any_along(likely, 1))
        return grid

    def _weigh_on(self, paths: WearPaths, left: FloatArray, shape: FloatArray) -> _Grid:
        life, bend = paths.age[-1, :, None, None] + left, np.sinh(shape) + 1e-9
        apart = np.stack(np.broadcast_arrays(np.log(life) - self.mean[0], shape - self.mean[1]), axis=-1)
        inverse = np.linalg.inv(self.covariance[:2, :2])
        slopes = self.covariance[2:, :2] @ inverse
        start, end = np.moveaxis(self.mean[2:] + apart @ slopes.T, -1, 0)
        precision = np.linalg.inv(self.covariance[2:, 2:] - slopes @ self.covariance[:2, 2:])
        rr, ru, r1, uu, u1 = np.zeros((5, *start.shape))
        for age, index, count in np.stack([paths.age, paths.wear, paths.count], axis=1)[..., None, None]:
            used, weight = _course(age / life, bend), count / self.noise
            miss = index - start - (end - start) * used
            rr, ru, r1 = rr + weight * miss**2, ru + weight * miss * used, r1 + weight * miss
            uu, u1 = uu + weight * used**2, u1 + weight * used
        total = paths.count.sum(axis=0)[:, None, None] / self.noise
        a, b, c = total - 2 * u1 + uu + precision[0, 0], u1 - uu + precision[0, 1], uu + precision[1, 1]
        determinant, first = a * c - b * b, r1 - ru
        to_start, to_end = (c * first - b * ru) / determinant, (a * ru - b * first) / determinant
        # A Student prior, since its spread is itself estimated from the failures.
        freedom = min(self.teachers, 30)
        prior = -(freedom + 2) / 2 * np.log1p(((apart @ inverse) * apart).sum(axis=-1) / freedom) + np.log(left / life)
        log_weight = prior - (rr - first * to_start - ru * to_end + np.log(determinant)) / 2
        return _Grid(left, bend, log_weight, start + to_start, end + to_end)

    def _table(self, paths: WearPaths) -> Table:
        advance()
        grid = self.weigh(paths)
        log_left, weight = np.log(grid.left[:, :, 0]), softmax(grid.log_density, axis=1)
        width = 0.5 * (log_left[:, 1:2] - log_left[:, :1])

        def chance(left: FloatArray) -> FloatArray:
            return (weight * ndtr((np.log(left)[..., None] - log_left) / width)).sum(axis=-1)

        return tabulate(chance, paths.size, math.exp(self.mean[0]))


def learn_health(paths: WearPaths, lives: FloatArray) -> LearnedHealth:
    """From the index's paths on the failed units, and their lives."""
    chosen = np.unique(np.linspace(0, paths.size - 1, MOST_TEACHERS).astype(np.intp))
    count, paths, lives = paths.size, paths.take(chosen), lives[chosen]
    used, weight = _course(paths.age / lives, BENDS[:, None, None]), paths.count / paths.count.sum(axis=0)
    mean_used, mean_index = (weight * used).sum(axis=1, keepdims=True), (weight * paths.wear).sum(axis=0)
    across = used - mean_used
    rise = ratio((weight * across * paths.wear).sum(axis=1), (weight * across**2).sum(axis=1), 0)
    squares = (paths.count * (paths.wear - mean_index - rise[:, None] * across) ** 2).sum(axis=1)
    noise = float(squares.min(axis=0).sum() / max((paths.lengths - 3).sum(), 1)) + 0.003**2
    # A short path leaves its bend open, so each leans a little towards the fleet's.
    shapes = np.arcsinh(BENDS)
    leaning = (shapes - shapes[squares.sum(axis=1).argmin()])[:, None] ** 2 / 0.5**2
    best, each = (squares / noise + leaning).argmin(axis=0), np.arange(paths.size)
    start = mean_index - (rise * mean_used[:, 0])[best, each]
    fitted = np.array([np.log(lives), shapes[best], start, start + rise[best, each]])
    scatter = (paths.size - 1) * np.cov(fitted) + USUAL_WORTH * np.diag(USUAL_SPREADS**2)
    covariance = scatter / (paths.size - 1 + USUAL_WORTH) * (1 + 1 / paths.size)
    learned = LearnedHealth(fitted.mean(axis=1), covariance, noise, count)
    rivals = [replace(learned, noise=noise * factor) for factor in NOISE_FACTORS]
    earlier = [paths.first(np.maximum(((paths.age <= s * lives) & (paths.count > 0)).sum(axis=0), 1)) for s in REPLAYED]
    best_rival = max(rivals, key=lambda rival: sum(_forecast_score(rival, known, lives) for known in earlier))
    laws = (TimeLeft(known.age[-1], *best_rival.time_left(known)[0], lives * np.inf) for known in earlier)
    lateness = -float(np.mean([ndtri(law.probability(lives).clip(0.01, 0.99)) for law in laws]))
    return replace(best_rival, caution=max(lateness, 0))


def _forecast_score(learned: LearnedHealth, known: WearPaths, lives: FloatArray) -> float:
    advance()
    grid, left = learned.weigh(known), np.log(np.maximum(lives - known.age[-1], 1e-3 * lives))
    rows = zip(left, np.log(grid.left[:, :, 0]), grid.log_density, strict=True)
    return sum(max(float(np.interp(*row, left=-12, right=-12)), -12) for row in rows)


def _course(share: FloatArray, bend: FloatArray) -> FloatArray:
    return np.expm1(np.minimum(bend * share, 300)) / np.expm1(np.minimum(bend, 300))


def _around(values: FloatArray, likely: BoolArray) -> FloatArray:
    """The ends of each row's likely stretch, a step wider."""
    step = values[:, 1] - values[:, 0]
    return np.array(
        [np.where(likely, values, np.inf).min(axis=1) - step, np.where(likely, values, -np.inf).max(axis=1) + step]
    )
