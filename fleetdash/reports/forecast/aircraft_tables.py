"""One aircraft's parameters and due items, as tables."""

import math
from typing import Any

from fleetdash.analyses.forecast.aircraft_wear import Wear
from fleetdash.analyses.forecast.one_aircraft import OneAircraft
from fleetdash.analyses.forecast.standing import STATE_WORDS, PathState
from fleetdash.analyses.json_values import json_rows
from fleetdash.phrases import amount, figure, rounded_down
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
        row |= {"due_date": date, "left": _left(row, result.data.readings.time_unit)}
        if row["kind"] == "scheduled":
            row |= {"source": "Schedule", "control": Control("Mark as done", "task-done", result.name, row["check"])}
        elif row["path"] >= 0:
            control = Control("Record a replacement", "replacement", result.name, row["check"])
            row |= {"source": "Wear forecast", "control": control}
        else:
            row |= {"source": "Wear forecast", "control": Control("Add a reading", "reading", result.name)}
    return rows


def due_table(result: OneAircraft, rows: list[Row]) -> ReportTable:
    is_unsettled = any(row["status"] == "unknown" and row["note"] for row in rows)
    columns = [
        Column("check", "Item", "text"),
        Column("standing", "Status", "text"),
        Column("due_date", "Due by", "date", download_only=not any(row["due_date"] for row in rows)),
        Column("left", "Left", "text"),
        Column("source", "From", "text"),
        Column("note", "Notes", "text", download_only=not is_unsettled),
        Column("remaining_hours", "Hours left", download_only=True),
        Column("remaining_cycles", "Cycles left", download_only=True),
        Column("remaining_days", "Days to the calendar limit", download_only=True),
    ]
    caption = "Hours and cycles left are as of the aircraft's latest status." if result.data.status else ""
    return ReportTable("due", f"What falls due on {called(result.name)}", columns, rows, caption)


def _left(item: Row, unit: str) -> str | None:
    if item["kind"] == "forecast":
        known = [item[key] for key in ("remaining_hours", "remaining_cycles", "remaining") if item[key] is not None]
        if not known:
            return None
        return (
            f"about {amount(rounded_down(known[0]), unit)}" if known[0] > 0 and item["status"] != "overdue" else "none"
        )
    limits = {"h": item["remaining_hours"], "cycles": item["remaining_cycles"], "days": item["remaining_days"]}
    whole = {name: math.floor(left + 1e-9) for name, left in limits.items() if left is not None}
    return (
        " · ".join(f"{left:,} {name}" if left >= 0 else f"{-left:,} {name} over" for name, left in whole.items())
        or None
    )


def parameter_rows(wear: Wear, due: list[Row], words: Words) -> list[Row]:
    """Most urgent first."""
    withheld = wear.summary["aircraft"] in words.data.readings.faults
    rows = json_rows(wear.parameters.assign(path=wear.paths))
    items = {item["path"]: item for item in due}
    for row in rows:
        item = items.get(row["path"])
        is_withheld = withheld and row["state"] == PathState.TOO_FEW_READINGS
        row["standing"] = "Withheld: bad cell" if is_withheld else STATE_WORDS[row["state"]]
        row["risk"] = _RISKS.get(row["state"])
        risks = row["risk"], item and item["risk"]
        row["urgency"] = "risk" if "risk" in risks else "warning" if "warning" in risks else None
        row["outlook"] = f"{_outlook(row, item)} · {_reading(row)}"
    return sorted(rows, key=lambda row: (row["state"] not in OVER, _or_never(row["gamma_life"])))


def parameter_table(wear: Wear, rows: list[Row], words: Words) -> ReportTable:
    per_time = f"per {words.unit.removesuffix('s') or words.unit}"
    line = [Column("rate", f"Rate {per_time}", digits=3), Column("rate_sd", "Its standard error", digits=2)]
    digits = words.life_digits(wear.summary["gamma_life"] or 0)
    columns = [
        Column("parameter", "Parameter", "text", links=True),
        Column("standing", "Fit", "text"),
        Column("remaining", words.left, "left", 2),
        Column("gamma_life", f"{words.life} ({words.unit})", "left", digits),
        Column("median_life", f"Median life ({words.unit})", "left", digits),
        Column("unit", "Unit", "text"),
        Column("start", "Start", digits=6, download_only=True),
        Column("latest", "Latest"),
        Column("lower", "Lower limit", digits=6, download_only=all(row["lower"] is None for row in rows)),
        Column("upper", "Upper limit", digits=6, download_only=all(row["upper"] is None for row in rows)),
        *([Column("basis", "Basis", "text", download_only=True)] if wear.forecast.paths.fleet else line),
        Column("readings", "Readings", "count"),
    ]
    caption = (
        "Counted from the latest reading. Any may run out first, so the aircraft has a little less left than each."
    )
    title = f"Parameters of {called(wear.summary['aircraft'])}"
    return ReportTable("parameters", title, columns, rows, caption if len(rows) > 1 else "")


def _or_never(life: float | None) -> float:
    return math.inf if life is None else life


def _reading(row: Row) -> str:
    limits = [figure(row[side]) for side in ("lower", "upper") if row[side] is not None]
    latest = amount(row["latest"], row["unit"])
    if len(limits) == 2:
        return f"{latest}, limits {limits[0]} to {limits[1]}"
    return f"{latest}, limit {limits[0]}" if limits else latest


def _outlook(row: Row, item: Row | None) -> str:
    """As the due table has it."""
    if item is None:
        return row["standing"] if row["remaining"] is None else "No forecast"
    if item["status"] == "overdue":
        return str(item["standing"])
    verb = "Inspect" if item["extrapolated"] else "Due"
    if item["due_date"]:
        return f"{verb} by {on_date(item['due_date'])}"
    return f"{verb} in {item['left']}" if item["remaining"] else f"{verb} now"
