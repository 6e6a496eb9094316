"""A fleet at a glance: what falls due first on each aircraft, what has changed, and how such forecasts have held."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fleetdash.analyses.due import analysis as due_list
from fleetdash.analyses.due.changes import Changes, changes_of, one_inspection_ago
from fleetdash.analyses.due.scenario import DueScenario, OverviewScenario
from fleetdash.analyses.forecast import backtest, ranking
from fleetdash.analyses.forecast.analysis import Forecast, forecast, horizon_of
from fleetdash.analyses.forecast.fleet_fit import SHARE_OF_THE_WORK
from fleetdash.analyses.forecast.scenario import BacktestScenario, RankingScenario
from fleetdash.analyses.forecast.use import use_of
from fleetdash.caching import cached_property
from fleetdash.progress import show, stage
from fleetdash.tables.cells.dates import day_of
from fleetdash.tables.kinds.readings import DataSet


@dataclass(frozen=True)
class Overview:
    """A fleet that is kept for its due list alone has no ranking, record or changes."""

    scenario: OverviewScenario
    due: due_list.DueList
    aircraft: pd.DataFrame  # each one's first item, with `unknown_count` and `unread_days`
    record: backtest.Backtest | None
    changes: Changes | None
    is_provisional: bool = False  # the last two are still being worked out

    @property
    def forecast(self) -> Forecast | None:
        return self.due.whole.forecast

    @property
    def horizon(self) -> float:
        assert self.forecast
        return horizon_of(RankingScenario(gamma=self.scenario.gamma), self.forecast)

    @cached_property
    def ranking(self) -> ranking.Ranking | None:
        """Only the JSON has it, so a page does not wait for it."""
        if self.record is None:
            return None
        data = self.due.data
        earlier = None if data.previous else one_inspection_ago(data)
        return ranking.run(RankingScenario(gamma=self.scenario.gamma), data, earlier)

    def to_json(self) -> dict[str, Any]:
        return {
            "analysis": "overview",
            "due": self.due.to_json(),
            "ranking": self.ranking.to_json() if self.ranking else None,
            "backtest": self.record.to_json() if self.record else None,
        }


def run(scenario: OverviewScenario, data: DataSet) -> Overview:
    due = due_list.before_track_record(DueScenario(**scenario.model_dump(exclude={"analysis"})), data)
    aircraft = _first_items(due.items, data, due.today)
    if due.whole.forecast is None and data.tasks is not None:
        return Overview(scenario, due, aircraft, None, None)
    settings = RankingScenario(gamma=scenario.gamma)
    # With neither tasks nor a forecast, this refuses and says what is missing.
    forecast(data, settings)
    show(lambda: Overview(scenario, due, aircraft, None, None, is_provisional=True))
    with stage(SHARE_OF_THE_WORK, 0.6):
        record = backtest.run(BacktestScenario(gamma=scenario.gamma), data)
    # Most of the rest is a second fit, to the readings as they were before.
    with stage(0.6, 1):
        changes = changes_of(data, settings, set(aircraft.aircraft))
    return Overview(scenario, due_list.with_track_record(due), aircraft, record, changes)


def _first_items(items: pd.DataFrame, data: DataSet, today: datetime.date) -> pd.DataFrame:
    """The most pressing first. An aircraft with an item that is unknown comes before all that are in limits."""
    first = items.drop_duplicates("aircraft")
    unknown = items.aircraft[items.status == "unknown"].value_counts()
    unread = pd.Series(day_of(today) - use_of(data).last_day, data.readings.aircraft_names, dtype=float)
    first = first.assign(
        unknown_count=unknown.reindex(first.aircraft, fill_value=0).to_numpy(),
        unread_days=unread.reindex(first.aircraft).to_numpy(),
    )
    tier = np.select([first.status == "overdue", first.status == "due-soon", first.unknown_count > 0], [0, 1, 2], 3)
    return first.iloc[np.argsort(tier, kind="stable")]
