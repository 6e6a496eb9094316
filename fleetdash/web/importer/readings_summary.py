"""Readings in a sentence, and the first few as they were understood."""

import math

from dash import html
from dash.development.base_component import Component

from fleetdash.phrases import amount, counted, date_words, listed
from fleetdash.tables.cells.dates import date_of
from fleetdash.tables.kinds.readings import Condition, Readings
from fleetdash.web.parts import plain_table

SAMPLE_READINGS = 5


def summary(readings: Readings) -> str:
    return (
        f"{counted(len(readings.time), 'reading')} of {counted(len(readings.parameter_names), 'parameter')} on "
        f"{len(readings.aircraft_names):,} aircraft, up to {amount(readings.time.max(), readings.time_unit)}."
    )


def first_readings(readings: Readings) -> Component:
    rows = [
        [
            readings.aircraft_names[readings.aircraft[at]],
            *([] if readings.days is None else [_date_cell(readings.days[at])]),
            f"{readings.time[at]:,.10g}",
            readings.parameter_names[readings.parameter[at]],
            f"{readings.value[at]:,.10g} {readings.parameter_units[readings.parameter[at]]}",
            *(_condition_cell(condition, at) for condition in readings.conditions),
        ]
        for at in range(min(SAMPLE_READINGS, len(readings.time)))
    ]
    conditions = [f"Condition: {condition.name}" for condition in readings.conditions]
    dates = [] if readings.days is None else ["Date"]
    table = plain_table(["Aircraft", *dates, f"Age ({readings.time_unit})", "Parameter", "Value", *conditions], rows)
    return html.Div([table, html.P(f"Aircraft: {listed(readings.aircraft_names, most=12)}.", className="caption")])


def _date_cell(day: float) -> str:
    return "–" if math.isnan(day) else date_words(date_of(day))


def _condition_cell(condition: Condition, reading: int) -> str:
    value = float(condition.values[reading])
    if math.isnan(value):
        return "–"
    return condition.labels[int(value)] if condition.labels else f"{value:,.10g} {condition.unit}"
