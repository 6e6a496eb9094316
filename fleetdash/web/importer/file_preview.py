"""The preview of a file of lives, parts or inspections, new or stored, and the button that keeps it.

A stored file is never changed, since saved scenarios rest on it. Its corrections are stored as a copy.
"""

import secrets
from collections.abc import Callable
from functools import partial
from pathlib import PurePath
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.analyses.files import StoredFile
from fleetdash.errors import InputError
from fleetdash.tables.table import SourceFile
from fleetdash.web.access import current_actor
from fleetdash.web.importer.corrections import Controls, Shown, follow, setting_refusal
from fleetdash.web.importer.file_kinds import FILE_KINDS, file_offer
from fleetdash.web.importer.preview import control_inputs, preview, settings_row, sheet_options
from fleetdash.web.parts import problem
from fleetdash.web.site import Site

SETTING_NAMES = ("sheet", "header_row", "decimal", "separator", "encoding")


def new_file_preview(site: Site, place: str, kind: str, file: SourceFile) -> Component:
    source = {"kind": kind, "token": site.uploads.hold(file)}
    return _layout(place, source, Shown(), "Use this file", "")


def stored_file_preview(site: Site, place: str, kind: str, file_id: str) -> Component:
    shown = Shown.of_stored(site.workspace.attachments.file(file_id).options, SETTING_NAMES)
    remark = "Saved scenarios go on using this file as it is read now."
    return _layout(place, {"kind": kind, "id": file_id}, shown, "Use a corrected copy", remark)


def register(site: Site, place: str, when_kept: Callable[[str, bool], None]) -> None:
    """`when_kept` is given the id of the file that was stored, and whether it is new rather than a copy."""

    @site.app.callback(
        Output(f"{place}-view", "children"),
        Output(f"{place}-sheet", "options"),
        Output(f"{place}-keep", "disabled"),
        Output(f"{place}-shown", "data"),
        Input(f"{place}-source", "data"),
        control_inputs(place, SETTING_NAMES),
        State(f"{place}-shown", "data"),
        running=[(Output(f"{place}-keeping", "disabled"), True, False)],
    )
    def show(source: dict[str, str], controls: dict[str, Any], before: dict[str, Any]) -> tuple[Any, ...]:
        try:
            file, kind = _file(site, source), FILE_KINDS[source["kind"]]
            read = partial(kind.understood, file)
            understood, shown = follow(
                Shown(**before), Controls(**controls), read, partial(file_offer, site.workspace, kind)
            )
        except InputError as error:
            return problem(setting_refusal(error)), no_update, True, no_update
        is_unchanged = isinstance(file, StoredFile) and shown.options == file.options
        cannot_keep = is_unchanged or not understood.is_usable
        return preview(place, understood, shown), sheet_options(understood), cannot_keep, shown.model_dump()

    @site.app.callback(
        Output(f"{place}-not-kept", "children"),
        Input(f"{place}-keep", "n_clicks"),
        State(f"{place}-source", "data"),
        State(f"{place}-shown", "data"),
        prevent_initial_call=True,
    )
    def keep(clicks: int, source: dict[str, str], shown: dict[str, Any]) -> Component | None:
        if not clicks:
            raise PreventUpdate
        try:
            when_kept(_store(site, source, Shown(**shown)), "token" in source)
        except InputError as error:
            return problem(str(error))
        return None


def _layout(place: str, source: dict[str, str], shown: Shown, verb: str, remark: str) -> Component:
    keeping = [dbc.Button(verb, id=f"{place}-keep", disabled=True), html.Span(remark, className="hint")]
    children = [
        dcc.Store(f"{place}-source", data=source),
        dcc.Store(f"{place}-shown", data=shown.model_dump()),
        html.Div(html.P("Reading the file…", className="answer"), id=f"{place}-view"),
        settings_row(place, SETTING_NAMES, shown),
        html.Div(id=f"{place}-not-kept"),
        html.Fieldset(keeping, id=f"{place}-keeping", className="keeping", hidden=not current_actor().is_planner),
    ]
    return html.Div(children, key=secrets.token_hex(8))


def _file(site: Site, source: dict[str, str]) -> SourceFile:
    return site.workspace.attachments.file(source["id"]) if "id" in source else site.uploads.file(source["token"])


def _store(site: Site, source: dict[str, str], shown: Shown) -> str:
    file = _file(site, source)
    understood = FILE_KINDS[source["kind"]].understood(file, shown.options)
    if not understood.is_usable:
        raise InputError(f"Nothing was saved. {understood.question or understood.for_page(understood.error)}")
    if "id" in source:
        name = PurePath(file.name)
        file = SourceFile(f"{name.stem.removesuffix(' (corrected)')} (corrected){name.suffix}", file.content)
    file_id = site.workspace.attachments.add(source["kind"], shown.to_store(file))
    site.uploads.release(source.get("token"))
    return file_id
