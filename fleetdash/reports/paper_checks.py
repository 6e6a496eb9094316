"""What the pages about the papers share: a table of printed against recomputed values."""

from collections.abc import Sequence
from dataclasses import dataclass

from fleetdash.analyses.json_values import strict_json
from fleetdash.reports.report import Column, ReportTable


@dataclass(frozen=True)
class Check:
    quantity: str
    printed: float
    recomputed: float
    tolerance: float
    remark: str = ""

    @property
    def agrees(self) -> bool:
        return abs(self.recomputed - self.printed) <= self.tolerance


def check_table(key: str, title: str, checks: Sequence[Check], caption: str = "") -> ReportTable:
    columns = [
        Column("quantity", "Quantity", "text"),
        Column("printed", "Printed", digits=6),
        Column("recomputed", "Recomputed", digits=6),
        Column("verdict", "Verdict", "text"),
        *([Column("remark", "Remark", "text")] if any(check.remark for check in checks) else []),
    ]
    rows = [
        row | {"verdict": "Agrees" if check.agrees else "Differs"} for check in checks for row in [strict_json(check)]
    ]
    return ReportTable(key, title, columns, rows, caption)


def agreeing(checks: Sequence[Check]) -> str:
    return f"{sum(check.agrees for check in checks)} of {len(checks)}"
