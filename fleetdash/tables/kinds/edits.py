"""A planner's changes to a fleet's readings. Each finds its reading by what it says, so it fits any version.

Where time is a date, the `time` of a reading here is that day.
"""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fleetdash.errors import InputError
from fleetdash.phrases import counted, date_words
from fleetdash.tables import sizes
from fleetdash.tables.cells.dates import date_of
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.amendments import UPLOAD_REMARKS, positions, reading_words, time_words
from fleetdash.tables.kinds.edit_checks import JUST_AFTER, Doubt, When, check_course, check_not_future, place_of
from fleetdash.tables.kinds.limits import parameter_key
from fleetdash.tables.kinds.readings import Amendment, Changed, DataSet, Event, Readings

# A value further outside all the others than this many times their span is probably a slip of the decimal point.
FAR_OUTSIDE = 3
_OF_ONE_VERSION = ("This version adds", "It corrects", "New in it", *UPLOAD_REMARKS)


class Reading(NamedTuple):
    aircraft: str
    parameter: str
    time: float
    value: float


def exclude(data: DataSet, reading: Reading) -> Changed:
    rest, was = _taken_out(data.readings, reading)
    if not len(rest.time):
        raise InputError("That is the fleet's only reading. Correct it, or delete the fleet.")
    return _changed(data, rest, f"Excluded {_words(rest, reading)}", (*data.amendments, was))


def take_back(data: DataSet, reading: Reading) -> Changed:
    was = next((each for each in data.amendments if each.is_excluded and each[:4] == reading), None)
    if was is None:
        raise InputError("That reading is no longer excluded.")
    readings = _with_rows(data.readings, [reading], was.day, was.conditions)
    others = tuple(each for each in data.amendments if each is not was)
    return _changed(data, readings, f"Took back {_words(readings, reading)}", others)


def correct(data: DataSet, reading: Reading, value: float, when: When, today: datetime.date) -> Changed:
    rest, was = _taken_out(data.readings, reading)
    new = reading._replace(time=_time(rest, when), value=value)
    is_moved = (new.time, when.day) != (was.time, was.day)
    if new == reading and not is_moved:
        raise InputError("Nothing has been changed.", "value")
    if is_moved:
        _check_when(rest, new.aircraft, when, today)
    if new.time != was.time and len(positions(rest, *new[:3])):
        raise InputError(f"There is already a reading {time_words(rest, new.time)}.", _time_field(rest))
    if value != reading.value:
        _check_value(data, new, when, "value")
    changes = [f"from {reading.value:,.10g} to {value:,.10g}"] if value != reading.value else []
    if new.time != was.time:
        changes.append(f"to be {time_words(rest, new.time)}")
    if when.day != was.day and not rest.day_zero:
        changes.append(f"to be dated {date_words(date_of(when.day))}" if when.day else "to have no date")
    # An earlier correction of this reading now leads here too, and a mistake that is restored is none.
    amendments = [
        each._replace(new_time=new.time, new_value=value) if _leads_to(each, reading) else each
        for each in (*data.amendments, was._replace(new_time=was.time, new_value=was.value))
    ]
    standing = tuple(each for each in amendments if each[:4] != new or each.day != when.day)
    readings = _with_rows(rest, [new], when.day, was.conditions)
    return _changed(data, readings, f"Corrected {_words(rest, reading)} {' and '.join(changes)}", standing)


def add_readings(
    data: DataSet,
    aircraft: str,
    when: When,
    values: Mapping[str, float],
    today: datetime.date,
    conditions: Mapping[str, float] | None = None,
) -> Changed:
    """`values` are by parameter. A refusal of one names the field `value:PARAMETER`."""
    readings, aircraft = _with_aircraft(data, aircraft)
    time = _time(readings, when)
    if not values:
        raise InputError("Type at least one reading.")
    _check_when(readings, aircraft, when, today)
    rows = [Reading(aircraft, parameter, time, value) for parameter, value in values.items()]
    for row in rows:
        _check_value(data, row, when, f"value:{row.parameter}")
        if len(positions(readings, *row[:3])):
            raise InputError(
                f"There is already a reading {time_words(readings, time)}. Correct that one on the Data page.",
                f"value:{row.parameter}",
            )
    what = f"Added {counted(len(rows), 'reading')} of {aircraft} {time_words(readings, time)}"
    return _changed(data, _with_rows(readings, rows, when.day, conditions or {}), what, data.amendments)


def record_replacement(
    data: DataSet,
    aircraft: str,
    parameter: str,
    when: When,
    today: datetime.date,
    value_after: float | None = None,
    is_read_already: bool = False,
) -> Changed:
    """`is_read_already` says that the reading on record at that time was taken after the work."""
    readings = data.readings
    number = place_of(aircraft, readings.aircraft_names, "aircraft")
    of = place_of(parameter, readings.parameter_names, "parameter", parameter_key)
    aircraft, parameter = readings.aircraft_names[number], readings.parameter_names[of]
    time = _time(readings, when)
    _check_when(readings, aircraft, when, today)
    event = Event(number, of, time - (readings.day_zero or 0), "replaced")
    if any(e[:2] == event[:2] and abs(e.time - event.time) < 2 * JUST_AFTER for e in readings.events):
        raise InputError("That replacement is on record already.", _time_field(readings))
    if is_read_already:
        if value_after is not None:
            raise InputError("Leave this blank if the reading on record was taken after the work.", "value")
        if not len(positions(readings, aircraft, parameter, time)):
            raise InputError(f"There is no reading {time_words(readings, time)}.", "is_read_already")
        event = event._replace(time=max(event.time - JUST_AFTER, 0))
    if value_after is not None:
        after = Reading(aircraft, parameter, time + JUST_AFTER, value_after)
        _check_value(data, after, when, "value")
        readings = _with_rows(readings, [after], when.day, {})
    what = f"Recorded a replacement or repair for {reading_words(readings, aircraft, parameter, time)}"
    if when.day and not readings.day_zero:
        what += f" on {date_words(date_of(when.day))}"
    return _changed(data, replace(readings, events=tuple(sorted((*readings.events, event)))), what, data.amendments)


def remove_event(data: DataSet, aircraft: str, parameter: str, time: float) -> Changed:
    readings = data.readings
    names = (*readings.parameter_names, "")
    for event in readings.events:
        at = event.time + (readings.day_zero or 0)
        if (readings.aircraft_names[event.aircraft], names[event.parameter], at) == (aircraft, parameter, time):
            rest = replace(readings, events=tuple(each for each in readings.events if each != event))
            what = f"Removed the event “{event.kind}” of {aircraft} {time_words(readings, time)}"
            return _changed(data, rest, what, data.amendments)
    raise InputError("That event is no longer on record.")


def with_dates(data: DataSet, dated: Sequence[Readings]) -> Changed:
    """Undated readings take the date that the same aircraft had at the same clock in `dated`."""
    readings = data.readings
    known: dict[tuple[str, float], float] = {}
    for each in dated:
        if each.day is not None:
            names = np.array([name_key(name) for name in each.aircraft_names])
            has = ~np.isnan(each.day)
            known.update(zip(zip(names[each.aircraft[has]], each.time[has], strict=True), each.day[has], strict=True))
    keys = np.array([name_key(name) for name in readings.aircraft_names])[readings.aircraft]
    found = np.array([known.get(key, np.nan) for key in zip(keys, readings.time, strict=True)])
    before = np.full(len(found), np.nan) if readings.day is None else readings.day
    if not (count := int((np.isnan(before) & ~np.isnan(found)).sum())):
        raise InputError("The stored files give no further dates.")
    readings = replace(readings, day=np.where(np.isnan(before), found, before))
    return _changed(data, readings, f"Read the dates of {counted(count, 'reading')}", data.amendments)


def _changed(data: DataSet, readings: Readings, what: str, amendments: tuple[Amendment, ...]) -> Changed:
    notes = tuple(note for note in readings.notes if not note.startswith(_OF_ONE_VERSION))
    return Changed(replace(data, readings=replace(readings, notes=notes), amendments=amendments), what)


def _words(readings: Readings, reading: Reading) -> str:
    return reading_words(readings, *reading[:3])


def _leads_to(amendment: Amendment, reading: Reading) -> bool:
    return (*amendment[:2], amendment.new_time, amendment.new_value) == reading


def _taken_out(readings: Readings, reading: Reading) -> tuple[Readings, Amendment]:
    found = positions(readings, *reading[:3])
    found = found[readings.value[found] == reading.value]
    if not len(found):
        raise InputError("That reading has been changed or excluded since this page was drawn. Nothing was saved.")
    at, days = found[0], readings.days
    day = None if days is None or np.isnan(days[at]) else float(days[at])
    conditions = {each.name: float(each.values[at]) for each in readings.conditions if not np.isnan(each.values[at])}
    rest = readings.only(np.arange(len(readings.time)) != at, readings.events)
    return rest, Amendment(*reading, day, conditions)


def _with_rows(old: Readings, rows: Sequence[Reading], day: float | None, conditions: Mapping[str, float]) -> Readings:
    sizes.check_readings(len(old.time) + len(rows))
    days = old.day
    if not old.day_zero and (days is not None or day is not None):
        days = np.full(len(old.time), np.nan) if days is None else days
        days = np.append(days, [np.nan if day is None else day] * len(rows))
    whole = replace(
        old,
        aircraft=np.append(old.aircraft, [old.aircraft_names.index(row.aircraft) for row in rows]),
        parameter=np.append(old.parameter, [old.parameter_names.index(row.parameter) for row in rows]),
        time=np.append(old.time, [row.time - (old.day_zero or 0) for row in rows]),
        value=np.append(old.value, [row.value for row in rows]),
        day=days,
        conditions=tuple(
            replace(each, values=np.append(each.values, [conditions.get(each.name, np.nan)] * len(rows)))
            for each in old.conditions
        ),
    )
    return whole.only(np.lexsort((whole.value, whole.time, whole.parameter, whole.aircraft)), whole.events)


def _with_aircraft(data: DataSet, name: str) -> tuple[Readings, str]:
    """One that is only in the status table joins the readings."""
    readings = data.readings
    names = [*readings.aircraft_names, *(data.status.rows.aircraft if data.status else ())]
    name = names[place_of(name, list(names), "aircraft")]
    if name not in readings.aircraft_names:
        groups = {group: (*members, "") for group, members in readings.groups.items()}
        readings = replace(readings, aircraft_names=(*readings.aircraft_names, name), groups=groups)
    return readings, name


def _time_field(readings: Readings) -> str:
    return "day" if readings.day_zero else "clock"


def _time(readings: Readings, when: When) -> float:
    time = when.day if readings.day_zero else when.clock
    if time is None:
        raise InputError("This is needed.", _time_field(readings))
    if readings.day_zero and time < readings.day_zero:
        raise InputError(f"This fleet's record begins on {date_words(date_of(readings.day_zero))}.", "day")
    if time < 0:
        raise InputError("It cannot be negative.", "clock")
    return time


def _check_when(readings: Readings, aircraft: str, when: When, today: datetime.date) -> None:
    if not when.is_sure:
        check_not_future(when.day, today)
    if readings.day is not None:
        own = readings.aircraft == readings.aircraft_names.index(aircraft)
        check_course(when, readings.time[own], readings.day[own], readings.time_unit)


def _check_value(data: DataSet, row: Reading, when: When, field: str) -> None:
    number = place_of(row.parameter, data.readings.parameter_names, "parameter", parameter_key)
    limit = data.limits[number]
    levels = [level for level in (limit.nominal, limit.lower, limit.upper) if level is not None]
    usual = np.append(data.readings.value[data.readings.parameter == number], levels)
    if when.is_sure or not len(usual) or not (span := np.ptp(usual)):
        return
    if not usual.min() - FAR_OUTSIDE * span <= row.value <= usual.max() + FAR_OUTSIDE * span:
        raise Doubt(f"All other readings and limits lie from {usual.min():,.6g} to {usual.max():,.6g}.", field)
