"""Readings cut into episodes: one part on one aircraft, from its fitting to its replacement or its latest reading."""

from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.forecast.naming_notes import naming_note
from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_ends, run_starts
from fleetdash.caching import cached, frozen_property
from fleetdash.models.forecast.paths import Paths
from fleetdash.phrases import amount
from fleetdash.tables.kinds.readings import DataSet, Event

# A replaced part's reading is less than this share as far from new as the one before it, by more than noise.
BACK_TO, NOISES = 0.5, 4


@dataclass(frozen=True, eq=False)
class Episodes:
    """In order of aircraft, parameter and time. Times are on the aircraft's clock."""

    paths: Paths
    aircraft: IntArray
    parameter: IntArray
    fitted_at: FloatArray
    ended: dict[int, Event]  # by aircraft: the failure or retirement that ends its record
    notes: tuple[str, ...]

    @frozen_property
    def is_current(self) -> BoolArray:
        return run_ends(self.aircraft, self.parameter)


@cached(4)
def episodes(data: DataSet) -> Episodes:
    readings = data.readings
    keys = readings.aircraft * len(readings.parameter_names) + readings.parameter
    time, value, fitted_at = readings.time, readings.value, np.zeros(len(keys))
    latest = np.full(len(readings.aircraft_names), -np.inf)
    np.maximum.at(latest, readings.aircraft, time)
    for event in readings.events:
        if event.kind == "replaced":
            latest[event.aircraft] = max(latest[event.aircraft], event.time)
    endings = [event for event in readings.events if event.kind != "replaced"]
    ended = {event.aircraft: event for event in endings if event.time >= latest[event.aircraft]}
    flown_on = sorted({readings.aircraft_names[e.aircraft] for e in endings if e.aircraft not in ended})
    notes = []
    if flown_on:
        opening = "Readings or a replacement follow the failure or retirement of "
        notes.append(naming_note(opening, [(name, name) for name in flown_on], ", so that record goes on."))

    replacements, unplaced, fresh = [e for e in readings.events if e.kind == "replaced"], [], {}
    starts, noise = (start_levels(data), _noises(data)) if replacements else (np.zeros(0), np.zeros(0))
    for event in sorted(replacements, key=lambda each: each.time):
        is_named = event.parameter >= 0 or len(starts) == 1
        placed = False
        for parameter in [max(event.parameter, 0)] if is_named else range(len(starts)):
            key = event.aircraft * len(starts) + parameter
            span = slice(*np.searchsorted(keys, [key, key + 1]))
            is_new, steps_back = _after(
                event.time, time[span], np.abs(value[span] - starts[parameter]), noise[parameter]
            )
            if is_named or steps_back:
                fitted_at[span][is_new], placed = event.time, True
                fresh[key] = None if is_new.any() else (key, event.time, starts[parameter], event.time)
        if not placed:
            name = readings.aircraft_names[event.aircraft]
            unplaced.append((name, f"{name} at {amount(event.time, readings.time_unit)}"))
    if unplaced:
        ending = ", so none was restarted. Name it, as in “replaced pressure”."
        notes.append(naming_note("No parameter steps back after the replacement on ", unplaced, ending, most=3))
    if replacements:
        # A part that has not been measured yet is taken to be as new.
        rows = np.column_stack([[keys, time, value, fitted_at], *filter(None, fresh.values())])
        rows = rows[:, np.lexsort(rows[[1, 3, 0]])]
        keys, time, value, fitted_at = rows[0].astype(np.intp), *rows[1:]
    first = run_starts(keys, fitted_at)
    aircraft, parameters = np.divmod(keys[first], len(readings.parameter_names))
    return Episodes(
        Paths(np.cumsum(first) - 1, time, value), aircraft, parameters, fitted_at[first], ended, tuple(notes)
    )


def start_levels(data: DataSet) -> FloatArray:
    """What each parameter reads when new."""
    pairs = zip(data.limits, data.readings.courses, strict=True)
    return np.nan_to_num([course.typical_start if limit.nominal is None else limit.nominal for limit, course in pairs])


def step_noise(steps: FloatArray) -> float:
    """The standard deviation of the change from one reading to the next, whatever a few of them do."""
    return 1.48 * float(np.median(np.abs(steps - np.median(steps)))) if len(steps) else 0.0


def _noises(data: DataSet) -> FloatArray:
    readings = data.readings
    follows = ~run_starts(readings.aircraft, readings.parameter)
    steps, parameter = np.diff(readings.value, prepend=0)[follows], readings.parameter[follows]
    return np.array([step_noise(steps[parameter == number]) for number in range(len(data.limits))])


def _after(when: float, time: FloatArray, wear: FloatArray, noise: float) -> tuple[BoolArray, bool]:
    """Which readings are the new part's, and whether they step back. One taken at the time itself may be either's."""
    worn = float(np.append(wear[time < when][-1:], wear[time == when]).max(initial=0))
    is_new = (time > when) | ((time == when) & (wear < BACK_TO * worn))
    first = float(wear[is_new][0]) if is_new.any() else np.inf
    return is_new, first < min(BACK_TO * worn, worn - NOISES * noise)
