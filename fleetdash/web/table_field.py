"""A small table typed on the page. table_editor.js draws it, and its text is its rows as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from dash import Input, State

from fleetdash.errors import InputError
from fleetdash.web.editor_field import EditorField, json_text
from fleetdash.web.form import cell_text
from fleetdash.web.site import Site
from fleetdash.web.typed_numbers import typed_number

MOST_ROWS, MOST_COLUMNS = 500, 34
Rows = list[list[str]]


@dataclass(frozen=True)
class TableField(EditorField):
    """`headings` are fixed columns. With a `column_noun`, more can be added after them."""

    editor = "table"
    headings: tuple[str, ...] = field(default=(), kw_only=True)
    text_columns: int = field(default=0, kw_only=True)
    row_noun: str = field(default="row", kw_only=True)
    column_noun: str | None = field(default=None, kw_only=True)
    may_be_empty: bool = field(default=False, kw_only=True)
    is_clearable: bool = field(default=False, kw_only=True)  # the page may blank it, and it then shows no example
    names_columns: bool = field(default=False, kw_only=True)  # the first row holds the added columns' names
    band_field: str | None = field(default=None, kw_only=True)  # rows are labelled as bands of that field's width

    def parse(self, text: str) -> Rows:
        """Without any empty rows at the end."""
        rows = self.loaded(text, self._is_table)
        while rows and not "".join(rows[-1]).strip():
            rows.pop()
        if len(rows) <= self.names_columns and not self.may_be_empty:
            raise InputError(f"Fill in at least one {self.row_noun}.", self.name)
        return rows

    def number(self, row: int, text: str, blank: float | None = None) -> float:
        try:
            if not text.strip() and blank is None:
                raise InputError("A cell is empty.")
            return blank if not text.strip() and blank is not None else typed_number(text)
        except InputError as error:
            raise InputError(f"Row {row + 1}: {error}", self.name) from None

    def show(self, value: Sequence[Sequence[object]]) -> str:
        return json_text([list(map(cell_text, row)) for row in value])

    def settings(self, prefix: str) -> dict[str, Any]:
        return {
            "headings": self.headings,
            "textColumns": self.text_columns,
            "rowNoun": self.row_noun,
            "columnNoun": self.column_noun,
            "namesColumns": self.names_columns,
            "bandInput": self.band_field and prefix + self.band_field,
            "mostRows": MOST_ROWS,
            "mostColumns": MOST_COLUMNS,
            **({"example": self.show([[""] * len(self.headings)])} if self.is_clearable else {}),
        }

    def register(self, site: Site, prefix: str) -> None:
        super().register(site, prefix)
        if self.is_clearable:
            control_id = f"{prefix}-{self.name}"
            site.app.clientside_callback(
                "(text, id) => { if (!text) dash_clientside.editors.mount(id, text); }",
                Input(control_id, "value"),
                State(control_id, "id"),
                prevent_initial_call=True,
            )

    def _is_table(self, rows: Any) -> bool:
        is_text = all(isinstance(row, list) and all(isinstance(cell, str) for cell in row) for row in rows)
        return is_text and len({len(row) for row in rows}) == 1 and len(rows[0]) >= max(len(self.headings), 1)
