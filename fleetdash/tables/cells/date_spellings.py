"""One cell as the parts of a date: 2026-12-14, 14/12/26, 14DEC26, Mon 14 Dec 2026 09:30, 14 грудня 2026 р."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from fleetdash.tables.cells.names import clean_text


class Spelling(IntEnum):
    NONE = 0
    NAMED = 1  # its month is a word
    YEAR_FIRST = 2  # as a workbook's own dates arrive, too
    EITHER = 3  # 01/02/2024
    POINTS = 4  # 01.02.2024, which hardly anyone writes with the month first


class Written(NamedTuple):
    spelling: Spelling
    year: int  # as written, so perhaps in two digits
    first: int  # the month, unless the spelling leaves that open
    second: int


NO_DATE = Written(Spelling.NONE, 0, 0, 0)
# How each month begins in English, German, French, Spanish, Portuguese, Russian and Ukrainian, without accents.
_MONTHS = [
    re.compile(rf"(?:{beginnings})[^\W\d]*")
    for beginnings in (
        *("jan|ene|янв|січ", "feb|fev|фев|лют", "mar|mrz|maer|мар|бер", "apr|avr|abr|апр|кві"),
        *("may|mai|ма[ия]|тра", "jun|juin|июн|чер", "jul|juil|июл|лип", "aug|aou|ago|авг|сер"),
        *("sep|set|сен|вер", "oct|okt|out|окт|жов", "nov|ноя|лис", "dec|dez|dic|дек|гру"),
    )
]
_ISO = re.compile(r"(\d{4}-\d\d-\d\d)[ T]\d\d:\d\d")
_ACCENTS = re.compile("[\u0300-\u036f]")
_TIME = re.compile(
    r"(?:(?<=\d)t|(?<=\d{4}):|,? (?:at |um |a |as |в |о )?)"
    r"(?:\d\d?[:h]\d\d(?:[:.]\d+)*(?: ?[ap]\.?m\.?)?|\d\d? ?[ap]m|\d{4,6}z)(?: ?(?:z|utc|gmt|uhr))?(?: ?[-+]\d\d:?\d*)?"
)
_WEEKDAYS = (
    r"(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son|lun|mar|mer|jeu|ven|dim|mie|jue|vie|sab|dom|seg|ter|qua|"
    r"qui|sex|пон|вто|сре|чет|пят|суб|вос|вів|сер|п.ят|нед)[^\W\d]*(?:-feira)?|mo|di|mi|do|fr|sa|so|пн|вт|ср|чт|пт|сб|вс|нд"
)
_WEEKDAY = re.compile(rf"^(?:{_WEEKDAYS})\.?,? (?:den |le )?|,? \(?(?:{_WEEKDAYS})\.?\)?$")
_WORD_FOR_YEAR = re.compile(r"(?<=\d) ?(?:г|года?|р|року)?\.?$")
_YEAR, _NAME, _DAY = r"'?(?P<year>\d{4}|\d\d)", r"(?P<name>[^\W\d]{3,})", r"(?P<day>\d\d?)(?:st|nd|rd|th|er|o)??"
_YEAR_FIRST = re.compile(r"(\d{4})[-./] ?(\d\d?)[-./] ?(\d\d?)|((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-./]) ?(\d\d?)\2 ?(\d{4}|\d\d)|(\d\d?)( )(\d\d?) (\d{4})")
_NAMED = [
    re.compile(form)
    for form in (
        rf"{_DAY}[-./ ]*(?:of |de )?{_NAME}[-./, ]*(?:del? )?{_YEAR}",
        rf"{_NAME}[-./ ]*{_DAY}[-./, ]+{_YEAR}",
        rf"(?P<year>\d{{4}})[-./ ]*{_NAME}[-./ ]*{_DAY}",
    )
]
_LONGEST = 70


def written_date(cell: object) -> Written:
    """Any time of day is dropped."""
    text = cell if isinstance(cell, str) else clean_text(cell)
    # A log with a time on every row has few dates, however many rows.
    if stamp := _ISO.match(text):
        text = stamp[1]
    return _written(text)


@lru_cache(maxsize=20_000)
def _written(cell: str) -> Written:
    text = clean_text(cell)
    if len(text) > _LONGEST:
        return NO_DATE
    text = _TIME.sub("", _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold())))
    # "Mar" is March, or a Tuesday in Spanish.
    found = _bare(text)
    return found if found.spelling else _bare(_WEEKDAY.sub("", text, count=1))


@lru_cache(maxsize=20_000)
def _bare(text: str) -> Written:
    text = _WORD_FOR_YEAR.sub("", text)
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, filter(None, match.groups()))
        return Written(Spelling.YEAR_FIRST, year, month, day)
    if match := _YEAR_LAST.fullmatch(text):
        first, mark, second, last = filter(None, match.groups())
        return Written(Spelling.POINTS if mark == "." else Spelling.EITHER, int(last), int(first), int(second))
    for form in _NAMED:
        if match := form.fullmatch(text):
            for month, names in enumerate(_MONTHS, start=1):
                if names.fullmatch(match["name"]):
                    return Written(Spelling.NAMED, int(match["year"]), month, int(match["day"]))
    return NO_DATE
