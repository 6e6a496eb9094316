"""A status table and a due list from typed values. Unlike a file's, a wrong one is refused, to be mended at once."""

import datetime
import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.dates import DAY_ZERO, SERIAL_DATES
from fleetdash.tables.cells.names import clean_text, name_key
from fleetdash.tables.cells.numbers import parse_number
from fleetdash.tables.kinds.schedule.tables import (
    STATUS_NUMBERS,
    STATUS_TEXTS,
    TASK_NUMBERS,
    TASK_TEXTS,
    StatusTable,
    TaskTable,
)

Row = Mapping[str, Any]
_DAYS = ("day", "done_day", "next_day")
_MOST = {"hours_per_day": 24, "tolerance": 1}


def status_table(rows: Sequence[Row]) -> StatusTable:
    """Keys are the table's columns. A day is a date, its ISO text or its number. Blank rows are passed over."""
    return StatusTable(_frame(rows, STATUS_TEXTS, STATUS_NUMBERS, ("aircraft",)))


def task_table(rows: Sequence[Row]) -> TaskTable:
    """As `status_table`."""
    return TaskTable(_frame(rows, TASK_TEXTS, TASK_NUMBERS, ("aircraft", "task")))


def _frame(rows: Sequence[Row], texts: Sequence[str], numbers: Sequence[str], names: Sequence[str]) -> pd.DataFrame:
    sizes.check_tasks(len(rows))
    checked: dict[tuple[str, ...], dict[str, Any]] = {}
    for place, row in enumerate(rows, 1):
        if all(map(_is_blank, row.values())):
            continue
        values: dict[str, Any] = {key: "" if _is_blank(row.get(key)) else clean_text(row[key]) for key in texts}
        for key in numbers:
            try:
                values[key] = _number(key, row.get(key))
            except InputError as error:
                raise InputError(f"Row {place}, {key.replace('_', ' ')}: {error}", key) from None
        for key in names:
            if not values[key]:
                raise InputError(f"Row {place}: name the {key}.", key)
        if checked.setdefault(tuple(name_key(values[key]) for key in names), values) is not values:
            name = " of ".join(quoted(values[key]) for key in reversed(names))
            raise InputError(f"Row {place}: {name} is there already.", names[-1])
    frame = pd.DataFrame(list(checked.values()), columns=[*texts, *numbers])
    return frame.astype(dict.fromkeys(texts, object) | dict.fromkeys(numbers, float))


def _is_blank(value: Any) -> bool:
    return not value.strip() if isinstance(value, str) else bool(pd.isna(value))


def _number(key: str, value: Any) -> float:
    if _is_blank(value):
        return math.nan
    if key in _DAYS:
        return _day(value)
    number = parse_number(value) if isinstance(value, str) else float(value)
    if key == "tolerance" and "%" in str(value):
        number /= 100
    if number < 0 and not key.startswith("left_"):
        raise InputError("it cannot be negative.")
    if number == 0 and key.startswith("every_"):
        raise InputError("an interval must be above 0. Leave it blank if there is none.")
    if abs(number) > (most := _MOST.get(key, sizes.LARGEST_COUNT)):
        raise InputError(f"it cannot be above {most:,}.")
    return number


def _day(value: Any) -> float:
    if isinstance(value, str):
        try:
            value = datetime.date.fromisoformat(value.strip())
        except ValueError:
            raise InputError(f"{quoted(value)} is not a date. Write it as 2027-01-31.") from None
    if isinstance(value, datetime.date):
        return value.toordinal() - DAY_ZERO.toordinal()
    if not 0 < value < 2 * SERIAL_DATES[1]:
        raise InputError(f"{value:g} is not a date. Write it as 2027-01-31.")
    return math.floor(value)
