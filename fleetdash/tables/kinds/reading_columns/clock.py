"""Which column is the running time."""

import re

import numpy as np

from fleetdash.arrays import IntArray
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.numbers import Kind, parse_cell
from fleetdash.tables.cells.units import TIME_UNITS
from fleetdash.tables.columns.contents import NEARLY_ALL
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.rising import PLAIN_FALLS, Run, counts_the_steps, keeps_step, run_down_the_rows, run_of
from fleetdash.tables.columns.settling import ColumnQuestion, Settling
from fleetdash.tables.columns.telling_apart import records
from fleetdash.tables.columns.vocabulary import TOTALS, VAGUE_TIME, meaning, time_unit, words
from fleetdash.tables.kinds.reading_columns.clues import (
    MOST_CANDIDATES,
    Limited,
    clock_run,
    heading_rank,
    holds_dates,
    inspection_dates,
    measurements,
    named_like,
    series_keys,
    times_of,
    unexplained,
)

FIELD = "time_column"
# A heading in seconds or minutes is more likely a measured duration.
METER_UNITS = ("km", "miles", "cycles", "landings", "flights", "starts", "days")
# A meter with no name gains at least this much from one reading to the next. Wear seldom does.
METER_STEP = 10
# Readings follow the order of the rows if this many steps, or more, nearly all go one way.
ORDERED_STEPS = 5
ORDERED_TREND = 0.8
# With this many steps, rows in no order would not rise as often as a clock that restarts.
LONG_RUN = 20
# Hours on one fill of oil, or in one month, are a small share of the total.
FAR_LESS = 0.25
# The hours next due lie about one inspection ahead, and not this many.
STEPS_AHEAD = 3
# Cells show that two clocks run against each other. With no dates, only a heading shows which way time goes.
_COUNTS_DOWN = {"to", "until", "till", "before"}
# Scripts have always been refused for a clock that goes against dates written so. For other spellings they are warned.
_PLAIN_DATE = re.compile(
    r"\d{5}(\.\d+)?|\d+[-./]\d\d?[-./]\d+(,?[t ]\d\d?:.*)?|"
    r"(\d\d?[a-z]{0,2}[-./ ]*)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-./, ]*\d.*",
    re.IGNORECASE,
)


def name_clock(settling: Settling, limited: Limited) -> None:
    """By its heading, for now: how it runs cannot be weighed until the aircraft are known."""
    if settling.all("time"):
        return
    free = settling.free()
    clocks = _named_clocks(settling, limited) or _meters(settling, limited)
    clocks = clocks or settling.all("date") or [column for column in free if holds_dates(settling, column)]
    if clocks:
        settling.give(clocks[0], "time")
        return
    record = records(settling, [*named_like(settling, limited, "aircraft")[:1], *settling.all("parameter")])
    if rising := _unnamed_meters(settling, limited, unexplained(settling, limited), record):
        raise ColumnQuestion(
            "No heading names the running time, but it may be in a column that keeps rising: "
            f"{settling.names(rising)}. Choose the time column.",
            FIELD,
            settling,
        )
    if sum(parse_cell(column.label)[0] > Kind.TEXT for column in settling.table.columns) >= 3:
        remedy = "If the hours run across the top, transpose the table."
    else:
        remedy = "Name that column “Hours”, or choose it as the time column."
    raise ColumnQuestion(
        "No column holds running time, such as hours, cycles or dates. "
        f"The columns are {settling.table.column_names()}. {remedy}",
        FIELD,
        settling,
    )


def weigh_clocks(settling: Settling, limited: Limited) -> None:
    """A clock that restarts or counts per period gives way to one that keeps rising."""
    if settling.was_chosen("time"):
        return
    first = settling.all("time")[0]
    del settling.roles[first]
    record = records(settling, series_keys(settling))
    if holds_dates(settling, first) or meaning(first.label) is None:
        _take_meter_or_dates(settling, limited, first, record)
        return
    clocks = _named_clocks(settling, limited)
    passed_over = {c: other for c in clocks for other in clocks if c != other and _yields(settling, c, other, record)}
    best, *others = [column for column in clocks if column not in passed_over] or clocks
    if rivals := [other for other in others if _is_rival(settling, best, other, record)]:
        settling.doubt(f"{settling.names([best, *rivals])} could each be the running time. Choose one.", FIELD)
    because = ""
    if best != first:
        fault = "counts down" if _run_opposite(settling, first, best, record) else "restarts or counts per period"
        because = f"it keeps rising, while {quoted(first.label)} {fault}"
    settling.give(best, "time", because)


def check_clock(settling: Settling, limited: Limited) -> None:
    """Readings are put in order of time, so a clock that does not rise would shuffle them."""
    clock = settling.all("time")[0]
    if settling.was_chosen("time") or holds_dates(settling, clock):
        return
    record = records(settling, [*series_keys(settling), *_named_conditions(settling)])
    run, dates = clock_run(settling, clock, record)
    if dates and run.falls == 1 and not run.restarted:
        # It may be the date that is mistyped. The readings show which order is right.
        is_wrong = run.is_broken and run.steps > 1 and _follow_dates(settling, limited, dates, record)
    elif dates:
        is_wrong = run.is_broken or (run.steps > 1 and not run.rises)
    else:
        is_wrong = _is_sawtooth(settling, clock, run, record) or _shuffles_readings(settling, limited, run, record)
    meters = _unnamed_meters(settling, limited, settling.all("value"), record)
    if not is_wrong and (totals := [each for each in meters if _may_be_total(settling, clock, each, run, record)]):
        settling.doubt(
            f"{quoted(clock.label)} may restart or count per period, while {quoted(totals[0].label)} keeps rising. "
            "Choose which of them is the running time.",
            FIELD,
        )
    elif is_wrong:
        others = [*meters, *filter(None, [dates])]
        instead = f"such as {quoted(others[0].label)}" if others else "such as the total hours"
        message = (
            f"{quoted(clock.label)} does not rise {f'with {quoted(dates.label)}' if dates else 'down the rows'} "
            "within each aircraft: it may restart, or count per period. Choose a running time that keeps rising, "
            f"{instead}; or choose {quoted(clock.label)} as the time column if it is right."
        )
        if dates and not _has_plain_dates(settling, dates):
            settling.notes.append(message)
        else:
            settling.doubt(message, FIELD)
    elif dates and run.falls:
        settling.notes.append(
            f"{quoted(clock.label)} goes back {counted(run.falls, 'time')} as {quoted(dates.label)} goes on: check "
            f"{settling.table.rows_named(np.sort(run.fall_rows))}. Readings are put in order of {quoted(clock.label)}."
        )


def _has_plain_dates(settling: Settling, column: SheetColumn) -> bool:
    rows = np.flatnonzero(settling.contents(column).filled)[:100]
    return bool(np.mean([bool(_PLAIN_DATE.fullmatch(settling.table.text(row, column))) for row in rows]) >= NEARLY_ALL)


def _may_be_total(settling: Settling, clock: SheetColumn, meter: SheetColumn, run: Run, record: IntArray) -> bool:
    own, total = times_of(settling, clock), times_of(settling, meter)
    if counts_the_steps(own, total, record):
        return True
    with_total = run_of(own, record, total)
    if _is_qualified(clock) and keeps_step(own, total, record):
        return bool(np.nanmedian(total - own) > STEPS_AHEAD * with_total.advance / with_total.steps)
    if with_total.steps < 2 or not np.nanmedian(own) < FAR_LESS * np.nanmedian(total):
        return False
    is_slow = with_total.advance < FAR_LESS * run_of(total, record, total).advance
    return (run.is_broken and with_total.is_broken) or (is_slow and _is_qualified(clock))


def _named_conditions(settling: Settling) -> list[SheetColumn]:
    """A log may hold all the readings in hover, and then all those in cruise."""
    return [column for column in settling.all("condition") if not settling.contents(column).is_numeric]


def _named_clocks(settling: Settling, limited: Limited) -> list[SheetColumn]:
    named = [
        column
        for column in named_like(settling, limited, "time")
        if not _is_time_of_day(settling, column) and not holds_dates(settling, column)
    ]
    # A column of words is kept as a last resort, so that the refusal can name the cell.
    numeric = [column for column in named if len(settling.contents(column).numbers)]
    if numeric or any(holds_dates(settling, column) for column in settling.free()):
        return numeric
    return named


def _is_time_of_day(settling: Settling, column: SheetColumn) -> bool:
    contents = settling.contents(column)
    clocks = contents.values[contents.kinds == Kind.CLOCK]
    return _is_vague(column) and len(clocks) > 0 and bool(clocks.max() < 24)


def _is_vague(column: SheetColumn) -> bool:
    return (heading_rank(column) or 0) >= VAGUE_TIME


def _is_qualified(column: SheetColumn) -> bool:
    """Its heading says more than a clock's usual name does, as "Oil hours" does."""
    return (heading_rank(column) or 0) % 1 > 0


def _meters(settling: Settling, limited: Limited) -> list[SheetColumn]:
    """Columns of any name that are counted in a unit of use, such as "Distance (km)"."""
    return [
        column
        for column in unexplained(settling, limited)
        if any(TIME_UNITS.get(word) in METER_UNITS for word in _unit_words(column))
        and not limited.has(column.name)
        and meaning(column.label) is None
        and settling.contents(column).is_numeric
    ]


def _unit_words(column: SheetColumn) -> list[str]:
    """The stated unit, or else the heading if it is little more than one, as "Total miles" is."""
    own = [word for word in words(column.label) if word not in TOTALS]
    return [column.unit.casefold()] if column.unit or len(own) > 1 else own


def _unnamed_meters(
    settling: Settling, limited: Limited, columns: list[SheetColumn], record: IntArray
) -> list[SheetColumn]:
    def is_meter(column: SheetColumn) -> bool:
        if column.unit or limited.has(column.name) or not settling.contents(column).is_numeric:
            return False
        values = times_of(settling, column)
        if np.nanmax(values) - np.nanmin(values) < METER_STEP:
            return False
        run = clock_run(settling, column, record)[0]
        return run.is_rising and not run.falls and run.advance >= METER_STEP * run.steps

    return list(filter(is_meter, columns[:MOST_CANDIDATES])) if len(columns) > 1 else []


def _take_meter_or_dates(settling: Settling, limited: Limited, first: SheetColumn, record: IntArray) -> None:
    """No heading names a clock."""
    meters = _meters(settling, limited)
    dates = inspection_dates(settling, record)
    rising = [column for column in meters if not clock_run(settling, column, record)[0].is_broken]
    if rising or not dates:
        best, *rivals = rising or [first]
        because = "no other column counts hours or cycles"
    else:
        best, *rivals = [column for column in dates if meaning(column.label)] or dates
        rivals += _unnamed_meters(settling, limited, unexplained(settling, limited), record)
        because = ""
    if rivals := [other for other in rivals if not settling.contents(other).is_same_as(settling.contents(best))]:
        settling.doubt(f"{settling.names([best, *rivals])} could each be the running time. Choose one.", FIELD)
    settling.give(best, "time", because)


def _yields(settling: Settling, clock: SheetColumn, other: SheetColumn, record: IntArray) -> bool:
    values, other_values = times_of(settling, clock), times_of(settling, other)
    if _unit(clock) == _unit(other) and counts_the_steps(values, other_values, record):
        return True
    run, dates = clock_run(settling, clock, record)
    if not dates and _COUNTS_DOWN.intersection(words(clock.label)) and _run_opposite(settling, clock, other, record):
        return True
    if run.is_rising or not run.steps or not clock_run(settling, other, record)[0].is_rising:
        return False
    if run.falls == 1 and not run.restarted and _unit(clock) != _unit(other):
        return False
    # With no dates, the rows may just have been sorted by the lesser clock.
    return dates is not None or (not _is_vague(other) and _is_lesser(settling, clock, other))


def _run_opposite(settling: Settling, clock: SheetColumn, other: SheetColumn, record: IntArray) -> bool:
    return run_of(times_of(settling, clock), record, times_of(settling, other)).trend < 2 * PLAIN_FALLS - 1


def _is_rival(settling: Settling, best: SheetColumn, other: SheetColumn, record: IntArray) -> bool:
    """Whether the better heading is not enough to choose between them."""
    own, others = times_of(settling, best), times_of(settling, other)
    if np.array_equal(own, others, equal_nan=True):
        return False
    if heading_rank(best) == heading_rank(other):
        return True
    if _is_vague(other):
        return False
    run = run_of(own, record, others)
    if _unit(best) != _unit(other):
        down = run_down_the_rows(own, record)
        return run.is_broken and down.is_broken and not run_down_the_rows(others, record).falls
    if not _is_lesser(settling, best, other):
        return False
    if run.steps and not _is_qualified(best) and clock_run(settling, other, record)[0].is_broken:
        return run_down_the_rows(own, record).is_broken and run.is_broken
    if not run.steps:
        return bool(np.nanmedian(own) < FAR_LESS * np.nanmedian(others))
    return run.is_broken or run.advance < run_of(others, record, others).advance / 2


def _is_lesser(settling: Settling, clock: SheetColumn, other: SheetColumn) -> bool:
    """A clock that has restarted shows less than one in the same unit that has not."""
    values, other_values = times_of(settling, clock), times_of(settling, other)
    return _unit(clock) == _unit(other) and bool((values < other_values).sum() > (values > other_values).sum())


def _unit(column: SheetColumn) -> str:
    return time_unit(column.label, column.unit)


def _is_sawtooth(settling: Settling, clock: SheetColumn, run: Run, record: IntArray) -> bool:
    """It climbs down the rows and starts again. Two batches pasted out of order do not cover the same times."""
    if run.steps < LONG_RUN or run.falls > PLAIN_FALLS * run.steps or not run.is_broken:
        return False
    rows = np.arange(len(record), dtype=float)
    in_time = run_of(rows, record, times_of(settling, clock))
    is_repeated = in_time.steps < (1 - PLAIN_FALLS) * run.steps
    return in_time.falls > 2 * run.falls and not is_repeated and run.restarted > 0


def _follow_dates(settling: Settling, limited: Limited, dates: SheetColumn, record: IntArray) -> bool:
    """Whether the readings run more steadily with the dates than with the clock."""
    readings = [settling.contents(column).values for column in measurements(settling, limited)]

    def steadiness(order: SheetColumn) -> float:
        return max((abs(run_of(values, record, times_of(settling, order)).trend) for values in readings), default=0)

    return steadiness(dates) > steadiness(settling.all("time")[0])


def _shuffles_readings(settling: Settling, limited: Limited, run: Run, record: IntArray) -> bool:
    """Rows may come in any order. But if the readings run steadily down them and not with the clock, it is at fault."""
    if not run.is_broken:
        return False
    times = times_of(settling, settling.all("time")[0])
    columns = [settling.contents(column) for column in measurements(settling, limited)]
    readings = [contents.values for contents in columns if not contents.numbers_the_rows]
    down = [run_down_the_rows(values, record) for values in readings]
    steadiest = max((each.trend for each in down if each.steps >= ORDERED_STEPS), default=0)
    in_time = max((abs(run_of(values, record, times).trend) for values in readings), default=0)
    return steadiest >= ORDERED_TREND and in_time <= steadiest / 2
