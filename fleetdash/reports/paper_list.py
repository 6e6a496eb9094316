"""The five papers, as a question that a scenario can ask."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from fleetdash.analyses.scenario import Scenario
from fleetdash.reports import drift_paper, maintenance_paper, quantile_paper, redundancy_paper, residual_paper
from fleetdash.reports.report import Report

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
    return Paper(PAPERS[scenario.paper][1]())
