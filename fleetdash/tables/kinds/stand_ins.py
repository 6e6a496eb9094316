"""Numbers for the cells of a table of readings that hold none: dates as the clock, and readings such as <1."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fleetdash.arrays import FloatArray, IntArray, ObjectArray
from fleetdash.errors import InputError
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.bounds import parse_bound
from fleetdash.tables.cells.dates import DateCells, OpenDateOrder, date_of, read_days
from fleetdash.tables.cells.decimals import read_numbers
from fleetdash.tables.cells.numbers import Kind, ParsedCells, parse_cells
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.kinds.reading_dates import TURNED_NOTE
from fleetdash.tables.options import DateOrder, DecimalMark
from fleetdash.tables.table import Table

# The figures of a parameter's limits, by its name.
LevelsOf = Callable[[str], Sequence[float]]


def dates_as_days(table: Table, column: SheetColumn, order: DateOrder | None) -> tuple[Table, int | None]:
    """The column as days since its earliest date, and that date as a spreadsheet numbers it."""
    try:
        days = read_days(table, [column], order)[:, 0]
    except OpenDateOrder as error:
        raise InputError(f"{error} Or choose the order of dates.", "date_order") from None
    if np.isnan(days).all():
        return table, None
    if (cells := DateCells.of(table, table.codes_of(column))).looks_turned:
        days = cells.days(cells.shown_order, turned=True)
        table = replace(table, notes=(*table.notes, TURNED_NOTE.format(quoted(column.label))))
    day_zero = int(np.nanmin(days))
    used, first, which = np.unique(table.codes_of(column), return_index=True, return_inverse=True)
    is_blank = table.parsed.kind[used] <= Kind.MISSING
    kind = np.where(is_blank, table.parsed.kind[used], np.where(np.isnan(days[first]), Kind.TEXT, Kind.PLAIN))
    parsed = ParsedCells(kind.astype(np.int8), days[first] - day_zero, np.full(len(used), "", dtype=object))
    table = _with_cells(table, table.cells[used], parsed, np.arange(len(days)), column.position, which)
    note = f"The dates in column {quoted(column.label)} were read as days. The earliest is {date_of(day_zero)}."
    return replace(table, notes=(*table.notes, note)), day_zero


def bounded_readings(
    table: Table,
    columns: Sequence[SheetColumn],
    parameter: IntArray,
    names: Sequence[str],
    levels_of: LevelsOf,
    decimal: DecimalMark | None,
) -> tuple[IntArray, FloatArray, list[str]]:
    """Which cells of `columns`, counted row by row, can be given a value; those values; and notes.

    A cell gets none if a limit lies within the range that it stands for, since it may be on either side.
    """
    positions = np.array([column.position for column in columns])
    texts = np.flatnonzero(table.kinds[:, positions].ravel() == Kind.TEXT)
    rows, places = np.divmod(texts, len(columns))
    used, which = np.unique(table.codes[rows, positions[places]], return_inverse=True)
    bounds = [parse_bound(cell) for cell in table.cells[used]]
    if not any(bounds):
        return texts[:0], np.empty(0), []
    # The figures are read among their column's other numbers, which settle the decimal mark and the unit.
    figures = np.array([bound[1] if bound else "" for bound in bounds], dtype=object)
    bare = _with_cells(table, figures, parse_cells(figures), rows, positions[places], which)
    figure = read_numbers(bare, columns, decimal).values.ravel()[texts]
    is_below = np.array([bool(bound and bound[0]) for bound in bounds])[which]
    is_clear = np.zeros(len(texts), dtype=bool)
    for number in np.unique(parameter[texts][parameter[texts] >= 0]).tolist():
        own, levels = parameter[texts] == number, np.array(levels_of(names[number]), dtype=float)
        clear_below = figure[own] <= levels[levels > 0].min(initial=np.inf)
        clear_above = figure[own] >= (levels.max() if len(levels) else np.inf)
        is_clear[own] = np.where(is_below[own], clear_below, clear_above)
    values = np.where(is_below, figure / 2, np.nextafter(figure, np.inf))
    notes = []
    for side, how in ((is_below, "half of that detection limit"), (~is_below, "that figure, though it may be more")):
        if len(cells := np.flatnonzero(side & is_clear)):
            example = table.text(rows[cells[0]], columns[places[cells[0]]])
            notes.append(
                f"{counted(len(cells), 'reading')} such as {quoted(example)} {'was' if len(cells) == 1 else 'were'} "
                f"taken as {how}: {table.rows_named(np.unique(rows[cells]))}."
            )
    return texts[is_clear], values[is_clear], notes


def _with_cells(
    table: Table, cells: ObjectArray, parsed: ParsedCells, rows: IntArray, positions: IntArray | int, which: IntArray
) -> Table:
    """New cells, since other columns may share the old ones."""
    codes, old = table.codes.copy(), table.parsed
    codes[rows, positions] = len(table.cells) + which
    joined = ParsedCells(
        np.append(old.kind, parsed.kind), np.append(old.value, parsed.value), np.append(old.unit, parsed.unit)
    )
    return replace(table, codes=codes, cells=np.append(table.cells, cells), parsed=joined)
