"""A field that holds more than a line of text: a table, a list of cards, or a block diagram."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Input, Output, State, html
from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.web.form import Field
from fleetdash.web.site import Query, Site


def json_text(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


@dataclass(frozen=True)
class EditorField(Field, ABC):
    """Its text is JSON in a hidden input, and a script of the name `editor` draws it and keeps it up to date."""

    editor: ClassVar[str]

    @abstractmethod
    def settings(self, prefix: str) -> dict[str, Any]:
        """For the script. `prefix` and a field's name make that field's id."""

    def loaded(self, text: str, is_sound: Callable[[Any], bool]) -> Any:
        with suppress(ValueError, TypeError, KeyError, AttributeError, RecursionError):
            if is_sound(value := json.loads(text)):
                return value
        raise InputError("The link is damaged. Edit this input, or open the page afresh.", self.name)

    def control(self, control_id: str, text: str, query: Query) -> Component:
        settings = {"label": self.label, "example": self.default} | self.settings(control_id.removesuffix(self.name))
        data: dict[str, Any] = {"data-settings": json.dumps(settings), "data-editor": self.editor}
        editor = html.Div(id=f"{control_id}-editor", className=f"editor {self.editor}-editor", **data)
        return html.Div([dbc.Input(id=control_id, value=text, type="hidden"), editor])

    def register(self, site: Site, prefix: str) -> None:
        control_id = f"{prefix}-{self.name}"
        site.app.clientside_callback(
            ClientsideFunction("editors", "mount"),
            Output(f"{control_id}-editor", "role"),
            Input(control_id, "id"),
            State(control_id, "value"),
        )
