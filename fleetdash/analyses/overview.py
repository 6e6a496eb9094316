"""The state of one fleet at a glance: its ranking, and how such forecasts have held."""

from dataclasses import dataclass
from typing import Any, Literal

from fleetdash.analyses import backtest, ranking
from fleetdash.analyses.scenario import Scenario, Share
from fleetdash.tables.demo import DEMO_ID
from fleetdash.tables.readings import DataSet


class OverviewScenario(Scenario):
    analysis: Literal["overview"] = "overview"
    data: str = DEMO_ID
    gamma: Share = 0.9


@dataclass(frozen=True)
class Overview:
    ranking: ranking.Ranking
    record: backtest.Backtest

    def to_json(self) -> dict[str, Any]:
        return {"analysis": "overview", "ranking": self.ranking.to_json(), "backtest": self.record.to_json()}


def run(scenario: OverviewScenario, data: DataSet) -> Overview:
    return Overview(
        ranking.run(ranking.RankingScenario(gamma=scenario.gamma), data),
        backtest.run(backtest.BacktestScenario(gamma=scenario.gamma), data),
    )
