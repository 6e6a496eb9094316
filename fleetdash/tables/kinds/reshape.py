"""A mapped table of any shape to Readings, with an account of everything that was left out."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from fleetdash.arrays import BoolArray, FloatArray, IntArray, any_along, run_ends, run_starts
from fleetdash.errors import InputError
from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.bounds import parse_bound
from fleetdash.tables.cells.decimals import NumberColumns, read_numbers
from fleetdash.tables.cells.labelling import filled_down, read_labels
from fleetdash.tables.cells.names import Labels, name_key, to_labels
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.cells.units import known_unit, split_unit
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.mapping import Mapping
from fleetdash.tables.columns.vocabulary import meaning, time_unit
from fleetdash.tables.kinds.conditions import read_conditions
from fleetdash.tables.kinds.events import read_events
from fleetdash.tables.kinds.limits import LIMIT_ROLES, parameter_key
from fleetdash.tables.kinds.reading_columns.clues import holds_dates
from fleetdash.tables.kinds.reading_dates import Clocks, Dating, row_days
from fleetdash.tables.kinds.readings import Condition, Event, Readings
from fleetdash.tables.kinds.stand_ins import LevelsOf, bounded_readings, dates_as_days
from fleetdash.tables.kinds.step_backs import step_backs
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import Table

LONE_AIRCRAFT = "Aircraft 1"
LONE_PARAMETER = "value"
MOST_FAULTS_NOTED = 10


@dataclass(frozen=True)
class _Cells:
    """Every cell of the value columns, row by row, with the aircraft and parameter that it belongs to."""

    table: Table
    time_column: SheetColumn
    value_columns: list[SheetColumn]
    row: IntArray
    column: IntArray
    aircraft: IntArray
    parameter: IntArray
    time: FloatArray
    value: FloatArray
    filled: BoolArray

    def rows_named(self, cells: BoolArray | IntArray) -> str:
        return self.table.rows_named(np.unique(self.row[cells]))


def to_readings(table: Table, mapping: Mapping, options: ReadOptions, levels_of: LevelsOf, dating: Dating) -> Readings:
    value_columns, time_column = mapping.all("value"), mapping.all("time")[0]
    positions = [column.position for column in value_columns]
    sizes.check_readings(int((table.kinds[:, positions] > Kind.MISSING).sum()))
    day_zero = None
    if holds_dates(mapping.settling, time_column):
        table, day_zero = dates_as_days(table, time_column, options.date_order)
    table = _without_text_rows(table, mapping, positions)
    time_notes: list[str] = []
    if mapping.one("parameter"):
        times, time_notes = filled_down(table, time_column, mostly_blank=True)
        table = table.with_codes(time_column, times)
    numbers = read_numbers(table, [time_column, *value_columns], options.decimal, time_column)

    by_aircraft = mapping.shape == "aircraft-columns"
    headings = to_labels(np.arange(len(positions)), np.array([c.name for c in value_columns], dtype=object))
    aircraft = headings if by_aircraft else _row_labels(table, mapping.name_parts, LONE_AIRCRAFT)
    by_parameter = not by_aircraft and not mapping.one("parameter")
    parameters = (
        headings if by_parameter else _row_labels(table, mapping.all("parameter"), LONE_PARAMETER, parameter_key)
    )
    sizes.check_parameters(len(parameters.names), len(aircraft.names))
    row, column = np.divmod(np.arange(len(table.codes) * len(positions)), len(positions))
    parameter, value = parameters.index[column if by_parameter else row], numbers.values[:, 1:].flatten()
    bounded, stand_ins, bound_notes = bounded_readings(
        table, value_columns, parameter, parameters.names, levels_of, options.decimal
    )
    value[bounded] = stand_ins
    cells = _Cells(
        table=table,
        time_column=time_column,
        value_columns=value_columns,
        row=row,
        column=column,
        aircraft=aircraft.index[column if by_aircraft else row],
        parameter=parameter,
        time=numbers.values[row, 0],
        value=value,
        filled=(table.kinds[:, positions] > Kind.MISSING).ravel(),
    )

    faults = _faults(cells, mapping, by_date=day_zero is not None)
    usable = (cells.aircraft >= 0) & (cells.parameter >= 0) & (cells.time >= 0) & ~np.isnan(cells.value)
    if not (usable & ~np.isin(cells.aircraft, list(faults))).any():
        raise InputError(next(iter(faults.values()), "No row has an aircraft, a time and a value. Add the readings."))
    conditions, condition_notes = read_conditions(table, mapping, aircraft.index, numbers.values[:, 0], options.decimal)
    unit = "days" if day_zero else options.time_unit or time_unit(time_column.label, numbers.units[0])
    days, date_notes = None, list[str]()
    if (date_column := mapping.one("date")) and day_zero is None:
        # With a column per aircraft, all share the row's date and clock, so the first stands for them.
        whose_row = _row_labels(table, [], aircraft.names[0]) if by_aircraft else aircraft
        clocks = Clocks.of(whose_row, numbers.values[:, 0], unit, dating.earlier)
        days, date_notes = row_days(table, date_column, clocks, mapping.settling, dating.asks)
    kept, repeat_notes = _sorted_without_repeats(cells, _latest_first(cells, usable, days), conditions)
    units = _parameter_units(cells, kept, mapping, numbers, parameters)
    names = tuple(name if by_parameter else split_unit(name)[0] for name in parameters.names)
    events: tuple[Event, ...] = ()
    is_event, event_notes = np.zeros(len(table.codes), dtype=bool), list[str]()
    if event_column := mapping.one("event"):
        filled = cells.filled.reshape(len(table.codes), -1)
        # A row with a single reading is about that parameter.
        whose = (
            np.where(filled.sum(axis=1) == 1, parameters.index[filled.argmax(axis=1)], -1)
            if by_parameter
            else parameters.index
        )
        find_steps = partial(
            step_backs, cells.aircraft[kept], cells.parameter[kept], cells.time[kept], cells.value[kept]
        )
        events, is_event, event_notes = read_events(
            table, event_column, aircraft.index, whose, numbers.values[:, 0], names, find_steps
        )
    notes = (
        *_fault_notes(faults, aircraft),
        *(*table.notes, *mapping.notes, *time_notes, *numbers.notes, *bound_notes, *aircraft.notes, *parameters.notes),
        *_gap_notes(cells, is_event),
        *([] if by_aircraft else _flown_on_notes(cells, aircraft, is_event)),
        *(*repeat_notes, *event_notes, *condition_notes, *date_notes),
    )
    return Readings(
        aircraft=cells.aircraft[kept],
        parameter=cells.parameter[kept],
        time=cells.time[kept],
        value=cells.value[kept],
        aircraft_names=aircraft.names,
        parameter_names=names,
        parameter_units=units,
        time_unit=unit,
        day_zero=day_zero,
        day=None if days is None else days[cells.row[kept]],
        groups={} if by_aircraft else {c.name: _groups(cells, c, len(aircraft.names)) for c in mapping.all("group")},
        faults={aircraft.names[index]: message for index, message in faults.items()},
        notes=notes,
        synthetic=table.is_synthetic,
        events=events,
        conditions=tuple(condition.take(cells.row[kept]) for condition in conditions),
    )


def _without_text_rows(table: Table, mapping: Mapping, positions: list[int]) -> Table:
    """Section headings and signatures, which have no time and no number, and rows that state limits."""
    time_column = mapping.all("time")[0]
    has_time = table.kinds[:, time_column.position] > Kind.TEXT
    has_values = (table.kinds[:, positions] > Kind.TEXT).any(axis=1)
    is_text = ~has_time & ~has_values
    # Unless both are there and mistyped, which makes it a faulty reading.
    doubtful = np.flatnonzero(is_text & (table.kinds[:, positions] == Kind.TEXT).any(axis=1))
    is_text[doubtful] = [not table.text(row, time_column)[:1].isdigit() for row in doubtful.tolist()]
    untimed = np.flatnonzero(~has_time & has_values)[:100]
    is_text[untimed] = [
        getattr(meaning(_first_text(table, row)), "role", "") in LIMIT_ROLES for row in untimed.tolist()
    ]
    rows = np.flatnonzero(is_text)
    if is_text.all():
        raise InputError(f"Column {quoted(time_column.label)} holds no numbers. Choose the time column.", "time_column")
    if not len(rows):
        return table
    first = _first_text(table, rows[0])
    goes_back = (np.diff(table.parsed.value[table.codes_of(time_column)[has_time]]) < 0).any()
    if goes_back and len(rows) > 1 and not (mapping.one("aircraft") or mapping.one("parameter")):
        raise InputError(
            f"Headings such as {quoted(first)} divide the rows, and the time starts again under them. "
            "Give those names a column, headed “Aircraft” or “Parameter”."
        )
    note = f"Skipped {counted(len(rows), 'row')} with no time or no reading: {table.rows_named(rows)}"
    return table.keep(~is_text, f"{note}, beginning {quoted(first)}.")


def _first_text(table: Table, row: int) -> str:
    return next(filter(None, (table.text(row, column) for column in table.columns)), "")


def _row_labels(
    table: Table, columns: list[SheetColumn], lone_name: str, key: Callable[[str], str] = name_key
) -> Labels:
    if columns:
        return read_labels(table, columns, key)
    return Labels(np.zeros(len(table.codes), dtype=np.intp), (lone_name,))


def _faults(cells: _Cells, mapping: Mapping, by_date: bool) -> dict[int, str]:
    """The first cell of each aircraft that is wrong, not merely blank. It may be the one that is over the limit."""
    table = cells.table
    bad_time = cells.filled & ~(cells.time >= 0)
    bad_value = cells.filled & np.isnan(cells.value)
    unnamed = cells.filled & (cells.parameter < 0)
    faulty = np.flatnonzero((bad_time | bad_value | unnamed | _overflowing(table)[cells.row]) & (cells.aircraft >= 0))
    first = np.sort(faulty[np.unique(cells.aircraft[faulty], return_index=True)[1]])

    def describe(cell: int) -> str:
        row = cells.row[cell]
        if bad_time[cell]:
            text, place = table.text(row, cells.time_column), table.place(row, cells.time_column)
            if by_date:
                problem = f"{quoted(text)} is no date" if text else "the cell is empty"
                return f"{place}: {problem}. Write the date as 2024-01-31."
            problem = "is negative" if cells.time[cell] < 0 else "is not a number"
            problem = f"{quoted(text)} {problem}" if text else "the cell is empty"
            return f"{place}: {problem}. Write the time as 1234.5 or 1234:30."
        if bad_value[cell]:
            column = cells.value_columns[cells.column[cell]]
            if parse_bound(table.text(row, column)):
                return (
                    f"{table.place(row, column)}: {quoted(table.text(row, column))} does not show on which side of "
                    "the limit the reading is. Write a figure, or clear it."
                )
            is_number = table.kinds[row, column.position] > Kind.CLOCK
            problem = "is not in the column's unit" if is_number else "is not a number"
            return f"{table.place(row, column)}: {quoted(table.text(row, column))} {problem}. Correct it, or clear it."
        if unnamed[cell]:
            return f"{table.place(row, mapping.all('parameter')[0])}: the cell is empty. Name the parameter."
        return (
            f"Row {table.row_name(row)} has more cells than the header. If a number has a decimal comma, "
            "put it in quotation marks or use a point."
        )

    return {int(cells.aircraft[cell]): describe(cell) for cell in first}


def _overflowing(table: Table) -> BoolArray:
    """Rows of a comma-separated file with a number beyond the last heading, as an unquoted 1,5 leaves."""
    last = max((column.position for column in table.columns if column.named), default=len(table.columns))
    return any_along(table.kinds[:, last + 1 :] > Kind.CLOCK, axis=1) & table.comma_separated


def _fault_notes(faults: dict[int, str], aircraft: Labels) -> list[str]:
    notes = [f"{aircraft.names[index]} gets no forecast. {message}" for index, message in faults.items()]
    if len(notes) > MOST_FAULTS_NOTED:
        more = len(notes) - MOST_FAULTS_NOTED
        notes[MOST_FAULTS_NOTED:] = [f"{more:,} more aircraft have such a cell; the ranking's notes name each one."]
    return notes


def _gap_notes(cells: _Cells, is_event: BoolArray) -> list[str]:
    gaps = {
        "blank reading": ~cells.filled & ~is_event[cells.row],
        "reading with no aircraft": cells.filled & (cells.aircraft < 0),
    }
    return [
        f"Left out {counted(int(gap.sum()), what, what.replace('reading', 'readings'))}: {cells.rows_named(gap)}."
        for what, gap in gaps.items()
        if gap.any()
    ]


def _flown_on_notes(cells: _Cells, aircraft: Labels, is_event: BoolArray) -> list[str]:
    latest_row, latest_reading = np.full((2, len(aircraft.names)), np.nan)
    named = (cells.aircraft >= 0) & (cells.filled | ~is_event[cells.row])
    np.fmax.at(latest_row, cells.aircraft[named], cells.time[named])
    np.fmax.at(latest_reading, cells.aircraft[named & cells.filled], cells.time[named & cells.filled])
    names = [aircraft.names[index] for index in np.flatnonzero(latest_row > latest_reading)]
    note = "Time left counts from the last reading, and later rows are blank for {}: take off what was flown since."
    return [note.format(listed(names))] if names else []


def _latest_first(cells: _Cells, usable: BoolArray, days: FloatArray | None) -> IntArray:
    """So that a reading repeated on an aircraft that has not flown keeps its later date."""
    found = np.flatnonzero(usable)
    return found if days is None else found[np.argsort(-days[cells.row[found]], kind="stable")]


def _sorted_without_repeats(cells: _Cells, usable: IntArray, conditions: list[Condition]) -> tuple[IntArray, list[str]]:
    """Readings at one time under different conditions, as in hover and in cruise, are not repeats."""
    occasion = (cells.aircraft, cells.parameter, cells.time)
    under = [np.nan_to_num(condition.values, nan=np.inf)[cells.row] for condition in conditions]
    keys = (*occasion, cells.value, *under)
    order = usable[np.lexsort([key[usable] for key in reversed(keys)])]
    is_new = run_starts(*(key[order] for key in keys))
    kept, repeats = order[is_new], order[~is_new]
    second = kept[~run_starts(*(key[kept] for key in occasion))]
    if under and len(second):
        second = kept[pd.DataFrame(np.column_stack([key[kept] for key in (*occasion, *under)])).duplicated().to_numpy()]
    notes = []
    if len(repeats):
        notes.append(f"Counted once: {counted(len(repeats), 'exact repeat')}, in {cells.rows_named(repeats)}.")
    if len(second):
        notes.append(
            f"Kept {counted(len(second), 'repeat')} with another value for the same aircraft, parameter and time: "
            f"{cells.rows_named(second)}. Delete any that is wrong."
        )
    return kept, notes


def _parameter_units(
    cells: _Cells, kept: IntArray, mapping: Mapping, numbers: NumberColumns, parameters: Labels
) -> tuple[str, ...]:
    """From the column of units, the value column's heading, or the parameter's own name. Mixed units are refused."""
    table, unit_column = cells.table, mapping.one("unit")
    if unit_column:
        codes, texts, origin = table.codes_of(unit_column), table.cells, cells.row
    elif names := mapping.one("parameter"):
        codes, origin = filled_down(table, names)[0], cells.row
        used = np.unique(codes)
        texts = np.full(len(table.cells), "", dtype=object)
        texts[used] = [split_unit(str(cell).strip())[1] or numbers.units[1] for cell in table.cells[used]]
    else:
        codes, texts, origin = np.arange(len(cells.value_columns)), np.array(numbers.units[1:], object), cells.column
    labels = to_labels(codes, texts, lambda unit: known_unit(unit) or unit.casefold())
    unit = labels.index[origin[kept]]
    pairs = np.unique((cells.parameter[kept] * len(labels.names) + unit)[unit >= 0])
    found: dict[int, list[str]] = {}
    for parameter, index in zip(*np.divmod(pairs, max(len(labels.names), 1)), strict=True):
        found.setdefault(int(parameter), []).append(labels.names[index])
    for parameter, several in found.items():
        if len(several) > 1:
            raise InputError(
                f"{quoted(split_unit(parameters.names[parameter])[0])} is given in {listed(several)}. "
                "Nothing is converted: give all its readings in one unit."
            )
    return tuple(found.get(index, [""])[0] for index in range(len(parameters.names)))


def _groups(cells: _Cells, column: SheetColumn, count: int) -> tuple[str, ...]:
    """An aircraft that has moved belongs to the group of its latest reading."""
    labels = to_labels(cells.table.codes_of(column), cells.table.cells)
    group = labels.index[cells.row]
    known = np.flatnonzero((group >= 0) & (cells.aircraft >= 0))
    order = known[np.lexsort((group[known], np.nan_to_num(cells.time[known]), cells.aircraft[known]))]
    latest = order[run_ends(cells.aircraft[order])]
    by_aircraft = np.full(count, -1)
    by_aircraft[cells.aircraft[latest]] = group[latest]
    return tuple(np.array([*labels.names, ""], dtype=object)[by_aircraft])
