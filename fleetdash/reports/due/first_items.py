"""The overview's table: each aircraft's first item, with the trend of its readings and the range of its date."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np

from fleetdash.analyses.due.overview import Overview
from fleetdash.analyses.forecast.aircraft_wear import path_readings
from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.arrays import sample
from fleetdash.phrases import MONTHS, NO_VALUE, amount, counted, date_words, figure, percent, round_figure
from fleetdash.reports.due.words import standing, wear_left
from fleetdash.reports.report import Column, ReportTable
from fleetdash.tables.cells.dates import date_of, day_of

MOST_DRAWN, TREND_POINTS = 50, 24
# The time scale takes in about the aircraft on the first screen, in five or so steps.
SCALED_AIRCRAFT, STEPS = 14, 5
FEWEST_DAYS, DAYS_IN_A_MONTH = 90, 30.5
Row = dict[str, Any]


@dataclass(frozen=True)
class _Scale:
    """From today, in days; or without dates, on the readings' clock."""

    today: int | None
    length: float
    marks: list[tuple[float, str]]

    def span(self, row: Row) -> tuple[float, float | None] | None:
        """Where an item lies, from 0 to 1. One that is fixed has no end."""
        if row["status"] == "overdue":
            return 0.0, None
        start, end = row["remaining"], row["late"]
        if self.today is not None:
            start, end = (None if day is None else day - self.today for day in (row["due_day"], row["late_day"]))
        if start is None or start > self.length:
            return None
        if row["kind"] == "scheduled":
            return start / self.length, None
        return start / self.length, 1.0 if end is None else min(end / self.length, 1.0)


def first_items_table(result: Overview, rows: list[Row]) -> ReportTable:
    today, forecast = result.due.today, result.forecast
    is_dated = any(row["due_day"] for row in rows) or forecast is None
    scale = _calendar_scale(rows, today) if is_dated else _clock_scale(rows)
    unit = forecast.data.readings.time_unit if forecast else "h"
    left_key = {"h": "remaining_hours", "cycles": "remaining_cycles"}.get(unit, "remaining")
    left = Column("left", "Hours" if unit == "h" else unit.capitalize(), "left", digits=0)
    columns = [
        Column("aircraft", "Aircraft", "text", links=True),
        Column("standing", "Status", "text"),
        Column("check", "First item", "text"),
        Column("detail", "Detail", "text"),
        *([Column("due_date", "Due by", "date")] if is_dated else []),
        left,
    ]
    for number, row in enumerate(rows):
        row["standing"], row["risk"] = standing(row)
        if row["unknown_count"] and row["status"] == "ok":
            row["standing"], row["risk"] = "Partly unknown", "warning"
        row["left"] = row[left_key]
        row["detail"] = _detail(row, forecast)
        if number < MOST_DRAWN:
            is_wear = forecast is not None and row["path"] >= 0
            row["trend"] = _trend(forecast, row["path"]) if forecast and is_wear else None
            row["span"] = scale.span(row)
            row["range_words"] = _range_words(row, today)
            left_words = wear_left(row, row["left"]) if is_wear else left.shown(row["left"])
            row["shown"] = {"due_date": _due_words(row, today), "left": left_words}
    caption = "Each aircraft's first item. A diamond is a fixed date."
    if forecast:
        caption += (
            f" A bar begins where wear is {percent(result.scenario.gamma)} sure to be still within its limit, and ends "
            "where it is as sure to be past it. A dashed bar goes beyond the fleet's experience: inspect by its start."
        )
    return ReportTable("first", "What falls due first", columns, rows, caption, scale.marks)


def _calendar_scale(rows: list[Row], today: datetime.date) -> _Scale:
    days = [row["due_day"] - day_of(today) for row in rows[:SCALED_AIRCRAFT] if row["due_day"]]
    length = max(1.3 * max(days, default=0), FEWEST_DAYS)
    wanted = length / DAYS_IN_A_MONTH / (STEPS + 1)
    step = next((months for months in (1, 2, 3, 6) if months >= wanted), 12 * int(np.ceil(wanted / 12)))
    marks = []
    month = (today.year * 12 + today.month - 1) // step * step + step
    while month // 12 < datetime.MAXYEAR:
        first = datetime.date(month // 12, month % 12 + 1, 1)
        if (share := (first - today).days / length) > 0.9:
            break
        marks.append((share, str(first.year) if step > 2 and first.month == 1 else MONTHS[first.month - 1][:3]))
        month += step
    return _Scale(day_of(today), length, marks)


def _clock_scale(rows: list[Row]) -> _Scale:
    length = 1.3 * max((row["remaining"] or 0 for row in rows[:SCALED_AIRCRAFT]), default=0) or 1.0
    step = round_figure(length / (STEPS - 1))
    return _Scale(None, length, [(at / length, figure(at)) for at in np.arange(0, 0.9 * length, step).tolist()])


def _due_words(row: Row, today: datetime.date) -> str:
    if row["status"] == "overdue" and (row["kind"] == "forecast" or row["due_day"] is None):
        return "now"
    return date_words(date_of(row["due_day"]), today) if row["due_day"] else NO_VALUE


def _range_words(row: Row, today: datetime.date) -> str:
    if row["status"] == "overdue" or not row["late_day"]:
        return ""
    return f"Between {_due_words(row, today)} and {date_words(date_of(row['late_day']), today)}"


def _detail(row: Row, forecast: Forecast | None) -> str:
    if row["status"] == "unknown":
        return row["note"]
    if row["kind"] == "scheduled":
        clock = {"hours": "hours", "cycles": "cycles", "days": "the calendar"}.get(row["limited_by"])
        parts = [f"scheduled, by {clock}" if clock else "scheduled"]
    else:
        assert forecast
        parts = [_latest_reading(forecast, row["path"])]
        if row["wearing_faster"]:
            parts.append("wearing faster")
        elif row["extrapolated"]:
            parts.append("past the fleet's experience")
    if row["unknown_count"]:
        parts.append(f"{counted(row['unknown_count'], 'other item')} unknown")
    return "; ".join(parts)


def _nearest_limit(forecast: Forecast, path: int) -> float:
    """The one that the latest reading is past, or else nearer to."""
    paths = forecast.paths
    latest, limits = paths.readings.value[paths.readings.last[path]], np.array([paths.lower[path], paths.upper[path]])
    start = np.nan_to_num(paths.nominal[path], nan=paths.readings.value[paths.readings.first[path]])
    heading = limits[int(latest > start)]
    if latest != start and not np.isnan(heading):
        return float(heading)
    return float(limits[np.nanargmin(np.abs(limits - latest))])


def _latest_reading(forecast: Forecast, path: int) -> str:
    if forecast.health:
        return "from the health index"
    latest, limit = float(path_readings(forecast, path)[1][-1]), _nearest_limit(forecast, path)
    unit = forecast.data.readings.parameter_units[forecast.paths.parameter[path]]
    if limit == forecast.paths.upper[path]:
        return f"{figure(latest, 6)} of {amount(limit, unit, 6)}"
    return f"{amount(latest, unit, 6)}, least {figure(limit, 6)}"


def _trend(forecast: Forecast, path: int) -> dict[str, Any]:
    """The present part's readings and its limit, each axis from 0 to 1."""
    time, value = path_readings(forecast, path)
    shown, limit = sample(len(time), TREND_POINTS), _nearest_limit(forecast, path)
    low, high = min(value.min(), limit), max(value.max(), limit)
    x = (time[shown] - time[0]) / np.ptp(time) if np.ptp(time) else np.ones(len(shown))
    y = (np.append(value[shown], limit) - low) / (high - low or 1.0)
    return {"x": x.tolist(), "y": y[:-1].tolist(), "limit": float(y[-1])}
