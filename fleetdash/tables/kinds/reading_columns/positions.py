"""Columns that divide one aircraft's readings among its wheels, engines or blades."""

import re
from collections.abc import Collection
from itertools import combinations

import numpy as np
import pandas as pd

from fleetdash.phrases import quoted
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.columns.contents import NEARLY_ALL
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.settling import IGNORE, Settling
from fleetdash.tables.columns.telling_apart import differences_persist, is_numbering, records, row_count, zigzags
from fleetdash.tables.columns.vocabulary import CONDITION_WORDS, ELEMENTS, POSITION_WORDS, REPEAT_WORDS, meaning, words
from fleetdash.tables.kinds.reading_columns.aircraft import add_to_name, named_ids
from fleetdash.tables.kinds.reading_columns.clues import (
    MOST_CANDIDATES,
    Limited,
    clock_run,
    holds_dates,
    looks_measured,
    measurements,
    series_keys,
    times_of,
    unexplained,
)
from fleetdash.tables.kinds.reading_columns.values import has_one_plain_value, numeric_columns
from fleetdash.tables.table import SHEET_COLUMN

# More repeats than this mean that some column tells the rows apart.
REPEATED_SHARE = 0.25
# Pairs, such as a gear and its wheel, are sought among this many columns.
MOST_PAIRED = 6
# Nearly every position is read at every inspection.
FULL_GRID = 0.75
# Readings to a part, on average.
LONG_COURSE = 3.5
SAME_TIME = "it tells apart rows of the same time"
_PLACE = re.compile(r"\W*\d+|[a-z]{1,2}\d*|(left|right|nose|front|rear|fwd|aft|inner|outer|port|stbd|лев|прав|лів).*")


def find_positions(settling: Settling, limited: Limited) -> None:
    if not settling.all("aircraft"):
        return
    candidates = _candidates(settling, limited)
    if candidates and not _explain_repeats(settling, limited, candidates):
        _explain_staggered_times(settling, limited, candidates)


def _candidates(settling: Settling, limited: Limited) -> list[SheetColumn]:
    """The likeliest first."""
    plain = [column for column in unexplained(settling, limited) if not limited.has(column.name)]
    numbered = [column for column in plain if settling.contents(column).is_numeric]
    if len(numeric_columns(settling, limited)) < 2 and not settling.all("value"):
        numbered = []
    worded = [column for column in plain if not settling.contents(column).is_numeric]
    groups = [column for column in settling.all("group") if column not in settling.chosen]
    known = [c for c in settling.free() if (m := limited.meaning(c.label)) and m.role in ("parameter", IGNORE)]
    sheets = [column for column in settling.free() if column.label == SHEET_COLUMN and has_one_plain_value(settling)]

    def may_be(column: SheetColumn) -> bool:
        contents = settling.contents(column)
        if column.name in ELEMENTS or looks_measured(settling, column):
            return False
        return contents.is_labels and not holds_dates(settling, column)

    others = (*filter(may_be, worded), *sheets, *filter(may_be, [*groups, *numbered, *known]))
    return [*named_ids(settling, limited), *others][:MOST_CANDIDATES]


def _explain_repeats(settling: Settling, limited: Limited, candidates: list[SheetColumn]) -> bool:
    keys = [column for role in ("aircraft", "time", "parameter", "condition") for column in settling.all(role)]
    rows, distinct = row_count(settling), settling.distinct(keys)
    if distinct == rows:
        return False
    are_many = rows - distinct > REPEATED_SHARE * rows
    few_levels = [column for column in candidates if _recurs(settling, column, distinct)]
    paired = [c for c in few_levels if _is_part_or_word(settling, c) or is_numbering(settling.contents(c))]
    for columns in (*combinations(few_levels, 1), *combinations(paired[:MOST_PAIRED], 2)):
        left = rows - settling.distinct([*keys, *columns])
        is_plain = are_many and len(columns) == 1 and _is_part_or_word(settling, columns[0])
        if left > (REPEATED_SHARE * rows if is_plain else (1 - NEARLY_ALL) * (rows - distinct)):
            continue
        persists = _persists(settling, limited, keys, columns)
        if are_many or persists:
            for column in columns:
                _place(settling, limited, column, persists)
            return True
    return False


def _recurs(settling: Settling, column: SheetColumn, occasions: int) -> bool:
    """Each entry comes back at other times, as a measurement that happens to differ between repeats does not."""
    levels = settling.distinct([column])
    if _is_part_or_word(settling, column):
        return levels <= max(occasions, 2)
    aircraft = settling.all("aircraft")
    moment = [*aircraft, *settling.all("time")]
    record, seen = records(settling, aircraft), settling.distinct([*moment, column])
    grid = pd.DataFrame({"moments": records(settling, moment), "levels": settling.contents(column).codes})
    places = grid.groupby(record).nunique().prod(axis=1).sum()
    if _says(column, POSITION_WORDS) and is_numbering(settling.contents(column)):
        return bool(seen >= places / 3)
    return bool(seen >= FULL_GRID * places) and 2 * levels <= seen


def _is_part_or_word(settling: Settling, column: SheetColumn) -> bool:
    role = getattr(meaning(column.label), "role", "")
    return role == "aircraft" or (role != IGNORE and not settling.contents(column).is_numeric)


def _persists(
    settling: Settling, limited: Limited, keys: list[SheetColumn], columns: tuple[SheetColumn, ...]
) -> bool | None:
    time, occasion = times_of(settling, settling.all("time")[0]), records(settling, keys)
    part = records(settling, [*series_keys(settling), *columns])
    found = [
        differences_persist(settling.contents(column).values, time, occasion, part)
        for column in measurements(settling, limited)
        if column not in columns
    ]
    return None if all(each is None for each in found) else any(found)


def _place(settling: Settling, limited: Limited, column: SheetColumn, persists: bool | None) -> None:
    """A column that tells apart rows of one time is a parameter, a position, a condition, or a count of repeats."""
    contents, is_remark = settling.contents(column), getattr(meaning(column.label), "role", "") == IGNORE
    is_own = settling.distinct([column]) == settling.distinct([*settling.all("aircraft"), column])
    is_numbered = is_numbering(contents) or (is_own and contents.is_whole and _has_several_aircraft(settling))
    if _says(column, REPEAT_WORDS) and not _says(column, POSITION_WORDS):
        _take_as_repeats(settling, column)
    elif _names_parameters(settling, limited, column):
        settling.give(column, "parameter", SAME_TIME)
    elif _says(column, CONDITION_WORDS) and not _says(column, POSITION_WORDS):
        if persists is not False:
            _ask(settling, column, "tells apart rows of the same aircraft and time", "condition_column")
    elif _is_part_or_word(settling, column) or _says(column, POSITION_WORDS):
        add_to_name(settling, column, SAME_TIME)
    elif persists is False:
        _take_as_repeats(settling, column)
    elif is_numbered and (persists or not is_remark):
        add_to_name(settling, column, SAME_TIME)
    elif persists or not is_remark:
        _ask(settling, column, "tells apart rows of the same aircraft and time", "aircraft_column")


def _has_several_aircraft(settling: Settling) -> bool:
    return settling.distinct(settling.all("aircraft")) > 1


def _names_parameters(settling: Settling, limited: Limited, column: SheetColumn) -> bool:
    values = numeric_columns(settling, limited)
    contents = settling.contents(column)
    is_id = getattr(meaning(column.label), "role", "") in ("aircraft", IGNORE)
    if settling.all("parameter") or len(values) > 1 or contents.is_numeric:
        return False
    entries = [clean_text(cell) for cell in settling.table.cells[pd.unique(contents.codes)]]
    if any(map(limited.has, entries)):
        return True
    if is_id or limited.by_one_figure or any(limited.has(each.name) for each in (*values, *settling.all("value"))):
        return False
    return not (_says(column, POSITION_WORDS) or all(_PLACE.fullmatch(entry.casefold()) for entry in entries))


def _take_as_repeats(settling: Settling, column: SheetColumn) -> None:
    settling.give(column, IGNORE)
    settling.notes.append(
        f"Rows that differ only in {quoted(column.label)} were taken as repeats of one measurement. If they are "
        "different parts, choose it as a second aircraft column."
    )


def _explain_staggered_times(settling: Settling, limited: Limited, candidates: list[SheetColumn]) -> None:
    """Each position may have its own clock, or be inspected at its own times."""
    clock, keys = settling.all("time")[0], series_keys(settling)
    record, time = records(settling, keys), times_of(settling, clock)
    run, dates = clock_run(settling, clock, record)
    for column in candidates:
        contents = settling.contents(column)
        if contents.is_numeric and not is_numbering(contents):
            continue
        if _says(column, CONDITION_WORDS | REPEAT_WORDS) or getattr(meaning(column.label), "role", "") == IGNORE:
            continue
        part = records(settling, [*keys, column])
        if not record.max() < part.max() < row_count(settling) / 2:
            continue
        own = clock_run(settling, clock, part)[0]
        if dates and run.is_broken and own.is_rising and not own.falls and _overlap(settling, dates, keys, column):
            add_to_name(settling, column, "each of its entries has its own running time")
            return
        is_named = _says(column, POSITION_WORDS)
        is_side_by_side = _overlap(settling, clock, keys, column)
        if is_named and is_side_by_side and (not contents.is_numeric or contents.numbers.min() == 1):
            add_to_name(settling, column, "its entries are in use side by side")
            return
        # Under an unknown heading, a few readings may jump with it by chance.
        if settling.all("condition") or not is_side_by_side or np.bincount(part).mean() < LONG_COURSE:
            continue
        is_in_blocks = run.falls > 0 and own.rises == own.steps and (np.diff(part) != 0).sum() == part.max()
        readings = [settling.contents(each).values for each in measurements(settling, limited) if each != column]
        if is_in_blocks or any(zigzags(values, time, record, part) for values in readings):
            _ask(settling, column, "divides an aircraft's readings into separate courses", "aircraft_column")
            return


def _overlap(settling: Settling, clock: SheetColumn, keys: list[SheetColumn], column: SheetColumn) -> bool:
    """Positions are in use side by side. A count of oil changes also has its own running time, but one at a time."""
    order = np.lexsort((times_of(settling, clock), records(settling, keys)))
    part = records(settling, [*keys, column])[order]
    return bool((np.diff(part) != 0).sum() > part.max())


def _ask(settling: Settling, column: SheetColumn, finding: str, field: str) -> None:
    settling.doubt(
        f"{quoted(column.label)} {finding}. If it is a position, such as a wheel, choose both "
        f"{settling.names([*settling.all('aircraft'), column])} as aircraft columns. If it is how the aircraft was "
        "running, choose it as an operating condition. Otherwise ignore it.",
        field,
    )


def _says(column: SheetColumn, hints: Collection[str]) -> bool:
    return any(word in hints for word in words(column.label))
