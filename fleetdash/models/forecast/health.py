"""The life that an index of health foretells, learned from units that have failed.

    index(t) = start + (end − start) · u(t) + noise        u(t) = (exp(k t / T) − 1) / (exp(k) − 1)

    T           the unit's life, and t its age
    k           the curve's *bend*: 0 is straight, and more is a later, steeper rise. Its *shape* is asinh k
    u           the share of the rise that is used up
    start, end  the unit's own *levels* of the index, when new and at failure
    σ²          the noise's variance. A step that is the mean of n readings has the weight n / σ²

Each failed unit is fitted with this curve, and the fits give a joint normal prior of log T, shape, start and end.
For a running unit, T and the shape are weighed on a grid of lives longer than its age. At each point of the grid the
index is linear in the levels, with coefficients c = (1 − u, u), so they are integrated out exactly:

    r = index − c·m             the misses, where m and P are the levels' prior mean and precision at that point
    A = P + Σ weight · c cᵀ     the levels' precision, given the readings
    g = Σ weight · r c          their pull away from m: their mean, given the readings, is m + A⁻¹g
    log likelihood = −(Σ weight · r² − gᵀA⁻¹g + log det A) / 2 + a constant

Last, the failed units are replayed from part-way through their lives. That sets how much a reading is worth, and moves
every forecast earlier if the replayed ones ran late.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, ndtr, ndtri, softmax

from fleetdash.arrays import BoolArray, FloatArray, IntArray, any_along, ratio
from fleetdash.models.forecast.time_left import Fan, PathForecasts, TimeLeft, quantiles_of_law
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.progress import advance

FEWEST_FAILURES = 3

# These were set with NASA's C-MAPSS FD001 turbofans in view, and not changed for FD002.
# The spreads of log T, shape, start and end that are assumed until failures show them, and how many that is worth.
USUAL_SPREADS, USUAL_WORTH = np.array([0.3, 0.25, 0.15, 0.07]), 2
SHAPE_SPREAD = 0.5  # of one failed unit about the fleet, since a short path leaves its own shape open
LEAST_NOISE = 0.003  # a standard deviation of the index
# Readings stray from the curve in runs, so each is worth less than its noise suggests. The best of these is taken.
NOISE_FACTORS = (1.0, 2.0, 4.0, 8.0, 20.0, 60.0)
REPLAYED = (0.4, 0.65, 0.9)  # shares of life
MOST_FREEDOM = 30  # of the Student prior, which so keeps some tail however many have failed
WORST_SCORE = -12  # a log density; one hopeless replay must not choose the noise for all

# These only trade time against precision.
BENDS = np.sinh(np.linspace(-2.03, 3.4, 80))  # tried on each failed unit: from −3.7 to 15, and never exactly 0
LIVES, SHAPES = 40, 9  # the grid's size
LEFT_RANGE, SHAPE_RANGE = (3e-4, 8), 3  # its first extent, in typical lives and in standard deviations
NEGLIGIBLE = 9  # log weight below the best, past which the second grid does not reach
MOST_FITTED = 120  # failed units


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
    mean: FloatArray  # of log T, shape, start and end
    covariance: FloatArray
    noise: float  # a variance
    teachers: int  # how many failures it was learned from
    longest_life: float
    caution: float = 0.0  # how far the failed units' own forecasts ran late, in standard deviations

    def forecast(self, paths: WearPaths) -> PathForecasts:
        time_left = self._time_left(paths)
        outlives_all = paths.age[-1] + time_left[len(time_left) // 2] > self.longest_life
        # The index speeds up on every unit, and its course is the failed units' whether or not it has moved yet.
        return PathForecasts(
            time_left=time_left,
            at_present_rate=np.full(paths.size, np.inf),
            speed_up_chance=np.zeros(paths.size),
            is_extrapolated=outlives_all,
            has_moved=np.ones(paths.size, dtype=bool),
        )

    def fan(self, path: WearPaths) -> Fan:
        grid = self.weigh(path)

        def wear(ages: FloatArray, chances: FloatArray) -> FloatArray:
            share = np.minimum(ages[:, None, None] / (path.age[-1] + grid.left[0]), 3)
            curves = (grid.start[0] + (grid.end - grid.start)[0] * _course(share, grid.bend[0])).reshape(len(ages), -1)
            weights = np.broadcast_to(softmax(grid.log_weight[0].ravel()), curves.shape)
            return np.quantile(curves, chances, axis=1, weights=weights, method="inverted_cdf")

        return wear

    def weigh(self, paths: WearPaths) -> _Grid:
        """On a wide grid, and then on one that closes in on what that found."""
        each_path = np.zeros(paths.size)
        log_left = self.mean[0] + np.log(LEFT_RANGE)[:, None] + each_path
        shape = self.mean[1] + SHAPE_RANGE * math.sqrt(self.covariance[1, 1]) * np.array([[-1], [1]]) + each_path
        for _ in range(2):
            lefts = np.linspace(log_left[0], log_left[1], LIVES).T
            shapes = np.linspace(shape[0], shape[1], SHAPES).T
            grid = self._weigh_on(paths, np.exp(lefts)[:, :, None], shapes[:, None, :])
            likely = grid.log_weight > grid.log_weight.max(axis=(1, 2), keepdims=True) - NEGLIGIBLE
            log_left = _around(lefts, any_along(likely, 2))
            shape = _around(shapes, any_along(likely, 1))
        return grid

    def _weigh_on(self, paths: WearPaths, left: FloatArray, shape: FloatArray) -> _Grid:
        life = paths.age[-1, :, None, None] + left
        bend = np.sinh(shape) + 1e-9  # u is 0 / 0 at exactly 0
        from_mean = np.stack(np.broadcast_arrays(np.log(life) - self.mean[0], shape - self.mean[1]), axis=-1)
        inverse = np.linalg.inv(self.covariance[:2, :2])
        # A Student prior, since its spread is itself estimated from the failures.
        freedom = min(self.teachers, MOST_FREEDOM)
        log_prior = -(freedom + 2) / 2 * np.log1p(((from_mean @ inverse) * from_mean).sum(axis=-1) / freedom)
        log_prior += np.log(left / life)  # from a density in log life to one in log time left

        # m and P: the normal law of the levels, given log T and the shape.
        slopes = self.covariance[2:, :2] @ inverse
        start, end = np.moveaxis(self.mean[2:] + from_mean @ slopes.T, -1, 0)
        precision = np.linalg.inv(self.covariance[2:, 2:] - slopes @ self.covariance[:2, 2:])
        log_likelihood, start, end = integrate_levels(paths, self.noise, life, bend, start, end, precision)
        return _Grid(left, bend, log_prior + log_likelihood, start, end)

    def _time_left(self, paths: WearPaths) -> FloatArray:
        advance()
        grid = self.weigh(paths)
        log_left, weight = np.log(grid.left[:, :, 0]), softmax(grid.log_density, axis=1)
        width = 0.5 * (log_left[:, 1:2] - log_left[:, :1])

        def chance(left: FloatArray) -> FloatArray:
            by_then = (weight * ndtr((np.log(left)[..., None] - log_left) / width)).sum(axis=-1)
            return ndtr(ndtri(by_then.clip(0, 1)) + self.caution)

        return quantiles_of_law(chance, paths.size, math.exp(self.mean[0]))


def integrate_levels(
    paths: WearPaths,
    noise: float,
    life: FloatArray,
    bend: FloatArray,
    start: FloatArray,
    end: FloatArray,
    precision: FloatArray,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The log likelihood, and the mean start and end given the readings; by paths, lives and shapes.

    A is 2 by 2, so it is written out: `on_start` and `on_end` are its diagonal, and `across` is the rest.
    """
    squares, pull_start, pull_end = np.zeros((3, *start.shape))
    on_start, across, on_end = (np.full(start.shape, precision[at]) for at in ((0, 0), (0, 1), (1, 1)))
    for age, index, count in np.stack([paths.age, paths.wear, paths.count], axis=1)[..., None, None]:
        weight = count / noise
        used = _course(age / life, bend)
        unused = 1 - used
        miss = index - unused * start - used * end
        squares += weight * miss**2
        pull_start += weight * miss * unused
        pull_end += weight * miss * used
        on_start += weight * unused**2
        across += weight * unused * used
        on_end += weight * used**2
    determinant = on_start * on_end - across**2
    move_start = (on_end * pull_start - across * pull_end) / determinant
    move_end = (on_start * pull_end - across * pull_start) / determinant
    log_likelihood = -(squares - pull_start * move_start - pull_end * move_end + np.log(determinant)) / 2
    return log_likelihood, start + move_start, end + move_end


def learn_health(paths: WearPaths, lives: FloatArray) -> LearnedHealth:
    """From the index's paths on the failed units, and their lives."""
    failures, longest_life = paths.size, float(lives.max())
    chosen = _spread_by_life(paths, lives)
    paths, lives = paths.take(chosen), lives[chosen]
    fits, noise = _fit_curves(paths, lives)
    scatter = (paths.size - 1) * np.cov(fits) + USUAL_WORTH * np.diag(USUAL_SPREADS**2)
    # The last factor allows for the error of the mean.
    covariance = scatter / (paths.size - 1 + USUAL_WORTH) * (1 + 1 / paths.size)
    return _calibrated(LearnedHealth(fits.mean(axis=1), covariance, noise, failures, longest_life), paths, lives)


def _spread_by_life(paths: WearPaths, lives: FloatArray) -> IntArray:
    """The middle unit of each equal share, in order of life. Readings break ties, so names and order play no part."""
    order = np.lexsort((paths.wear[0], paths.wear[-1], lives))
    count = min(paths.size, MOST_FITTED)
    return order[(2 * np.arange(count) + 1) * paths.size // (2 * count)]


def _fit_curves(paths: WearPaths, lives: FloatArray) -> tuple[FloatArray, float]:
    """Rows of log T, shape, start and end, by units; and σ². At each bend, the index is a straight line in u."""
    used = _course(paths.age / lives, BENDS[:, None, None])  # bends by steps by units
    weight = paths.count / paths.count.sum(axis=0)
    mean_used = (weight * used).sum(axis=1)
    mean_index = (weight * paths.wear).sum(axis=0)
    centred = used - mean_used[:, None]
    rise = ratio((weight * centred * paths.wear).sum(axis=1), (weight * centred**2).sum(axis=1), 0)
    start = mean_index - rise * mean_used
    squares = (paths.count * (paths.wear - mean_index - rise[:, None] * centred) ** 2).sum(axis=1)
    # Each unit's curve takes three of its steps: the bend and the two levels.
    noise = float(squares.min(axis=0).sum() / max((paths.lengths - 3).sum(), 1)) + LEAST_NOISE**2

    shapes = np.arcsinh(BENDS)
    fleet_shape = shapes[squares.sum(axis=1).argmin()]
    best = (squares / noise + ((shapes - fleet_shape) / SHAPE_SPREAD)[:, None] ** 2).argmin(axis=0)
    each = np.arange(paths.size)
    return np.array([np.log(lives), shapes[best], start[best, each], (start + rise)[best, each]]), noise


def _calibrated(learned: LearnedHealth, paths: WearPaths, lives: FloatArray) -> LearnedHealth:
    """With the noise that best forecasts the failed units from part-way, and a caution if it then runs late."""
    steps = [((paths.age <= share * lives) & (paths.count > 0)).sum(axis=0) for share in REPLAYED]
    replays = [paths.first(np.maximum(each, 1)) for each in steps]
    candidates = [replace(learned, noise=learned.noise * factor) for factor in NOISE_FACTORS]
    best = max(candidates, key=lambda each: sum(_forecast_score(each, known, lives) for known in replays))
    laws = (TimeLeft(known.age[-1], best.forecast(known).time_left, lives * np.inf) for known in replays)
    # The true lives' normal scores average 0 if the forecasts are on time.
    lateness = -float(np.mean([ndtri(law.probability(lives).clip(0.01, 0.99)) for law in laws]))
    return replace(best, caution=max(lateness, 0))


def _forecast_score(learned: LearnedHealth, known: WearPaths, lives: FloatArray) -> float:
    """The total log density that the forecasts gave to the true times left."""
    advance()
    grid = learned.weigh(known)
    log_left = np.log(np.maximum(lives - known.age[-1], 1e-3 * lives))
    rows = zip(log_left, np.log(grid.left[:, :, 0]), grid.log_density, strict=True)
    return sum(max(float(np.interp(*row, left=WORST_SCORE, right=WORST_SCORE)), WORST_SCORE) for row in rows)


def _course(share: FloatArray, bend: FloatArray) -> FloatArray:
    """u, at a share of life."""
    return np.expm1(np.minimum(bend * share, 300)) / np.expm1(np.minimum(bend, 300))


def _around(values: FloatArray, likely: BoolArray) -> FloatArray:
    """The ends of each row's likely stretch, a step wider."""
    step = values[:, 1] - values[:, 0]
    return np.array(
        [np.where(likely, values, np.inf).min(axis=1) - step, np.where(likely, values, -np.inf).max(axis=1) + step]
    )
