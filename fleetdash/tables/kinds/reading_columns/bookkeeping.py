"""Columns of numbers that keep the books, and measure nothing."""

import numpy as np

from fleetdash.arrays import IntArray
from fleetdash.tables.columns.contents import Contents
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.rising import counts_the_steps, keeps_step, run_of
from fleetdash.tables.columns.settling import IGNORE, Settling
from fleetdash.tables.columns.telling_apart import FEWEST_STEPS, records, row_count
from fleetdash.tables.columns.vocabulary import ELEMENTS
from fleetdash.tables.kinds.reading_columns.clues import MOST_CANDIDATES, Limited, series_keys, times_of

# Documents are numbered from here up, and their numbers leave at most this many places for each one used.
FIRST_DOCUMENT = 1000
DENSE = 3


def leave_out_bookkeeping(settling: Settling, limited: Limited) -> None:
    """Only beside readings that have limits: then a column with none would get no forecast anyway."""
    values = settling.all("value")
    if settling.was_chosen("value") or not settling.all("aircraft") or row_count(settling) <= FEWEST_STEPS:
        return
    doubtful = [c for c in values if not (limited.has(c.name) or c.unit or c.name in ELEMENTS)]
    if not doubtful or not any(limited.has(column.name) for column in values):
        return
    record = records(settling, series_keys(settling))
    for column in doubtful[:MOST_CANDIDATES]:
        if _keeps_books(settling, column, record):
            settling.give(column, IGNORE)


def _keeps_books(settling: Settling, column: SheetColumn, record: IntArray) -> bool:
    values, time = times_of(settling, column), times_of(settling, settling.all("time")[0])
    if keeps_step(values, time, record) or keeps_step(-values, time, record) or counts_the_steps(values, time, record):
        return True
    return _numbers_documents(settling.contents(column)) and run_of(values, record, time).trend == 1


def _numbers_documents(contents: Contents) -> bool:
    """New on every row, though so close together that measurements would have met."""
    numbers = contents.numbers
    if not contents.is_whole or len(numbers) <= FEWEST_STEPS or len(np.unique(numbers)) < len(numbers):
        return False
    return bool(numbers.min() >= FIRST_DOCUMENT and np.ptp(numbers) <= DENSE * len(numbers))
