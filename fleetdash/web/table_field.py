"""A small table typed on the page. table_editor.js draws it, and its text is its rows as JSON."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Input, Output, State, html
from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.tables.numbers import parse_number
from fleetdash.web.form import Field
from fleetdash.web.site import Query, Site

MOST_ROWS, MOST_COLUMNS = 200, 34
Rows = list[list[str]]


def table_text(rows: Sequence[Sequence[object]]) -> str:
    cells = [[cell if isinstance(cell, str) else f"{cell:g}" for cell in row] for row in rows]
    return json.dumps(cells, separators=(",", ":"), ensure_ascii=False)


@dataclass(frozen=True)
class TableField(Field):
    """`headings` are fixed columns. With a `column_noun`, more can be added after them."""

    headings: tuple[str, ...] = field(default=(), kw_only=True)
    text_columns: int = field(default=0, kw_only=True)
    row_noun: str = field(default="row", kw_only=True)
    column_noun: str | None = field(default=None, kw_only=True)
    names_columns: bool = field(default=False, kw_only=True)  # the first row holds the added columns' names
    band_field: str | None = field(default=None, kw_only=True)  # rows are labelled as bands of that field's width

    def parse(self, text: str) -> Rows:
        """Without any empty rows at the end."""
        try:
            rows = json.loads(text)
            is_table = all(isinstance(row, list) and all(isinstance(cell, str) for cell in row) for row in rows)
            is_table = is_table and isinstance(rows, list) and len({len(row) for row in rows}) == 1
        except (ValueError, TypeError, RecursionError):
            is_table = False
        if not is_table or len(rows[0]) < max(len(self.headings), 1):
            raise InputError("The link is damaged. Edit the table, or open the page afresh.", self.name)
        while rows and not "".join(rows[-1]).strip():
            rows.pop()
        if len(rows) <= self.names_columns:
            raise InputError(f"Fill in at least one {self.row_noun}.", self.name)
        return rows

    def number(self, row: int, text: str, blank: float | None = None) -> float:
        try:
            if not text.strip() and blank is None:
                raise InputError("A cell is empty.")
            return blank if not text.strip() and blank is not None else parse_number(text)
        except InputError as error:
            raise InputError(f"Row {row + 1}: {error}", self.name) from None

    def control(self, control_id: str, text: str, query: Query) -> Component:
        settings = {
            "label": self.label,
            "headings": self.headings,
            "textColumns": self.text_columns,
            "rowNoun": self.row_noun,
            "columnNoun": self.column_noun,
            "namesColumns": self.names_columns,
            "bandInput": self.band_field and control_id.removesuffix(self.name) + self.band_field,
            "example": self.default,
            "mostRows": MOST_ROWS,
            "mostColumns": MOST_COLUMNS,
        }
        data: dict[str, Any] = {"data-settings": json.dumps(settings)}
        editor = html.Div(id=f"{control_id}-editor", className="table-editor", **data)
        return html.Div([dbc.Input(id=control_id, value=text, type="hidden"), editor])

    def register(self, site: Site, prefix: str) -> None:
        control_id = f"{prefix}-{self.name}"
        site.app.clientside_callback(
            ClientsideFunction("tableEditor", "mount"),
            Output(f"{control_id}-editor", "role"),
            Input(control_id, "id"),
            State(control_id, "value"),
        )
