"""The inputs to the early-failures question."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fleetdash.analyses.files import ScenarioWithFiles
from fleetdash.analyses.reliability.laws import as_usually_written
from fleetdash.analyses.scenario import DEFAULT_GAMMA, Number, Positive, Share, Whole, refusal

MOST_UNITS, MOST_TYPED = 10**9, 100_000
FittableName = Annotated[Literal["dn", "weibull", "lognormal", "exponential"], BeforeValidator(as_usually_written)]


class EarlyFailuresScenario(ScenarioWithFiles):
    analysis: Literal["early-failures"] = "early-failures"
    units: Whole | None = Field(None, ge=1, le=MOST_UNITS, title="Units, failed or not")
    failure_hours: list[Positive] = Field(
        [], max_length=MOST_TYPED, title="Failed at (h)", description="Each failed unit's age"
    )
    survivor_hours: Positive | None = Field(
        None, title="Survivors have run (h)", description="The units that still work"
    )
    lives: str | None = Field(None, title="Or a file of lives")
    failure_mode: str | None = Field(
        None, max_length=200, title="Failure mode", description="Fit one alone; the others count as survivors"
    )
    variation: Annotated[Number, Field(ge=0.01, le=10)] | None = Field(
        None,
        title="Variation ν",
        description="How much lives differ, as known from like parts: their standard deviation over their mean",
    )
    weibull_shape: Annotated[Number, Field(ge=0.2, le=100)] | None = Field(
        None, title="Weibull shape", description="Above 1 for parts that wear out"
    )
    lognormal_sigma: Annotated[Number, Field(ge=0.01, le=5)] | None = Field(
        None, title="Lognormal sigma", description="The spread of the lives' logarithms"
    )
    law: FittableName | None = Field(
        None, title="Life law", description="How lives are spread. DN is the inverse Gaussian"
    )
    confidence: Number = Field(
        0.9, ge=0.5, le=0.999, title="Confidence", description="That the truth lies within the bounds"
    )
    gamma: Share = Field(DEFAULT_GAMMA, title="Share that must last, γ")
    stated_mttf: Positive | None = Field(None, title="The maker's mean life (MTTF)")
    ahead_hours: Positive | None = Field(None, title="Look ahead", description="How far ahead to count failures")
    accuracy_study: bool = Field(False, title="Study the accuracy")

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.lives is not None:
            if self.units is not None or self.failure_hours or self.survivor_hours is not None:
                raise refusal("lives", "give a file, or units and failure_hours, not both")
        elif self.failure_mode is not None:
            raise refusal("failure_mode", "it needs a file of lives that names each failure's mode")
        elif self.units is None:
            raise refusal("units", "give the number of units, failed or not, or else a file of lives")
        elif len(self.failure_hours) > self.units:
            raise refusal("units", f"there are {len(self.failure_hours)} failures and only {self.units} units")
        elif not self.failure_hours and self.survivor_hours is None:
            raise refusal("survivor_hours", "with no failures, say how long each unit has run")
        return self
