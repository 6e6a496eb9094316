"""The inputs to the residual-life question, and their translation into the model's terms."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from fleetdash.analyses.reliability.laws import Law
from fleetdash.analyses.reliability.structure import Structure
from fleetdash.analyses.scenario import (
    DEFAULT_GAMMA,
    Amount,
    Name,
    Number,
    Positive,
    Scenario,
    Seed,
    Share,
    Whole,
    refusal,
)
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.models.residual_life.repairs import Position, Repair, mean_times_after_repair
from fleetdash.models.residual_life.unit_life import Unit
from fleetdash.phrases import quoted

MOST_POSITIONS, MOST_COUNT, MOST_REPAIRS = 50, 10_000, 200
# The age of a position that is renewed without limit, in its mean lives.
MOST_LIVES = 500
MOST_LIVES_IN_ALL = 600
SLOWEST_DECAY = 0.95


def _unlimited_is_unset(value: Any) -> Any:
    return None if value == "unlimited" else value


Repairs = Annotated[Annotated[Whole, Field(ge=0, le=MOST_REPAIRS)] | None, BeforeValidator(_unlimited_is_unset)]


@dataclass(frozen=True)
class RepairLimit:
    allowed: int | None
    cause: str | None


class PositionRow(Scenario):
    name: Name | None = Field(None, title="Name")
    law: Law = Field(title="Law")
    count: Whole = Field(1, ge=1, le=MOST_COUNT, title="Count")
    repair: Repair = Field("full", title="Kind of repair")
    life_factor: Number | None = Field(
        None, ge=0.05, le=1, title="Share of life kept", description="Each life over the one before, if imperfect"
    )
    max_repairs: Repairs = Field(None, title="Repairs allowed", description="The technical limit; unlimited if unset")
    safety_limit: Repairs = Field(None, title="Repairs, for safety")
    repair_budget: Amount | None = Field(None, title="Repair budget")
    repair_cost: Positive | None = Field(None, title="Cost of a repair")
    required_mean_hours: Positive | None = Field(
        None, title="Least mean life (h)", description="From a repair to the next failure"
    )
    repairs_used: Whole | None = Field(None, ge=0, le=MOST_REPAIRS, title="Repairs used")
    hours_since_repair: Amount | None = Field(None, title="Hours since repair")

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if (self.repair == "imperfect") != (self.life_factor is not None):
            raise ValueError("life_factor goes with imperfect repair, and only with that")
        if (self.repair_budget is None) != (self.repair_cost is None):
            raise ValueError("give repair_budget and repair_cost together")
        if self.repair == "none" and self.max_repairs:
            raise ValueError("max_repairs cannot be above 0 where there is no repair")
        limit, used = self.limit, self.repairs_used
        if limit.allowed is not None and (used or 0) > limit.allowed:
            raise ValueError(f"repairs_used is {used}, and only {limit.allowed} are allowed")
        if limit.allowed is None and SLOWEST_DECAY < (self.life_factor or 1) < 1:
            raise ValueError(f"with a life_factor above {SLOWEST_DECAY}, set max_repairs")
        if limit.allowed is None and (used or 0) >= (self.position.lives or math.inf):
            raise ValueError("after that many repairs_used, no life is left")
        if self.hours_since_repair is not None and used is None and (self.repair, limit.allowed) != ("full", None):
            raise ValueError("with hours_since_repair, give repairs_used too")
        return self

    @property
    def limit(self) -> RepairLimit:
        """Eq. 1: the least of its causes."""
        if self.repair == "none":
            return RepairLimit(0, "no repair")
        causes = {"technical": self.max_repairs, "safety": self.safety_limit}
        if self.repair_budget is not None and self.repair_cost:
            causes["economic"] = math.floor(self.repair_budget / self.repair_cost * (1 + 1e-12))
        if self.required_mean_hours is not None:
            unlimited = Position(self.law.law, self.repair, None, self.life_factor or 1)
            too_short = mean_times_after_repair(unlimited, MOST_REPAIRS + 1) < self.required_mean_hours * (1 - 1e-6)
            causes["reliability"] = int(np.argmax(too_short)) if too_short.any() else None
        known = {cause: allowed for cause, allowed in causes.items() if allowed is not None}
        cause = min(known, key=known.__getitem__, default=None)
        if cause and known[cause] > MOST_REPAIRS:
            raise ValueError(f"repair_budget pays for more than the limit of {MOST_REPAIRS} repairs. Leave it out")
        return RepairLimit(known[cause] if cause else None, cause)

    @property
    def position(self) -> Position:
        position = Position(self.law.law, self.repair, self.limit.allowed, self.life_factor or 1)
        return replace(position, used=self.repairs_used, since=self.hours_since_repair)


class ResidualScenario(Scenario):
    analysis: Literal["residual-life"] = "residual-life"
    age_hours: Amount = Field(title="Age today (h)", description="Such as the assigned life")
    mission_hours: Amount = Field(title="Mission (h)", description="To fly with no failure")
    gamma: Share = Field(DEFAULT_GAMMA, title="Required probability γ", description="Of lasting through the extension")
    positions: list[PositionRow] = Field(
        min_length=1,
        max_length=MOST_POSITIONS,
        title="Positions",
        description="The unit's parts, each with its life law: how its lives are spread",
    )
    structure: Structure | None = Field(None, title="Block diagram", description="Which positions must work")
    equipment_law: Law | None = Field(
        None,
        title="Time between failures of any kind",
        description="Where parts that are not listed fail too (the paper's eq. 12)",
    )
    seed: Seed = Field(1, title="Random seed", description="Of the simulated history")

    @property
    def names(self) -> list[str]:
        return [row.name or f"position {number}" for number, row in enumerate(self.positions, 1)]

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if twice := [name for name in self.names if self.names.count(name) > 1]:
            raise refusal("positions", f"two have the name {quoted(twice[0])}")
        for name, row in zip(self.names, self.positions, strict=True):
            since, about = row.hours_since_repair, f"for {quoted(name)}"
            if since is not None and since > self.age_hours:
                raise refusal("positions", f"{about}, hours_since_repair is more than age_hours")
            if since is not None and row.repairs_used == 0 and since != self.age_hours:
                raise refusal("positions", f"{about}, no repair has been used, so leave out hours_since_repair")
            if row.repairs_used and self.age_hours == 0:
                raise refusal("positions", f"{about}, repairs_used must be 0 at an age of 0")
        if sum(row.position.lives or 1 for row in self.positions) > MOST_LIVES_IN_ALL:
            raise refusal(
                "positions", f"together they pass the limit of {MOST_LIVES_IN_ALL} lives, first ones and repairs"
            )
        renewed = [row.law.law for row in self.positions if not row.position.keeps_its_age and not row.position.lives]
        renewed += [self.equipment_law.law] if self.equipment_law else []
        if any(self.age_hours > MOST_LIVES * law.mean for law in renewed):
            raise refusal("age_hours", f"that is more than the limit of {MOST_LIVES} mean lives of a repaired position")
        return self

    @property
    def unit(self) -> Unit:
        series = tuple(number for number, row in enumerate(self.positions) for _ in range(row.count))
        diagram = Group(len(series), series)
        if self.structure is not None:
            diagram = self.structure.diagram(self.names, "position")
            if any(group.standby for group in diagram.groups()):
                raise refusal("structure", "residual life cannot solve a standby group. Redundancy can")
            for number, (name, row) in enumerate(zip(self.names, self.positions, strict=True)):
                if not (drawn := diagram.elements.count(number)) or row.count not in (1, drawn):
                    raise refusal("structure", f"{quoted(name)} has a count of {row.count}, and is drawn {drawn} times")
        return Unit(diagram, tuple(row.position for row in self.positions), self.age_hours)
