"""A stored data set: look it over, rename it, change its limits, download it or delete it."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import DEMO_NAMES
from fleetdash.web.access import current_actor
from fleetdash.web.actions import button
from fleetdash.web.form import labelled
from fleetdash.web.importer.limits_editor import cell_states, limits_editor, typed_limits
from fleetdash.web.importer.readings_summary import first_readings, summary
from fleetdash.web.parts import card, icon, notes_list, page_link, problem, synthetic_badge, view_tabs
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Site


def stored_view(site: Site, data_id: str) -> Component:
    try:
        entry, data = site.workspace.data_sets.entry(data_id), site.workspace.data_sets.get(data_id)
    except InputError as error:
        return problem(str(error))
    versions = site.workspace.data_sets.versions(data_id)
    is_editable = data_id not in DEMO_NAMES and entry == versions[-1] and current_actor().is_planner
    files = [
        download_link(name, site.href(f"/_download/data/{data_id}/{position}"))
        for position, name in enumerate(site.workspace.data_sets.file_names(data_id))
    ]
    rank = page_link("See the ranking", site.href("/ranking", {"data": data_id}), "btn btn-primary")
    add = page_link("Add new readings", site.href("/data", {"data": data_id, "add": "1"}), "btn btn-outline-primary")
    if data_id not in DEMO_NAMES and files and current_actor().is_planner:
        columns = site.href("/data", {"data": data_id, "columns": "1"})
        files.insert(0, page_link("Columns", columns, "btn btn-outline-primary"))
    fixed = html.P(
        "Only a planner can change a data set, and only the latest version of one that was uploaded.", className="hint"
    )
    controls = editing(site, "stored", "data set", entry.id, entry.name) if is_editable else [fixed]
    earlier = [(f"Version {each.version}", site.href("/data", {"data": each.id}), each == entry) for each in versions]
    children = [
        dcc.Store("stored", data={"id": data_id, "revision": entry.revision}),
        html.Div([html.H1(entry.name), synthetic_badge() if entry.synthetic else None], className="title"),
        html.P(summary(data.readings), className="answer"),
        view_tabs(earlier) if len(earlier) > 1 else None,
        html.Div([rank, add if is_editable else None, *files], className="actions"),
        notes_list(data.notes),
        card(
            "Limits and name",
            limits_editor("stored", data, read_only=not is_editable),
            *controls,
            style="limits-and-name",
        ),
        card("First readings", first_readings(data.readings)),
    ]
    return html.Div(children, className="stack")


def download_link(name: str, href: str) -> Component:
    return html.A([icon("download"), name], href=href, download="", className="btn btn-outline-secondary")


def editing(site: Site, key: str, kind: str, thing_id: str, name: str) -> list[Component]:
    """The name, and buttons to save and to delete."""
    actions = [
        labelled(f"{key}-name", "Name", dbc.Input(value=name, id=f"{key}-name")),
        dbc.Button("Save changes", id=f"save-{key}"),
        button("Delete", "delete", "btn-outline-danger", kind=kind, id=thing_id, then=site.href("/data")),
    ]
    return [html.Div(actions, className="actions"), html.Div(id=f"{key}-problem")]


def register(site: Site) -> None:
    @site.app.callback(
        Output(GO_TO, "data", allow_duplicate=True),
        Output("stored-problem", "children"),
        Input("save-stored", "n_clicks"),
        State("stored", "data"),
        State("stored-name", "value"),
        cell_states("stored"),
        prevent_initial_call=True,
    )
    def change(saves: int, stored: dict[str, Any], name: str | None, cells: list[str]) -> tuple[Any, Any]:
        if not saves:
            raise PreventUpdate
        try:
            limits = typed_limits(site.workspace.data_sets.get(stored["id"]).readings, cells)
            data_id = site.workspace.data_sets.change(stored["id"], stored["revision"], name or "", limits)
        except InputError as error:
            return no_update, problem(str(error))
        return site.href("/data", {"data": data_id, "saved": str(stored["revision"])}), None
