"""Columns of dates, as days. Settles whether 01/02/2024 is in January or February, or asks."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, ObjectArray
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.cells.date_spellings import NO_DATE, Spelling, written_date
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.options import DateOrder
from fleetdash.tables.table import Table

# A spreadsheet counts days from here. Its numbers for 1990 and 2060 follow.
DAY_ZERO = datetime.date(1899, 12, 30)
SERIAL_DATES = (32_874, 58_440)
# No reading is dated, or projected, outside 1920 to 2199.
CALENDAR_DAYS = (7_306, 109_574)
HOURS_IN_A_DAY = 24
# By chance, this many different dates would all fall on the 1st to the 12th once in a hundred files.
TURNED_DATES = 5


class OpenDateOrder(InputError):
    """No date in the columns shows whether the day or the month comes first."""


@dataclass(frozen=True, eq=False)
class DateCells:
    """Cells taken apart as dates. The arrays have an entry for each different cell, and `which` places them."""

    which: IntArray
    spelling: IntArray
    year: IntArray
    first: IntArray
    second: IntArray
    fraction: FloatArray  # of a day, in a serial number

    @classmethod
    def of(cls, table: Table, codes: IntArray) -> Self:
        used, which = np.unique(codes, return_inverse=True)
        numbers = table.parsed.value[used]
        is_serial = (SERIAL_DATES[0] < numbers) & (numbers < SERIAL_DATES[1])
        cells = table.cells[used]
        cells[is_serial] = iso_dates(numbers[is_serial])
        parts = np.array([*map(written_date, cells), NO_DATE], dtype=np.intp)[:-1]
        spelling, year, first, second = parts.T
        return cls(which.reshape(codes.shape), spelling, year, first, second, np.where(is_serial, numbers % 1, 0))

    @property
    def has_year_last(self) -> BoolArray:
        return self.spelling >= Spelling.EITHER

    @property
    def shown_order(self) -> DateOrder | None:
        """By the numbers over 12. A stray cell is outvoted."""
        days_first, days_second = ((part[self.has_year_last] > 12).sum() for part in (self.first, self.second))
        if not days_first and not days_second:
            return None
        return "day-first" if days_first >= days_second else "month-first"

    @property
    def open_places(self) -> IntArray:
        """Where `which` has a cell that custom does not settle, and that is another date in the other order."""
        return np.argwhere(((self.spelling == Spelling.EITHER) & (self.first != self.second))[self.which])

    @property
    def may_be_turned(self) -> bool:
        """A spreadsheet set to the other order makes wrong dates of those it can, and leaves the rest as text."""
        made, left = self.spelling == Spelling.YEAR_FIRST, self.has_year_last
        could_not_be_made = np.maximum(self.first, self.second)[left] > 12
        return bool(
            (self.second[made] <= 12).all() and (self.first != self.second)[made].any() and could_not_be_made.all()
        )

    @property
    def looks_turned(self) -> bool:
        is_mixed = self.has_year_last.any() and (self.spelling == Spelling.YEAR_FIRST).sum() >= TURNED_DATES
        return bool(is_mixed and self.may_be_turned)

    def days(self, order: DateOrder | None, turned: bool = False) -> FloatArray:
        """The day comes first unless `order` says otherwise. `turned` swaps day and month in real dates."""
        swapped = (self.has_year_last & (order != "month-first")) | ((self.spelling == Spelling.YEAR_FIRST) & turned)
        month, day = np.where(swapped, [self.second, self.first], [self.first, self.second])
        return np.asarray(_serial(self.year, month, day) + self.fraction)[self.which]

    def days_with_year_first(self) -> FloatArray | None:
        """26-12-14 as 14 December 2026, if all are written so."""
        is_date = self.spelling > Spelling.NONE
        if not (self.has_year_last & (self.year <= 31))[is_date].all():
            return None
        return _serial(self.first, self.second, self.year)[self.which]


def is_date(cell: object) -> bool:
    return written_date(cell).spelling > Spelling.NONE


def read_days(table: Table, columns: Sequence[SheetColumn], order: DateOrder | None = None) -> FloatArray:
    """Rows by columns, as a spreadsheet numbers days. NaN where a cell is no date. The columns share one order."""
    cells = DateCells.of(table, table.codes[:, [column.position for column in columns]].astype(np.intp))
    order = cells.shown_order or order
    if order is None and len(places := cells.open_places):
        row, place = places[0]
        raise OpenDateOrder(f"{open_order_words(table, row, columns[place])} Write the dates as 2024-01-31.")
    return cells.days(order)


def open_order_words(table: Table, row: int, column: SheetColumn) -> str:
    return f"{table.place(row, column)}: {quoted(table.text(row, column))} could have the day or the month first."


def typed_day(text: str, field: str | None = None) -> float:
    """One date, with no others to show whether its day or its month comes first."""
    spelling, year, first, second = written_date(text)
    both = _serial(np.array([year, year]), np.array([first, second]), np.array([second, first]))
    month_first, day_first = both.tolist()
    orders = {Spelling.EITHER: (month_first, day_first), Spelling.POINTS: (day_first,)}
    days = {day for day in orders.get(spelling, (month_first,)) if not np.isnan(day)}
    if len(days) != 1:
        fault = "could have the day or the month first" if days else "is not a date"
        raise InputError(f"{quoted(text)} {fault}. Write it as 31 Jan 2027 or 2027-01-31.", field)
    return float(days.pop())


def date_of(serial: float) -> datetime.date:
    return DAY_ZERO + datetime.timedelta(days=int(serial))


def day_of(date: datetime.date) -> int:
    return date.toordinal() - DAY_ZERO.toordinal()


def iso_dates(days: FloatArray) -> ObjectArray:
    """As in 2027-02-14, and None for NaN."""
    known, texts = ~np.isnan(days), np.full(len(days), None, dtype=object)
    texts[known] = (np.datetime64(DAY_ZERO) + days[known].astype("timedelta64[D]")).astype(str)
    return texts


def _serial(year: IntArray, month: IntArray, day: IntArray) -> FloatArray:
    """NaN where the calendar has no such day."""
    year = year + np.select([year < 70, year < 100], [2000, 1900], 0)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1)
    exists = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
    return np.where(exists, (dates - np.datetime64(DAY_ZERO)).astype(float), np.nan)
