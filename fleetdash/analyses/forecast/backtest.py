"""Would the forecasts have held? The fleet's own history, replayed with no look ahead.

At each of a few ages, every later reading and event of every aircraft is hidden, and both methods forecast from what
is left. Where an aircraft has not reached its limit since, its record may end before the life does. Such a forecast
passes its weight on to those that were settled at a greater age, as in a Kaplan–Meier estimate.
"""

from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from fleetdash.analyses.forecast.analysis import Forecast, forecast
from fleetdash.analyses.forecast.episodes import episodes, start_levels
from fleetdash.analyses.forecast.health_index import needs_index
from fleetdash.analyses.forecast.scenario import BacktestScenario, ForecastScenario, Method
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.analyses.json_values import json_rows, strict_json
from fleetdash.arrays import BoolArray, FloatArray, IntArray, ratio, run_starts
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.models.forecast.fleet_life import gamma_life
from fleetdash.progress import advance
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import DataSet

GAMMAS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
# Of the age at which the first aircraft come due.
CUT_SHARES = (0.35, 0.5, 0.65, 0.8)
# With failures only, there is nothing to learn from until some have happened.
FAILURE_QUANTILES = (0.15, 0.3, 0.5, 0.7)
FEWEST_OUTCOMES, MOST_AIRCRAFT = 5, 2000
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
    ages: list[float]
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


def run(scenario: BacktestScenario, data: DataSet) -> Backtest:
    tested_on, tested, ages, replays = _replays(data)
    methods = {method: _record(method, found, tested, scenario.gamma) for method, found in replays.items()}
    count = len(data.readings.aircraft_names)
    sampled = [f"An even sample of {count:,} aircraft was replayed."] * (count > MOST_AIRCRAFT)
    return Backtest(scenario, data, tested_on, tested.limits, ages, methods, (*sampled, *data.notes))


@cached(4)
def _replays(data: DataSet) -> tuple[Tested, DataSet, list[float], dict[Method, list[tuple[float, Forecast]]]]:
    stride = 1 + (len(data.readings.aircraft_names) - 1) // MOST_AIRCRAFT
    data = _until(data, np.inf, stride)
    if not needs_index(data):
        forecast(data, ForecastScenario(method="paper"))  # refuses data with no limits
    tested_on: Tested = "failures" if needs_index(data) else "limits"
    outcome, reached = _outcomes(data, 0.0)
    if tested_on == "limits" and reached.sum() < min(FEWEST_OUTCOMES, len(reached)):
        tested_on, data = "lower levels", replace(data, limits=_lower_levels(data))
        outcome, reached = _outcomes(data, 0.0)
    ages: list[float] = []
    if reached.any() and tested_on == "failures":
        ages = np.unique(np.quantile(outcome[reached], FAILURE_QUANTILES)).tolist()
    elif reached.any():
        ages = (np.array(CUT_SHARES) * np.quantile(outcome[reached], 0.4)).tolist()
    replays: dict[Method, list[tuple[float, Forecast]]] = {"fleet": [], "paper": []}
    for number, age in enumerate(ages):
        advance(number / len(ages))
        known = _until(data, age)
        for method in get_args(Method) if len(known.readings.time) else ():
            try:
                replays[method].append((age, forecast(known, ForecastScenario(method=method))))
            except InputError:
                continue  # That early, this method had nothing to go on.
    return tested_on, data, ages, replays


def _until(data: DataSet, age: float, stride: int = 1) -> DataSet:
    old = data.readings
    kept = (old.time <= age) & (old.aircraft % stride == 0)
    events = tuple(event for event in old.events if event.time <= age and event.aircraft % stride == 0)
    return replace(data, readings=old.only(kept, events), previous=None)


def _outcomes(data: DataSet, age: float) -> tuple[FloatArray, BoolArray]:
    """For each aircraft as it was fitted at `age`: when its record of that ends, and whether it ends at a limit."""
    found, count = episodes(data), len(data.readings.aircraft_names)
    paths, seen, crossed = found.paths, np.full(count, np.inf), np.full(count, np.inf)
    if needs_index(data):
        seen[:], renewed = 0, np.full(count, np.inf)
        np.maximum.at(seen, found.aircraft, paths.time[paths.last])
        for event in data.readings.events:
            if event.kind == "replaced" and event.parameter < 0 and event.time > age:
                renewed[event.aircraft] = min(renewed[event.aircraft], event.time)
            elif event.kind == "failed" and event == found.ended.get(event.aircraft):
                crossed[event.aircraft] = event.time
        reached = np.isfinite(crossed) & np.isinf(renewed)
        return np.where(reached, crossed, np.minimum(seen, renewed)), reached
    lower, upper = np.array([(limit.lower, limit.upper) for limit in data.limits], dtype=float)[found.parameter].T
    was_fitted = (found.fitted_at <= age) & (found.is_current | (np.roll(found.fitted_at, -1) > age))
    counts = was_fitted & ~(np.isnan(lower) & np.isnan(upper))
    excess = np.fmax(paths.value - upper[paths.path], lower[paths.path] - paths.value)
    before, earlier = np.roll(excess, 1), np.roll(paths.time, 1)
    crosses = (excess >= 0) & (before < 0) & ~run_starts(paths.path) & counts[paths.path]
    when = earlier + (paths.time - earlier) * ratio(-before, excess - before)
    np.minimum.at(crossed, found.aircraft[paths.path][crosses], when[crosses])
    np.minimum.at(seen, found.aircraft[counts], paths.time[paths.last][counts])
    return np.minimum(crossed, seen), np.isfinite(crossed) & (crossed <= seen)


def _lower_levels(data: DataSet) -> tuple[Limit, ...]:
    """The same share of the way to every limit, such that about half the aircraft have reached one."""
    readings, starts = data.readings, start_levels(data)
    lower, upper = np.array([(limit.lower, limit.upper) for limit in data.limits], dtype=float).T
    moved = readings.value - starts[readings.parameter]
    wear = np.fmax(
        ratio(moved, (upper - starts)[readings.parameter]), ratio(-moved, (starts - lower)[readings.parameter])
    )
    furthest = np.full(len(readings.aircraft_names), np.nan)
    np.fmax.at(furthest, readings.aircraft, wear)
    share = 0.98 * float(np.nanquantile(furthest, 0.45)) if (furthest > 0).any() else 1.0

    def lowered(level: float | None, start: float) -> float | None:
        return None if level is None else float(start + np.clip(share, 1e-3, 1) * (level - start))

    pairs = zip(data.limits, starts.tolist(), strict=True)
    return tuple(replace(each, lower=lowered(each.lower, at), upper=lowered(each.upper, at)) for each, at in pairs)


def _record(method: Method, replays: list[tuple[float, Forecast]], data: DataSet, gamma: float) -> Record:
    names, levels = np.array(data.readings.aircraft_names, dtype=object), np.array([gamma, *GAMMAS])[:, None]
    tables, all_lives = [], list[FloatArray]([np.zeros((len(levels), 0))])
    for age, found in replays:
        outcome, reached = _outcomes(data, age)
        tested = np.isin(found.status, [AircraftStatus.OK.value, AircraftStatus.NO_DRIFT.value])
        tested &= (outcome > age) & np.isfinite(outcome)
        lives = gamma_life(found.life.probability, (len(levels), len(names)), levels, found.time_scale)
        columns = (names, found.hours, lives[0], lives[1 + GAMMAS.index(0.5)], outcome, reached)
        tables.append(pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))[tested])
        all_lives.append(lives[:, tested])
    forecasts = pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS).astype({"reached": bool})
    replay = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    at_gamma, *held = (_held(forecasts, replay, *each) for each in zip(levels[:, 0], np.hstack(all_lives), strict=True))
    return Record(method, forecasts, held, at_gamma)


def _held(forecasts: pd.DataFrame, replay: IntArray, gamma: float, lives: FloatArray) -> Held:
    outcome = forecasts.outcome.to_numpy(float)
    lasted = outcome >= lives
    is_settled, weight = lasted | forecasts.reached.to_numpy(), np.zeros(len(lives))
    order = np.lexsort((~is_settled, np.minimum(outcome, lives)))
    for number in np.unique(replay):
        own = order[replay[order] == number]
        steps = is_settled[own] / np.arange(len(own), 0, -1)
        weight[own] = len(own) * steps * np.append(1, np.cumprod(1 - steps)[:-1])
    # Forecasts of one aircraft err together, so the interval counts aircraft and not forecasts.
    aircraft = len(set(forecasts.aircraft.to_numpy()[is_settled]))
    if aircraft < FEWEST_OUTCOMES:
        return Held(gamma, None, None, None)
    share = min(float(weight[lasted].sum() / weight.sum()), 1.0)
    low, high = betaincinv(aircraft * share + 0.5, aircraft * (1 - share) + 0.5, [0.05, 0.95]).tolist()
    return Held(gamma, share, min(low, share), max(high, share))
