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
from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_starts, sample
from fleetdash.caching import cached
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
    """One round. Arrays have an entry for each aircraft."""

    life: FleetLife
    time_scale: float
    is_tested: BoolArray
    made_at: FloatArray
    outcome: FloatArray
    reached: BoolArray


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
    data = _history(data.readings, data.limits, data.limit_notes)
    replays = _replays(data, scenario.method, scenario.recent_intervals, scenario.significance)
    readings = _trial(data).data.readings
    names = np.array(readings.aircraft_names, dtype=object)
    levels = np.array([scenario.gamma, *GAMMAS])[:, None]
    tables, all_lives = [], list[FloatArray]([np.zeros((len(levels), 0))])
    for replay in replays:
        lives = gamma_life(replay.life.probability, (len(levels), len(names)), levels, replay.time_scale)
        columns = (names, replay.made_at, lives[0], lives[1 + GAMMAS.index(0.5)], replay.outcome, replay.reached)
        tables.append(pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))[replay.is_tested])
        all_lives.append(lives[:, replay.is_tested])
    forecasts = pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS).astype({"reached": bool})
    began_at = pd.Series(readings.time).groupby(readings.aircraft).min().reindex(forecasts.index).to_numpy(float)
    at_gamma, *held = (
        _held(forecasts, began_at, *each) for each in zip(levels[:, 0], np.hstack(all_lives), strict=True)
    )
    in_order = forecasts.rename_axis("number").sort_values(["number", "made_at"]).reset_index(drop=True)
    return Record(scenario.method, in_order, held, at_gamma)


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


@cached(4)
def _replays(data: DataSet, method: Method, recent_intervals: int, significance: float) -> tuple[Replay, ...]:
    trial, replays = _trial(data), []
    scenario = ForecastScenario(method=method, recent_intervals=recent_intervals, significance=significance)
    for number in range(len(TURNS)):
        advance(number / len(TURNS))
        cut = trial.cuts[(trial.first_turn + number) % len(TURNS), np.arange(len(trial.first_turn))]
        if np.isinf(cut).all():
            continue
        try:
            found = forecast(_until(trial.data, cut), scenario)
        except InputError:
            continue  # With that much hidden, this method had nothing to go on.
        outcome, reached = outcomes(trial.data, cut)
        is_tested = np.isin(found.status, [AircraftStatus.OK.value, AircraftStatus.NO_DRIFT.value])
        is_tested &= (outcome > cut) & np.isfinite(outcome)
        replays.append(Replay(found.life, found.time_scale, is_tested, found.hours, outcome, reached))
    return tuple(replays)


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
