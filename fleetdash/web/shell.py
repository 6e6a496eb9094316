"""The side navigation, and the routing of an address to its page."""

from itertools import groupby
from typing import Any
from urllib.parse import parse_qsl

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Input, Output, dcc, html
from dash.development.base_component import Component

from fleetdash.web.parts import icon, page_link
from fleetdash.web.site import Site

HOME = "ranking"
ADDRESS = "address"  # set by navigation.js
GO_TO = "go-to"  # a callback writes an address here to move the browser
FAILURE = "failure"


def register(site: Site) -> None:
    app = site.app
    failure = "Something went wrong on the server, and this page is not up to date. The server's log has the details."
    app.layout = html.Div(
        [
            dcc.Store(ADDRESS),
            dcc.Store(GO_TO),
            _navigation(site),
            html.Main(id="page"),
            dbc.Alert(failure, id=FAILURE, color="danger", is_open=False, dismissable=True, className="failure"),
        ],
        className="shell",
    )
    app.clientside_callback(ClientsideFunction("navigation", "follow"), Output(ADDRESS, "data"), Input(GO_TO, "data"))

    @app.callback(Output("page", "children"), Input(ADDRESS, "data"))
    def show_page(address: dict[str, Any]) -> Component:
        page = site.pages.get(app.strip_relative_path(address["path"]) or HOME)
        if page is None:
            return html.Div([html.H1("There is no such page"), page_link("Go to the ranking", site.href("/"))])
        # The key makes the browser build the page anew, even where only the query has changed.
        return html.Div(
            page.layout(dict(parse_qsl(address["query"], keep_blank_values=True))), key=str(address["visit"])
        )


def _navigation(site: Site) -> Component:
    items: list[Component] = [html.Div([icon("airplane-engines"), "FleetDash"], className="brand")]
    for section, pages in groupby(site.pages.values(), key=lambda page: page.section):
        items.append(html.Div(section, className="nav-section"))
        items += [page_link([icon(page.icon), page.title], site.href(f"/{page.name}")) for page in pages]
    return html.Nav(items, className="side-nav")
