"""A briefing is findings in order. Each is a snapshot: later readings and edits do not change it."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from functools import cached_property, partial
from typing import Any, Self

from fleetdash.analyses.examples import examples_of
from fleetdash.briefing.snapshot import pack_report, unpack
from fleetdash.briefing.text import writable
from fleetdash.errors import InputError
from fleetdash.phrases import date_words
from fleetdash.questions import analysis_of, question_name
from fleetdash.reports.chart import Blocks, Chart
from fleetdash.reports.report import STILL_THE_EXAMPLE, Report, ReportTable

MOST_FINDINGS = 40
# The names in a block diagram that is any wider or taller cannot be read on a slide.
MOST_BLOCKS_ACROSS = 10
SYNTHETIC, EXAMPLE, PARTLY_EXAMPLE = "Synthetic data", "Worked example", "Partly an example"
Part = Chart | ReportTable


@dataclass(frozen=True)
class Finding:
    """Its fields are what is stored."""

    id: str
    title: str
    remark: str
    made_on: str  # an ISO date
    scenario: dict[str, Any]
    shown: list[str]  # of `parts`: those that are given in full, in the appendix unless its own slide does that
    snapshot: dict[str, Any]
    removed: bool = False
    lead: str | None = None  # of `parts`: the one on its own slide, or "" for none. If None, the first that is shown
    names: dict[str, str] = field(default_factory=dict)  # of what the scenario knows by an id

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", writable(self.title))
        object.__setattr__(self, "remark", writable(self.remark))
        if self.lead is None:
            object.__setattr__(self, "lead", next(iter(self.shown), ""))

    @classmethod
    def of(cls, report: Report, scenario: dict[str, Any], title: str = "", everything: bool = False) -> Self:
        parts = list(_parts(report))
        legible = (key for key, part in _parts(report).items() if _is_legible(part))
        lead = report.lead if report.lead in parts else next(legible, "")
        shown = parts if everything else []
        title = title or report.title
        return cls(secrets.token_hex(4), title, "", today(), scenario, shown, pack_report(report), lead=lead)

    @cached_property
    def report(self) -> Report:
        return unpack(self.snapshot)

    @property
    def parts(self) -> dict[str, Part]:
        return _parts(self.report)

    @cached_property
    def marks(self) -> list[str]:
        """What keeps it from being taken for the fleet's own figures."""
        report = self.report
        # The first release did not record which answers were examples.
        is_example = report.example if "example" in self.snapshot["fields"] else _is_shipped(self.scenario)
        applies = {
            SYNTHETIC: report.synthetic,
            EXAMPLE: is_example,
            PARTLY_EXAMPLE: not is_example and any(STILL_THE_EXAMPLE in point.text for point in report.points),
        }
        return [mark for mark, is_so in applies.items() if is_so]

    @property
    def source(self) -> str:
        return f"{self.report.citation or self.report.basis} Worked out on {day_in_words(self.made_on)}."


@dataclass(frozen=True)
class Briefing:
    title: str
    date: str
    findings: Sequence[Finding]
    left_out: Sequence[str] = ()  # what a fleet briefing lacks, and how to get it

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", writable(self.title))
        object.__setattr__(self, "left_out", list(map(writable, self.left_out)))


def today() -> str:
    return datetime.now(UTC).date().isoformat()


def day_in_words(day: str) -> str:
    with suppress(ValueError):
        return date_words(date.fromisoformat(day))
    return day


def _is_legible(part: Part) -> bool:
    diagrams = [each for each in part.series if isinstance(each, Blocks)] if isinstance(part, Chart) else []
    return all(max(each.width, each.height) <= MOST_BLOCKS_ACROSS for each in diagrams)


def _is_shipped(scenario: dict[str, Any]) -> bool:
    with suppress(InputError):
        checked = partial(analysis_of(scenario).checked, whole=True)
        return checked(scenario) in map(checked, examples_of(question_name(scenario)))
    return False


def _parts(report: Report) -> dict[str, Part]:
    charts: dict[str, Part] = {f"chart-{chart.key}": chart for chart in report.charts}
    return charts | {f"table-{table.key}": table for table in report.tables}
