"""The date of each row of readings, where dates stand beside a clock. The clock helps to settle their order."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from fleetdash.arrays import BoolArray, FloatArray, IntArray, ratio, run_starts
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.dates import CALENDAR_DAYS, HOURS_IN_A_DAY, DateCells, open_order_words
from fleetdash.tables.cells.labelling import filled_down
from fleetdash.tables.cells.names import Labels, name_key
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.settling import ColumnQuestion, Settling
from fleetdash.tables.kinds.readings import Readings
from fleetdash.tables.options import DateOrder
from fleetdash.tables.table import Table

ORDERS: tuple[DateOrder, DateOrder] = ("day-first", "month-first")
UNDATED = "left without a date"
TURNED_NOTE = (
    "In column {}, a spreadsheet seems to have swapped day and month in the dates up to the 12th. "
    "They were swapped back: check them."
)
# The fleet's earlier use settles the order if, for this many aircraft or more, one order lands within NEAR_DAYS of
# where that use leads, and the other lands several times as far off, and over NEAR_DAYS.
FEWEST_WITNESSES, NEAR_DAYS, TIMES_AS_FAR = 3, 30, 3
# Read as day-month-year, 26-01-05 and 26-01-20 lie fifteen years apart.
TIMES_AS_LONG = 5


@dataclass(frozen=True)
class Dating:
    """What is known beyond the file, and what to do if day and month stay open."""

    earlier: Readings | None = None  # of the fleet that the file is added to
    asks: bool = False  # A script that read such a file without its dates must go on doing so.


@dataclass(frozen=True, eq=False)
class Clocks:
    """Each row's aircraft and clock, and after the rows any dated readings that the fleet already has."""

    aircraft: IntArray
    clock: FloatArray
    in_hours: bool
    earlier_days: FloatArray

    @classmethod
    def of(cls, aircraft: Labels, clock: FloatArray, unit: str, earlier: Readings | None) -> Self:
        rows = cls(aircraft.index, np.where(aircraft.index >= 0, clock, np.nan), unit == "h", np.empty(0))
        if earlier is None or earlier.day is None or earlier.time_unit != unit:
            return rows
        numbers = {name_key(name): number for number, name in enumerate(aircraft.names)}
        whose = np.array([numbers.get(name_key(name), -1) for name in earlier.aircraft_names])[earlier.aircraft]
        known = (whose >= 0) & ~np.isnan(earlier.day)
        return replace(
            rows,
            aircraft=np.append(rows.aircraft, whose[known]),
            clock=np.append(rows.clock, earlier.time[known]),
            earlier_days=earlier.day[known],
        )

    def faults(self, days: FloatArray, has_date: BoolArray | None = None) -> int:
        """How many steps of the clock these dates would make impossible, or lose where a row `has_date`."""
        is_new = np.arange(len(self.clock)) < len(days)
        lost = np.flatnonzero(np.isnan(days) & (False if has_date is None else has_date))
        days = np.append(days, self.earlier_days)
        order = np.lexsort((days, self.clock, self.aircraft))
        order = order[(self.clock[order] >= 0) & ~np.isnan(days[order])]
        passed, flown = np.diff(days[order]), np.diff(self.clock[order])
        is_impossible = (passed < 0) | (self.in_hours & (flown > HOURS_IN_A_DAY * np.maximum(passed, 1)))
        is_step = (np.diff(self.aircraft[order]) == 0) & (is_new[order][1:] | is_new[order][:-1])
        return int((is_impossible & is_step).sum() + run_starts(self.aircraft[lost], self.clock[lost]).sum())

    def expected_days(self) -> FloatArray:
        """For each row, at its aircraft's earlier use."""
        rows = len(self.clock) - len(self.earlier_days)
        earlier = pd.DataFrame({"clock": self.clock[rows:], "day": self.earlier_days}).groupby(self.aircraft[rows:])
        first, last = (ends.reindex(self.aircraft[:rows]).to_numpy() for ends in (earlier.min(), earlier.max()))
        flown, passed = (last - first).T
        return np.asarray(last[:, 1] + (self.clock[:rows] - last[:, 0]) * ratio(passed, flown))


def row_days(
    table: Table, column: SheetColumn, clocks: Clocks, settling: Settling, asks: bool
) -> tuple[FloatArray | None, list[str]]:
    """Whole days, NaN where a row has none, and notes. None if no date can be used."""
    codes, notes = _filled_down(table, column, clocks)
    cells = DateCells.of(table, codes)
    days, how = _best_reading(cells, clocks, settling.options.date_order, quoted(column.label))
    if days is None:
        doubt = open_order_words(table.with_codes(column, codes), cells.open_places[0, 0], column)
        if asks and not settling.options.never_ask:
            remedy = "Choose the order of dates, or set the column to “Not used”."
            raise ColumnQuestion(f"{doubt} {remedy}", "date_order", settling)
        remedy = "For due dates, give --date-order day-first or month-first (date_order in Python)."
        return None, [f"{doubt} So the readings are {UNDATED}. {remedy}"]
    days = np.where((CALENDAR_DAYS[0] <= days) & (days <= CALENDAR_DAYS[1]), np.floor(days), np.nan)
    if len(unread := np.flatnonzero(np.isnan(days) & (table.parsed.kind[codes] > Kind.MISSING))):
        notes.append(
            f"In column {quoted(column.label)}, {quoted(table.text(unread[0], column))} is no date, so "
            f"{table.rows_named(unread)} {'is' if len(unread) == 1 else 'are'} {UNDATED}. Write dates as 2024-01-31."
        )
    if np.isnan(days).all():
        return None, notes
    return shared_days(clocks.aircraft[: len(days)], clocks.clock[: len(days)], days), [*notes, *how]


def shared_days(aircraft: IntArray, clock: FloatArray, days: FloatArray) -> FloatArray:
    """A reading with no date takes the latest of the others on its aircraft at the same clock."""
    if not np.isnan(days).any():
        return days
    return np.where(np.isnan(days), pd.Series(days).groupby([aircraft, clock]).transform("max"), days)


def _filled_down(table: Table, column: SheetColumn, clocks: Clocks) -> tuple[IntArray, list[str]]:
    """A date written once stands for one round of readings. Where an aircraft flies on under it, dates are missing."""
    own, codes = table.codes_of(column), filled_down(table, column, mostly_blank=True)[0]
    if (own == codes).all():
        return own, []
    is_empty = table.kinds[:, column.position] == Kind.EMPTY
    rounds = pd.Series(clocks.clock[: len(own)]).groupby([np.cumsum(~is_empty), clocks.aircraft[: len(own)]])
    codes = np.where(is_empty & (rounds.transform("max") > rounds.transform("min")), own, codes)
    if not (taken := int((own != codes).sum())):
        return own, []
    return codes, [f"In column {quoted(column.label)}, {counted(taken, 'blank or ditto cell')} took the date above."]


def _best_reading(
    cells: DateCells, clocks: Clocks, given: DateOrder | None, name: str
) -> tuple[FloatArray | None, list[str]]:
    """The days, or None if their order stays open; and a note wherever more than the column decided."""
    if cells.may_be_turned and _is_turned(cells, clocks):
        return cells.days(cells.shown_order, turned=True), [TURNED_NOTE.format(name)]
    if not cells.has_year_last.any():
        return cells.days(None), []
    days = {order: cells.days(order) for order in ORDERS}
    has_date = ~np.isnan(np.fmax(*days.values()))
    faults = {order: clocks.faults(days[order], has_date) for order in ORDERS}
    if given and faults[given] <= faults[cells.shown_order or given]:
        return days[given], []
    best, other = sorted(ORDERS, key=faults.__getitem__)
    year_first = cells.days_with_year_first()
    if year_first is not None and _is_year_first(year_first, days[best], faults[best], clocks):
        return year_first, [f"The dates in column {name} were read with the year first."]
    usual = cells.shown_order or (None if len(cells.open_places) else "day-first")
    # A mistyped date counts against both orders.
    is_clear = faults[other] > 2 * faults[best]
    if usual and (usual == best or not is_clear or faults[other] - faults[best] < 2):
        return days[usual], []
    note = f"The dates in column {name} were read with the {{}}, since only that fits {{}}."
    if is_clear:
        return days[best], [note.format(best.replace("-", " "), "the running time")]
    if (nearest := _nearest_to_earlier_use(days, clocks)) and faults[nearest] == faults[best]:
        return days[nearest], [note.format(nearest.replace("-", " "), "the fleet's earlier use")]
    return None, []


def _is_turned(cells: DateCells, clocks: Clocks) -> bool:
    as_they_are, turned = (clocks.faults(cells.days(cells.shown_order, turned)) for turned in (False, True))
    if not cells.has_year_last.any():
        # With no text among them, one mistyped date is the likelier cause of one fault.
        return as_they_are > 2 * turned + 1
    return turned < as_they_are or (turned == as_they_are and cells.looks_turned)


def _is_year_first(days: FloatArray, otherwise: FloatArray, faults_otherwise: int, clocks: Clocks) -> bool:
    if np.isnan(days).all() or np.isnan(days).sum() > np.isnan(otherwise).sum():
        return False
    span, other_span = (np.nanmax(each) - np.nanmin(each) for each in (days, otherwise))
    return bool(TIMES_AS_LONG * span < other_span) and clocks.faults(days) <= faults_otherwise


def _nearest_to_earlier_use(days: dict[DateOrder, FloatArray], clocks: Clocks) -> DateOrder | None:
    if not len(clocks.earlier_days):
        return None
    expected = clocks.expected_days()
    tells = (np.abs(days["day-first"] - days["month-first"]) > 0) & ~np.isnan(expected)
    if len(np.unique(clocks.aircraft[: len(tells)][tells])) < FEWEST_WITNESSES:
        return None
    off = {order: float(np.median(np.abs(days[order] - expected)[tells])) for order in ORDERS}
    near, far = sorted(ORDERS, key=off.__getitem__)
    return near if off[near] <= NEAR_DAYS < off[far] and off[far] > TIMES_AS_FAR * off[near] else None
