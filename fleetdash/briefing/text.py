"""Text for a slide: what may be written in a file, and how much room it takes, in inches.

The server need have no fonts, so widths are those of Arial by kind of letter, a little on the wide side. Where Arial
is missing, Liberation Sans stands in with the same widths, which is not so for PowerPoint's own Calibri.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

_BREAKS = re.compile("[\x0b\x0c\x85]")
# XML forbids most of these, and the rest show as boxes. A lone surrogate cannot even be encoded.
_UNWRITABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Letters, and their width in ems in plain type and in bold.
_EMS = {
    "'’ijl": (0.23, 0.28),
    " ,./I|·": (0.28, 0.28),
    "!:;[]ft": (0.28, 0.34),
    "()-r": (0.34, 0.39),
    '“”"гзкт': (0.45, 0.5),
    "Jcksvxyzсух": (0.5, 0.56),
    "0123456789aeае–": (0.56, 0.56),
    "FLTZ+<=>×−дл": (0.61, 0.62),
    "ABEKPSVXYАВЕРХ": (0.67, 0.72),
    "GOQОwжмыю": (0.78, 0.82),
    "MmМФфшщ": (0.84, 0.89),
    "W%@—…ЖШЩЫЮ": (0.97, 1.0),
}
_CAPITAL, _SMALL, _IDEOGRAPH = (0.73, 0.73), (0.56, 0.62), (1.0, 1.0)
LONGEST_WORD_EMS = 5
FONT, SLACK, LEADING = "Arial", 1.015, 1.2


def writable(text: str) -> str:
    return _UNWRITABLE.sub("", _BREAKS.sub(" ", text))


def width_of(text: str, points: float, bold: bool = False) -> float:
    return sum(_ems(letter)[bold] for letter in text) * points / 72 * SLACK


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


def told_apart(names: Sequence[str], points: float, width: float) -> list[str]:
    """Names that would look the same once clipped lose the words that they share, and others stay whole."""
    alike: dict[str, set[str]] = defaultdict(set)
    for name in names:
        alike[clipped(name, points, width)].add(name)
    shorter = {}
    for group in (list(each) for each in alike.values() if len(each) > 1):
        start = _shared_start(group)
        end = _shared_start([name[start:][::-1] for name in group])
        for name in group:
            shorter[name] = ("…" if start else "") + name[start : len(name) - end] + ("…" if end else "")
    return [shorter.get(name, name) for name in names]


def _shared_start(names: Sequence[str]) -> int:
    """Its length, short of the word in which they differ; or, if that word is long, short of two letters."""
    first, last = min(names), max(names)
    same = next((n for n, (a, b) in enumerate(zip(first, last, strict=False)) if a != b), len(first))
    word = first[:same].rpartition(" ")[2]
    return same - (len(word) if sum(_ems(letter)[0] for letter in word) <= LONGEST_WORD_EMS else 2)


@lru_cache(1024)
def _ems(letter: str) -> tuple[float, float]:
    for letters, ems in _EMS.items():
        if letter in letters:
            return ems
    if unicodedata.east_asian_width(letter) in "WF":
        return _IDEOGRAPH
    return _CAPITAL if letter.isupper() else _SMALL
