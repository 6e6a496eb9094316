"""Each row's life, from whichever columns give it."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray
from fleetdash.phrases import quoted
from fleetdash.tables.cells.dates import date_of, read_days
from fleetdash.tables.cells.units import TIME_UNITS
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.part_clock import CURRENT, names_a_unit, unit_of
from fleetdash.tables.columns.records import Records, says
from fleetdash.tables.kinds.life_spans import OPEN_END
from fleetdash.tables.kinds.life_statuses import Outcome, read_status


@dataclass(frozen=True, eq=False)
class Lengths:
    column: SheetColumn  # the one to blame for a wrong life
    to_failure: FloatArray
    survived: FloatArray  # differs from `to_failure` only where two lists stand side by side
    unit: str
    source: str  # for the sentence
    # What the layout itself says of each row, if anything.
    has_ended: BoolArray | None = None
    is_running: BoolArray | None = None
    last_seen: FloatArray | None = None  # if the last inspection is a date; NaN where blank

    @property
    def are_side_by_side(self) -> bool:
        if self.has_ended is None or self.is_running is None:
            return False
        return bool((self.has_ended & self.is_running).any())


def read_lengths(records: Records) -> Lengths:
    settling = records.settling
    if life := settling.one("life"):
        start = settling.one("last_inspected")
        return _between_inspections(records, start, life) if start else _one_column(records, life)
    if on := settling.one("hours_on"):
        return _on_and_off(records, on, _removal_first(settling.all("hours_off"), records))
    if on := settling.one("date_on"):
        return _between_dates(records, on, _removal_first(settling.all("date_off"), records))
    return _two_lists(records, settling.one("failure_lives"), settling.one("survivor_lives"))


def _unit(records: Records, *columns: SheetColumn) -> str:
    """From a heading, or else from the cells ("1200 km"), or else from a column that holds nothing but a unit."""
    table = records.table
    if named := [each for each in columns if names_a_unit(each.label) or unit_of(each.label) != "h"]:
        return unit_of(named[0].label)
    typed = [unit for unit in table.parsed.unit[table.codes_of(columns[0])[:100]] if unit]
    typed += [
        text
        for column in records.settling.all("ignore")
        if len(text := table.text(0, column)) > 1 and np.ptp(table.codes_of(column)) == 0
    ]
    return next((TIME_UNITS[unit.casefold()] for unit in typed if unit.casefold() in TIME_UNITS), "h")


def _one_column(records: Records, life: SheetColumn) -> Lengths:
    records.keep_rows_with([life], "hours")
    time = records.numbers(life)
    return Lengths(life, time, time, _unit(records, life), f"life from {quoted(life.label)}")


def _between_inspections(records: Records, start: SheetColumn, end: SheetColumn) -> Lengths:
    """A row with no end is a survivor, last seen at its start."""
    records.keep_rows_with([end, start], "hours")
    table = records.table
    is_open = says(table, end, OPEN_END) | (~table.filled(end) & table.filled(start))
    no_start = says(table, start, OPEN_END)
    records.refuse(start, is_open & no_start, "leaves the row with no age at all. Correct it")
    time = np.where(is_open, records.numbers(start, blank=0, skip=no_start), records.numbers(end, skip=is_open))
    source = f"each failure between {quoted(start.label)} and {quoted(end.label)}"
    return Lengths(end, time, time, _unit(records, end, start), source, ~is_open if is_open.any() else None)


def _removal_first(ends: list[SheetColumn], records: Records) -> list[SheetColumn]:
    return sorted(ends, key=lambda column: (CURRENT(column.label), int(records.table.filled(column).sum())))


def _on_and_off(records: Records, on: SheetColumn, ends: list[SheetColumn]) -> Lengths:
    records.keep_rows_with([on, *ends], "hours")
    start, end = records.numbers(on), np.full(len(records.table.codes), np.nan)
    for column in ends:
        taken = np.isnan(end) & records.table.filled(column)
        end[taken] = records.numbers(column, skip=~taken)[taken]
        records.refuse(column, taken & (end < start), f"is less than {quoted(on.label)}. Correct it")
    records.refuse(ends[0], np.isnan(end), "is blank. For a part still installed, give the clock's reading now")
    time = np.round(end - start, 9)
    source = f"life from {quoted(on.label)} to {quoted(ends[0].label)}"
    has_ended = records.table.filled(ends[0]) if len(ends) > 1 or CURRENT(ends[0].label) else None
    if has_ended is not None and CURRENT(ends[0].label):
        has_ended = None if records.settling.all("status") else ~has_ended
    return Lengths(ends[0], time, time, _unit(records, on, *ends), source, has_ended)


def _between_dates(records: Records, on: SheetColumn, ends: list[SheetColumn]) -> Lengths:
    records.keep_rows_with([on, *ends], "dates")
    table = records.table
    seen = records.settling.all("last_inspected")
    all_days = read_days(table, [on, *ends, *seen])
    days = all_days[:, : 1 + len(ends)]
    start, end = days[:, 0], np.full(len(days), np.nan)
    records.refuse(on, np.isnan(start), "is not a date. Write it as 2024-01-31")
    for column, dates in zip(ends, days.T[1:], strict=True):
        wrong = table.filled(column) & np.isnan(dates)
        if wrong.any():
            wrong &= ~read_status(table, column, None).rows(Outcome.SURVIVED)
        records.refuse(column, wrong, "is not a date. Write it as 2024-01-31")
        end = np.where(np.isnan(end), dates, end)
        records.refuse(column, end < start, f"is before {quoted(on.label)}. Correct it")
    removals = days[:, 1:][:, [not CURRENT(column.label) for column in ends]]
    has_ended = np.isfinite(removals).sum(axis=1) > 0
    if np.isnan(end).any():
        latest = float(np.nanmax(all_days))
        end[np.isnan(end)] = latest
        records.notes.append(
            f"Units with no {quoted(ends[0].label)} were counted as running until {date_of(latest)}, the file's last "
            "date. If they have run longer, add a column “As of” with the date."
        )
    source = f"life in days from {quoted(on.label)} to {quoted(ends[0].label)}"
    last_seen = None
    if seen:
        records.refuse(seen[0], table.filled(seen[0]) & np.isnan(all_days[:, -1]), "is not a date. Correct it")
        last_seen = np.maximum(all_days[:, -1] - start, 0)
    return Lengths(ends[0], end - start, end - start, "days", source, has_ended, last_seen=last_seen)


def _two_lists(records: Records, failures: SheetColumn | None, survivors: SheetColumn | None) -> Lengths:
    lists = [column for column in (failures, survivors) if column]
    records.keep_rows_with(lists, "hours", counted_rows=False)
    rows = len(records.table.codes)
    has_ended, is_running = (
        records.table.filled(column) if column else np.zeros(rows, dtype=bool) for column in (failures, survivors)
    )
    failed, survived = (
        records.numbers(column, blank=0) if column else np.zeros(rows) for column in (failures, survivors)
    )
    return Lengths(
        lists[0],
        np.where(has_ended, failed, survived),
        np.where(is_running, survived, failed),
        _unit(records, *lists),
        f"lives from {records.settling.names(lists)}",
        has_ended,
        is_running,
    )
