"""The roles of the columns in a list of installed parts and in a record of inspections, and their rules."""

from dataclasses import replace

import numpy as np

from fleetdash.phrases import quoted
from fleetdash.tables.columns.contents import Contents
from fleetdash.tables.columns.counts import count_rank, holds_counts, true_counts
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.part_clock import (
    is_at_installation,
    is_the_airframes,
    is_the_parts_own,
    is_unknown,
    may_be_the_parts_clock,
    never_exceeds,
    part_clocks,
    running_time_rank,
    smallest_clock,
    unit_of,
)
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.records import says
from fleetdash.tables.columns.rising import successive
from fleetdash.tables.columns.settling import ColumnQuestion, ColumnRole, Settling, TableKind, by_heading
from fleetdash.tables.columns.telling_apart import records, row_count
from fleetdash.tables.columns.vocabulary import POSITION_WORDS, meaning, spellings, words

SOUND = {"none", "nil", "ok", "no", "нет", "немає"}
SCRAP = {"failed", "failure", "replace", "replaced", "scrap", "отказ", "замена", "відмова", "заміна"}
_DAMAGE = Phrases("damage*, broken, breaks, crack*, defects, поврежд*, разрушен*, пошкодж*")
_FINDING = {"level", "found", "finding", "findings", "plates"}
_NOT_THE_DAMAGE = Phrases("limit, max*, allow*, date, length, mm")
SERIAL = Phrases("serial, sn, s n, заводской, заводський")
_PART = {"part", "torsion", "component", "деталь", "торсион", "торсіон"}
# The share of its inspections at which one part could be found on another aircraft.
MOST_MOVES = 0.25
_PLACE = Phrases("station, location, base, site")
_POSITION = Phrases("position, pos, side, slot, позиция, сторона, позиція")


def _damage_rank(heading: str) -> float | None:
    if _NOT_THE_DAMAGE(heading) or running_time_rank(heading) is not None:
        return None
    if _DAMAGE(heading):
        return -1
    return 1 if _FINDING & set(spellings(heading)) else None


def _holds_damage(contents: Contents) -> bool:
    is_word = says(contents.table, contents.column, SOUND | SCRAP)
    return contents.is_numeric or bool(2 * is_word.sum() > contents.filled.sum() - len(contents.numbers))


def _plainest_damage(_settling: Settling, candidates: list[SheetColumn]) -> list[SheetColumn]:
    return [column for column in candidates if _DAMAGE(column.label)] or candidates


def _part_rank(heading: str) -> float | None:
    if SERIAL(heading) and not is_the_airframes(heading):
        return 0
    return 1 if _PART & set(spellings(heading)) else None


def _is_position(heading: str) -> bool:
    return _POSITION(heading) or bool(POSITION_WORDS.intersection(words(heading)))


def _aircraft_rank(heading: str) -> float | None:
    usual = meaning(heading)
    return 2 + usual.rank if usual and usual.role == "aircraft" and not _POSITION(heading) else None


def _may_be_age(settling: Settling, column: SheetColumn) -> bool:
    return may_be_the_parts_clock(settling, column, settling.one("age"))


def _may_be_damage(settling: Settling, column: SheetColumn) -> bool:
    contents = settling.contents(column)
    is_filled = contents.filled.any() and not contents.is_dates and not contents.numbers_the_rows
    is_named = _DAMAGE(column.label) or bool({"status", "result", "value"} & set(spellings(column.label)))
    return not settling.all("damage") and bool(is_filled) and (is_unknown(column) or is_named)


def _may_be_count(settling: Settling, column: SheetColumn) -> bool:
    """Rows that name no part may each stand for several."""
    contents = settling.contents(column)
    if settling.all("count") or settling.all("part") or not contents.is_whole or contents.numbers_the_rows:
        return False
    return (
        is_unknown(column)
        and _damage_rank(column.label) is None
        and contents.numbers.min() >= 1
        and len(np.unique(contents.numbers)) > 1
    )


def _age_and_damage(settling: Settling) -> None:
    by_heading(settling, tuple(role.key for role in settling.kind.roles if role.key in ("age", "damage")))
    age = settling.one("age")
    if age is None or settling.all("hours_on") or age in settling.chosen:
        return
    if is_at_installation(age.label) and not is_the_parts_own(age.label):
        settling.ask(f"Column {quoted(age.label)} seems to be a clock at installation, and no age.", "age", age)
    for column in settling.free():
        contents = settling.contents(column)
        is_start = is_at_installation(column.label) and contents.is_numeric and contents.numbers.any()
        if not is_start or unit_of(column.label) != unit_of(age.label) or not never_exceeds(settling, column, age):
            continue
        if is_the_airframes(age.label):
            settling.give(column, "hours_on", f"{quoted(age.label)} is the airframe's clock; the age is the difference")
            return
        if not is_the_parts_own(age.label):
            doubt = f"{quoted(age.label)} may be the age, or a clock from which {quoted(column.label)} must be taken."
            settling.ask(f"{doubt} In the first case, ignore the latter.", "hours_on", column)


def _owners(settling: Settling) -> None:
    """Of several names, the one that tells most parts apart is the part's."""
    for role in ("part", "aircraft"):
        rank = settling.kind.role(role).rank
        named = [(found, column) for column in settling.free() if (found := rank(column.label)) is not None]
        named = [(found, column) for found, column in named if settling.table.filled(column).any()]
        if named and not settling.all(role):
            best = min(named, key=lambda pair: (-_parts_named(settling, pair[1]) if role == "part" else 0, pair[0]))
            settling.give(best[1], role)


def _parts_named(settling: Settling, column: SheetColumn) -> int:
    """In a record of inspections, a name that never repeats belongs to the row."""
    names = settling.distinct([column])
    return 0 if settling.kind is INSPECTIONS and names == row_count(settling) else names


def _tell_parts_apart(settling: Settling) -> None:
    """Blade 1 of one aircraft is not Blade 1 of another, but a serial number may move between them."""
    age, aircraft = settling.one("age"), settling.one("aircraft")
    if not settling.all("part") and aircraft:
        settling.give(aircraft, "part")
    if not settling.all("part") and (positions := [each for each in settling.free() if _is_position(each.label)]):
        settling.give(positions[0], "part")
    if not (part := settling.all("part")):
        raise ColumnQuestion(
            f"No column names the part. The columns are {settling.table.column_names()}. "
            'Head one “Part”, or choose it, as in columns = { part = "…" }.',
            "columns",
            settling,
        )
    if age is None:
        return
    if (aircraft := settling.one("aircraft")) and aircraft not in settling.chosen:
        if _run_at_once(settling, part, aircraft, age):
            settling.notes.append(f"Parts of one name are told apart by column {quoted(aircraft.label)}.")
        else:
            del settling.roles[aircraft]
    if settling.was_chosen("part"):
        return
    for column in settling.free():
        names = [*settling.all("aircraft"), *settling.all("part")]
        is_named = _is_position(column.label) or settling.kind.named_by(column.label) in ("part", "aircraft")
        if is_named and _run_at_once(settling, names, column, age):
            settling.give(column, "part", "it tells apart parts of one name")
        elif (is_unknown(column) or _PLACE(column.label)) and _explains_repeats(settling, names, column, age):
            doubt = (
                f"Column {quoted(column.label)} tells apart rows of one part and age. If it is no position, ignore it."
            )
            headings = ", ".join(f'"{each.label}"' for each in [*settling.all("part"), column])
            settling.doubt(f"{doubt} If it is, choose columns = {{ part = [{headings}] }}.", "columns")


def _explains_repeats(settling: Settling, names: list[SheetColumn], column: SheetColumn, age: SheetColumn) -> bool:
    is_label = settling.contents(column).is_labels and settling.distinct([column]) <= row_count(settling) / 2
    return is_label and settling.distinct([*names, age]) < 0.75 * settling.distinct([*names, column, age])


def _run_at_once(settling: Settling, names: list[SheetColumn], column: SheetColumn, age: SheetColumn) -> bool:
    """Whether a name has histories under two entries of `column` that cannot be one part's, moved between them."""
    named, placed, rows = settling.distinct(names), settling.distinct([*names, column]), row_count(settling)
    if placed in (named, rows):
        return False
    ages, damage = settling.contents(age).amounts[:rows], np.zeros(rows)
    if found := settling.one("damage"):
        is_scrap = says(settling.table, found, SCRAP)[:rows]
        damage = np.where(is_scrap, np.inf, np.nan_to_num(settling.contents(found).values))
    order = np.where(np.isnan(ages), np.nan, np.argsort(np.lexsort((damage, ages))))
    earlier, later = successive(records(settling, names), order, damage)
    place = settling.contents(column).codes
    moves, same_age = place[earlier] != place[later], ages[earlier] == ages[later]
    clashes = (damage[later] < damage[earlier]) | (same_age & ((damage[later] > damage[earlier]) | (ages[later] == 0)))
    if (moves & clashes).any():
        return True
    # A part that is moved stays a while; two that are inspected in step swap at nearly every row.
    if any(SERIAL(name.label) for name in names):
        return bool((moves & same_age).sum() > named)
    return bool(moves.sum() > placed - named and moves.mean() > MOST_MOVES)


def _is_numeric(contents: Contents) -> bool:
    return contents.is_numeric


_AGE = ColumnRole(
    "age",
    "Age",
    running_time_rank,
    _is_numeric,
    is_needed=True,
    narrow=part_clocks,
    suggest=smallest_clock,
    suspects=_may_be_age,
)
_OTHERS = (
    ColumnRole("part", "Part", _part_rank, may_repeat=True),
    ColumnRole("aircraft", "Aircraft", _aircraft_rank),
    ColumnRole("hours_on", "Hours at installation", lambda heading: 4 if is_at_installation(heading) else None),
)

INSTALLED = TableKind(
    "installed parts",
    (
        _AGE,
        ColumnRole("damage", "Damage", _damage_rank, _holds_damage, narrow=_plainest_damage, suspects=_may_be_damage),
        ColumnRole("count", "Count", count_rank, holds_counts, narrow=true_counts, suspects=_may_be_count),
        *_OTHERS,
    ),
    (_age_and_damage, lambda settling: by_heading(settling, ("count",)), _owners),
)
# For a life law, which knows no damage. A bare list of serial numbers will do.
AGES = TableKind(INSTALLED.name, (replace(_AGE, is_needed=False), INSTALLED.role("count"), *_OTHERS), INSTALLED.rules)
INSPECTIONS = TableKind(
    "inspection records",
    (
        _AGE,
        ColumnRole("damage", "Damage", _damage_rank, _holds_damage, is_needed=True, narrow=_plainest_damage),
        *_OTHERS,
    ),
    (_age_and_damage, _owners, _tell_parts_apart),
)
