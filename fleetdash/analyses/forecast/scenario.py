"""The inputs to the forecast's four views: the ranking, one aircraft, the track record and the overview."""

from typing import Annotated, Literal

from pydantic import Field

from fleetdash.analyses.scenario import DEFAULT_GAMMA, Scenario, Share
from fleetdash.tables.kinds.demo import DEMO_ID

Method = Literal["fleet", "paper"]
RecentIntervals = Annotated[int, Field(ge=2, le=1000, description="The intervals tested for a change of rate")]
Significance = Annotated[float, Field(ge=0, le=0.5, description="The level of that test; 0 turns it off")]


class ForecastScenario(Scenario):
    data: str = Field(DEMO_ID, description="The data set's id in the workspace")
    method: Method = Field("fleet", description="How drift is forecast")
    gamma: Share = Field(DEFAULT_GAMMA, description="The confidence with which a life is stated")
    horizon: float | None = Field(None, gt=0, le=1e12, description="How far to look ahead, in the data's unit of time")
    recent_intervals: RecentIntervals = 5
    significance: Significance = 0.05


class RankingScenario(ForecastScenario):
    analysis: Literal["ranking"] = "ranking"
    group_by: str | None = Field(None, description="The column whose groups are compared; the first if unset")


class OneAircraftScenario(ForecastScenario):
    analysis: Literal["drift"] = "drift"
    aircraft: str | None = Field(None, description="The aircraft to show; the first in the ranking if unset")
    parameter: str | None = Field(None, description="The parameter to chart; the limiting one if unset")


class BacktestScenario(Scenario):
    analysis: Literal["backtest"] = "backtest"
    data: str = DEMO_ID
    gamma: Share = DEFAULT_GAMMA


class OverviewScenario(Scenario):
    analysis: Literal["overview"] = "overview"
    data: str = DEMO_ID
    gamma: Share = DEFAULT_GAMMA
