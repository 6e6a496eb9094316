"""The questions that a scenario file can ask, by the name in its `analysis` key."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from fleetdash.analyses import early_failures, maintenance_policy, redundancy, residual_life, wear_cost
from fleetdash.analyses.files import OpenFile
from fleetdash.analyses.redundancy_scenario import RedundancyScenario
from fleetdash.analyses.residual_scenario import ResidualScenario
from fleetdash.analyses.scenario import Scenario, validated
from fleetdash.analyses.wear_scenario import WearScenario
from fleetdash.errors import InputError
from fleetdash.phrases import listed
from fleetdash.reports import early_failures as early_failures_report
from fleetdash.reports import maintenance_policy as policy_report
from fleetdash.reports import redundancy as redundancy_report
from fleetdash.reports import residual_life as residual_report
from fleetdash.reports import wear_cost as wear_report
from fleetdash.reports.report import Report


@dataclass(frozen=True)
class Analysis:
    scenario: type[Scenario]
    run: Callable[[Any, OpenFile], Any]
    report: Callable[[Any], Report]

    def result(self, values: Mapping[str, Any], open_file: OpenFile) -> Any:
        return self.run(validated(self.scenario, values), open_file)


ANALYSES = {
    "wear-cost": Analysis(WearScenario, wear_cost.run, wear_report.report),
    "maintenance-policy": Analysis(maintenance_policy.PolicyScenario, maintenance_policy.run, policy_report.report),
    "early-failures": Analysis(early_failures.EarlyFailuresScenario, early_failures.run, early_failures_report.report),
    "residual-life": Analysis(ResidualScenario, residual_life.run, residual_report.report),
    "redundancy": Analysis(RedundancyScenario, redundancy.run, redundancy_report.report),
}


def analysis_of(values: Mapping[str, Any]) -> Analysis:
    name = values.get("analysis")
    if not isinstance(name, str) or name not in ANALYSES:
        raise InputError(f"analysis: it must be one of {listed(list(ANALYSES), most=20)}.", "analysis")
    return ANALYSES[name]
