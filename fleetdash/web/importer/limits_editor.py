"""The grid in which limits are typed."""

from collections.abc import Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, State, html
from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.phrases import figure, quoted
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import DataSet, Readings
from fleetdash.web.parts import plain_table
from fleetdash.web.typed_numbers import typed_number

SIDES = {"nominal": "Nominal (when new)", "lower": "Lower limit", "upper": "Upper limit"}
Typed = dict[str, list[str]]  # a parameter's three cells


def cell_states(editor: str) -> State:
    return State({"editor": editor, "cell": ALL}, "value")


def typed_by_parameter(parameters: Sequence[str], cells: Sequence[str | None]) -> Typed:
    texts = [cell or "" for cell in cells]
    return {name: texts[row * len(SIDES) : (row + 1) * len(SIDES)] for row, name in enumerate(parameters)}


def limit_cells(limit: Limit) -> list[str]:
    return ["" if (value := getattr(limit, side)) is None else f"{value:.15g}" for side in SIDES]


def limits_editor(editor: str, data: DataSet, typed: Typed | None = None, read_only: bool = False) -> Component:
    readings, rows = data.readings, []
    for row, limit in enumerate(data.limits):
        texts = (typed or {}).get(limit.parameter) or limit_cells(limit)
        cells = [
            _cell({"editor": editor, "cell": row * len(SIDES) + index}, text, f"{limit.parameter}: {side}", read_only)
            for index, (side, text) in enumerate(zip(SIDES.values(), texts, strict=True))
        ]
        values = readings.value[readings.parameter == row]
        span = (
            f"{figure(values.min())} to {figure(values.max())} {readings.parameter_units[row]}"
            if len(values)
            else "none"
        )
        rows.append([limit.parameter, span, *cells])
    return plain_table(["Parameter", "Readings", *SIDES.values()], rows, "limits")


def typed_limits(readings: Readings, cells: Sequence[str | None]) -> tuple[Limit, ...]:
    limits = []
    for row, (name, texts) in enumerate(typed_by_parameter(readings.parameter_names, cells).items()):
        largest = float(abs(readings.value[readings.parameter == row]).max(initial=0))
        values = []
        for side, text in zip(SIDES.values(), texts, strict=True):
            try:
                values.append(typed_number(text, about=largest) if text.strip() else None)
            except InputError as error:
                raise InputError(f"{side} of {quoted(name)}: {error}") from None
        limits.append(Limit(name, *values))
    return tuple(limits)


def _cell(cell_id: dict[str, Any], text: str, label: str, read_only: bool) -> Component:
    box = dbc.Input(value=text, id=cell_id, size="sm", inputmode="decimal", disabled=read_only, autocomplete="off")
    return html.Label([html.Span(label, className="visually-hidden"), box])
