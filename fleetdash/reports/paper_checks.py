"""What the pages about the papers share: a table of a paper's values against ours, and where each came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from fleetdash.analyses.json_values import strict_json
from fleetdash.reports.chart import Chart
from fleetdash.reports.report import Column, ReportTable

# A number that stands in the paper, one that we work out from its formula, or a bound that it asserts.
Source = Literal["printed", "formula", "claim"]
HEADINGS: dict[Source, str] = {"printed": "Printed", "formula": "By its formula", "claim": "Claimed"}


@dataclass(frozen=True)
class Check:
    source: Source
    quantity: str
    printed: float  # the paper's side, whatever its source
    recomputed: float
    tolerance: float
    remark: str = ""
    at_most: bool = False  # any lower value agrees too

    @property
    def agrees(self) -> bool:
        excess = self.recomputed - self.printed
        return (excess if self.at_most else abs(excess)) <= self.tolerance


def check_table(key: str, title: str, checks: Sequence[Check], caption: str = "") -> ReportTable:
    sources = {check.source for check in checks}
    columns = [Column("quantity", "Quantity", "text")]
    if len(sources) == 1:
        columns.append(Column("printed", HEADINGS[sources.pop()], digits=6))
    else:
        columns += [Column("source", "Source", "text"), Column("printed", "The paper", digits=6)]
    columns += [
        Column("recomputed", "FleetDash", digits=6),
        Column("tolerance", "Difference allowed", digits=2),
        Column("verdict", "Verdict", "text"),
    ]
    if any(check.remark for check in checks):
        columns.append(Column("remark", "Remark", "text"))
    rows = [strict_json(check) | {"verdict": verdict(check.agrees)} for check in checks]
    return ReportTable(key, title, columns, rows, caption)


def verdict(agrees: bool) -> str:
    return "Agrees" if agrees else "Differs"


def agreeing(checks: Sequence[Check], source: Source) -> str:
    """Each source is counted alone, so that a headline cannot pass one off as another."""
    chosen = [check for check in checks if check.source == source]
    return f"{sum(check.agrees for check in chosen)} of {len(chosen)}"


def labelled(chart: Chart, origin: str) -> Chart:
    """With a caption that opens by saying whose inputs it draws."""
    return replace(chart, caption=f"{origin} {chart.caption}".strip())
