"""Cells that carry their own units: "12 M", "600 FH", "100 h / 12 months", "Annual"."""

import re

from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind, parse_cell
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.kinds.schedule.headings import UNITS
from fleetdash.tables.options import DecimalMark

Amounts = list[tuple[float, str]]  # each a number and its unit, which is empty if none is written
CALENDAR_UNITS = ("days", "weeks", "months", "years")

_AMOUNT = re.compile(r"(-?\d(?:[\d.,:']|\s(?=\d{3}\b))*)[\s-]*(%|[^\W\d_]+)?")
_BRACKETED = re.compile(r"\((\d[^()]*)\)")
_QUALIFIER = re.compile(r"\b(?:flight|flying|flt|airframe|calendar|cal)\b\.?|±|\+/?-")
_LINKS = Phrases(
    "or, and, every, each, whichever, comes, occurs, is, first, earlier, sooner, wcf, wof, "
    "или, або, каждые, кожні, oder, alle, ou, o, cada"
)
_IN_WORDS = {
    "daily": (1.0, "days"),
    "weekly": (1.0, "weeks"),
    "monthly": (1.0, "months"),
    "quarterly": (3.0, "months"),
    **dict.fromkeys(("annual", "annually", "yearly", "ежегодно", "щорічно", "jährlich", "anual"), (1.0, "years")),
}
_DECIMAL_KINDS = {"point": Kind.EITHER_POINT, "comma": Kind.EITHER_COMMA}


def parse_amounts(cell: object, decimal: DecimalMark | None = None) -> Amounts:
    """Empty unless the whole cell is understood."""
    text = _QUALIFIER.sub(" ", clean_text(cell).casefold().replace("−", "-")).strip()
    if text in _IN_WORDS:
        return [_IN_WORDS[text]]
    # Accounts write a negative number in brackets.
    if bracketed := _BRACKETED.fullmatch(text):
        text = f"-{bracketed[1]}"
    if not _LINKS.are_all_of(_AMOUNT.sub(" ", text)):
        return []
    amounts = []
    for digits, word in _AMOUNT.findall(text):
        kind, value, _ = parse_cell(digits.lstrip("-").rstrip(".,"))
        if kind <= Kind.TEXT or (word not in UNITS and word not in ("", "%")):
            return []
        # No limit is stated to three decimal places, so 1,200 h is over a thousand.
        if kind >= Kind.EITHER_POINT and kind != _DECIMAL_KINDS.get(decimal or ""):
            value = round(1000 * value)
        amounts.append((-value if digits.startswith("-") else value, UNITS.get(word, word)))
    clocks = ["calendar" if unit in CALENDAR_UNITS else unit for _, unit in amounts]
    # "1 y 6 m" may be a sum or a choice, and "100/12" names no clock.
    if len(amounts) > 1 and (len(set(clocks)) < len(clocks) or "" in clocks):
        return []
    return amounts
