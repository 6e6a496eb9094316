"""Rules for the columns that give each unit's life: one column, two lists, an interval, or a start and an end."""

from collections.abc import Collection

import numpy as np

from fleetdash.phrases import quoted
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.counts import count_rank
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.part_clock import (
    CURRENT,
    DATE,
    is_at_installation,
    is_at_removal,
    is_the_airframes,
    is_the_parts_own,
    names_a_unit,
    never_exceeds,
    running_time_rank,
    unit_of,
)
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.records import says
from fleetdash.tables.columns.settling import ColumnQuestion, Settling, by_heading
from fleetdash.tables.columns.vocabulary import meaning
from fleetdash.tables.kinds.life_roles import ends_a_life, is_end, is_last_inspection_date, is_start
from fleetdash.tables.kinds.life_statuses import FAILURE, SURVIVAL, Outcome, marked_by, read_status, status_rank

SPANS = ("life", "hours_on", "hours_off", "date_on", "date_off", "failure_lives", "survivor_lives")
OPEN_END = {"*", "inf", "+inf", "infinity", "∞"}
_PLAINLY_SURVIVORS = Phrases(
    "suspen*, censor*, surviv*, unfailed, not failed, non fail*, without fail*, runout*, still, цензур*"
)
_TTF = Phrases("ttf")
_OWN_CLOCK = Phrases("tsn, tso, csn, cso, age, since new, part, component")
# Serial dates of one record lie within about ten years of each other; lives scatter more widely.
DATES_SPAN = 4000


def _is_found(settling: Settling) -> bool:
    return any(settling.all(role) for role in SPANS)


def holds_dates(settling: Settling, column: SheetColumn) -> bool:
    contents = settling.contents(column)
    is_clock = running_time_rank(column.label) is not None
    return contents.is_dates or (contents.may_be_serial_dates and not is_clock)


def _numeric(settling: Settling) -> list[SheetColumn]:
    """Free columns of numbers, or of numbers and open ends."""
    return [
        column
        for column in settling.free()
        if len(settling.contents(column).numbers)
        and (settling.contents(column).is_numeric or says(settling.table, column, OPEN_END).any())
        and not holds_dates(settling, column)
    ]


def _ages(settling: Settling) -> list[SheetColumn]:
    """Those that are no flags or small codes."""
    return [
        column
        for column in _numeric(settling)
        if not np.isin(settling.contents(column).numbers, (-1, 0, 1, 2)).all()
        or running_time_rank(column.label) is not None
    ]


def _clocks(settling: Settling) -> list[SheetColumn]:
    life = settling.kind.role("life")
    return [column for column in _numeric(settling) if life.rank(column.label) is not None]


def has_status(settling: Settling, but: Collection[SheetColumn] = ()) -> bool:
    return bool(settling.all("status")) or any(
        status_rank(column.label) is not None
        or (not settling.contents(column).is_numeric and read_status(settling.table, column, None).speaks_for_itself)
        for column in settling.free()
        if column not in but
    )


def on_and_off(settling: Settling) -> None:
    """A clock read at installation and at removal. The life is the difference."""
    if any(settling.all(role) for role in SPANS if not role.startswith("hours")):
        return
    ages = [column for column in _ages(settling) if not DATE(column.label) or CURRENT(column.label)]
    starts = settling.all("hours_on") or [column for column in ages if is_at_installation(column.label)]
    # The airframe's clock, and hours, are the likelier to be read at both ends.
    for on in sorted(starts, key=lambda column: (unit_of(column.label) != "h", not is_the_airframes(column.label))):
        alike = [each for each in ages if each != on and unit_of(each.label) == unit_of(on.label)]
        later = [each for each in alike if _is_later(settling, each, on) and not is_the_parts_own(each.label)]
        later += [each for each in alike if is_the_parts_own(each.label) and is_the_parts_own(on.label)]
        ends = [each for each in later if ends_a_life(each.label) or is_the_airframes(each.label)]
        ends = settling.all("hours_off") or _first_and_fallbacks(settling, ends)
        if ends:
            _take_span(settling, on, ends, [each for each in alike if each not in later + ends + starts])
            return


def _is_later(settling: Settling, later: SheetColumn, earlier: SheetColumn) -> bool:
    """In most rows: a slip in one is then refused by its row."""
    gaps = settling.contents(later).amounts - settling.contents(earlier).amounts
    return bool((gaps > 0).sum() > (gaps < 0).sum())


def _first_and_fallbacks(settling: Settling, ends: list[SheetColumn]) -> list[SheetColumn]:
    """The reading at removal, and then today's for the rows that have none."""
    ends = sorted(ends, key=lambda each: not (is_at_removal(each.label) or FAILURE(each.label)))
    return ends[:1] if ends and settling.table.filled(ends[0]).all() else ends


def _take_span(settling: Settling, on: SheetColumn, ends: list[SheetColumn], others: list[SheetColumn]) -> None:
    start, end = settling.contents(on).amounts, settling.contents(ends[0]).amounts
    if on not in settling.chosen and not settling.was_chosen("hours_off"):
        lives = [column for column in others if column in _clocks(settling) and not is_the_airframes(column.label)]
        for life in lives:
            if not (np.abs(settling.contents(life).amounts - (end - start)) > 1).any():
                settling.give(life, "life")
                return
        if lives:
            doubt = f"The life could be {quoted(lives[0].label)}, or run from {settling.names([on, ends[0]])}."
            settling.ask(doubt.replace("” and “", "” to “"), "life", lives[0])
            return
        # An airframe is far older than the lives of the parts fitted to it.
        is_young = np.nanmax(start) > 0 and np.nanmin(start) < np.nanmedian(end - start)
        if _OWN_CLOCK(on.label) and not is_the_airframes(on.label) and is_young:
            settling.doubt(
                f"{settling.names([on, ends[0]])} may be the part's own ages, or a clock whose difference is the life. "
                f'Choose columns = {{ entry = "{on.label}", life = "{ends[0].label}" }}, or else hours_on and '
                "hours_off.",
                "columns",
            )
            return
    settling.roles |= {on: "hours_on"} | dict.fromkeys(ends, "hours_off")


def start_and_end(settling: Settling) -> None:
    """Either the inspections between which a unit failed, or a clock read twice."""
    if _is_found(settling) or settling.all("entry"):
        return
    starts = settling.all("last_inspected") or [each for each in _numeric(settling) if is_start(each.label)]
    ends = [each for each in _numeric(settling) if is_end(each.label) and each not in starts]
    ends = [each for each in ends if starts and _is_later(settling, each, starts[0])]
    if not ends:
        return
    start, end = starts[0], ends[0]
    low, high = settling.contents(start).amounts, settling.contents(end).amounts
    if any(np.allclose(settling.contents(each).amounts, high - low) for each in _clocks(settling) if each != end):
        settling.roles |= {start: "hours_on", end: "hours_off"}
        return
    is_open = any(says(settling.table, column, OPEN_END).any() for column in (start, end))
    is_counted = bool(settling.all("count")) or any(
        count_rank(column.label) is not None or marked_by(column.label) is Outcome.FAILED
        for column in _numeric(settling)
    )
    are_bins = is_counted and np.isin(low[low > np.nanmin(low)], high).all()
    has_points = (low == high).any() or (np.isnan(high).any() and not has_status(settling))
    if start in settling.chosen or is_open or are_bins or has_points:
        settling.roles |= {start: "last_inspected", end: "life"}
        return
    settling.doubt(
        f"{settling.names([start, end])} can be read in three ways. If they are a clock at installation and at "
        f'removal, choose columns = {{ hours_on = "{start.label}", hours_off = "{end.label}" }}. If the unit failed '
        "between them, choose last_inspected and life. If it was watched from the first age, choose entry and life.",
        "columns",
    )


def two_lists(settling: Settling) -> None:
    """The lives of failures in one column, and those of survivors in another."""
    if any(settling.all(role) for role in SPANS if not role.endswith("_lives")):
        return
    clocks = _clocks(settling)
    marked = [each for each in _ages(settling) if marked_by(each.label) is Outcome.SURVIVED]
    tallies = [each for each in _ages(settling) if FAILURE(each.label) and each not in clocks]
    # Beside a column of hours, "Failures" and "Survivors" are counts.
    if set(clocks) - set(marked) and (
        tallies or any(marked_by(each.label) is Outcome.FAILED for each in _numeric(settling))
    ):
        marked = tallies = []
    failures = settling.all("failure_lives") or [each for each in clocks + tallies if _names_failures(each.label)]
    if not failures or settling.all("survivor_lives"):
        settling.roles |= dict.fromkeys(failures[:1], "failure_lives")
        return
    for other in clocks + marked:
        is_alike = other in marked or unit_of(other.label) == unit_of(failures[0].label)
        if other not in failures and is_alike and (other in marked or _lists_survivors(settling, other, failures[0])):
            settling.roles |= {failures[0]: "failure_lives", other: "survivor_lives"}
            return


def _names_failures(heading: str) -> bool:
    return (FAILURE(heading) or is_at_removal(heading) or _TTF(heading)) and not _PLAINLY_SURVIVORS(heading)


def _lists_survivors(settling: Settling, column: SheetColumn, failures: SheetColumn) -> bool:
    failed, filled = settling.table.filled(failures), settling.table.filled(column)
    takes_turns = not failed.all() and not (failed & filled).any() and not is_the_airframes(column.label)
    # Were it a second clock of the same units, it would be filled in beside every failure, and never be less.
    stands_apart = (failed & ~filled).any() or not never_exceeds(settling, failures, column)
    is_one_of_two = SURVIVAL(column.label) and len(settling.table.columns) == 2
    return bool(_PLAINLY_SURVIVORS(column.label) or takes_turns or (is_one_of_two and stands_apart))


def one_column(settling: Settling) -> None:
    if not _is_found(settling):
        by_heading(settling, ("life",))
    if (life := settling.one("life")) is None or life in settling.chosen:
        return
    for column in _ages(settling):
        if unit_of(column.label) != unit_of(life.label):
            continue
        if is_at_installation(column.label):
            if never_exceeds(settling, column, life) and settling.contents(column).numbers.any():
                settling.doubt(
                    f"{quoted(life.label)} may be the life, or a clock from which {quoted(column.label)} must be "
                    f'taken. Choose columns = {{ life = "{life.label}" }}, or else hours_on and hours_off, or entry '
                    "and life.",
                    "columns",
                )
        elif _names_failures(life.label) and not has_status(settling):
            fills_gaps = (settling.table.filled(column) & ~settling.table.filled(life)).sum() > 1
            if SURVIVAL(column.label) or (fills_gaps and len(settling.table.columns) == 2):
                doubt = f"{quoted(column.label)} may list survivors, beside the failures in {quoted(life.label)}."
                settling.ask(doubt, "survivor_lives", column)


def dates_only(settling: Settling) -> None:
    if any(settling.all(role) for role in SPANS if not role.startswith("date")):
        return
    dates = [column for column in settling.free() if holds_dates(settling, column)]
    seen = [column for column in dates if is_last_inspection_date(column.label)]
    dates = [column for column in dates if column not in seen]
    ends = [column for column in dates if ends_a_life(column.label) or is_end(column.label)]
    starts = [column for column in dates if column not in ends]
    named = [column for column in starts if is_at_installation(column.label) or is_start(column.label)]
    starts, ends = settling.all("date_on") or named or starts, settling.all("date_off") or ends
    if len(named) == 1 and not ends:
        ends = [column for column in dates if column not in named and _is_later_date(settling, column)]
    if len(starts) == 1 and ends:
        settling.roles |= {starts[0]: "date_on"} | dict.fromkeys(_first_and_fallbacks(settling, ends), "date_off")
        if seen and not settling.all("last_inspected"):
            settling.give(seen[0], "last_inspected")


def _is_later_date(settling: Settling, column: SheetColumn) -> bool:
    return len([each for each in settling.table.columns if holds_dates(settling, each)]) == 2 and DATE(column.label)


def lone_numbers(settling: Settling) -> None:
    """The only column of numbers is the lives, whatever it is called, unless they are dates."""
    if not _is_found(settling):
        numeric = [each for each in settling.free() if (settling.contents(each).kinds > Kind.TEXT).mean() > 0.5]
        unnamed = [
            each for each in numeric if settling.kind.named_by(each.label) in (None, "date_on", "date_off", "hours_on")
        ]
        unnamed = [each for each in unnamed if not (usual := meaning(each.label)) or usual.role != "aircraft"]
        if len(unnamed) > 1:
            unnamed = [each for each in unnamed if each in _ages(settling)]
            unnamed = [each for each in unnamed if not settling.contents(each).numbers_the_rows]
        lone = unnamed or [each for each in numeric if marked_by(each.label) is Outcome.FAILED and len(numeric) == 1]
        if len(lone) == 1:
            settling.give(lone[0], "life")
    if (life := settling.one("life")) and life not in settling.chosen:
        _check_is_a_life(settling, life)
    if not _is_found(settling):
        dates = [column for column in settling.free() if settling.contents(column).is_dates]
        advice = (
            f" {settling.names(dates)} gives a life only with dates of both installation and removal." if dates else ""
        )
        raise ColumnQuestion(
            f"No column holds the life. The columns are {settling.table.column_names()}.{advice} "
            'Head one “Hours”, or choose it, as in columns = { life = "…" }.',
            "columns",
            settling,
        )


def _check_is_a_life(settling: Settling, life: SheetColumn) -> None:
    contents, name = settling.contents(life), quoted(life.label)
    lie_close = contents.may_be_serial_dates and np.ptp(contents.numbers) < DATES_SPAN
    if (DATE(life.label) and contents.may_be_serial_dates) or (lie_close and not names_a_unit(life.label)):
        doubt = (
            f"Column {name} seems to hold dates, as a spreadsheet numbers them, and a date is no life. "
            "Add the dates of installation, or the hours run. Or are these lives after all?"
        )
        settling.ask(doubt, "life", life)
    elif is_at_installation(life.label) and not is_the_parts_own(life.label):
        settling.ask(f"Column {name} seems to be a clock at installation, and none gives it at removal.", "life", life)
    elif is_the_airframes(life.label):
        settling.notes.append(f"Column {name} was taken as the life, which is right only for parts fitted from new.")


def check_pairs(settling: Settling) -> None:
    """The user may have chosen half of a pair, or two ways at once."""
    for pair in (("hours_on", "hours_off"), ("date_on", "date_off")):
        if bool(settling.all(pair[0])) != bool(settling.all(pair[1])):
            raise ColumnQuestion(f"The roles {pair[0]} and {pair[1]} go together. Choose both.", "columns", settling)
    ways = [role for role in ("life", "hours_on", "date_on") if settling.all(role)]
    ways += [role for role in ("failure_lives", "survivor_lives") if settling.all(role)][:1]
    if len(ways) > 1:
        raise ColumnQuestion(f"The roles {ways[0]} and {ways[1]} both give the life. Choose one.", "columns", settling)
