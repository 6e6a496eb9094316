"""What every rule for readings goes by: the headings' usual meanings, the limits, and the dates."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.tables.cells.dates import DateCells
from fleetdash.tables.columns.contents import SAMPLE_ROWS
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.part_clock import DATE
from fleetdash.tables.columns.rising import Run, run_down_the_rows, run_of
from fleetdash.tables.columns.settling import Settling
from fleetdash.tables.columns.telling_apart import records
from fleetdash.tables.columns.vocabulary import ELEMENTS, POSITION, VAGUE_AIRCRAFT, Meaning, meaning
from fleetdash.tables.kinds.limits import parameter_key
from fleetdash.tables.table import SHEET_COLUMN

# Of a wide table's columns, this many are weighed for any one purpose.
MOST_CANDIDATES = 30
# No oil holds this many ppm of tin, and few serial numbers are smaller.
SMALLEST_SERIAL = 100


@dataclass(frozen=True)
class Limited:
    """A column that has a limit holds readings, whatever else its heading may mean."""

    keys: frozenset[str]
    by_one_figure: bool

    def has(self, name: str) -> bool:
        return parameter_key(name) in self.keys

    def meaning(self, heading: str) -> Meaning | None:
        return None if self.has(heading) else meaning(heading)


def named_like(settling: Settling, limited: Limited, role: str) -> list[SheetColumn]:
    """The free columns whose headings suggest the role, the best first."""
    ranks = {c: found.rank for c in settling.free() if (found := limited.meaning(c.label)) and found.role == role}
    return sorted(ranks, key=ranks.__getitem__)


def heading_rank(column: SheetColumn) -> float | None:
    found = meaning(column.label)
    return found.rank if found else None


def unexplained(settling: Settling, limited: Limited) -> list[SheetColumn]:
    def is_known(column: SheetColumn) -> bool:
        found = limited.meaning(column.label)
        if found is None or found.role == "value":
            return column.label == SHEET_COLUMN or holds_dates(settling, column)
        return not (found.role == "aircraft" and found.rank < VAGUE_AIRCRAFT and looks_measured(settling, column))

    return [column for column in settling.free() if limited.has(column.name) or not is_known(column)]


def looks_measured(settling: Settling, column: SheetColumn) -> bool:
    """Fractions, detection limits, or small amounts under an element's symbol: "Sn" is then tin."""
    contents = settling.contents(column)
    if not contents.is_measured:
        return False
    if not contents.is_whole or contents.bounds:
        return True
    if column.name.capitalize() not in ELEMENTS or contents.numbers.min() >= SMALLEST_SERIAL:
        return False
    symbols = [other.name for other in settling.table.columns if other.name.capitalize() in ELEMENTS]
    is_spelled_so = column.name in ELEMENTS or (len(symbols) > 1 and not ELEMENTS.intersection(symbols))
    signs = (len(symbols) > 1, is_spelled_so, bool(contents.numbers.min() == 0))
    return sum(signs) >= 2 or _cuts_across_names(settling, column)


def _cuts_across_names(settling: Settling, column: SheetColumn) -> bool:
    """It varies within an aircraft, and aircraft share its entries. They do not share serial numbers."""
    return any(
        settling.distinct([names]) < settling.distinct([names, column]) > settling.distinct([column])
        for names in settling.table.columns
        if getattr(meaning(names.label), "role", "") == "aircraft"
        and heading_rank(names) != POSITION
        and not settling.contents(names).is_numeric
    )


def measurements(settling: Settling, limited: Limited) -> list[SheetColumn]:
    """The columns that are, or will be, the values."""
    columns = settling.all("value") or [
        column
        for column in unexplained(settling, limited)
        if settling.contents(column).is_numeric and not settling.contents(column).numbers_the_rows
    ]
    return ([column for column in columns if limited.has(column.name)] or columns)[:MOST_CANDIDATES]


def holds_dates(settling: Settling, column: SheetColumn) -> bool:
    contents = settling.contents(column)
    if contents.is_numeric:
        return DATE(column.label) and (contents.may_be_serial_dates or contents.is_dates)
    return contents.is_dates


def series_keys(settling: Settling) -> list[SheetColumn]:
    """The columns that say whose reading a row is, and of what."""
    sheets = [column for column in settling.free() if column.label == SHEET_COLUMN]
    return [*settling.all("aircraft"), *settling.all("parameter"), *sheets]


def times_of(settling: Settling, column: SheetColumn) -> FloatArray:
    if holds_dates(settling, column):
        return calendars(settling, column)[0]
    return settling.contents(column).amounts[:SAMPLE_ROWS]


def inspection_dates(settling: Settling, record: IntArray) -> list[SheetColumn]:
    """The columns of dates that change from one reading to the next, as the date of fitting does not."""
    if settling.was_chosen("date"):
        return settling.all("date")
    dated = [column for column in (*settling.all("date"), *settling.free()) if holds_dates(settling, column)]
    if len(dated) < 2:
        return dated
    spread = {column: len(np.unique(record * SAMPLE_ROWS + records(settling, [column]))) for column in dated}
    return [column for column in dated if 2 * spread[column] > max(spread.values())]


def clock_run(settling: Settling, column: SheetColumn, record: IntArray) -> tuple[Run, SheetColumn | None]:
    """How a column runs with the dates that suit it best, and their column; with none, how it runs down the rows."""
    values = times_of(settling, column)
    runs = [
        (run, dates)
        for dates in inspection_dates(settling, record)
        for days in calendars(settling, dates)
        if (run := run_of(values, record, days)).steps
    ]
    if runs:
        return max(runs, key=lambda pair: pair[0].trend)
    return run_down_the_rows(values, record), None


def calendars(settling: Settling, column: SheetColumn) -> list[FloatArray]:
    """Every way of reading the dates that their column leaves open, the likeliest first."""
    table = settling.contents(column).sample
    cells = DateCells.of(table, table.codes_of(column))
    order = cells.shown_order or settling.options.date_order
    ways = [cells.days(order)]
    if order is None and len(cells.open_places):
        ways.append(cells.days("month-first"))
    if cells.may_be_turned:
        ways.insert(0 if cells.looks_turned else len(ways), cells.days(order, turned=True))
    if (year_first := cells.days_with_year_first()) is not None and not np.isnan(year_first[~np.isnan(ways[0])]).any():
        ways.append(year_first)
    return ways
