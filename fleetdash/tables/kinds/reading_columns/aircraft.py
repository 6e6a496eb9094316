"""Which column names the aircraft."""

import numpy as np

from fleetdash.phrases import quoted
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.rising import run_down_the_rows
from fleetdash.tables.columns.settling import ColumnQuestion, Settling
from fleetdash.tables.columns.telling_apart import records, row_count
from fleetdash.tables.columns.vocabulary import PART_OR_SAMPLE, POSITION, VAGUE_AIRCRAFT, words
from fleetdash.tables.kinds.reading_columns.clues import (
    MOST_CANDIDATES,
    Limited,
    clock_run,
    heading_rank,
    looks_measured,
    named_like,
    times_of,
    unexplained,
)

# Names recur if there are at most this many for each row.
RECURRING = 0.75
# With fewer rows to a name, a clock may rise within each by chance.
FEWEST_ROWS = 3


def find_aircraft(settling: Settling, limited: Limited) -> None:
    if settling.all("aircraft") or settling.options.shape == "aircraft-columns":
        return
    ids = named_ids(settling, limited)
    if not ids:
        _take_recurring_names(settling, limited)
        return
    best, *others = ids
    if (heading_rank(best) or 0) >= PART_OR_SAMPLE:
        rivals = [other for other in others if heading_rank(other) != POSITION]
        is_sample = "sample" in words(best.label) and _never_recurs(settling, best)
        for other in rivals or _recurring_words(settling, limited):
            if (is_sample and rivals) or _numbers_samples(settling, best, other):
                settling.give(other, "aircraft", f"{quoted(best.label)} is new at each reading")
                return
    settling.give(best, "aircraft")


def join_parts(settling: Settling, limited: Limited) -> None:
    """An engine, serial number or side that varies within one aircraft marks another part, with its own wear."""
    if settling.was_chosen("aircraft") or not settling.all("aircraft"):
        return
    for column in sorted(named_ids(settling, limited), key=lambda column: column.position):
        if (heading_rank(column) or 0) < VAGUE_AIRCRAFT and settling.contents(column).is_labels:
            keys = [*settling.all("aircraft"), *settling.all("parameter")]
            if settling.distinct(keys) < settling.distinct([*keys, column]) <= row_count(settling) / 2:
                add_to_name(settling, column, "it varies")


def add_to_name(settling: Settling, column: SheetColumn, because: str) -> None:
    settling.give(column, "aircraft")
    settling.notes.append(f"Column {quoted(column.label)} is added to the aircraft's name, since {because}.")


def named_ids(settling: Settling, limited: Limited) -> list[SheetColumn]:
    """The free columns that are named like an id and are no measurement, the best first."""
    named = named_like(settling, limited, "aircraft")
    doubtful = [column for column in named if looks_measured(settling, column)]
    if not doubtful:
        return named
    sure = [*settling.all("aircraft"), *(column for column in named if column not in doubtful)]
    keys = [*(sure or _recurring_words(settling, limited))[:1], *settling.all("parameter")]
    return [column for column in named if column not in doubtful or _divides(settling, column, keys)]


def _divides(settling: Settling, column: SheetColumn, keys: list[SheetColumn]) -> bool:
    """It repeats with its rows, and the clock makes sense only within each of its entries."""
    rows, clock = row_count(settling), settling.all("time")[0]
    if settling.contents(column).bounds or 2 * settling.distinct([*keys, column]) > rows:
        return False
    if settling.distinct([*keys, clock]) <= RECURRING * rows:
        return settling.distinct([*keys, clock, column]) == rows
    times = times_of(settling, clock)
    pooled, apart = (run_down_the_rows(times, records(settling, each)) for each in (keys, [*keys, column]))
    return pooled.falls > 0 and apart.rises == apart.steps


def _never_recurs(settling: Settling, column: SheetColumn) -> bool:
    return settling.distinct([column]) == settling.distinct([column, *settling.all("time")])


def _numbers_samples(settling: Settling, column: SheetColumn, names: SheetColumn) -> bool:
    """It never repeats under one of the names, and under each the clock rises from row to row."""
    keys, rows = [names, *settling.all("parameter")], row_count(settling)
    if FEWEST_ROWS * settling.distinct(keys) > rows or settling.distinct([*keys, column]) < rows:
        return False
    run = clock_run(settling, settling.all("time")[0], records(settling, keys))[0]
    return settling.contents(names).is_labels and 0 < run.rises == run.steps


def _recurring(settling: Settling, limited: Limited) -> list[SheetColumn]:
    candidates = sorted(unexplained(settling, limited), key=lambda column: settling.contents(column).is_numeric)
    return [
        column
        for column in candidates[:MOST_CANDIDATES]
        if not limited.has(column.name)
        and not looks_measured(settling, column)
        and settling.contents(column).is_labels
        and 1 < settling.distinct([column]) <= RECURRING * row_count(settling)
    ]


def _recurring_words(settling: Settling, limited: Limited) -> list[SheetColumn]:
    return [column for column in _recurring(settling, limited) if not settling.contents(column).is_numeric]


def _take_recurring_names(settling: Settling, limited: Limited) -> None:
    recurring, worded = _recurring(settling, limited), _recurring_words(settling, limited)
    if len(worded) == 1:
        settling.give(worded[0], "aircraft", "its names recur")
    elif worded or (recurring and _runs_restart(settling) and len(settling.table.sheet_names) == 1):
        raise ColumnQuestion(
            f"No column has a usual name for the aircraft. It may be {settling.names(worded or recurring)}: "
            "name it “Aircraft”, or choose it as the aircraft column.",
            "aircraft_column",
            settling,
        )


def _runs_restart(settling: Settling) -> bool:
    steps = np.diff(times_of(settling, settling.all("time")[0]))
    return not settling.all("parameter") and bool((steps <= 0).any() and (steps >= 0).any())
