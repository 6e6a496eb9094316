"""/drift: one aircraft, parameter by parameter."""

from typing import Any

from fleetdash.analyses.drift import DriftScenario, run
from fleetdash.analyses.scenario import validated
from fleetdash.reports.drift import report
from fleetdash.reports.report import Report
from fleetdash.web.forecast_fields import SECTION, SETTINGS, data_field, from_readings
from fleetdash.web.form import Field
from fleetdash.web.question import Question, add_question
from fleetdash.web.site import Site


def register(site: Site) -> None:
    def answer(values: dict[str, Any]) -> Report:
        scenario = validated(DriftScenario, values)
        return report(run(scenario, site.workspace.get(scenario.data)))

    aircraft = from_readings(site, lambda r: {"": "First in the ranking", **{name: name for name in r.aircraft_names}})
    parameters = from_readings(site, lambda r: {"": "The limiting one", **{name: name for name in r.parameter_names}})
    fields = (
        data_field(site),
        Field("aircraft", "Aircraft", "choice", choices=aircraft),
        Field("parameter", "Parameter", "choice", choices=parameters),
        *SETTINGS,
    )
    add_question(site, Question("drift", "One aircraft", SECTION, "graph-up", fields, answer, ("drift", "parameter")))
