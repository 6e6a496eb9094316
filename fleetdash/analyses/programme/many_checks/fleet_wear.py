"""Wear forecasts as checks: a replacement that happens once, or an inspection where the forecast is extrapolated."""

import math
from dataclasses import dataclass

from fleetdash.analyses.due.aircraft_status import CLOCK_OF_UNIT, rows_of
from fleetdash.analyses.due.items import DueItems
from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.analyses.forecast.use import use_of
from fleetdash.analyses.programme.many_checks.drafts import DraftItem, DraftTail, Notes
from fleetdash.analyses.programme.many_checks.fleet_aircraft import Days, owner_of
from fleetdash.analyses.programme.many_checks.inputs import Kind
from fleetdash.models.programme.many_checks.problem import Unit
from fleetdash.tables.cells.dates import date_of
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.readings import DataSet

# A reading over its limit is past due by some amount that nobody knows. Any amount grounds the aircraft.
EXCEEDED_BY = 1.0


@dataclass(frozen=True)
class Wear:
    """How a plan moves one forecast along the clock of its readings."""

    aircraft: str
    check: str
    path: int
    at_start: float
    per_hour: float
    per_day: float


def add_wear(tails: dict[str, DraftTail], data: DataSet, due: DueItems, days: Days, notes: Notes) -> list[Wear]:
    if (result := due.forecast) is None:
        return []
    use, time_unit, found = use_of(data), data.readings.time_unit, []
    clock, records = CLOCK_OF_UNIT.get(time_unit), wear_records(tails, result)
    status_day = due.status.day.to_numpy()[rows_of(data.readings.aircraft_names, due.status)]
    for row in due.items[due.items.kind == "forecast"].to_dict("records"):
        tail, check = _placed(tails, row["aircraft"], row["check"])
        if tail is None:
            continue
        if row["path"] < 0:
            notes.warn("There is no wear forecast for ", row["aircraft"], ", so wear does not limit it in this plan.")
            continue
        number = int(result.paths.aircraft[row["path"]])
        left, since, per_day = row["remaining"], float(use.last_day[number]), float(use.per_day[number])
        hours_per_day = tail.hours_per_day or 0.0
        unit: Unit = "hours"
        scale = 1.0  # of the readings' clock in one `unit`
        if clock in ("hours", "cycles"):
            unit = "hours" if clock == "hours" else "cycles"
            if row[f"remaining_{clock}"] < left:
                left, since = row[f"remaining_{clock}"], float(status_day[number])
            per_day = hours_per_day * tail.cycles_per_hour if clock == "cycles" else hours_per_day
        elif clock == "days":
            unit, per_day = "days", 1.0
        elif per_day > 0 and hours_per_day > 0:
            scale = per_day / hours_per_day
            notes.warn(f"Readings are in {time_unit}, which are turned into hours at each aircraft's usual use.")
        elif row["exceeded"]:
            per_day = 0.0
        else:
            opening = f"Readings are in {time_unit}, and with no dates those cannot be turned into hours. "
            notes.alert("left_out", f"{opening}This plan does NOT allow for the wear of ", tail.name, ".")
            continue
        if math.isnan(since):
            notes.warn("The latest readings have no date, and are taken as today's, for ", tail.name, ".")
            since = days.today
        flown = per_day * max(days.start - since, 0)
        at_start, runs_out = days.carried(left, since, per_day)
        kind: Kind = "inspection" if row["extrapolated"] else "replacement"
        tail.items[name_key(check)] = DraftItem(
            check=check,
            kind=kind,
            left={unit: -EXCEEDED_BY if row["exceeded"] else (left - flown if unit == "days" else at_start) / scale},
            every={unit: row["remaining"] / scale} if row["extrapolated"] else {},
            is_exceeded=bool(row["exceeded"]),
            is_from_fleet=True,
            due_before_start=None if runs_out is None or row["exceeded"] else date_of(runs_out),
            record=records.get((name_key(tail.name), name_key(check), kind)),
        )
        if not row["exceeded"]:
            now = float(result.hours[number]) + row["remaining"] - left + flown
            per_hour = {"hours": scale, "cycles": tail.cycles_per_hour, "days": 0.0}[unit]
            found.append(Wear(tail.name, check, row["path"], now, per_hour, float(unit == "days")))
    return found


def wear_records(tails: dict[str, DraftTail], result: Forecast) -> dict[tuple[str, str, Kind], float]:
    """By the name keys of aircraft and check: when the part was fitted, and when it was last read."""
    found, readings = episodes(result.data), result.data.readings
    last_read = found.paths.time[found.paths.last]
    records: dict[tuple[str, str, Kind], float] = {}
    for aircraft, parameter, fitted, read in zip(
        found.aircraft, found.parameter, found.fitted_at, last_read, strict=True
    ):
        tail, check = _placed(tails, readings.aircraft_names[aircraft], readings.parameter_names[parameter])
        if tail:
            records[name_key(tail.name), name_key(check), "replacement"] = float(fitted)
            records[name_key(tail.name), name_key(check), "inspection"] = float(read)
    return records


def parameter_of(check: str) -> str:
    return check.partition(" / ")[0].removesuffix(" (wear)")


def _placed(tails: dict[str, DraftTail], name: str, parameter: str) -> tuple[DraftTail | None, str]:
    """The aircraft that those readings belong to, and the name of their check."""
    aircraft, position = (name, "") if name_key(name) in tails else owner_of(name)
    tail = tails.get(name_key(aircraft))
    namesake = tail.items.get(name_key(parameter)) if tail else None
    check = f"{parameter} (wear)" if namesake and namesake.kind == "check" else parameter
    return tail, f"{check} / {position}" if position else check
