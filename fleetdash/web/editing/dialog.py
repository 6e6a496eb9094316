"""The one dialog in which a fleet is changed, and the buttons that open it. editing.js is its other half."""

import json
from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Input, Output, html, no_update
from dash.development.base_component import Component

from fleetdash.analyses.due.items import today_of
from fleetdash.analyses.scenario import validated
from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import DEMO_NAMES
from fleetdash.tables.kinds.edit_checks import Doubt
from fleetdash.tables.kinds.readings import NO_READINGS, DataSet
from fleetdash.web.access import current_actor
from fleetdash.web.editing import undoing
from fleetdash.web.editing.forms import Asked, Box, Form, Typed
from fleetdash.web.editing.mount import ASKED, FORM, OUTCOME, TYPED
from fleetdash.web.editing.reading_forms import READING_FORMS
from fleetdash.web.editing.schedule_forms import SCHEDULE_FORMS
from fleetdash.web.parts import problem
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Site
from fleetdash.workspace.data_sets import Upload

FORMS = READING_FORMS | SCHEDULE_FORMS
NEW_FLEET = DataSet("My fleet", NO_READINGS, ())
MOST_SUGGESTIONS = 1000


def edit_button(
    label: str,
    change: str,
    data_id: str,
    *,
    aircraft: str = "",
    subject: str = "",
    at: float | None = None,
    value: float | None = None,
    style: str = "as-link",
) -> Component | None:
    """Viewers see none. `change` is a key of FORMS, `subject` the parameter or task, and `at` a clock to propose."""
    if not current_actor().is_planner:
        return None
    asked = {"change": change, "data": data_id, "aircraft": aircraft, "subject": subject, "at": at, "value": value}
    data: dict[str, Any] = {"data-edit": json.dumps(asked)}
    return html.Button(label, className=style, type="button", **data)


def register(site: Site) -> None:
    undoing.register(site)
    site.app.clientside_callback(ClientsideFunction("editing", "settle"), Input(OUTCOME, "data"))

    @site.app.callback(Output(FORM, "children"), Input(ASKED, "data"), prevent_initial_call=True)
    def open_form(sent: dict[str, Any]) -> Component:
        try:
            asked = validated(Asked, sent["asked"])
            parts = _parts(_form(site, asked), _where(site, asked))
        except InputError as error:
            parts = [html.H2("This cannot be changed here", id="edit-title"), problem(str(error)), _cancel("Close")]
        marks: dict[str, Any] = {"data-opening": sent["opening"]}
        return html.Form(parts, key=str(sent["opening"]), noValidate=True, **marks)

    @site.app.callback(
        Output(OUTCOME, "data"),
        Output(GO_TO, "data", allow_duplicate=True),
        Input(TYPED, "data"),
        prevent_initial_call=True,
    )
    def save(sent: dict[str, Any]) -> tuple[dict[str, Any], Any]:
        try:
            asked = validated(Asked, sent["asked"])
            data_id = _save(site, asked, Typed(sent["texts"]))
        except InputError as error:
            refusal = {"message": str(error), "field": error.field, "isDoubt": isinstance(error, Doubt)}
            return refusal | {"at": sent["at"]}, no_update
        undoing.announce(site, data_id, asked.data)
        return {"at": sent["at"]}, [undoing.same_page(site, sent, data_id), sent["at"]]


def _form(site: Site, asked: Asked) -> Form:
    current_actor().require_planner()
    if asked.change not in FORMS:
        raise InputError("There is no such change.")
    seen = site.workspace.data_sets.get(asked.data) if asked.data else NEW_FLEET
    return FORMS[asked.change](seen, asked, today_of(seen, None))


def _save(site: Site, asked: Asked, typed: Typed) -> str:
    form, data_sets = _form(site, asked), site.workspace.data_sets
    if asked.data:
        return data_sets.amend(asked.data, lambda latest: form.apply(latest, typed))
    first = form.apply(NEW_FLEET, typed).data
    return data_sets.start(replace(first, name=data_sets.free_name(first.name)), Upload())


def _where(site: Site, asked: Asked) -> str:
    if not asked.data:
        return "Saving starts a new fleet."
    if asked.data in DEMO_NAMES:
        return "The demo fleet never changes, so saving makes your own copy of it."
    if not site.workspace.data_sets.entry(asked.data).is_latest:
        return "This page shows an earlier version. The change goes into the latest."
    return ""


def _parts(form: Form, where: str) -> list[Component | None]:
    sure = dbc.Checkbox(id="edit-sure", name="sure", label="I have checked it: save it as typed", value=False)
    return [
        html.H2(form.title, id="edit-title"),
        html.P(form.remark) if form.remark else None,
        html.Div([_box(number, box) for number, box in enumerate(form.boxes)], className="edit-boxes"),
        html.Div(className="edit-refusal field-error", role="alert"),
        html.Div(sure, className="edit-sure"),
        html.P(where, className="hint") if where else None,
        html.Div([html.Button(form.verb, type="submit", className="btn btn-primary"), _cancel()], className="actions"),
    ]


def _cancel(label: str = "Cancel") -> Component:
    return html.Button(label, type="button", className="btn btn-outline-secondary edit-cancel")


def _box(number: int, box: Box) -> Component:
    box_id, suggestions = f"edit-box-{number}", list(box.suggestions[:MOST_SUGGESTIONS])
    parts: list[Component] = [html.Label(box.label, htmlFor=box_id)]
    if box.is_tick:
        parts = [dbc.Checkbox(id=box_id, name=box.name, label=box.label, value=bool(box.text))]
    elif box.is_choice:
        only = suggestions[0] if len(suggestions) == 1 else None
        parts.append(dbc.Select(suggestions, box.text or only, id=box_id, name=box.name, size="sm"))
    else:
        listing = f"{box_id}-list" if suggestions else None
        parts.append(dbc.Input(value=box.text, id=box_id, name=box.name, size="sm", autocomplete="off", list=listing))
        if listing:
            parts.append(html.Datalist([html.Option(value=each) for each in suggestions], id=listing))
    parts.append(html.Div(className="field-error", id=f"{box_id}-error", role="alert"))
    if box.hint:
        parts.append(html.Div(box.hint, className="hint", id=f"{box_id}-hint"))
    return html.Div(parts, className="field wide" if box.is_wide else "field")
