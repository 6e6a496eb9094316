"""A Report is an answer that knows nothing of where it will be shown. All its text is plain, except `method`."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from fleetdash import phrases
from fleetdash.reports.calendar_file import CalendarEntry
from fleetdash.reports.chart import Chart

Risk = Literal["risk", "warning"]
SYNTHETIC = "The data is synthetic."
AN_EXAMPLE = ": a worked example"  # after a title
STILL_THE_EXAMPLE = "Still as in the worked example"


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str = ""
    risk: Risk | None = None


@dataclass(frozen=True)
class Control:
    """What deals with a point or a row. A page makes a link or a button of it, and other media leave it out."""

    label: str
    # An input or a table of the same page; a view of the fleet; or a change to it: the last three.
    action: Literal[
        "input",
        "table",
        "aircraft",
        "readings",
        "add-readings",
        "limits",
        "status",
        "tasks",
        "due",
        "unknown",
        "track-record",
        "programme",
        "reading",
        "replacement",
        "task-done",
    ]
    aircraft: str = ""
    subject: str = ""  # a parameter, a task, a scenario's key or a table's
    at: float | None = None  # a time on the aircraft's clock


@dataclass(frozen=True)
class Point:
    text: str
    control: Control | None = None
    risk: Risk | None = None


@dataclass(frozen=True)
class Column:
    """A "date" is ISO text in the row. What is "left" is rounded down: to `digits`, or with none to a whole number."""

    key: str
    label: str
    kind: Literal["text", "number", "count", "chance", "date", "left"] = "number"
    digits: int = 4
    links: bool = False  # each cell names something that has a view of its own
    download_only: bool = False

    def cell(self, value: Any) -> Any:
        return datetime.date.fromisoformat(value) if self.kind == "date" and value else value

    def shown_in(self, row: dict[str, Any]) -> str:
        return row.get("shown", {}).get(self.key) or self.shown(row[self.key])

    def shown(self, value: Any) -> str:
        if value is None:
            return phrases.NO_VALUE
        if self.kind == "date":
            return phrases.date_words(datetime.date.fromisoformat(value))
        if isinstance(value, str):
            return value
        if self.kind == "left" and not self.digits:
            return f"{math.floor(value + 1e-9):,}".replace("-", "−")
        if self.kind == "left":
            return phrases.figure(phrases.rounded_down(value, self.digits), self.digits)
        if self.kind == "number":
            return phrases.figure(value, self.digits)
        if self.kind == "chance":
            return phrases.chance(value)
        return f"{value:,}" if self.kind == "count" else str(value)


@dataclass(frozen=True)
class ReportTable:
    """Rows hold JSON values. A row may also have a `risk`, a `control`, and some cells' words under `shown`."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[dict[str, Any]]
    caption: str = ""
    scale: Sequence[tuple[float, str]] = ()  # the marks, from 0 to 1, of a time line on which rows have a `span`
    rows_left_out: int = 0  # of a long table, when a briefing keeps it

    @property
    def shown_columns(self) -> list[Column]:
        return [column for column in self.columns if not column.download_only]

    def cells(self) -> list[list[Any]]:
        """The labels, and then each row's unrounded values."""
        return [[c.label for c in self.columns], *([c.cell(row[c.key]) for c in self.columns] for row in self.rows)]


@dataclass(frozen=True)
class Report:
    title: str
    answer: str
    basis: str  # the data, method and settings
    figures: Sequence[KeyFigure] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[ReportTable] = ()
    caution: str = ""  # what must be known before acting on the answer
    notes: Sequence[str] = ()
    method: str = ""  # Markdown with TeX; never holds users' text
    synthetic: bool = False
    tables_first: bool = False
    fitted_law: dict[str, Any] | None = None  # as a scenario writes it, for other questions to take up
    citation: str = ""  # in full, of the publication that the report is about
    points: Sequence[Point] = ()  # what the answer's one line leaves out
    subtitle: str = ""  # the size and date of the data, where the basis is too far down
    calendar: Sequence[CalendarEntry] = ()  # for a calendar file; not stored in briefings
    example: bool = False  # every input is a worked example's
    script_table_key: str = ""  # of the table that scripts get, where that is not the first
    short_answer: str = ""  # for a slide on which the answer would take two lines; it keeps every caution
    lead: str = ""  # what a slide shows, as "chart-KEY" or "table-KEY", where that is not the first chart
    assumed: Sequence[str] = ()  # those notes that name a value which the planner did not give

    @property
    def script_table(self) -> ReportTable | None:
        """The command's CSV and Python's DataFrame. It stays the same table however the page is rearranged."""
        named = [table for table in self.tables if table.key == self.script_table_key]
        return next(iter(named or self.tables), None)

    def as_example(self) -> "Report":
        """The title and the basis go with every page, slide and workbook."""
        basis = f"A worked example, not your own figures. {self.basis}"
        return replace(self, title=self.title + AN_EXAMPLE, basis=basis, example=True)

    @property
    def warnings(self) -> list[str]:
        """All that goes with the answer wherever there is no page to show it."""
        return [each for each in (SYNTHETIC if self.synthetic else "", *self.notes, self.caution) if each]
