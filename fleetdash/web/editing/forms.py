"""What a form of the dialog is made of, and the reading of what was typed in it."""

import datetime
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from pydantic import BaseModel

from fleetdash.errors import InputError
from fleetdash.phrases import date_words
from fleetdash.tables import sizes
from fleetdash.tables.cells.dates import date_of, typed_day
from fleetdash.tables.kinds.edit_checks import When
from fleetdash.tables.kinds.readings import Changed, DataSet
from fleetdash.web.typed_numbers import typed_number


class Asked(BaseModel):
    """What a button says of the change that it opens."""

    change: str
    data: str  # the version on the page; blank to start a fleet
    aircraft: str = ""
    subject: str = ""
    at: float | None = None
    value: float | None = None


@dataclass(frozen=True)
class Box:
    name: str
    label: str
    text: str = ""
    hint: str = ""
    suggestions: Sequence[str] = ()
    is_choice: bool = False  # among the suggestions
    is_tick: bool = False  # ticked if it has a text
    is_wide: bool = False


@dataclass(frozen=True)
class Typed:
    texts: Mapping[str, str]

    @property
    def is_sure(self) -> bool:
        return bool(self.text("sure"))

    def text(self, name: str) -> str:
        return self.texts.get(name, "").strip()

    def number(self, name: str, about: float | None = None) -> float | None:
        if not self.text(name):
            return None
        number = typed_number(self.text(name), name, about)
        if not abs(number) < sizes.LARGEST_COUNT:
            raise InputError("That is too large.", name)
        return number

    def day(self, name: str = "day") -> float | None:
        return typed_day(self.text(name), name) if self.text(name) else None

    def when(self) -> When:
        return When(self.number("clock"), self.day(), self.is_sure)


@dataclass(frozen=True)
class Form:
    title: str
    boxes: Sequence[Box]
    apply: Callable[[DataSet, Typed], Changed]  # to the latest version, which may be later than the page's
    remark: str = ""
    verb: str = "Save"


FormOf = Callable[[DataSet, Asked, datetime.date], Form]


def number_text(value: float | None) -> str:
    return "" if value is None or math.isnan(value) else f"{value:.15g}"


def day_text(day: float | None) -> str:
    return "" if day is None or math.isnan(day) else date_words(date_of(day))
