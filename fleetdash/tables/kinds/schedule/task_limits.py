"""A due list's intervals, last done, next due and remaining, from cells in any unit to the table's own columns."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, ObjectArray, ratio
from fleetdash.phrases import quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.dates import SERIAL_DATES
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.kinds.schedule.amounts import CALENDAR_UNITS, parse_amounts
from fleetdash.tables.kinds.schedule.cells import Cells
from fleetdash.tables.kinds.schedule.headings import Stage, unit_named
from fleetdash.tables.kinds.schedule.tables import TASK_NUMBERS
from fleetdash.tables.kinds.schedule.task_columns import LIMIT_ROLES
from fleetdash.tables.options import DateOrder

# What is left is never rounded up, so here a month is short.
_IN_DAYS = {"days": 1, "weeks": 7, "months": 30, "years": 365}
_INTERVALS = {"days": ("days", 1), "weeks": ("days", 7), "months": ("months", 1), "years": ("months", 12)}
UNKNOWN_UNIT = "?"


@dataclass(frozen=True)
class _Column:
    column: SheetColumn
    stage: Stage
    unit: str


def read_limits(cells: Cells, borrowed: DateOrder | None) -> dict[str, FloatArray]:
    """TASK_NUMBERS, for each row."""
    settling = cells.settling
    # In the order of the roles, so that intervals come first: they show the clock of a bare number.
    columns = [_Column(column, *LIMIT_ROLES[key]) for key in LIMIT_ROLES for column in settling.all(key)]
    takes = settling.all("takes_days")
    numbers = cells.numbers(
        [each.column for each in columns if each.unit != "date"] + takes,
        [each.column for each in columns if each.unit in ("hours", "cycles", "") and each.stage != "tolerance"],
    )
    dated = [each.column for each in columns if each.stage in ("done", "next") and each.unit in ("date", "")]
    days = cells.days(dated, borrowed)
    limits = {key: cells.blank() for key in TASK_NUMBERS}
    for each in columns:
        amounts, unread = _amounts(cells, each, numbers.get(each.column), days.get(each.column), limits)
        if each.stage == "tolerance":
            _take_tolerance(cells, each.column, amounts, unread, limits)
            continue
        cells.mark(each.column, unread, "is not a date" if each.unit == "date" else "could not be read")
        for unit, values in amounts.items():
            _take(cells, each, unit, values, limits)
    _drop_zeros(limits)
    for column in takes:
        amounts, unread = _amounts(cells, _Column(column, "every", "days"), numbers[column], None, limits)
        for unit, length in _IN_DAYS.items():
            limits["takes_days"] = np.fmax(limits["takes_days"], amounts.get(unit, np.nan) * length)
        is_read = (limits["takes_days"] >= 0) & (limits["takes_days"] < sizes.LARGEST_COUNT)
        _note_unread(cells, column, cells.table.filled(column) & ~is_read)
        limits["takes_days"][~is_read] = np.nan
    return limits


def _amounts(
    cells: Cells, each: _Column, numbers: FloatArray | None, days: FloatArray | None, limits: dict[str, FloatArray]
) -> tuple[dict[str, FloatArray], BoolArray]:
    """The column's values by unit, and the cells that could not be read."""
    table, codes = cells.table, cells.table.codes_of(each.column)
    filled = table.filled(each.column)
    if numbers is None:
        assert days is not None
        return {"date": days}, filled & np.isnan(days)
    amounts: dict[str, FloatArray] = {}
    in_words = (table.parsed.kind[codes] == Kind.TEXT) | (table.parsed.unit != "")[codes]
    bare = np.where(in_words, np.nan, numbers)
    if days is not None:
        amounts["date"] = np.where(in_words, days, np.nan)
        in_words &= np.isnan(days)
    distinct, which = np.unique(codes[in_words], return_inverse=True)
    parsed = [parse_amounts(cell, cells.settling.options.decimal) for cell in table.cells[distinct]]
    for unit in {unit for found in parsed for _, unit in found}:
        values = amounts.setdefault(unit, cells.blank()) if unit else bare
        values[in_words] = np.array([{u: v for v, u in found}.get(unit, np.nan) for found in parsed])[which]
    unread = np.zeros(len(codes), dtype=bool)
    unread[in_words] = np.array([not found for found in parsed], dtype=bool)[which]

    is_bare = ~np.isnan(bare)
    if is_bare.any():
        units = _units_of_bare_numbers(cells, each, bare, limits)
        if each.stage != "tolerance" and (units[filled] == "").all() and is_bare[filled].all():
            _ask_for_unit(cells, each)
        for unit in set(units[is_bare]):
            values = amounts.setdefault(unit, cells.blank())
            values[is_bare & (units == unit)] = bare[is_bare & (units == unit)]
    return amounts, unread


def _ask_for_unit(cells: Cells, each: _Column) -> None:
    label = each.column.label
    cells.settling.doubt(
        f"Column {quoted(label)} does not say whether it is in hours, cycles or the calendar. Choose its role, as in "
        f'columns = {{ {cells.settling.roles[each.column]}_hours = "{label}" }}.',
        "columns",
    )


def _units_of_bare_numbers(cells: Cells, each: _Column, bare: FloatArray, limits: dict[str, FloatArray]) -> ObjectArray:
    """From the heading, or a column of units, or the row's only interval. Empty where none of them says."""
    units = np.full(len(bare), each.unit, dtype=object)
    if each.unit:
        return units
    is_moment = each.stage in ("done", "next")
    could_be_date = (SERIAL_DATES[0] < bare) & (bare < SERIAL_DATES[1])
    if source := _unit_column(cells, each):
        distinct, which = np.unique(cells.table.codes_of(source), return_inverse=True)
        texts = [clean_text(cell) for cell in cells.table.cells[distinct]]
        named = ["%" if text == "%" else unit_named(text) or (text and UNKNOWN_UNIT) for text in texts]
        units = np.array(named, dtype=object)[which]
    elif is_moment or each.stage == "left":
        hours, cycles, days, months = (limits[f"every_{unit}"] > 0 for unit in ("hours", "cycles", "days", "months"))
        # Beside a calendar interval, a number may be a spreadsheet's date, or the days that are left.
        is_clear = ~(days | months) | (is_moment & ~could_be_date)
        units[hours & ~cycles & is_clear] = "hours"
        units[cycles & ~hours & is_clear] = "cycles"
        units[(days | (months & is_moment)) & ~hours & ~cycles] = "days"
    if is_moment:
        units[np.isin(units, CALENDAR_UNITS) & could_be_date] = "date"
    return units


def _unit_column(cells: Cells, each: _Column) -> SheetColumn | None:
    """The one beside it, or the only one."""
    columns = cells.settling.all("unit")
    beside = [column for column in columns if column.position == each.column.position + 1]
    if beside or each.stage == "tolerance":
        return next(iter(beside), None)
    return columns[0] if len(columns) == 1 else None


def _take(cells: Cells, each: _Column, unit: str, values: FloatArray, limits: dict[str, FloatArray]) -> None:
    key, factor = f"{each.stage}_{unit}", 1
    if unit == "date":
        key = f"{each.stage}_day"
    elif unit in CALENDAR_UNITS and each.stage == "every":
        key, factor = f"every_{_INTERVALS[unit][0]}", _INTERVALS[unit][1]
    elif unit in CALENDAR_UNITS and each.stage == "left":
        key, factor = "left_days", _IN_DAYS[unit]
    if key not in limits:
        problem = "is not a date" if unit in CALENDAR_UNITS else "is not in hours, cycles, days, months or years"
        cells.mark(each.column, ~np.isnan(values), problem)
        return
    too_large, negative = np.abs(values) >= sizes.LARGEST_COUNT, (values < 0) & (each.stage != "left")
    cells.mark(each.column, too_large, "is too large")
    cells.mark(each.column, negative, "is negative")
    values = np.where(too_large | negative, np.nan, values * factor)
    if each.stage == "every":
        # A zero stands for no interval, and must not displace one from another column.
        limits[key] = np.where((limits[key] == 0) & (values > 0), np.nan, limits[key])
        values = np.where((values == 0) & (limits[key] > 0), np.nan, values)
    limits[key] = np.fmin(limits[key], values)


def _drop_zeros(limits: dict[str, FloatArray]) -> None:
    """Exports fill the clocks that a task does not have with zeros."""
    for clock, keys in {"hours": ["hours"], "cycles": ["cycles"], "days": ["days", "months"]}.items():
        intervals = np.array([limits[f"every_{key}"] for key in keys])
        has_none = (intervals == 0).any(axis=0) & ~(intervals > 0).any(axis=0)
        for key in (f"next_{clock}", f"left_{clock}"):
            if key in limits:
                limits[key][has_none & (limits[key] == 0)] = np.nan
        for key in keys:
            limits[f"every_{key}"][limits[f"every_{key}"] == 0] = np.nan


def _take_tolerance(
    cells: Cells, column: SheetColumn, amounts: dict[str, FloatArray], unread: BoolArray, limits: dict[str, FloatArray]
) -> None:
    """As a share of the interval: the least, where it is given on several clocks."""
    calendar = np.fmin(limits["every_days"], limits["every_months"] * 365.25 / 12)
    shares = cells.blank()
    share: FloatArray
    for unit, values in amounts.items():
        if unit == "%" or (unit == "" and "%" in column.label):
            share = values / 100
        elif unit == "":
            share = np.where(values >= 1, values / 100, values)
            if (values >= 1).any():
                cells.notes.append(f"In column {quoted(column.label)}, numbers from 1 up were taken as per cent.")
        elif unit in CALENDAR_UNITS:
            share = ratio(values * _IN_DAYS[unit], calendar)
        else:
            share = ratio(values, limits.get(f"every_{unit}", cells.blank()))
        shares = np.fmin(shares, np.where(values == 0, 0, np.abs(share)))
    is_read = (shares < 1) & ~unread
    _note_unread(cells, column, cells.table.filled(column) & ~is_read)
    limits["tolerance"] = np.fmin(limits["tolerance"], np.where(is_read, shares, np.nan))


def _note_unread(cells: Cells, column: SheetColumn, unread: BoolArray) -> None:
    """These columns do not move a due date, so the task stays known."""
    if unread.any():
        rows = cells.table.rows_named(np.flatnonzero(unread))
        cells.notes.append(f"Column {quoted(column.label)} could not be used in {rows}, and was taken as blank there.")
