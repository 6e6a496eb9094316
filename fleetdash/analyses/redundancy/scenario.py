"""The inputs to the redundancy question."""

from typing import Literal, Self

from pydantic import Field, model_validator

from fleetdash.analyses.reliability.laws import Law
from fleetdash.analyses.reliability.structure import MOST_ELEMENTS, Structure
from fleetdash.analyses.scenario import (
    DEFAULT_GAMMA,
    Name,
    Number,
    Positive,
    Probability,
    Scenario,
    Seed,
    Share,
    Whole,
    refusal,
)
from fleetdash.models.redundancy.parts import Repair, Rule
from fleetdash.models.redundancy.system import System
from fleetdash.phrases import listed, quoted

MOST_RUNS = 20_000_000


class RepairRule(Scenario):
    rule: Rule = Field("none", title="Repair")
    time: Positive | None = Field(None, title="Delay or flight (h)")
    law: Law | None = Field(None, title="How the delay varies")

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        given = [name for name in ("time", "law") if getattr(self, name) is not None]
        if self.rule == "none" and given:
            raise ValueError(f"with no repair, leave out the {given[0]}")
        if self.rule == "delay" and len(given) != 1:
            raise ValueError("a delay needs either a time or a law")
        if self.rule == "landing" and given != ["time"]:
            raise ValueError("repair after landing needs the time of one flight, and no law")
        return self

    @property
    def repair(self) -> Repair:
        return Repair(self.rule, self.law.law.mean, self.law.law) if self.law else Repair(self.rule, self.time or 0)


class RedundancyScenario(Scenario):
    analysis: Literal["redundancy"] = "redundancy"
    elements: dict[Name, Law] = Field(
        min_length=1,
        max_length=MOST_ELEMENTS,
        title="Elements",
        description="The kinds of part, each with its life law: how its lives are spread",
    )
    structure: Structure = Field(
        title="Block diagram",
        description="Which elements must work. Each mention of a name is one more of that kind, unless it is shared",
    )
    shared: list[Name] = Field(
        [],
        max_length=MOST_ELEMENTS,
        title="Shared elements",
        description="Every mention of such a name is one and the same element, and not a copy",
    )
    inspected_every: dict[Name, Positive] = Field(
        {},
        max_length=MOST_ELEMENTS,
        title="Inspected every (h)",
        description="A failure of this element stays hidden until its next inspection",
    )
    common_cause: dict[Name, Probability] = Field(
        {},
        max_length=MOST_ELEMENTS,
        title="Common cause, share",
        description="The share of this element's failures that take all its copies at once: 0.05 is 5 %",
    )
    repair: RepairRule = RepairRule()
    gamma: Share = Field(DEFAULT_GAMMA, title="Share that must last, γ")
    horizon_hours: Positive | None = Field(None, title="Horizon (h)", description="The hours to average over")
    target_per_hour: Number | None = Field(
        None,
        gt=0,
        le=1,
        title="Target, losses per h",
        description="The most that is acceptable: 0.00001 is 1 in 100,000 hours",
    )
    runs: Whole = Field(10_000, ge=100, le=MOST_RUNS, title="Simulated runs")
    seed: Seed = Field(1, title="Random seed")

    @model_validator(mode="after")
    def _names_are_in_the_diagram(self) -> Self:
        names = self.names
        for key in ("shared", "inspected_every", "common_cause"):
            if unknown := [name for name in getattr(self, key) if name not in names]:
                raise refusal(key, f"{quoted(unknown[0])} is not in the block diagram, which has {listed(names)}")
        return self

    @property
    def names(self) -> list[str]:
        """Of the elements that the structure uses."""
        used = set(self.structure.diagram(list(self.elements), "element").elements)
        return [name for number, name in enumerate(self.elements) if number in used]

    @property
    def system(self) -> System:
        names = self.names
        return System(
            self.structure.diagram(names, "element"),
            tuple(self.elements[name].law for name in names),
            self.repair.repair,
            frozenset(map(names.index, self.shared)),
            tuple((names.index(name), hours) for name, hours in self.inspected_every.items()),
            tuple((names.index(name), share) for name, share in self.common_cause.items()),
        )
