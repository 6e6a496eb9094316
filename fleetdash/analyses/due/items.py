"""All that falls due in a fleet, in one list."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdash.analyses.due.aircraft_status import fleet_status, rows_of
from fleetdash.analyses.due.scheduled import scheduled_items
from fleetdash.analyses.due.wear import wear_items
from fleetdash.analyses.forecast.analysis import Forecast, forecast, horizon_of
from fleetdash.analyses.forecast.cautions import forecast_warnings
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.analyses.forecast.use import use_of
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.phrases import date_words, listed
from fleetdash.tables.cells.dates import date_of, day_of
from fleetdash.tables.kinds.readings import DataSet

DEFAULT_SOON_DAYS = 30
# Older than this, hours and cycles are more a projection than a record.
STALE_STATUS_DAYS = 14

_TEXTS = ("aircraft", "base", "check", "kind", "status", "limited_by", "note")
_NUMBERS = ("due_day", "remaining_hours", "remaining_cycles", "remaining_days", "late_day", "remaining", "late")
_PLACES = ("row", "path")
_FLAGS = ("exceeded", "extrapolated", "wearing_faster")


@dataclass(frozen=True, eq=False)
class DueItems:
    """`items` are the overdue, those due soon, the rest, and the unknown; each by due day, then by what is left.

    `row` is a task's position in the due list, and `path` a forecast's in `forecast.paths`; otherwise they are -1.
    A forecast's `remaining` is on the readings' clock, from the latest of them, and `late` ends its range,
    on `late_day`.
    """

    items: pd.DataFrame
    status: pd.DataFrame
    forecast: Forecast | None
    warnings: tuple[str, ...]


def today_of(data: DataSet, given: datetime.date | None) -> datetime.date:
    return given or data.today or datetime.date.today()


@cached(4)
def due_items(
    data: DataSet,
    gamma: float,
    today: datetime.date,
    soon_days: int = DEFAULT_SOON_DAYS,
    settings: ForecastScenario | None = None,
) -> DueItems:
    """`settings` are those of a forecast that is not the usual one at `gamma`."""
    status, day = fleet_status(data), day_of(today)
    parts, warnings, result = [], [], None
    if data.has_readings:
        scenario = settings or ForecastScenario(gamma=gamma)
        try:
            result = forecast(data, scenario)
        except InputError as error:
            warnings.append(f"Wear is not forecast. {error}")
        else:
            parts.append(wear_items(data, result, status.present, gamma, horizon_of(scenario, result), day, soon_days))
            warnings += [*forecast_warnings(scenario, result), *use_of(data).warnings, *_read_ahead(data, today)]
    if data.tasks and len(data.tasks.rows):
        tasks, about_tasks = scheduled_items(data.tasks, status, day, soon_days)
        parts.append(tasks)
        warnings = [*about_tasks, *_about_aircraft(data, status.present, today), *status.notes, *warnings]
    return DueItems(_in_order(_joined(parts)), status.present, result, tuple(dict.fromkeys(warnings)))


def _joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
    items = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()

    def column(key: str, kind: type, blank: object) -> pd.Series:
        values = items[key].to_numpy() if key in items else np.full(len(items), np.nan)
        return pd.Series(np.where(pd.isna(values), np.array(blank), values), dtype=kind)

    columns = {key: column(key, object, None if key == "limited_by" else np.nan) for key in _TEXTS}
    columns |= {key: column(key, float, np.nan) for key in _NUMBERS}
    columns |= {key: column(key, int, -1) for key in _PLACES}
    columns |= {key: column(key, bool, False) for key in _FLAGS}
    return pd.DataFrame(columns)


def _in_order(items: pd.DataFrame) -> pd.DataFrame:
    status, day = items.status.to_numpy(), items.due_day.to_numpy()
    tier = np.select([status == "overdue", status == "due-soon", status == "ok"], [0, 1, 2], 3)
    left = items.remaining_hours.fillna(items.remaining_cycles).fillna(items.remaining).to_numpy()
    keys = (items.remaining_days.to_numpy(), np.where(np.isnan(day), left, 0), day, tier)
    return items.iloc[np.lexsort(keys)].reset_index(drop=True)


def _read_ahead(data: DataSet, today: datetime.date) -> list[str]:
    names = np.array(data.readings.aircraft_names, dtype=object)[use_of(data).last_day > day_of(today)]
    if not len(names):
        return []
    return [
        f"The latest reading of {listed(list(names))} is dated after today, {date_words(today)}. Due dates count from "
        "it, so they are too late if its date is mistyped."
    ]


def _about_aircraft(data: DataSet, status: pd.DataFrame, today: datetime.date) -> list[str]:
    assert data.tasks
    has_tasks = np.isin(np.arange(len(status)), rows_of(data.tasks.rows.aircraft, status))
    age = day_of(today) - status.day.to_numpy()
    warnings = []
    if (stale := has_tasks & (age > STALE_STATUS_DAYS)).any():
        warnings.append(
            f"The status is more than {STALE_STATUS_DAYS} days old for {listed(list(status.aircraft[stale]))}; the "
            f"oldest is of {date_words(date_of(status.day[stale].min()))}. Hours and cycles left are as of then."
        )
    if (ahead := has_tasks & (age < 0)).any():
        warnings.append(
            f"The status of {listed(list(status.aircraft[ahead]))} is dated after today, {date_words(today)}. Check "
            "the dates, and their order of day and month."
        )
    if not has_tasks.all():
        warnings.append(f"The due list has no tasks for {listed(list(status.aircraft[~has_tasks]))}.")
    return warnings
