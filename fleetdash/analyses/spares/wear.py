"""The replacements that a fleet's wear forecasts imply, by parameter and month."""

import datetime
from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.forecast.analysis import forecast
from fleetdash.analyses.forecast.cautions import caution
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.analyses.forecast.standing import PathState
from fleetdash.analyses.forecast.use import use_of
from fleetdash.analyses.spares.outlook import Outlook, days_ahead, month_ends
from fleetdash.errors import InputError
from fleetdash.phrases import counted
from fleetdash.tables.cells.dates import day_of
from fleetdash.tables.kinds.readings import DataSet

# A month with less than this to expect of a parameter is not listed.
FEWEST = 0.01
LIKELY = 0.1  # an aircraft is named from this chance up


@dataclass(frozen=True)
class WearRow:
    parameter: str
    month: str  # as in 2027-01
    expected: float
    extrapolated: float  # the part of `expected` that comes from extrapolated forecasts
    over_limit: int  # already, and so counted in the first month
    aircraft: tuple[str, ...]  # the likeliest first


@dataclass(frozen=True)
class WearReplacements:
    rows: tuple[WearRow, ...] = ()
    last_day: datetime.date | None = None  # None where there is no forecast to count
    notes: tuple[str, ...] = ()
    synthetic: bool = False

    @property
    def expected(self) -> float:
        return sum(row.expected for row in self.rows)


def wear_replacements(
    data: DataSet, today: datetime.date, months: int | None, outlook: Outlook | None
) -> WearReplacements:
    """Each fitted part counts once: its successor has no readings to forecast from."""
    settings = ForecastScenario()
    try:
        result = forecast(data, settings)
    except InputError as error:
        return WearReplacements(notes=(f"Wear is not forecast. {error}",))
    start, ends = today, month_ends(today, days_ahead(today, months))
    if outlook and outlook.start:
        start, ends = outlook.start, outlook.flying.ends
    use, paths, readings = use_of(data), result.paths, result.data.readings
    to_start = use.per_day * np.maximum(day_of(start) - use.last_day, 0)
    further = to_start + np.outer(ends, use.per_day)
    careful = caution(data, settings, result)
    notes = [f"About the list of wear: {careful}"] if careful else []
    if outlook and outlook.is_planned and readings.time_unit == "h":
        rows = outlook.rows_of(readings.aircraft_names)
        planned = to_start + np.array([outlook.flying.hours_by(end)[rows] for end in ends])
        further = np.where(rows < len(outlook.aircraft), planned, further)
    elif outlook and outlook.is_planned:
        notes.append("The readings are not in hours, so wear is counted at the fleet's usual use, not the programme's.")

    is_dated = np.isfinite(further[-1]) & np.isfinite(result.hours)
    if undated := int((~is_dated & ~result.is_removed).sum()):
        notes.append(f"The list of wear leaves out {counted(undated, 'aircraft', 'aircraft')} with no dates or no use.")
    if not (is_dated & ~result.is_removed).any():
        return WearReplacements(notes=tuple(notes))
    is_over = np.isfinite(paths.exceeded_at)
    in_service = (is_dated & ~result.is_removed)[paths.aircraft]
    is_unknown = in_service & ~is_over & (result.path_state == PathState.TOO_FEW_READINGS)
    if unknown := int(is_unknown.sum()):
        notes.append(f"The list of wear leaves out {counted(unknown, 'part')} with too few readings to forecast.")
    counts = in_service & ~is_unknown & (result.path_state != PathState.NO_LIMIT)
    reached = paths.law.probability(np.nan_to_num(result.hours + further)[:, paths.aircraft])
    chances = np.diff(np.where(counts, np.where(is_over, 1.0, reached), 0), axis=0, prepend=0)
    is_extrapolated = ~is_over & (paths.fleet.is_extrapolated if paths.fleet else False)

    found = []
    for period, clock in enumerate(np.append(0, ends[:-1])):
        month = f"{start + datetime.timedelta(int(clock)):%Y-%m}"
        for parameter, name in enumerate(readings.parameter_names):
            own = np.flatnonzero(counts & (paths.parameter == parameter))
            own = own[np.argsort(-chances[period, own], kind="stable")]
            chance = chances[period, own]
            if chance.sum() >= FEWEST:
                likely = tuple(readings.aircraft_names[each] for each in paths.aircraft[own[chance >= LIKELY]])
                over = 0 if period else int(is_over[own].sum())
                doubtful = float(chance[is_extrapolated[own]].sum())
                found.append(WearRow(name, month, float(chance.sum()), doubtful, over, likely))
    last_day = start + datetime.timedelta(int(np.ceil(ends[-1])) - 1)
    return WearReplacements(tuple(found), last_day, tuple(notes), data.synthetic)
