"""The forecast for every parameter of every aircraft, on which the ranking and the drift view both rest."""

from dataclasses import dataclass, replace

import numpy as np

from fleetdash.analyses.forecast.conditions import condition_notes
from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.analyses.forecast.fleet_fit import Chosen, FleetFit, fit_fleet
from fleetdash.analyses.forecast.health_index import Health, health_of, needs_index
from fleetdash.analyses.forecast.scenario import ForecastScenario, Method
from fleetdash.analyses.forecast.standing import AircraftStatus, PathState, aircraft_status, path_states, with_stale
from fleetdash.arrays import BoolArray, FloatArray, IntArray, ObjectArray, run_starts
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.models.forecast.fleet_life import FleetLife, gamma_life, path_lives
from fleetdash.models.forecast.line_fit import LineFit, fit_line
from fleetdash.models.forecast.paths import Paths
from fleetdash.models.forecast.time_left import TimeLeft
from fleetdash.models.forecast.time_to_limit import TimeToLimit, first_exceedance, time_to_limit
from fleetdash.phrases import listed, quoted, round_figure
from fleetdash.tables.kinds.readings import DataSet, Event


@dataclass(frozen=True, eq=False)
class FittedPaths:
    """One entry for each path: one parameter of one aircraft, since its latest replacement."""

    readings: Paths
    aircraft: IntArray
    parameter: IntArray
    nominal: FloatArray
    lower: FloatArray
    upper: FloatArray
    fit: LineFit
    exceeded_at: FloatArray
    law: TimeToLimit | TimeLeft
    fleet: FleetFit | None  # None under the paper's method


@dataclass(frozen=True, eq=False)
class Forecast:
    """Arrays have one entry for each aircraft, unless they are named for paths. An unknown life is NaN."""

    data: DataSet  # of the health index, if there is one
    health: Health | None
    ended: dict[int, Event]
    notes: tuple[str, ...]
    time_scale: float
    paths: FittedPaths
    path_life: FloatArray
    path_state: IntArray
    life: FleetLife
    status: ObjectArray
    hours: FloatArray
    gamma_life: FloatArray
    median_life: FloatArray
    remaining: FloatArray
    limiting_path: IntArray  # -1 where nothing limits

    @property
    def is_ranked(self) -> BoolArray:
        return ~np.isnan(self.gamma_life)

    @property
    def has_law(self) -> BoolArray:
        return (self.status != AircraftStatus.TOO_FEW_READINGS) & ~self.is_removed

    @property
    def is_removed(self) -> BoolArray:
        return self.status == AircraftStatus.REMOVED

    @property
    def order(self) -> IntArray:
        """Over a limit first, then by hours left, then those with no forecast, and the removed. Names break ties."""
        tier = np.select([self.status == AircraftStatus.EXCEEDED, self.is_ranked, ~self.has_law], [0, 1, 2], 3)
        tier[self.is_removed] = 4
        return np.lexsort((np.nan_to_num(self.gamma_life - self.hours), tier))

    def basis_of(self, path: int) -> str | None:
        if (fleet := self.paths.fleet) is None:
            return "a straight line through its own readings"
        return fleet.fits[fleet.fit_of[path]].basis if fleet.fitted[path] else None

    def due_within(self, further: float) -> FloatArray:
        """Each aircraft's chance of having reached a limit after `further` hours from its latest reading."""
        return self.life.probability(np.nan_to_num(self.hours) + further)


def forecast(data: DataSet, scenario: ForecastScenario, only: Chosen = None) -> Forecast:
    """With `only`, every aircraft is learned from, but the figures of the others mean nothing."""
    if not data.has_readings:
        raise InputError("This fleet has no readings, so there is no wear to forecast.", "readings")
    return _forecast(data, scenario.method, scenario.gamma, scenario.recent_intervals, scenario.significance, only)


def horizon_of(scenario: ForecastScenario, result: Forecast) -> float:
    """As chosen, or else a round figure near two inspections ahead. Where they are dense, a fifth of a usual record."""
    if scenario.horizon is not None:
        return scenario.horizon
    paths = episodes(result.data).paths
    gaps, lengths = paths.gaps[paths.gaps > 0], paths.time[paths.last] - paths.time[paths.first]
    if not len(gaps):
        return round_figure(result.time_scale / 10)
    return round_figure(max(2 * float(np.median(gaps)), float(np.median(lengths)) / 5))


@cached(4)
def _forecast(
    data: DataSet, method: Method, gamma: float, recent_intervals: int, significance: float, only: Chosen
) -> Forecast:
    health = health_of(data) if method == "fleet" and needs_index(data) else None
    hours = np.full(len(data.readings.aircraft_names), np.nan)
    np.fmax.at(hours, data.readings.aircraft, data.readings.time)
    about_conditions = condition_notes(data, method)
    data = health.data if health else data
    paths, found = _fit_paths(data, method, health, recent_intervals, significance, only), episodes(data)
    count, scale = len(data.readings.aircraft_names), float(data.readings.time.max()) or 1.0
    life = FleetLife.independent(paths.law, paths.aircraft, count)
    if paths.fleet:
        life = replace(life, cluster=paths.fleet.cluster[paths.parameter], theta=paths.fleet.theta[paths.parameter])
    path_life = path_lives(paths.law, gamma, scale)
    limited = ~(np.isnan(paths.lower) & np.isnan(paths.upper))
    state = path_states(paths.readings, paths.fit, paths.fleet, paths.lower, paths.upper, paths.exceeded_at, path_life)

    lives, medians = gamma_life(life.probability, (2, count), np.array([[gamma], [0.5]]), scale, life.paths.reached_at)
    status = aircraft_status(paths.aircraft[limited], state[limited], np.isfinite(lives))
    status[list(found.ended)] = AircraftStatus.REMOVED.value
    has_life = (status != AircraftStatus.TOO_FEW_READINGS) & (status != AircraftStatus.REMOVED)
    lives, medians = (np.where(np.isfinite(each) & has_life, each, np.nan) for each in (lives, medians))
    np.fmax.at(hours, paths.aircraft, paths.readings.time[paths.readings.last])
    hours[list(found.ended)] = [event.time for event in found.ended.values()]
    return Forecast(
        data=data,
        health=health,
        ended=found.ended,
        notes=(*found.notes, *about_conditions, *(paths.fleet.notes if paths.fleet else ())),
        time_scale=scale,
        paths=paths,
        path_life=path_life,
        path_state=with_stale(state, paths.readings, paths.parameter, hours[paths.aircraft]),
        life=life,
        status=status,
        hours=hours,
        gamma_life=lives,
        median_life=medians,
        remaining=np.maximum(lives - hours, 0),
        limiting_path=_limiting_paths(paths, state, path_life, lives),
    )


@cached(16)
def _fit_paths(
    data: DataSet, method: Method, health: Health | None, recent_intervals: int, significance: float, only: Chosen
) -> FittedPaths:
    readings = data.readings
    if not any(limit.is_set for limit in data.limits):
        names = listed([quoted(name) for name in readings.parameter_names], most=4)
        remedy = "The paper's method needs one." if needs_index(data) else "A forecast needs one, or recorded failures."
        raise InputError(" ".join([f"No limit is set for {names}.", remedy, *data.limit_notes]), "limits")
    found = episodes(data)
    paths, fitted_at = found.paths.take(found.is_current), found.fitted_at[found.is_current]
    aircraft, parameter = found.aircraft[found.is_current], found.parameter[found.is_current]
    stated = np.array([(limit.nominal, limit.lower, limit.upper) for limit in data.limits], dtype=float)
    nominal, lower, upper = stated[parameter].T

    fit = fit_line(replace(paths, time=paths.time - fitted_at[paths.path]), nominal, recent_intervals, significance)
    fit = replace(fit, start_time=fit.start_time + fitted_at, origin_time=fit.origin_time + fitted_at)
    # The cell that could not be read may be the one that matters.
    withheld = np.array([name in readings.faults for name in readings.aircraft_names])[aircraft]
    fit = replace(fit, rate=np.where(withheld, np.nan, fit.rate), rate_changed=fit.rate_changed & ~withheld)
    # Units fail at differing levels of a health index, so passing the usual one is no exceedance.
    exceeded_at = np.full(paths.count, np.inf) if health else first_exceedance(paths, fit, lower, upper)
    fleet = fit_fleet(data, health.learned if health else None, only) if method == "fleet" else None
    law = replace(fleet.law, reached_at=exceeded_at) if fleet else time_to_limit(fit, lower, upper, exceeded_at)
    return FittedPaths(paths, aircraft, parameter, nominal, lower, upper, fit, exceeded_at, law, fleet)


def _limiting_paths(paths: FittedPaths, state: IntArray, path_life: FloatArray, lives: FloatArray) -> IntArray:
    """The parameter that went over first, or else has the shortest life, or else is likeliest to be the cause."""
    risk = paths.law.probability(np.nan_to_num(lives)[paths.aircraft])
    order = np.lexsort((-risk, path_life, paths.exceeded_at, state == PathState.NO_LIMIT, paths.aircraft))
    best = order[run_starts(paths.aircraft[order])]
    limiting = np.full(len(lives), -1)
    limiting[paths.aircraft[best]] = best
    return np.where(np.isnan(lives), -1, limiting)
