"""/papers: each paper's figures redrawn, and its printed values beside ours."""

from collections.abc import Callable

from dash import dcc, html
from dash.development.base_component import Component

from fleetdash.reports import drift_paper
from fleetdash.reports.report import Report
from fleetdash.web.parts import page_link
from fleetdash.web.report_view import Links, draw_on_arrival, report_parts, report_slots
from fleetdash.web.site import Page, Query, Site

PAPERS: dict[str, tuple[str, Callable[[], Report]]] = {"drift": ("Parameter drift", drift_paper.report)}


def register(site: Site) -> None:
    def chosen(query: Query) -> str:
        return query["paper"] if query.get("paper") in PAPERS else next(iter(PAPERS))

    def report(query: Query) -> Report:
        return PAPERS[chosen(query)][1]()

    def layout(query: Query) -> Component:
        tabs = [
            page_link(label, site.href("/papers", {**query, "paper": key}), "tab" + " chosen" * (key == chosen(query)))
            for key, (label, _) in PAPERS.items()
        ]
        parts = report_parts(report(query), Links(site, "papers", {"paper": chosen(query)}), tables_first=True)
        children = [html.Nav(tabs, className="tabs"), report_slots("papers"), dcc.Store("papers-parts", data=parts)]
        return html.Div(children, className="results")

    draw_on_arrival(site, "papers")
    site.add(Page("papers", "Papers", "Sources", "journal-text", layout, report))
