"""What a column holds, whatever it is called."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.tables.cells.bounds import parse_bound
from fleetdash.tables.cells.dates import SERIAL_DATES, is_date
from fleetdash.tables.cells.labelling import filled_down
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.table import Table

# Columns are judged by this many rows from the top.
SAMPLE_ROWS = 50_000
# A few cells may be mistyped, or hold a remark.
NEARLY_ALL = 0.9


@dataclass(frozen=True, eq=False)
class Contents:
    table: Table
    column: SheetColumn

    @cached_property
    def codes(self) -> IntArray:
        """Equal for equal cells. Merged cells are filled down."""
        return filled_down(self.table, self.column)[0][:SAMPLE_ROWS]

    @cached_property
    def kinds(self) -> IntArray:
        return self.table.kinds[:SAMPLE_ROWS, self.column.position].astype(np.intp)

    @cached_property
    def values(self) -> FloatArray:
        """NaN where a cell is no number."""
        return self.table.parsed.value[self.table.codes[:SAMPLE_ROWS, self.column.position]]

    @cached_property
    def amounts(self) -> FloatArray:
        """As `values`, but of every row, and 1,234 is over a thousand unless the column shows that mark as decimal."""
        kinds = self.table.kinds[:, self.column.position]
        values = self.table.parsed.value[self.table.codes_of(self.column)]
        for either, decimal in ((Kind.EITHER_POINT, Kind.POINT), (Kind.EITHER_COMMA, Kind.COMMA)):
            if not (kinds == decimal).any():
                values = np.where(kinds == either, np.round(1000 * values), values)
        return values

    @property
    def filled(self) -> BoolArray:
        return self.kinds > Kind.MISSING

    @property
    def numbers(self) -> FloatArray:
        return self.values[~np.isnan(self.values)]

    @property
    def is_numeric(self) -> bool:
        return bool(0 < len(self.numbers) >= (self.kinds == Kind.TEXT).sum())

    @cached_property
    def bounds(self) -> int:
        """How many cells are such as <1."""
        codes = self.table.codes[:SAMPLE_ROWS, self.column.position][self.kinds == Kind.TEXT]
        used, counts = np.unique(codes, return_counts=True)
        return int(counts[[parse_bound(cell) is not None for cell in self.table.cells[used]]].sum())

    @property
    def is_measured(self) -> bool:
        """Numeric, if <1 counts as a number."""
        return bool(0 < len(self.numbers) + self.bounds >= (self.kinds == Kind.TEXT).sum() - self.bounds)

    @cached_property
    def sample(self) -> Table:
        """The rows by which the column is judged."""
        return self.table.keep(np.arange(len(self.table.codes)) < SAMPLE_ROWS)

    @property
    def is_whole(self) -> bool:
        return self.is_numeric and bool((self.numbers == np.round(self.numbers)).all())

    @cached_property
    def is_dates(self) -> bool:
        texts = self.table.cells[self.table.codes[:SAMPLE_ROWS, self.column.position][self.filled][:100]]
        return bool(len(texts)) and bool(np.mean([is_date(text) for text in texts]) >= NEARLY_ALL)

    @property
    def may_be_serial_dates(self) -> bool:
        """So may the hours of an old airframe: the heading or the other columns must decide."""
        low, high = SERIAL_DATES
        return self.is_numeric and bool(((low < self.numbers) & (self.numbers < high)).all())

    @property
    def is_labels(self) -> bool:
        """Names or whole numbers in nearly every row, and not dates."""
        kinds, values = self.table.parsed.kind[self.codes], self.table.parsed.value[self.codes]
        return bool(((kinds == Kind.TEXT) | (values == np.round(values))).mean() > NEARLY_ALL) and (
            self.is_numeric or not self.is_dates
        )

    @property
    def numbers_the_rows(self) -> bool:
        return len(self.values) > 2 and bool((np.diff(self.values) == 1).all())

    def is_same_as(self, other: "Contents") -> bool:
        """Then it does not matter which of the two is used."""
        if self.is_numeric and other.is_numeric:
            return np.array_equal(self.values, other.values, equal_nan=True)
        return np.array_equal(self.codes, other.codes)
