"""Small workbooks to fill in, for every kind of file. The rows in them are synthetic."""

import datetime
from collections.abc import Sequence
from typing import Any, get_args

from fleetdash.tables.formats.export import Cell, to_xlsx
from fleetdash.tables.options import Shape

_INSPECTIONS: list[tuple[str, int, float, float]] = [
    ("A-101", 100, 0.12, 208.9),
    ("A-101", 200, 0.19, 207.4),
    ("A-101", 300, 0.33, 206.5),
    ("A-102", 100, 0.08, 209.1),
    ("A-102", 200, 0.18, 208.6),
    ("A-102", 300, 0.24, 207.3),
]
_DATES = {100: "2026-01-15", 200: "2026-03-02", 300: "2026-04-20"}
_LIMITS: list[list[Cell]] = [
    ["Parameter", "Nominal", "Lower", "Upper"],
    ["Play (mm)", 0, None, 1.5],
    ["Pressure (bar)", 210, 180, None],
]


_OTHER_KINDS: dict[str, list[list[Cell]]] = {
    "lives": [
        ["Hours", "Status", "Count"],
        [2010, "failed", 1],
        [2580, "failed", 1],
        [1500, "running", 12],
        [3000, "running", 36],
    ],
    "parts": [["Damage", "Age (h)", "Count"], [0, 0, 40], [1, 120, 14], [2, 250, 6]],
    "installed": [["Serial", "Aircraft", "Age (h)"], ["D-1", "A-101", 120], ["D-2", "A-101", 640], ["D-3", "A-102", 0]],
    "records": [
        ["Part", "Hours", "Damage"],
        ["T-1", 10, 0],
        ["T-1", 20, 1],
        ["T-1", 30, "failed"],
        ["T-2", 10, 0],
        ["T-2", 20, 0],
    ],
    "status": [
        ["Aircraft", "Date", "Hours", "Cycles", "Hours per day", "Cycles per hour", "Type", "Base"],
        ["A-101", datetime.date(2026, 12, 14), 340, 700, 2.5, 2, "Light twin", "Coast"],
        ["A-102", datetime.date(2026, 12, 14), 325.5, 980, 1.5, 3, "Light twin", "Highland"],
    ],
    "due-list": [
        [
            *("Aircraft", "Task", "Interval hours", "Interval cycles", "Interval months"),
            *("Last done date", "Last done hours", "Last done cycles", "Next due date", "Tolerance (%)", "Takes days"),
        ],
        ["A-101", "100 h inspection", 100, None, 12, datetime.date(2026, 11, 16), 270, 560, None, 10, 2],
        ["A-101", "Life raft", None, None, None, None, None, None, datetime.date(2027, 5, 31), None, None],
        ["A-102", "Mast nut", 1000, 3000, None, datetime.date(2026, 5, 11), 0, 0, None, None, 1],
    ],
}
TEMPLATES = (*get_args(Shape), *_OTHER_KINDS)


def template(name: str) -> bytes:
    if name in _OTHER_KINDS:
        return to_xlsx({name.replace("-", " ").capitalize(): _OTHER_KINDS[name]})
    return to_xlsx({"Readings": _readings(name), "Limits": _LIMITS})


def _readings(shape: str) -> list[Sequence[Cell]]:
    if shape == "parameter-columns":
        return [["Aircraft", "Hours", "Play (mm)", "Pressure (bar)", "Date"], *map(_dated, _INSPECTIONS)]
    readings = [
        (aircraft, hours, parameter, value)
        for aircraft, hours, *values in _INSPECTIONS
        for parameter, value in zip(("Play (mm)", "Pressure (bar)"), values, strict=True)
    ]
    if shape == "rows":
        return [["Aircraft", "Hours", "Parameter", "Value", "Date"], *map(_dated, readings)]
    rows: dict[tuple[str, int], list[Cell]] = {}
    for _, hours, parameter, value in readings:
        rows.setdefault((parameter, hours), [parameter, hours]).append(value)
    return [["Parameter", "Hours", "A-101", "A-102", "Date"], *(_dated(rows[key]) for key in sorted(rows))]


def _dated(row: Sequence[Any]) -> list[Cell]:
    return [*row, _DATES[row[1]]]
