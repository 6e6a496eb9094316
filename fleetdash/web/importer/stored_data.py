"""A stored data set: look it over, rename it, change its limits, download it or delete it."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.errors import InputError
from fleetdash.tables.demo import DEMO_ID
from fleetdash.web.form import labelled
from fleetdash.web.importer.limits_editor import cell_states, limits_editor, typed_limits
from fleetdash.web.importer.preview import first_readings, summary
from fleetdash.web.parts import card, icon, notes_list, page_link, problem, synthetic_badge
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Site


def stored_view(site: Site, data_id: str) -> Component:
    try:
        entry, data = site.workspace.entry(data_id), site.workspace.get(data_id)
    except InputError as error:
        return problem(str(error))
    is_demo = data_id == DEMO_ID
    files = [
        download_link(name, site.href(f"/_download/data/{data_id}/{position}"))
        for position, name in enumerate(site.workspace.file_names(data_id))
    ]
    rank = page_link("See the ranking", site.href("/ranking", {"data": data_id}), "btn btn-primary")
    controls = (
        [html.P("The demo fleet cannot be changed.", className="hint")] if is_demo else editing("stored", entry.name)
    )
    children = [
        dcc.Store("stored", data={"id": data_id, "revision": entry.revision}),
        html.Div([html.H1(entry.name), synthetic_badge() if entry.synthetic else None], className="title"),
        html.P(summary(data.readings), className="answer"),
        html.Div([rank, *files], className="actions"),
        notes_list(data.notes),
        card("Limits and name", limits_editor("stored", data, read_only=is_demo), *controls, style="limits-and-name"),
        card("First readings", first_readings(data.readings)),
    ]
    return html.Div(children, className="stack")


def download_link(name: str, href: str) -> Component:
    return html.A([icon("download"), name], href=href, download="", className="btn btn-outline-secondary")


def editing(key: str, name: str) -> list[Component]:
    """The name, and buttons to save and to delete."""
    question = "Delete this, with its original files, for everyone? This cannot be undone."
    delete = dbc.Button("Delete", color="danger", outline=True)
    actions = [
        labelled(f"{key}-name", "Name", dbc.Input(value=name, id=f"{key}-name")),
        dbc.Button("Save changes", id=f"save-{key}"),
        dcc.ConfirmDialogProvider(delete, id=f"delete-{key}", message=question),
    ]
    return [html.Div(actions, className="actions"), html.Div(id=f"{key}-problem")]


def register(site: Site) -> None:
    @site.app.callback(
        Output(GO_TO, "data", allow_duplicate=True),
        Output("stored-problem", "children"),
        Input("save-stored", "n_clicks"),
        Input("delete-stored", "submit_n_clicks"),
        State("stored", "data"),
        State("stored-name", "value"),
        cell_states("stored"),
        prevent_initial_call=True,
    )
    def change(saves: int, deletes: int, stored: dict[str, Any], name: str | None, cells: list[str]) -> tuple[Any, Any]:
        if not (saves or deletes):
            raise PreventUpdate
        try:
            if deletes:
                site.workspace.delete(stored["id"])
                return site.href("/data"), None
            limits = typed_limits(site.workspace.get(stored["id"]).readings.parameter_names, cells)
            revision = site.workspace.change(stored["id"], stored["revision"], name or "", limits)
        except InputError as error:
            return no_update, problem(str(error))
        return site.href("/data", {"data": stored["id"], "saved": str(revision)}), None
