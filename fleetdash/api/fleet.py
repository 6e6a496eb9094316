"""A fleet's readings and limits, from files or DataFrames."""

from collections.abc import Sequence
from typing import Any

from fleetdash.analyses.column_choices import Columns, roles_by_heading
from fleetdash.analyses.scenario import Number, Scenario, validated
from fleetdash.api.sources import PathOrFrame, source_of
from fleetdash.caching import frozen
from fleetdash.errors import InputError
from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.tables.options import ReadOptions, Role

COLUMN_KEYS: dict[str, Role] = {
    "aircraft_column": "aircraft",
    "time_column": "time",
    "date_column": "date",
    "parameter_column": "parameter",
    "value_column": "value",
    "group_column": "group",
    "condition_column": "condition",
    "event_column": "event",
    "ignore_column": "ignore",
}


class OneLimit(Scenario):
    limit: Number | None = None


class ChosenColumns(Scenario):
    columns: Columns | None = None


class Fleet:
    """Checked readings with their limits, as `read_fleet` gives them. It cannot be changed."""

    def __init__(self, data: DataSet) -> None:
        self._data = frozen(data)

    @property
    def warnings(self) -> list[str]:
        """What the reader assumed or left out."""
        return list(self._data.notes)

    def __repr__(self) -> str:
        readings = self._data.readings
        size = f"{len(readings.aircraft_names):,} aircraft, {counted(len(readings.time), 'reading')}"
        return f"<Fleet {self._data.title}: {size} of {listed(readings.parameter_names)}>"


def read_fleet(
    readings: PathOrFrame, limits: PathOrFrame | None = None, *, limit: float | None = None, **corrections: Any
) -> Fleet:
    """Read inspection readings, and their limits, from files or DataFrames.

    `limit` is one figure, for readings of a single parameter. `corrections` are the reader's flags of
    `fleetdash rank`, with underscores, such as `time_column="TSN"` or `condition_column=["mode", "OAT"]`; or
    `columns`, which gives each role its heading or headings: `columns={"time": "TSN", "ignore": ["Sn"]}`.
    """
    return Fleet(read_data(readings, limits, limit, corrections))


def read_data(
    readings: PathOrFrame, limits: PathOrFrame | None, limit: float | None, corrections: dict[str, Any]
) -> DataSet:
    if limits is not None and limit is not None:
        raise InputError("Give a table of limits or one limit, not both.", "limits")
    if isinstance(limits, int | float):
        raise InputError(f"limits: it must be a path or a DataFrame. For one figure, write limit={limits:g}.", "limits")
    return read_data_set(
        source_of(readings, "readings"),
        None if limits is None else source_of(limits, "limits"),
        _read_options(corrections),
        validated(OneLimit, {"limit": limit}).limit,
    )


def data_of(fleet: Fleet) -> DataSet:
    if not isinstance(fleet, Fleet):
        raise InputError(f"The fleet must come from fleetdash.read_fleet, and this is a {type(fleet).__name__}.")
    return fleet._data


def _read_options(corrections: dict[str, Any]) -> ReadOptions:
    columns = roles_by_heading(validated(ChosenColumns, {"columns": corrections.get("columns")}).columns)
    for key, role in COLUMN_KEYS.items():
        names = corrections.get(key) or []
        if isinstance(names, str) or not isinstance(names, Sequence):
            names = [names]
        for name in map(str, names):
            if columns.setdefault(name, role) != role:
                raise InputError(f"Column {quoted(name)} cannot be both {columns[name]} and {role}. Choose one.", key)
    others = {key: value for key, value in corrections.items() if key not in COLUMN_KEYS}
    for key in ("never_ask", "failed_values"):
        if key in others:
            raise InputError(f"{key}: there is no such key.", key)
    return validated(ReadOptions, others | {"columns": columns})
