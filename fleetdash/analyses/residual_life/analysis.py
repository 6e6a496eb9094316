"""This unit has reached its assigned life. How far can it be extended?"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.residual_life.scenario import ResidualScenario
from fleetdash.analyses.scenario import refusal
from fleetdash.arrays import FloatArray
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.models.reliability.survival import Survival
from fleetdash.models.residual_life.repairs import NEVER, Position, Repair, draw_failures, steady_next_failure
from fleetdash.models.residual_life.unit_life import TOLERANCE, Unit, combined, equipment_readiness, settled
from fleetdash.phrases import amount, figure, quoted
from fleetdash.progress import advance, stage

KINDS: tuple[Repair, ...] = ("full", "imperfect", "minimal")
USUAL_LIFE_FACTOR = 0.8
UNLIKELY_AGE = 1e-3
MOST_DRAWN, TIMELINE_TRIES = 250, 300


@dataclass(frozen=True)
class PositionResult:
    """For all the copies of one position in series, or for one copy where there is a block diagram."""

    name: str
    count: int
    allowed_repairs: int | None
    limit_cause: str | None
    gamma_residual_life: float
    working_readiness: float
    steady_mean_time_to_next_failure: float | None  # of one copy
    gain_from_one_more_repair: float | None  # to the unit's γ residual life


@dataclass(frozen=True)
class ResidualLife:
    scenario: ResidualScenario
    unit: Unit
    grid_error: float
    positions: list[PositionResult]
    limiting: int | None
    kinds: dict[Repair, Unit]
    steady: Survival | None
    equipment: Survival | None
    warnings: tuple[str, ...]

    @property
    def extension(self) -> float:
        return self.unit.residual.life(self.scenario.gamma)

    @property
    def papers_extension(self) -> float | None:
        """Eq. 25, which has no place for a block diagram."""
        return None if self.scenario.structure else min(each.gamma_residual_life for each in self.positions)

    def curve_figures(self, curve: Survival | None) -> tuple[float | None, ...]:
        """Its value at the mission's end, its mean and its γ-value."""
        if curve is None:
            return None, None, None
        return curve.at(self.scenario.mission_hours), curve.mean, curve.life(self.scenario.gamma)

    def timeline(self) -> FloatArray | None:
        """The failures of the limiting position, in one history that lasts until today."""
        random, position = np.random.default_rng(self.scenario.seed), self.unit.positions[self.limiting or 0]
        if self.unit.curves_by_position[self.limiting or 0].whole.at(self.unit.age) < 10 / TIMELINE_TRIES:
            return None
        histories = (draw_failures(position, random, MOST_DRAWN) for _ in range(TIMELINE_TRIES))
        return next((each for each in histories if each[-1] > self.unit.age), None)

    def to_json(self) -> dict[str, Any]:
        unit = self.unit
        found: dict[str, float | None] = {}
        curves = {"": unit.readiness, "working_": unit.working_readiness, "steady_": self.steady}
        for prefix, curve in (curves | {"equipment_": self.equipment}).items():
            keys = ("readiness", "mean_time_to_next_failure", "gamma_time_to_next_failure")
            found |= {prefix + key: value for key, value in zip(keys, self.curve_figures(curve), strict=True)}
        residual_keys = ("chance_life_outlasts_mission", "mean_residual_life", "gamma_residual_life")
        return strict_json(
            {
                "analysis": self.scenario.analysis,
                **dict(zip(residual_keys, self.curve_figures(unit.residual), strict=True)),
                "paper_gamma_residual_life": self.papers_extension,
                "limiting_position": None if self.limiting is None else self.positions[self.limiting].name,
                "gamma_life": unit.whole.life(self.scenario.gamma),
                "chance_of_reaching_age": unit.whole.at(unit.age),
                **found,
                "positions": self.positions,
                "gamma_residual_life_by_repair": {
                    kind: None if each.is_worn_out else each.residual.life(self.scenario.gamma)
                    for kind, each in self.kinds.items()
                },
                "grid_error": self.grid_error,
                "warnings": self.warnings,
            }
        )


def run(scenario: ResidualScenario) -> ResidualLife:
    with stage(0, 0.3):
        unit, error = settled(scenario.unit, scenario.mission_hours, scenario.gamma)
    if unit.is_worn_out:
        name = scenario.names[
            min(range(len(unit.positions)), key=lambda number: unit.curves_by_position[number].reached)
        ]
        raise refusal(
            "age_hours",
            f"by {amount(scenario.age_hours, 'h')} the unit is surely worn out: {quoted(name)} cannot have lasted so "
            "long. Check the age, its law and its repairs",
        )
    extension = unit.residual.life(scenario.gamma)
    with stage(0.3, 0.45):
        positions = [_position(scenario, unit, number, extension) for number in range(len(unit.positions))]
    with stage(0.45, 0.9):
        kinds = _by_kind_of_repair(scenario, unit)
    all_full = all(position.repair == "full" for position in unit.positions)
    return ResidualLife(
        scenario=scenario,
        unit=unit,
        grid_error=error,
        positions=positions,
        limiting=_limiting(unit, extension, scenario.gamma),
        kinds=kinds,
        steady=combined(unit.diagram, [steady_next_failure(p.law) for p in unit.positions]) if all_full else None,
        equipment=equipment_readiness(unit, scenario.equipment_law.law) if scenario.equipment_law else None,
        warnings=tuple(_warnings(scenario, unit, error)),
    )


def _by_kind_of_repair(scenario: ResidualScenario, unit: Unit) -> dict[Repair, Unit]:
    if all(position.allowed == 0 for position in unit.positions):
        return {}
    kinds = {}
    for number, kind in enumerate(KINDS):
        repaired = Unit(unit.diagram, tuple(_repaired(position, kind) for position in unit.positions), unit.age)
        with stage(number / len(KINDS), (number + 1) / len(KINDS)):
            kinds[kind] = settled(repaired, scenario.mission_hours, scenario.gamma, life_only=True)[0]
    return kinds


def _position(scenario: ResidualScenario, unit: Unit, number: int, extension: float) -> PositionResult:
    advance(number / len(unit.positions))
    row, position, curves = scenario.positions[number], unit.positions[number], unit.curves_by_position[number]
    copies = Group(1, (0,)) if scenario.structure else Group(row.count, (0,) * row.count)
    gain, works = None, curves.reached > -math.inf
    if works and position.allowed is not None and position.repair != "none":
        gain = unit.residual_with(number, unit.with_one_more_repair(number)).life(scenario.gamma) - extension
    law = position.law
    return PositionResult(
        name=scenario.names[number],
        count=unit.diagram.elements.count(number),
        allowed_repairs=position.allowed,
        limit_cause=row.limit.cause,
        gamma_residual_life=combined(copies, [curves.residual]).life(scenario.gamma) if works else 0.0,
        working_readiness=combined(copies, [curves.upcoming]).at(scenario.mission_hours) if works else 0.0,
        steady_mean_time_to_next_failure=law.mean * (1 + law.variation**2) / 2 if row.repair == "full" else None,
        gain_from_one_more_repair=None if gain is None or math.isnan(gain) else max(gain, 0),
    )


def _limiting(unit: Unit, extension: float, gamma: float) -> int | None:
    """The position without whose wear the extension would be longest."""
    if math.isinf(extension):
        return None
    without = [unit.residual_with(number, NEVER) for number in range(len(unit.positions))]
    # In a redundant group any member's being perfect would do, and then the longest-lived one decides.
    scores = [
        (curve.life(gamma), each.residual.at(extension))
        for curve, each in zip(without, unit.curves_by_position, strict=True)
    ]
    return scores.index(max(scores))


def _repaired(position: Position, kind: Repair) -> Position:
    if position.repair in ("none", kind):
        return position
    changed = replace(position, repair=kind, factor=USUAL_LIFE_FACTOR if kind == "imperfect" else 1.0)
    return changed if (changed.used or 0) < (changed.lives or math.inf) else replace(changed, allowed=changed.used)


def _warnings(scenario: ResidualScenario, unit: Unit, error: float) -> list[str]:
    warnings = [
        warning
        for name, row in zip(scenario.names, scenario.positions, strict=True)
        for warning in row.law.warnings(quoted(name))
    ]
    warnings += scenario.equipment_law.warnings("the equipment") if scenario.equipment_law else []
    if (reached := unit.whole.at(unit.age)) < UNLIKELY_AGE:
        warnings.append(
            f"By these laws the chance of reaching this age is {figure(reached, 2)}. If your unit has, doubt the laws."
        )
    if error > TOLERANCE:
        warnings.append(f"The figures may be off by {figure(100 * error, 2)} %, as the calculation did not settle.")
    return warnings
