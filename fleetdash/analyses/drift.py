"""How is one aircraft wearing, and how long has it left?"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from fleetdash.analyses.forecast import Forecast, ForecastScenario, forecast, horizon_of
from fleetdash.analyses.ranking import aircraft_table, forecast_warnings
from fleetdash.analyses.records import records
from fleetdash.arrays import FloatArray, IntArray, run_ends
from fleetdash.errors import InputError
from fleetdash.models.drift import Paths, fit_drift
from fleetdash.models.fleet_life import gamma_life
from fleetdash.models.time_to_limit import TimeToLimit, first_exceedance, time_to_limit
from fleetdash.phrases import quoted
from fleetdash.tables.readings import DataSet

MOST_REPLAYS = 40


class DriftScenario(ForecastScenario):
    aircraft: str | None = Field(None, description="The aircraft to show; the first in the ranking if unset")
    parameter: str | None = Field(None, description="The parameter to chart; the limiting one if unset")


@dataclass(frozen=True)
class Replay:
    """A parameter's life as it would have been forecast at each earlier inspection."""

    times: FloatArray
    gamma_life: FloatArray
    median_life: FloatArray
    long_life: FloatArray  # reached with probability 1 − γ


@dataclass(frozen=True)
class AircraftDrift:
    scenario: DriftScenario
    forecast: Forecast
    horizon: float
    summary: dict[str, Any]  # the aircraft's row in the ranking
    paths: IntArray
    parameters: pd.DataFrame  # a row for each of `paths`
    shown: int | None  # the charted path; None if there are no readings of it
    replay: Replay | None
    warnings: tuple[str, ...]

    @property
    def laws(self) -> TimeToLimit:
        return self.forecast.paths.law.take(self.paths)


def run(scenario: DriftScenario, data: DataSet) -> AircraftDrift:
    result, readings = forecast(data, scenario), data.readings
    horizon = horizon_of(scenario, result)
    aircraft = _position(readings.aircraft_names, scenario.aircraft, "aircraft", default=int(result.order[0]))
    paths = np.flatnonzero(result.paths.aircraft == aircraft)
    if scenario.parameter is None:
        candidates = [path for path in (result.limiting_path[aircraft], *paths) if path >= 0]
    else:
        parameter = _position(readings.parameter_names, scenario.parameter, "parameter", default=0)
        candidates = list(paths[result.paths.parameter[paths] == parameter])
    shown = int(candidates[0]) if candidates else None
    return AircraftDrift(
        scenario=scenario,
        forecast=result,
        horizon=horizon,
        summary=records(aircraft_table(result, horizon).loc[[aircraft]])[0],
        paths=paths,
        parameters=_parameter_table(result, paths, result.hours[aircraft]),
        shown=shown,
        replay=None if shown is None or not result.paths.fit.fitted[shown] else _replay(result, shown, scenario),
        warnings=tuple(forecast_warnings(scenario, data)),
    )


def path_readings(result: Forecast, path: int) -> tuple[FloatArray, FloatArray]:
    readings = result.paths.readings
    span = slice(readings.first[path], readings.last[path] + 1)
    return readings.time[span], readings.value[span]


def _position(names: tuple[str, ...], name: str | None, field: str, default: int) -> int:
    if name is not None and name not in names:
        raise InputError(f"This data set has no {field} {quoted(name)}. Choose another.", field)
    return default if name is None else names.index(name)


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
        }
    )


def _replay(result: Forecast, path: int, scenario: DriftScenario) -> Replay:
    time, value = path_readings(result, path)
    lengths = np.flatnonzero(run_ends(time)) + 1
    lengths = lengths[np.unique(np.linspace(0, len(lengths) - 1, MOST_REPLAYS).round().astype(int))]
    earlier = Paths.growing(time, value, lengths)
    fitted = result.paths
    nominal, lower, upper = (np.full(len(lengths), each[path]) for each in (fitted.nominal, fitted.lower, fitted.upper))
    fit = fit_drift(earlier, nominal, scenario.recent_intervals, scenario.significance)
    law = time_to_limit(fit, lower, upper, first_exceedance(earlier, fit, lower, upper)).take(fit.fitted)
    levels = np.array([[scenario.gamma], [0.5], [1 - scenario.gamma]])
    lives = gamma_life(law.probability, (len(levels), len(law.rate)), levels, result.time_scale)
    return Replay(time[lengths - 1][fit.fitted], *lives)
