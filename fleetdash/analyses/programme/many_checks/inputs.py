"""A programme's inputs, with every name, default and clock settled. Kept plans store them: add, but never rename."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fleetdash.analyses.scenario import Scenario, Today
from fleetdash.models.programme.many_checks.problem import Unit

MOST_AIRCRAFT, MOST_PERIODS, MOST_CELLS, MOST_PERIOD_DAYS = 200, 260, 11_000, 92
MOST_CHECKS_EACH, MOST_ITEMS = 40, 20_000
UNITS: tuple[Unit, ...] = ("hours", "cycles", "days")
MAIN_HANGAR = "main"
# The one key of `demand` or of `slots`, where a bare figure serves several types or hangars.
WHOLE_FLEET, ALL_HANGARS = "Whole fleet", "All hangars"

# A scheduled task; a replacement that a forecast calls for; or an inspection, where the forecast is extrapolated.
Kind = Literal["check", "replacement", "inspection"]
# What an alert is about. "left_out": a limit or an aircraft that the plan does not know; "grounded": at the start.
Topic = Literal["pin", "no_due_list", "no_durations", "left_out", "grounded", "not_done", "slots", "tolerance"]
Figure = Annotated[float, Field(ge=-1e12, le=1e12)]
Size = Annotated[float, Field(ge=0, le=1e12)]
Count = Annotated[int, Field(ge=0, le=100_000)]


class Limit(Scenario):
    unit: Unit
    left: Figure  # at the start
    every: Annotated[Size, Field(gt=0)] | None = None  # None if it happens once
    tolerance: Size = 0.0  # in `unit`


class Item(Scenario):
    """One check of one aircraft."""

    check: str
    kind: Kind = "check"
    days: Count | None = None  # 0 for line work; None where nothing says how to do it
    hangar: str = MAIN_HANGAR
    limits: tuple[Limit, ...] = ()
    includes: tuple[str, ...] = ()  # once settled, all that it includes at any depth
    is_unknown: bool = False  # its status is, so it is done before the aircraft flies
    is_exceeded: bool = False  # a reading is over its limit
    is_likely: bool = False  # a forecast that falls due at the usual use, and so may go alongside another visit
    record: Figure | None = None  # a figure in the fleet's records that rises when it is done


class Tail(Scenario):
    """One aircraft."""

    name: str
    type: str = ""
    cycles_per_hour: Annotated[Size, Field(gt=0)] = 1.0
    items: tuple[Item, ...] = ()
    busy_days: Count = 0  # of a check that is under way at the start
    busy_hangar: str = MAIN_HANGAR
    busy_check: str = ""
    hours_per_day: Size | None = None  # its usual use
    status_date: datetime.date | None = None
    status_hours: Figure | None = None


class FixedVisit(Scenario):
    aircraft: str
    check: str
    period: Count  # from 0


class Setting(Scenario):
    """One input in words, and where it came from."""

    key: str
    label: str
    value: str
    source: str = ""  # empty if the planner gave it

    @property
    def is_given(self) -> bool:
        return not self.source


class Alert(Scenario):
    """A warning that must be seen before the plan is trusted."""

    topic: Topic
    text: str


class Inputs(Scenario):
    start_date: Today
    period_days: int = Field(ge=1, le=MOST_PERIOD_DAYS)
    periods: int = Field(ge=1, le=MOST_PERIODS)
    demand: dict[str, list[Size]]  # by type
    slots: dict[str, list[Count]]  # by hangar
    min_ready: list[Count]
    most_hours: Size
    least_hours: Size
    in_hand: dict[str, Size] = Field({})  # by check
    aircraft: tuple[Tail, ...] = Field(min_length=1, max_length=MOST_AIRCRAFT)
    pins: tuple[FixedVisit, ...] = ()  # those that can be kept
    settings: tuple[Setting, ...] = ()
    alerts: tuple[Alert, ...] = ()
    warnings: tuple[str, ...] = ()  # with the alerts' texts
    fleet: str = ""  # its title; empty where everything was typed
    fleet_version: int = 1
    today: datetime.date | None = None
    synthetic: bool = False
    caution: str = ""  # about the forecasts

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        lengths = [*map(len, self.demand.values()), *map(len, self.slots.values()), len(self.min_ready)]
        if set(lengths) != {self.periods}:
            raise ValueError("a list does not have a figure for each period")
        if (
            len(self.aircraft) * self.periods > MOST_CELLS
            or sum(len(tail.items) for tail in self.aircraft) > MOST_ITEMS
        ):
            raise ValueError("it is over the limits on size")
        for tail in self.aircraft:
            if not {name for item in tail.items for name in item.includes} <= {item.check for item in tail.items}:
                raise ValueError(f"a check of {tail.name} includes one that it lacks")
        return self

    def date_of(self, period: int) -> datetime.date:
        return self.start_date + datetime.timedelta(period * self.period_days)

    def period_of(self, date: datetime.date) -> int:
        return (date - self.start_date).days // self.period_days
