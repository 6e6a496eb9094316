"""The inputs to a programme with many checks, as a planner gives them."""

import datetime
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, WrapSerializer, model_validator

from fleetdash.analyses.forecast.scenario import (
    DEFAULT_METHOD,
    DEFAULT_RECENT_INTERVALS,
    DEFAULT_SIGNIFICANCE,
    Gamma,
    MethodSetting,
    RecentIntervals,
    Significance,
)
from fleetdash.analyses.programme.many_checks.inputs import MOST_AIRCRAFT, MOST_ITEMS, MOST_PERIOD_DAYS, MOST_PERIODS
from fleetdash.analyses.programme.many_checks.kept import KeptPlan
from fleetdash.analyses.scenario import DEFAULT_GAMMA, Name, Number, Scenario, Seed, Today, Whole, refusal
from fleetdash.phrases import listed

DEFAULT_PERIODS, DEFAULT_PERIOD_DAYS = 26, 7
MOST_CHECKS, MOST_PINS, MOST_GROUPS = 500, 2000, 50
# Any of these makes a programme one with many checks.
OWN_KEYS = (
    *("checks", "due", "due_list", "status", "start_date", "period_days", "min_hours_per_aircraft"),
    *("pins", "kept_plan", "plan_again", "today"),
)
ONE_CHECK_KEYS = ("check_periods", "life_after_check", "start_month", "ready_hours")
ONE_CHECK_AIRCRAFT_KEYS = ("remaining_hours", "next_check_hours", "in_hangar_periods", "pinned_checks")


def has_many_checks(values: Mapping[str, Any]) -> bool:
    """A fleet with no word of one kind of check is planned from its own due list."""
    given = {key for key, value in values.items() if value is not None}
    return bool(given & {*OWN_KEYS}) or ("data" in given and not given & {*ONE_CHECK_KEYS})


def next_monday(today: datetime.date) -> datetime.date:
    return today + datetime.timedelta(7 - today.weekday())


def _shape(value: Any) -> str:
    if isinstance(value, Mapping):
        return "<table>"
    if isinstance(value, list | tuple):
        return "<list>"
    return "<word>" if value == "balanced" else "<one>"


def _text(given: Any) -> Any:
    """An aircraft, a type or a check may go by a number."""
    return str(given) if type(given) is int else given


def _one_as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def _by_shape(takes: str) -> Discriminator:
    return Discriminator(_shape, custom_error_type="shape", custom_error_message=f"it must be {takes}")


# Pydantic warns when it writes out a tagged union of plain values, which need no converting.
_AS_IT_IS = WrapSerializer(lambda value, _handler: value)
_FIGURES = "one figure, or a list with one for each period"
Named = Annotated[Name, BeforeValidator(_text)]
Hours = Annotated[Number, Field(ge=0, le=1e8)]
Count = Annotated[Whole, Field(ge=0, le=10_000)]
Days = Annotated[Number, Field(ge=0, le=3650)]
Interval = Annotated[Number, Field(ge=0.01, le=1e8)]
Left = Annotated[Number, Field(ge=-1e8, le=1e8)]
_Hours = Annotated[Hours, Tag("<one>")] | Annotated[list[Hours], Tag("<list>")]
_Counts = Annotated[Count, Tag("<one>")] | Annotated[list[Count], Tag("<list>")]
HoursByPeriod = Annotated[_Hours, _by_shape(_FIGURES)]
CountByPeriod = Annotated[_Counts, _by_shape(_FIGURES), _AS_IT_IS]
_GROUPS = Field(max_length=MOST_GROUPS)
HoursByType = Annotated[
    _Hours | Annotated[dict[Named, HoursByPeriod], _GROUPS, Tag("<table>")],
    _by_shape(f"{_FIGURES}, or a table of those by type"),
    _AS_IT_IS,
]
SlotsByHangar = Annotated[
    _Counts | Annotated[dict[Named, CountByPeriod], _GROUPS, Tag("<table>")],
    _by_shape(f"{_FIGURES}, or a table of those by hangar"),
    _AS_IT_IS,
]
InHand = Annotated[
    Annotated[Hours, Tag("<one>")]
    | Annotated[Literal["balanced"], Tag("<word>")]
    | Annotated[dict[Named, Hours], Tag("<table>")],
    _by_shape("“balanced”, or a table of hours by check"),
    _AS_IT_IS,
]


class Check(Scenario):
    name: Named = Field(title="Check")
    takes_days: Days | None = Field(None, title="Days in the hangar", description="0 for line work")
    every_hours: Interval | None = Field(None, title="Every (hours)")
    every_cycles: Interval | None = Field(None, title="Every (cycles)")
    every_days: Interval | None = Field(None, title="Every (days)")
    tolerance: Number | None = Field(None, ge=0, lt=1, title="Tolerance", description="A share of the interval: 0.1")
    hangar: Named | None = Field(None, title="Hangar")
    includes: Annotated[list[Named], BeforeValidator(_one_as_list), _GROUPS] | None = Field(
        None, title="Includes", description="The checks that are done with it"
    )


class Aircraft(Scenario):
    name: Named = Field(title="Aircraft")
    type: Named | None = Field(None, title="Type")
    cycles_per_hour: Number | None = Field(None, ge=1e-3, le=1000, title="Cycles per hour")
    in_hangar_days: Days | None = Field(
        None, title="Days still in the hangar", description="From the start, of a check that is under way"
    )
    check: Named | None = Field(None, title="Check under way")
    hangar: Named | None = Field(None, title="In hangar", description="If not that of the check under way")


class Due(Scenario):
    aircraft: Named = Field(title="Aircraft")
    check: Named = Field(title="Check")
    remaining_hours: Left | None = Field(None, title="Hours left", description="At the start")
    remaining_cycles: Left | None = Field(None, title="Cycles left", description="At the start")
    remaining_days: Left | None = Field(None, title="Days left", description="At the start")
    takes_days: Days | None = Field(None, title="Days in the hangar", description="For this aircraft")


class Pin(Scenario):
    aircraft: Named = Field(title="Aircraft")
    check: Named = Field(title="Check")
    date: Today | None = Field(None, title="Date", description="It begins with the period that holds this date")
    period: Whole | None = Field(None, ge=1, le=100_000, title="Period", description="From 1, in place of a date")

    @model_validator(mode="after")
    def _says_when(self) -> Self:
        if (self.date is None) == (self.period is None):
            raise ValueError("give either a date or a period")
        return self


class PlanScenario(Scenario):
    analysis: Literal["programme"] = "programme"
    data: str | None = Field(None, title="Fleet")
    today: Today | None = Field(None, title="Today", description="The date to count from, if not the real one")
    start_date: Today | None = Field(None, title="From", description="By default next Monday")
    period_days: Whole = Field(DEFAULT_PERIOD_DAYS, ge=1, le=MOST_PERIOD_DAYS, title="Days in a period")
    periods: Whole = Field(DEFAULT_PERIODS, ge=1, le=MOST_PERIODS, title="Periods to plan", description="Usually weeks")
    hours_per_period: HoursByType | None = Field(
        None, title="Hours to fly", description="In a period, by type. By default the fleet's recent flying"
    )
    max_hours_per_aircraft: Number | None = Field(
        None, ge=1, le=1e6, title="Most for one aircraft", description="Hours in a period"
    )
    min_hours_per_aircraft: Number | None = Field(
        None, ge=0, le=1e6, title="Least for one aircraft", description="Hours in a period"
    )
    hangar_slots: SlotsByHangar | None = Field(None, title="Hangar slots", description="Visits in a period, by hangar")
    min_ready: CountByPeriod = Field(0, title="Aircraft to keep ready")
    hours_in_hand: InHand | None = Field(
        None,
        title="Hours to keep for the end",
        description="The fleet's, by check. Or “balanced”, so that the next programme does not start drained",
    )
    checks: list[Check] = Field([], max_length=MOST_CHECKS, title="Checks")
    aircraft: list[Aircraft] = Field([], max_length=MOST_AIRCRAFT, title="Aircraft")
    due: list[Due] = Field([], max_length=MOST_ITEMS, title="Due items to add or change")
    pins: list[Pin] = Field([], max_length=MOST_PINS, title="Fixed dates")
    gamma: Gamma = DEFAULT_GAMMA
    method: MethodSetting = DEFAULT_METHOD
    recent_intervals: RecentIntervals = DEFAULT_RECENT_INTERVALS
    significance: Significance = DEFAULT_SIGNIFICANCE
    search_seconds: Number | None = Field(
        None, ge=0.1, le=600, title="Search for about (s)", description="An amount of work, the same on any computer"
    )
    seed: Seed = Field(1, title="Random seed")
    kept_plan: KeptPlan | None = Field(None, title="Saved plan", description="It is shown as it is")
    plan_again: bool = Field(False, title="Plan again", description="Changing as little of the saved plan as may be")

    @model_validator(mode="before")
    @classmethod
    def _is_of_one_kind(cls, values: Any) -> Any:
        if not isinstance(values, Mapping):
            return values
        rows = values["aircraft"] if isinstance(values.get("aircraft"), list) else []
        foreign = [key for key in ONE_CHECK_KEYS if key in values]
        in_rows = [key for key in ONE_CHECK_AIRCRAFT_KEYS if any(isinstance(row, dict) and key in row for row in rows)]
        if foreign or in_rows:
            own = [key for key in OWN_KEYS if key in values] or ["data with no life_after_check"]
            raise refusal(
                foreign[0] if foreign else "aircraft",
                f"this scenario mixes two kinds of programme. One with a single kind of check, in months, has "
                f"{listed(foreign + in_rows)}; one with many checks has {listed(own)}. Keep the keys of one kind",
            )
        if isinstance(values.get("due"), str):
            raise refusal("due", "no file can be opened here. Add the due list to a fleet, and name that in data")
        return values

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.data is None and self.kept_plan is None and not self.due:
            raise refusal("due", "list what each aircraft has left to its checks, or name a fleet in data")
        if self.plan_again and self.is_kept_alone:
            raise refusal("plan_again", "there is nothing new to plan from. Name the fleet in data, or give due")
        if self.plan_again and self.kept_plan is None:
            raise refusal("plan_again", "there is no kept_plan to start from")
        for key in ("hours_per_period", "hangar_slots", "min_ready"):
            given = getattr(self, key)
            for name, figures in given.items() if isinstance(given, dict) else [("", given)]:
                if isinstance(figures, list) and len(figures) != self.periods:
                    whose = f" of {name}" if name else ""
                    raise refusal(
                        key,
                        f"there are {len(figures)} figures{whose} for {self.periods} periods. "
                        "Give one, or one for each",
                    )
        return self

    @property
    def is_kept_alone(self) -> bool:
        return self.kept_plan is not None and self.data is None and not self.due

    @property
    def starts_afresh(self) -> bool:
        """Whether the start is by default next Monday, and not that of the kept plan."""
        return self.kept_plan is None or (self.plan_again and self.data is not None)
