"""/ranking: the whole fleet in order of hours left."""

from typing import Any

from fleetdash.analyses.ranking import RankingScenario, run
from fleetdash.analyses.scenario import validated
from fleetdash.reports.ranking import report
from fleetdash.reports.report import Report
from fleetdash.web.forecast_fields import SECTION, SETTINGS, data_field, from_readings
from fleetdash.web.form import Choice
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Site


def register(site: Site) -> None:
    def answer(values: dict[str, Any]) -> Report:
        scenario = validated(RankingScenario, values)
        return report(run(scenario, site.workspace.get(scenario.data)))

    groups = from_readings(site, lambda readings: {name: name for name in readings.groups})
    fields = (data_field(site), *SETTINGS, Choice("group_by", "Compare groups by", choices=groups))
    question = Question("ranking", fields, answer, ("drift", "aircraft"))
    question.register(site)
    site.add(Page(question.name, "Ranking", SECTION, "bar-chart-steps", question.layout))
