"""A briefing is findings in order. Each is a snapshot: later readings and edits do not change it."""

import json
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, Self

from fleetdash.briefing.snapshot import pack_report, unpack
from fleetdash.reports.chart import Chart
from fleetdash.reports.report import Report, ReportTable

MOST_FINDINGS = 40
USUAL_CHARTS, MOST_COLUMNS = 2, 13
LONGEST_SETTING = 120
SYNTHETIC = "Synthetic data"


@dataclass(frozen=True)
class Finding:
    """Its fields are what is stored."""

    id: str
    title: str
    remark: str
    made_on: str  # an ISO date
    scenario: dict[str, Any]
    shown: list[str]  # of `parts`
    snapshot: dict[str, Any]
    removed: bool = False

    @classmethod
    def of(cls, report: Report, scenario: dict[str, Any], title: str = "", everything: bool = False) -> Self:
        charts, tables = [f"chart-{c.key}" for c in report.charts], [f"table-{t.key}" for t in report.tables]
        shown = charts + tables if everything else charts[:USUAL_CHARTS] + tables[:1]
        return cls(secrets.token_hex(4), title or report.title, "", today(), scenario, shown, pack_report(report))

    @cached_property
    def report(self) -> Report:
        return unpack(self.snapshot)

    @property
    def parts(self) -> dict[str, Chart | ReportTable]:
        return {f"chart-{c.key}": c for c in self.report.charts} | {f"table-{t.key}": t for t in self.report.tables}

    @property
    def charts(self) -> list[Chart]:
        return [chart for chart in self.report.charts if f"chart-{chart.key}" in self.shown]

    @property
    def tables(self) -> list[ReportTable]:
        """Wide ones are cut into several, each with the first column."""
        return [
            replace(table, columns=[table.columns[0], *table.columns[first : first + MOST_COLUMNS]])
            for table in self.report.tables
            if f"table-{table.key}" in self.shown
            for first in range(1, len(table.columns), MOST_COLUMNS)
        ]

    @property
    def source(self) -> str:
        return f"{self.report.citation or self.report.basis} As of {self.made_on}."

    @property
    def settings(self) -> str:
        given = {key: value for key, value in self.scenario.items() if key != "kept_plan"}
        texts = {key: json.dumps(value, ensure_ascii=False).replace('"', "") for key, value in given.items()}
        return "; ".join(
            f"{key} = {text[:LONGEST_SETTING]}{'…' * (len(text) > LONGEST_SETTING)}" for key, text in texts.items()
        )


@dataclass(frozen=True)
class Briefing:
    title: str
    date: str
    findings: Sequence[Finding]

    @property
    def is_synthetic(self) -> bool:
        return any(finding.report.synthetic for finding in self.findings)


def today() -> str:
    return datetime.now(UTC).date().isoformat()
