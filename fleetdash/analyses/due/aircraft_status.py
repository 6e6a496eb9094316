"""Each aircraft's latest hours, cycles and use, from the status table and from dated readings."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdash.analyses.forecast.use import use_of
from fleetdash.arrays import FloatArray, IntArray, ratio
from fleetdash.caching import cached
from fleetdash.phrases import listed
from fleetdash.tables.cells.names import name_key, natural_order
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.tables.kinds.schedule.tables import STATUS_NUMBERS, STATUS_TEXTS

# The clock of a status table that readings in each unit are on.
CLOCK_OF_UNIT = {"h": "hours", "cycles": "cycles", "landings": "cycles", "flights": "cycles", "days": "days"}
_GROUPS = {
    "base": Phrases("base, airbase, station, site, location, база, аэродром, аеродром"),
    "type": Phrases("type, model, variant, тип"),
}


@dataclass(frozen=True, eq=False)
class FleetStatus:
    """Both tables have the same rows."""

    present: pd.DataFrame
    stated: pd.DataFrame  # the status table's own row where there is one: a due list's "remaining" counts from that
    cycles_per_day: FloatArray
    notes: tuple[str, ...]


def present_status(data: DataSet) -> pd.DataFrame:
    """The columns of a status table, for every aircraft that the readings, the status or the tasks name."""
    return fleet_status(data).present.copy()


def rows_of(names: pd.Series | tuple[str, ...], status: pd.DataFrame) -> IntArray:
    """Each name's row in `status`, or -1."""
    position = {name_key(name): row for row, name in enumerate(status.aircraft)}
    codes, distinct = pd.factorize(np.asarray(names, dtype=object))
    return np.array([position.get(name_key(name), -1) for name in distinct], dtype=np.intp)[codes]


def at_rows(values: pd.Series | FloatArray, rows: IntArray) -> FloatArray:
    """NaN at -1."""
    return np.append(np.asarray(values, dtype=float), np.nan)[rows]


@cached(4)
def fleet_status(data: DataSet) -> FleetStatus:
    stated = _from_table(data)
    numbers = {key: stated[key].to_numpy(copy=True) for key in STATUS_NUMBERS}
    numbers["cycles_per_day"] = numbers["hours_per_day"] * numbers["cycles_per_hour"]
    notes = _take_readings(data, stated, numbers) if data.has_readings else []
    cycles_per_day = numbers.pop("cycles_per_day")
    present = stated.assign(**numbers)
    has_own = stated[["day", "hours", "cycles"]].notna().any(axis=1).to_numpy()
    stated = present.assign(**{key: np.where(has_own, stated[key], present[key]) for key in ("day", "hours", "cycles")})
    return FleetStatus(present, stated, cycles_per_day, tuple(notes))


def _from_table(data: DataSet) -> pd.DataFrame:
    spellings: dict[str, str] = {}
    tables = [table.rows.aircraft.unique() for table in (data.status, data.tasks) if table]
    for names in (data.readings.aircraft_names, *tables):
        for name in filter(None, names):
            spellings.setdefault(name_key(name), name)
    status = pd.DataFrame({"aircraft": sorted(spellings.values(), key=natural_order)}, dtype=object)
    columns = {key: np.full(len(status), "", dtype=object) for key in STATUS_TEXTS if key != "aircraft"}
    columns |= {key: np.full(len(status), np.nan) for key in STATUS_NUMBERS}
    if data.status:
        rows = rows_of(data.status.rows.aircraft, status)
        for key, values in columns.items():
            values[rows] = data.status.rows[key].to_numpy()
    rows = rows_of(data.readings.aircraft_names, status)
    for key, names_it in _GROUPS.items():
        if members := next((members for name, members in data.readings.groups.items() if names_it(name)), None):
            columns[key][rows] = np.where(columns[key][rows] == "", np.array(members, dtype=object), columns[key][rows])
    return status.assign(**{key: pd.Series(values, dtype=values.dtype) for key, values in columns.items()})


def _take_readings(data: DataSet, status: pd.DataFrame, numbers: dict[str, FloatArray]) -> list[str]:
    """Brings `numbers` up to the latest dated readings."""
    readings, use = data.readings, use_of(data)
    clock = CLOCK_OF_UNIT.get(readings.time_unit)
    if clock not in ("hours", "cycles"):
        return []
    rows = rows_of(readings.aircraft_names, status)
    latest, day, per_day = np.full((3, len(status)), np.nan)
    np.fmax.at(latest, rows[readings.aircraft], readings.time)
    day[rows] = use.last_day
    per_day[rows] = use.per_day
    rate = f"{clock}_per_day"
    numbers[rate] = np.where(np.isnan(numbers[rate]), per_day, numbers[rate])
    if clock == "hours":
        numbers["cycles_per_day"] = numbers[rate] * numbers["cycles_per_hour"]

    flown, days = latest - numbers[clock], day - numbers["day"]
    is_later = (days > 0) | ((days == 0) | np.isnan(numbers["day"])) & ~(flown <= 0)
    is_later = (is_later | np.isnan(numbers[clock])) & ~np.isnan(day + latest)
    # Then the readings count something else, such as an engine's hours.
    disagree = is_later & ((flown < 0) | ((clock == "hours") & (flown > 24 * (days + 1))))
    is_later &= ~disagree
    other = "cycles" if clock == "hours" else "hours"
    added = flown * numbers["cycles_per_hour"] if clock == "hours" else ratio(flown, numbers["cycles_per_hour"])
    is_estimated = is_later & (added > 0) & ~np.isnan(numbers[other])
    numbers[other] = np.where(is_estimated, numbers[other] + np.ceil(np.round(added, 6)), numbers[other])
    numbers[clock] = np.where(is_later, latest, numbers[clock])
    numbers["day"] = np.where(is_later, day, numbers["day"])

    notes = []
    if disagree.any():
        notes.append(
            f"The latest readings of {listed(list(status.aircraft[disagree]))} are later than the status table, but "
            f"their {clock} do not follow from it. The status table is used: check both."
        )
    if is_estimated.any():
        notes.append(
            f"The readings of {listed(list(status.aircraft[is_estimated]))} are later than the status table, so their "
            f"{other} are estimated from the cycles per hour."
        )
    return notes
