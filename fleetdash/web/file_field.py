"""A field that names an uploaded file. An upload is kept only if it can be read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, html, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.errors import InputError
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.web.access import current_actor
from fleetdash.web.form import Choice, Choices, TextField, select_options
from fleetdash.web.importer.uploads import uploaded_file
from fleetdash.web.parts import drop_zone
from fleetdash.web.site import Query, Site

DECIMAL_MARKS = {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}
DECIMAL = Choice("decimal", choices={"": "Automatic", **DECIMAL_MARKS}, advanced=True, half=True)


@dataclass(frozen=True)
class FileField(TextField):
    site: Site = field(kw_only=True)
    read: Callable[[SourceFile, ReadOptions], object] = field(kw_only=True)
    clears: tuple[str, ...] = field(default=(), kw_only=True)  # the example's settings, which do not suit other data

    def choices(self) -> Choices:
        entries = (entry for entry in self.site.workspace.attachments.entries() if entry.kind == self.name)
        return {"": self.if_blank} | {entry.id: f"{entry.name}, {entry.created_at:%d %b %H:%M}" for entry in entries}

    def control(self, control_id: str, text: str, query: Query) -> Component:
        choices = self.choices()
        options = select_options(choices if text in choices else {text: "(not found)", **choices})
        template = html.A("Template", href=self.site.href(f"/_download/template/{self.name}.xlsx"), download="")
        row = [
            dbc.Select(id=control_id, options=options, value=text or " ", size="sm"),
            drop_zone(f"{control_id}-upload", "Upload") if current_actor().is_planner else None,
            template,
        ]
        return html.Div(
            [
                html.Div(row, className="file-field"),
                html.Div(id=f"{control_id}-refusal", className="field-error", role="alert"),
            ]
        )

    def register(self, site: Site, prefix: str) -> None:
        control_id = f"{prefix}-{self.name}"

        @site.app.callback(
            Output(control_id, "options"),
            Output(control_id, "value"),
            Output(f"{control_id}-refusal", "children"),
            Output(f"{control_id}-upload", "contents"),
            Input(f"{control_id}-upload", "contents"),
            State(f"{control_id}-upload", "filename"),
            prevent_initial_call=True,
        )
        def upload(contents: str | None, name: str) -> tuple[Any, ...]:
            if not contents:
                raise PreventUpdate
            try:
                file_id = site.workspace.attachments.add(self.name, self._readable(uploaded_file(name, contents)))
            except InputError as error:
                return no_update, no_update, f"Not uploaded. {error}", None
            for other in self.clears:
                set_props(f"{prefix}-{other}", {"value": ""})
            return select_options(self.choices()), file_id, "", None

    def _readable(self, file: SourceFile) -> SourceFile:
        try:
            self.read(file, ReadOptions())
        except InputError as error:
            # The page has a field to settle that one.
            if error.field != DECIMAL.name:
                raise
        return file
