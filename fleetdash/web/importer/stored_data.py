"""A stored fleet: its tabs, its limits, its name and its files."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.errors import InputError
from fleetdash.phrases import counted
from fleetdash.tables.kinds.demo import DEMO_NAMES
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.web.access import current_actor
from fleetdash.web.actions import Done, button
from fleetdash.web.editing.dialog import NEW_FLEET
from fleetdash.web.editing.readings_tab import readings_tab
from fleetdash.web.editing.schedule_tab import schedule_tab
from fleetdash.web.editing.undoing import announce, same_page
from fleetdash.web.editing.versions_tab import versions_card
from fleetdash.web.importer.limits_editor import cell_states, limits_editor, typed_limits
from fleetdash.web.importer.readings_summary import summary
from fleetdash.web.importer.stored_dates import dates_offer
from fleetdash.web.parts import card, icon, notes_list, page_link, problem, synthetic_badge
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Query, Site
from fleetdash.workspace.data_sets import Entry

TABS = {"readings": "Readings", "limits": "Limits", "status": "Status", "tasks": "Due list", "versions": "Versions"}
_OF_A_TAB = ("aircraft", "parameter", "task", "page")


def stored_view(site: Site, data_id: str, asked: Query) -> Component:
    try:
        entry, data = site.workspace.data_sets.entry(data_id), site.workspace.data_sets.get(data_id)
    except InputError as error:
        return problem(str(error))
    view = asked["view"] if asked.get("view") in TABS else _first_view(data)
    query = {"data": data_id, "view": view} | {name: asked[name] for name in _OF_A_TAB if asked.get(name)}
    tabs = [
        page_link(label, site.href("/data", {"data": data_id, "view": key}), "chosen" if key == view else "")
        for key, label in TABS.items()
    ]
    named: dict[str, Any] = {"aria-label": "The fleet's tables"}
    children = [
        html.Div([html.H1(entry.name), synthetic_badge() if entry.synthetic else None], className="title"),
        html.P(_holdings(data), className="answer"),
        None if entry.is_latest else _earlier(site, entry, query),
        dates_offer(site, data, data_id) if entry.is_latest else None,
        html.Nav(tabs, className="views", **named),
        *_tab(site, entry, data, query),
    ]
    return html.Div(children, className="stack")


def new_fleet_view(site: Site, asked: Query) -> Component:
    title = html.Div(html.H1("Start a fleet from its status table or due list"), className="title")
    tab = schedule_tab(site, NEW_FLEET, {"data": ""}, "tasks" if asked.get("view") == "tasks" else "status")
    return html.Div([title, html.P("It can take readings later."), *tab], className="stack")


def download_link(name: str, href: str) -> Component:
    return html.A([icon("download"), name], href=href, download="", className="btn btn-outline-secondary")


def delete_button(site: Site, kind: str, thing_id: str) -> Component | None:
    return button("Delete", "delete", "btn-outline-danger", kind=kind, id=thing_id, then=site.href("/data"))


def register(site: Site) -> None:
    data_sets = site.workspace.data_sets

    def rename(values: dict[str, Any]) -> Done:
        data_sets.change(values["data"], values["revision"], values["name"], data_sets.get(values["data"]).limits)
        return Done("Renamed.", same_page(site, values, values["data"]))

    site.actions["rename-fleet"] = rename

    @site.app.callback(
        Output(GO_TO, "data", allow_duplicate=True),
        Output("stored-problem", "children"),
        Input("save-stored", "n_clicks"),
        State("stored", "data"),
        cell_states("stored"),
        prevent_initial_call=True,
    )
    def change_limits(saves: int, seen_id: str, cells: list[str]) -> tuple[Any, Any]:
        if not saves:
            raise PreventUpdate
        try:
            entry, limits = data_sets.entry(seen_id), typed_limits(data_sets.get(seen_id).readings, cells)
            data_id = data_sets.change(seen_id, entry.revision, entry.name, limits)
        except InputError as error:
            return no_update, problem(str(error))
        if data_id == seen_id:
            return no_update, html.P("No limit has been changed.", role="status")
        announce(site, data_id, seen_id)
        return site.href("/data", {"data": data_id, "view": "limits"}), None


def _first_view(data: DataSet) -> str:
    if not data.has_readings:
        return "tasks"
    return "readings" if any(limit.is_set for limit in data.limits) else "limits"


def _holdings(data: DataSet) -> str:
    sentences = [summary(data.readings)] if data.has_readings else []
    if data.status and not data.has_readings:
        sentences.append(f"The status of {len(data.status.rows):,} aircraft.")
    if data.tasks:
        sentences.append(f"{counted(len(data.tasks.rows), 'scheduled task')}.")
    return " ".join(sentences) or "It holds nothing yet."


def _earlier(site: Site, entry: Entry, query: Query) -> Component:
    latest = site.workspace.data_sets.latest(entry.id)
    link = page_link("See the latest", site.href("/data", {**query, "data": latest.id}))
    return html.P([f"This is version {entry.version} of {latest.version}. ", link], className="notes")


def _tab(site: Site, entry: Entry, data: DataSet, query: Query) -> list[Component | None]:
    if query["view"] == "readings":
        return [*readings_tab(site, data, query), notes_list(data.readings.notes)]
    if query["view"] == "limits":
        return [_limits(entry, data), notes_list(data.limit_notes)]
    if query["view"] == "versions":
        return [versions_card(site, query), _name_and_files(site, entry)]
    return schedule_tab(site, data, query, "tasks" if query["view"] == "tasks" else "status")


def _limits(entry: Entry, data: DataSet) -> Component:
    if not data.limits:
        return html.P("Limits belong to the parameters of readings, and this fleet has none yet.")
    is_planner = current_actor().is_planner
    saving = [html.Div(dbc.Button("Save limits", id="save-stored"), className="actions"), html.Div(id="stored-problem")]
    editor = limits_editor("stored", data, read_only=not is_planner)
    return card(
        "Limits", dcc.Store("stored", data=entry.id), editor, *(saving if is_planner else []), style="limits-and-name"
    )


def _name_and_files(site: Site, entry: Entry) -> Component:
    data_sets = site.workspace.data_sets
    files = [
        download_link(name, site.href(f"/_download/data/{entry.id}/{position}"))
        for position, name in enumerate(data_sets.file_names(entry.id))
    ]
    if entry.id in DEMO_NAMES or not current_actor().is_planner:
        return card("Files", html.Div(files, className="actions"))
    if data_sets.uploading_versions(entry.id):
        columns = site.href("/data", {"data": entry.id, "columns": "1"})
        files.insert(0, page_link("Columns", columns, "btn btn-outline-primary"))
    box = dbc.Input(value=entry.name, id="fleet-name", name="name", size="sm")
    naming = [
        html.Div([html.Label("Name", htmlFor="fleet-name"), box], className="field"),
        button("Rename", "rename-fleet", data=entry.id, revision=entry.revision),
        delete_button(site, "fleet", entry.id),
    ]
    form: dict[str, Any] = {"data-form": ""}
    parts = [html.Div(naming, className="actions", **form), html.Div(files, className="actions")]
    return card("Name and files", *parts, style="limits-and-name")
