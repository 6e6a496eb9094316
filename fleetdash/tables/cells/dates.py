"""Columns of dates, as days. Settles whether 01/02/2024 is in January or February, or asks."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from fleetdash.arrays import FloatArray, ObjectArray
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.options import DateOrder
from fleetdash.tables.table import Table

# A spreadsheet counts days from here. Its numbers for 1990 and 2060 follow.
DAY_ZERO = datetime.date(1899, 12, 30)
SERIAL_DATES = (32_874, 58_440)
# Nothing is dated, or projected, outside 1920 to 2199.
CALENDAR_DAYS = (7_306, 109_574)
HOURS_IN_A_DAY = 24
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = r"(?:,?[t ]\d{1,2}:\d\d.*)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_FORMS = [
    re.compile(form + _TIME)
    for form in (
        r"(?P<year>\d{4})[-./](?P<month>\d\d?)[-./](?P<day>\d\d?)",
        rf"(?P<first>\d\d?)(?P<mark>[-./])(?P<second>\d\d?)(?P=mark){_YEAR}",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th)?[-./ ]*(?P<name>{'|'.join(_MONTHS)})[a-z]*[-./, ]*{_YEAR}",
        rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}",
    )
]


class OpenDateOrder(InputError):
    """No date in the columns shows whether the day or the month comes first."""


def is_date(cell: object) -> bool:
    return bool(_parts(cell))


def read_days(table: Table, columns: Sequence[SheetColumn], order: DateOrder | None = None) -> FloatArray:
    """Rows by columns, as a spreadsheet numbers days. NaN where a cell is no date. The columns share one order."""
    codes = table.codes[:, [column.position for column in columns]]
    used = np.unique(codes)
    is_text = np.isnan(table.parsed.value[used])
    written = {code: parts for code in used[is_text].tolist() if (parts := _parts(table.cells[code]))}
    either = {code: parts for code, parts in written.items() if "first" in parts}
    day_first = any(int(parts["first"]) > 12 for parts in either.values())
    if not day_first and not any(int(parts["second"]) > 12 for parts in either.values()):
        # Only those who put the day first write dates with points.
        day_first = order != "month-first"
        for code, parts in either.items():
            if order is None and parts["mark"] != "." and int(parts["first"]) != int(parts["second"]):
                row, place = np.argwhere(codes == code)[0]
                raise OpenDateOrder(
                    f"{table.place(row, columns[place])}: {quoted(table.text(row, columns[place]))} could have the "
                    "day or the month first. Write the dates as 2024-01-31."
                )
    numbers = table.parsed.value
    days = np.where((SERIAL_DATES[0] < numbers) & (numbers < SERIAL_DATES[1]), numbers, np.nan)
    days[list(written)] = [_serial(parts, day_first) for parts in written.values()]
    return days[codes]


def date_of(serial: float) -> datetime.date:
    return DAY_ZERO + datetime.timedelta(days=int(serial))


def day_of(date: datetime.date) -> int:
    return date.toordinal() - DAY_ZERO.toordinal()


def iso_dates(days: FloatArray) -> ObjectArray:
    """As in 2027-02-14, and None for NaN."""
    known, texts = ~np.isnan(days), np.full(len(days), None, dtype=object)
    texts[known] = (np.datetime64(DAY_ZERO) + days[known].astype("timedelta64[D]")).astype(str)
    return texts


def _parts(cell: object) -> dict[str, str]:
    text = clean_text(cell).casefold()
    return next((match.groupdict() for form in _FORMS if (match := form.fullmatch(text))), {})


def _serial(parts: dict[str, str], day_first: bool) -> float:
    if "first" in parts:
        day, month = (parts["first"], parts["second"]) if day_first else (parts["second"], parts["first"])
    else:
        day, month = parts["day"], parts.get("month") or str(_MONTHS.index(parts["name"]) + 1)
    year = int(parts["year"])
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return (datetime.date(year, int(month), int(day)) - DAY_ZERO).days
    except ValueError:
        return np.nan
