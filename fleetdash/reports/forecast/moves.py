"""Who moved in the ranking since the version before, and why."""

from typing import Any

from fleetdash.analyses.forecast.ranking import NOTABLE_CHANGE, Ranking
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.analyses.json_values import json_rows
from fleetdash.reports.forecast.words import Words, called
from fleetdash.reports.report import Column, Control, Point, ReportTable
from fleetdash.tables.kinds.readings import Readings

Row = dict[str, Any]
STATUS_WORDS = {
    AircraftStatus.OK: "In limits",
    AircraftStatus.EXCEEDED: "Over a limit",
    AircraftStatus.NO_DRIFT: "No forecast: no drift",
    AircraftStatus.TOO_FEW_READINGS: "No forecast",
    AircraftStatus.REMOVED: "Removed",
    "new": "Not in the fleet",
}
# In the table's order.
CHANGES = WENT_OVER, SHORTER, STATUS_CHANGED, LONGER, REPLACED, NEW, RANK_ONLY = (
    "Went over a limit",
    "Shorter life",
    "Status changed",
    "Longer life",
    "Part replaced",
    "New to the fleet",
    "Rank only",
)


def move_rows(result: Ranking) -> list[Row]:
    if result.moves is None:
        return []
    data = result.forecast.data
    fresh = _replacements(data.readings) - _replacements(data.previous().readings) if data.previous else set()
    replaced = {name for name, _ in fresh}
    rows = json_rows(result.moves.merge(result.aircraft[["aircraft", "remaining"]], "left", on="aircraft"))
    for row in rows:
        row["standing"] = _change(row, row["aircraft"] in replaced)
        row["risk"] = "risk" if row["standing"] == WENT_OVER else None
        row["status"] = STATUS_WORDS[row["status"]]
        row["previous_status"] = STATUS_WORDS[row["previous_status"]]
    return sorted(rows, key=lambda row: CHANGES.index(row["standing"]))


def greatest_loss(rows: list[Row], words: Words) -> list[Point]:
    worst = next((row for row in rows if row["standing"] == SHORTER), None)
    if worst is None:
        return []
    text = f"{called(worst['aircraft'])} lost most life since {_last(words)}: {words.about(-worst['life_change'])}"
    if worst["rank"] != worst["previous_rank"]:
        text += f", from rank {worst['previous_rank']} to {worst['rank']}"
    return [Point(f"{text}.", Control("See its readings", "aircraft", worst["aircraft"]))]


def moves_table(rows: list[Row], words: Words) -> ReportTable:
    columns = [
        Column("aircraft", "Aircraft", "text", links=True),
        Column("standing", "What changed", "text"),
        Column("life_change", f"Change of {words.life} ({words.unit})", digits=2),
        Column("previous_rank", "Rank before", "count"),
        Column("rank", "Rank now", "count"),
        Column("previous_status", "Status before", "text"),
        Column("status", "Status now", "text"),
    ]
    caption = "Flying alone does not change a life. New readings can, and so does a new part."
    return ReportTable("moves", f"Who moved since {_last(words)}", columns, rows, caption)


def _last(words: Words) -> str:
    return "the last version" if words.data.previous else "the previous inspection"


def _replacements(readings: Readings) -> set[tuple[str, float]]:
    return {(readings.aircraft_names[each.aircraft], each.time) for each in readings.events if each.kind == "replaced"}


def _change(row: Row, was_replaced: bool) -> str:
    has_new_status = row["status"] != row["previous_status"]
    if has_new_status and row["status"] == AircraftStatus.EXCEEDED:
        return WENT_OVER
    if row["previous_status"] == "new":
        return NEW
    if was_replaced:
        return REPLACED
    if has_new_status:
        return STATUS_CHANGED
    change = row["life_change"] or 0
    # On an old airframe, a small share of the clock can be most of what is left.
    if abs(change) <= NOTABLE_CHANGE * min(row["gamma_life"] or 0, row["remaining"] or 0):
        return RANK_ONLY
    return SHORTER if change < 0 else LONGER
