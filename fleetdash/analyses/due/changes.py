"""How each aircraft's wear forecast has moved with the latest readings and repairs.

Flying alone does not move a life on the aircraft's clock, so a change there means that something was learned or done.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fleetdash.analyses.forecast.analysis import Forecast, forecast
from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.analyses.forecast.use import use_of
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.tables.kinds.readings import DataSet

# Every reading moves a forecast a little. It is news from this share of the time that was left, and from a week.
# A gain calls for no action, so it must be greater.
NOTABLE_SHARE, NOTABLE_DAYS, NOTABLE_GAIN_DAYS = 0.25, 7, 28
# In the order in which they are told.
KINDS = ("over", "back", "sooner", "removed", "later", "new")


@dataclass(frozen=True)
class Changes:
    is_since_upload: bool  # or else since each aircraft's previous inspection
    since_day: float  # of the last reading that was known then; NaN without dates
    # aircraft, kind, parameter, was_replaced, and the change of life: `change` on the clock, and `days`
    rows: pd.DataFrame


def changes_of(data: DataSet, scenario: ForecastScenario, aircraft: Collection[str]) -> Changes | None:
    """Of those aircraft. None if there is nothing earlier to compare with."""
    load_earlier = data.before_latest_readings
    earlier = load_earlier() if load_earlier else one_inspection_ago(data)
    if earlier is None:
        return None
    try:
        then = _standings(forecast(earlier, scenario))
    except InputError:
        return None  # That version had no limits, or no readings.
    present = forecast(data, scenario)
    now = _standings(present).assign(per_day=use_of(data).per_day)
    then = then.reindex(now.index)

    is_over, was_over = now.status == AircraftStatus.EXCEEDED, then.status == AircraftStatus.EXCEEDED
    is_removed = now.status == AircraftStatus.REMOVED
    change = now.life - then.life
    days = change / now.per_day
    is_notable = (change.abs() > NOTABLE_SHARE * (then.life - now.hours).abs()) & ~(days.abs() < NOTABLE_DAYS)
    is_notable &= ~is_over & (change != 0)
    conditions = {
        "removed": is_removed & (then.status != AircraftStatus.REMOVED),
        "over": is_over & ~was_over,
        "back": was_over & (now.status == AircraftStatus.OK),
        "new": then.status.isna(),
        "sooner": is_notable & (change < 0),
        "later": is_notable & (change > 0) & ~(days < NOTABLE_GAIN_DAYS),
    }
    kind = np.select(list(conditions.values()), list(conditions), "")
    parameter = now.parameter.where(~np.isin(kind, ["back", "later"]), then.parameter)
    renewed = {each[:2] for each in _replacements(data) - _replacements(earlier)}
    rows = pd.DataFrame({"kind": kind, "parameter": parameter, "change": change, "days": days, "left": now.left})
    rows["was_replaced"] = [pair in renewed for pair in parameter.items()]
    rows = rows[(kind != "") & (rows.index.isin(aircraft) | is_removed)].rename_axis("aircraft").reset_index()
    order = np.lexsort((rows.left, rows.kind.map(KINDS.index)))
    last_days = use_of(earlier).last_day
    since = np.nan if np.isnan(last_days).all() else float(np.nanmax(last_days))
    return Changes(load_earlier is not None, since, rows.iloc[order].drop(columns="left"))


@cached(4)
def one_inspection_ago(data: DataSet) -> DataSet | None:
    """Without the latest inspection of each aircraft that is still flying."""
    readings, latest = data.readings, np.zeros(len(data.readings.aircraft_names))
    np.maximum.at(latest, readings.aircraft, readings.time)
    latest[list(episodes(data).ended)] = np.inf
    earlier = readings.only(
        readings.time < latest[readings.aircraft], [e for e in readings.events if e.time < latest[e.aircraft]]
    )
    return replace(data, readings=earlier) if len(earlier.time) else None


def _standings(result: Forecast) -> pd.DataFrame:
    readings = result.data.readings
    limiting = np.where(result.limiting_path >= 0, result.paths.parameter[result.limiting_path], -1)
    columns = {"status": result.status, "life": result.gamma_life, "hours": result.hours, "left": result.remaining}
    parameter = np.array([*readings.parameter_names, ""], dtype=object)[limiting]
    return pd.DataFrame(columns | {"parameter": parameter}, index=readings.aircraft_names)


def _replacements(data: DataSet) -> set[tuple[str, str, float]]:
    """The aircraft, parameter and time of each part that was fitted after new."""
    found, readings = episodes(data), data.readings
    return {
        (readings.aircraft_names[found.aircraft[at]], readings.parameter_names[found.parameter[at]], fitted_at)
        for at, fitted_at in enumerate(found.fitted_at.tolist())
        if fitted_at > 0
    }
