"""A stored file of lives, parts or inspections: use it, correct its columns, rename it, download it or delete it."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, dcc, html, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.errors import InputError
from fleetdash.web.access import current_actor
from fleetdash.web.form import labelled
from fleetdash.web.importer import file_preview
from fleetdash.web.importer.file_kinds import FILE_KINDS
from fleetdash.web.importer.stored_data import delete_button, download_link
from fleetdash.web.parts import card, page_link, problem
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Site
from fleetdash.workspace.attachments import Attachment

PLACE = "stored-read"


def file_view(site: Site, entry: Attachment) -> Component:
    kind = FILE_KINDS[entry.kind]
    links = [
        page_link("Use it", site.href(kind.page, kind.query | {entry.kind: entry.id}), "btn btn-primary"),
        download_link(entry.name, site.href(f"/_download/file/{entry.id}")),
    ]
    children = [
        dcc.Store("stored-file", data=entry.id),
        html.Div(html.H1(entry.name), className="title"),
        html.P(f"{kind.holds}, uploaded on {entry.created_at:%d %b %Y}."),
        html.Div(links, className="actions"),
        html.Div(file_preview.stored_file_preview(site, PLACE, entry.kind, entry.id), className="panel"),
        _naming(site, entry) if current_actor().is_planner else None,
    ]
    return html.Div(children, className="stack")


def _naming(site: Site, entry: Attachment) -> Component:
    actions = [
        labelled("file-name", "Name", dbc.Input(value=entry.name, id="file-name")),
        dbc.Button("Save changes", id="save-file"),
        delete_button(site, "file", entry.id),
    ]
    return card("Name", html.Div(actions, className="actions"), html.Div(id="file-problem"))


def register(site: Site) -> None:
    def show_copy(file_id: str, _is_new: bool) -> None:
        set_props(GO_TO, {"data": site.href("/data", {"file": file_id, "saved": "1"})})

    file_preview.register(site, PLACE, show_copy)

    @site.app.callback(
        Output(GO_TO, "data", allow_duplicate=True),
        Output("file-problem", "children"),
        Input("save-file", "n_clicks"),
        State("stored-file", "data"),
        State("file-name", "value"),
        prevent_initial_call=True,
    )
    def change(saves: int, file_id: str, name: str | None) -> tuple[Any, Any]:
        if not saves:
            raise PreventUpdate
        try:
            site.workspace.attachments.rename(file_id, name or "")
        except InputError as error:
            return no_update, problem(str(error))
        return site.href("/data", {"file": file_id, "saved": "1"}), None
