"""The roles of the columns in a file of lives, and the headings that suggest them."""

import re

import numpy as np

from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.columns.contents import Contents
from fleetdash.tables.columns.counts import count_rank, holds_counts, true_counts
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.part_clock import (
    CURRENT,
    DATE,
    is_at_installation,
    is_at_removal,
    is_unknown,
    may_be_the_parts_clock,
    names_a_unit,
    part_clocks,
    running_time_rank,
    smallest_clock,
)
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.settling import ColumnRole, Settling
from fleetdash.tables.columns.vocabulary import spellings
from fleetdash.tables.kinds.life_statuses import (
    FAILURE,
    MODE,
    Outcome,
    hints_at_survival,
    marked_by,
    read_status,
    status_rank,
)

START = Phrases("start*, begin*, initial, opening, from, lower, left, xl, t0, начал*, почат*")
END = Phrases("end, ended, final, closing, stop, finish, until, upper, right, xr, конец, кінець")
_TYPE = Phrases("type, тип")
_TO = Phrases("to")
_LAST = Phrases("last, previous, prev, prior, preceding, предыдущ*, последн*, останн*, попередн*")
_SEEN = Phrases("insp*, check*, ok, good, seen, pass*, working, serviceable, clear, осмотр*, огляд*")
_ENTRY = Phrases(
    "entry, entered, enter, truncat*, tl, first seen, first observed, at purchase, acqui*, enrol*, receipt"
)
_NO_AGE = Phrases("since, no, nr, number, id, by, days to")
# Two entries are typed in no more ways than this.
FEW_SPELLINGS = 12
MANY_REMARKS = 500
_PART_NAMES = {"part", "component", "item", "description", "part description", "nomenclature", "part type", "p n", "pn"}
_PART_NAMES |= {"component type", "lru", "assembly", "equipment", "деталь", "агрегат", "изделие"}


def _is_numeric(contents: Contents) -> bool:
    return contents.is_numeric


def _is_last_inspected(heading: str) -> bool:
    return _LAST(heading) and _SEEN(heading) and not DATE(heading) and not _NO_AGE(heading)


def is_last_inspection_date(heading: str) -> bool:
    return _LAST(heading) and _SEEN(heading)


def _is_entry(heading: str) -> bool:
    return _ENTRY(heading) and not DATE(heading) and not _NO_AGE(heading)


def is_start(heading: str) -> bool:
    return START(heading) and not END(heading) and "starts" not in heading.casefold() and not _NO_AGE(heading)


def is_end(heading: str) -> bool:
    return END(heading) or (_TO(heading) and not FAILURE(heading) and not is_at_removal(heading))


def _life_rank(heading: str) -> float | None:
    if _is_last_inspected(heading) or _is_entry(heading) or is_at_installation(heading):
        return None
    return running_time_rank(heading)


def _first_if(is_so: bool) -> float | None:
    return 0 if is_so else None


def _unnamed(_heading: str) -> None:
    """Such a role is given by a rule that weighs several columns, or by the user."""


def ends_a_life(heading: str) -> bool:
    return is_at_removal(heading) or FAILURE(heading) or CURRENT(heading)


def marks_survivors(settling: Settling) -> bool:
    return any(settling.all(role) for role in ("status", "failures", "survivors", "survivor_lives"))


def _may_be_status(settling: Settling, column: SheetColumn) -> bool:
    """With nothing to mark survivors, a column that splits the rows into a few kinds may be doing so."""
    contents = settling.contents(column)
    if marks_survivors(settling) or settling.all("date_off") or contents.is_dates:
        return False
    if contents.is_numeric:
        codes = set(np.unique(contents.numbers).tolist())
        # A column of 0, 1 and 2 with a full name, such as "Overhauls", is a count.
        is_code = 2 not in codes or -1 in codes or (is_unknown(column) and len(column.label) <= len("delta"))
        return len(codes) > 1 and codes <= {-1, 0, 1, 2} and is_code
    texts = settling.table.cells[np.unique(contents.codes)[:MANY_REMARKS]]
    if any(hints_at_survival(clean_text(text)) for text in texts):
        return True
    if len(np.unique(contents.codes)) > FEW_SPELLINGS or not (is_unknown(column) or _TYPE.are_all_of(column.label)):
        return False
    entries = {entry.casefold() for entry in read_status(settling.table, column, None).entries}
    is_a_place = entries <= {"a", "b", "l", "r", "lh", "rh", "left", "right"} or any(
        re.search(r"\d", each) for each in entries
    )
    if len(entries) == 2:
        return len(contents.kinds) > 3 and not is_a_place
    # Initials are no statuses, and "Hours to failure" says what became of every unit.
    are_words = any(len(entry) > 3 for entry in entries) and not any(FAILURE(c.label) for c in settling.all("life"))
    return 2 < len(entries) <= min(4, len(contents.kinds) / 2) and are_words and not is_a_place


def _may_be_count(settling: Settling, column: SheetColumn) -> bool:
    """Failures come singly, and survivors in groups."""
    contents, status = settling.contents(column), settling.one("status")
    if settling.all("count") or status is None or not contents.is_whole or contents.numbers_the_rows:
        return False
    failed = read_status(settling.table, status, settling.options.failed_values).rows(Outcome.FAILED)
    amounts = np.nan_to_num(contents.amounts, nan=1)
    if failed.all() or not failed.any() or amounts.min() < 1:
        return False
    return bool(np.median(amounts[failed]) <= 2 and amounts[~failed].mean() > 3 * amounts[failed].mean())


def _may_be_life(settling: Settling, column: SheetColumn) -> bool:
    return may_be_the_parts_clock(settling, column, settling.one("life"))


def _date_rank(is_so: bool, heading: str) -> float | None:
    return 5 if is_so and not names_a_unit(heading) else None


ROLES = (
    ColumnRole(
        "life", "Life", _life_rank, _is_numeric, narrow=part_clocks, suggest=smallest_clock, suspects=_may_be_life
    ),
    ColumnRole("status", "Status", status_rank, suspects=_may_be_status),
    ColumnRole("count", "Count", count_rank, holds_counts, narrow=true_counts, suspects=_may_be_count),
    ColumnRole(
        "last_inspected",
        "Age when last seen working",
        lambda text: _first_if(_is_last_inspected(text)),
        lambda contents: len(contents.numbers) > 0,
    ),
    ColumnRole(
        "entry",
        "Age at entry",
        lambda text: _first_if(_is_entry(text)),
        lambda contents: contents.is_numeric and not contents.numbers_the_rows,
    ),
    ColumnRole(
        "mode",
        "Failure mode",
        lambda text: _first_if(MODE(text) and running_time_rank(text) is None),
        narrow=lambda _, candidates: candidates[:1],
    ),
    ColumnRole(
        "part",
        "Part name",
        lambda text: _first_if(bool(_PART_NAMES & set(spellings(text)))),
        lambda contents: not contents.is_numeric and bool(contents.filled.any()),
        narrow=lambda settling, candidates: [min(candidates, key=lambda column: settling.distinct([column]))],
    ),
    ColumnRole("hours_on", "Hours at installation", lambda text: 4 if is_at_installation(text) else None),
    ColumnRole("hours_off", "Hours at removal, or now", _unnamed, may_repeat=True),
    ColumnRole("date_on", "Date of installation", lambda text: _date_rank(is_start(text), text)),
    ColumnRole(
        "date_off",
        "Date of removal",
        lambda text: _date_rank(is_end(text) or is_at_removal(text) or DATE(text), text),
        may_repeat=True,
    ),
    ColumnRole("failure_lives", "Lives of failures", _unnamed),
    ColumnRole("survivor_lives", "Lives of survivors", _unnamed),
    ColumnRole("failures", "Number of failures", _unnamed),
    ColumnRole("survivors", "Number of survivors", lambda text: -1 if marked_by(text) is Outcome.SURVIVED else None),
    ColumnRole("out_of", "Number inspected", _unnamed),
)
