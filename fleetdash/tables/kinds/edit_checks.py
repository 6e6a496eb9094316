"""Whether what a planner has typed fits the fleet's record."""

import datetime
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.errors import InputError
from fleetdash.phrases import date_words, listed, quoted
from fleetdash.tables.cells.dates import date_of, day_of
from fleetdash.tables.cells.names import name_key

# A reading taken just after a repair is put this far on, so that it is the new part's whatever it reads.
JUST_AFTER = 0.01


class Doubt(InputError):
    """Unlikely, but the mistake may be in the record, so the planner can insist."""


class When(NamedTuple):
    clock: float | None
    day: float | None
    is_sure: bool = False  # the planner has seen a Doubt, and insists


def place_of(name: str, names: Sequence[str], field: str, key: Callable[[str], str] = name_key) -> int:
    keys = [key(each) for each in names]
    if not name.strip():
        raise InputError(f"Name the {field}.", field)
    if key(name) not in keys:
        known = f" It has {listed(names)}." if names else ""
        raise InputError(f"This fleet has no {field} {quoted(name)} on record here.{known}", field)
    return keys.index(key(name))


def check_not_future(day: float | None, today: datetime.date, refusal: type[InputError] = Doubt) -> None:
    if day is not None and day > day_of(today):
        raise refusal(f"That is after today, {date_words(today)}.", "day")


def check_course(when: When, clocks: FloatArray, days: FloatArray, unit: str, field: str = "clock") -> None:
    """Against the aircraft's other dated clocks: it neither runs backwards nor gains more than 24 h a day."""
    if when.is_sure or when.clock is None or when.day is None:
        return
    gained, waited = when.clock - clocks, when.day - days
    is_apart = np.abs(gained) > 2 * JUST_AFTER
    backwards = is_apart & (gained * waited < 0)
    # From the start of one day to the end of the other.
    too_fast = (np.abs(gained) > 24 * (np.abs(waited) + 1)) & (unit == "h")
    for wrong, words in ((backwards, "The clock would run backwards"), (too_fast, "That is more than 24 h a day")):
        if wrong.any():
            nearest = np.flatnonzero(wrong)[np.argmin(np.abs(waited[wrong]))]
            stood = f"{clocks[nearest]:,.10g} {unit} on {date_words(date_of(days[nearest]))}"
            raise Doubt(f"{words}: it stood at {stood}.", field)
