"""A version of a fleet as it is stored. This is a released format: change it only with a migration."""

import datetime
import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import Amendment, Condition, DataSet, Event, Readings
from fleetdash.tables.kinds.schedule.tables import StatusTable, TaskTable
from fleetdash.workspace.pieces import Pieces

_TABLES = ("readings", "status", "tasks")


def pack(data: DataSet) -> tuple[dict[str, Any], Pieces]:
    """The values of a row of `data_sets`, and the pieces that it names."""
    pieces, readings = Pieces(), data.readings
    parts = {
        "readings": {"pieces": pieces.cut(_reading_rows(readings), ["aircraft", "parameter", "time"])},
        "status": _pack_table(data.status, ["aircraft"], pieces),
        "tasks": _pack_table(data.tasks, ["aircraft", "task"], pieces),
        "today": data.today.isoformat() if data.today else None,
        "amendments": data.amendments,
    }
    limits = [[each.parameter, each.nominal, each.lower, each.upper] for each in data.limits]
    columns = {
        "description": _description(readings),
        "readings": b"",
        "synthetic": data.synthetic,
        "limits": {"rows": limits, "notes": list(data.limit_notes)},
        "parts": parts,
    }
    return columns, pieces


def digests_of(parts: Mapping[str, Any]) -> list[str]:
    return [digest for name in _TABLES if parts.get(name) for digest in parts[name]["pieces"]]


def unpack(row: Any, pieces: Pieces) -> DataSet:
    parts = row.parts
    if parts:
        table = pieces.joined(parts["readings"]["pieces"])
        arrays = {str(name): table[name].to_numpy() for name in table}
    else:
        # Up to format 0004, each version held all its readings itself.
        with np.load(io.BytesIO(row.readings)) as stored:
            arrays = dict(stored)
    status, tasks = parts.get("status"), parts.get("tasks")
    return DataSet(
        row.name,
        _readings(row.description, arrays, row.description.get("synthetic", row.synthetic)),
        tuple(Limit(*each) for each in row.limits["rows"]),
        tuple(row.limits["notes"]),
        row.version,
        status=StatusTable(*_unpack_table(status, pieces)) if status else None,
        tasks=TaskTable(*_unpack_table(tasks, pieces)) if tasks else None,
        today=datetime.date.fromisoformat(parts["today"]) if parts.get("today") else None,
        amendments=tuple(Amendment(*each) for each in parts.get("amendments", [])),
    )


def _reading_rows(readings: Readings) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "aircraft": readings.aircraft.astype("<i4"),
        "parameter": readings.parameter.astype("<i4"),
        "time": readings.time,
        "value": readings.value,
    }
    if readings.day is not None:
        columns["day"] = readings.day
    columns |= {f"condition_{number}": each.values for number, each in enumerate(readings.conditions)}
    return pd.DataFrame(columns)


def _description(readings: Readings) -> dict[str, Any]:
    return {
        "aircraft": readings.aircraft_names,
        "parameters": readings.parameter_names,
        "units": readings.parameter_units,
        "time_unit": readings.time_unit,
        "day_zero": readings.day_zero,
        "groups": list(readings.groups.items()),
        "faults": list(readings.faults.items()),
        "notes": readings.notes,
        "events": readings.events,
        "conditions": [[each.name, each.unit, each.labels] for each in readings.conditions],
        "synthetic": readings.synthetic,
    }


def _readings(description: dict[str, Any], arrays: Mapping[str, Any], synthetic: bool) -> Readings:
    return Readings(
        aircraft=arrays["aircraft"].astype(np.intp),
        parameter=arrays["parameter"].astype(np.intp),
        time=arrays["time"],
        value=arrays["value"],
        aircraft_names=tuple(description["aircraft"]),
        parameter_names=tuple(description["parameters"]),
        parameter_units=tuple(description["units"]),
        time_unit=description["time_unit"],
        day_zero=description.get("day_zero"),
        day=arrays.get("day"),
        groups={name: tuple(members) for name, members in description["groups"]},
        faults=dict(description["faults"]),
        notes=tuple(description["notes"]),
        synthetic=synthetic,
        events=tuple(Event(*event) for event in description.get("events", [])),
        conditions=tuple(
            Condition(name, unit, arrays[f"condition_{number}"], tuple(labels))
            for number, (name, unit, labels) in enumerate(description.get("conditions", []))
        ),
    )


def _pack_table(table: StatusTable | TaskTable | None, key: list[str], pieces: Pieces) -> dict[str, Any] | None:
    if table is None:
        return None
    return {"pieces": pieces.cut(table.rows, key), "notes": table.notes, "synthetic": table.synthetic}


def _unpack_table(stored: dict[str, Any], pieces: Pieces) -> tuple[pd.DataFrame, tuple[str, ...], bool]:
    return pieces.joined(stored["pieces"]), tuple(stored["notes"]), stored["synthetic"]
