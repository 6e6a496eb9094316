"""Readings beyond an instrument's range: <1 and >500."""

import math
import re

from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind, parse_cell

_BOUND = re.compile(r"([<≤>≥])=? ?(.+)")


def parse_bound(cell: object) -> tuple[bool, str] | None:
    """Whether the reading lies below the figure, and the figure as it is written."""
    match = _BOUND.fullmatch(clean_text(cell))
    if match is None:
        return None
    kind, number, _ = parse_cell(match[2])
    if kind <= Kind.CLOCK or not 0 < number < math.inf:
        return None
    return match[1] in "<≤", match[2]
