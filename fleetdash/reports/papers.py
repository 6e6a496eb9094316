"""The five papers, as a question that a scenario can ask."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from fleetdash.analyses.scenario import Scenario
from fleetdash.reports.early_failures import paper as quantile_paper
from fleetdash.reports.forecast import paper as drift_paper
from fleetdash.reports.maintenance import paper as maintenance_paper
from fleetdash.reports.redundancy import paper as redundancy_paper
from fleetdash.reports.report import Report
from fleetdash.reports.residual_life import paper as residual_paper

PAPERS: dict[str, tuple[str, Callable[[], Report]]] = {
    "drift": ("Parameter drift", drift_paper.report),
    "maintenance": ("Maintenance cost", maintenance_paper.report),
    "early-failures": ("Early failures", quantile_paper.report),
    "residual-life": ("Residual life", residual_paper.report),
    "redundancy": ("Redundancy", redundancy_paper.report),
}


class PaperScenario(Scenario):
    analysis: Literal["papers"] = "papers"
    paper: Literal["drift", "maintenance", "early-failures", "residual-life", "redundancy"] = "drift"


@dataclass(frozen=True)
class Paper:
    report: Report

    def to_json(self) -> dict[str, Any]:
        return {"analysis": "papers", "tables": {table.key: list(table.rows) for table in self.report.tables}}


def run(scenario: PaperScenario) -> Paper:
    report = PAPERS[scenario.paper][1]()
    # The answer is about the printed values, which the first table sets against ours.
    return Paper(replace(report, lead=f"table-{report.tables[0].key}"))
