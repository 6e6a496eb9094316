"""What the reader understood, shown so that it can be checked and corrected."""

import math

from dash import html
from dash.development.base_component import Component

from fleetdash.phrases import amount, counted, listed
from fleetdash.tables.kinds.readings import Condition, Readings
from fleetdash.tables.options import Role
from fleetdash.web.form import select
from fleetdash.web.importer.draft import Draft
from fleetdash.web.parts import plain_table

ROLE_WORDS: dict[Role, str] = {
    "aircraft": "Aircraft",
    "time": "Hours or cycles",
    "parameter": "Parameter's name",
    "value": "Readings",
    "unit": "Unit of measure",
    "group": "Group (batch, base)",
    "condition": "Operating condition",
    "event": "Event (replaced, failed)",
    "nominal": "Nominal",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "limit": "Limit",
    "ignore": "Not used",
}
MOST_COLUMNS = 100
SAMPLE_CELLS = 4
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
            f"{readings.time[at]:,.10g}",
            readings.parameter_names[readings.parameter[at]],
            f"{readings.value[at]:,.10g} {readings.parameter_units[readings.parameter[at]]}",
            *(_condition_cell(condition, at) for condition in readings.conditions),
        ]
        for at in range(min(SAMPLE_READINGS, len(readings.time)))
    ]
    conditions = [f"Condition: {condition.name}" for condition in readings.conditions]
    table = plain_table(["Aircraft", f"Age ({readings.time_unit})", "Parameter", "Value", *conditions], rows)
    return html.Div([table, html.P(f"Aircraft: {listed(readings.aircraft_names, most=12)}.", className="caption")])


def _condition_cell(condition: Condition, reading: int) -> str:
    value = float(condition.values[reading])
    if math.isnan(value):
        return "–"
    return condition.labels[int(value)] if condition.labels else f"{value:,.10g} {condition.unit}"


def column_roles(draft: Draft) -> Component | None:
    if draft.opened is None:
        return None
    table = draft.opened.table
    rows = []
    for column in table.columns[:MOST_COLUMNS]:
        role = draft.roles.get(column, "")
        choices = ({} if role else {"": "Not decided"}) | {str(key): words for key, words in ROLE_WORDS.items()}
        label = html.Span(f"Read {column.label} as", className="visually-hidden")
        sample = " · ".join(table.text(row, column)[:24] or "–" for row in range(min(SAMPLE_CELLS, len(table.codes))))
        rows.append(
            [
                column.letter,
                column.label,
                html.Label([label, select({"role_of": column.position}, choices, role)]),
                sample,
            ]
        )
    more = len(table.columns) - MOST_COLUMNS
    rest = (
        html.P(f"{counted(more, 'more column')} keep the roles found for them.", className="caption")
        if more > 0
        else None
    )
    return html.Div([plain_table(["", "Column", "Read as", "First cells"], rows, "roles"), rest])
