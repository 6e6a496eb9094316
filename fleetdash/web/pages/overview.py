"""/: what a chief engineer wants in ten seconds."""

from dash import html
from dash.development.base_component import Component

from fleetdash.reports.report import Report
from fleetdash.tables.kinds.demo import DEMO_ID
from fleetdash.web.access import current_actor
from fleetdash.web.forecast_fields import GAMMA, SECTION, data_field
from fleetdash.web.pages.programme import programme_address
from fleetdash.web.parts import card, icon, page_link, plain_table
from fleetdash.web.question import Question, saved_link
from fleetdash.web.site import Page, Query, Site

MOST_SAVED = 8


def register(site: Site) -> None:
    def onward(_report: Report, query: Query) -> list[tuple[str, str]]:
        return [
            ("The whole ranking", site.href("/ranking", query)),
            ("The track record", site.href("/ranking", {**query, "analysis": "backtest"})),
            ("Plan the flying", programme_address(site, query)),
        ]

    question = Question("overview", (data_field(site), GAMMA), ("drift", "aircraft"), onward=onward, long=True)

    def layout(query: Query) -> Component:
        is_demo = (query.get("data") or DEMO_ID) == DEMO_ID
        words = "Load your own spreadsheet" if is_demo else "Add new readings"
        address = site.href("/data", {} if is_demo else {"data": query["data"], "add": "1"})
        load = page_link([icon("file-earmark-arrow-up"), words], address, "btn btn-sm btn-primary")
        entries = site.workspace.scenarios.entries(with_content=True)[:MOST_SAVED]
        rows = [[saved_link(site, each), each.summary, f"{each.changed_at:%d %b %Y}"] for each in entries]
        saved = (
            card("Saved scenarios", plain_table(["Scenario", "Its answer when saved", "Saved"], rows)) if rows else None
        )
        return question.layout(site, query, above=html.Div(load if current_actor().is_planner else None), below=saved)

    question.register(site)
    site.add(Page(question.name, "Overview", SECTION, "speedometer2", layout))
