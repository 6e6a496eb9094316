"""The grid page's own kinds of field."""

from dataclasses import dataclass, field
from typing import Any

import dash_bootstrap_components as dbc
from dash.development.base_component import Component

from fleetdash.web.editor_field import EditorField, json_text
from fleetdash.web.form import TextField
from fleetdash.web.site import Query

Typed = dict[str, dict[str, str]]  # by row, and then by column
EVERY = ""  # the row that holds wherever no other says otherwise


@dataclass(frozen=True)
class AssumedTable(EditorField):
    """What the planner has typed over the figures that the answer assumed. assumed_editor.js draws it."""

    editor = "assumed"
    # Until an answer says what rows and columns there are.
    first_row: str = field(default="", kw_only=True)
    first_names: tuple[str, ...] = field(default=(), kw_only=True)  # of further rows
    first_column: tuple[str, str] | None = field(default=None, kw_only=True)  # its key and label
    # The rows whose assumed figures become typed ones, once a figure that depends on them is typed.
    takes_up: str | None = field(default=None, kw_only=True)  # "first-row" or "other-rows"

    def parse(self, text: str) -> Typed:
        return self.loaded(text, lambda rows: all(type(c) is str for row in rows.values() for c in row.values()))

    def show(self, value: Typed) -> str:
        return json_text(value) if value else ""

    def settings(self, prefix: str) -> dict[str, Any]:
        rows = [{"key": EVERY, "label": self.first_row}] if self.first_row else []
        blank = {
            "rows": [*rows, *({"key": name, "label": name} for name in self.first_names)],
            "columns": [{"key": self.first_column[0], "label": self.first_column[1]}] if self.first_column else [],
        }
        return {"name": self.name, "blank": blank, "takesUp": self.takes_up}


class Pins(EditorField):
    """Each is an aircraft, a check and a date. The grid's dialog makes them, and plan_pins.js lists them."""

    editor = "pins"

    def parse(self, text: str) -> list[dict[str, str]]:
        pins = self.loaded(text, lambda pins: type(pins) is list and all(type(p) is list and len(p) == 3 for p in pins))
        return [dict(zip(("aircraft", "check", "date"), pin, strict=True)) for pin in pins]

    def show(self, value: list[dict[str, str]]) -> str:
        return json_text([[pin["aircraft"], pin["check"], pin["date"]] for pin in value]) if value else ""

    def settings(self, prefix: str) -> dict[str, Any]:
        return {}


@dataclass(frozen=True)
class Unseen(TextField):
    """Only an address sets it."""

    is_unseen: bool = field(default=True, kw_only=True)

    def control(self, control_id: str, text: str, query: Query) -> Component:
        return dbc.Input(id=control_id, value=text, type="hidden")
