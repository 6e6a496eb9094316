"""The state of one fleet at a glance: its ranking, and how such forecasts have held."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetdash.analyses.forecast import backtest, ranking
from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.analyses.forecast.scenario import BacktestScenario, OverviewScenario, RankingScenario
from fleetdash.caching import cached
from fleetdash.tables.kinds.readings import DataSet


@dataclass(frozen=True)
class Overview:
    ranking: ranking.Ranking
    record: backtest.Backtest

    def to_json(self) -> dict[str, Any]:
        return {"analysis": "overview", "ranking": self.ranking.to_json(), "backtest": self.record.to_json()}


def run(scenario: OverviewScenario, data: DataSet) -> Overview:
    return Overview(
        ranking.run(RankingScenario(gamma=scenario.gamma), data, None if data.previous else _one_inspection_ago(data)),
        backtest.run(BacktestScenario(gamma=scenario.gamma), data),
    )


@cached(4)
def _one_inspection_ago(data: DataSet) -> DataSet | None:
    """Without the latest inspection of each aircraft that is still flying."""
    readings, latest = data.readings, np.zeros(len(data.readings.aircraft_names))
    np.maximum.at(latest, readings.aircraft, readings.time)
    latest[list(episodes(data).ended)] = np.inf
    earlier = readings.only(
        readings.time < latest[readings.aircraft], [e for e in readings.events if e.time < latest[e.aircraft]]
    )
    return replace(data, readings=earlier) if len(earlier.time) else None
