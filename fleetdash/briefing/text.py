"""Text for a slide: what may be written in a file, and how much room it takes, in inches.

The server need have no fonts, so widths are those of Calibri by kind of letter, a little on the wide side.
"""

import re
import unicodedata
from functools import lru_cache

_BREAKS = re.compile("[\x0b\x0c\x85]")
# XML forbids most of these, and the rest show as boxes. A lone surrogate cannot even be encoded.
_UNWRITABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_EMS = {" iljI.,;:'’!|·": 0.25, "frt()-/": 0.35, 'scz“”"': 0.43, "mwMW%—…жмфшщыюЖМФШЩЫЮ": 0.82}
BOLD, LEADING = 1.04, 1.2


def writable(text: str) -> str:
    return _UNWRITABLE.sub("", _BREAKS.sub(" ", text))


def width_of(text: str, points: float, bold: bool = False) -> float:
    return sum(map(_ems, text)) * points / 72 * (BOLD if bold else 1)


def lines_of(text: str, points: float, width: float, bold: bool = False) -> int:
    """A word that is wider than the line is broken."""
    lines, used, space = 0, width, width_of(" ", points)
    for word in text.split():
        needs = width_of(word, points, bold)
        if used + space + needs <= width:
            used += space + needs
        else:
            whole, used = divmod(needs, width)
            lines += 1 + int(whole)
    return lines


def height_of(text: str, points: float, width: float, bold: bool = False) -> float:
    return lines_of(text, points, width, bold) * points * LEADING / 72


def clipped(text: str, points: float, width: float, bold: bool = False) -> str:
    """For a label. It loses its middle, since names that begin alike differ at the end."""
    if width_of(text, points, bold) <= width:
        return text
    for kept in range(min(len(text), 200) - 1, 1, -1):
        shorter = f"{text[: kept - kept // 3]}…{text[len(text) - kept // 3 :]}"
        if width_of(shorter, points, bold) <= width:
            return shorter
    return "…"


@lru_cache(1024)
def _ems(letter: str) -> float:
    for letters, ems in _EMS.items():
        if letter in letters:
            return ems
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.62 if letter.isupper() else 0.52
