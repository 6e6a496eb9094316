"""A row for each aircraft: its forecast, and how far that can be relied on."""

import numpy as np
import pandas as pd

from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.fleet_fit import ParameterFit
from fleetdash.analyses.forecast.standing import DOUBTFUL, AircraftStatus, PathState, aircraft_notes, has_few_readings
from fleetdash.analyses.forecast.use import use_of
from fleetdash.arrays import BoolArray, ObjectArray
from fleetdash.phrases import amount, rounded_down
from fleetdash.tables.cells.dates import iso_dates

# From this chance on, a speeding up shortens the usual cautious life, so it must be said.
POSSIBLE_SPEED_UP = 0.15
MAY_BE_FASTER_NOTE = "Its latest readings may show faster wear, and the forecast allows for that: measure again."
SLOWING_NOTE = "This counts on its wear slowing down, as the others' did. At its present rate it has {}."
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
    at = result.limiting_path
    bases = [result.basis_of(path) if known else None for path, known in zip(at.tolist(), has_forecast, strict=True)]
    poor_fit = np.isin(states, DOUBTFUL).any(axis=1) & ~result.is_removed
    is_thin = has_forecast & (paths.fleet.is_thin if paths.fleet else has_few_readings(paths.readings, paths.fit))[at]
    level, age = np.full((2, len(at)), np.nan)
    is_extrapolated = None  # The paper's method does not ask.
    if fleet := paths.fleet:
        is_extrapolated = has_forecast & fleet.is_extrapolated[at]
        may_be_faster = has_forecast & (fleet.speed_up_chance[at] > POSSIBLE_SPEED_UP) & ~fleet.has_sped_up[at]
        poor_fit |= may_be_faster
        _add(notes, may_be_faster, [MAY_BE_FASTER_NOTE] * may_be_faster.sum())
        counts_on_slowing = has_forecast & (result.remaining > fleet.at_present_rate[at])
        times = [_about(left, readings.time_unit) for left in fleet.at_present_rate[at][counts_on_slowing].tolist()]
        _add(notes, counts_on_slowing, [SLOWING_NOTE.format(time) for time in times])
        # Where it has few readings, the note already says so.
        unsaid = is_thin & (result.path_state[at] != PathState.THIN)
        _add(notes, unsaid, [THIN_NOTE] * unsaid.sum())
        for place, fit in enumerate(fleet.fits):
            own = has_forecast & (fleet.fit_of[at] == place)
            level[own], age[own] = fit.experience
            times = [_about(left, readings.time_unit) for left in result.remaining[own & is_extrapolated].tolist()]
            reach = f"the fleet's experience ends at {experience_words(result, fit)}"
            _add(notes, own & is_extrapolated, [f"Inspect again within {time}: {reach}." for time in times])

    use = use_of(result.data)
    due_day = use.day_after(np.arange(len(at)), np.where(result.status == AircraftStatus.EXCEEDED, 0, result.remaining))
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
            "poor_fit": poor_fit,
            "note": notes,
            "basis": np.array(bases, dtype=object),
            "wearing_faster": (states == PathState.SPED_UP).any(axis=1) & ~result.is_removed if paths.fleet else None,
            "extrapolated": is_extrapolated,
            "thin_evidence": is_thin,
            "experience_level": level,
            "experience_age": age,
            "last_date": pd.Series(iso_dates(use.last_day), dtype=object),
            "use_per_day": use.per_day,
            "due_date": pd.Series(iso_dates(due_day), dtype=object),
        }
    ).iloc[result.order]
    ranks = pd.Series(np.arange(1, len(table) + 1), table.index, "Int64")
    table.insert(0, "rank", ranks.where(table.remaining.notna()))
    return table


def experience_words(result: Forecast, fit: ParameterFit) -> str:
    """How far the fleet's experience goes. Once parts have reached the limit, only their age is news."""
    readings, limit = result.data.readings, result.data.limits[fit.parameter]
    level, age = fit.experience
    old = f"parts about {amount(float(f'{age:.2g}'), readings.time_unit)} old"
    has_reached = (limit.upper is not None and level >= limit.upper) or (
        limit.lower is not None and level <= limit.lower
    )
    if has_reached or np.isnan(level):
        return old
    return f"a reading of {amount(level, readings.parameter_units[fit.parameter])} and {old}"


def _add(notes: ObjectArray, where: BoolArray, sentences: list[str]) -> None:
    notes[where] = [f"{note} {sentence}".strip() for note, sentence in zip(notes[where], sentences, strict=True)]


def _about(left: float, unit: str) -> str:
    return f"about {amount(rounded_down(left), unit)}"
