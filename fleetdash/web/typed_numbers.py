"""Numbers typed on a page. Pages print twelve hundred as 1,200, so it means that here; 1,5 is one and a half."""

import math
import re

from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.cells.numbers import Kind, parse_cell, parse_number


def typed_number(text: str, field: str | None = None, about: float | None = None) -> float:
    """`about` is the size to expect. Where it speaks for a decimal comma, 1,200 is refused as doubtful."""
    kind, value, _ = parse_cell(text)
    if kind == Kind.EITHER_COMMA and (about is None or abs(about) > abs(value) * math.sqrt(1000)):
        return float(round(value * 1000))
    return parse_number(text, field)


def typed_percentage(text: str, field: str | None = None) -> float:
    """It is never in thousands, so 99,999 has a decimal comma."""
    kind, value, _ = parse_cell(text)
    return value if kind == Kind.EITHER_COMMA else parse_number(text, field)


def typed_share(text: str) -> float:
    """Where 0.05 is asked for, 5 % is the same."""
    return typed_percentage(text) / (100 if "%" in text else 1)


def typed_numbers(text: str, field: str | None = None) -> list[float]:
    """A list, divided by new lines, semicolons, or spaces with or without commas."""
    entries = []
    for item in filter(None, map(str.strip, re.split(r"[\n;\t]|, ", text))):
        is_one = parse_cell(item)[0] > Kind.TEXT
        # 100,200 may be two numbers, but 120,000 may not.
        if is_one and (re.search(r"\d \d", item) or (re.search(r"\d{3},\d{3}", item) and ",0" not in item)):
            raise InputError(
                f"{quoted(item)} could be one number or several. Put ; between numbers, and no space or comma in one.",
                field,
            )
        entries += [item] if is_one else item.split()
    # Beside 1,5 it is no longer clear what 1,250 means.
    has_decimal_comma = any(parse_cell(entry)[0] == Kind.COMMA for entry in entries)
    parse = parse_number if has_decimal_comma else typed_number
    return [parse(entry, field) for entry in entries]
