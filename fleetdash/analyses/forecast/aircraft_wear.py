"""One aircraft's share of the forecast: its parameters, their readings, and how their forecasts moved."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fleetdash.analyses.forecast.aircraft_table import aircraft_table
from fleetdash.analyses.forecast.analysis import Forecast, horizon_of
from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.analyses.forecast.fleet_fit import ParameterFit
from fleetdash.analyses.forecast.scenario import OneAircraftScenario
from fleetdash.analyses.json_values import json_rows
from fleetdash.arrays import FloatArray, IntArray, run_ends, sample
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.models.forecast.fleet_life import FleetLife, gamma_life
from fleetdash.models.forecast.line_fit import fit_line
from fleetdash.models.forecast.paths import Paths
from fleetdash.models.forecast.time_left import Fan, TimeLeft
from fleetdash.models.forecast.time_to_limit import first_exceedance, time_to_limit
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.phrases import quoted

MOST_REPLAYS = 40


@dataclass(frozen=True)
class Replay:
    """A parameter's life as it would have been forecast at each earlier inspection."""

    times: FloatArray
    gamma_life: FloatArray
    median_life: FloatArray
    long_life: FloatArray  # reached with probability 1 − γ


@dataclass(frozen=True)
class History:
    """Every reading of one parameter, earlier parts' included."""

    time: FloatArray
    value: FloatArray
    replaced_at: list[float]


@dataclass(frozen=True)
class Wear:
    scenario: OneAircraftScenario
    forecast: Forecast
    horizon: float
    aircraft: int
    summary: dict[str, Any]  # the aircraft's row in the ranking
    paths: IntArray
    parameters: pd.DataFrame  # a row for each of `paths`
    shown: int | None  # the path of the chosen parameter, if one is chosen and has readings
    replay: Replay | None

    @property
    def life(self) -> FleetLife:
        return self.forecast.life.of_one(self.paths)

    def name_of(self, path: int) -> str:
        return self.forecast.data.readings.parameter_names[self.forecast.paths.parameter[path]]

    def history(self, path: int) -> History:
        readings, found = self.forecast.data.readings, episodes(self.forecast.data)
        parameter = self.forecast.paths.parameter[path]
        span = slice(*np.searchsorted(readings.aircraft, [self.aircraft, self.aircraft + 1]))
        own = readings.parameter[span] == parameter
        fitted_at = found.fitted_at[(found.aircraft == self.aircraft) & (found.parameter == parameter)]
        replaced_at = sorted(set(fitted_at[fitted_at > 0].tolist()))
        return History(readings.time[span][own], readings.value[span][own], replaced_at)

    def fan(self, path: int, end: float) -> tuple[FloatArray, FloatArray] | None:
        """Under the fleet method: ages up to `end`, and the path's low, middle and high course over them."""
        if (own := _own_fit(self.forecast, path)) is None:
            return None
        fit, used, fitted_at = own
        ages, gamma = np.linspace(used.time[-1], max(end - fitted_at, used.time[-1]), 60), self.scenario.gamma
        wear = _fan(fit, path)(ages, np.array([1 - gamma, 0.5, gamma]))
        return fitted_at + ages, fit.scale.reading(wear)


def wear_of(scenario: OneAircraftScenario, result: Forecast, aircraft: int) -> Wear:
    horizon, names = horizon_of(scenario, result), result.data.readings.parameter_names
    paths = np.flatnonzero(result.paths.aircraft == aircraft)
    if scenario.parameter is not None and scenario.parameter not in names:
        raise InputError(f"This fleet has no parameter {quoted(scenario.parameter)}. Choose another.", "parameter")
    shown = next((path for path in paths.tolist() if names[result.paths.parameter[path]] == scenario.parameter), None)
    replay = None
    if shown is not None and (result.paths.fleet or result.paths.fit).fitted[shown]:
        replay = _replay(result, shown, scenario)
    summary = json_rows(aircraft_table(result, horizon).loc[[aircraft]])[0]
    parameters = _parameter_table(result, paths, result.hours[aircraft])
    return Wear(scenario, result, horizon, aircraft, summary, paths, parameters, shown, replay)


def path_readings(result: Forecast, path: int) -> tuple[FloatArray, FloatArray]:
    readings = result.paths.readings
    span = slice(readings.first[path], readings.last[path] + 1)
    return readings.time[span], readings.value[span]


def _parameter_table(result: Forecast, paths: IntArray, hours: float) -> pd.DataFrame:
    fitted, fit, readings = result.paths, result.paths.fit, result.data.readings
    last = fitted.readings.last[paths]
    life = np.where(np.isfinite(result.path_life[paths]), result.path_life[paths], np.nan)
    return pd.DataFrame(
        {
            "parameter": np.array(readings.parameter_names, dtype=object)[fitted.parameter[paths]],
            "unit": np.array(readings.parameter_units, dtype=object)[fitted.parameter[paths]],
            "state": result.path_state[paths],
            "readings": last - fitted.readings.first[paths] + 1,
            "start": fit.start_value[paths],
            "latest": fitted.readings.value[last],
            "lower": fitted.lower[paths],
            "upper": fitted.upper[paths],
            "rate": fit.rate[paths],
            "rate_sd": np.where(fit.fitted[paths], fit.rate_sd[paths], np.nan),
            "gamma_life": life,
            "median_life": gamma_life(fitted.law.take(paths).probability, len(paths), 0.5, result.time_scale),
            "remaining": np.maximum(life - hours, 0),
            "basis": [result.basis_of(path) for path in paths],
        }
    )


def _own_fit(result: Forecast, path: int) -> tuple[ParameterFit, Paths, float] | None:
    """The parameter's fit, the readings that it uses of this path, and when that part was fitted."""
    fleet = result.paths.fleet
    if fleet is None or not fleet.fitted[path]:
        return None
    fit = fleet.fits[fleet.fit_of[path]]
    return fit, fit.used.take(fit.paths == path), float(fit.fitted_at[fit.paths == path][0])


@cached(32)
def _fan(fit: ParameterFit, path: int) -> Fan:
    return fit.learned.fan(WearPaths.of(fit.used.take(fit.paths == path)))


def _growing(time: FloatArray, value: FloatArray) -> Paths:
    lengths = np.flatnonzero(run_ends(time)) + 1
    return Paths.growing(time, value, lengths[sample(len(lengths), MOST_REPLAYS)])


def _replay(result: Forecast, path: int, scenario: OneAircraftScenario) -> Replay:
    levels, fitted = np.array([[scenario.gamma], [0.5], [1 - scenario.gamma]]), result.paths
    if own := _own_fit(result, path):
        earlier = _growing(own[1].time, own[1].value)
        today = own[2] + earlier.time[earlier.last]
        left = TimeLeft(today, own[0].learned.forecast(WearPaths.of(earlier)).time_left, np.full(len(today), np.inf))
        before = today < fitted.exceeded_at[path]
        return Replay(
            today[before], *gamma_life(left.probability, (3, len(today)), levels, result.time_scale)[:, before]
        )
    time, value = path_readings(result, path)
    nominal_at = 0.0 if np.isnan(fitted.nominal[path]) else fitted.fit.start_time[path]
    earlier = _growing(time - nominal_at, value)
    nominal, lower, upper = (
        np.full(earlier.count, each[path]) for each in (fitted.nominal, fitted.lower, fitted.upper)
    )
    fit = fit_line(earlier, nominal, scenario.recent_intervals, scenario.significance)
    law = time_to_limit(fit, lower, upper, first_exceedance(earlier, fit, lower, upper)).take(fit.fitted)
    lives = gamma_life(law.probability, (len(levels), len(law.rate)), levels, result.time_scale)
    return Replay(nominal_at + earlier.time[earlier.last][fit.fitted], *(nominal_at + lives))
