"""Columns of numbers. Settles whether 1,234 is about one or about a thousand, or asks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.cells.units import known_unit
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.options import DecimalMark
from fleetdash.tables.table import Table

# Among whole numbers this large, 1.000 is more likely a thousand than one.
HUNDREDS = 100


@dataclass(frozen=True)
class NumberColumns:
    """Rows by the columns asked for."""

    values: FloatArray  # NaN where blank or unreadable
    unreadable: BoolArray
    units: tuple[str, ...]  # from the header, or else as typed in the cells
    notes: tuple[str, ...]


def read_numbers(
    table: Table,
    columns: Sequence[SheetColumn],
    decimal: DecimalMark | None = None,
    time_column: SheetColumn | None = None,
    any_unit: bool = False,
) -> NumberColumns:
    """Only `time_column` may hold hours and minutes. A column keeps to one unit, unless it may have `any_unit`."""
    positions = [column.position for column in columns]
    codes, kinds = table.codes[:, positions], table.kinds[:, positions]
    values = table.parsed.value[codes]
    is_time = np.array([column == time_column for column in columns])
    unreadable = (kinds == Kind.TEXT) | ((kinds == Kind.CLOCK) & ~is_time)

    units = [column.unit for column in columns]
    has_unit = (table.parsed.unit != "")[codes]
    for index in np.flatnonzero(has_unit.any(axis=0) & (not any_unit)).tolist():
        rows = np.flatnonzero(has_unit[:, index])
        typed, which, counts = np.unique(table.parsed.unit[codes[rows, index]], return_inverse=True, return_counts=True)
        units[index] = units[index] or typed[counts.argmax()]
        unreadable[rows, index] |= np.array([known_unit(unit) != known_unit(units[index]) for unit in typed])[which]

    notes = []
    points, commas = (kinds == Kind.POINT).any(axis=0), (kinds == Kind.COMMA).any(axis=0)
    file_mark = _sole_mark(bool(points.any()), bool(commas.any()))
    marks: dict[DecimalMark, Kind] = {"point": Kind.EITHER_POINT, "comma": Kind.EITHER_COMMA}
    for mark, kind in marks.items():
        either = kinds == kind
        for index in np.flatnonzero(either.any(axis=0)).tolist():
            row, column = int(either[:, index].argmax()), columns[index]
            chosen = decimal or _sole_mark(points[index], commas[index])
            if chosen is None and not points[index]:
                whole = np.abs(values[kinds[:, index] == Kind.PLAIN, index])
                chosen = _inferred_mark(mark, file_mark, table, bool((whole >= HUNDREDS).any()), is_time[index])
            if chosen is None:
                raise InputError(
                    f"{table.place(row, column)}: {quoted(table.text(row, column))} could be "
                    f"{values[row, index] * 1000:.0f} or {values[row, index]:g}. Choose the decimal mark.",
                    "decimal",
                )
            if chosen != mark:
                values[either[:, index], index] = np.round(values[either[:, index], index] * 1000)
                notes.append(
                    f"In column {quoted(column.label)}, {quoted(table.text(row, column))} was read as "
                    f"{values[row, index]:.0f}, with a thousands mark. If it is a fraction, choose the decimal mark."
                )
    values[unreadable] = np.nan
    return NumberColumns(values, unreadable, tuple(units), tuple(notes[:3]))


def _sole_mark(point: bool, comma: bool) -> DecimalMark | None:
    return None if point == comma else "point" if point else "comma"


def _inferred_mark(
    written: DecimalMark, file_mark: DecimalMark | None, table: Table, among_hundreds: bool, is_time: bool
) -> DecimalMark | None:
    """The decimal mark of a column that does not show its own. None if the signs disagree or are missing."""
    if file_mark is None and among_hundreds and is_time:
        return "comma" if written == "point" else "point"
    if file_mark is None and (written == "point" or table.comma_separated):
        file_mark = "point"
    return None if file_mark == written and among_hundreds else file_mark
