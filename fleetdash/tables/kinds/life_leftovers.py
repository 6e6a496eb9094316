"""Questions about the columns that a file of lives leaves over, asked by what they hold, whatever they are called."""

import re
from itertools import permutations

import numpy as np

from fleetdash.phrases import quoted
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.part_clock import (
    is_the_airframes,
    is_the_parts_own,
    is_unknown,
    never_exceeds,
    running_time_rank,
    says_nothing,
    unit_of,
)
from fleetdash.tables.columns.settling import IGNORE, Settling
from fleetdash.tables.kinds.life_roles import marks_survivors
from fleetdash.tables.kinds.life_spans import has_status
from fleetdash.tables.kinds.life_statuses import FAILURE, Outcome, marked_by

_NUMBER_OF = re.compile(r"^(number|no\.?|n|#) +(of +)?", re.IGNORECASE)
# Figures mostly below this are counts or codes rather than ages.
SMALL = 20
# Two lists of lives of one part differ in their medians by less than this factor.
SAME_SIZE = 8


def _figures(settling: Settling) -> list[SheetColumn]:
    """Free columns of numbers that are not negative, and do not number the rows."""
    return [
        column
        for column in settling.free()
        if (contents := settling.contents(column)).is_numeric
        and contents.numbers.min() >= 0
        and not contents.numbers_the_rows
    ]


def _median(settling: Settling, column: SheetColumn) -> float:
    return float(np.nanmedian(settling.contents(column).amounts))


def second_list(settling: Settling) -> None:
    """Figures of the size of the lives are no counts. With no status, they may be the other list."""
    life = settling.one("life") or settling.one("failure_lives")
    if life is None or marks_survivors(settling) or _has_status_apart(settling, life):
        return
    if {Outcome.FAILED, Outcome.SURVIVED} <= {marked_by(column.label) for column in _figures(settling)}:
        return
    for column in _figures(settling):
        if _may_be_a_list(settling, column, life):
            failures, survivors = (column, life) if FAILURE(column.label) else (life, column)
            settling.doubt(
                f"{settling.names([failures, survivors])} may be two lists of lives. If so, choose columns = "
                f'{{ failure_lives = "{failures.label}", survivor_lives = "{survivors.label}" }}, or the other way '
                f"round. If not, give {quoted(column.label)} its role, or ignore it.",
                "columns",
            )


def _has_status_apart(settling: Settling, life: SheetColumn) -> bool:
    """A list headed "Failed" is named like a status, and is none."""
    lists = [column for column in _figures(settling) if _may_be_a_list(settling, column, life)]
    return has_status(settling, but=lists)


def _may_be_a_list(settling: Settling, column: SheetColumn, life: SheetColumn) -> bool:
    if not settling.contents(life).is_numeric:
        return False
    filled, has_life = settling.table.filled(column), settling.table.filled(life)
    size, usual = _median(settling, column), _median(settling, life)
    is_of_a_size = usual / SAME_SIZE < size < usual * SAME_SIZE
    outruns = bool((filled & ~has_life).any())
    if marked_by(column.label) is not Outcome.UNKNOWN:
        # Tallies stand beside ages that go in even steps.
        steps = np.diff(np.unique(settling.contents(life).numbers))
        are_bins = len(steps) > 1 and len(np.unique(steps)) <= len(steps) / 2
        is_flag = settling.contents(column).numbers.max() <= 1
        is_ragged = outruns or (running_time_rank(life.label) is None and not filled.all())
        return is_of_a_size and not is_flag and (is_ragged or (size >= SMALL and not are_bins))
    is_clock = running_time_rank(column.label) is not None and unit_of(column.label) == unit_of(life.label)
    is_settled = life in settling.chosen and settling.roles[life] == "life"
    if is_settled or is_the_airframes(column.label) or not is_of_a_size or not (is_clock or is_unknown(column)):
        return False
    # A second clock of the same units would stand beside every life, and always on the same side of it.
    crosses = not never_exceeds(settling, column, life) and not never_exceeds(settling, life, column)
    stands_alone = len(settling.table.columns) == 2 and size >= SMALL and (crosses or not is_clock)
    return outruns or bool((has_life & ~filled).any()) or stands_alone


def ask_out_of(settling: Settling, failures: SheetColumn, total: SheetColumn) -> None:
    choice = f'out_of = "{total.label}"'
    if marked_by(failures.label) is not Outcome.FAILED:
        choice = f'failures = "{failures.label}", {choice}'
    settling.doubt(
        f"Column {quoted(failures.label)} seems to count failures out of {quoted(total.label)}. If each row is a "
        f"separate group, inspected once at that age, choose columns = {{ {choice} }}. If the same units appear in "
        "several rows, replace that column by “Survivors”: those that left the record at that age. If it counts "
        "something else, ignore it.",
        "columns",
    )


def unnamed_tallies(settling: Settling) -> None:
    """With no status, every row would be one failure, though whole numbers beside it may count units."""
    if marks_survivors(settling) or not settling.all("life"):
        return
    whole = [
        column
        for column in _figures(settling)
        if settling.contents(column).is_whole and says_nothing(_NUMBER_OF.sub("", column.label)) and not column.unit
    ]
    count = settling.one("count")
    totals = [count] if count and settling.contents(count).is_numeric else []
    for failures, total in permutations([*whole, *totals], 2):
        is_varied = np.ptp(settling.contents(failures).numbers) > 0
        are_groups = _median(settling, total) > 1
        if failures != count and is_varied and are_groups and never_exceeds(settling, failures, total):
            ask_out_of(settling, failures, total)
            settling.roles |= {column: IGNORE for column in (failures, total) if column != count}
            return
    if count or _names_each_unit(settling):
        return
    for column in whole:
        if settling.contents(column).numbers.max() > 2 and _median(settling, column) < SMALL:
            doubt = f"Column {quoted(column.label)} is not used, but may count each row's units. If not, ignore it."
            settling.ask(doubt, "count", column)
            settling.roles[column] = IGNORE


def _names_each_unit(settling: Settling) -> bool:
    """Then a row is one unit, and no group."""
    return any(
        not (contents := settling.contents(column)).is_numeric
        and contents.is_labels
        and len(np.unique(contents.codes)) == len(contents.codes)
        for column in settling.free()
    )


def smaller_ages(settling: Settling) -> None:
    """Figures that stay below the life may be the part's own clock, or an earlier age on the same clock."""
    if (life := settling.one("life")) is None or not settling.contents(life).is_numeric:
        return
    for column in _figures(settling):
        if not is_unknown(column) or not never_exceeds(settling, column, life):
            continue
        is_clock = (
            life not in settling.chosen and not is_the_parts_own(life.label) and _scatters(settling, column, life)
        )
        if settling.kind.role("count").suspects(settling, column) or not (
            is_clock or _keeps_step(settling, column, life)
        ):
            continue
        meanings = {"last_inspected": "the age when last seen working", "entry": "the age at entry"}
        if life not in settling.chosen and not is_the_parts_own(life.label):
            meanings = {"life": "the part's own clock"} | meanings
        offers = [
            f'If it is {meaning}, choose columns = {{ {role} = "{column.label}" }}.'
            for role, meaning in meanings.items()
            if not settling.was_chosen(role)
        ]
        if offers:
            settling.doubt(
                f"Column {quoted(column.label)} is not used, but is never above {quoted(life.label)}, and may change "
                f"the answer. {' '.join(offers)} Otherwise, ignore it.",
                "columns",
            )
            settling.roles[column] = IGNORE


def _scatters(settling: Settling, column: SheetColumn, life: SheetColumn) -> bool:
    """As lives do. Serial numbers lie close together, and codes are small or few."""
    ages = settling.contents(column).amounts
    ages = ages[~np.isnan(ages)]
    is_large = np.median(ages) >= max(SMALL, _median(settling, life) / 100)
    return bool(is_large and len(np.unique(ages)) > max(2, min(len(ages) / 2, 10)) and np.ptp(ages) > 0.3 * ages.max())


def _keeps_step(settling: Settling, column: SheetColumn, life: SheetColumn) -> bool:
    """As an age at entry does, or one at the last inspection."""
    ages, lives = (np.nan_to_num(settling.contents(each).amounts) for each in (column, life))
    if len(ages) < 4 or ages.max() < max(0.3 * lives.max(), 3):
        return False
    return bool((ages == 0).any() or (np.ptp(ages) and np.ptp(lives) and np.corrcoef(ages, lives)[0, 1] > 0.8))
