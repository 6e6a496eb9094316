"""An upload of readings added to a fleet, with regard for what planners have excluded and corrected.

A cumulative file holds its old mistakes again each month. Those stay out. A new value in their place is taken.
"""

from dataclasses import replace

import numpy as np

from fleetdash.arrays import IntArray
from fleetdash.phrases import amount, counted, date_words, listed
from fleetdash.tables.cells.dates import date_of
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.limits import parameter_key
from fleetdash.tables.kinds.merging import merged
from fleetdash.tables.kinds.readings import Amendment, Changed, DataSet, Readings

# How the notes begin that a planner should see at once.
UPLOAD_REMARKS = ("The file holds again", "The file overrules")


def with_readings(old: DataSet, new: DataSet) -> Changed:
    """All else that the fleet holds is kept."""
    if not old.readings.parameter_names:
        whole = replace(old, readings=new.readings, limits=new.limits, limit_notes=new.limit_notes)
        return Changed(whole, f"Added {counted(len(new.readings.time), 'reading')}")
    added, standing, notes = _without_old_mistakes(old, new.readings)
    both = merged(old, replace(new, readings=added))
    readings = replace(both.readings, notes=(*both.readings.notes, *notes))
    whole = replace(old, readings=readings, limits=both.limits, limit_notes=both.limit_notes, amendments=standing)
    return Changed(whole, f"Added {counted(len(readings.time) - len(old.readings.time), 'reading')}")


def positions(readings: Readings, aircraft: str, parameter: str, time: float) -> IntArray:
    """Of the readings taken then. Where time is a date, `time` is that day."""
    aircraft_keys = [name_key(name) for name in readings.aircraft_names]
    parameter_keys = [parameter_key(name) for name in readings.parameter_names]
    if name_key(aircraft) not in aircraft_keys or parameter_key(parameter) not in parameter_keys:
        return np.empty(0, np.intp)
    number = aircraft_keys.index(name_key(aircraft))
    own = np.arange(*np.searchsorted(readings.aircraft, [number, number + 1]))
    is_of_parameter = readings.parameter[own] == parameter_keys.index(parameter_key(parameter))
    return own[is_of_parameter & (readings.time[own] + (readings.day_zero or 0) == time)]


def time_words(readings: Readings, time: float) -> str:
    if readings.day_zero:
        return f"on {date_words(date_of(time))}"
    return f"at {time:,.10g} {readings.time_unit}".strip()


def reading_words(readings: Readings, aircraft: str, parameter: str, time: float) -> str:
    return f"{aircraft}'s {parameter} {time_words(readings, time)}"


def _without_old_mistakes(old: DataSet, added: Readings) -> tuple[Readings, tuple[Amendment, ...], list[str]]:
    """The readings to add, the amendments that still stand, and notes on both."""
    kept = np.ones(len(added.time), dtype=bool)
    repeats = [_repeats(added, each) for each in old.amendments]
    for again in repeats:
        kept[again] = False
    standing, overruled = [], []
    excluded: list[str] = []
    corrected: list[str] = []
    for each, again in zip(old.amendments, repeats, strict=True):
        words = reading_words(old.readings, each.aircraft, each.parameter, each.time)
        there = positions(added, each.aircraft, each.parameter, each.time if each.new_time is None else each.new_time)
        there = there[kept[there]]
        if len(there) and not len(again) and each.new_value not in added.value[there]:
            was = "excluded" if each.is_excluded else f"corrected to {amount(each.new_value, '')}"
            overruled.append(f"{words} was {was}, and is now {amount(float(added.value[there[0]]), '')}")
            continue
        standing.append(each)
        if len(again):
            (excluded if each.is_excluded else corrected).append(words)
    notes = []
    if excluded:
        notes.append(f"The file holds again what was excluded, and it stays excluded: {listed(excluded)}.")
    if corrected:
        notes.append(f"The file holds again what was corrected, and the correction stands: {listed(corrected)}.")
    if overruled:
        notes.append(f"The file overrules what a planner changed: {listed(overruled)}.")
    return added.only(kept, added.events), tuple(standing), notes


def _repeats(added: Readings, amendment: Amendment) -> IntArray:
    same_time = positions(added, amendment.aircraft, amendment.parameter, amendment.time)
    return same_time[added.value[same_time] == amendment.value]
