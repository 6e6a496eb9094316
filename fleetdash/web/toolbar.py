"""What can be done with any answer: save its scenario, download that, or add it to a briefing."""

from typing import TYPE_CHECKING, Any
from urllib.parse import parse_qsl

import dash_bootstrap_components as dbc
from dash import html
from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.web.access import current_actor
from fleetdash.web.actions import Done, button
from fleetdash.web.answers import TOKEN, Answer
from fleetdash.web.pages.briefing import BRIEFING_CHOICE, added_to_briefing, briefing_choices
from fleetdash.web.parts import icon, page_link, pop_over
from fleetdash.web.site import Query, Site
from fleetdash.web.waiting import BUTTON_SECONDS
from fleetdash.workspace.documents import ChangedMeanwhileError, Document

if TYPE_CHECKING:
    from fleetdash.web.question import Question


def toolbar(site: Site, question: str, saved: Document | None, revision: str) -> Component:
    """`revision` is the one that the page's inputs began from."""
    labelled: dict[str, Any] = {"data-revision": revision, "data-form": ""}
    toml = html.A(
        "Download the scenario (TOML)", href=site.href(f"/_download/scenario/{question}.toml"), className="with-query"
    )
    parts: list[Any] = [toml]
    if current_actor().is_planner:
        name = dbc.Input(name="name", value=saved.name if saved else "", placeholder="Name this scenario", size="sm")
        choice = dbc.Select(id=BRIEFING_CHOICE, name="briefing", size="sm", **briefing_choices(site))
        saving = [
            button("Save", "save", question=question, saved=saved and saved.id, revision=revision),
            button("Save a copy", "save", question=question) if saved else None,
        ]
        parts = [
            html.Label(["Scenario's name", name]),
            html.Div(saving, className="actions"),
            html.Label(["Briefing to add to", choice]),
            html.Div(button("Add to briefing", "add-to-briefing", question=question), className="actions"),
            toml,
        ]
    title = html.Strong(saved.name, title=saved.name, className="saved-name") if saved else None
    return html.Div([title, pop_over("Share", parts, "share")], className="toolbar", **labelled)


def newer_data(site: Site, page: str, query: Query) -> Component | None:
    try:
        entry, latest = (
            site.workspace.data_sets.entry(query["data"]),
            site.workspace.data_sets.versions(query["data"])[-1],
        )
    except (KeyError, InputError):
        return None
    link = page_link("Use that", site.href(page, {**query, "data": latest.id}))
    words = f"This uses version {entry.version} of the data. There is a version {latest.version}. "
    return html.P([icon("info-circle"), words, link], className="notes") if latest != entry else None


def register(site: Site) -> None:
    def on_page(values: dict[str, Any]) -> tuple["Question", Answer]:
        """A page that has no finished answer yet sends no token, and gets the one that it is waiting for."""
        question, address = site.questions[values["question"]], dict(parse_qsl(values["query"], keep_blank_values=True))
        return question, question.shown(site, address, values.get(TOKEN, ""), BUTTON_SECONDS)

    def save(values: dict[str, Any]) -> Done:
        question, answer = on_page(values)
        scenarios, saved_id = site.workspace.scenarios, values.get("saved")
        name = values["name"] if saved_id else scenarios.free_name(values["name"])
        try:
            if saved_id:
                scenarios.change(saved_id, int(values["revision"]), name, answer.report.answer, answer.scenario)
            else:
                saved_id = scenarios.add(name, answer.report.answer, answer.scenario)
        except ChangedMeanwhileError as error:
            raise InputError(f"{error} Your inputs are still here: use “Save a copy” to keep them.") from None
        return Done(
            f"Saved {quoted(name)}. This page's address now leads to it.",
            question.saved_address(site, saved_id),
        )

    def add_to_briefing(values: dict[str, Any]) -> Done:
        _, answer = on_page(values)
        return added_to_briefing(site, values["briefing"], answer.finding(values["name"].strip()))

    site.actions.update({"save": save, "add-to-briefing": add_to_briefing})
