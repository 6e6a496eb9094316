"""Adding a data set: upload or paste, check the preview, set limits, save."""

from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from flask import Response, request

from fleetdash.analyses.scenario import validated
from fleetdash.errors import InputError
from fleetdash.tables import sizes
from fleetdash.tables.kinds.demo import DEMO_ID
from fleetdash.tables.options import SHAPE_WORDS, ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.web.access import current_actor, plain
from fleetdash.web.file_field import DECIMAL_MARKS
from fleetdash.web.form import Choices, labelled, select
from fleetdash.web.importer.draft import Draft, read_draft, with_role
from fleetdash.web.importer.limits_editor import cell_states, limits_editor, typed_by_parameter, typed_limits
from fleetdash.web.importer.preview import column_roles, first_readings, summary
from fleetdash.web.importer.uploads import Uploads, uploaded_file
from fleetdash.web.parts import card, drop_zone, icon, notes_list, problem, synthetic_badge
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Site

MAIN = "data-main"
AUTOMATIC = {"": "Automatic"}
SETTINGS: dict[str, tuple[str, Choices | None]] = {
    "shape": ("Shape", {shape: words.capitalize() for shape, words in SHAPE_WORDS.items()}),
    "sheet": ("Sheet", {}),
    "header_row": ("Header row", None),
    "time_unit": ("Unit of time", None),
    "decimal": ("Decimal mark", DECIMAL_MARKS),
    "date_order": ("Order of dates", {"day-first": "Day first", "month-first": "Month first"}),
    "separator": ("Separator", {name: name.capitalize() for name in ("comma", "semicolon", "tab", "bar", "space")}),
    "encoding": ("Encoding", {"utf-8": "UTF-8", "utf-16": "UTF-16", "cp1251": "Cyrillic", "cp1252": "Western"}),
}


def add_data_panel(site: Site, adding_to: str) -> list[Component]:
    """`adding_to` is the data set, if any, that an upload is first offered to."""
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
        dcc.Store("adding-to", data=adding_to),
        dcc.Store("readings-held"),
        html.H2("Add the new readings" if adding_to else "Add your data"),
        html.Div(zone, **target),
        html.P(f"CSV, text, xlsx, xls or ods, up to {sizes.STATED_LIMITS}.", className="hint"),
        html.Details(paste),
        html.Details([html.Summary("Download a template"), html.Ul(templates)]),
    ]


def register(site: Site) -> None:
    uploads = Uploads()
    _register_uploads(site, uploads)
    _register_preview(site, uploads)
    _register_saving(site, uploads)


def _draft_layout(site: Site, token: str, file: SourceFile, adding_to: str) -> Component:
    existing = {
        each.id: f"New version of {each.name}" for each in site.workspace.data_sets.entries() if each.id != DEMO_ID
    }
    settings = [
        labelled(
            f"read-{name}",
            label,
            dbc.Input(id=f"read-{name}", size="sm", placeholder="Automatic", debounce=400)
            if choices is None
            else select(f"read-{name}", AUTOMATIC | choices, ""),
        )
        for name, (label, choices) in SETTINGS.items()
    ]
    save = [
        labelled(
            "new-target",
            "Save as",
            select("new-target", {"": "A new data set"} | existing, adding_to if adding_to in existing else ""),
        ),
        labelled("new-name", "Name", dbc.Input(value=file.name.rpartition(".")[0] or file.name, id="new-name")),
        dbc.Button("Save and rank", id="save-new"),
        dbc.Button("Discard", id="discard-new", color="secondary", outline=True),
    ]
    children = [
        dcc.Store("draft-file", data=token),
        dcc.Store("draft-limits-file"),
        dcc.Store("draft-shown", data={"options": {}, "roles": {}, "labels": [], "parameters": [], "typed": {}}),
        html.Div(html.H1(f"Preview of {file.name}, not yet saved"), className="title"),
        html.Div(html.P("Reading the file…", className="answer"), id="draft-summary"),
        card("1. Check the columns", html.Div(id="draft-columns"), html.Div(settings, className="settings")),
        card(
            "2. Set the limits",
            html.Div(id="draft-limits"),
            drop_zone("limits-upload", "Or drop a file of limits here: Parameter, Nominal, Lower, Upper"),
        ),
        card("3. Save", html.Div(save, className="actions"), html.Div(id="save-new-problem")),
    ]
    return html.Div(children, key=token, className="stack")


def _register_uploads(site: Site, uploads: Uploads) -> None:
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
    def start_draft(token: str | None, _clicks: int, pasted: str | None, adding_to: str) -> Component:
        if not current_actor().is_planner:
            raise PreventUpdate
        if ctx.triggered_id == "read-pasted":
            token = uploads.hold(SourceFile("Pasted cells.txt", (pasted or "").encode(errors="replace")))
        if not token:
            raise PreventUpdate
        try:
            return _draft_layout(site, token, uploads.file(token), adding_to)
        except InputError as error:
            return problem(str(error))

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


def _register_preview(site: Site, uploads: Uploads) -> None:
    @site.app.callback(
        Output("draft-summary", "children"),
        Output("draft-columns", "children"),
        Output("draft-limits", "children"),
        Output("read-sheet", "options"),
        Output("draft-shown", "data"),
        Input("draft-file", "data"),
        Input("draft-limits-file", "data"),
        Input("new-target", "value"),
        Input({"role_of": ALL}, "value"),
        {name: Input(f"read-{name}", "value") for name in SETTINGS},
        State("draft-shown", "data"),
        cell_states("new"),
        running=[(Output("save-new", "disabled"), True, False)],
    )
    def preview(
        token: str,
        limits: str | None,
        target: str,
        roles: list[str],
        settings: dict[str, Any],
        shown: dict[str, Any],
        cells: list[str],
    ) -> tuple[Any, ...]:
        chosen = _chosen_options(settings, roles, shown)
        try:
            draft = read_draft(
                uploads, token, limits, validated(ReadOptions, chosen), _conditions_of(site, target.strip())
            )
        except InputError as error:
            return (
                problem(str(error).replace("_", " ").capitalize()),
                no_update,
                no_update,
                no_update,
                shown | {"options": chosen},
            )
        # What was typed outlives a setting that, for a moment, makes the file unreadable.
        kept = shown["typed"] | typed_by_parameter(shown["parameters"], cells)
        kept = {} if ctx.triggered_id == "draft-limits-file" else kept
        sheets = [
            {"label": name or "Automatic", "value": name or " "} for name in dict.fromkeys(("", *draft.sheet_names))
        ]
        return (
            _summary(draft),
            column_roles(draft),
            _limits(draft, kept),
            sheets,
            _shown(draft, chosen) | {"typed": kept},
        )


def _conditions_of(site: Site, data_id: str) -> list[str]:
    if not data_id:
        return []
    return [condition.name for condition in site.workspace.data_sets.get(data_id).readings.conditions]


def _chosen_options(settings: dict[str, Any], roles: list[str], shown: dict[str, Any]) -> dict[str, Any]:
    """The settings, and the roles corrected so far. Those lapse when the table's layout is changed."""
    chosen = {name: value for name, value in settings.items() if value and value.strip()}
    earlier = shown["options"]
    if any(chosen.get(name) != earlier.get(name) for name in ("shape", "sheet", "header_row", "separator", "encoding")):
        return chosen
    columns = earlier.get("columns", {})
    for label, role in zip(shown["labels"], roles, strict=False):
        if role.strip() and role != shown["roles"].get(label):
            columns = with_role(columns, shown["roles"], label, role)  # type: ignore[arg-type]
    return chosen | {"columns": columns}


def _shown(draft: Draft, options: dict[str, Any]) -> dict[str, Any]:
    return {
        "options": options,
        "labels": [column.label for column in draft.opened.table.columns] if draft.opened else [],
        "roles": {column.label: role for column, role in draft.roles.items()},
        "parameters": list(draft.data.readings.parameter_names) if draft.data else [],
    }


def _summary(draft: Draft) -> list[Component | None]:
    if draft.data is None or draft.shape is None:
        return [problem(str(draft.error))]
    readings = draft.data.readings
    sentence = [f"{summary(readings)} Read as {SHAPE_WORDS[draft.shape]}. ", readings.synthetic and synthetic_badge()]
    faults = f"{len(readings.faults):,} aircraft will get no forecast until the cells named below are corrected."
    return [
        html.P(sentence, className="answer", role="status"),
        problem(faults) if readings.faults else None,
        notes_list(draft.data.notes),
        card("As understood", first_readings(readings)),
    ]


def _limits(draft: Draft, typed: dict[str, list[str]]) -> list[Component | None]:
    if draft.data is None:
        return [html.P("Limits can be set once the readings are understood.", className="hint")]
    hint = (
        "Give each parameter a lower limit, an upper one or both. Leave them all blank to keep those of the data set "
        "that you add to, or to learn from failures marked in a column of events."
    )
    return [
        problem(f"The limits were not taken. {draft.limits_error}") if draft.limits_error else None,
        limits_editor("new", draft.data, {name: cells for name, cells in typed.items() if any(cells)}),
        html.P(hint, className="hint"),
    ]


def _register_saving(site: Site, uploads: Uploads) -> None:
    @site.app.callback(
        Output(GO_TO, "data", allow_duplicate=True),
        Output("save-new-problem", "children"),
        Input("save-new", "n_clicks"),
        Input("discard-new", "n_clicks"),
        State("draft-file", "data"),
        State("draft-limits-file", "data"),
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
        limits: str | None,
        shown: dict[str, Any],
        name: str,
        target: str,
        cells: list[str],
    ) -> tuple[Any, Any]:
        if not (saves or discards):
            raise PreventUpdate
        address = site.href("/data")
        if ctx.triggered_id == "save-new":
            try:
                data_id = _store(
                    site, uploads, token, limits, validated(ReadOptions, shown["options"]), name, target.strip(), cells
                )
            except InputError as error:
                return no_update, problem(str(error))
            address = site.href("/ranking", {"data": data_id})
        uploads.release(token, limits)
        return address, None


def _store(
    site: Site,
    uploads: Uploads,
    token: str,
    limits: str | None,
    options: ReadOptions,
    name: str,
    target: str,
    cells: list[str],
) -> str:
    draft = read_draft(uploads, token, limits, options, _conditions_of(site, target))
    if draft.data is None:
        raise InputError(f"Nothing was saved. {draft.error}")
    typed = typed_limits(draft.data.readings, cells)
    notes = draft.data.limit_notes if typed == draft.data.limits else ()
    files = [uploads.file(each) for each in (token, None if draft.limits_error else limits) if each]
    data, data_sets = replace(draft.data, name=name or "", limits=typed, limit_notes=notes), site.workspace.data_sets
    return data_sets.extend(target, data, files, options) if target else data_sets.add(data, files, options)
