"""Wear forecasts as items of the due list: one for each parameter of each aircraft in service."""

import numpy as np
import pandas as pd

from fleetdash.analyses.due.aircraft_status import CLOCK_OF_UNIT, at_rows, rows_of
from fleetdash.analyses.forecast.aircraft_table import aircraft_table
from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.standing import STATE_WORDS, AircraftStatus, PathState
from fleetdash.analyses.forecast.use import use_of
from fleetdash.arrays import BoolArray, FloatArray
from fleetdash.models.forecast.fleet_life import path_lives
from fleetdash.tables.kinds.readings import DataSet

NO_FORECAST = "Wear forecast"
RUN_OUT_NOTE = "The time forecast from its latest reading has run out: measure again."
_UNFORECAST = (PathState.NO_LIMIT, PathState.TOO_FEW_READINGS, PathState.NO_DRIFT)
_DOUBTS = {state: f"{words}." for state, words in STATE_WORDS.items() if state != PathState.OK}


def wear_items(
    data: DataSet, result: Forecast, status: pd.DataFrame, gamma: float, horizon: float, today: int, soon_days: int
) -> pd.DataFrame:
    """Each aircraft's limiting parameter comes before its others."""
    paths, use, readings = result.paths, use_of(data), result.data.readings
    exceeded = np.isfinite(paths.exceeded_at)
    is_limiting = np.isin(np.arange(len(exceeded)), result.limiting_path)
    has_forecast = np.isfinite(result.path_life) & ~np.isin(result.path_state, _UNFORECAST)
    listed = (is_limiting | exceeded | has_forecast) & result.is_ranked[paths.aircraft]
    path = np.concatenate([np.flatnonzero(listed & is_limiting), np.flatnonzero(listed & ~is_limiting)])
    aircraft, exceeded, is_limiting = paths.aircraft[path], exceeded[path], is_limiting[path]

    own = np.maximum(result.path_life[path] - result.hours[aircraft], result.remaining[aircraft])
    remaining = np.where(exceeded, 0.0, np.where(is_limiting, result.remaining[aircraft], own))
    far = path_lives(paths.law, min(gamma, 1 - gamma), result.time_scale)[path]
    far = np.where(exceeded, 0.0, np.maximum(far - result.hours[aircraft], remaining))
    due_day = use.day_after(aircraft, remaining)
    late_day = use.day_after(aircraft, far)

    clock, rows = CLOCK_OF_UNIT.get(readings.time_unit), rows_of(readings.aircraft_names, status)
    left = remaining
    if clock in ("hours", "cycles"):
        left = np.where(exceeded, 0.0, remaining - _flown_since(result, use.last_day, status, clock)[aircraft])
    has_run_out = ~exceeded & ((due_day < today) | (left < 0))
    is_soon = np.where(np.isnan(due_day), left <= horizon, due_day <= today + soon_days)
    aircraft_notes = aircraft_table(result, horizon).note.sort_index().to_numpy(dtype=object)
    notes = np.array([_DOUBTS.get(state, "") for state in result.path_state[path].tolist()], dtype=object)
    notes = np.where(is_limiting & ~exceeded, aircraft_notes[aircraft], notes)
    notes[has_run_out] = [f"{RUN_OUT_NOTE} {note}".strip() for note in notes[has_run_out]]
    never: BoolArray = np.zeros(len(path), dtype=bool)
    bases = status.base.to_numpy(dtype=object)[rows]
    names = np.array(readings.aircraft_names, dtype=object)
    items = pd.DataFrame(
        {
            "aircraft": names[aircraft],
            "base": bases[aircraft],
            "check": np.array(readings.parameter_names, dtype=object)[paths.parameter[path]],
            "status": np.select([exceeded | has_run_out, is_soon], ["overdue", "due-soon"], "ok"),
            "limited_by": clock or readings.time_unit,
            "note": notes,
        },
        dtype=object,
    ).assign(
        due_day=due_day,
        late_day=late_day,
        remaining=remaining,
        late=far,
        path=path,
        exceeded=exceeded,
        extrapolated=paths.fleet.is_extrapolated[path] & ~exceeded if paths.fleet else never,
        wearing_faster=result.path_state[path] == PathState.SPED_UP,
    )
    if clock in ("hours", "cycles"):
        items[f"remaining_{clock}"] = left
    without = ~result.is_ranked & (result.status != AircraftStatus.REMOVED)
    unknown = {"aircraft": names[without], "base": bases[without], "note": aircraft_notes[without]}
    unknowns = pd.DataFrame(unknown | {"check": NO_FORECAST, "status": "unknown"}, dtype=object)
    return pd.concat([items, unknowns], ignore_index=True).assign(kind="forecast")


def _flown_since(result: Forecast, last_day: FloatArray, status: pd.DataFrame, clock: str) -> FloatArray:
    """From each aircraft's latest reading to its status, where the two are plainly on one clock."""
    rows = rows_of(result.data.readings.aircraft_names, status)
    flown = at_rows(status[clock], rows) - result.hours
    days = at_rows(status.day, rows) - last_day
    return np.where((flown > 0) & (flown <= 24 * (days + 1)), flown, 0.0)
