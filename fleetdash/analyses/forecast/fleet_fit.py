"""The fleet method, parameter by parameter: what is learned from all episodes, and each current one's time left."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fleetdash.analyses.forecast.conditions import corrected
from fleetdash.analyses.forecast.episodes import Episodes, episodes
from fleetdash.analyses.forecast.naming_notes import Mention, naming_note
from fleetdash.analyses.forecast.screening import Oddities, screen
from fleetdash.analyses.forecast.wear_scale import Scale, directions, fleet_direction, scale_of, step_if_unmoved
from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_ends, run_starts, sample
from fleetdash.caching import cached
from fleetdash.models.forecast import dependence
from fleetdash.models.forecast.gauge import gauge_step
from fleetdash.models.forecast.health import LearnedHealth
from fleetdash.models.forecast.paths import Paths
from fleetdash.models.forecast.time_left import NEVER, SCORES, TimeLeft
from fleetdash.models.forecast.wear_forecast import LearnedWear, learn_wear
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.phrases import amount, listed
from fleetdash.progress import advance
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import DataSet

# Paths at a time, so that their draws stay in the processor's cache.
BATCH = 200
# Of a page's progress bar. The track record comes after the fit.
SHARE_OF_THE_WORK = 0.4
# A path is flagged once it is this likely to have sped up. The forecast allows for any chance.
SURE_SPEED_UP = 0.8
# Evidence is thin with fewer inspections of the part, or fewer aircraft to learn from.
FEW_INSPECTIONS, FEW_AIRCRAFT = 5, 3
# Aircraft whose errors are compared between parameters, and the shares of each record that they are forecast from.
MOST_COMPARED, FEWEST_COMPARED = 300, 10
KNOWN_SHARES = (0, 1 / 3, 2 / 3)

# The numbers of the aircraft to forecast, or None for all.
Chosen = tuple[int, ...] | None


@dataclass(frozen=True, eq=False)
class ParameterFit:
    """`used` holds the readings behind each current episode's forecast."""

    parameter: int
    learned: LearnedWear | LearnedHealth
    scale: Scale
    paths: IntArray  # positions among the current episodes
    used: Paths  # age against wear
    shape: str
    fitted_at: FloatArray
    aircraft_count: int

    @property
    def basis(self) -> str:
        if isinstance(self.learned, LearnedHealth):
            return f"a health index, learned from {self.learned.teachers:,} failures"
        if self.aircraft_count == 1:
            return "the readings of one aircraft"
        return f"{self.aircraft_count:,} aircraft, whose wear {self.shape}"

    @property
    def experience(self) -> tuple[float, float]:
        """The reading, and the age of a part, that the fleet has reached. A health index has no reading."""
        if isinstance(self.learned, LearnedHealth):
            return np.nan, self.learned.longest_life
        level = float(self.scale.reading(np.array(self.learned.seen_wear)))
        return level, self.learned.seen_age * self.learned.usual_gap


@dataclass(frozen=True, eq=False)
class FleetFit:
    """Arrays have an entry for each current episode, but for the last two, which are by parameter."""

    fits: tuple[ParameterFit, ...]
    law: TimeLeft
    fit_of: IntArray  # its place among the fits, or -1
    at_present_rate: FloatArray
    speed_up_chance: FloatArray
    is_extrapolated: BoolArray
    is_thin: BoolArray
    was_reset: BoolArray
    has_wild: BoolArray
    cluster: IntArray
    theta: FloatArray
    notes: tuple[str, ...]

    @property
    def fitted(self) -> BoolArray:
        return self.fit_of >= 0

    @property
    def has_sped_up(self) -> BoolArray:
        return self.speed_up_chance > SURE_SPEED_UP


@cached(16)
def fit_fleet(as_read: DataSet, health: LearnedHealth | None, only: Chosen) -> FleetFit:
    """With `health`, the data's one parameter is that index."""
    data = corrected(as_read).data
    found, readings = episodes(data), data.readings
    current = np.flatnonzero(found.is_current)
    today = found.paths.time[found.paths.last[current]]
    time_left = np.full((len(SCORES), len(current)), NEVER)
    fit_of = np.full(len(current), -1)
    at_present_rate, speed_up_chance = np.zeros((2, len(current)))
    is_extrapolated, is_thin, was_reset, has_wild = np.zeros((4, len(current)), dtype=bool)
    is_sound = np.array([name not in readings.faults for name in readings.aircraft_names])[found.aircraft]
    fits: list[ParameterFit] = []
    odd_places: dict[str, list[Mention]] = {"wild": [], "reset": [], "leap": []}

    for number, limit in enumerate(data.limits):
        advance()
        own = (found.parameter == number) & is_sound
        if not limit.is_set or not own.any():
            continue
        raw = found.paths.take(own)
        episode = np.flatnonzero(own)[raw.path]
        step = gauge_step(as_read.readings.value[as_read.readings.parameter == number]) or step_if_unmoved(limit, raw)
        rough = scale_of(limit, raw, fleet_direction(limit, raw), step, unscreened=True)
        oddities = screen(replace(raw, value=rough.wear(raw.value)), step / abs(rough.span))
        for kind, marked in vars(oddities).items():
            odd_places[kind] += [_place(data, found, episode[at], raw.time[at]) for at in np.flatnonzero(marked)]
        was_reset |= np.isin(current, episode[oddities.reset])
        has_wild |= np.isin(current, episode[oddities.wild | oddities.leap])

        fits += _fit_parameter(found, raw, episode, oddities, limit, step, health)

    is_wanted = np.full(len(current), True) if only is None else np.isin(found.aircraft[current], only)
    for place, fit in enumerate(fits):
        fit_of[fit.paths] = place
        today[fit.paths] = fit.fitted_at + fit.used.time[fit.used.last]
        paths = WearPaths.of(fit.used)
        wanted = np.flatnonzero(is_wanted[fit.paths])
        for first in range(0, len(wanted), BATCH):
            advance(SHARE_OF_THE_WORK * (place + first / paths.size) / len(fits))
            batch = wanted[first : first + BATCH]
            at, ahead = fit.paths[batch], fit.learned.forecast(paths.take(batch))
            time_left[:, at] = ahead.time_left
            at_present_rate[at] = ahead.at_present_rate
            speed_up_chance[at] = ahead.speed_up_chance
            is_extrapolated[at] = ahead.is_extrapolated
            is_thin[at] = ~ahead.has_moved
        is_thin[fit.paths] |= (paths.lengths < FEW_INSPECTIONS) | (fit.aircraft_count < FEW_AIRCRAFT)

    cluster, theta = _clusters(fits, found.aircraft[current], len(data.limits))
    notes = (*_odd_notes(odd_places), *_cluster_notes(cluster, readings.parameter_names))
    law = TimeLeft(today, time_left, np.full(len(current), np.inf))
    return FleetFit(
        fits=tuple(fits),
        law=law,
        fit_of=fit_of,
        at_present_rate=at_present_rate,
        speed_up_chance=speed_up_chance,
        is_extrapolated=is_extrapolated,
        is_thin=is_thin,
        was_reset=was_reset,
        has_wild=has_wild,
        cluster=cluster,
        theta=theta,
        notes=notes,
    )


def _fit_parameter(
    found: Episodes,
    raw: Paths,
    episode: IntArray,
    oddities: Oddities,
    limit: Limit,
    step: float,
    health: LearnedHealth | None,
) -> Iterator[ParameterFit]:
    """A fit for each way that parts are heading. `episode` is that of each reading; a reset cuts one into parts."""
    starts_part = run_starts(raw.path) | oddities.reset
    # An unmarked part was fitted some time between two inspections.
    halfway = (raw.time + np.roll(raw.time, 1)) / 2
    fitted_at = np.where(oddities.reset, halfway, found.fitted_at[episode])[starts_part]
    part, episode = np.cumsum(starts_part) - 1, episode[starts_part]
    is_latest = found.is_current[episode] & run_ends(episode)

    def parts(kept: BoolArray) -> Paths:
        return Paths(part[kept], (raw.time - fitted_at[part])[kept], raw.value[kept])

    used = parts(~oddities.wild)
    # One leap may be a typing error, and teaches nothing. Several show how this wear ends.
    taught = parts(~oddities.wild & ~oddities.leap) if oddities.leap.sum() == 1 else used
    has_rate, heading = used.time[used.last] > used.time[used.first], directions(limit, taught, step)
    # Parts that head the other way would spoil the rates and the course, so each way is learned by itself.
    for sign in np.unique(heading[is_latest]).tolist():
        own = heading == sign
        scale = Scale(0, 1) if health else scale_of(limit, taught.take(own), sign, step)
        paths = WearPaths.of(replace(taught, value=scale.wear(taught.value)).take(own))
        near, far = scale.wear(np.array([limit.upper, limit.lower][::sign], dtype=float)).tolist()
        # Play allowed "from 0 to 10" starts at 0: that end is the new condition, and no limit.
        far = -np.inf if np.isnan(far) or far == 0 else far
        if learned := health or learn_wear(paths, step / abs(scale.span), near, far):
            yield ParameterFit(
                parameter=int(found.parameter[episode[0]]),
                learned=learned,
                scale=scale,
                paths=np.searchsorted(np.flatnonzero(found.is_current), episode[is_latest & own]),
                used=replace(used, value=scale.wear(used.value)).take(is_latest & own),
                shape=_shape(paths),
                fitted_at=fitted_at[is_latest & own],
                aircraft_count=len(np.unique(found.aircraft[episode[has_rate & own]])),
            )


def _shape(paths: WearPaths) -> str:
    """In words, from the rates over the earlier and the later half of each record."""
    paths = paths.take(paths.lengths > 2)
    middle = paths.first((paths.lengths + 1) // 2) if paths.size else paths
    earlier = (middle.wear[-1] - paths.wear[0]) / (middle.age[-1] - paths.age[0])
    later = (paths.wear[-1] - middle.wear[-1]) / (paths.age[-1] - middle.age[-1])
    change = later - earlier
    is_plain = abs(change.sum()) > max(2 * np.sqrt((change**2).sum()), np.abs(earlier + later).sum() / 10)
    if not is_plain:
        return "shows no common change of pace"
    return "speeds up" if change.sum() > 0 else "slows down"


def _clusters(fits: list[ParameterFit], aircraft: IntArray, count: int) -> tuple[IntArray, FloatArray]:
    """Across aircraft, by errors at long range. In a fleet too small for that, by errors from step to step."""
    if len({fit.parameter for fit in fits}) < 2:
        return np.arange(count), np.ones(count)
    compared = _even_sample(fits, aircraft)
    is_few = len(compared) < FEWEST_COMPARED
    errors = np.full((count, len(compared), 30 if is_few else len(KNOWN_SHARES)), np.nan)
    for fit in fits:
        if not (chosen := np.isin(aircraft[fit.paths], compared)).any() or not isinstance(fit.learned, LearnedWear):
            continue
        paths, rows = WearPaths.of(fit.used.take(chosen)), np.searchsorted(compared, aircraft[fit.paths][chosen])
        if is_few:
            later = np.arange(1, len(paths.age))
            lengths = np.minimum(paths.lengths, later[:, None])
        else:
            later = np.full(len(KNOWN_SHARES), -1)
            lengths = np.array([paths.early(share).lengths for share in KNOWN_SHARES])
        if len(later):
            errors[fit.parameter, rows, : len(later)] = fit.learned.errors(paths, lengths, later).T
    return dependence.clusters(errors.reshape(count, -1), 1 if is_few else 2)


def _even_sample(fits: list[ParameterFit], aircraft: IntArray) -> IntArray:
    """Of the aircraft, by their first readings and not by their names."""
    key = np.zeros(aircraft.max() + 1)
    for fit in fits:
        key[aircraft[fit.paths]] += fit.used.value[fit.used.first] + fit.used.time[fit.used.first]
    measured = np.unique(aircraft)
    return np.sort(measured[np.argsort(key[measured], kind="stable")][sample(len(measured), MOST_COMPARED)])


def _place(data: DataSet, found: Episodes, episode: int, time: float) -> Mention:
    readings = data.readings
    names = readings.aircraft_names[found.aircraft[episode]], readings.parameter_names[found.parameter[episode]]
    return names[0], f"{names[0]} ({names[1]}, {amount(time, readings.time_unit)})"


def _odd_notes(odd: dict[str, list[Mention]]) -> list[str]:
    words = {
        "wild": ("Left out of the forecast as a wild reading: ", ". Check it."),
        "reset": ("Taken as an unmarked reset, and forecast as a new part: ", ". If it was replaced, mark that event."),
        "leap": ("A latest reading leaps ahead, and is kept in case it is real: ", ". Measure again."),
    }
    return [naming_note(words[kind][0], places, words[kind][1], most=4) for kind, places in odd.items() if places]


def _cluster_notes(cluster: IntArray, names: tuple[str, ...]) -> list[str]:
    groups = ([names[number] for number in np.flatnonzero(cluster == each)] for each in np.unique(cluster))
    return [f"These move together, and are not counted as independent: {listed(g)}." for g in groups if len(g) > 1]
