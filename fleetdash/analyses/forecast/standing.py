"""How far each forecast can be relied on: statuses, and the notes that go with them."""

from collections.abc import Mapping, Sequence
from enum import IntEnum, StrEnum

import numpy as np
from numpy.typing import NDArray

from fleetdash.analyses.forecast.fleet_fit import FleetFit
from fleetdash.arrays import BoolArray, FloatArray, IntArray, ObjectArray, run_starts, sum_by
from fleetdash.models.forecast.line_fit import ROUNDING_ERROR, LineFit
from fleetdash.models.forecast.paths import Paths
from fleetdash.phrases import listed

FEW_READINGS = 4
# A path is stale once its aircraft has flown on for this many of the parameter's usual gaps between readings.
STALE_GAPS = 2.5
# Shares of the way to the limit.
RESET_SHARE, LEAD_SHARE, NOISE_SHARE = 0.4, 0.25, 0.1


class AircraftStatus(StrEnum):
    OK = "ok"
    EXCEEDED = "exceeded"
    NO_DRIFT = "no-drift"
    TOO_FEW_READINGS = "too-few-readings"
    REMOVED = "removed"


class PathState(IntEnum):
    EXCEEDED = 0
    EXCEEDED_EARLIER = 1
    NO_LIMIT = 2
    NOT_MEASURED = 3
    TOO_FEW_READINGS = 4
    NO_DRIFT = 5
    SPED_UP = 6
    AHEAD_OF_LINE = 7
    JUMPS_BACK = 8
    WILD = 9
    STALE = 10
    RATE_CHANGED = 11
    THIN = 12
    NO_SCATTER = 13
    OK = 14


_NOT_FORECAST = (PathState.NO_LIMIT, PathState.NOT_MEASURED, PathState.TOO_FEW_READINGS)
DOUBTFUL = (PathState.SPED_UP, PathState.AHEAD_OF_LINE, PathState.JUMPS_BACK, PathState.WILD)
STATE_WORDS = {
    PathState.EXCEEDED: "Over the limit",
    PathState.EXCEEDED_EARLIER: "Was over the limit",
    PathState.NO_LIMIT: "No limit set",
    PathState.NOT_MEASURED: "Not measured",
    PathState.TOO_FEW_READINGS: "Too few readings",
    PathState.NO_DRIFT: "No drift to a limit",
    PathState.SPED_UP: "Rate changed (faster)",
    PathState.AHEAD_OF_LINE: "Latest reading far ahead of the line",
    PathState.JUMPS_BACK: "Jumps back, as if replaced",
    PathState.WILD: "Has a wild reading",
    PathState.STALE: "Not measured lately",
    PathState.RATE_CHANGED: "Rate changed",
    PathState.THIN: "Rests on few readings",
    PathState.NO_SCATTER: "No scatter, so no allowance for it",
    PathState.OK: "Steady drift",
}


def path_states(
    paths: Paths,
    fit: LineFit,
    fleet: FleetFit | None,
    lower: FloatArray,
    upper: FloatArray,
    exceeded_at: FloatArray,
    life: FloatArray,
) -> IntArray:
    latest, exceeded = paths.value[paths.last], np.isfinite(exceeded_at)
    limit = np.where(np.isnan(lower) | ((fit.rate > 0) & ~np.isnan(upper)), upper, lower)
    conditions = {
        PathState.EXCEEDED: exceeded & ((latest <= lower) | (latest >= upper)),
        PathState.EXCEEDED_EARLIER: exceeded,
        PathState.NO_LIMIT: np.isnan(lower) & np.isnan(upper),
        PathState.TOO_FEW_READINGS: ~(fleet or fit).fitted,
        PathState.NO_DRIFT: np.isinf(life),
    }
    if fleet:
        conditions |= {
            PathState.SPED_UP: fleet.has_sped_up,
            PathState.JUMPS_BACK: fleet.was_reset,
            PathState.WILD: fleet.has_wild,
            PathState.THIN: has_few_readings(paths, fit),
        }
    else:
        conditions |= {
            PathState.JUMPS_BACK: _jumps_back(paths, fit, limit),
            PathState.AHEAD_OF_LINE: _ahead_of_line(paths, fit, limit),
            PathState.RATE_CHANGED: fit.rate_changed,
            PathState.THIN: has_few_readings(paths, fit),
            PathState.NO_SCATTER: fit.rate_sd <= ROUNDING_ERROR * np.abs(fit.rate),
        }
    return np.select(list(conditions.values()), list(conditions), PathState.OK)


def with_stale(state: IntArray, paths: Paths, parameter: IntArray, hours: FloatArray) -> IntArray:
    """`parameter` and `hours`, its aircraft's latest, are by path."""
    gaps, usual_gap = paths.gaps, np.zeros(parameter.max() + 1)
    for number in np.unique(parameter[paths.path][gaps > 0]):
        usual_gap[number] = np.median(gaps[(gaps > 0) & (parameter[paths.path] == number)])
    is_stale = hours - paths.time[paths.last] > STALE_GAPS * usual_gap[parameter]
    return np.where(is_stale & (state > PathState.STALE), PathState.STALE, state)


def has_few_readings(paths: Paths, fit: LineFit) -> BoolArray:
    return paths.total(paths.time > fit.start_time[paths.path]) < FEW_READINGS


def _jumps_back(paths: Paths, fit: LineFit, limit: FloatArray) -> BoolArray:
    span = (limit - fit.start_value)[paths.path]
    retreat = -np.diff(paths.value, prepend=0) * np.sign(span)
    return paths.total((retreat > RESET_SHARE * np.abs(span)) & ~run_starts(paths.path)) > 0


def _ahead_of_line(paths: Paths, fit: LineFit, limit: FloatArray) -> BoolArray:
    """The latest reading has used much of the margin that the line thinks is left, by more than noise would."""
    line = fit.origin_value + fit.rate * (paths.time[paths.last] - fit.origin_time)
    lead = (paths.value[paths.last] - line) * np.sign(limit - fit.start_value)
    return (lead > LEAD_SHARE * np.abs(limit - line)) & (lead > NOISE_SHARE * np.abs(limit - fit.start_value))


def aircraft_status(aircraft: IntArray, state: IntArray, has_life: BoolArray) -> ObjectArray:
    """From the states of the paths that have limits."""

    def any_path(condition: BoolArray) -> BoolArray:
        return sum_by(aircraft, condition, len(has_life)) > 0

    all_flat = any_path(state == PathState.NO_DRIFT) & ~any_path(state != PathState.NO_DRIFT)
    tier = np.select([any_path(state <= PathState.EXCEEDED_EARLIER), has_life, all_flat], [0, 1, 2], 3)
    statuses = (AircraftStatus.EXCEEDED, AircraftStatus.OK, AircraftStatus.NO_DRIFT, AircraftStatus.TOO_FEW_READINGS)
    return np.array([status.value for status in statuses], dtype=object)[tier]


def aircraft_notes(
    states: NDArray[np.int8], names: Sequence[str], parameters: Sequence[str], faults: Mapping[str, str]
) -> tuple[ObjectArray, ObjectArray]:
    """Each aircraft's note, and its parameters with no forecast. `states` is aircraft by parameters."""
    patterns, which = np.unique(states, axis=0, return_inverse=True)
    notes, missing = np.empty((2, len(patterns)), dtype=object)
    for index, pattern in enumerate(patterns.tolist()):
        by_state: dict[int, list[str]] = {}
        for parameter, state in zip(parameters, pattern, strict=True):
            by_state.setdefault(state, []).append(parameter)
        notes[index] = " ".join(
            f"{STATE_WORDS[PathState(state)]}: {listed(by_state[state], most=3)}."
            for state in sorted(by_state)
            if state != PathState.OK
        )
        missing[index] = [name for name, state in zip(parameters, pattern, strict=True) if state in _NOT_FORECAST]
    by_aircraft = notes[which]
    if faults:
        by_aircraft = np.array([faults.get(name, note) for name, note in zip(names, by_aircraft, strict=True)], object)
    return by_aircraft, missing[which]
