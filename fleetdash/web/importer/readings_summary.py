"""Readings in a sentence, and the first few as they were understood."""

import math

import numpy as np
from dash import html
from dash.development.base_component import Component

from fleetdash.phrases import amount, counted, listed
from fleetdash.tables.kinds.readings import Condition, Readings
from fleetdash.web.editing.forms import day_text
from fleetdash.web.parts import plain_table

SAMPLE_READINGS = 5


def summary(readings: Readings) -> str:
    extent = f"up to {amount(readings.time.max(), readings.time_unit)}"
    if readings.days is not None and not np.isnan(readings.days).all():
        first, last = day_text(float(np.nanmin(readings.days))), day_text(float(np.nanmax(readings.days)))
        dates = f"on {first}" if first == last else f"from {first} to {last}"
        extent = dates if readings.day_zero else f"{extent}, {dates}"
    return (
        f"{counted(len(readings.time), 'reading')} of {counted(len(readings.parameter_names), 'parameter')} on "
        f"{len(readings.aircraft_names):,} aircraft, {extent}."
    )


def first_readings(readings: Readings) -> Component:
    rows = [
        [
            readings.aircraft_names[readings.aircraft[at]],
            *([] if readings.days is None else [day_text(readings.days[at]) or "–"]),
            f"{readings.time[at]:,.10g}",
            readings.parameter_names[readings.parameter[at]],
            f"{readings.value[at]:,.10g} {readings.parameter_units[readings.parameter[at]]}",
            *(condition_cell(condition, at) for condition in readings.conditions),
        ]
        for at in range(min(SAMPLE_READINGS, len(readings.time)))
    ]
    conditions = [f"Condition: {condition.name}" for condition in readings.conditions]
    table = plain_table(
        [
            "Aircraft",
            *([] if readings.days is None else ["Date"]),
            f"Age ({readings.time_unit})",
            "Parameter",
            "Value",
            *conditions,
        ],
        rows,
    )
    return html.Div([table, html.P(f"Aircraft: {listed(readings.aircraft_names, most=12)}.", className="caption")])


def condition_cell(condition: Condition, reading: int) -> str:
    value = float(condition.values[reading])
    if math.isnan(value):
        return "–"
    return condition.labels[int(value)] if condition.labels else f"{value:,.10g} {condition.unit}"
