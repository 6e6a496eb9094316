"""Would the forecasts have held? Each aircraft is forecast from points along its own record.

The replay runs in rounds. In each, some aircraft have their later readings and events hidden, and the others keep their
whole history, as in the fleet today. No forecast sees its own aircraft's future.

Where an aircraft has not reached its limit since, its record may end before the life does. Such a forecast passes its
weight on to those that were settled later, as in a Kaplan–Meier estimate.
"""

from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from fleetdash.analyses.forecast.analysis import forecast
from fleetdash.analyses.forecast.health_index import needs_index
from fleetdash.analyses.forecast.outcomes import lower_levels, outcomes
from fleetdash.analyses.forecast.scenario import BacktestScenario, ForecastScenario, Method
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.analyses.json_values import json_rows, strict_json
from fleetdash.arrays import FloatArray, IntArray, run_starts, sample
from fleetdash.caching import cached, frozen_property, in_passing
from fleetdash.errors import InputError
from fleetdash.models.forecast.fleet_life import FleetLife, gamma_life
from fleetdash.progress import advance
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import DataSet, Readings

GAMMAS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
# Each aircraft takes these in turn: the share of its inspections that is known, or all of them.
TURNS = (0.3, np.inf, 0.55, np.inf, 0.8)
FEWEST_OUTCOMES, MOST_AIRCRAFT = 5, 300
COLUMNS = ["aircraft", "made_at", "gamma_life", "median_life", "outcome", "reached"]

Tested = Literal["limits", "lower levels", "failures"]
Verdict = Literal["holds", "overconfident", "cautious", "too thin to tell"]


@dataclass(frozen=True)
class Held:
    gamma: float
    share: float | None
    low: float | None  # of a 90 % interval
    high: float | None


@dataclass(frozen=True)
class Record:
    method: Method
    forecasts: pd.DataFrame
    held: list[Held]
    at_gamma: Held

    @property
    def outcomes(self) -> pd.DataFrame:
        return self.forecasts[self.forecasts.reached]

    @property
    def verdict(self) -> Verdict:
        held = self.at_gamma
        if held.low is None or held.high is None:
            return "too thin to tell"
        return "overconfident" if held.high < held.gamma else "cautious" if held.low > held.gamma else "holds"

    @property
    def error(self) -> float | None:
        """The median life's mean miss, as a share of the true life."""
        misses = (self.outcomes.median_life / self.outcomes.outcome - 1).abs().clip(upper=9).fillna(9)
        return float(misses.mean()) if len(misses) else None


@dataclass(frozen=True)
class Backtest:
    scenario: BacktestScenario
    data: DataSet
    tested_on: Tested
    limits: tuple[Limit, ...]
    ages: list[float]  # for each share of a record, the middle one of the ages at which it was cut
    methods: dict[Method, Record]
    warnings: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        methods = {
            name: {
                "verdict": record.verdict,
                "held": record.at_gamma.share,
                "held_by_gamma": record.held,
                "error": record.error,
                "forecasts": json_rows(record.forecasts),
            }
            for name, record in self.methods.items()
        }
        about = {"analysis": "backtest", "gamma": self.scenario.gamma, "tested_on": self.tested_on, "ages": self.ages}
        data = {
            "limits": self.limits,
            "time_unit": self.data.readings.time_unit,
            "synthetic": self.data.readings.synthetic,
        }
        return strict_json(about | data | {"methods": methods, "warnings": self.warnings})


@dataclass(frozen=True)
class Trial:
    """What is replayed."""

    tested_on: Tested
    data: DataSet  # the sampled aircraft, with the levels that they are tested against
    cuts: FloatArray  # turns by aircraft: the time up to which each is known, or infinity
    first_turn: IntArray


@dataclass(frozen=True)
class Replay:
    """The forecasts that can be tested, from all rounds. Each counts as an aircraft of `life`."""

    life: FleetLife
    # By each one's aircraft, as numbered in the trial: made_at, outcome, reached, and its round's time_scale.
    forecasts: pd.DataFrame

    def lives(self, *gammas: float) -> dict[float, FloatArray]:
        shape, time_scale = (len(gammas), self.life.count), self.forecasts.time_scale.to_numpy()
        found = gamma_life(self.life.probability, shape, np.array(gammas)[:, None], time_scale)
        return dict(zip(gammas, found, strict=True))

    @frozen_property
    def usual_lives(self) -> dict[float, FloatArray]:
        return self.lives(*GAMMAS)


def run(scenario: BacktestScenario, data: DataSet) -> Backtest:
    trial = _trial(_history(data.readings, data.limits, data.limit_notes))
    methods = {
        method: track_record(data, ForecastScenario(method=method, gamma=scenario.gamma)) for method in get_args(Method)
    }
    ages = [float(np.median(cuts[np.isfinite(cuts)])) for cuts in trial.cuts if np.isfinite(cuts).any()]
    count, warnings = len(data.readings.aircraft_names), list(data.notes)
    if count > MOST_AIRCRAFT:
        warnings.insert(0, f"An even sample of {MOST_AIRCRAFT} of the {count:,} aircraft was replayed.")
    return Backtest(scenario, data, trial.tested_on, trial.data.limits, ages, methods, tuple(warnings))


def track_record(data: DataSet, scenario: ForecastScenario) -> Record:
    """Of the scenario's method, at its γ."""
    history = _history(data.readings, data.limits, data.limit_notes)
    return _record(history, scenario.method, scenario.gamma, scenario.recent_intervals, scenario.significance)


@cached(4)
def _record(data: DataSet, method: Method, gamma: float, recent_intervals: int, significance: float) -> Record:
    replay = _replay(data, method, recent_intervals, significance)
    if replay is None:
        none = pd.DataFrame(columns=COLUMNS).astype({"reached": bool})
        return Record(method, none, [Held(each, None, None, None) for each in GAMMAS], Held(gamma, None, None, None))
    readings, numbers = _trial(data).data.readings, replay.forecasts.index
    lives = replay.usual_lives if gamma in GAMMAS else replay.usual_lives | replay.lives(gamma)
    names = np.array(readings.aircraft_names, dtype=object)[numbers]
    forecasts = replay.forecasts.assign(aircraft=names, gamma_life=lives[gamma], median_life=lives[0.5])[COLUMNS]
    began_at = pd.Series(readings.time).groupby(readings.aircraft).min().reindex(numbers).to_numpy(float)
    at_gamma, *held = (_held(forecasts, began_at, each, lives[each]) for each in (gamma, *GAMMAS))
    in_order = forecasts.rename_axis("number").sort_values(["number", "made_at"]).reset_index(drop=True)
    return Record(method, in_order, held, at_gamma)


@cached(4)
def _history(readings: Readings, limits: tuple[Limit, ...], limit_notes: tuple[str, ...]) -> DataSet:
    """The same object for versions that differ only in their tasks or status, so that they share one replay."""
    return DataSet("", readings, limits, limit_notes)


@cached(4)
def _trial(data: DataSet) -> Trial:
    if not needs_index(data) and not any(limit.is_set for limit in data.limits):
        forecast(data, ForecastScenario())  # It says what is missing.
    order = _order_by_readings(data)
    sampled = np.sort(order[sample(len(order), MOST_AIRCRAFT)])
    data = replace(data, readings=data.readings.of_aircraft(sampled))

    tested_on: Tested = "failures" if needs_index(data) else "limits"
    if tested_on == "limits" and outcomes(data, np.zeros(len(sampled)))[1].sum() < min(FEWEST_OUTCOMES, len(sampled)):
        tested_on, data = "lower levels", replace(data, limits=lower_levels(data))
    first_turn = np.argsort(_order_by_readings(data)) % len(TURNS)
    return Trial(tested_on, data, _cuts(data), first_turn)


def _order_by_readings(data: DataSet) -> IntArray:
    """Of the aircraft, so that their names play no part."""
    readings, count = data.readings, len(data.readings.aircraft_names)
    first = run_starts(readings.aircraft, readings.parameter)
    keys = [
        np.bincount(readings.aircraft[kept], weights=values[kept], minlength=count)
        for kept in (slice(None), first)
        for values in (readings.value, readings.time)
    ]
    return np.lexsort(keys)


def _cuts(data: DataSet) -> FloatArray:
    """An aircraft keeps at least one inspection and loses at least one, and is not cut twice at the same place."""
    readings = data.readings
    cuts = np.full((len(TURNS), len(readings.aircraft_names)), np.inf)
    edges = np.searchsorted(readings.aircraft, np.arange(cuts.shape[1] + 1))
    for aircraft in range(cuts.shape[1]):
        inspections = np.unique(readings.time[edges[aircraft] : edges[aircraft + 1]])
        for turn, share in enumerate(TURNS):
            if np.isfinite(share) and len(inspections) > 1:
                known = min(int(np.ceil(share * len(inspections))), len(inspections) - 1)
                if inspections[known - 1] not in cuts[:, aircraft]:
                    cuts[turn, aircraft] = inspections[known - 1]
    return cuts


@cached(8)
def _replay(data: DataSet, method: Method, recent_intervals: int, significance: float) -> Replay | None:
    """None if no forecast can be tested."""
    trial, lives, tables = _trial(data), [], []
    scenario = ForecastScenario(method=method, recent_intervals=recent_intervals, significance=significance)
    for number in range(len(TURNS)):
        advance(number / len(TURNS))
        cut = trial.cuts[(trial.first_turn + number) % len(TURNS), np.arange(len(trial.first_turn))]
        outcome, reached = outcomes(trial.data, cut)
        has_future = (outcome > cut) & np.isfinite(outcome)
        if not has_future.any():
            continue
        try:
            with in_passing():
                found = forecast(_until(trial.data, cut), scenario, only=tuple(np.flatnonzero(has_future).tolist()))
        except InputError:
            continue  # With that much hidden, this method had nothing to go on.
        is_tested = has_future & np.isin(found.status, [AircraftStatus.OK.value, AircraftStatus.NO_DRIFT.value])
        if is_tested.any():
            lives.append(found.life.of_aircraft(is_tested))
            columns = {"made_at": found.hours, "outcome": outcome, "reached": reached, "time_scale": found.time_scale}
            tables.append(pd.DataFrame(columns)[is_tested])
    return Replay(FleetLife.joined(lives), pd.concat(tables)) if lives else None


def _until(data: DataSet, cut: FloatArray) -> DataSet:
    readings = data.readings
    events = (event for event in readings.events if event.time <= cut[event.aircraft])
    return replace(data, readings=readings.only(readings.time <= cut[readings.aircraft], events))


def _held(forecasts: pd.DataFrame, began_at: FloatArray, gamma: float, lives: FloatArray) -> Held:
    """`began_at` is when each forecast's aircraft was first read."""
    outcome = forecasts.outcome.to_numpy(float)
    lasted = outcome >= lives
    is_settled = lasted | forecasts.reached.to_numpy()
    # Forecasts of one aircraft err together, so the interval counts aircraft and not forecasts.
    aircraft = len(set(forecasts.aircraft.to_numpy()[is_settled]))
    if aircraft < FEWEST_OUTCOMES:
        return Held(gamma, None, None, None)
    order = np.lexsort((~is_settled, np.minimum(outcome, lives) - began_at))
    steps = is_settled[order] / np.arange(len(order), 0, -1)
    weight = steps * np.append(1, np.cumprod(1 - steps)[:-1])
    share = min(float(weight[lasted[order]].sum() / weight.sum()), 1.0)
    low, high = betaincinv(aircraft * share + 0.5, aircraft * (1 - share) + 0.5, [0.05, 0.95]).tolist()
    return Held(gamma, share, min(low, share), max(high, share))
