"""Numbers as people write them: 1234.5, 1 234,5, 1,234.5, 1234:30, 12 mm.

Most cells can mean only one number. One such as 1,234 can mean two, and its neighbours decide: see `decimals`.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from fleetdash.arrays import FloatArray, ObjectArray
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.units import known_unit

# Squares and sums of anything larger would overflow.
LARGEST = 1e30


class Kind(IntEnum):
    EMPTY = 0
    MISSING = 1  # n/a, a dash
    TEXT = 2
    CLOCK = 3  # 1234:30
    PLAIN = 4  # says nothing about the decimal mark
    POINT = 5  # shows that the decimal mark is a point
    COMMA = 6
    EITHER_POINT = 7  # 1.234, held as the decimal reading until its column decides
    EITHER_COMMA = 8


_MISSING = {"-", "--", "–", "—", "n/a", "n.a.", "na", "#n/a", "nan", "null", "none", "н/д", "#н/д", "нет", "немає"}
_SIMPLE = re.compile(r"-?([0-9]{1,15})(?:([.,])([0-9]+))?")
_CLOCK = re.compile(r"(\d+|\d{1,3}(?:[ ,.']\d{3})+):([0-5]\d)(?::([0-5]\d))?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_UNGROUPED = re.compile(r"[-+]?(?:\d+|(?=[.,]\d))(?:([.,])\d*)?(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ ,.'])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_WITH_UNIT = re.compile(r"(.*\d) ?([^\d\s.,:].{0,9})")
_TYPOGRAPHY = str.maketrans("−–’", "--'")
_KIND_OF_MARK = {None: Kind.PLAIN, ".": Kind.POINT, ",": Kind.COMMA}
_KIND_OF_EITHER = {".": Kind.EITHER_POINT, ",": Kind.EITHER_COMMA}
_TEXT = (Kind.TEXT, math.nan, "")


@dataclass(frozen=True)
class ParsedCells:
    kind: NDArray[np.int8]
    value: FloatArray
    unit: ObjectArray  # as typed after the number


def parse_cells(cells: ObjectArray) -> ParsedCells:
    parsed = np.fromiter(
        map(parse_cell, cells), dtype=[("kind", "i1"), ("value", "f8"), ("unit", "O")], count=len(cells)
    )
    return ParsedCells(parsed["kind"].copy(), parsed["value"].copy(), parsed["unit"].copy())


def parse_cell(cell: str | float) -> tuple[Kind, float, str]:
    """A cell's kind, number and unit."""
    if isinstance(cell, float):
        return (Kind.PLAIN, cell, "") if abs(cell) <= LARGEST else _TEXT
    # Nearly every cell of a large file takes this short cut.
    if (simple := _SIMPLE.fullmatch(cell)) and (not simple[2] or len(simple[3]) != 3):
        return _KIND_OF_MARK[simple[2]], float(cell.replace(",", ".")), ""
    text = unicodedata.normalize("NFKC", clean_text(cell))
    if not text:
        return Kind.EMPTY, math.nan, ""
    if text.casefold() in _MISSING:
        return Kind.MISSING, math.nan, ""
    text, unit = text.translate(_TYPOGRAPHY), ""
    number = _bare_number(text)
    if number is None and (match := _WITH_UNIT.fullmatch(text)) and _is_unit(match[2]):
        number, unit = _bare_number(match[1]), match[2]
    return (*number, unit) if number and abs(number[1]) <= LARGEST else _TEXT


def _is_unit(suffix: str) -> bool:
    """A single letter after a number is as likely a slip of the finger, or 5k for 5,000."""
    return known_unit(suffix) is not None and (len(suffix) > 1 or suffix in "hч%°")


def _bare_number(text: str) -> tuple[Kind, float] | None:
    if match := _EITHER.fullmatch(text):
        return _KIND_OF_EITHER[match[1]], float(text.replace(",", "."))
    if match := _UNGROUPED.fullmatch(text):
        return _KIND_OF_MARK[match[1]], float(text.replace(",", "."))
    if match := _GROUPED.fullmatch(text):
        mark = match[2] or {",": ".", ".": ","}.get(match[1])
        return _KIND_OF_MARK[mark], float(text.replace(match[1], "").replace(",", "."))
    if match := _CLOCK.fullmatch(text):
        return Kind.CLOCK, float(re.sub(r"\D", "", match[1])) + int(match[2]) / 60 + int(match[3] or 0) / 3600
    return None


def parse_number(text: str, field: str | None = None) -> float:
    """A number typed on its own, where no neighbours can settle what 1,234 means."""
    kind, value, _ = parse_cell(text)
    if kind == Kind.EITHER_COMMA:
        raise InputError(f"{quoted(text)} could be {value * 1000:.0f} or {value:g}. Write one of those.", field)
    if kind <= Kind.TEXT:
        raise InputError(f"{quoted(text)} is not a number.", field)
    return value
