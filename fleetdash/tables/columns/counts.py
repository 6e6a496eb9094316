"""The column that says how many units a row stands for. "Number" heads serial numbers as often as counts."""

import numpy as np

from fleetdash.phrases import quoted
from fleetdash.tables.columns.contents import Contents
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.settling import IGNORE, Settling
from fleetdash.tables.columns.vocabulary import spellings, words

PLAINLY_A_COUNT = Phrases(
    "count, counts, quantity, qty, frequency, freq, in state, how many, количество, кол во, число, кількість, anzahl"
)
_OF_UNITS = Phrases("units, parts, items, pieces, pcs, specimens, samples, components, engines")
_NUMBER_OF = Phrases("number, no, num, nr, n, of, total, in, group")
_OF_SOMETHING_ELSE = Phrases("per, cycle*, landing*, repair*, overhaul*, removal*, start*, hz, insp*, stock, order*")
_VAGUE = {"number", "n"}
# A count of this many in every row is rarer than a serial number.
SERIAL_FROM = 100
FEW_ROWS = 4


def count_rank(label: str) -> float | None:
    if _OF_SOMETHING_ELSE(label):
        return None
    if PLAINLY_A_COUNT(label):
        return 0
    if _OF_UNITS(label) and all(_OF_UNITS(word) or _NUMBER_OF(word) for word in words(label)):
        return 1
    return 2 if _VAGUE & set(spellings(label)) else None


def holds_counts(contents: Contents) -> bool:
    """Under a plain heading, a cell such as "12 pcs" is to be corrected, and not passed over."""
    return contents.is_numeric or (PLAINLY_A_COUNT.are_all_of(contents.column.label) and bool(contents.filled.any()))


def true_counts(settling: Settling, candidates: list[SheetColumn]) -> list[SheetColumn]:
    best = [each for each in candidates if count_rank(each.label) == count_rank(candidates[0].label)]
    return [column for column in best if count_rank(column.label) != 2 or _counts(settling, column)]


def _counts(settling: Settling, column: SheetColumn) -> bool:
    """Counts repeat, and some are small. Serial numbers differ, and lie close together."""
    contents = settling.contents(column)
    numbers = contents.amounts[~np.isnan(contents.amounts)]
    if contents.numbers_the_rows or not contents.is_whole:
        return False
    all_differ = len(np.unique(numbers)) == len(numbers)
    if all_differ and len(numbers) > FEW_ROWS and np.ptp(numbers) == len(numbers) - 1:
        return False
    is_n = "n" in spellings(column.label)
    if numbers.min() >= SERIAL_FROM or (all_differ and len(numbers) > FEW_ROWS and not is_n):
        doubt = f"Column {quoted(column.label)} may be the count of each row's units, but looks like their names."
        settling.ask(doubt, IGNORE, column)
    return True
