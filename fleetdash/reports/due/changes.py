"""What changed, in sentences."""

import math
from typing import Any

from fleetdash.analyses.due.changes import Changes
from fleetdash.analyses.due.overview import Overview
from fleetdash.analyses.json_values import json_rows
from fleetdash.phrases import amount, counted, date_words
from fleetdash.reports.forecast.words import called
from fleetdash.reports.report import Column, Control, ReportTable
from fleetdash.tables.cells.dates import date_of

MOST_CHANGES = 200


def changes_table(result: Overview, changes: Changes) -> ReportTable:
    unit = result.due.data.readings.time_unit
    rows = json_rows(changes.rows[:MOST_CHANGES])
    for row in rows:
        row["on_the_clock"], row["what"] = row["change"], _what(row, unit)
        row["change"] = f"{called(row['aircraft'])} {row['what']}."
        if row["kind"] == "sooner":
            row["control"] = Control("See why", "aircraft", row["aircraft"])
    title = "Since the previous inspections"
    if changes.is_since_upload:
        title = "Since the previous readings"
        if not math.isnan(changes.since_day):
            title = f"Since {date_words(date_of(changes.since_day), result.due.today, in_full=True)}"
    caption = "" if rows else "No forecast has moved much."
    if len(rows) < len(changes.rows):
        caption = f"The first {len(rows)} of {len(changes.rows):,} changes."
    columns = [Column("aircraft", "Aircraft", "text", links=True), Column("change", "What changed", "text")]
    return ReportTable("changes", title, columns, rows, caption)


def _what(row: dict[str, Any], unit: str) -> str:
    parameter = row["parameter"]
    renewed = f", with a new part for {parameter}" if row["was_replaced"] else ""
    match row["kind"]:
        case "over":
            return f"has gone over its limit for {parameter}"
        case "back":
            return f"is back within its limits{renewed}"
        case "removed":
            return "has left service"
        case "new":
            return "is new in the fleet"
        case "sooner":
            return f"is due about {_length(row, unit)} sooner for {parameter}"
        case _:
            return f"is due about {_length(row, unit)} later for wear{renewed}"


def _length(row: dict[str, Any], unit: str) -> str:
    if row["days"] is None:
        return amount(abs(row["change"]), unit, digits=2)
    weeks = abs(row["days"]) / 7
    if weeks < 17:
        return counted(round(weeks), "week")
    return counted(round(weeks / 4.35), "month") if weeks < 104 else counted(round(weeks / 52), "year")
