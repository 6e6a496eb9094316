"""All of a fleet's readings, its events, and what has been excluded."""

from functools import partial
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from fleetdash.phrases import NO_VALUE
from fleetdash.tables.kinds.readings import DataSet, Readings
from fleetdash.web.editing.dialog import edit_button
from fleetdash.web.editing.forms import day_text
from fleetdash.web.editing.paging import matching, paged, row_filter
from fleetdash.web.editing.reading_forms import clock_label
from fleetdash.web.importer.readings_summary import condition_cell
from fleetdash.web.parts import card, plain_table
from fleetdash.web.site import Query, Site

MOST_LISTED = 100


def readings_tab(site: Site, data: DataSet, query: Query) -> list[Component | None]:
    readings, data_id = data.readings, query["data"]
    if not data.has_readings:
        return [html.P("This fleet has no readings yet. Drop a file of them, and wear forecasts join its due list.")]
    of_aircraft = matching(readings.aircraft_names, query.get("aircraft", ""))
    of_parameter = matching(readings.parameter_names, query.get("parameter", ""))
    rows = np.flatnonzero(of_aircraft[readings.aircraft] & of_parameter[readings.parameter])
    rows = rows[np.lexsort((readings.parameter[rows], -readings.time[rows], readings.aircraft[rows]))]
    aircraft, parameter = _only(readings.aircraft_names, of_aircraft), _only(readings.parameter_names, of_parameter)
    tools = [
        edit_button("Type readings", "reading", data_id, aircraft=aircraft),
        edit_button("Record a replacement", "replacement", data_id, aircraft=aircraft, subject=parameter),
    ]
    when = ["Date"] if readings.days is not None else []
    if not readings.day_zero:
        when.append(clock_label(readings))
    headings = ["Aircraft", *when, "Parameter", "Value", *(each.name for each in readings.conditions), "Change"]
    corrected = {(*each[:2], each.new_time, each.new_value): each.value for each in reversed(data.amendments)}
    table = paged(site, query, headings, rows, partial(_cells, readings, data_id, corrected))
    choices = {"aircraft": readings.aircraft_names, "parameter": readings.parameter_names}
    return [
        card("Readings, the latest first", row_filter(query, choices), table, tools=[each for each in tools if each]),
        _excluded(data, data_id, of_aircraft, of_parameter),
        _events(readings, data_id, of_aircraft, of_parameter),
    ]


def _only(names: tuple[str, ...], chosen: Any) -> str:
    return names[int(np.argmax(chosen))] if chosen.sum() == 1 else ""


def _cells(readings: Readings, data_id: str, corrected: dict[Any, float], at: int) -> list[Any]:
    aircraft, parameter = (
        readings.aircraft_names[readings.aircraft[at]],
        readings.parameter_names[readings.parameter[at]],
    )
    time, value = float(readings.time[at]) + (readings.day_zero or 0), float(readings.value[at])
    when = [] if readings.days is None else [day_text(readings.days[at]) or NO_VALUE]
    if not readings.day_zero:
        when.append(f"{time:,.10g}")
    shown = f"{value:,.10g} {readings.parameter_units[readings.parameter[at]]}"
    if (was := corrected.get((aircraft, parameter, time, value))) is not None:
        shown += " (corrected)" if was == value else f" (corrected from {was:,.10g})"
    edit = partial(edit_button, data_id=data_id, aircraft=aircraft, subject=parameter, at=time, value=value)
    conditions = [condition_cell(each, at) for each in readings.conditions]
    return [aircraft, *when, parameter, shown, *conditions, [edit("Correct", "correct"), edit("Exclude", "exclude")]]


def _time_text(readings: Readings, time: float) -> str:
    return day_text(time) if readings.day_zero else f"{time:,.10g} {readings.time_unit}"


def _excluded(data: DataSet, data_id: str, of_aircraft: Any, of_parameter: Any) -> Component | None:
    readings, rows = data.readings, []
    aircraft = set(np.array(readings.aircraft_names)[of_aircraft])
    parameters = set(np.array(readings.parameter_names)[of_parameter])
    for each in data.amendments:
        if each.is_excluded and each.aircraft in aircraft and each.parameter in parameters:
            which: dict[str, Any] = {"aircraft": each.aircraft, "subject": each.parameter, "at": each.time}
            back = edit_button("Take back", "take-back", data_id, value=each.value, **which)
            rows.append([each.aircraft, _time_text(readings, each.time), each.parameter, f"{each.value:,.10g}", back])
    return _listing("Excluded readings", ["Aircraft", "When", "Parameter", "Value", "Change"], rows, len(rows))


def _events(readings: Readings, data_id: str, of_aircraft: Any, of_parameter: Any) -> Component | None:
    events = [e for e in readings.events if of_aircraft[e.aircraft] and (e.parameter < 0 or of_parameter[e.parameter])]
    rows = []
    for event in events[:MOST_LISTED]:
        aircraft, parameter = readings.aircraft_names[event.aircraft], (*readings.parameter_names, "")[event.parameter]
        time = event.time + (readings.day_zero or 0)
        remove = edit_button("Remove", "remove-event", data_id, aircraft=aircraft, subject=parameter, at=time)
        rows.append([aircraft, _time_text(readings, time), parameter or NO_VALUE, event.kind.capitalize(), remove])
    return _listing("Events", ["Aircraft", "When", "Parameter", "Event", "Change"], rows, len(events))


def _listing(title: str, headings: list[str], rows: list[list[Any]], count: int) -> Component | None:
    if not rows:
        return None
    more = f"The first {MOST_LISTED} of {count:,}. Filter by aircraft to see the rest."
    table = plain_table(headings, rows[:MOST_LISTED], "fleet-rows")
    return card(title, table, html.P(more, className="hint") if count > MOST_LISTED else None)
