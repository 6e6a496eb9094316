"""People spell one name in several ways. This finds which spellings are the same name."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import IntArray, ObjectArray
from fleetdash.phrases import listed, quoted

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u00ad\u200b\u202a-\u202e\u2066-\u2069\ufeff]")
# Cyrillic letters that look Latin in capitals, and the dashes that pass for a hyphen.
_LOOKALIKES = str.maketrans("авекмнорстухіё‐‑‒–—−", "abekmhopctyxie------")
_WHOLE_NUMBER = re.compile(r"(\d+)(?:[.,]0)?")
_DIGITS = re.compile(r"\d+")


def clean_text(cell: object) -> str:
    """A cell as one trimmed line of text."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", str(cell))).split())


def name_key(name: str) -> str:
    """Equal for names that differ only in case, a final full stop or look-alike characters."""
    folded = name.lower() if name.isascii() else unicodedata.normalize("NFKC", name).casefold().translate(_LOOKALIKES)
    return folded.rstrip(".") or folded


def natural_order(name: str) -> tuple[str, str]:
    """A sort key that puts A-2 before A-10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(20), name.casefold()), name


@dataclass(frozen=True)
class Labels:
    """A column of names as positions in a sorted list of distinct names; -1 stands for a blank."""

    index: IntArray
    names: tuple[str, ...]
    notes: tuple[str, ...] = ()


def to_labels(codes: IntArray, cells: ObjectArray, key: Callable[[str], str] = name_key) -> Labels:
    """Label `cells[codes]`. A name is shown in its commonest spelling."""
    counts = np.bincount(codes, minlength=len(cells))
    used = np.flatnonzero(counts)
    texts = _without_point_zero([clean_text(cell) for cell in cells[used]])
    spellings: dict[str, dict[str, int]] = {}
    for text, count in zip(texts, counts[used].tolist(), strict=True):
        if text:
            tally = spellings.setdefault(key(text), {})
            tally[text] = tally.get(text, 0) + count
    shown = {text: max(sorted(tally), key=tally.__getitem__) for tally in spellings.values() for text in tally}
    names = sorted(set(shown.values()), key=natural_order)
    position = {name: number for number, name in enumerate(names)}
    index = np.full(len(cells), -1)
    index[used] = [position[shown[text]] if text else -1 for text in texts]
    merged = [f"{quoted(text)} as {quoted(name)}" for text, name in sorted(shown.items()) if text != name]
    notes = [f"Read {listed(merged)}: the same name, spelled another way."] if merged else []
    return Labels(index[codes], tuple(names), (*notes, *_near_twins(names)))


def _without_point_zero(texts: list[str]) -> list[str]:
    """Exports write the id 101 as 101.0. Among ids such as 1.0 and 1.1, the point is meant."""
    matches = [_WHOLE_NUMBER.fullmatch(text) for text in texts]
    if all(match or not text[:1].isdigit() for match, text in zip(matches, texts, strict=True)):
        return [match[1] if match else text for match, text in zip(matches, texts, strict=True)]
    return texts


def _near_twins(names: list[str]) -> list[str]:
    seen: dict[str, str] = {}
    twins = [
        f"{quoted(first)} and {quoted(name)}"
        for name in names
        if (first := seen.setdefault(re.sub(r"[-_ ]|\b0+(?=\d)", "", name.lower()), name)) != name
    ]
    return [f"These names are kept apart; if they mean the same, spell them alike: {listed(twins)}."] if twins else []
