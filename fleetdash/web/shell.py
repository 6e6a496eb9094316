"""The side navigation, and the routing of an address to its page."""

from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING, Any
from urllib.parse import parse_qsl, urlencode

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Input, Output, dcc, html
from dash.development.base_component import Component
from flask import has_request_context
from flask_login import current_user

from fleetdash.errors import InputError
from fleetdash.web.access import user_name
from fleetdash.web.chosen_fleet import onward_query, shown_fleet
from fleetdash.web.editing.mount import edit_dialog
from fleetdash.web.forecast_fields import CARRIED, carried
from fleetdash.web.parts import page_link
from fleetdash.web.returning import opening_query
from fleetdash.web.site import Page, Query, Site

if TYPE_CHECKING:
    from fleetdash.web.question import Question

HOME = "overview"
ADDRESS = "address"  # set by navigation.js
OPENED = "opened"  # the address as the server completed it
GO_TO = "go-to"  # a callback writes an address here to move the browser
ACTION, NOTICE, FAILURE = "action", "notice", "failure"
FAILURE_WORDS = "Something went wrong on the server, and this page is not up to date. The server's log has the details."


def register(site: Site) -> None:
    app = site.app

    def layout() -> Component:
        alerts = [
            dbc.Alert(FAILURE_WORDS, id=FAILURE, color="danger", is_open=False, dismissable=True, className="failure"),
            dbc.Alert(id=NOTICE, color="light", is_open=False, dismissable=True, className="notice"),
            edit_dialog(),
        ]
        skip = html.A("Skip to the page", href="#page", className="skip-link visually-hidden-focusable")
        return html.Div(
            [*map(dcc.Store, (ADDRESS, OPENED, GO_TO, ACTION)), skip, _navigation(site), html.Main(id="page"), *alerts],
            className="shell",
        )

    app.layout = layout
    app.clientside_callback(ClientsideFunction("navigation", "follow"), Output(ADDRESS, "data"), Input(GO_TO, "data"))

    app.clientside_callback(ClientsideFunction("navigation", "opened"), Input(OPENED, "data"))

    @app.callback(Output("page", "children"), Output(OPENED, "data"), Input(ADDRESS, "data"))
    def show_page(address: dict[str, Any]) -> tuple[Component, dict[str, Any]]:
        page = site.pages.get(app.strip_relative_path(address["path"]) or HOME)
        query = dict(parse_qsl(address["query"], keep_blank_values=True))
        questions = _questions_on(site, page) if page else []
        view = page.view_of(query) if page and page.view_of else query.get("analysis")
        question = next((each for each in questions if each.name == view), next(iter(questions), None))
        if question:
            query = opening_query(site, question, query, address.get("typed", {}))
        if page:
            content = page.layout(query)
        else:
            content = html.Div([html.H1("There is no such page"), page_link("Go to the start", site.href("/"))])
        heading = _heading(page.title if page else "No such page", address["visit"])
        # The key makes the browser build the page anew, even where only the query has changed.
        return html.Div([heading, content], key=str(address["visit"])), _opened(site, question, query, address["visit"])


def _questions_on(site: Site, page: Page) -> list["Question"]:
    """Its views. The first is the one that it opens on."""
    return [each for each in site.questions.values() if each.route == page.name]


def _heading(title: str, visit: int) -> Component:
    """Where the focus goes. A report's own heading comes after the inputs, and is drawn anew with each answer."""
    marks: dict[str, Any] = {"aria-level": "1", "data-visit": visit}
    return html.Div(title, id="page-heading", role="heading", tabIndex=-1, className="visually-hidden", **marks)


def _opened(site: Site, question: "Question | None", query: Query, visit: int) -> dict[str, Any]:
    """What navigation.js needs, to complete the address and the side bar's links."""
    data_id, settings = shown_fleet(), query
    whole = {name: text for name, text in query.items() if name not in ("resume", "fleet")}
    if question:
        with suppress(InputError):
            settings = question.opened(site, query)
    elif data_id:
        whole["data"] = data_id
    return {
        "visit": visit,
        "analysis": question and question.name,
        "query": urlencode(whole),
        "data": data_id,
        "onward": onward_query(site, data_id) if data_id else {},
        "settings": urlencode(carried(settings)),
    }


def _side_link(site: Site, page: Page) -> Component:
    """navigation.js adds what the page wants from the one before it."""
    wants = "fleet" if page.name == "data" else ""
    if any(each.fleet_field for each in _questions_on(site, page)):
        wants = "settings"
    marks: dict[str, Any] = {"data-wants": wants}
    return html.A(page.title, href=site.href(f"/{page.name}"), className="page-link-to carries", **marks)


def _navigation(site: Site) -> Component:
    items: list[Component] = [html.Div("FleetDash", className="brand")]
    for section, pages in groupby(site.pages.values(), key=lambda page: page.section):
        items.append(html.Div(section, className="nav-section"))
        items += [_side_link(site, page) for page in pages]
    if has_request_context() and current_user.is_authenticated:
        account = current_user.account
        leave: list[Any] = [f"{account.name}, {account.role}", html.Button("Sign out")]
        items.append(html.Form(leave, action=site.href("/sign-out"), method="POST", className="who"))
    settings: dict[str, Any] = {"data-carried": " ".join(CARRIED), "aria-label": "Pages"}
    settings["data-user"] = user_name() if has_request_context() else ""
    return html.Nav(items, className="side-nav", **settings)
