"""Checked inspection readings, and a data set: readings with their limits."""

import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.caching import frozen_property
from fleetdash.tables.kinds.limits import Course, Limit, course_of
from fleetdash.tables.kinds.schedule.tables import StatusTable, TaskTable

EventKind = Literal["replaced", "failed", "retired"]


class Event(NamedTuple):
    aircraft: int
    parameter: int  # -1 where none is named
    time: float
    kind: EventKind


@dataclass(frozen=True, eq=False)
class Condition:
    """Something that readings were taken under, such as the flight mode or the outside air temperature."""

    name: str
    unit: str
    values: FloatArray  # one for each reading; NaN where blank
    labels: tuple[str, ...] = ()  # if it is given by names, of which `values` then holds the positions

    def take(self, readings: BoolArray | IntArray) -> "Condition":
        return replace(self, values=self.values[readings])


@dataclass(frozen=True, eq=False)
class Readings:
    """The four arrays have one entry for each reading, sorted by aircraft, parameter, time and value."""

    aircraft: IntArray
    parameter: IntArray
    time: FloatArray
    value: FloatArray
    aircraft_names: tuple[str, ...]  # including any with no readings
    parameter_names: tuple[str, ...]
    parameter_units: tuple[str, ...]
    time_unit: str
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # each aircraft's batch, base and so on
    faults: Mapping[str, str] = field(default_factory=dict)  # by aircraft: a cell that could not be read
    notes: tuple[str, ...] = ()
    synthetic: bool = False
    events: tuple[Event, ...] = ()
    conditions: tuple[Condition, ...] = ()
    day_zero: int | None = None  # if time is counted from a date: that date, as a spreadsheet numbers it
    day: FloatArray | None = None  # each reading's date, numbered likewise, where dates stand beside a clock; or NaN

    def only(self, kept: BoolArray | IntArray, events: Iterable[Event]) -> "Readings":
        arrays = {name: getattr(self, name)[kept] for name in ("aircraft", "parameter", "time", "value")}
        conditions = tuple(condition.take(kept) for condition in self.conditions)
        day = None if self.day is None else self.day[kept]
        return replace(self, events=tuple(events), conditions=conditions, day=day, **arrays)

    def of_aircraft(self, numbers: IntArray) -> "Readings":
        """Only those aircraft, numbered anew. `numbers` rise."""
        anew = np.full(len(self.aircraft_names), -1)
        anew[numbers] = np.arange(len(numbers))
        events = [each._replace(aircraft=int(anew[each.aircraft])) for each in self.events if anew[each.aircraft] >= 0]
        kept = self.only(anew[self.aircraft] >= 0, events)
        return replace(
            kept,
            aircraft=anew[kept.aircraft],
            aircraft_names=tuple(self.aircraft_names[number] for number in numbers),
            groups={name: tuple(members[number] for number in numbers) for name, members in self.groups.items()},
        )

    @frozen_property
    def days(self) -> FloatArray | None:
        """Each reading's day, whether dates stand beside a clock or are the clock. None if there are no dates."""
        return self.day if self.day_zero is None else self.day_zero + self.time

    @frozen_property
    def courses(self) -> list[Course]:
        return [
            course_of(self.aircraft[self.parameter == number], self.value[self.parameter == number])
            for number in range(len(self.parameter_names))
        ]


NO_READINGS = Readings(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0), np.empty(0), (), (), (), "h")


class Amendment(NamedTuple):
    """A reading that a planner excluded or corrected, as it was. Where time is a date, `time` is that day."""

    aircraft: str
    parameter: str
    time: float
    value: float
    day: float | None
    conditions: Mapping[str, float]
    new_time: float | None = None  # of a correction
    new_value: float | None = None

    @property
    def is_excluded(self) -> bool:
        return self.new_value is None


@dataclass(frozen=True, eq=False)
class DataSet:
    """One version of a fleet. One that is kept for its due list alone has NO_READINGS."""

    name: str
    readings: Readings
    limits: tuple[Limit, ...]  # one for each parameter, in their order
    limit_notes: tuple[str, ...] = ()
    version: int = 1
    previous: Callable[[], "DataSet"] | None = None  # loads the version before
    status: StatusTable | None = None
    tasks: TaskTable | None = None
    today: datetime.date | None = None  # an example's own date, so that it does not age
    amendments: tuple[Amendment, ...] = ()
    before_latest_readings: Callable[[], "DataSet"] | None = None  # loads the version before the last upload of them

    @property
    def has_readings(self) -> bool:
        return len(self.readings.time) > 0

    @property
    def synthetic(self) -> bool:
        return any(part.synthetic for part in (self.readings, self.status, self.tasks) if part)

    @property
    def title(self) -> str:
        return data_title(self.name, self.version, self.synthetic)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.readings.notes, *self.limit_notes)


class Changed(NamedTuple):
    data: DataSet
    what: str  # as in "Excluded the play of H-05 at 1,200 h"


def data_title(name: str, version: int, synthetic: bool) -> str:
    return name + f", version {version}" * (version > 1) + " (synthetic)" * synthetic
