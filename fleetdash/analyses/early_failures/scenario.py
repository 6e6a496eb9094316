"""The inputs to the early-failures question."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fleetdash.analyses.files import ScenarioWithFiles
from fleetdash.analyses.scenario import DEFAULT_GAMMA, Number, Positive, Share, Whole, refusal

MOST_UNITS, MOST_TYPED = 10**9, 100_000


class EarlyFailuresScenario(ScenarioWithFiles):
    analysis: Literal["early-failures"] = "early-failures"
    units: Whole | None = Field(None, ge=1, le=MOST_UNITS, description="All units, failed or not")
    failure_hours: list[Positive] = Field([], max_length=MOST_TYPED)
    survivor_hours: Positive | None = Field(None, description="What each survivor has run; the last failure if unset")
    lives: str | None = Field(None, description="In place of those three: a file of lives")
    variation: Annotated[Number, Field(ge=0.01, le=10)] | None = Field(None, description="The DN law's ν, if known")
    weibull_shape: Annotated[Number, Field(ge=0.2, le=100)] | None = None
    lognormal_sigma: Annotated[Number, Field(ge=0.01, le=5)] | None = None
    law: Literal["dn", "weibull", "lognormal", "exponential"] | None = Field(None, description="The law to answer with")
    confidence: Number = Field(0.9, ge=0.5, le=0.999)
    gamma: Share = DEFAULT_GAMMA
    stated_mttf: Positive | None = Field(None, description="The maker's figure")
    ahead_hours: Positive | None = Field(None, description="How far ahead to count failures")
    accuracy_study: bool = False

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.lives is not None:
            if self.units is not None or self.failure_hours or self.survivor_hours is not None:
                raise refusal("lives", "give a file, or units and failure_hours, not both")
        elif self.units is None:
            raise refusal("units", "give the number of units, failed or not, or else a file of lives")
        elif len(self.failure_hours) > self.units:
            raise refusal("units", f"there are {len(self.failure_hours)} failures and only {self.units} units")
        elif not self.failure_hours and self.survivor_hours is None:
            raise refusal("survivor_hours", "with no failures, say how long each unit has run")
        return self
