"""What became of each aircraft: the truth that the track record holds forecasts against."""

from dataclasses import replace

import numpy as np

from fleetdash.analyses.forecast.episodes import episodes, start_levels
from fleetdash.analyses.forecast.health_index import needs_index
from fleetdash.arrays import BoolArray, FloatArray, ratio, run_starts
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import DataSet


def outcomes(data: DataSet, since: FloatArray) -> tuple[FloatArray, BoolArray]:
    """For each aircraft as it was fitted at its time in `since`: when that record ends, and whether at a limit."""
    return _failures(data, since) if needs_index(data) else _crossings(data, since)


def lower_levels(data: DataSet) -> tuple[Limit, ...]:
    """The same share of the way to every limit, such that a little over half the aircraft have reached one."""
    readings, starts = data.readings, start_levels(data)
    lower, upper = np.array([(limit.lower, limit.upper) for limit in data.limits], dtype=float).T
    moved = readings.value - starts[readings.parameter]
    wear = np.fmax(
        ratio(moved, (upper - starts)[readings.parameter]), ratio(-moved, (starts - lower)[readings.parameter])
    )
    furthest = np.full(len(readings.aircraft_names), np.nan)
    np.fmax.at(furthest, readings.aircraft, wear)
    share = 0.98 * float(np.nanquantile(furthest, 0.45)) if (furthest > 0).any() else 1.0

    def lowered(level: float | None, start: float) -> float | None:
        return None if level is None else float(start + np.clip(share, 1e-3, 1) * (level - start))

    pairs = zip(data.limits, starts.tolist(), strict=True)
    return tuple(replace(each, lower=lowered(each.lower, at), upper=lowered(each.upper, at)) for each, at in pairs)


def _failures(data: DataSet, since: FloatArray) -> tuple[FloatArray, BoolArray]:
    found = episodes(data)
    seen_until = np.zeros(len(since))
    np.maximum.at(seen_until, found.aircraft, found.paths.time[found.paths.last])
    renewed_at, failed_at = np.full((2, len(since)), np.inf)
    for event in data.readings.events:
        if event.kind == "replaced" and event.parameter < 0 and event.time > since[event.aircraft]:
            renewed_at[event.aircraft] = min(renewed_at[event.aircraft], event.time)
        elif event.kind == "failed" and event == found.ended.get(event.aircraft):
            failed_at[event.aircraft] = event.time
    reached = np.isfinite(failed_at) & np.isinf(renewed_at)
    return np.where(reached, failed_at, np.minimum(seen_until, renewed_at)), reached


def _crossings(data: DataSet, since: FloatArray) -> tuple[FloatArray, BoolArray]:
    found = episodes(data)
    paths, at = found.paths, since[found.aircraft]
    lower, upper = np.array([(limit.lower, limit.upper) for limit in data.limits], dtype=float)[found.parameter].T
    was_fitted = (found.fitted_at <= at) & (found.is_current | (np.roll(found.fitted_at, -1) > at))
    counts = was_fitted & ~(np.isnan(lower) & np.isnan(upper))

    excess = np.fmax(paths.value - upper[paths.path], lower[paths.path] - paths.value)
    before, earlier = np.roll(excess, 1), np.roll(paths.time, 1)
    crosses = (excess >= 0) & (before < 0) & ~run_starts(paths.path) & counts[paths.path]
    when = earlier + (paths.time - earlier) * ratio(-before, excess - before)
    seen_until, crossed_at = np.full((2, len(since)), np.inf)
    np.minimum.at(crossed_at, found.aircraft[paths.path][crosses], when[crosses])
    np.minimum.at(seen_until, found.aircraft[counts], paths.time[paths.last][counts])
    return np.minimum(crossed_at, seen_until), np.isfinite(crossed_at) & (crossed_at <= seen_until)
