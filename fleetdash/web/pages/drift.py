"""/drift: one aircraft, parameter by parameter."""

from typing import Any

from fleetdash.analyses.drift import DriftScenario, run
from fleetdash.analyses.scenario import validated
from fleetdash.reports.drift import report
from fleetdash.reports.report import Report
from fleetdash.web.forecast_fields import SECTION, SETTINGS, data_field, from_readings
from fleetdash.web.form import Choice
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Site


def register(site: Site) -> None:
    def answer(values: dict[str, Any]) -> Report:
        scenario = validated(DriftScenario, values)
        return report(run(scenario, site.workspace.get(scenario.data)))

    aircraft = from_readings(site, lambda r: {"": "First in the ranking", **{name: name for name in r.aircraft_names}})
    parameters = from_readings(site, lambda r: {"": "The limiting one", **{name: name for name in r.parameter_names}})
    fields = (
        data_field(site),
        Choice("aircraft", "Aircraft", choices=aircraft),
        Choice("parameter", "Parameter", choices=parameters),
        *SETTINGS,
    )
    question = Question("drift", fields, answer, ("drift", "parameter"))
    question.register(site)
    site.add(Page(question.name, "One aircraft", SECTION, "graph-up", question.layout))
