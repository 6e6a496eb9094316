"""The inputs to the spares question."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from fleetdash.analyses.due.scenario import Named
from fleetdash.analyses.early_failures.scenario import MOST_TYPED, MOST_UNITS, FittableName
from fleetdash.analyses.files import ScenarioWithFiles
from fleetdash.analyses.reliability.laws import Law
from fleetdash.analyses.scenario import Amount, Number, Positive, Scenario, Share, Today, Whole, refusal
from fleetdash.phrases import listed

MOST_PARTS, MOST_MONTHS, DEFAULT_MONTHS = 100_000, 60, 12
Days = Annotated[Number, Field(ge=0, le=3650)]
Hours = Annotated[Number, Field(ge=1e-3, le=1e8)]


class Part(Scenario):
    age_hours: Amount | None = Field(None, title="Age (h)")
    count: Whole = Field(1, ge=0, le=MOST_PARTS, title="Count")
    aircraft: Named | None = Field(None, max_length=80, title="Aircraft")


def _kind_of_parts(given: Any) -> str:
    if isinstance(given, str):
        return "<file>"
    return "<number>" if isinstance(given, int | float) else "<rows>"


Parts = Annotated[
    Annotated[str, Tag("<file>")]
    | Annotated[Whole, Field(ge=1, le=MOST_PARTS), Tag("<number>")]
    | Annotated[list[Part], Field(min_length=1, max_length=MOST_PARTS), Tag("<rows>")],
    Discriminator(_kind_of_parts),
]


class SparesScenario(ScenarioWithFiles):
    analysis: Literal["spares"] = "spares"
    law: Law | None = Field(None, title="The part's life")
    mtbr_hours: Hours | None = Field(
        None, title="Mean time between removals (h)", description="Of one part. Removals then come at random"
    )
    lives: str | None = Field(None, title="File of removals", description="With the parts still running, if known")
    units: Whole | None = Field(None, ge=1, le=MOST_UNITS, title="Units, failed or not")
    failure_hours: list[Positive] = Field([], max_length=MOST_TYPED, title="Failed at (h)")
    survivor_hours: Positive | None = Field(None, title="Survivors have run (h)")
    fit_law: FittableName | None = Field(None, title="Law to fit")
    fit_shape: Annotated[Number, Field(ge=0.01, le=100)] | None = Field(
        None, title="Its shape, if known", description="The Weibull shape, lognormal sigma or DN variation"
    )
    installed_in_fit: bool = Field(
        False,
        title="Count the installed parts in the fit",
        description="Right if the record holds every failure since they were fitted",
    )
    parts: Parts | None = Field(None, title="Installed parts")
    data: str | None = Field(None, title="Fleet")
    horizon_hours: Hours | None = Field(None, title="Each part flies (h)")
    hours_per_day: Annotated[Number, Field(ge=1e-3, le=24)] | None = Field(None, title="Hours a day")
    months: Whole | None = Field(None, ge=1, le=MOST_MONTHS, title="Months ahead")
    programme: str | None = Field(None, title="Saved programme")
    today: Today | None = Field(None, title="Today", description="The date to count from, if not the real one")
    service_level: Share = Field(0.95, title="Service level")
    stock: Whole | None = Field(None, ge=0, le=10**9, title="Spares in hand")
    lead_time_days: Days | None = Field(None, title="Lead time (days)")
    lead_time_hours: Amount | None = Field(None, title="Lead time (flying h)")
    turnaround_days: Annotated[Days, Field(ge=0.01)] | None = Field(None, title="Repair takes (days)")
    turnaround_hours: Hours | None = Field(None, title="Repair takes (flying h)")
    overhaul_hours: Hours | None = Field(None, title="Overhaul life (h)")
    replacement_cost: Positive | None = Field(None, title="Cost of a failure")
    planned_replacement_cost: Positive | None = Field(None, title="Cost if planned")

    @property
    def has_typed_failures(self) -> bool:
        return self.units is not None or bool(self.failure_hours) or self.survivor_hours is not None

    @property
    def has_life(self) -> bool:
        return bool(self._lives_given)

    @property
    def _lives_given(self) -> list[str]:
        given = [key for key in ("law", "mtbr_hours", "lives") if getattr(self, key) is not None]
        return [*given, "failure_hours"] if self.has_typed_failures else given

    @model_validator(mode="after")
    def _has_one_life(self) -> Self:
        given = self._lives_given
        if len(given) > 1:
            raise refusal(given[1], f"the life is given by {listed(given)}. Keep one")
        if not given and self.data is None:
            raise refusal("law", "give the part's life: a law, mtbr_hours, or a file of lives")
        if self.law or self.mtbr_hours:
            for key in ("fit_law", "fit_shape", "installed_in_fit"):
                if getattr(self, key):
                    raise refusal(key, "it needs failures to fit, and the life is given outright")
        if self.fit_shape and self.fit_law == "exponential":
            raise refusal("fit_shape", "the exponential law has no shape")
        return self

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        for first, second in (
            ("horizon_hours", "programme"),
            ("horizon_hours", "months"),
            ("lead_time_days", "lead_time_hours"),
            ("turnaround_days", "turnaround_hours"),
        ):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise refusal(second, f"give this or {first}, not both")
        if self.hours_per_day and self.programme:
            raise refusal("hours_per_day", "give this or a programme, not both")
        if not (self.horizon_hours or self.hours_per_day or self.programme or self.data):
            raise refusal("horizon_hours", "give the hours that each part will fly, or a fleet, or a programme")
        if self.planned_replacement_cost and not self.replacement_cost:
            raise refusal("replacement_cost", "it is needed, to weigh against the cost of a planned replacement")
        return self
