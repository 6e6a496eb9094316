"""A row for each aircraft: its forecast, and how far that can be relied on."""

import numpy as np
import pandas as pd

from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.standing import DOUBTFUL, AircraftStatus, PathState, aircraft_notes, has_few_readings
from fleetdash.arrays import BoolArray, FloatArray, ObjectArray
from fleetdash.phrases import amount

THIN_NOTE = "Thin evidence: its own readings say little about its rate."


def aircraft_table(result: Forecast, horizon: float) -> pd.DataFrame:
    """In order of rank, and indexed by each aircraft's position in the forecast."""
    readings, paths = result.data.readings, result.paths
    states = np.full((len(result.hours), len(readings.parameter_names)), PathState.NOT_MEASURED, dtype=np.int8)
    states[paths.aircraft, paths.parameter] = result.path_state
    notes, not_forecast = aircraft_notes(states, readings.aircraft_names, readings.parameter_names, readings.faults)
    for number, event in result.ended.items():
        notes[number] = f"{event.kind.capitalize()} at {amount(event.time, readings.time_unit)}."
        not_forecast[number] = []

    has_forecast = result.status == AircraftStatus.OK
    limiting = np.where(result.limiting_path >= 0, paths.parameter[result.limiting_path], -1)
    bases = np.array([*map(result.basis_of, range(len(readings.parameter_names))), None], dtype=object)[limiting]
    bases[~has_forecast] = None
    is_thin = paths.fleet.is_thin if paths.fleet else has_few_readings(paths.readings, paths.fit)
    is_thin = has_forecast & is_thin[result.limiting_path]
    level, age = np.where(has_forecast, _experience(result)[limiting].T, np.nan)
    is_extrapolated = None  # The paper's method does not ask.
    if paths.fleet:
        is_extrapolated = has_forecast & paths.fleet.is_extrapolated[result.limiting_path]
        # Where it has few readings, the note already says so.
        unsaid = is_thin & (result.path_state[result.limiting_path] != PathState.THIN)
        _add(notes, unsaid, [THIN_NOTE] * unsaid.sum())
        for number in set(limiting[is_extrapolated].tolist()):
            where, reach = is_extrapolated & (limiting == number), experience_words(result, number)
            times = [amount(left, readings.time_unit) for left in result.remaining[where].tolist()]
            _add(
                notes,
                where,
                [f"Inspect again within {time}: the fleet's experience ends at {reach}." for time in times],
            )

    table = pd.DataFrame(
        {
            "aircraft": readings.aircraft_names,
            "status": result.status,
            "hours": result.hours,
            "gamma_life": result.gamma_life,
            "median_life": result.median_life,
            "remaining": result.remaining,
            "limiting_parameter": np.array([*readings.parameter_names, None], dtype=object)[limiting],
            "chance_through_horizon": np.where(result.is_ranked, 1 - result.due_within(horizon), np.nan),
            "not_forecast": not_forecast,
            "poor_fit": np.isin(states, DOUBTFUL).any(axis=1) & ~result.is_removed,
            "note": notes,
            "basis": bases,
            "wearing_faster": (states == PathState.SPED_UP).any(axis=1) & ~result.is_removed if paths.fleet else None,
            "extrapolated": is_extrapolated,
            "thin_evidence": is_thin,
            "experience_level": level,
            "experience_age": age,
        }
    ).iloc[result.order]
    ranks = pd.Series(np.arange(1, len(table) + 1), table.index, "Int64")
    table.insert(0, "rank", ranks.where(table.remaining.notna()))
    return table


def experience_words(result: Forecast, parameter: int) -> str:
    """How far the fleet's experience goes. Once parts have reached the limit, only their age is news."""
    readings, limit = result.data.readings, result.data.limits[parameter]
    level, age = _experience(result)[parameter].tolist()
    old = f"parts about {amount(float(f'{age:.2g}'), readings.time_unit)} old"
    has_reached = (limit.upper is not None and level >= limit.upper) or (
        limit.lower is not None and level <= limit.lower
    )
    if has_reached or np.isnan(level):
        return old
    return f"a reading of {amount(level, readings.parameter_units[parameter])} and {old}"


def _experience(result: Forecast) -> FloatArray:
    """For each parameter, the reading and the age of a part that the fleet has reached."""
    experience = np.full((len(result.data.limits), 2), np.nan)
    for number, fit in result.paths.fleet.parameters.items() if result.paths.fleet else ():
        experience[number] = fit.experience
    return experience


def _add(notes: ObjectArray, where: BoolArray, sentences: list[str]) -> None:
    notes[where] = [f"{note} {sentence}".strip() for note, sentence in zip(notes[where], sentences, strict=True)]
