"""The optional columns of operating conditions: what each reading was taken under, as names or as numbers."""

import numpy as np
import pandas as pd

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.errors import InputError
from fleetdash.phrases import counted, quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.decimals import read_numbers
from fleetdash.tables.cells.labelling import DITTO_MARKS
from fleetdash.tables.cells.names import name_key, to_labels
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.mapping import Mapping
from fleetdash.tables.kinds.readings import Condition
from fleetdash.tables.options import DecimalMark
from fleetdash.tables.table import Table

# Text in a smaller share of a column than this is a slip among numbers, and not the name of a condition.
MOST_SLIPS = 0.2


def read_conditions(
    table: Table, mapping: Mapping, aircraft: IntArray, time: FloatArray, decimal: DecimalMark | None
) -> tuple[list[Condition], list[str]]:
    """`aircraft`, `time` and each condition's values have an entry for each row."""
    columns = mapping.all("condition")
    sizes.check_conditions(len(columns))
    if len({name_key(column.name) for column in columns}) < len(columns):
        raise InputError(f"Two of {table.column_names(columns)} have the same name. Rename one.", "condition_column")
    conditions, notes = [], []
    for column in columns:
        codes = _without_ditto_marks(table, column)
        if mapping.shape == "rows":
            codes = _shared_within_inspections(table, codes, aircraft, time)
        condition, column_notes = _read_column(table.with_codes(column, codes), column, decimal)
        conditions.append(condition)
        notes += column_notes
    if columns and mapping.shape == "aircraft-columns":
        notes.append("Each row's operating conditions were taken to hold for every aircraft in that row.")
    return conditions, notes


def _read_column(table: Table, column: SheetColumn, decimal: DecimalMark | None) -> tuple[Condition, list[str]]:
    codes, filled = table.codes_of(column), table.filled(column)
    if _holds_names(table, codes[filled]):
        labels = to_labels(codes[filled], table.cells)
        values = np.full(len(codes), np.nan)
        values[filled] = labels.index
        return Condition(column.name, "", values, labels.names), list(labels.notes)
    numbers = read_numbers(table, [column], decimal)
    notes = list(numbers.notes)
    if len(slips := np.flatnonzero(numbers.unreadable)):
        notes.append(
            f"Taken as blank in column {quoted(column.label)}: {counted(len(slips), 'cell')} that cannot be read as "
            f"its other numbers are, such as {quoted(table.text(slips[0], column))}, in {table.rows_named(slips)}."
        )
    return Condition(column.name, numbers.units[0], numbers.values[:, 0]), notes


def _holds_names(table: Table, codes: IntArray) -> bool:
    """Counted by cells and by distinct cells, since "not recorded" may fill much of a column of numbers."""
    if not len(codes):
        return False
    is_text = table.parsed.kind <= Kind.CLOCK
    return bool(min(is_text[codes].mean(), is_text[pd.unique(codes)].mean()) >= MOST_SLIPS)


def _without_ditto_marks(table: Table, column: SheetColumn) -> IntArray:
    codes = table.codes_of(column)
    is_ditto = pd.Index(table.cells[codes]).isin(DITTO_MARKS)
    return codes[np.maximum.accumulate(np.where(is_ditto, 0, np.arange(len(codes))))]


def _shared_within_inspections(table: Table, codes: IntArray, aircraft: IntArray, time: FloatArray) -> IntArray:
    """A condition written on just one row of an inspection holds for its other rows. No other blank is filled."""
    is_empty = table.parsed.kind[codes] == Kind.EMPTY
    if not is_empty.any():
        return codes
    written = pd.Series(np.where(is_empty, np.nan, codes)).groupby([aircraft, time], dropna=False)
    lowest, highest = written.transform("min").to_numpy(), written.transform("max").to_numpy()
    return np.where(is_empty & (lowest == highest), lowest, codes).astype(np.intp)
