"""What an entry such as "Tail rotor replaced" says, and of which parameters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fleetdash.tables.columns.vocabulary import words
from fleetdash.tables.kinds.readings import EventKind

EVENT_WORDS: dict[EventKind, str] = {
    "replaced": "replaced replacement replace renewed changed swapped exchanged "
    "замена заменен заменена заменено заміна замінено",
    "failed": "failed failure fail отказ отказал відмова відмовив",
    "retired": "retired retirement scrapped withdrawn списан списано списание снят списаний списання",
}
_KINDS = {word: kind for kind, line in EVENT_WORDS.items() for word in line.split()}
_FILLER = {"part", "parts", "unit", "the", "was", "were", "has", "have", "been", "of", "in", "flight", "service"}
_WHOLE = {"engine", "aircraft"}
_NOT_DONE = {"not", "be", "due", "не"}
_FITTED = {"fitted", "installed"}
# To change one of these renews no part, though a parameter may be named after it, as "Oil pressure" is.
_CONSUMABLES = {"oil", "fluid", "fuel", "grease", "coolant", "air", "масло", "масла", "олива", "оливи", "мастила"}
# What is measured on a part. They stand around the part's name in a parameter's, and name no other part.
_QUANTITIES = _CONSUMABLES | {
    *("play", "wear", "vibration", "vib", "pressure", "temperature", "temp", "clearance", "gap", "backlash", "crack"),
    *("thickness", "depth", "length", "level", "leak", "axial", "radial", "lateral", "vertical", "free", "max", "mean"),
    *("люфт", "износ", "знос", "вибрация", "вібрація", "давление", "тиск", "зазор", "температура"),
}
_REFERENCE = re.compile(r"\b(w/?o|s/?n|p/?n|work order)\b[ .:#]*[\w/-]*\d[\w/-]*", re.IGNORECASE)
_BETWEEN_PARTS = re.compile(r"[,;&+]|\b(?:and|и|та)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Phrase:
    kind: EventKind
    # For each part that it names, the parameters that may be meant. Several are an ambiguity.
    parts: tuple[tuple[int, ...], ...] = ()


def read_phrase(text: str, names: Sequence[str]) -> Phrase | None:
    """Every word must be accounted for, so "not replaced" and "to be replaced" are no events."""
    if "?" in text:
        return None
    text = _REFERENCE.sub("", text)
    found = words(text)
    spent = set(_KINDS) | _FILLER
    kinds = {_KINDS[word] for word in found if word in _KINDS}
    if "new" in found and _FITTED.intersection(found):
        kinds.add("replaced")
        spent |= {"new", *_FITTED}
    if len(kinds) != 1:
        return None
    kind, rest = kinds.pop(), set(found) - spent - {"and"}
    if kind != "replaced":
        return Phrase(kind) if rest <= _WHOLE else None
    in_full = [number for number, name in enumerate(names) if set(words(name)) <= set(found) - set(_KINDS)]
    if rest <= _WHOLE.union(*(words(names[number]) for number in in_full)):
        return Phrase(kind, tuple((number,) for number in in_full))
    # "Replace tail rotor" is work still to do.
    if "replace" in found:
        return None
    pieces = [[word for word in words(piece) if word not in spent] for piece in _BETWEEN_PARTS.split(text)]
    parts = tuple(_measured_on(piece, names) for piece in pieces if piece)
    return Phrase(kind, parts) if all(parts) else None


def denies_replacement(text: str) -> bool:
    """It doubts the work, puts it off, or is about a consumable, whatever the readings do."""
    found = words(text)
    is_consumable = bool(_CONSUMABLES.intersection(found)) and set(found) <= {*_CONSUMABLES, *_KINDS, "change"}
    return "?" in text or is_consumable or bool(_NOT_DONE.intersection(found))


def _measured_on(part: list[str], names: Sequence[str]) -> tuple[int, ...]:
    """The parameters named after a part: "Tail rotor vibration" after the tail rotor, but not after the rotor."""
    spelled = [[word for word in words(name) if word not in _FILLER] for name in names]
    if part in spelled:
        return (spelled.index(part),)
    if part[-1] in _CONSUMABLES or set(part) <= _QUANTITIES:
        return ()
    holding = [
        (number, name[:start], name[start + len(part) :])
        for number, name in enumerate(spelled)
        for start in range(len(name))
        if name[start : start + len(part)] == part
    ]
    if len(holding) == 1:
        _, before, after = holding[0]
        if not set(before + after[:-1]) <= _QUANTITIES:
            return ()
    return tuple(number for number, _, _ in holding)
