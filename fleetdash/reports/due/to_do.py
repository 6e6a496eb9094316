"""What a planner should deal with this morning, the most pressing first. Each point has the control that does it."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from fleetdash.analyses.due.overview import Overview
from fleetdash.analyses.forecast.aircraft_wear import path_readings
from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.episodes import start_levels
from fleetdash.analyses.forecast.standing import PathState
from fleetdash.analyses.forecast.use import NO_RECENT_READING_DAYS, days_at
from fleetdash.analyses.json_values import json_rows
from fleetdash.phrases import amount, counted, date_words, listed
from fleetdash.reports.forecast.words import called
from fleetdash.reports.report import Control, Point, Risk
from fleetdash.tables.cells.dates import date_of

# Of each kind. The rest are counted, and the due list has them all.
MOST_OF_A_KIND = 8
Row = dict[str, Any]


def to_do(result: Overview) -> list[Point]:
    items, today = result.due.items, result.due.today
    is_task, is_overdue = items.kind == "scheduled", items.status == "overdue"
    state = pd.Series(-1, items.index)
    if result.forecast:
        state = pd.Series(result.forecast.path_state[items.path], items.index).where(items.path >= 0, -1)

    def task(verb: str, undated: str, risk: Risk | None) -> Callable[[Row], Point]:
        def point(row: Row) -> Point:
            when = f"{verb} {date_words(date_of(row['due_day']), today)}" if row["due_day"] else undated
            control = Control("Mark as done", "task-done", row["aircraft"], row["check"])
            return Point(f"{called(row['aircraft'])}: {row['check']} {when}.", control, risk)

        return point

    def fallen(row: Row) -> Point:
        return _fallen(result, row)

    def faster(row: Row) -> Point:
        fit = result.forecast.paths.fleet if result.forecast else None
        return _faster(row, is_doubtful=bool(fit and fit.has_wild[row["path"]]))

    is_unread = result.aircraft.unread_days > NO_RECENT_READING_DAYS
    return [
        *_each(items[state == PathState.EXCEEDED], _over_limit, "are over a limit", "risk"),
        *_each(items[state == PathState.EXCEEDED_EARLIER], fallen, "were over a limit", "risk"),
        *_each(items[is_task & is_overdue], task("fell due on", "is overdue", "risk"), "are overdue", "risk"),
        *_each(items[~is_task & is_overdue & ~items.exceeded], _run_out, "need measuring again", "risk"),
        *_unknown(items[items.status == "unknown"]),
        *_each(items[state == PathState.SPED_UP], faster, "are wearing faster"),
        *_each(items[state == PathState.JUMPS_BACK], fallen, "look replaced"),
        *_each(items[state == PathState.WILD], _wild, "have a reading that does not fit"),
        *_each(result.aircraft[result.aircraft.unread_days < 0], _read_ahead, "have a reading dated after today"),
        *_each(result.aircraft[is_unread], _unread, "have no recent reading"),
        *_each(items[is_task & (items.status == "due-soon")], task("is due by", "is due soon", None), "are due soon"),
        *_undated(undated_tasks(items)),
        *_missing(result),
    ]


def undated_tasks(items: pd.DataFrame) -> pd.DataFrame:
    """Those whose hours or cycles left are known, but not how fast they go."""
    return items[(items.kind == "scheduled") & items.status.isin(["ok", "due-soon"]) & items.due_day.isna()]


def _each(rows: pd.DataFrame, point: Callable[[Row], Point], rest: str, risk: Risk | None = None) -> Iterator[Point]:
    shown = MOST_OF_A_KIND if len(rows) > MOST_OF_A_KIND + 1 else len(rows)
    yield from map(point, json_rows(rows[:shown]))
    if shown < len(rows):
        yield Point(f"{len(rows) - shown:,} more {rest}.", Control("See the due list", "due"), risk)


def _over_limit(row: Row) -> Point:
    control = Control("Record a repair", "replacement", row["aircraft"], row["check"])
    return Point(f"{called(row['aircraft'])} is over its limit for {row['check']}.", control, "risk")


def _run_out(row: Row) -> Point:
    words = f"{called(row['aircraft'])} may have reached its limit for {row['check']} since its last reading."
    return Point(words, Control("Add a reading", "reading", row["aircraft"]), "risk")


def _faster(row: Row, is_doubtful: bool) -> Point:
    if is_doubtful:
        words = f"{called(row['aircraft'])}: {row['check']} is wearing faster, or a reading is mistyped."
        return Point(words, Control("Check it", "readings", row["aircraft"], row["check"]))
    control = Control("See readings", "aircraft", row["aircraft"])
    return Point(f"{called(row['aircraft'])}: {row['check']} has begun to wear faster.", control)


def _wild(row: Row) -> Point:
    control = Control("Check it", "readings", row["aircraft"], row["check"])
    return Point(f"{called(row['aircraft'])}: a reading of {row['check']} does not fit the others.", control)


def _read_ahead(row: Row) -> Point:
    words = f"{called(row['aircraft'])} has a reading dated after today."
    return Point(words, Control("Check it", "readings", row["aircraft"]))


def _unread(row: Row) -> Point:
    words = f"{called(row['aircraft'])} has had no reading for {row['unread_days']:,.0f} days."
    return Point(words, Control("Add one", "reading", row["aircraft"]))


def _fallen(result: Overview, row: Row) -> Point:
    forecast = result.forecast
    assert forecast
    at = _greatest_fall(forecast, row["path"])
    day = days_at(result.due.data, int(forecast.paths.aircraft[row["path"]]), np.array([at]))[0]
    when = f"at {amount(at, forecast.data.readings.time_unit, 6)}"
    if not np.isnan(day):
        when = f"on {date_words(date_of(day), result.due.today)}"
    name, control = (
        called(row["aircraft"]),
        Control("Mark as replaced", "replacement", row["aircraft"], row["check"], at),
    )
    if row["exceeded"]:
        return Point(f"{name} was over its limit for {row['check']}, and came back {when}.", control, "risk")
    return Point(f"{name}: {row['check']} went back to new {when}.", control)


def _greatest_fall(forecast: Forecast, path: int) -> float:
    """The time of the reading that steps furthest back towards new."""
    time, value = path_readings(forecast, path)
    wear = np.abs(value - start_levels(forecast.data)[forecast.paths.parameter[path]])
    return float(time[np.argmin(np.diff(wear, prepend=wear[0]))])


def _unknown(items: pd.DataFrame) -> Iterator[Point]:
    for kind, words in (("scheduled", "{} cannot be judged, on {}."), ("forecast", "Wear has no forecast on {1}.")):
        if len(own := items[items.kind == kind]):
            names = listed([called(name) for name in own.aircraft.unique()], most=3)
            yield Point(words.format(counted(len(own), "task"), names), Control("See why", "unknown"), "warning")


def _undated(tasks: pd.DataFrame) -> Iterator[Point]:
    if len(tasks):
        names = listed([called(name) for name in tasks.aircraft.unique()], most=3)
        words = f"Without daily use, there is no date for {counted(len(tasks), 'task')} on {names}."
        yield Point(words, Control("Give the use", "status"))


def _missing(result: Overview) -> Iterator[Point]:
    data = result.due.data
    unlimited = [limit.parameter for limit in data.limits if not limit.is_set]
    if unlimited and not (result.forecast and result.forecast.health):
        words = f"No limit is set for {listed(unlimited, most=3)}, which may run out sooner."
        yield Point(words, Control("Set limits", "limits"), "warning")
    if data.tasks is None:
        yield Point("Scheduled checks are not in this list.", Control("Add a due list", "tasks"))
    if not data.has_readings:
        yield Point("Wear is not in this list.", Control("Add readings", "add-readings"))
