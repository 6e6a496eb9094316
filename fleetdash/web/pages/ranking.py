"""/ranking: the whole fleet in order of hours left."""

from typing import Any

from dash.development.base_component import Component

from fleetdash.analyses import backtest
from fleetdash.analyses.ranking import RankingScenario, run
from fleetdash.analyses.scenario import validated
from fleetdash.reports import backtest as backtest_report
from fleetdash.reports.ranking import report
from fleetdash.reports.report import Report
from fleetdash.web.forecast_fields import GAMMA, SECTION, SETTINGS, data_field, from_readings
from fleetdash.web.form import Choice
from fleetdash.web.parts import view_tabs
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Query, Site


def register(site: Site) -> None:
    def answer(values: dict[str, Any]) -> Report:
        scenario = validated(RankingScenario, values)
        return report(run(scenario, site.workspace.get(scenario.data)))

    def track_record(values: dict[str, Any]) -> Report:
        scenario = validated(backtest.BacktestScenario, values)
        return backtest_report.report(backtest.run(scenario, site.workspace.get(scenario.data)))

    groups = from_readings(site, lambda readings: {name: name for name in readings.groups})
    fields = (data_field(site), *SETTINGS, Choice("group_by", "Compare groups by", choices=groups))
    question = Question("ranking", fields, answer, ("drift", "aircraft"))
    record = Question("backtest", (data_field(site), GAMMA), track_record, page="ranking", long=True)

    def layout(query: Query) -> Component:
        chosen = record if query.get("analysis") == record.name else question
        carried = {name: query[name] for name in ("data", "gamma", "method") if name in query}
        tabs = [
            ("Ranking", site.href("/ranking", carried), chosen is question),
            ("Track record", site.href("/ranking", carried | {"analysis": record.name}), chosen is record),
        ]
        return chosen.layout(query, above=view_tabs(tabs))

    question.register(site)
    record.register(site)
    site.add(Page(question.name, "Ranking", SECTION, "bar-chart-steps", layout))
