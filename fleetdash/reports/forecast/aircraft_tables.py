"""One aircraft's parameters and due items, as tables."""

from typing import Any

import numpy as np

from fleetdash.analyses.forecast.aircraft_wear import Wear
from fleetdash.analyses.forecast.one_aircraft import OneAircraft
from fleetdash.analyses.forecast.standing import STATE_WORDS, PathState
from fleetdash.analyses.forecast.use import use_of
from fleetdash.analyses.json_values import json_rows
from fleetdash.phrases import amount, figure
from fleetdash.reports.due.words import standing
from fleetdash.reports.forecast.words import Words, called, on_date
from fleetdash.reports.report import Column, Control, ReportTable, Risk
from fleetdash.tables.cells.dates import iso_dates

Row = dict[str, Any]
OVER = (PathState.EXCEEDED, PathState.EXCEEDED_EARLIER)
_RISKS: dict[int, Risk] = {
    PathState.EXCEEDED: "risk",
    PathState.EXCEEDED_EARLIER: "risk",
    PathState.NO_LIMIT: "warning",
    PathState.TOO_FEW_READINGS: "warning",
    PathState.SPED_UP: "warning",
    PathState.AHEAD_OF_LINE: "warning",
    PathState.JUMPS_BACK: "warning",
    PathState.WILD: "warning",
    PathState.STALE: "warning",
    PathState.RATE_CHANGED: "warning",
}


def due_rows(result: OneAircraft) -> list[Row]:
    rows = json_rows(result.items)
    for row, date in zip(rows, iso_dates(result.items.due_day.to_numpy(float)), strict=True):
        row["standing"], row["risk"] = standing(row)
        row["due_date"] = date
        if row["kind"] == "scheduled":
            row |= {"source": "Schedule", "control": Control("Mark as done", "task-done", result.name, row["check"])}
        else:
            control = Control("Record a replacement", "replacement", result.name, row["check"])
            row |= {"source": "Wear forecast", "control": control}
    return rows


def due_table(result: OneAircraft, rows: list[Row]) -> ReportTable:
    optional = [
        Column("due_date", "Due by", "date"),
        Column("remaining_hours", "Hours left", "left", 0),
        Column("remaining_cycles", "Cycles left", "left", 0),
        Column("remaining_days", "Days to the calendar limit", "left", 0),
    ]
    is_unsettled = any(row["status"] == "unknown" and row["note"] for row in rows)
    columns = [
        Column("check", "Item", "text"),
        Column("standing", "Status", "text"),
        Column("source", "From", "text"),
        *(column for column in optional if any(row[column.key] is not None for row in rows)),
        Column("note", "Notes", "text", download_only=not is_unsettled),
    ]
    return ReportTable("due", f"What falls due on {called(result.name)}", columns, rows)


def parameter_rows(wear: Wear, due: list[Row], words: Words) -> list[Row]:
    """Most urgent first."""
    withheld = wear.summary["aircraft"] in words.data.readings.faults
    days = use_of(words.data).day_after(wear.aircraft, wear.parameters.remaining.to_numpy())
    rows = json_rows(wear.parameters.assign(path=wear.paths))
    item_risks = {row["check"]: row["risk"] for row in due if row["kind"] == "forecast"}
    for row, date in zip(rows, iso_dates(days), strict=True):
        is_withheld = withheld and row["state"] == PathState.TOO_FEW_READINGS
        row["standing"] = "Withheld: bad cell" if is_withheld else STATE_WORDS[row["state"]]
        row["risk"] = _RISKS.get(row["state"])
        risks = row["risk"], item_risks.get(row["parameter"])
        row["urgency"] = "risk" if "risk" in risks else "warning" if "warning" in risks else None
        row["outlook"] = f"{_reading(row)} · {_outlook(row, date, wear, words)}"
    return sorted(rows, key=lambda row: (row["state"] not in OVER, _or_never(row["gamma_life"])))


def parameter_table(wear: Wear, rows: list[Row], words: Words) -> ReportTable:
    per_time = f"per {words.unit.removesuffix('s') or words.unit}"
    line = [Column("rate", f"Rate {per_time}", digits=3), Column("rate_sd", "Its standard error", digits=2)]
    digits = words.life_digits(wear.summary["gamma_life"] or 0)
    columns = [
        Column("parameter", "Parameter", "text", links=True),
        Column("standing", "Trend", "text"),
        Column("remaining", words.left, "left", 2),
        Column("gamma_life", f"{words.life} ({words.unit})", "left", digits),
        Column("median_life", f"Median life ({words.unit})", "left", digits),
        Column("unit", "Unit", "text"),
        Column("start", "Start", digits=6, download_only=True),
        Column("latest", "Latest"),
        Column("lower", "Lower limit", digits=6, download_only=all(row["lower"] is None for row in rows)),
        Column("upper", "Upper limit", digits=6, download_only=all(row["upper"] is None for row in rows)),
        *([Column("basis", "Basis", "text", download_only=True)] if wear.forecast.paths.fleet else line),
        Column("readings", "Readings of this part", "count"),
    ]
    caption = "Any one of them may run out first, so the aircraft has a little less left than the least of these."
    title = f"Parameters of {called(wear.summary['aircraft'])}"
    return ReportTable("parameters", title, columns, rows, caption if len(rows) > 1 else "")


def _or_never(life: float | None) -> float:
    return np.inf if life is None else life


def _reading(row: Row) -> str:
    limits = [figure(row[side]) for side in ("lower", "upper") if row[side] is not None]
    latest = amount(row["latest"], row["unit"])
    if len(limits) == 2:
        return f"{latest}, limits {limits[0]} to {limits[1]}"
    return f"{latest}, limit {limits[0]}" if limits else latest


def _outlook(row: Row, date: str | None, wear: Wear, words: Words) -> str:
    if row["state"] in OVER or row["remaining"] is None:
        return str(row["standing"].lower())
    if wear.summary["rank"] is None:
        return "no forecast"
    if row["remaining"] == 0:
        return "due now"
    fleet = wear.forecast.paths.fleet
    verb = "inspect" if fleet and fleet.is_extrapolated[row["path"]] else "due"
    return f"{verb} by {on_date(date)}" if date else f"{verb} in {words.about_left(row['remaining'])}"
