"""Rows in a list of installed parts that may be no installed part of this kind. They are counted, and named."""

from collections.abc import Iterator

import numpy as np

from fleetdash.arrays import IntArray
from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.records import Records
from fleetdash.tables.kinds.part_columns import SERIAL

_WHEREABOUTS = Phrases("status, state, location, position, статус, состояние, стан")
_OFF_AIRCRAFT = Phrases(
    "removed, scrap*, store, stores, stored, storage, stock, spare, shelf, shop, workshop, in repair, at repair, "
    "quarantine*, uninstalled, not installed, not fitted, снят*, знят*, списан*, склад*"
)
_PART_NUMBER = Phrases("part number, part no, p n, pn")


def doubts_about(records: Records) -> Iterator[str]:
    settling = records.settling
    for column in records.table.columns:
        if SERIAL(column.label) and column in settling.all("part"):
            yield from _repeated_serials(records, column)
        elif _PART_NUMBER(column.label):
            yield from _mixed_part_numbers(records, column)
        elif _WHEREABOUTS(column.label) or column in settling.all("aircraft"):
            yield from _off_aircraft(records, column)


def _entries(records: Records, column: SheetColumn) -> dict[str, IntArray]:
    """The rows of each distinct entry."""
    codes = records.table.codes_of(column)
    order = np.argsort(codes, kind="stable")
    found: dict[str, IntArray] = {}
    for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        if text := records.table.text(int(rows[0]), column):
            found[text] = np.append(found[text], rows) if text in found else rows
    return found


def _named(entries: list[str]) -> str:
    return listed([quoted(entry) for entry in entries], most=3)


def _repeated_serials(records: Records, column: SheetColumn) -> Iterator[str]:
    if repeated := [serial for serial, rows in _entries(records, column).items() if len(rows) > 1]:
        yield (
            f"Column {quoted(column.label)} lists {_named(repeated)} more than once, and every row was counted. "
            "Keep one row for each part."
        )


def _mixed_part_numbers(records: Records, column: SheetColumn) -> Iterator[str]:
    # A number that never repeats names the unit.
    if 1 < len(numbers := list(_entries(records, column))) < len(records.table.codes):
        yield (
            f"Column {quoted(column.label)} holds {_named(numbers)}, which were counted as one kind of part. "
            "If one cannot replace another, give each its own file."
        )


def _off_aircraft(records: Records, column: SheetColumn) -> Iterator[str]:
    if marked := {entry: rows for entry, rows in _entries(records, column).items() if _OFF_AIRCRAFT(entry)}:
        rows = counted(sum(map(len, marked.values())), "row")
        yield (
            f"Column {quoted(column.label)} marks {rows} as {_named(list(marked))}, and every row was counted as "
            "installed. Delete the parts that are not flying, or the stock will be too high."
        )
