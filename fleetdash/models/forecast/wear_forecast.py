"""The time that each path has left: its trend, corrected by the fleet's course, with an allowance for the unseen.

For each draw of `path_trend`, the time to a level is the margin over the rate, times the correction of `course`. It is
worked out for rising levels, and never falls from one to the next. A limit only says where to read it off, so a tighter
limit cannot lengthen a life.

The fleet's *experience* is the wear that three paths have reached, and the age A of its three oldest parts. Nobody can
see a knee beyond it. So the part U of a life that lies beyond it is drawn in, smoothly, once it passes a lognormal
multiple C of that age. A short U is left alone, and a long one grows only as its tenth root:

    U′ = U / (1 + (U / C A s)⁴)^(0.9 / 4),    s = 1 + 0.4 tanh(log r)

Here r is the path's time to a level well past the experience, over the fleet's usual one. A slow path would meet a knee
later, so s keeps the lives apart and in order.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from fleetdash.arrays import FloatArray, IntArray, sample
from fleetdash.models.forecast.course import Course, Standing, learn_course, levels_of
from fleetdash.models.forecast.fleet_trend import FleetTrend, fit_fleet_trend
from fleetdash.models.forecast.path_trend import FOR_RATE, FOR_SCATTER, FOR_UNSEEN, Draws, earlier_trends, path_trends
from fleetdash.models.forecast.time_left import Fan, PathForecasts, quantiles_of_draws
from fleetdash.models.forecast.wear_paths import WearPaths

# A larger fleet is learned from an even sample.
MOST_LEARNED_FROM = 150
EXPERIENCED_PATHS = 3
# C: its median, and the standard deviation of its log. One time in ten it is under 0.75, which is about the least
# that leaves the young lasers of docs/fleet-method.md their straight lives.
UNSEEN_MEDIAN, UNSEEN_SPREAD = 1.85, 0.7
SLOWNESS = 0.4
# A forecast is extrapolated once its median lies beyond the experience by this share of A.
EXTRAPOLATED = 0.1
# Targets past the highest of the readings' levels, in units of their range.
FURTHER_TARGETS = 0.08 * 1.4 ** np.arange(120)


@dataclass(frozen=True, eq=False)
class LearnedWear:
    """Wear counts from 0 when new towards `limit`. Inside, time is in units of `usual_gap`."""

    fleet: FleetTrend
    course: Course  # for rising targets, up to the first at or past the limit
    limit: float
    far_limit: float  # on the other side of new; minus infinity if there is none
    usual_gap: float
    new_wear: float  # the most that a new part is likely to show
    seen_wear: float
    seen_age: float  # A
    usual_pace: float  # the log of the usual time in r

    def forecast(self, paths: WearPaths) -> PathForecasts:
        ahead = _Ahead(self, paths)
        time, unseen = ahead.time_to(self.limit)
        if math.isfinite(self.far_limit):
            back = ahead.time_back_to(self.far_limit)
            unseen = np.where(back < time, 0, unseen)
            time = np.minimum(time, back)
        return PathForecasts(
            time_left=self.usual_gap * quantiles_of_draws(time),
            at_present_rate=self.usual_gap * np.exp(ahead.standing.towards(self.limit)[0]),
            speed_up_chance=ahead.trends.speed_up_chance,
            is_extrapolated=(unseen > EXTRAPOLATED * self.seen_age).mean(axis=0) > 0.5,
            has_moved=self.fleet.average(ahead.trends.has_moved) > 0.5,
        )

    def fan(self, path: WearPaths) -> Fan:
        """Of one path. It stops at the limit that it is heading for."""
        ahead = _Ahead(self, path)
        now = float(ahead.trends.wear[0])
        is_falling = math.isfinite(self.far_limit) and self.fleet.average(ahead.trends.rate[0])[0] < 0
        if is_falling:
            levels = np.linspace(now, min(self.far_limit, now), 30)
            times = [ahead.time_back_to(level)[:, 0] for level in levels]
        else:
            levels = np.linspace(now, max(self.limit, now), 30)
            times = [ahead.time_to(level)[0][:, 0] for level in levels]
        drawn = path.age[-1, 0] + self.usual_gap * np.sort(times, axis=1)

        def wear(ages: FloatArray, chances: FloatArray) -> FloatArray:
            if is_falling:
                reached = np.quantile(drawn, chances, axis=1, method="lower")
            else:
                reached = np.quantile(drawn, 1 - chances, axis=1)
            return np.array([np.interp(ages, np.minimum(each, 1e30), levels) for each in reached])

        return wear

    def errors(self, paths: WearPaths, lengths: IntArray, later: IntArray) -> FloatArray:
        """How many standard deviations a later reading lies above the earlier trend. NaN where it is not later.

        Each row of `lengths` has the steps known of each path, and `later` has a step for each row.
        """
        paths, path = _in_gaps(paths, self.usual_gap), np.tile(np.arange(paths.size), len(lengths))
        trends, known = earlier_trends(self.fleet, paths, path, lengths.ravel())
        models, wear = self.fleet.models, paths.wear[later].ravel()
        gap = np.maximum(paths.age[later].ravel() - known.age[-1], 0)
        variance = trends.level_variance + gap * (2 * trends.covariance + gap * trends.rate_variance)
        variance += trends.noise * (models.slope(wear) ** 2 + models.drift_variance(gap))
        scores = (models.straightened(wear) - trends.level - gap * trends.rate) / np.sqrt(variance)
        return np.where(gap > 0, self.fleet.average(scores[0]).clip(-3, 3), np.nan).reshape(lengths.shape)


class _Ahead:
    """The futures of some paths. Times are draws by paths, from each one's latest reading."""

    def __init__(self, learned: LearnedWear, paths: WearPaths) -> None:
        self.learned = learned
        paths, fleet = _in_gaps(paths, learned.usual_gap), learned.fleet
        self.trends = path_trends(fleet, paths)
        self.standing = Standing.of(self.trends, paths)
        # What it has worn since new took no longer than the clock has run.
        worn = (
            self.trends.level[0] - fleet.models.straightened(learned.new_wear) - np.sqrt(self.trends.level_variance[0])
        )
        lifelong_rate = worn / np.maximum(paths.age[-1], 1)
        self.draws: Draws = self.trends.draws(stuck_rate=np.maximum(fleet.usual_rate, lifelong_rate))
        self.slowness = 1 + SLOWNESS * np.tanh(_pace(self.standing, learned.seen_wear) - learned.usual_pace)
        self.targets = learned.course.targets
        self.arrivals = self._arrivals()

    def time_to(self, wear: float) -> tuple[FloatArray, FloatArray]:
        """With the allowance; and U, the part of the time without it that lies beyond the experience."""
        time, learned = self._between_targets(wear), self.learned
        seen = np.minimum(self._between_targets(min(wear, learned.seen_wear)), learned.seen_age - self.standing.age)
        seen = np.maximum(seen, 0)
        unseen = time - seen
        knee = self.slowness * learned.seen_age * UNSEEN_MEDIAN * np.exp(UNSEEN_SPREAD * ndtri(FOR_UNSEEN))
        return seen + unseen / (1 + np.square(np.square(unseen / knee))) ** (0.9 / 4), unseen

    def time_back_to(self, wear: float) -> FloatArray:
        """To a level short of today's: the first t at which score · √(q t) − rate · t is the margin."""
        trends, models = self.trends, self.learned.fleet.models
        margin = trends.of_draws(np.maximum(trends.level - models.straightened(wear), 1e-9))
        rate = trends.of_draws(trends.rate) - trends.of_draws(np.sqrt(trends.rate_variance)) * ndtri(FOR_RATE)
        swing = trends.of_draws(np.sqrt(trends.noise * models.scatter)) * ndtri(FOR_SCATTER)
        discriminant = swing**2 - 4 * rate * margin
        pace = swing + np.sqrt(np.maximum(discriminant, 0))
        return np.where((discriminant > 0) & (pace > 0), (2 * margin / np.maximum(pace, 1e-100)) ** 2, np.inf)

    def _arrivals(self) -> list[FloatArray]:
        """At each target. Inside, arrays are paths by draws, since a target concerns only the paths short of it."""
        draws, models = self.draws, self.learned.fleet.models
        level, has_sped_up = draws.level.T.copy(), draws.has_sped_up.T.copy()
        pace = 1 / draws.rate.T.copy()
        faster = -np.log(pace) - self.standing.features[0][:, None]
        scores = ndtri(FOR_SCATTER[:, 0])
        means, per_log_rate, sds = (each[..., None] for each in self.learned.course.correction(self.standing))
        drawn = np.unique(draws.model)
        lowest = np.array([draws.level[draws.model == each].min(axis=0) for each in drawn])
        arrivals, time = [], np.zeros_like(level)
        for number, target in enumerate(models.straightened(self.targets[:, None, None])):
            if len(short := np.flatnonzero((target[drawn] > lowest).any(axis=0))):
                mean, own = means[number, short], faster[short]
                log_ratio = mean + per_log_rate[number, short] * own
                # After speeding up it is the sooner of its own new line and the course, so that no knee counts twice.
                np.minimum(mean + own, 0, out=log_ratio, where=has_sped_up[short])
                log_ratio += sds[number, short] * scores
                by_line = (target[draws.model, 0] - level[short]) * pace[short]
                time = time.copy()
                time[short] = np.maximum(time[short], by_line * np.exp(log_ratio.clip(-30, 30)))
            arrivals.append(time.T)
        return arrivals

    def _between_targets(self, wear: float) -> FloatArray:
        after = min(int(np.searchsorted(self.targets, wear)), len(self.targets) - 1)
        models, level = self.learned.fleet.models, self.draws.level
        wanted, high = (models.straightened(each)[self.draws.model] for each in (wear, self.targets[after]))
        low = np.maximum(models.straightened(self.targets[after - 1])[self.draws.model], level) if after else level
        earlier = self.arrivals[after - 1] if after else 0.0
        return earlier + (self.arrivals[after] - earlier) * np.clip(
            (wanted - low) / np.maximum(high - low, 1e-12), 0, 1
        )


def learn_wear(paths: WearPaths, gauge_step: float, limit: float, far_limit: float = -math.inf) -> LearnedWear | None:
    """Wear is in units of the range of the readings. None if no path has two inspections."""
    if not (paths.lengths > 1).any():
        return None
    paths = paths.take(paths.lengths > 1)
    furthest = np.sort(paths.wear.max(axis=0))
    usual_gap = float(np.median(np.diff(paths.age, axis=0)[paths.count[1:] > 0]))
    # In the order of their readings, so that names play no part, and a new reading leaves the sample as it was.
    order = np.lexsort(np.vstack([paths.age[::-1], paths.wear[::-1]]))
    paths = _in_gaps(paths.take(order[sample(paths.size, MOST_LEARNED_FROM)]), usual_gap)

    fleet = fit_fleet_trend(paths, gauge_step)
    experienced = min(EXPERIENCED_PATHS, (paths.size + 1) // 2)
    standing, seen_wear = Standing.of(path_trends(fleet, paths, ramps=()), paths), float(furthest[-experienced])
    wears = levels_of(paths)
    targets = np.concatenate([wears[1:], wears[-1] + FURTHER_TARGETS])
    return LearnedWear(
        fleet=fleet,
        course=learn_course(fleet, paths, wears, targets[: np.searchsorted(targets, limit) + 1]),
        limit=limit,
        far_limit=far_limit,
        usual_gap=usual_gap,
        new_wear=_new_wear(standing, paths),
        seen_wear=seen_wear,
        seen_age=float(np.sort(standing.age)[-experienced:].mean()),
        usual_pace=float(np.mean(_pace(standing, seen_wear))),
    )


def _new_wear(standing: Standing, paths: WearPaths) -> float:
    """From first readings, less what was worn since the clock's zero, on the paths that have shown their rate."""
    fleet, trends = standing.trends.fleet, standing.trends
    at_zero = paths.wear[0] - paths.age[0] * fleet.average(trends.steady_rate)
    return float(np.quantile(np.maximum(at_zero, 0) * fleet.average(trends.has_moved), 0.9))


def _pace(standing: Standing, seen_wear: float) -> FloatArray:
    """The log of the time in which each path, at its present rate, would wear one range past the experience."""
    trends = standing.trends
    wear_rate = trends.steady_rate / trends.fleet.models.slope(trends.wear)
    return trends.fleet.average(np.log(np.maximum(seen_wear + 1 - trends.wear, 1) / wear_rate))


def _in_gaps(paths: WearPaths, usual_gap: float) -> WearPaths:
    return replace(paths, age=paths.age / usual_gap)
