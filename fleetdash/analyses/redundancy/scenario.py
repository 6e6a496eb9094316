"""The inputs to the redundancy question."""

from typing import Literal, Self

from pydantic import Field, model_validator

from fleetdash.analyses.reliability.laws import Law
from fleetdash.analyses.reliability.structure import MOST_ELEMENTS, Structure
from fleetdash.analyses.scenario import DEFAULT_GAMMA, Name, Number, Positive, Scenario, Seed, Share, Whole
from fleetdash.models.redundancy.system import Repair, Rule, System

MOST_RUNS = 20_000_000


class RepairRule(Scenario):
    rule: Rule = "none"
    time: Positive | None = Field(None, description="The delay, or the length of a flight")
    law: Law | None = Field(None, description="In place of the time: a random delay")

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
    elements: dict[Name, Law] = Field(min_length=1, max_length=MOST_ELEMENTS)
    structure: Structure
    repair: RepairRule = RepairRule()
    gamma: Share = DEFAULT_GAMMA
    horizon_hours: Positive | None = Field(None, description="The time over which availability is averaged")
    target_per_hour: Number | None = Field(None, gt=0, le=1, description="The greatest acceptable rate of loss")
    runs: Whole = Field(10_000, ge=100, le=MOST_RUNS)
    seed: Seed = 1

    @property
    def names(self) -> list[str]:
        """Of the elements that the structure uses."""
        used = set(self.structure.diagram(list(self.elements), "element").elements)
        return [name for number, name in enumerate(self.elements) if number in used]

    @property
    def system(self) -> System:
        names = self.names
        laws = tuple(self.elements[name].law for name in names)
        return System(self.structure.diagram(names, "element"), laws, self.repair.repair)
