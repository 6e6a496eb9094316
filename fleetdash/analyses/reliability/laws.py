"""A life law as scenarios write it: its name, and that law's parameters."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fleetdash.analyses.scenario import Amount, Number, Positive, Scenario, Whole
from fleetdash.models.reliability.life_laws import LAWS, LifeLaw, Normal, Uniform
from fleetdash.phrases import chance, counted, figure, listed

LAW_NAMES = {
    "exponential": "Exponential",
    "weibull": "Weibull",
    "normal": "Normal",
    "truncated-normal": "Truncated normal",
    "lognormal": "Lognormal",
    "gamma": "Gamma",
    "uniform": "Uniform",
    "dn": "DN",
}
NARROWEST = 1e-4
NOTABLE_WEIGHT = 1e-4
LawName = Literal["exponential", "weibull", "normal", "truncated-normal", "lognormal", "gamma", "uniform", "dn"]


def as_usually_written(name: Any) -> Any:
    """A law's name in any case, with its words joined in any way: “Log-Normal”, “Truncated normal”."""
    if not isinstance(name, str):
        return name
    letters = "".join(filter(str.isalnum, name.casefold()))
    return next((known for known in LAW_NAMES if known.replace("-", "") == letters), name)


class Law(Scenario):
    name: Annotated[LawName, BeforeValidator(as_usually_written)] = Field(title="Law")
    mean: Positive | None = Field(None, title="Mean (h)")
    sd: Positive | None = Field(None, title="Spread, s.d. (h)")
    scale: Positive | None = Field(None, title="Scale (h)")
    shape: Number | None = Field(None, ge=0.2, le=1000, title="Shape")
    median: Positive | None = Field(None, title="Median (h)")
    sigma: Number | None = Field(None, ge=0.001, le=3, title="Sigma")
    variation: Number | None = Field(None, ge=0.001, le=10, title="Variation")
    max: Positive | None = Field(None, title="Most (h)")
    min: Amount | None = Field(None, title="Least (h)")
    # It changes no figure. The answer then says that the law is an estimate.
    fitted_to: Whole | None = Field(None, ge=1, le=10**12, title="Fitted to (failures)")

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        names, given = LAWS[self.name].parameter_names, set(self._parameters)
        takes = f"the {self.name} law takes {listed(names)}"
        if extra := sorted(given - set(names)):
            raise ValueError(f"{takes}, and not {extra[0]}")
        if missing := [name for name in names if name not in given and name != "min"]:
            raise ValueError(f"{takes}, and {missing[0]} is missing")
        if self.sd and self.mean and not NARROWEST <= self.sd / self.mean <= 10:
            raise ValueError(f"sd must be from {NARROWEST:g} to 10 times the mean")
        if self.min and self.max and self.min > self.max * (1 - NARROWEST):
            raise ValueError("min must be below max")
        return self

    @property
    def _parameters(self) -> dict[str, float]:
        return self.model_dump(exclude={"name", "fitted_to"}, exclude_none=True)

    @property
    def law(self) -> LifeLaw:
        family = LAWS[self.name]
        scale, *shape = (getattr(self, name) or 0.0 for name in family.parameter_names)
        return family(scale, *(each / scale if issubclass(family, Normal | Uniform) else each for each in shape))

    @property
    def words(self) -> str:
        given = self._parameters
        return ", ".join([LAW_NAMES[self.name], *(f"{name} {figure(value)}" for name, value in given.items())])

    def warnings(self, owner: str) -> list[str]:
        return [*self._doubt_warnings(owner), *self._negative_life_warnings(owner)]

    def _doubt_warnings(self, owner: str) -> list[str]:
        if self.fitted_to is None:
            return []
        return [
            f"The law of {owner} was fitted to {counted(self.fitted_to, 'failure')}, and is taken as certain here. "
            "The true life may be shorter: to see what that would do, type in the fit's lower bound."
        ]

    def _negative_life_warnings(self, owner: str) -> list[str]:
        law = self.law
        if type(law) is not Normal or law.weight_below_zero < NOTABLE_WEIGHT:
            return []
        return [
            f"The normal law of {owner} has weight below zero: {chance(law.weight_below_zero)} of its lives are "
            "negative, so its figures are rough. The truncated normal law has no such weight."
        ]


def law_keys(law: LifeLaw) -> dict[str, Any]:
    """For the laws that can be fitted."""
    values = (float(f"{value:.6g}") for value in (law.scale, law.shape))
    return {"name": law.name, **dict(zip(law.parameter_names, values, strict=False))}
