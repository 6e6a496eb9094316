"""/: the screen that a planner opens every morning."""

from functools import partial

from dash import html
from dash.development.base_component import Component

from fleetdash.web.due_fields import SOON, TODAY, add_readings, filter_field
from fleetdash.web.fleet_briefing import fleet_briefing_button
from fleetdash.web.forecast_fields import GAMMA, SECTION, data_field
from fleetdash.web.overview_view import overview_parts
from fleetdash.web.parts import card, plain_table
from fleetdash.web.question import Question, saved_link
from fleetdash.web.site import Page, Query, Site

MOST_SAVED = 8


def register(site: Site) -> None:
    question = Question(
        "overview",
        (data_field(site, "base", "today"), GAMMA, filter_field(site, "base"), TODAY, SOON),
        bar=True,
        main_action=lambda query: html.Div([fleet_briefing_button(), add_readings(site, query)], className="actions"),
        render=overview_parts,
    )

    def layout(query: Query) -> Component:
        entries = site.workspace.scenarios.entries(with_content=True)[:MOST_SAVED]
        rows = [[saved_link(site, each), each.summary, f"{each.changed_at:%d %b %Y}"] for each in entries]
        table = plain_table(["Scenario", "Its answer when saved", "Saved"], rows)
        return question.layout(site, query, below=card("Saved scenarios", table) if rows else None)

    question.register(site)
    site.workspace.data_sets.when_saved.append(partial(question.prepare, site))
    site.add(Page(question.name, "Overview", SECTION, "speedometer2", layout))
