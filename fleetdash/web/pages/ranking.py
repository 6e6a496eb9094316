"""/ranking: the whole fleet in order of hours left, and how such forecasts have held."""

from dash.development.base_component import Component

from fleetdash.reports.report import Report
from fleetdash.web.forecast_fields import GAMMA, SECTION, SETTINGS, carried, data_field, from_data
from fleetdash.web.form import Choice
from fleetdash.web.pages.programme import programme_address
from fleetdash.web.parts import view_tabs
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Query, Site


def register(site: Site) -> None:
    def plan(_report: Report, query: Query) -> list[tuple[str, str]]:
        return [("Plan the flying on these hours", programme_address(site, query))]

    groups = from_data(site, lambda data: {name: name for name in data.readings.groups})
    fields = (data_field(site, "group_by"), *SETTINGS, Choice("group_by", choices=groups))
    question = Question("ranking", fields, ("drift", "aircraft"), onward=plan, bar=True)
    record = Question("backtest", (data_field(site), GAMMA), page="ranking", bar=True)

    def layout(query: Query) -> Component:
        chosen = record if query.get("analysis") == record.name else question
        tabs = [
            ("Ranking", site.href("/ranking", carried(query)), chosen is question),
            ("Track record", site.href("/ranking", carried(query) | {"analysis": record.name}), chosen is record),
        ]
        return chosen.layout(site, query, above=view_tabs(tabs))

    question.register(site)
    record.register(site)
    site.add(Page(question.name, "Ranking", SECTION, "bar-chart-steps", layout))
