"""Readings and limits as they are stored. This is a released format: change it only with a migration."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import Condition, Event, Readings


def pack_readings(readings: Readings) -> dict[str, Any]:
    """The values of the columns `description`, `readings` and `synthetic`."""
    arrays = io.BytesIO()
    indices = {"aircraft": readings.aircraft.astype("<i4"), "parameter": readings.parameter.astype("<i4")}
    conditions = {f"condition_{number}": each.values for number, each in enumerate(readings.conditions)}
    np.savez(arrays, allow_pickle=False, time=readings.time, value=readings.value, **indices, **conditions)
    description = {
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
    }
    return {"description": description, "readings": arrays.getvalue(), "synthetic": readings.synthetic}


def unpack_readings(description: dict[str, Any], content: bytes, synthetic: bool) -> Readings:
    with np.load(io.BytesIO(content)) as arrays:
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


def pack_limits(limits: Sequence[Limit], notes: Sequence[str]) -> dict[str, Any]:
    return {"rows": [[each.parameter, each.nominal, each.lower, each.upper] for each in limits], "notes": list(notes)}


def unpack_limits(stored: dict[str, Any]) -> tuple[tuple[Limit, ...], tuple[str, ...]]:
    return tuple(Limit(*row) for row in stored["rows"]), tuple(stored["notes"])
