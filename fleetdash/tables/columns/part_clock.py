"""Which of several columns of running time is the part's own.

Logs put the airframe's hours beside the part's. The airframe's are never the smaller, and are the same for all the
parts of one aircraft.
"""

import re

import numpy as np

from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.cells.units import TIME_UNITS
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.settling import Settling
from fleetdash.tables.columns.vocabulary import VAGUE_AIRCRAFT, VAGUE_TIME, meaning, spellings, time_unit, words

DATE = Phrases("date*, dated, дата, datum, fecha")
_AIRFRAME = Phrases(
    "aircraft, airframe, a c, a f, ac, af, acft, helicopter, airplane, aeroplane, plane, ship, tail, vehicle, host, "
    "parent, ttaf, taft, aftt, tat, hobbs, tach, вс, пс, планер*, вертол*, самолет*, літак*, борт*"
)
_OWN = Phrases(
    "life, lives, lifetime*, ttf, to fail*, to removal, part, component, comp, on wing, since install*, since fit*, "
    "до отказа, до відмови, детал*, агрегат*"
)
_TIME = Phrases("time, times, age, ages, life, lives, lifetime*, ttf, tsn, tso, tsi, duration, odometer, hobbs, tach")
_NOT_AN_AGE = Phrases(
    "per, remaining, due, next, interval, man, labo*, limit*, tbo, mtbf, mttf, mtbur, design, rated, warranty, "
    "target, expected, остаток, залишок, hours left, life left"
)
# These are lives only in a file that has no other.
_ASIDE = Phrases("repair time, repair hours, to repair, downtime, down, delay, turnaround, lead, since last insp*")
_CALENDAR = {"week", "month"}
_LASTING = Phrases("since, on wing, on part, on unit, on component, on type, in service, in use, time on, to removal")
_ON = Phrases("install*, inst, fit, fitted, fitment, fitting, mount*, постанов*, установ*, встанов*, einbau*")
_OFF = Phrases("remov*, rem, снят*, знят*, демонтаж*, ausbau*")
_BARE_ON, _BARE_OFF = Phrases("on, in"), Phrases("off, out")
_LENGTH_OF_FIT = Phrases(
    "on aircraft, on a c, time installed, installed time, hours installed, installed hours, days installed, "
    "months installed"
)
_SINCE = Phrases("since")
_AT = Phrases("at, when, при")
CURRENT = Phrases("current*, now, present, today*, latest, as of, to date, текущ*, поточн*")


def names_a_unit(label: str) -> bool:
    return any(word in TIME_UNITS for word in words(label) if word not in ("s", "min"))


def running_time_rank(label: str) -> float | None:
    """As `meaning` ranks a clock, but for more headings: a life may be in any unit."""
    if _NOT_AN_AGE(label) or (DATE(label) and not CURRENT(label)):
        return None
    if usual := meaning(label):
        return usual.rank if usual.role == "time" else None
    if not (_TIME(label) or names_a_unit(label)) or _CALENDAR & set(spellings(label)):
        return None
    is_plain = _OWN(label) and (unit_of(label) == "h" or _OWN.are_all_of(spellings(label)[-1]))
    return 0 if is_plain else VAGUE_TIME + 1


def unit_of(label: str) -> str:
    # The S of "F or S" and the min of "min hours" are no units.
    stated = re.search(r"[(\[,]\s*(s|min)\W*$", label, re.IGNORECASE)
    return time_unit(re.sub(r"(?i)\b(s|min)\b", "", label), stated[1] if stated else "")


def is_at_installation(label: str) -> bool:
    if _SINCE(label) or (_LASTING(label) and not _AT(label) and not _LASTING.are_all_of(label)):
        return False
    return _ON(label) or (_ends_with(label, _BARE_ON) and not _OFF(label))


def is_at_removal(label: str) -> bool:
    return not _SINCE(label) and (_OFF(label) or _ends_with(label, _BARE_OFF))


def _ends_with(label: str, word: Phrases) -> bool:
    """As "Hours on" and "On hrs" do, and "Hours on part" and "Life in hours" do not."""
    own = [each for each in words(label) if each not in TIME_UNITS and not _TIME(each) and not DATE(each)]
    return bool(own) and word(own[-1]) and " in " not in f"{' '.join(words(label))}"


def is_the_airframes(label: str) -> bool:
    return _AIRFRAME(label) and not _LENGTH_OF_FIT(label)


def is_the_parts_own(label: str) -> bool:
    return (_OWN(label) or _LENGTH_OF_FIT(label)) and not is_the_airframes(label)


def never_exceeds(settling: Settling, smaller: SheetColumn, larger: SheetColumn) -> bool:
    return not (settling.contents(smaller).amounts > settling.contents(larger).amounts).any()


def part_clocks(settling: Settling, candidates: list[SheetColumn]) -> list[SheetColumn]:
    """Those of the candidates, best first, that may still be the part's clock."""
    varied = [each for each in candidates if _tells_ages(settling, each)]
    candidates = varied or candidates
    kept = [
        column
        for column in candidates
        if not any(_is_host_of(settling, column, other) for other in candidates if other != column)
    ] or candidates
    # Hours and cycles are both right answers, each in its own unit.
    kept = [column for column in kept if unit_of(column.label) == unit_of(kept[0].label)]
    own = [
        column
        for column in kept
        if is_the_parts_own(column.label) and all(never_exceeds(settling, column, other) for other in kept)
    ]
    return own or kept


def smallest_clock(settling: Settling, clocks: list[SheetColumn]) -> SheetColumn:
    """The one to suggest: a larger clock, taken in error, flatters the part."""
    return min(clocks, key=lambda column: float(np.nanmedian(settling.contents(column).amounts)))


def _tells_ages(settling: Settling, column: SheetColumn) -> bool:
    """A time of day does not, nor the time that a repair took."""
    contents = settling.contents(column)
    if _ASIDE(column.label) or (is_at_installation(column.label) and not is_the_parts_own(column.label)):
        return False
    return not ((contents.kinds[contents.filled] == Kind.CLOCK).all() and contents.numbers.max() < 24)


def _is_host_of(settling: Settling, host: SheetColumn, part: SheetColumn) -> bool:
    """Whether `host` is the airframe's clock, beside the part's."""
    if is_the_airframes(part.label):
        return False
    # A part that came from an older aircraft may have run longer than this one, so plain headings decide alone.
    if is_the_airframes(host.label) and is_the_parts_own(part.label):
        return True
    if unit_of(host.label) != unit_of(part.label) or not never_exceeds(settling, part, host):
        return False
    return is_the_airframes(host.label) or any(
        _is_fixed_by(settling, host, aircraft) and not _is_fixed_by(settling, part, aircraft)
        for aircraft in settling.table.columns
        if (usual := meaning(aircraft.label)) and usual.role == "aircraft" and usual.rank < VAGUE_AIRCRAFT
    )


def _is_fixed_by(settling: Settling, column: SheetColumn, name: SheetColumn) -> bool:
    return settling.distinct([name, column]) == settling.distinct([name])


def may_be_the_parts_clock(settling: Settling, column: SheetColumn, taken: SheetColumn | None) -> bool:
    """Where only the airframe's clock was found: numbers under an unknown heading, or the part's, unreadable."""
    if taken is None or taken in settling.chosen or not is_the_airframes(taken.label):
        return False
    contents = settling.contents(column)
    if is_the_parts_own(column.label) and running_time_rank(column.label) is not None:
        return not contents.is_numeric
    if not contents.is_numeric or contents.numbers_the_rows or not is_unknown(column):
        return False
    return (
        len(np.unique(contents.numbers)) > 2
        and float(np.ptp(contents.numbers)) > 20
        and never_exceeds(settling, column, taken)
    )


_KNOWN = Phrases(
    "id, no, nr, number, serial, sn, s n, pn, p n, order, wo, cost, price, temp*, weight, load, stress, volt*, ata, "
    "year, supplier, vendor, maker, manufacturer, make, subset, shift, crew, shop, batch, lot, base, engine, position, "
    "pos, side, group, model, aircraft, tail, by, номер, month, week, "
    "environment, climate, region, action, mod, modif*"
)


def is_unknown(column: SheetColumn) -> bool:
    return says_nothing(column.label) and not column.unit


def says_nothing(label: str) -> bool:
    """The heading does not say that it is something harmless, such as a serial number or a cost."""
    # In a table of limits, "Start" and "Lower" are known; here they may be ages.
    is_usual = (usual := meaning(label)) is not None and usual.role not in ("nominal", "lower")
    return not (is_usual or _KNOWN(label) or _NOT_AN_AGE(label) or DATE(label))
