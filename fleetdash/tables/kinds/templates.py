"""Small workbooks to fill in, for every kind of file. The rows in them are synthetic."""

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
    "records": [
        ["Part", "Hours", "Damage"],
        ["T-1", 10, 0],
        ["T-1", 20, 1],
        ["T-1", 30, "failed"],
        ["T-2", 10, 0],
        ["T-2", 20, 0],
    ],
}
TEMPLATES = (*get_args(Shape), *_OTHER_KINDS)


def template(name: str) -> bytes:
    if name in _OTHER_KINDS:
        return to_xlsx({name.capitalize(): _OTHER_KINDS[name]})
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
