"""A field that names an uploaded file. An upload is previewed first, and kept once it is understood."""

from dataclasses import dataclass, field
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, html, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.errors import InputError
from fleetdash.web.access import current_actor
from fleetdash.web.form import Choice, Choices, TextField, select_options
from fleetdash.web.importer import file_preview
from fleetdash.web.importer.preview import DECIMAL_MARKS
from fleetdash.web.importer.uploads import uploaded_file
from fleetdash.web.parts import drop_zone, problem
from fleetdash.web.site import Query, Site

DECIMAL = Choice("decimal", choices={"": "Automatic", **DECIMAL_MARKS}, advanced=True, half=True)


@dataclass(frozen=True)
class FileField(TextField):
    """Its name is the kind of file."""

    site: Site = field(kw_only=True)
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
            html.Button("Columns", id=f"{control_id}-columns", type="button", className="as-link", hidden=not text),
            template,
        ]
        dialog = [dbc.ModalHeader(html.H2(id=f"{control_id}-title")), dbc.ModalBody(id=f"{control_id}-preview")]
        return html.Div(
            [
                html.Div(row, className="file-field"),
                html.Div(id=f"{control_id}-refusal", className="field-error", role="alert"),
                dbc.Modal(dialog, id=f"{control_id}-dialog", size="xl", backdrop="static", scrollable=True, fade=False),
            ]
        )

    def register(self, site: Site, prefix: str) -> None:
        control_id = f"{prefix}-{self.name}"
        place = f"{control_id}-read"

        def when_kept(file_id: str, is_new: bool) -> None:
            for other in self.clears if is_new else ():
                set_props(f"{prefix}-{other}", {"value": ""})
            set_props(f"{control_id}-dialog", {"is_open": False})
            set_props(control_id, {"options": select_options(self.choices()), "value": file_id})

        file_preview.register(site, place, when_kept)
        site.app.clientside_callback(
            "(chosen) => !chosen?.trim()",
            Output(f"{control_id}-columns", "hidden"),
            Input(control_id, "value"),
            prevent_initial_call=True,
        )

        @site.app.callback(
            Output(f"{control_id}-title", "children"),
            Output(f"{control_id}-preview", "children"),
            Output(f"{control_id}-dialog", "is_open"),
            Output(f"{control_id}-refusal", "children"),
            Output(f"{control_id}-upload", "contents"),
            Input(f"{control_id}-upload", "contents"),
            State(f"{control_id}-upload", "filename"),
            prevent_initial_call=True,
        )
        def upload(contents: str | None, name: str) -> tuple[Any, ...]:
            if not contents or not current_actor().is_planner:
                raise PreventUpdate
            try:
                body = file_preview.new_file_preview(site, place, self.name, uploaded_file(name, contents))
            except InputError as error:
                return no_update, no_update, False, f"Not uploaded. {error}", None
            return f"Preview of {name}, not yet saved", body, True, "", None

        @site.app.callback(
            Output(f"{control_id}-title", "children", allow_duplicate=True),
            Output(f"{control_id}-preview", "children", allow_duplicate=True),
            Output(f"{control_id}-dialog", "is_open", allow_duplicate=True),
            Input(f"{control_id}-columns", "n_clicks"),
            State(control_id, "value"),
            prevent_initial_call=True,
        )
        def review(clicks: int, file_id: str) -> tuple[Any, ...]:
            if not clicks:
                raise PreventUpdate
            try:
                title = f"How {site.workspace.attachments.file(file_id).name} is read"
                return title, file_preview.stored_file_preview(site, place, self.name, file_id), True
            except InputError as error:
                return "Columns", problem(str(error)), True
