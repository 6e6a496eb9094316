"""Adding readings, as a new fleet or to one: upload or paste, check the preview, set limits, save."""

from dataclasses import replace
from functools import partial
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from flask import Response, request
from pydantic import BaseModel

from fleetdash.analyses.due.edits import with_table
from fleetdash.analyses.scenario import validated
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables import sizes
from fleetdash.tables.columns.settling import ColumnQuestion
from fleetdash.tables.kinds.amendments import UPLOAD_REMARKS, with_readings
from fleetdash.tables.kinds.demo import DEMO_ID, DEMO_NAMES
from fleetdash.tables.kinds.importing import names_in
from fleetdash.tables.kinds.limits import parameter_key
from fleetdash.tables.kinds.readings import NO_READINGS, Changed, DataSet
from fleetdash.tables.options import SHAPE_WORDS, ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.web.access import current_actor, plain
from fleetdash.web.editing.dialog import NEW_FLEET
from fleetdash.web.editing.undoing import announce
from fleetdash.web.form import labelled, select
from fleetdash.web.importer.corrections import Controls, Offer, Shown, follow, setting_refusal
from fleetdash.web.importer.draft import Draft, LimitsDraft, read_draft, read_limits_draft
from fleetdash.web.importer.limits_editor import (
    Typed,
    cell_states,
    limit_cells,
    limits_editor,
    typed_by_parameter,
    typed_limits,
)
from fleetdash.web.importer.preview import SETTINGS, control_inputs, preview, settings_row, sheet_options
from fleetdash.web.importer.readings_summary import first_readings
from fleetdash.web.importer.schedule_files import OtherSheet, other_sheets
from fleetdash.web.importer.uploads import uploaded_file
from fleetdash.web.parts import card, drop_zone, icon, page_link, problem, synthetic_badge
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Site
from fleetdash.workspace.data_sets import Upload

MAIN = "data-main"
READINGS, LIMITS = "read", "read-limits"


class DraftShown(BaseModel):
    """What the page shows, kept in the browser."""

    readings: Shown = Shown()
    limits: Shown = Shown()
    limits_token: str | None = None
    parameters: list[str] = []
    typed: Typed = {}


def add_data_panel(site: Site, chosen: str, is_adding: bool) -> list[Component]:
    """An upload is first offered to the `chosen` fleet if it has its parameters, or if the planner `is_adding`."""
    is_adding = is_adding and chosen not in DEMO_NAMES
    alone = [
        page_link(words, site.href("/data", {"new": "1", "view": view}))
        for view, words in (("status", "status table"), ("tasks", "due list"))
    ]
    templates = [
        html.Li(html.A(words.capitalize(), href=site.href(f"/_download/template/{shape}.xlsx"), download=""))
        for shape, words in SHAPE_WORDS.items()
    ]
    paste = [
        html.Summary("Paste cells instead"),
        labelled("pasted", "Cells, with their column names", dbc.Textarea(id="pasted", rows=5, size="sm", wrap="off")),
        dbc.Button("Read these cells", id="read-pasted", size="sm"),
    ]
    # readings_upload.js posts the file there, and puts the token that it gets into the store.
    target: dict[str, Any] = {"data-upload-to": site.href("/_upload")}
    zone = drop_zone(
        "readings-upload", [icon("file-earmark-arrow-up"), "Drop a spreadsheet here, or choose a file"], sizes.MAX_BYTES
    )
    return [
        dcc.Store("adding-to", data={"data": chosen, "is_adding": is_adding}),
        dcc.Store("readings-held"),
        html.H2("Add the new readings" if is_adding else "Add your readings"),
        html.Div(zone, **target),
        html.P(f"CSV, text, xlsx, xls or ods, up to {sizes.STATED_LIMITS}.", className="hint"),
        html.Details(paste),
        html.Details([html.Summary("Download a template"), html.Ul(templates)]),
        html.P(["Or start a fleet from a ", alone[0], " or a ", alone[1], "."], className="hint"),
    ]


def stored_draft(site: Site, data_id: str) -> Component:
    """A stored fleet's last upload, previewed as it was read. Saving leaves that fleet as it is."""
    try:
        data, files = site.workspace.data_sets.get(data_id), site.workspace.data_sets.uploads(data_id)
    except InputError as error:
        return problem(str(error))
    if not files:
        return problem("This fleet has no uploaded file.")
    readings, *limits = files
    shown = DraftShown(
        readings=Shown.of_stored(readings.options, SETTINGS),
        typed={limit.parameter: limit_cells(limit) for limit in data.limits},
    )
    if limits:
        shown.limits = Shown.of_stored(limits[0].options, ())
        shown.limits_token = site.uploads.hold(limits[0])
    remark = f"Corrections are saved as a copy, so saved scenarios on {data.name} keep their answers."
    if len(site.workspace.data_sets.file_names(data_id)) > len(files):
        remark += " A new fleet would hold only this file's readings, and not those of earlier uploads."
    top = [html.Div(html.H1(f"How {readings.name} was read"), className="title"), html.P(remark)]
    return _draft_layout(site, site.uploads.hold(readings), top, f"{data.name} (corrected)", "", shown)


def register(site: Site) -> None:
    _register_uploads(site)
    _register_preview(site)
    _register_saving(site)


def _draft_layout(
    site: Site, token: str, top: list[Component], name: str, adding_to: str, shown: DraftShown
) -> Component:
    existing = {
        each.id: f"More readings of {each.name}" for each in site.workspace.data_sets.entries() if each.id != DEMO_ID
    }
    save = [
        labelled(
            "new-target",
            "Save as",
            select("new-target", {"": "A new fleet"} | existing, adding_to if adding_to in existing else ""),
        ),
        labelled("new-name", "Name", dbc.Input(value=name, id="new-name", size="sm"), id="new-naming"),
        dbc.Button("Save", id="save-new"),
        dbc.Button("Discard", id="discard-new", color="secondary", outline=True),
    ]
    children = [
        dcc.Store("draft-file", data=token),
        dcc.Store("draft-limits-file", data=shown.limits_token),
        dcc.Store("draft-shown", data=shown.model_dump()),
        *top,
        card(
            "1. Check the columns",
            html.Div(html.P("Reading the file…", className="answer"), id="draft-preview"),
            settings_row(READINGS, list(SETTINGS), shown.readings),
        ),
        html.Div(id="draft-readings"),
        card(
            "2. Set the limits",
            html.Div(id="draft-limits-preview"),
            html.Div(id="draft-limits"),
            drop_zone("limits-upload", "Or drop a file of limits here: Parameter, Nominal, Lower, Upper"),
        ),
        card("3. Save", html.Div(save, className="actions"), html.Div(id="save-new-problem")),
    ]
    return html.Div(children, key=token, className="stack")


def _register_uploads(site: Site) -> None:
    uploads = site.uploads

    @site.app.server.post(site.route("/_upload"))
    def hold_readings() -> Response:
        if not current_actor().is_planner:
            raise InputError("Only a planner can add data.")
        content = request.get_data()
        sizes.check_bytes(len(content))
        return plain(uploads.hold(SourceFile(request.args.get("name") or "Readings", content)), 200)

    @site.app.callback(
        Output(MAIN, "children"),
        Input("readings-held", "data"),
        Input("read-pasted", "n_clicks"),
        State("pasted", "value"),
        State("adding-to", "data"),
        prevent_initial_call=True,
    )
    def start_draft(token: str | None, _clicks: int, pasted: str | None, aim: dict[str, Any]) -> Component:
        if not current_actor().is_planner:
            raise PreventUpdate
        if ctx.triggered_id == "read-pasted":
            token = uploads.hold(SourceFile("Pasted cells.txt", (pasted or "").encode(errors="replace")))
        if not token:
            raise PreventUpdate
        try:
            name = uploads.file(token).name
        except InputError as error:
            return problem(str(error))
        title = html.Div(html.H1(f"Preview of {name}, not yet saved"), className="title")
        fleet_name = site.workspace.data_sets.free_name(NEW_FLEET.name)
        return _draft_layout(site, token, [title], fleet_name, _first_target(site, token, aim), DraftShown())

    site.app.clientside_callback(
        "(target) => Boolean(target.trim())", Output("new-naming", "hidden"), Input("new-target", "value")
    )

    @site.app.callback(
        Output("draft-limits-file", "data"),
        Output("limits-upload", "contents"),
        Input("limits-upload", "contents"),
        State("limits-upload", "filename"),
        prevent_initial_call=True,
    )
    def hold_limits(contents: str | None, name: str) -> tuple[str, None]:
        if not contents or not current_actor().is_planner:
            raise PreventUpdate
        return uploads.hold(uploaded_file(name, contents)), None


def _first_target(site: Site, token: str, aim: dict[str, Any]) -> str:
    """The chosen fleet, if the file names at least half its parameters. One that has none takes any."""
    try:
        latest = site.workspace.data_sets.latest(aim["data"]).id
        if aim["is_adding"]:
            return latest
        parameters = site.workspace.data_sets.get(latest).readings.parameter_names
        named = names_in(site.uploads.opened(token, ReadOptions()).table)
    except InputError:
        return ""
    return latest if 2 * sum(parameter_key(name) in named for name in parameters) >= len(parameters) else ""


def _register_preview(site: Site) -> None:
    @site.app.callback(
        Output("draft-preview", "children"),
        Output("draft-readings", "children"),
        Output("draft-limits-preview", "children"),
        Output("draft-limits", "children"),
        Output(f"{READINGS}-sheet", "options"),
        Output("draft-shown", "data"),
        Input("draft-file", "data"),
        Input("draft-limits-file", "data"),
        Input("new-target", "value"),
        control_inputs(READINGS, list(SETTINGS)),
        control_inputs(LIMITS),
        State("draft-shown", "data"),
        cell_states("new"),
        running=[(Output("save-new", "disabled"), True, False)],
    )
    def show(
        token: str,
        limits_token: str | None,
        target: str,
        readings_controls: dict[str, Any],
        limits_controls: dict[str, Any],
        stored: dict[str, Any],
        cells: list[str],
    ) -> tuple[Any, ...]:
        before, controls = DraftShown(**stored), Controls(**readings_controls)
        is_new_limits_file = limits_token != before.limits_token
        limits_before = Shown() if is_new_limits_file else before.limits
        shown = DraftShown(limits_token=limits_token)
        try:
            series = site.workspace.data_sets.entry(target).series if target.strip() else ""
            earlier = partial(_offer, site, series)
            settings = validated(ReadOptions, controls.given_settings)
            read_limits = partial(read_limits_draft, site.uploads, token, limits_token, settings)
            limits, shown.limits = follow(limits_before, Controls(**limits_controls), read_limits, earlier)
            read = partial(_read, site, token, limits, target.strip())
            draft, shown.readings = follow(before.readings, controls, read, earlier)
        except InputError as error:
            return problem(setting_refusal(error)), None, no_update, no_update, no_update, no_update
        if not is_new_limits_file and shown.limits.chosen == limits_before.chosen:
            # What was typed outlives a setting that, for a moment, makes the file unreadable.
            shown.typed = before.typed | typed_by_parameter(before.parameters, cells)
        shown.parameters = list(draft.data.readings.parameter_names) if draft.data else []
        badge = synthetic_badge() if draft.data and draft.data.readings.synthetic else None
        return (
            preview(READINGS, draft, shown.readings, badge),
            _first_readings(draft, other_sheets(site.uploads.file(token), draft.sheet_names, shown.readings.options)),
            preview(LIMITS, limits, shown.limits, style="finding") if limits.table or limits.error else None,
            _limits(draft, shown.typed),
            sheet_options(draft),
            shown.model_dump(),
        )


def _offer(site: Site, series: str, headings: str) -> Offer | None:
    return Offer.of(site.workspace.choices.latest(headings, series))


def _read(site: Site, token: str, limits: LimitsDraft, target: str, options: ReadOptions) -> Draft:
    earlier = site.workspace.data_sets.get(target).readings if target else NO_READINGS
    return read_draft(site.uploads, token, limits, options, earlier)


def _first_readings(draft: Draft, others: list[OtherSheet]) -> Component | None:
    if draft.data is None:
        return None
    readings = draft.data.readings
    faults = f"{len(readings.faults):,} aircraft will get no forecast until the cells named above are corrected."
    sheets = [html.P(each.words) if each.table else problem(each.words) for each in others]
    return card("As understood", problem(faults) if readings.faults else None, first_readings(readings), *sheets)


def _limits(draft: Draft, typed: dict[str, list[str]]) -> list[Component | None]:
    if draft.data is None:
        return [html.P("Limits can be set once the readings are understood.", className="hint")]
    hint = (
        "Give each parameter a lower limit, an upper one or both. Leave them all blank to keep those of the fleet "
        "that you add to, or to learn from failures marked in a column of events."
    )
    return [
        problem(f"The limits were not taken. {draft.for_page(draft.limits_error)}") if draft.limits_error else None,
        limits_editor("new", draft.data, {name: cells for name, cells in typed.items() if any(cells)}),
        html.P(hint, className="hint"),
    ]


def _register_saving(site: Site) -> None:
    @site.app.callback(
        Output(GO_TO, "data", allow_duplicate=True),
        Output("save-new-problem", "children"),
        Input("save-new", "n_clicks"),
        Input("discard-new", "n_clicks"),
        State("draft-file", "data"),
        State("draft-shown", "data"),
        State("new-name", "value"),
        State("new-target", "value"),
        cell_states("new"),
        running=[(Output("save-new", "disabled"), True, False)],
        prevent_initial_call=True,
    )
    def save(
        saves: int,
        discards: int,
        token: str,
        stored: dict[str, Any],
        name: str,
        target: str,
        cells: list[str],
    ) -> tuple[Any, Any]:
        if not (saves or discards):
            raise PreventUpdate
        address, shown = site.href("/data"), DraftShown(**stored)
        if ctx.triggered_id == "save-new":
            try:
                data_id = _store(site, token, shown, name, target.strip(), cells)
            except InputError as error:
                return no_update, problem(str(error))
            address = site.href("/overview", {"data": data_id})
        site.uploads.release(token, shown.limits_token)
        return address, None


def _store(site: Site, token: str, shown: DraftShown, name: str, target: str, cells: list[str]) -> str:
    options = shown.readings.options
    files = [shown.readings.to_store(site.uploads.file(token))]
    limits = read_limits_draft(site.uploads, token, shown.limits_token, options, shown.limits.options)
    draft = _read(site, token, limits, target, options)
    if draft.data is None:
        raise InputError(f"Nothing was saved. {draft.for_page(draft.error)}")
    if shown.limits_token and limits.is_usable and not draft.limits_error:
        files.append(shown.limits.to_store(site.uploads.file(shown.limits_token)))
    typed = typed_limits(draft.data.readings, cells)
    if isinstance(limits.error, ColumnQuestion) and not any(limit.is_set for limit in typed):
        raise InputError("Nothing was saved. Answer the question about the limits' columns, or type the limits.")
    notes = draft.data.limit_notes if typed == draft.data.limits else ()
    new, data_sets = replace(draft.data, name=name or "", limits=typed, limit_notes=notes), site.workspace.data_sets
    others = other_sheets(files[0], draft.sheet_names, options)

    def added_to(fleet: DataSet) -> Changed:
        data, what = with_readings(fleet, new)
        what += f" from {quoted(files[0].name)}"
        for table in filter(None, (each.table for each in others)):
            data, more = with_table(data, table, replaces=False)
            what += f". {more}"
        return Changed(data, what)

    if not target:
        return data_sets.start(added_to(replace(NEW_FLEET, name=new.name)).data, Upload(files, options))
    data_id = data_sets.amend(target, added_to, Upload(files, options))
    announce(site, data_id, remarks=[note for note in data_sets.get(data_id).notes if note.startswith(UPLOAD_REMARKS)])
    return data_id
