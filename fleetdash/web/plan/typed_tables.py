"""Between the tables that are typed on the grid page and the scenario's own keys.

A figure for one period is typed against its date, so that a closure stays where it is when the programme's start moves.
"""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fleetdash.analyses.programme.many_checks.inputs import ALL_HANGARS, WHOLE_FLEET
from fleetdash.errors import InputError
from fleetdash.web.form import cell_text
from fleetdash.web.plan.fields import EVERY, Typed
from fleetdash.web.typed_numbers import typed_number

Values = dict[str, Any]
READY, HOURS = "Ready", "Hours"
# For each key that is by period, the column that stands for a bare figure or list.
BY_PERIOD = {"hours_per_period": WHOLE_FLEET, "hangar_slots": ALL_HANGARS, "min_ready": READY}
# For each key that is a list of named rows, the columns that the page has. The first is a number.
BY_NAME = {"checks": ("takes_days", "hangar"), "aircraft": ("in_hangar_days", "check", "hangar")}


@dataclass(frozen=True)
class Calendar:
    start: datetime.date
    period_days: int
    periods: int

    def date_of(self, period: int) -> str:
        return (self.start + datetime.timedelta(period * self.period_days)).isoformat()

    def period_of(self, date: str) -> int:
        return (datetime.date.fromisoformat(date) - self.start).days // self.period_days


def usual(figures: Sequence[float]) -> float:
    return Counter(figures).most_common(1)[0][0]


def typed_by_period(key: str, given: Any, calendar: Calendar) -> Typed:
    typed: Typed = {EVERY: {}}
    for column, figures in (given if isinstance(given, dict) else {BY_PERIOD[key]: given}).items():
        by_period = figures if isinstance(figures, list) else [figures]
        every = usual(by_period)
        typed[EVERY][column] = cell_text(every)
        for period, figure in enumerate(by_period):
            if figure != every:
                typed.setdefault(calendar.date_of(period), {})[column] = cell_text(figure)
    return typed


def given_by_period(key: str, typed: Typed, calendar: Calendar) -> Any:
    given: Values = {column: _number(key, column, text) for column, text in typed.get(EVERY, {}).items()}
    for date, cells in typed.items():
        if date == EVERY:
            continue
        try:
            period = calendar.period_of(date)
        except ValueError:
            raise InputError("The link is damaged. Open the page afresh.", key) from None
        if not 0 <= period < calendar.periods:
            continue
        for column, text in cells.items():
            if column not in given:
                raise InputError(f"{column}: fill in the first row too, for all the other dates.", key)
            if not isinstance(given[column], list):
                given[column] = [given[column]] * calendar.periods
            given[column][period] = _number(key, f"{column}, {date}", text)
    if BY_PERIOD[key] not in given:
        return given or None
    if len(given) > 1:
        raise InputError(f"Fill in either “{BY_PERIOD[key]}” or the other columns.", key)
    return given[BY_PERIOD[key]]


def typed_in_hand(given: Any) -> Typed:
    by_check = given if isinstance(given, dict) else {EVERY: given}
    return {check: {HOURS: cell_text(hours)} for check, hours in by_check.items()}


def given_in_hand(typed: Typed) -> Any:
    texts = {check: cells[HOURS].strip() for check, cells in typed.items() if HOURS in cells}
    if EVERY not in texts:
        return {check: _number("hours_in_hand", check, text) for check, text in texts.items()} or None
    if len(texts) > 1:
        raise InputError("Fill in either the first row or the others.", "hours_in_hand")
    return "balanced" if texts[EVERY].casefold() == "balanced" else _number("hours_in_hand", "All", texts[EVERY])


def typed_by_name(key: str, rows: list[Values]) -> Typed:
    typed = {row["name"]: {c: cell_text(row[c]) for c in BY_NAME[key] if row.get(c) is not None} for row in rows}
    return {name: cells for name, cells in typed.items() if cells}


def given_by_name(key: str, typed: Typed, rows: list[Values]) -> list[Values]:
    """`rows` keep whatever the page has no column for."""
    columns = BY_NAME[key]
    given = {row["name"]: {name: value for name, value in row.items() if name not in columns} for row in rows}
    for name, cells in typed.items():
        row = given.setdefault(name, {"name": name})
        for column, text in cells.items():
            row[column] = _number(key, name, text) if column == columns[0] else text
    return list(given.values())


def _number(key: str, place: str, text: str) -> float:
    try:
        return typed_number(text)
    except InputError as error:
        raise InputError(f"{place}: {error}", key) from None
