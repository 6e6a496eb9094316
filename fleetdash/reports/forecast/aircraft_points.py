"""What falls due first on one aircraft, in a line, and the points that follow it."""

from typing import Any

import numpy as np

from fleetdash.analyses.forecast.aircraft_wear import Wear
from fleetdash.analyses.forecast.one_aircraft import OneAircraft
from fleetdash.analyses.forecast.standing import AircraftStatus, PathState
from fleetdash.analyses.forecast.use import NO_RECENT_READING_DAYS, days_at, use_of
from fleetdash.phrases import date_words, listed
from fleetdash.reports.forecast.aircraft_tables import OVER
from fleetdash.reports.forecast.words import Words, called, on_date
from fleetdash.reports.report import Control, Point
from fleetdash.tables.cells.dates import date_of, day_of

Row = dict[str, Any]


def due_points(
    result: OneAircraft, wear: Wear, due: list[Row], parameters: list[Row], words: Words
) -> tuple[str, list[Point]]:
    """The headline, and the further points. The headline's own control is in the due table, but for a repair."""
    of_wear, tasks = _wear_point(result, wear, due, words), task_points(result, due)
    points = [of_wear]
    if _task_comes_first(wear.summary, due):
        points = [tasks[0], of_wear, *tasks[1:]]
    else:
        points += [point for point in tasks if point.risk]
    further = [*_repairs(result.name, parameters), *points[1:], *_doubts(result.name, wear, parameters)]
    return points[0].text, [*further, _latest_reading(result, wear, words)]


def task_points(result: OneAircraft, due: list[Row]) -> list[Point]:
    """On the first scheduled task, and on those that cannot be dated."""
    tasks = [row for row in due if row["kind"] == "scheduled"]
    known = [row for row in tasks if row["status"] != "unknown"]
    name, points = called(result.name), []
    if overdue := [row["check"] for row in known if row["status"] == "overdue"]:
        points.append(Point(f"{name} is overdue for {listed(overdue, most=2)}.", known[0]["control"], "risk"))
    elif known:
        first = known[0]
        points.append(Point(f"{name} is due for {first['check']}{_when(first)}.", first["control"], first["risk"]))
    if unknown := [row["check"] for row in tasks if row["status"] == "unknown"]:
        text = f"It is not known when {name} is due for {listed(unknown, most=2)}."
        points.append(Point(text, Control("Complete the due list", "tasks", result.name), "warning"))
    return points


def without_forecast(result: OneAircraft) -> list[Point]:
    name = result.name
    points = [] if len(result.items) else [Point(f"Nothing is known to fall due on {called(name)}.")]
    if name in result.data.readings.aircraft_names:
        return [
            *points,
            Point("Its readings have no limits, so wear is not forecast.", Control("Set limits", "limits", name)),
        ]
    return [
        *points,
        Point("It has no readings, so wear is not forecast.", Control("Add readings", "add-readings", name)),
    ]


def _when(task: Row) -> str:
    if task["due_date"]:
        return f" by {on_date(task['due_date'])}"
    for key, unit in (("remaining_hours", "h"), ("remaining_cycles", "cycles")):
        if task[key] is not None:
            return f" in {int(task[key]):,} {unit}"
    return ""


def _task_comes_first(summary: Row, due: list[Row]) -> bool:
    known = [row for row in due if row["status"] != "unknown"]
    task = next((row for row in known if row["kind"] == "scheduled"), None)
    if task is None or summary["status"] in (AircraftStatus.EXCEEDED, AircraftStatus.REMOVED):
        return False
    if task["status"] == "overdue":
        return True
    if task["due_date"] and summary["due_date"]:
        return bool(task["due_date"] < summary["due_date"])
    return task is known[0] and summary["remaining"] != 0


def _wear_point(result: OneAircraft, wear: Wear, due: list[Row], words: Words) -> Point:
    summary, name = wear.summary, called(result.name)
    cause, date = summary["limiting_parameter"], summary["due_date"]
    if summary["status"] == AircraftStatus.EXCEEDED:
        found_at = wear.forecast.paths.exceeded_at[wear.forecast.limiting_path[wear.aircraft]]
        return Point(f"{name} was found over its limit for {cause} {_moment(wear, found_at, words)}.")
    if summary["status"] != AircraftStatus.OK:
        return Point(_why_no_forecast(wear, name), risk="warning")
    control, left = Control("See its forecast", "aircraft", result.name, cause), words.about_left(summary["remaining"])
    if summary["remaining"] and any(row["kind"] == "forecast" and row["status"] == "overdue" for row in due):
        return Point(f"Inspect {name} now: the time forecast for {cause} has run out.", control, "risk")
    if not summary["remaining"]:
        return Point(f"With {words.confidence} confidence {name} has {left} left, limited by {cause}.", control, "risk")
    if summary["extrapolated"]:
        when = f"by {on_date(date)}" if date else f"within {left}"
        return Point(f"Inspect {name} again {when}, for {cause}, to be {words.confidence} sure.", control)
    if date:
        return Point(f"{name} is due for {cause} by {on_date(date)}, at {words.confidence} confidence.", control)
    return Point(f"With {words.confidence} confidence {name} has {left} left, limited by {cause}.", control)


def _why_no_forecast(wear: Wear, name: str) -> str:
    summary = wear.summary
    if summary["status"] == AircraftStatus.REMOVED:
        return f"{name} is out of service. {summary['note']}"
    if summary["aircraft"] in wear.forecast.data.readings.faults:
        return f"{name} has no forecast. {summary['note']}"
    if summary["status"] == AircraftStatus.NO_DRIFT:
        return f"{name} has no forecast: nothing drifts towards a limit. That does not show it to be safe."
    if wear.forecast.paths.fleet:
        return f"{name} has no forecast: a parameter needs a limit, and some aircraft must have two readings."
    return f"{name} has no forecast: a parameter needs a limit, a start value and two later readings."


def _moment(wear: Wear, clock: float, words: Words) -> str:
    day = days_at(wear.forecast.data, wear.aircraft, np.array([clock]))[0]
    return f"at {words.clock(clock)}" if np.isnan(day) else f"on {date_words(date_of(day))}"


def _repairs(name: str, parameters: list[Row]) -> list[Point]:
    points = []
    for row in [row for row in parameters if row["state"] in OVER][:3]:
        text = f"{row['parameter']} counts as over its limit until a replacement is recorded."
        if row["state"] == PathState.EXCEEDED_EARLIER:
            text = f"{row['parameter']} is back within its limit, but no replacement is recorded."
        points.append(Point(text, Control("Record a replacement", "replacement", name, row["parameter"]), "risk"))
    return points


def _doubts(name: str, wear: Wear, parameters: list[Row]) -> list[Point]:
    def named(*states: PathState) -> list[str]:
        return [row["parameter"] for row in parameters if row["state"] in states]

    if wear.summary["status"] != AircraftStatus.OK:
        return []
    points = []
    if faster := named(PathState.SPED_UP):
        control = Control("See its forecast", "aircraft", name, faster[0])
        points.append(Point(f"It has begun to wear faster: {listed(faster, most=3)}.", control, "warning"))
    if reset := named(PathState.JUMPS_BACK):
        control = Control("Record a replacement", "replacement", name, reset[0])
        points.append(Point(f"Readings jump back, as if a part was replaced: {listed(reset, most=3)}.", control))
    if odd := named(PathState.WILD, PathState.AHEAD_OF_LINE):
        control = Control("Check them", "readings", name, odd[0])
        points.append(Point(f"Some readings do not fit their trend: {listed(odd, most=3)}.", control, "warning"))
    if missing := wear.summary["not_forecast"]:
        control = Control("Add a reading", "reading", name, missing[0])
        if missing[0] in named(PathState.NO_LIMIT):
            control = Control("Set limits", "limits")
        points.append(Point(f"There is no forecast for {listed(missing, most=3)}.", control, "warning"))
    return points


def _latest_reading(result: OneAircraft, wear: Wear, words: Words) -> Point:
    times = wear.forecast.data.readings.time[wear.forecast.data.readings.aircraft == wear.aircraft]
    if not len(times):
        return Point("It has no readings.", Control("Add a reading", "reading", result.name))
    browse = Control("Browse and correct its readings", "readings", result.name)
    text = f"Its latest reading was {_moment(wear, times.max(), words)}"
    days_ago = day_of(result.today) - use_of(wear.forecast.data).last_day[wear.aircraft]
    if days_ago > NO_RECENT_READING_DAYS and wear.summary["status"] != AircraftStatus.REMOVED:
        return Point(f"{text}, {days_ago:,.0f} days ago.", browse, "warning")
    return Point(f"{text}.", browse)
