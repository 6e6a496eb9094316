"""The rows of a due list as a calendar's entries."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, overload

from fleetdash.phrases import date_words
from fleetdash.reports.calendar_file import CalendarEntry
from fleetdash.reports.due.words import PLANNING_AID
from fleetdash.reports.report import SYNTHETIC, Column
from fleetdash.tables.cells.names import name_key


@dataclass(frozen=True)
class DueEntries(Sequence[CalendarEntry]):
    """Made one by one when asked for, since most reports are never saved as a calendar."""

    rows: Sequence[dict[str, Any]]
    details: Sequence[Column]
    today: datetime.date
    synthetic: bool

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, index: int) -> CalendarEntry: ...
    @overload
    def __getitem__(self, index: slice) -> list[CalendarEntry]: ...
    def __getitem__(self, index: int | slice) -> CalendarEntry | list[CalendarEntry]:
        if isinstance(index, slice):
            return [self._entry(row) for row in self.rows[index]]
        return self._entry(self.rows[index])

    def _entry(self, row: dict[str, Any]) -> CalendarEntry:
        """What is overdue or has no date stands on today, where it is seen."""
        title, day = f"{row['aircraft']}: {row['check']}", self.today
        if row["status"] == "overdue":
            title = f"{row['standing']}: {title}"
        elif row["due_date"] is None:
            title = f"Date unknown: {title}"
        else:
            day = datetime.date.fromisoformat(row["due_date"])
            if row["kind"] == "forecast":
                title += " (wear forecast)"
        lines = [f"{each.label}: {each.shown_in(row)}" for each in self.details if row[each.key] not in (None, "")]
        lines.append(f"As of {date_words(self.today)}. {PLANNING_AID}")
        if self.synthetic:
            lines.append(SYNTHETIC)
        key = "\n".join([row["kind"], name_key(row["aircraft"]), name_key(row["check"]), str(self.synthetic)])
        return CalendarEntry(key, day, title, "\n".join(lines), row["base"])
