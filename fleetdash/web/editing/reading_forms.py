"""The forms that change readings."""

import datetime
from collections.abc import Callable

import numpy as np

from fleetdash.analyses.forecast.episodes import BACK_TO, start_levels
from fleetdash.errors import InputError
from fleetdash.tables.cells.dates import day_of
from fleetdash.tables.kinds import edits
from fleetdash.tables.kinds.amendments import positions, reading_words, time_words
from fleetdash.tables.kinds.edit_checks import place_of
from fleetdash.tables.kinds.readings import Changed, DataSet, Readings
from fleetdash.web.editing.forms import Asked, Box, Form, FormOf, Typed, day_text, number_text


def clock_label(readings: Readings) -> str:
    return "Hours" if readings.time_unit == "h" else f"Running time ({readings.time_unit})"


def _new_readings(data: DataSet, asked: Asked, today: datetime.date) -> Form:
    readings = data.readings
    if not readings.parameter_names:
        raise InputError("This fleet has no parameters yet. Upload or paste its first readings on the Data page.")
    boxes = [_aircraft_box(readings, asked), *_when_boxes(readings, asked, asked.at, day_of(today))]
    boxes += [Box(f"value:{name}", _with_unit(readings, name)) for name in readings.parameter_names]
    for each in readings.conditions:
        label = f"{each.name} ({each.unit})" if each.unit else each.name
        boxes.append(Box(f"condition:{each.name}", label, suggestions=each.labels))

    def apply(latest: DataSet, typed: Typed) -> Changed:
        when = typed.when()
        values = {name: typed.number(f"value:{name}", _size(readings, name)) for name in readings.parameter_names}
        given = {name: value for name, value in values.items() if value is not None}
        return edits.add_readings(latest, typed.text("aircraft"), when, given, today, _conditions(latest, typed))

    return Form("Add readings", boxes, apply, "Leave blank whatever was not measured.")


def _replacement(data: DataSet, asked: Asked, today: datetime.date) -> Form:
    readings = data.readings
    if not data.has_readings:
        raise InputError("This fleet has no readings. For scheduled work, mark its task done.")
    origin = readings.day_zero or 0
    clock = _latest_time(readings, asked.aircraft) if asked.at is None else asked.at
    # A page may propose a time on the readings' own clock, where that counts days.
    time = None if clock is None else clock + origin if clock < origin else clock
    there = np.empty(0, np.intp) if time is None else positions(readings, asked.aircraft, asked.subject, time)
    has_fallen = len(there) == 1 and _has_fallen(data, int(there[0]))
    day: float = day_of(today)
    is_past = time is not None and time < (_latest_time(readings, asked.aircraft) or 0)
    if readings.days is not None and (has_fallen or is_past):
        day = float(readings.days[there[0]]) if len(there) else np.nan
    boxes = [
        _aircraft_box(readings, asked),
        Box("parameter", "Parameter", asked.subject, suggestions=readings.parameter_names, is_choice=True),
        *_when_boxes(readings, asked, time, day),
        Box("value", "Reading after the work", hint="Optional. Without one, the part is taken to be as new."),
    ]
    if len(there) == 1:
        label = f"The reading of {readings.value[there[0]]:,.10g} {time_words(readings, time or 0)} was after the work"
        boxes.append(Box("is_read_already", label, "yes" if has_fallen else "", is_tick=True, is_wide=True))

    def apply(latest: DataSet, typed: Typed) -> Changed:
        parameter, when = typed.text("parameter"), typed.when()
        after = typed.number("value", _size(readings, parameter))
        is_read = bool(typed.text("is_read_already"))
        return edits.record_replacement(latest, typed.text("aircraft"), parameter, when, today, after, is_read)

    return Form("Record a replacement or repair", boxes, apply, "This parameter's wear starts again from there.")


def _correction(data: DataSet, asked: Asked, today: datetime.date) -> Form:
    readings, reading = data.readings, _reading(asked)
    there = positions(readings, *reading[:3])
    there = there[readings.value[there] == reading.value]
    day = float(readings.days[there[0]]) if readings.days is not None and len(there) else None
    boxes = [
        Box("value", _with_unit(readings, reading.parameter), number_text(reading.value), is_wide=True),
        *_when_boxes(readings, asked, reading.time, day),
    ]

    def apply(latest: DataSet, typed: Typed) -> Changed:
        if (value := typed.number("value", _size(readings, reading.parameter))) is None:
            raise InputError("This is needed. To leave the reading out, exclude it.", "value")
        return edits.correct(latest, reading, value, typed.when(), today)

    return Form(f"Correct {reading_words(readings, *reading[:3])}", boxes, apply)


def _of_one_reading(verb: str, edit: Callable[[DataSet, edits.Reading], Changed], remark: str) -> FormOf:
    def form(data: DataSet, asked: Asked, _today: datetime.date) -> Form:
        reading = _reading(asked)
        title = f"{verb} {reading_words(data.readings, *reading[:3])}"
        return Form(
            title, [], lambda latest, _: edit(latest, reading), f"It reads {reading.value:,.10g}. {remark}", verb
        )

    return form


def _event_removal(data: DataSet, asked: Asked, _today: datetime.date) -> Form:
    time = asked.at or 0
    return Form(
        f"Remove the event of {asked.aircraft} {time_words(data.readings, time)}",
        [],
        lambda latest, _: edits.remove_event(latest, asked.aircraft, asked.subject, time),
        "Its readings stay.",
        "Remove",
    )


def _reading(asked: Asked) -> edits.Reading:
    if asked.at is None or asked.value is None:
        raise InputError("Choose a reading on the Data page.")
    return edits.Reading(asked.aircraft, asked.subject, asked.at, asked.value)


def _aircraft_box(readings: Readings, asked: Asked) -> Box:
    return Box("aircraft", "Aircraft", asked.aircraft, suggestions=readings.aircraft_names)


def _when_boxes(readings: Readings, asked: Asked, clock: float | None, day: float | None) -> list[Box]:
    if readings.day_zero:
        return [Box("day", "Date", day_text(day))]
    latest = _latest_time(readings, asked.aircraft)
    hint = "" if latest is None else f"The latest reading is {time_words(readings, latest)}."
    clock_box = Box("clock", clock_label(readings), number_text(clock), hint)
    return [clock_box] if readings.day is None else [Box("day", "Date", day_text(day)), clock_box]


def _latest_time(readings: Readings, aircraft: str) -> float | None:
    if aircraft not in readings.aircraft_names:
        return None
    times = readings.time[readings.aircraft == readings.aircraft_names.index(aircraft)]
    return float(times.max()) + (readings.day_zero or 0) if len(times) else None


def _has_fallen(data: DataSet, at: int) -> bool:
    """Well back towards new, since the reading before it."""
    readings, parameter = data.readings, data.readings.parameter[at]
    if not at or (readings.aircraft[at - 1], readings.parameter[at - 1]) != (readings.aircraft[at], parameter):
        return False
    before, now = np.abs(readings.value[at - 1 : at + 1] - start_levels(data)[parameter])
    return bool(now < BACK_TO * before)


def _with_unit(readings: Readings, parameter: str) -> str:
    unit = readings.parameter_units[place_of(parameter, readings.parameter_names, "parameter")]
    return f"{parameter} ({unit})" if unit else parameter


def _size(readings: Readings, parameter: str) -> float:
    of_it = readings.parameter == place_of(parameter, readings.parameter_names, "parameter")
    return float(np.abs(readings.value[of_it]).max(initial=0))


def _conditions(data: DataSet, typed: Typed) -> dict[str, float]:
    given: dict[str, float] = {}
    for each in data.readings.conditions:
        name = f"condition:{each.name}"
        if each.labels and typed.text(name):
            try:
                given[each.name] = place_of(typed.text(name), each.labels, each.name)
            except InputError as error:
                raise InputError(str(error), name) from None
        elif (number := typed.number(name)) is not None:
            given[each.name] = number
    return given


READING_FORMS: dict[str, FormOf] = {
    "reading": _new_readings,
    "replacement": _replacement,
    "correct": _correction,
    "exclude": _of_one_reading("Exclude", edits.exclude, "It stays listed, and can be taken back."),
    "take-back": _of_one_reading("Take back", edits.take_back, "Forecasts will use it again."),
    "remove-event": _event_removal,
}
