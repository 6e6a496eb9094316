"""Which aircraft reaches a limit first, and how many will be due?"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from fleetdash.analyses.forecast.aircraft_table import aircraft_table
from fleetdash.analyses.forecast.analysis import Forecast, forecast, horizon_of
from fleetdash.analyses.forecast.cautions import caution, forecast_warnings
from fleetdash.analyses.forecast.scenario import RankingScenario
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.analyses.forecast.use import use_of
from fleetdash.analyses.json_values import json_number, json_rows, strict_json
from fleetdash.arrays import FloatArray, IntArray, sum_by
from fleetdash.errors import InputError
from fleetdash.models.forecast.fleet_life import any_of, gamma_life, mean_of
from fleetdash.phrases import listed, quoted
from fleetdash.tables.cells.names import name_key, to_labels
from fleetdash.tables.kinds.readings import DataSet

Clock = Literal["age", "today"]
NO_GROUP = "(not given)"
NOTABLE_CHANGE = 0.02
VALUES_AT_ONCE = 100_000


@dataclass(frozen=True)
class Grouping:
    names: tuple[str, ...]
    index: IntArray  # for each aircraft


@dataclass(frozen=True)
class Curves:
    """Chances of having reached a limit; rows follow `times`."""

    times: FloatArray
    aircraft: FloatArray
    random_aircraft: FloatArray
    first_failure: FloatArray
    groups: FloatArray


@dataclass(frozen=True)
class Ranking:
    scenario: RankingScenario
    forecast: Forecast
    horizon: float
    aircraft: pd.DataFrame  # in order of rank, indexed by each aircraft's position in the forecast
    fleet: dict[str, Any]
    group_by: str | None
    grouping: Grouping
    groups: pd.DataFrame
    moves: pd.DataFrame | None  # since the version before, the greatest loss of life first
    warnings: tuple[str, ...]
    caution: str

    def curves(self, clock: Clock, times: FloatArray, shown: IntArray) -> Curves:
        """For the aircraft `shown`, the whole fleet and each group."""
        counted = self.forecast.has_law
        whole, groups = np.zeros(counted.sum(), dtype=np.intp), self.grouping.index[counted]
        rows = []
        pieces = min(len(times), len(times) * self.forecast.paths.readings.count // VALUES_AT_ONCE + 1)
        for piece in np.array_split(times, pieces):
            each = self.forecast.life.probability(_start(self.forecast, clock) + piece[:, None])
            known = each[:, counted]
            by_group = mean_of(known, groups, len(self.grouping.names))
            rows.append((each[:, shown], mean_of(known, whole, 1)[:, 0], any_of(known, whole, 1)[:, 0], by_group))
        return Curves(times, *(np.concatenate(column) for column in zip(*rows, strict=True)))

    def to_json(self) -> dict[str, Any]:
        readings, health = self.forecast.data.readings, self.forecast.health
        return {
            "analysis": "ranking",
            "method": self.scenario.method,
            "gamma": self.scenario.gamma,
            "horizon": self.horizon,
            "time_unit": readings.time_unit,
            "synthetic": readings.synthetic,
            "aircraft": json_rows(self.aircraft),
            "fleet": {key: json_number(value) for key, value in self.fleet.items()},
            "group_by": self.group_by,
            "groups": json_rows(self.groups),
            "moves": None if self.moves is None else json_rows(self.moves),
            "health_index": health and strict_json({"drivers": health.drivers, "ignored": health.ignored}),
            "warnings": list(self.warnings),
        }


def run(scenario: RankingScenario, data: DataSet, earlier: DataSet | None = None) -> Ranking:
    """Moves are counted from the version before, or failing that from `earlier`."""
    result = forecast(data, scenario)
    horizon = horizon_of(scenario, result)
    whole = Grouping(("fleet",), np.zeros(len(result.hours), dtype=np.intp))
    group_by, grouping = _grouping(data, scenario.group_by) or (None, whole)
    fleet = _group_figures(result, whole, scenario.gamma, horizon).drop(columns="group")
    aircraft = aircraft_table(result, horizon)
    aircraft.insert(
        2, "group", np.array(grouping.names, dtype=object)[grouping.index[aircraft.index]] if group_by else None
    )
    return Ranking(
        scenario=scenario,
        forecast=result,
        horizon=horizon,
        aircraft=aircraft,
        fleet={str(key): value for key, value in fleet.to_dict("records")[0].items()},
        group_by=group_by,
        grouping=grouping,
        groups=_group_figures(result, grouping, scenario.gamma, horizon) if group_by else pd.DataFrame(),
        moves=_moves(scenario, data.previous() if data.previous else earlier, aircraft),
        warnings=(*forecast_warnings(scenario, result), *use_of(result.data).warnings, *data.notes),
        caution=caution(data, scenario, result),
    )


def _moves(scenario: RankingScenario, earlier: DataSet | None, now: pd.DataFrame) -> pd.DataFrame | None:
    if earlier is None:
        return None
    try:
        before = aircraft_table(forecast(earlier, scenario), 1.0)
    except InputError:
        return None  # That version had no limits.
    keys = ["aircraft", "rank", "status", "gamma_life", "due_date"]
    both = now[keys].merge(
        before[keys].add_prefix("previous_"), "left", left_on="aircraft", right_on="previous_aircraft"
    )
    both["life_change"] = both.gamma_life - both.previous_gamma_life
    both["previous_status"] = both.previous_status.astype(object).fillna("new")
    has_moved = (both["rank"].fillna(0) != both.previous_rank.fillna(0)) | (both.status != both.previous_status)
    has_moved |= both.life_change.abs() > NOTABLE_CHANGE * both.gamma_life
    return both[has_moved].drop(columns="previous_aircraft").sort_values("life_change", kind="stable")


def _start(result: Forecast, clock: Clock) -> FloatArray:
    return np.nan_to_num(result.hours) if clock == "today" else np.zeros(len(result.hours))


def _grouping(data: DataSet, wanted: str | None) -> tuple[str, Grouping] | None:
    groups = data.readings.groups
    name = next((name for name in groups if wanted is None or name_key(name) == name_key(wanted)), None)
    if name is None:
        if wanted is None:
            return None
        there = f"Choose {listed([quoted(name) for name in groups])}." if groups else "The data has none."
        raise InputError(f"There is no column of groups named {quoted(wanted)}. {there}", "group_by")
    codes, cells = pd.factorize(np.array([group or NO_GROUP for group in groups[name]], dtype=object))
    labels = to_labels(codes, np.asarray(cells))
    return name, Grouping(labels.names, labels.index)


def _group_figures(result: Forecast, grouping: Grouping, gamma: float, horizon: float) -> pd.DataFrame:
    """Aircraft with too few readings are counted, and left out of the probabilities."""
    count, group, counted = len(grouping.names), grouping.index, result.has_law

    def tally(values: Any) -> IntArray:
        return sum_by(group, values, count).astype(np.intp)

    starts, members = np.array([_start(result, "age"), _start(result, "today")]), group[counted]

    def probability(times: FloatArray) -> FloatArray:
        """Times and result are by random aircraft or first failure, then by clock, then by group."""
        each = result.life.probability(starts + times[..., group])[..., counted]
        return np.array([mean_of(each[0], members, count), any_of(each[1], members, count)])

    jumps = result.life.paths.reached_at
    random_aircraft, first_failure = gamma_life(probability, (2, 2, count), gamma, result.time_scale, jumps)
    due = sum_by(group[counted], result.due_within(horizon)[counted], count)
    return pd.DataFrame(
        {
            "group": grouping.names,
            "aircraft_count": tally(~result.is_removed),
            "exceeded_count": tally(result.status == AircraftStatus.EXCEEDED),
            "no_forecast_count": tally(~result.is_ranked & ~result.is_removed),
            "removed_count": tally(result.is_removed),
            "expected_due": np.where(tally(result.is_ranked) > 0, due, np.nan),
            "random_aircraft_gamma_life": random_aircraft[0],
            "first_failure_gamma_life": first_failure[0],
            "random_aircraft_remaining": random_aircraft[1],
            "first_failure_remaining": first_failure[1],
        }
    )
