"""The inputs to the programme, and their translation into the model's terms."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator

from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.scenario import (
    DEFAULT_METHOD,
    DEFAULT_RECENT_INTERVALS,
    DEFAULT_SIGNIFICANCE,
    Gamma,
    MethodSetting,
    RecentIntervals,
    Significance,
)
from fleetdash.analyses.scenario import DEFAULT_GAMMA, Amount, Name, Number, Scenario, Seed, Whole, refusal
from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.one_check.rules import Problem
from fleetdash.phrases import listed, quoted
from fleetdash.tables.cells.names import name_key

MOST_AIRCRAFT, MOST_PERIODS, MOST_CELLS = 500, 120, 20_000
Count = Annotated[Whole, Field(ge=0, le=MOST_AIRCRAFT)]
Hours = Annotated[Number, Field(ge=0, le=1e8)]


def _one_or_many(value: Any) -> str:
    return "<list>" if isinstance(value, list) else "<word>" if value == "balanced" else "<one>"


def _next_month() -> str:
    return f"{date.today().replace(day=1) + timedelta(32):%Y-%m}"


_KIND = Discriminator(_one_or_many)
HoursByPeriod = Annotated[Annotated[Hours, Tag("<one>")] | Annotated[list[Hours], Tag("<list>")], _KIND]
CountByPeriod = Annotated[Annotated[Count, Tag("<one>")] | Annotated[list[Count], Tag("<list>")], _KIND]
InHand = Annotated[Annotated[Amount, Tag("<one>")] | Annotated[Literal["balanced"], Tag("<word>")], _KIND]


class Aircraft(Scenario):
    name: Name = Field(title="Aircraft")
    remaining_hours: Hours | None = Field(None, title="Hours left", description="In place of its forecast")
    next_check_hours: Hours | None = Field(None, title="Hours to next check", description="To its next scheduled check")
    in_hangar_periods: Whole = Field(
        0, ge=0, le=MOST_PERIODS, title="Months still in the hangar", description="Of a check that is under way"
    )
    pinned_checks: list[Annotated[Whole, Field(ge=1)]] = Field(
        [], title="Fixed dates (month no.)", description="The periods in which they begin, from 1"
    )


class ProgrammeScenario(Scenario):
    analysis: Literal["programme"] = "programme"
    periods: Whole = Field(ge=1, le=MOST_PERIODS, title="Months to plan")
    hours_per_period: HoursByPeriod = Field(title="Hours a month", description="For the fleet. Or a list: 900; 1200")
    max_hours_per_aircraft: Number = Field(
        ge=1e-3, le=1e6, title="Most for one aircraft", description="Hours in a month"
    )
    hangar_slots: CountByPeriod = Field(title="Hangar slots", description="Aircraft in check at once")
    check_periods: Whole = Field(ge=1, le=MOST_PERIODS, title="Months per check")
    life_after_check: Number = Field(ge=1e-3, le=1e8, title="Hours after a check")
    aircraft: list[Aircraft] = Field([], max_length=MOST_AIRCRAFT, title="Aircraft to add or change")
    data: str | None = Field(None, title="Hours left from")
    gamma: Gamma = DEFAULT_GAMMA
    method: MethodSetting = DEFAULT_METHOD
    recent_intervals: RecentIntervals = DEFAULT_RECENT_INTERVALS
    significance: Significance = DEFAULT_SIGNIFICANCE
    min_ready: CountByPeriod = Field(0, title="Aircraft to keep ready")
    ready_hours: Hours = Field(
        0, title="Hours left to count as ready", description="With fewer left, an aircraft is not ready"
    )
    hours_in_hand: InHand = Field(
        0.0,
        title="Hours to keep for the end",
        description="For the fleet. Or “balanced”: as many as today, up to half a life each",
    )
    start_month: str = Field(
        default_factory=_next_month,
        pattern=r"^[12]\d{3}-(0[1-9]|1[0-2])$",
        title="First month",
        description="Such as 2027-01",
    )
    search_seconds: Number | None = Field(
        None, ge=0.1, le=600, title="Search for about (s)", description="An amount of work, the same on any machine"
    )
    seed: Seed = Field(1, title="Random seed")

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.data is None and not self.aircraft:
            raise refusal("aircraft", "list them, or name a fleet")
        for key in ("hours_per_period", "hangar_slots", "min_ready"):
            if isinstance(given := getattr(self, key), list) and len(given) != self.periods:
                raise refusal(
                    key, f"there are {len(given)} figures for {self.periods} periods. Give one, or one for each"
                )
        keys = [name_key(each.name) for each in self.aircraft]
        for each, key in zip(self.aircraft, keys, strict=True):
            pins = sorted(each.pinned_checks)
            if keys.count(key) > 1:
                raise refusal("aircraft", f"{quoted(each.name)} is listed twice")
            if pins and pins[-1] > self.periods:
                raise refusal("aircraft", f"{quoted(each.name)} has a check fixed after the last period")
            if pins and (pins[0] <= each.in_hangar_periods or (np.diff(pins) < self.check_periods).any()):
                raise refusal("aircraft", f"the checks of {quoted(each.name)} overlap")
            if each.in_hangar_periods and each.next_check_hours is not None:
                raise refusal(
                    "aircraft",
                    f"{quoted(each.name)} leaves the hangar with the life after a check, which cannot be capped. "
                    "Fix the month of its next check instead",
                )
        if self.ready_hours > self.life_after_check:
            raise refusal("ready_hours", "that is more than the life after a check")
        return self

    @property
    def months(self) -> list[str]:
        first = date.fromisoformat(f"{self.start_month}-01")
        counts = (divmod(first.month - 1 + period, 12) for period in range(self.periods))
        return [f"{date(first.year + years, month + 1, 1):%b %Y}" for years, month in counts]


@dataclass(frozen=True)
class Inputs:
    fleet: Problem
    names: list[str]
    forecast_of: IntArray  # each aircraft's place in the forecast, or -1 if its hours were typed
    notes: list[str]


def inputs(scenario: ProgrammeScenario, forecast: Forecast | None) -> Inputs:
    typed = {name_key(each.name): each for each in scenario.aircraft}
    known = {name_key(name): n for n, name in enumerate(forecast.data.readings.aircraft_names)} if forecast else {}
    rows = typed
    if forecast:
        names = forecast.data.readings.aircraft_names
        flying = {
            key: Aircraft.model_construct(name=names[n]) for key, n in known.items() if not forecast.is_removed[n]
        }
        rows = flying | typed
    if not 0 < len(rows) <= MOST_AIRCRAFT or len(rows) * scenario.periods > MOST_CELLS:
        raise refusal(
            "aircraft",
            f"there are {len(rows):,}; the limits are {MOST_AIRCRAFT} aircraft and {MOST_CELLS:,} aircraft-periods",
        )
    remaining, forecast_of = np.zeros(len(rows)), np.full(len(rows), -1)
    pinned = np.zeros((len(rows), scenario.periods), dtype=bool)
    for number, (key, each) in enumerate(rows.items()):
        pinned[number, [period - 1 for period in each.pinned_checks]] = True
        if each.remaining_hours is not None or each.in_hangar_periods:
            remaining[number] = each.remaining_hours or 0
        elif forecast and key in known and forecast.is_ranked[known[key]]:
            left, forecast_of[number] = forecast.remaining[known[key]], known[key]
            remaining[number] = min(np.floor(left) if scenario.max_hours_per_aircraft >= 10 else left, 1e8)
        else:
            remaining[number] = np.nan
        remaining[number] = np.minimum(
            remaining[number], np.inf if each.next_check_hours is None else each.next_check_hours
        )
    labels = [each.name for each in rows.values()]
    if unknown := [quoted(name) for name, hours in zip(labels, remaining, strict=True) if np.isnan(hours)]:
        raise refusal("aircraft", f"there is no forecast for {listed(unknown)}. Type the remaining hours of each")
    fleet = Problem(
        remaining=remaining,
        in_hangar=np.array([each.in_hangar_periods for each in rows.values()]),
        pinned=pinned,
        demand=np.full(scenario.periods, scenario.hours_per_period, dtype=float),
        slots=np.full(scenario.periods, scenario.hangar_slots),
        min_ready=np.full(scenario.periods, scenario.min_ready),
        most_hours=scenario.max_hours_per_aircraft,
        check_periods=scenario.check_periods,
        life=scenario.life_after_check,
        in_hand=0 if scenario.hours_in_hand == "balanced" else scenario.hours_in_hand,
        step=_step(scenario, remaining),
        ready_hours=scenario.ready_hours,
    )
    if scenario.hours_in_hand == "balanced":
        fleet = replace(fleet, in_hand=min(float(fleet.first_hours.sum()), len(rows) * fleet.life / 2))
    if (crowded := fleet.in_check(pinned).sum(axis=0) > fleet.slots).any():
        raise refusal("hangar_slots", f"in period {crowded.argmax() + 1}, checks that are fixed or under way need more")
    if fleet.min_ready.max() > len(rows):
        raise refusal("min_ready", f"there are only {len(rows)} aircraft")
    strangers = [quoted(each.name) for key, each in typed.items() if forecast and key not in known]
    notes = [f"Not in the fleet's readings, and so added to the plan: {listed(strangers)}."] * bool(strangers)
    if renewed := [quoted(each.name) for each in scenario.aircraft if each.in_hangar_periods and each.remaining_hours]:
        notes.append(f"In the hangar, so the life after a check replaces the hours typed: {listed(renewed)}.")
    return Inputs(fleet, labels, forecast_of, notes)


def _step(scenario: ProgrammeScenario, remaining: FloatArray) -> float:
    """Whole hours, unless the inputs are finer or an aircraft flies few."""
    most = scenario.max_hours_per_aircraft
    given = np.hstack([remaining, scenario.hours_per_period, most, scenario.life_after_check, scenario.ready_hours])
    step = next((step for step in (1.0, 0.1) if np.allclose(given / step, np.round(given / step), 0, 1e-6)), 0.01)
    return step if most >= 10 else min(step, 10 ** math.floor(math.log10(most / 100)))
