"""A stored file of lives, parts or inspections: use it, rename it, download it or delete it."""

from typing import Any

from dash import Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.errors import InputError
from fleetdash.web.access import current_actor
from fleetdash.web.importer.stored_data import download_link, editing
from fleetdash.web.parts import card, page_link, problem
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Site
from fleetdash.workspace.attachments import Attachment

# For each kind of file: what it holds, its page, and the rest of that page's query.
KINDS: dict[str, tuple[str, str, dict[str, str]]] = {
    "lives": ("Lives", "/early-failures", {"variation": ""}),
    "parts": ("Installed parts", "/maintenance", {}),
    "records": ("Inspections of parts", "/maintenance", {}),
}


def file_view(site: Site, entry: Attachment) -> Component:
    holds, page, query = KINDS[entry.kind]
    links = [
        page_link("Use it", site.href(page, query | {entry.kind: entry.id}), "btn btn-primary"),
        download_link(entry.name, site.href(f"/_download/file/{entry.id}")),
    ]
    children = [
        dcc.Store("stored-file", data=entry.id),
        html.Div(html.H1(entry.name), className="title"),
        html.P(f"{holds}, uploaded on {entry.created_at:%d %b %Y}.", className="answer"),
        html.Div(links, className="actions"),
        card("Name", *editing(site, "file", "file", entry.id, entry.name)) if current_actor().is_planner else None,
    ]
    return html.Div(children, className="stack")


def register(site: Site) -> None:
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
