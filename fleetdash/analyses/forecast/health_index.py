"""A data set with failures and no limits, turned into one whose only parameter is a learned index of health."""

from dataclasses import dataclass, replace

import numpy as np

from fleetdash.analyses.forecast.conditions import corrected
from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.arrays import IntArray, run_starts
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.models.forecast.health import FEWEST_FAILURES, LearnedHealth, learn_health
from fleetdash.models.forecast.health_index import Index, learn_index
from fleetdash.models.forecast.paths import Paths
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.phrases import counted
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import DataSet

NAME = "health index"
FEWEST_INSPECTIONS = 4


@dataclass(frozen=True)
class Driver:
    parameter: str
    share: float  # of the index's rise
    change: float  # over a life, in its own unit


@dataclass(frozen=True, eq=False)
class Health:
    data: DataSet  # of the index
    parameter_names: tuple[str, ...]
    index: Index
    learned: LearnedHealth

    @property
    def drivers(self) -> list[Driver]:
        shares, change = self.index.shares, self.index.change
        return [
            Driver(self.parameter_names[n], float(shares[n]), float(change[n]))
            for n in np.argsort(-shares)
            if self.index.weights[n]
        ]

    @property
    def ignored(self) -> list[str]:
        return [name for name, weight in zip(self.parameter_names, self.index.weights, strict=True) if not weight]


def needs_index(data: DataSet) -> bool:
    return not any(limit.is_set for limit in data.limits) and any(e.kind == "failed" for e in data.readings.events)


@cached(16)
def health_of(data: DataSet) -> Health:
    readings, count = corrected(data).data.readings, len(data.readings.aircraft_names)
    order = np.lexsort((readings.time, readings.aircraft))
    is_first = run_starts(readings.aircraft[order], readings.time[order])
    aircraft, time = readings.aircraft[order][is_first], readings.time[order][is_first]
    table = np.full((len(time), len(readings.parameter_names)), np.nan)
    table[np.cumsum(is_first) - 1, readings.parameter[order]] = readings.value[order]

    # Only the replacement of the whole unit starts its life again.
    renewals = tuple(event for event in readings.events if event.parameter < 0)
    fitted_at, failed_at = np.zeros(count), np.full(count, np.nan)
    for event in renewals:
        fitted_at[event.aircraft] = event.time if event.kind == "replaced" else fitted_at[event.aircraft]
    for number, event in episodes(data).ended.items():
        is_sound = readings.aircraft_names[number] not in readings.faults
        failed_at[number] = event.time if event.kind == "failed" and is_sound else np.nan
    lives, age = failed_at - fitted_at, time - fitted_at[aircraft]
    teaches = (lives[aircraft] > 0) & ((age > 0) | (fitted_at[aircraft] == 0))
    teaches &= np.bincount(aircraft[teaches], minlength=count)[aircraft] >= FEWEST_INSPECTIONS

    def units() -> tuple[IntArray, IntArray]:
        failed, unit = np.unique(aircraft[teaches], return_inverse=True)
        if len(failed) < FEWEST_FAILURES:
            raise InputError(
                f"No limit is set, and {counted(len(failed), 'failure')} cannot teach a health index: it takes "
                f"{FEWEST_FAILURES}, each after {FEWEST_INSPECTIONS} or more inspections "
                "at which most parameters were read together. Set limits.",
                "limits",
            )
        return failed, unit

    index = learn_index(table[teaches], units()[1], (age / np.maximum(lives[aircraft], 1e-300))[teaches])
    if index is None:
        raise InputError(
            "No limit is set, and no parameter changes steadily before the failures. Set limits.", "limits"
        )
    values = index.of(table)
    known = ~np.isnan(values)
    teaches &= known
    failed, unit = units()
    learned = learn_health(WearPaths.of(Paths(unit, age[teaches], values[teaches])), lives[failed])
    derived = replace(
        readings,
        aircraft=aircraft[known],
        parameter=np.zeros(known.sum(), dtype=np.intp),
        time=time[known],
        value=values[known],
        parameter_names=(NAME,),
        parameter_units=("",),
        day=None if readings.day is None else np.fmax.reduceat(readings.day[order], np.flatnonzero(is_first))[known],
        events=renewals,
        conditions=(),
    )
    limit = Limit(NAME, upper=round(float(learned.mean[3]), 2))
    return Health(replace(data, readings=derived, limits=(limit,)), readings.parameter_names, index, learned)
