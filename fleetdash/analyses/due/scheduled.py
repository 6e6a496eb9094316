"""Scheduled tasks as items of the due list: whichever of hours, cycles and the calendar comes first."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fleetdash.analyses.due.aircraft_status import FleetStatus, at_rows, rows_of
from fleetdash.analyses.due.remarks import Remarks
from fleetdash.arrays import BoolArray, FloatArray, any_along
from fleetdash.models.due.clocks import LAST_DAY, add_months, earliest, left_until, projected
from fleetdash.tables.kinds.schedule.tables import TaskTable

CLOCKS = ("hours", "cycles", "days")
# Lists round hours, so two figures for the next due that are this close agree.
SLACK = {"hours": 1.0, "cycles": 0.5, "days": 0.5}
# Where the use is unknown, a task is due soon within this share of its interval, or at an hour or a cycle a day.
SOON_SHARE = 0.1
_ANCHORS = (("hours", "hours", "hours"), ("cycles", "cycles", "cycles"), ("days", "day", "day"))


@dataclass(frozen=True)
class _Clock:
    applies: BoolArray
    left: FloatArray
    day: FloatArray


def anchored(tasks: TaskTable, status: pd.DataFrame) -> TaskTable:
    """What remains, turned into the next due, so that it stays true as the status moves on."""
    rows, at = tasks.rows.copy(), rows_of(tasks.rows.aircraft, status)
    for left, due, now in _ANCHORS:
        from_left = np.round(at_rows(status[now], at) + rows[f"left_{left}"].to_numpy(), 6)
        rows[f"next_{due}"] = np.fmin(rows[f"next_{due}"], np.floor(from_left) if due == "day" else from_left)
        rows[f"left_{left}"] = rows[f"left_{left}"].where(np.isnan(from_left))
    return replace(tasks, rows=rows)


def scheduled_items(
    tasks: TaskTable, status: FleetStatus, today: int, soon_days: int
) -> tuple[pd.DataFrame, list[str]]:
    """The items in the order of the tasks, and the warnings."""
    rows, present = tasks.rows, status.present
    at = rows_of(rows.aircraft, present)
    aircraft, base, status_fault = (
        np.append(present[key].to_numpy(dtype=object), "")[at] for key in ("aircraft", "base", "fault")
    )
    remarks = Remarks(aircraft, rows.task.to_numpy(dtype=object))
    remarks.unreadable(rows.fault.to_numpy(dtype=object))
    has_status = present[["day", "hours", "cycles"]].notna().any(axis=1).to_numpy()
    # A list of calendar limits needs no status. But among aircraft that have one, a name without is likely misspelt.
    if has_status.any():
        remarks.of_aircraft(
            (at_rows(has_status.astype(float), at) == 0) & (status_fault == ""), "No status", is_unknown=True
        )
    remarks.unreadable(status_fault, table="Status table: ")
    is_future = rows.done_day.to_numpy() > today
    remarks.of_tasks(is_future, "Last done in the future", is_unknown=True)

    hours, cycles = (_running(clock, rows, status, today, remarks) for clock in CLOCKS[:2])
    calendar = _calendar(rows, at_rows(status.stated.day, at), is_future, today, remarks)
    applies, left, days = (np.array(each) for each in zip(*map(_parts, (hours, cycles, calendar)), strict=True))
    remarks.of_tasks(~applies.any(axis=0) & ~remarks.is_unknown, "No limit is given", is_unknown=True)

    is_past = left < 0
    is_late = is_past | (days < today)
    is_overdue = any_along(is_late, axis=0)
    no_use = applies & ~np.isnan(left) & np.isnan(days)
    first = np.where(np.isnan(days), np.inf, days)
    day = first.min(axis=0)
    remarks.note(
        is_overdue & ~any_along(is_past, axis=0), "Past its limit by now at the usual use: bring the status up to date."
    )
    remarks.of_aircraft(no_use.any(axis=0) & ~remarks.is_unknown, "No daily use, so no date for hours or cycles")

    intervals = np.array([rows.every_hours, rows.every_cycles, np.zeros(len(rows))])
    is_near = no_use & (left <= np.fmax(SOON_SHARE * intervals, soon_days))
    is_soon = (day <= today + soon_days) | is_near.any(axis=0)
    is_dated = np.where(
        is_overdue, is_late.any(axis=0, where=~np.isnan(days)), ~no_use.any(axis=0) & ~remarks.is_unknown
    )
    is_dated &= np.isfinite(day)
    is_parked = np.isinf(days).any(axis=0) & ~is_overdue & ~remarks.is_unknown
    remarks.note(is_parked, "At its present use the aircraft never reaches these hours or cycles.")
    remarks.no_later_than(np.where(is_dated | is_overdue, np.inf, day))
    # With no date, a clock limits if it is past, or is the only one.
    undated = np.where(
        is_past.any(axis=0), is_past.argmax(axis=0), np.where(applies.sum(axis=0) == 1, applies.argmax(axis=0), -1)
    )
    # On the same day, a calendar limit is the surer one.
    soonest = len(CLOCKS) - 1 - first[::-1].argmin(axis=0)
    limiting = np.where(is_dated, soonest, np.where(remarks.is_unknown & ~is_overdue, -1, undated))
    standing = np.select([is_overdue, remarks.is_unknown, is_soon], [0, 1, 2], 3)
    items = pd.DataFrame(
        {
            "aircraft": aircraft,
            "base": base,
            "check": remarks.tasks,
            "kind": "scheduled",
            "status": np.array(["overdue", "unknown", "due-soon", "ok"], dtype=object)[standing],
            "limited_by": np.array([*CLOCKS, None], dtype=object)[limiting],
            "note": remarks.notes,
        },
        dtype=object,
    )
    numbers = {f"remaining_{clock}": each for clock, each in zip(CLOCKS, left, strict=True)}
    return items.assign(due_day=np.where(is_dated, day, np.nan), row=np.arange(len(rows)), **numbers), remarks.warnings


def _parts(clock: _Clock) -> tuple[BoolArray, FloatArray, FloatArray]:
    return clock.applies, clock.left, clock.day


def _running(clock: str, rows: pd.DataFrame, status: FleetStatus, today: int, remarks: Remarks) -> _Clock:
    at = rows_of(rows.aircraft, status.present)
    every, done, given, stated_left = (
        rows[f"{stage}_{clock}"].to_numpy() for stage in ("every", "done", "next", "left")
    )
    now, day = at_rows(status.present[clock], at), at_rows(status.present.day, at)
    is_future = done - now > SLACK[clock] / 2
    remarks.of_tasks(is_future, f"Last done at more {clock} than the status shows", is_unknown=True)
    from_left = at_rows(status.stated[clock], at) + stated_left
    due, differ = earliest(np.where(is_future, np.nan, done + every), given, from_left, slack=SLACK[clock])
    remarks.of_tasks(differ, f"The figures for {clock} disagree, and the earliest is used")
    applies = any_along(~np.isnan([every, given, stated_left]), axis=0)
    lacks_start = applies & np.isnan([done, given, stated_left]).all(axis=0)
    remarks.of_tasks(lacks_start & ~remarks.is_faulty, f"An interval in {clock} and no last done", is_unknown=True)
    remarks.of_aircraft(applies & np.isnan(now) & ~remarks.is_unknown, f"No status in {clock}", is_unknown=True)
    remarks.of_aircraft(
        applies & ~np.isnan(now) & np.isnan(day), "A status with no date, taken as today's", noted=False
    )
    left = left_until(due, now)
    left = np.where(np.isnan(from_left), np.fmin(left, stated_left), left)
    per_day = at_rows(status.present.hours_per_day if clock == "hours" else status.cycles_per_day, at)
    return _Clock(applies, left, projected(np.where(np.isnan(day), today, day), left, per_day))


def _calendar(rows: pd.DataFrame, status_day: FloatArray, is_future: BoolArray, today: int, remarks: Remarks) -> _Clock:
    days, months, done, given, stated_left = (
        rows[key].to_numpy() for key in ("every_days", "every_months", "done_day", "next_day", "left_days")
    )
    by_interval = np.where(is_future, np.nan, np.fmin(done + np.floor(days), add_months(done, months)))
    due, differ = earliest(by_interval, given, status_day + np.floor(stated_left), slack=SLACK["days"])
    remarks.of_tasks(differ, "The calendar figures disagree, and the earliest is used")
    applies = any_along(~np.isnan([days, months, given, stated_left]), axis=0)
    lacks_start = applies & np.isnan([done, given, stated_left]).all(axis=0)
    remarks.of_tasks(lacks_start & ~remarks.is_faulty, "A calendar interval and no last done", is_unknown=True)
    is_adrift = np.isnan(due) & ~np.isnan(stated_left)
    remarks.of_aircraft(is_adrift & ~remarks.is_unknown, "No status date to count the days from", is_unknown=True)
    # Whenever the list was made, a limit that was past then is past now.
    due = np.clip(due, 1, LAST_DAY)
    return _Clock(applies, np.where(is_adrift & (stated_left < 0), stated_left, due - today), due)
