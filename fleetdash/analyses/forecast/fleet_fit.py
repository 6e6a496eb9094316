"""The fleet method, parameter by parameter: what is learned from all episodes, and each current one's time left."""

from dataclasses import dataclass, replace

import numpy as np

from fleetdash.analyses.forecast.episodes import Episodes, episodes, start_levels
from fleetdash.analyses.forecast.screening import screen
from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_ends, run_starts
from fleetdash.caching import cached
from fleetdash.models.forecast import dependence
from fleetdash.models.forecast.health import LearnedHealth
from fleetdash.models.forecast.paths import Paths
from fleetdash.models.forecast.time_left import TimeLeft
from fleetdash.models.forecast.wear_learning import ORIGINS, LearnedWear, learn
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.phrases import amount, listed
from fleetdash.progress import advance
from fleetdash.tables.kinds.limits import Course, Limit
from fleetdash.tables.kinds.readings import DataSet

BATCH = 1000
FAR_PAST = 2
MOST_COMPARED, FEWEST_COMPARED = 300, 10


@dataclass(frozen=True, eq=False)
class ParameterFit:
    """Wear is (reading − start) / span. `used` holds the readings behind each current episode's forecast."""

    learned: LearnedWear | LearnedHealth
    start: float
    span: float
    paths: IntArray  # positions among the current episodes
    used: Paths  # age against wear
    fitted_at: FloatArray
    aircraft_count: int
    furthest_wear: float

    @property
    def basis(self) -> str:
        if isinstance(self.learned, LearnedHealth):
            return f"a health index, learned from {self.learned.teachers:,} failures"
        whose = "its own readings alone" if self.aircraft_count == 1 else f"{self.aircraft_count:,} aircraft"
        return f"{self.learned.course}, learned from {whose}"


@dataclass(frozen=True, eq=False)
class FleetFit:
    """Arrays have an entry for each current episode, but for the last two, which are by parameter."""

    parameters: dict[int, ParameterFit]
    law: TimeLeft
    fitted: BoolArray
    rate_changed: BoolArray
    was_reset: BoolArray
    has_wild: BoolArray
    cluster: IntArray
    theta: FloatArray
    notes: tuple[str, ...]


@cached(16)
def fit_fleet(data: DataSet, health: LearnedHealth | None = None) -> FleetFit:
    """With `health`, the data's one parameter is that index."""
    found, readings = episodes(data), data.readings
    current = np.flatnonzero(found.is_current)
    law = TimeLeft.unknown(found.paths.time[found.paths.last[current]], np.full(len(current), np.inf))
    fitted, rate_changed, was_reset, has_wild = np.zeros((4, len(current)), dtype=bool)
    is_sound = np.array([name not in readings.faults for name in readings.aircraft_names])[found.aircraft]
    fits, odd, starts = {}, dict[str, list[str]](wild=[], reset=[], leap=[]), start_levels(data)
    for number, (limit, course) in enumerate(zip(data.limits, readings.courses, strict=True)):
        advance()
        own = (found.parameter == number) & is_sound
        if not limit.is_set or not own.any():
            continue
        start, span, other = (0.0, 1.0, -np.inf) if health else _scale(limit, course, starts[number])
        raw = found.paths.take(own)
        raw, episode = replace(raw, value=(raw.value - start) / span), np.flatnonzero(own)[raw.path]
        oddities = screen(raw)
        for kind, marked in vars(oddities).items():
            odd[kind] += [_place(data, found, episode[at], raw.time[at]) for at in np.flatnonzero(marked)]
        place = np.minimum(np.searchsorted(current, episode), len(current) - 1)
        was_reset[place[oddities.reset & found.is_current[episode]]] = True
        has_wild[place[(oddities.wild | oddities.leap) & found.is_current[episode]]] = True

        # An unmarked part was fitted some time between two inspections.
        starts_anew = run_starts(raw.path) | oddities.reset
        fitted_at = np.where(oddities.reset, (raw.time + np.roll(raw.time, 1)) / 2, found.fitted_at[episode])[
            starts_anew
        ]
        part, kept, episode = np.cumsum(starts_anew) - 1, ~oddities.wild, episode[starts_anew]
        parts = Paths(part[kept], (raw.time - fitted_at[part])[kept], raw.value[kept])
        learned = health or learn(WearPaths.of(_up_to_the_limit(parts)), limit.nominal is not None)
        if learned is None:
            continue
        is_latest = found.is_current[episode] & run_ends(episode)
        teachers = len(np.unique(found.aircraft[episode[parts.time[parts.last] > parts.time[parts.first]]]))
        fit = fits[number] = ParameterFit(
            learned=replace(learned, other_limit=other) if isinstance(learned, LearnedWear) else learned,
            start=start,
            span=span,
            paths=np.searchsorted(current, episode[is_latest]),
            used=parts.take(is_latest),
            fitted_at=fitted_at[is_latest],
            aircraft_count=teachers,
            furthest_wear=float(parts.value.max()),
        )
        fitted[fit.paths], law.today[fit.paths] = True, fit.fitted_at + fit.used.time[fit.used.last]
        paths = WearPaths.of(fit.used)
        for batch in (slice(first, first + BATCH) for first in range(0, paths.size, BATCH)):
            advance()
            table, changed = fit.learned.time_left(paths.take(batch))
            law.put(fit.paths[batch], table)
            rate_changed[fit.paths[batch]] = changed > 0.3
    cluster, theta = _clusters(fits, found.aircraft[current], len(data.limits))
    notes = (*_odd_notes(odd), *_cluster_notes(cluster, readings.parameter_names))
    return FleetFit(fits, law, fitted, rate_changed, was_reset, has_wild, cluster, theta, notes)


def _scale(limit: Limit, course: Course, start: float) -> tuple[float, float, float]:
    """The start, the span to the limit that the fleet drifts towards, and the wear at any other limit."""
    is_rising = limit.lower is None or (limit.upper is not None and course.change >= 0)
    main, other = (limit.upper, limit.lower) if is_rising else (limit.lower, limit.upper)
    assert main is not None
    if (span := main - start) * (1 if is_rising else -1) <= 0:
        span = (abs(course.change) + course.highest_start - course.lowest_start or 1.0) * (1 if is_rising else -1)
        start = main - span
    # Play allowed "from 0 to 10" starts at 0: that end is the new condition, and no limit.
    far_side = -np.inf if other is None else (other - start) / span
    return start, span, far_side if far_side < 0 else -np.inf


def _up_to_the_limit(paths: Paths) -> Paths:
    """What wear does past the limit is no guide to getting there."""
    passed: IntArray = np.cumsum(paths.value >= 1) - (paths.value >= 1)
    kept = (passed == passed[paths.first][paths.path]) & ((paths.value < FAR_PAST) | run_starts(paths.path))
    return Paths(paths.path[kept], paths.time[kept], paths.value[kept])


def _clusters(fits: dict[int, ParameterFit], aircraft: IntArray, count: int) -> tuple[IntArray, FloatArray]:
    """Across aircraft, by errors at long range. In a fleet too small for that, by errors from step to step."""
    if len(fits) < 2:
        return np.arange(count), np.ones(count)
    compared = np.unique(aircraft)[:: 1 + len(np.unique(aircraft)) // MOST_COMPARED]
    is_few = len(compared) < FEWEST_COMPARED
    errors = np.full((count, len(compared), 30 if is_few else 1 + len(ORIGINS)), np.nan)
    for number, fit in fits.items():
        if not (chosen := np.isin(aircraft[fit.paths], compared)).any() or not isinstance(fit.learned, LearnedWear):
            continue
        paths, rows = WearPaths.of(fit.used.take(chosen)), np.searchsorted(compared, aircraft[fit.paths][chosen])
        if is_few:
            pairs = [(paths.first(np.minimum(paths.lengths, step)), step) for step in range(1, len(paths.age))]
        else:
            pairs = [(paths.early(share), -1) for share in (0, *ORIGINS)]
        for column, (known, step) in enumerate(pairs):
            errors[number, rows, column] = fit.learned.errors(known, paths.age[step], paths.wear[step])
    return dependence.clusters(errors.reshape(count, -1), 1 if is_few else 2)


def _place(data: DataSet, found: Episodes, episode: int, time: float) -> str:
    readings = data.readings
    names = readings.aircraft_names[found.aircraft[episode]], readings.parameter_names[found.parameter[episode]]
    return f"{names[0]} ({names[1]}, {amount(time, readings.time_unit)})"


def _odd_notes(odd: dict[str, list[str]]) -> list[str]:
    words = {
        "wild": "Left out of the forecast as a wild reading: {}. Check it.",
        "reset": "Taken as an unmarked reset, and forecast as a new part: {}. If it was replaced, mark that event.",
        "leap": "A latest reading leaps ahead, and is kept in case it is real: {}. Measure again.",
    }
    return [words[kind].format(listed(places, most=4)) for kind, places in odd.items() if places]


def _cluster_notes(cluster: IntArray, names: tuple[str, ...]) -> list[str]:
    groups = ([names[number] for number in np.flatnonzero(cluster == each)] for each in np.unique(cluster))
    return [f"These move together, and are not counted as independent: {listed(g)}." for g in groups if len(g) > 1]
