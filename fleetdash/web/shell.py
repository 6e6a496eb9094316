"""The side navigation, and the routing of an address to its page."""

from itertools import groupby
from typing import Any
from urllib.parse import parse_qsl

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Input, Output, dcc, html
from dash.development.base_component import Component
from flask import has_request_context
from flask_login import current_user

from fleetdash.web.chosen_fleet import chosen_fleet
from fleetdash.web.forecast_fields import CARRIED
from fleetdash.web.parts import page_link
from fleetdash.web.site import Site

HOME = "overview"
ADDRESS = "address"  # set by navigation.js
GO_TO = "go-to"  # a callback writes an address here to move the browser
ACTION, NOTICE, FAILURE = "action", "notice", "failure"
FAILURE_WORDS = "Something went wrong on the server, and this page is not up to date. The server's log has the details."


def register(site: Site) -> None:
    app = site.app

    def layout() -> Component:
        alerts = [
            dbc.Alert(FAILURE_WORDS, id=FAILURE, color="danger", is_open=False, dismissable=True, className="failure"),
            dbc.Alert(id=NOTICE, color="light", is_open=False, dismissable=True, className="notice"),
        ]
        return html.Div(
            [*map(dcc.Store, (ADDRESS, GO_TO, ACTION)), _navigation(site), html.Main(id="page"), *alerts],
            className="shell",
        )

    app.layout = layout
    app.clientside_callback(ClientsideFunction("navigation", "follow"), Output(ADDRESS, "data"), Input(GO_TO, "data"))

    @app.callback(Output("page", "children"), Input(ADDRESS, "data"))
    def show_page(address: dict[str, Any]) -> Component:
        page = site.pages.get(app.strip_relative_path(address["path"]) or HOME)
        if page is None:
            return html.Div([html.H1("There is no such page"), page_link("Go to the start", site.href("/"))])
        query = dict(parse_qsl(address["query"], keep_blank_values=True))
        is_of_fleet = any(each.route == page.name and each.fleet_field for each in site.questions.values())
        if is_of_fleet and "data" not in query and "saved" not in query:
            query["data"] = chosen_fleet(site, query)
        # The key makes the browser build the page anew, even where only the query has changed.
        return html.Div(page.layout(query), key=str(address["visit"]))


def _navigation(site: Site) -> Component:
    items: list[Component] = [html.Div("FleetDash", className="brand")]
    for section, pages in groupby(site.pages.values(), key=lambda page: page.section):
        items.append(html.Div(section, className="nav-section"))
        items += [page_link(page.title, site.href(f"/{page.name}"), "carries") for page in pages]
    if has_request_context() and current_user.is_authenticated:
        account = current_user.account
        leave: list[Any] = [f"{account.name}, {account.role}", html.Button("Sign out")]
        items.append(html.Form(leave, action=site.href("/sign-out"), method="POST", className="who"))
    settings: dict[str, Any] = {"data-carried": " ".join(CARRIED)}
    return html.Nav(items, className="side-nav", **settings)
