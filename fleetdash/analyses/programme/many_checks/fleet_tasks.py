"""A due list's tasks as checks and line work, with what each has left at the start."""

import math
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fleetdash.analyses.due.aircraft_status import rows_of
from fleetdash.analyses.due.items import DueItems
from fleetdash.analyses.programme.many_checks.drafts import DraftItem, DraftTail, Notes
from fleetdash.analyses.programme.many_checks.fleet_aircraft import Days
from fleetdash.analyses.programme.many_checks.inputs import UNITS
from fleetdash.models.due.clocks import add_months
from fleetdash.models.programme.many_checks.problem import Unit
from fleetdash.tables.cells.dates import date_of
from fleetdash.tables.cells.names import clean_text, name_key
from fleetdash.tables.kinds.schedule.tables import TaskTable

# Four years of days, over which months take every length.
_ANY_DAY = 45_000.0 + np.arange(1461)
_COLUMNS: dict[Unit, tuple[str, ...]] = {
    "hours": ("every_hours", "next_hours", "left_hours"),
    "cycles": ("every_cycles", "next_cycles", "left_cycles"),
    "days": ("every_days", "every_months", "next_day", "left_days"),
}


@cache
def fewest_days(months: float) -> float:
    """In that many months, from whichever day they are counted."""
    return float((add_months(_ANY_DAY, np.full(len(_ANY_DAY), months)) - _ANY_DAY).min())


def task_rows(tasks: TaskTable, due: DueItems, today: int) -> list[dict[str, Any]]:
    """Each row of the due list, with its standing, its aircraft's status, and `record`: where it is next due."""
    found = due.items[due.items.row >= 0].sort_values("row")
    standing = found[["status", *(f"remaining_{unit}" for unit in UNITS)]].reset_index(drop=True)
    status = due.status[["day", "hours", "cycles"]].reindex(rows_of(tasks.rows.aircraft, due.status))
    rows = pd.concat([tasks.rows.reset_index(drop=True), standing, status.reset_index(drop=True)], axis=1)
    record = (rows.hours + rows.remaining_hours).fillna(rows.cycles + rows.remaining_cycles)
    rows["record"] = record.fillna(today + rows.remaining_days)
    return [{str(key): value for key, value in row.items()} for row in rows.to_dict("records")]


def add_tasks(tails: dict[str, DraftTail], rows: list[dict[str, Any]], days: Days, notes: Notes) -> None:
    """A task that gives no days takes the most that it does on another aircraft, and otherwise stays None."""
    has_status = any(not math.isnan(row[key]) for row in rows for key in ("day", "hours", "cycles"))
    longest: dict[str, dict[str, Any]] = {}
    for row in rows:
        if row["takes_days"] > longest.get(name_key(row["task"]), {"takes_days": -1})["takes_days"]:
            longest[name_key(row["task"])] = row
    for row in rows:
        if (tail := tails.get(name_key(row["aircraft"]))) is None:
            continue
        if not has_status and not all(math.isnan(row[f"left_{unit}"]) for unit in UNITS):
            notes.warn("There is no status table, so what the due list gives as remaining is counted from the start.")
            from_start = row["left_days"] + days.start - days.today
            row = row | {"day": days.start, "remaining_days": float(np.fmin(row["remaining_days"], from_start))}
        item, key = _item(row, tail, days), name_key(row["task"])
        if not item.left and not row["fault"]:
            which = f"{row['task']} of {tail.name}"
            notes.alert("left_out", "No limit is given, so these are not planned: ", which, ".")
            continue
        if item.days is None and key in longest:
            item.days = math.ceil(longest[key]["takes_days"])
            item.hangar = item.hangar or longest[key]["hangar"]
            if item.days:
                opening = "These give no days in the hangar, and take as long as on other aircraft: "
                notes.warn(opening, f"{item.check} of {tail.name}", ".")
        tail.items[key] = item


def _item(row: dict[str, Any], tail: DraftTail, days: Days) -> DraftItem:
    item = DraftItem(
        check=row["task"],
        days=None if math.isnan(row["takes_days"]) else math.ceil(row["takes_days"]),
        hangar=row["hangar"],
        tolerance=0.0 if math.isnan(row["tolerance"]) else row["tolerance"],
        includes=tuple(filter(None, map(clean_text, row["includes"].split(";")))),
        is_unknown=bool(row["fault"]) or row["done_day"] > days.today,
        is_from_fleet=True,
        record=None if math.isnan(row["record"]) else row["record"],
    )
    use = tail.hours_per_day or 0.0
    runs_out = []
    for unit in UNITS:
        if all(math.isnan(row[column]) for column in _COLUMNS[unit]):
            continue
        left, every = row[f"remaining_{unit}"], row[f"every_{unit}"]
        if unit == "days":
            item.left[unit] = left + days.today - days.start
            runs_out.append(days.today + left if item.left[unit] < 0 <= left else None)
            if not math.isnan(row["every_months"]):
                every = float(np.fmin(every, fewest_days(row["every_months"])))
        else:
            per_day = use * tail.cycles_per_hour if unit == "cycles" else use
            item.left[unit], day = days.carried(left, row["day"], per_day)
            runs_out.append(day)
            item.is_unknown |= row[f"done_{unit}"] > row[unit] + 1
        if every > 0:
            item.every[unit] = every
    if before := [day for day in runs_out if day is not None]:
        item.due_before_start = date_of(min(before))
    return item
