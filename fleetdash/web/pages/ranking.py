"""/ranking: the whole fleet in order of hours left."""

from typing import Any

from fleetdash.analyses.ranking import RankingScenario, run
from fleetdash.analyses.scenario import validated
from fleetdash.reports.ranking import report
from fleetdash.reports.report import Report
from fleetdash.web.forecast_fields import SECTION, SETTINGS, data_field, from_readings
from fleetdash.web.form import Field
from fleetdash.web.question import Question, add_question
from fleetdash.web.site import Site


def register(site: Site) -> None:
    def answer(values: dict[str, Any]) -> Report:
        scenario = validated(RankingScenario, values)
        return report(run(scenario, site.workspace.get(scenario.data)))

    groups = from_readings(site, lambda readings: {name: name for name in readings.groups})
    fields = (data_field(site), *SETTINGS, Field("group_by", "Compare groups by", "choice", choices=groups))
    add_question(
        site, Question("ranking", "Ranking", SECTION, "bar-chart-steps", fields, answer, ("drift", "aircraft"))
    )
