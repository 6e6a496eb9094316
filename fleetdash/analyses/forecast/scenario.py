"""The inputs to the forecast's three views: the ranking, one aircraft and the track record."""

from typing import Annotated, Literal

from pydantic import Field

from fleetdash.analyses.scenario import DEFAULT_GAMMA, Scenario, Share, Today
from fleetdash.tables.kinds.demo import FIRST_DEMO_ID

Method = Literal["fleet", "paper"]
DEFAULT_METHOD: Method = "fleet"
DEFAULT_RECENT_INTERVALS = 5
DEFAULT_SIGNIFICANCE = 0.05

# The programme has these too.
MethodSetting = Annotated[Method, Field(title="Method", description="How drift is forecast")]
Gamma = Annotated[Share, Field(title="Confidence γ", description="The chance of lasting the stated life")]
RecentIntervals = Annotated[
    int,
    Field(ge=2, le=1000, title="Recent intervals", description="The paper's method tests these for a change of rate"),
]
Significance = Annotated[
    float, Field(ge=0, le=0.5, title="Significance", description="Of the test for a change of rate; 0 turns it off")
]


class FleetScenario(Scenario):
    data: str = Field(FIRST_DEMO_ID, title="Fleet")
    gamma: Gamma = DEFAULT_GAMMA


class ForecastScenario(FleetScenario):
    method: MethodSetting = DEFAULT_METHOD
    horizon: float | None = Field(
        None,
        gt=0,
        le=1e12,
        title="Look ahead",
        description="How far from the latest reading, in the data's unit of time",
    )
    recent_intervals: RecentIntervals = DEFAULT_RECENT_INTERVALS
    significance: Significance = DEFAULT_SIGNIFICANCE


class RankingScenario(ForecastScenario):
    analysis: Literal["ranking"] = "ranking"
    group_by: str | None = Field(
        None, title="Compare groups by", description="A column that sorts the aircraft into groups"
    )


class OneAircraftScenario(ForecastScenario):
    analysis: Literal["drift"] = "drift"
    aircraft: str | None = Field(None, title="Aircraft")
    parameter: str | None = Field(None, title="Parameter", description="Shown alone, with its distributions")
    axis: Literal["date", "hours"] = Field(
        "date", title="Charts by", description="Without dates, charts go by the aircraft's clock"
    )
    today: Today | None = Field(None, title="Today", description="The date to count from, if not the real one")


class BacktestScenario(FleetScenario):
    analysis: Literal["backtest"] = "backtest"
