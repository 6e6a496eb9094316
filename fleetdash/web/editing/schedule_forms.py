"""The forms that change the status table and the due list."""

import datetime
from functools import partial
from typing import Any

from fleetdash.analyses.due import edits
from fleetdash.analyses.due.aircraft_status import present_status
from fleetdash.analyses.due.edits import Part
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.cells.dates import day_of
from fleetdash.tables.kinds.readings import Changed, DataSet
from fleetdash.web.editing.forms import Asked, Box, Form, FormOf, Typed, day_text, number_text
from fleetdash.web.typed_numbers import typed_percentage

LABELS: dict[Part, dict[str, str]] = {
    "status": {
        "aircraft": "Aircraft",
        "day": "Date",
        "hours": "Hours",
        "cycles": "Cycles",
        "hours_per_day": "Hours per day",
        "cycles_per_hour": "Cycles per hour",
        "type": "Type",
        "base": "Base",
    },
    "tasks": {
        "aircraft": "Aircraft",
        "task": "Task",
        **{f"every_{unit}": f"Interval {unit}" for unit in ("hours", "cycles", "days", "months")},
        **{"done_hours": "Last done hours", "done_cycles": "Last done cycles", "done_day": "Last done date"},
        **{"next_hours": "Next due hours", "next_cycles": "Next due cycles", "next_day": "Next due date"},
        **{f"left_{unit}": f"Remaining {unit}" for unit in ("hours", "cycles", "days")},
        "tolerance": "Tolerance (%)",
        "takes_days": "Takes days",
        "hangar": "Hangar",
        "includes": "Includes",
    },
}
DAYS = ("day", "done_day", "next_day")
_TEXTS = ("aircraft", "task", "type", "base", "hangar", "includes")
_HINTS = {"hours_per_day": "Blank: from its dated readings.", "includes": "Tasks done with it, divided by ;"}


def cell_text(key: str, value: Any) -> str:
    if key in _TEXTS:
        return str(value)
    if key in DAYS:
        return day_text(value)
    return number_text(round(100 * value, 10) if key == "tolerance" else value)


def _cell(typed: Typed, key: str) -> Any:
    if key in _TEXTS:
        return typed.text(key)
    if key == "tolerance" and typed.text(key):
        if not 0 <= (share := typed_percentage(typed.text(key).removesuffix("%").strip(), key) / 100) <= 1:
            raise InputError("It must be from 0 to 100 %.", key)
        return share
    return typed.day(key) if key in DAYS else typed.number(key)


def _row(part: Part, data: DataSet, asked: Asked, today: datetime.date) -> Form:
    seen = edits.row_named(data, part, asked.aircraft, asked.subject)
    texts = {"aircraft": asked.aircraft, "day": day_text(day_of(today))}
    if seen:
        texts = {key: cell_text(key, seen[key]) for key in LABELS[part]}
    suggestions = {"aircraft": list(present_status(data).aircraft)}
    boxes = [
        Box(key, label, texts.get(key, ""), _HINTS.get(key, ""), suggestions.get(key, ()))
        for key, label in LABELS[part].items()
    ]

    def apply(latest: DataSet, typed: Typed) -> Changed:
        row = {key: _cell(typed, key) for key in LABELS[part]}
        return edits.set_row(latest, part, seen, row, today, typed.is_sure)

    title = f"{'Edit' if seen else 'Add'} {'a task' if part == 'tasks' else 'the status of an aircraft'}"
    remark = "Give an interval and when it was last done, or when it is next due, or what remains."
    if seen and seen["fault"]:
        return Form(title, boxes, apply, f"{seen['fault']} Saving says that the row is now right.")
    return Form(title, boxes, apply, remark if part == "tasks" else "")


def _removal(part: Part, _data: DataSet, asked: Asked, _today: datetime.date) -> Form:
    return Form(
        f"Remove {asked.aircraft}'s {asked.subject or 'status'}",
        [],
        lambda latest, _: edits.remove_row(latest, part, asked.aircraft, asked.subject),
        f"It leaves the {edits.TITLES[part]}. Earlier versions keep it.",
        "Remove",
    )


def _task_done(data: DataSet, asked: Asked, today: datetime.date) -> Form:
    if (task := edits.row_named(data, "tasks", asked.aircraft, asked.subject)) is None:
        raise InputError(f"{asked.aircraft} has no task {quoted(asked.subject)} in this version.")
    status = edits.status_of(data, asked.aircraft)
    as_of = f"As of {day_text(status['day'])}." if day_text(status["day"]) else ""
    boxes = [
        Box("day", "Date", day_text(day_of(today)), is_wide=True),
        Box("clock", "Hours", number_text(status["hours"]), as_of),
        Box("cycles", "Cycles", number_text(status["cycles"])),
    ]
    remarks = ["It has no interval, so this closes it."] if edits.is_one_off(task) else []
    if task["includes"]:
        remarks.append(f"Done with it: {task['includes']}.")

    def apply(latest: DataSet, typed: Typed) -> Changed:
        return edits.mark_done(latest, asked.aircraft, asked.subject, typed.when(), typed.number("cycles"), today)

    return Form(f"Mark {task['aircraft']}'s {task['task']} done", boxes, apply, " ".join(remarks))


SCHEDULE_FORMS: dict[str, FormOf] = {
    "task-done": _task_done,
    "status": partial(_row, "status"),
    "tasks": partial(_row, "tasks"),
    "remove-status": partial(_removal, "status"),
    "remove-tasks": partial(_removal, "tasks"),
}
