"""Uploading or pasting a status table or a due list: its preview, and the fleet that it goes into."""

import secrets
from dataclasses import replace
from functools import partial
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.analyses.due.edits import TITLES, Part, rows_of, with_table
from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import DEMO_NAMES
from fleetdash.tables.table import SourceFile
from fleetdash.web.access import current_actor
from fleetdash.web.editing.dialog import NEW_FLEET
from fleetdash.web.editing.undoing import announce
from fleetdash.web.form import labelled, select
from fleetdash.web.importer.corrections import Controls, Offer, Shown, follow, setting_refusal
from fleetdash.web.importer.preview import control_inputs, preview, settings_row, sheet_options
from fleetdash.web.importer.schedule_files import READERS, understood_table
from fleetdash.web.importer.uploads import uploaded_file
from fleetdash.web.parts import drop_zone, icon, problem
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Site
from fleetdash.workspace.data_sets import Upload

PLACE = "schedule"
SETTING_NAMES = ("sheet", "header_row", "decimal", "date_order", "separator", "encoding")
TEMPLATES: dict[Part, str] = {"status": "status", "tasks": "due-list"}
UPDATE, REPLACE, NEW = "update", "replace", "new"


def upload_panel(site: Site, part: Part, data_id: str, is_open: bool) -> Component | None:
    if not current_actor().is_planner:
        return None
    cells = dbc.Textarea(id="schedule-pasted", rows=4, size="sm", wrap="off")
    paste = [
        html.Summary("Paste its cells instead"),
        labelled("schedule-pasted", f"Cells of the {TITLES[part]}, with their column names", cells),
        dbc.Button("Read them", id="schedule-read", size="sm"),
    ]
    ways = [
        dcc.Store("schedule-for", data={"part": part, "data": data_id}),
        drop_zone("schedule-upload", [icon("file-earmark-arrow-up"), f"Drop a {TITLES[part]} here, or choose a file"]),
        html.Details(paste),
        html.A("Download its template", href=site.href(f"/_download/template/{TEMPLATES[part]}.xlsx"), download=""),
        html.Div(id="schedule-draft"),
    ]
    summary = html.Summary(f"Upload a {TITLES[part]}" if is_open else f"Upload a later {TITLES[part]}")
    return html.Details([summary, html.Div(ways, className="stack")], open=is_open, className="row-filter")


def register(site: Site) -> None:
    @site.app.callback(
        Output("schedule-draft", "children"),
        Output("schedule-upload", "contents"),
        Input("schedule-upload", "contents"),
        Input("schedule-read", "n_clicks"),
        State("schedule-upload", "filename"),
        State("schedule-pasted", "value"),
        State("schedule-for", "data"),
        prevent_initial_call=True,
    )
    def start(
        contents: str | None, clicks: int, name: str, pasted: str | None, aim: dict[str, Any]
    ) -> tuple[Any, None]:
        if not (contents or clicks) or not current_actor().is_planner:
            raise PreventUpdate
        try:
            file = SourceFile("Pasted cells.txt", (pasted or "").encode(errors="replace"))
            if ctx.triggered_id == "schedule-upload":
                file = uploaded_file(name, contents or "")
            return _draft(site, site.uploads.hold(file), aim["part"], aim["data"]), None
        except InputError as error:
            return problem(str(error)), None

    site.app.clientside_callback(
        f"(how) => how !== '{NEW}'", Output("schedule-naming", "hidden"), Input("schedule-how", "value")
    )

    @site.app.callback(
        Output("schedule-view", "children"),
        Output(f"{PLACE}-sheet", "options"),
        Output("schedule-keep", "disabled"),
        Output("schedule-shown", "data"),
        Input("schedule-token", "data"),
        control_inputs(PLACE, SETTING_NAMES),
        State("schedule-shown", "data"),
        State("schedule-for", "data"),
        running=[(Output("schedule-keeping", "disabled"), True, False)],
    )
    def show(token: str, controls: dict[str, Any], before: dict[str, Any], aim: dict[str, Any]) -> tuple[Any, ...]:
        try:
            series = site.workspace.data_sets.entry(aim["data"]).series if aim["data"] else ""
            understood, shown = follow(
                Shown(**before),
                Controls(**controls),
                partial(understood_table, aim["part"], site.uploads.file(token)),
                lambda headings: Offer.of(site.workspace.choices.latest(headings, series)),
            )
        except InputError as error:
            return problem(setting_refusal(error)), no_update, True, no_update
        view = preview(PLACE, understood, shown, style="finding")
        return view, sheet_options(understood), not understood.is_usable, shown.model_dump()

    @site.app.callback(
        Output(GO_TO, "data", allow_duplicate=True),
        Output("schedule-not-kept", "children"),
        Input("schedule-keep", "n_clicks"),
        State("schedule-token", "data"),
        State("schedule-shown", "data"),
        State("schedule-for", "data"),
        State("schedule-how", "value"),
        State("schedule-name", "value"),
        prevent_initial_call=True,
    )
    def keep(
        clicks: int, token: str, shown: dict[str, Any], aim: dict[str, Any], how: str, name: str
    ) -> tuple[Any, Any]:
        if not clicks:
            raise PreventUpdate
        try:
            data_id = _store(site, token, Shown(**shown), aim["part"], aim["data"], how, name or "")
        except InputError as error:
            return no_update, problem(str(error))
        announce(site, data_id, "" if how == NEW else aim["data"])
        # A due list is of little use without a status table, and the other way round.
        data = site.workspace.data_sets.get(data_id)
        if not data.has_readings and not (data.status and data.tasks):
            return site.href("/data", {"data": data_id, "view": "tasks" if data.status else "status"}), None
        return site.href("/overview", {"data": data_id}), None


def _draft(site: Site, token: str, part: Part, data_id: str) -> Component:
    data_sets, ways = site.workspace.data_sets, {}
    if data_id:
        data = data_sets.get(data_sets.latest(data_id).id)
        name = "a copy of the demo fleet" if data_id in DEMO_NAMES else data.name
        ways = {REPLACE: f"Add it to {name}"}
        if len(rows_of(data, part)):
            ways = {UPDATE: f"Update the rows that it names in {name}", REPLACE: f"Replace the whole of it in {name}"}
    ways[NEW] = "Start a new fleet"
    how = NEW if data_id in DEMO_NAMES else next(iter(ways))
    name_box = dbc.Input(value=data_sets.free_name(NEW_FLEET.name), id="schedule-name", size="sm")
    keeping = [
        labelled("schedule-how", f"What to do with this {TITLES[part]}", select("schedule-how", ways, how)),
        labelled("schedule-name", "The fleet's name", name_box, id="schedule-naming", hidden=how != NEW),
        dbc.Button(f"Save the {TITLES[part]}", id="schedule-keep", disabled=True, size="sm"),
    ]
    children = [
        dcc.Store("schedule-token", data=token),
        dcc.Store("schedule-shown", data=Shown().model_dump()),
        html.Div(html.P("Reading the file…", className="finding"), id="schedule-view"),
        settings_row(PLACE, SETTING_NAMES, Shown()),
        html.Div(id="schedule-not-kept"),
        html.Fieldset(keeping, id="schedule-keeping", className="actions"),
    ]
    return html.Div(children, key=secrets.token_hex(8), className="stack")


def _store(site: Site, token: str, shown: Shown, part: Part, data_id: str, how: str, name: str) -> str:
    file, data_sets = site.uploads.file(token), site.workspace.data_sets
    table, upload = READERS[part](file, shown.options).table, Upload(tables={part: shown.to_store(file)})
    if how == NEW:
        made = data_sets.start(with_table(replace(NEW_FLEET, name=name), table, replaces=True).data, upload)
    else:
        made = data_sets.amend(data_id, lambda latest: with_table(latest, table, how == REPLACE), upload)
    site.uploads.release(token)
    return made
