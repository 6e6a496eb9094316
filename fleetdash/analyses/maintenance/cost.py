"""How many man-hours and spare parts will this fleet need?"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fleetdash.analyses.files import OpenFile, no_files
from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.maintenance.cost_scenario import WearCostScenario, WearInputs, wear_inputs
from fleetdash.analyses.scenario import refusal
from fleetdash.arrays import FloatArray
from fleetdash.models.maintenance.damage import (
    EarlyReplacement,
    Projection,
    early_replacement,
    papers_costs,
    project,
    replacements_by_start,
)
from fleetdash.models.maintenance.doubt import Doubt, demands_in_doubt, doubts_in
from fleetdash.models.maintenance.simulation import Simulation, simulate
from fleetdash.models.maintenance.spares import demands
from fleetdash.models.reliability.demand import Demand
from fleetdash.phrases import as_given, counted, figure

MOST_RUNS = 4000
MOST_PART_STEPS = 20_000_000
MOST_SPARES_IN_DOUBT = 1_000_000
NOTABLE_GAP = 0.02  # as a share of the demand, or in any one chance


@dataclass(frozen=True)
class Period:
    from_hours: float
    to_hours: float
    expected_spares: float
    expected_cost: float
    cumulative_spares: float
    spares_to_stock: int  # to last from now until the period's end


@dataclass(frozen=True)
class WearCost:
    scenario: WearCostScenario
    inputs: WearInputs
    hours: FloatArray
    projection: Projection
    cost_by_start: FloatArray  # of one part of age 0, by step and starting damage
    paper_cost_by_start: FloatArray | None
    demand: Demand
    stock_if_known: int | None  # from records: were the estimated chances the true ones
    periods: list[Period]
    early: EarlyReplacement | None
    simulation: Simulation | None
    simulation_in_doubt: Simulation | None  # from records: each run draws its own chances
    warnings: tuple[str, ...]

    @property
    def expected_spares(self) -> float:
        return self.periods[-1].cumulative_spares

    @property
    def expected_cost(self) -> float:
        return self.expected_spares * self.scenario.replacement_cost

    @property
    def paper_cost(self) -> FloatArray | None:
        """The fleet's, by step."""
        installed = self.inputs.installed
        return (
            None
            if self.paper_cost_by_start is None
            else self.paper_cost_by_start[:, installed.damage] @ installed.count
        )

    def fleet_total(self, by_state: Any) -> float:
        installed = self.inputs.installed
        return float(by_state[installed.age, installed.damage] @ installed.count)

    def to_json(self) -> dict[str, Any]:
        scenario, early, estimate, paper_cost = self.scenario, self.early, self.inputs.estimate, self.paper_cost
        cost = self.expected_cost if paper_cost is None else paper_cost[-1]
        return strict_json(
            {
                "analysis": scenario.analysis,
                "method": scenario.method,
                "expected_cost": cost,
                "expected_spares": cost / scenario.replacement_cost,
                "exact_cost": self.expected_cost,
                "spares_to_stock": self.periods[-1].spares_to_stock,
                "stock_if_chances_known": self.stock_if_known,
                "chance_stock_lasts": None if scenario.stock is None else self.demand.chance_lasts(scenario.stock),
                "optimal_cost": early and self.fleet_total(early.cost),
                "optimal_spares": early and self.fleet_total(early.spares),
                "replace_now": early and round(self.fleet_total(early.replace_now)),
                "simulated_spares": self.simulation and self.simulation.spares.mean(),
                "spares_distribution": {"spares": self.demand.spares, "probability": self.demand.chance},
                "periods": self.periods,
                "damage_probabilities": (self.inputs.papers_wear or self.inputs.wear).gains,
                "damage_cases": estimate and estimate.cases,
                "synthetic": self.inputs.synthetic,
                "warnings": self.warnings,
            }
        )


def run(scenario: WearCostScenario, open_file: OpenFile = no_files) -> WearCost:
    steps, ends, price = scenario.steps, scenario.period_ends, scenario.replacement_cost
    inputs = wear_inputs(scenario, open_file)
    wear, installed, planned = inputs.wear, inputs.installed, scenario.planned_replacement_cost
    ahead, doubts = project(wear, installed, steps), _doubts(scenario, inputs)
    if not doubts:
        needs, stock_if_known = demands(wear, installed, ends), None
    else:
        needs = [need for doubt in doubts for need in demands_in_doubt(doubt, wear.band_steps, installed)]
        stock_if_known = demands(wear, installed, ends[-1:])[0].stock_for(scenario.service_level)
    hours, so_far = np.linspace(0, scenario.horizon_hours, steps + 1), np.cumsum(ahead.replaced)
    # What lasts to a later time lasts to an earlier one.
    stocks = np.minimum.accumulate([need.stock_for(scenario.service_level) for need in needs[::-1]])[::-1].tolist()
    periods = [
        Period(hours[start], hours[end], used, used * price, so_far[end], stock)
        for start, end, used, stock in zip([0, *ends], ends, np.diff(so_far[[0, *ends]]), stocks, strict=False)
    ]
    runs = min(MOST_RUNS, MOST_PART_STEPS // (int(installed.count.sum()) * steps)) if scenario.simulate else 0
    return WearCost(
        scenario=scenario,
        inputs=inputs,
        hours=hours,
        projection=ahead,
        cost_by_start=price * replacements_by_start(wear, steps),
        paper_cost_by_start=price * papers_costs(inputs.papers_wear, steps) if inputs.papers_wear else None,
        demand=needs[-1],
        stock_if_known=stock_if_known,
        periods=periods,
        early=None if planned is None else early_replacement(wear, steps, price, planned),
        simulation=simulate(wear, installed, steps, runs, scenario.seed) if runs else None,
        simulation_in_doubt=simulate(wear, installed, steps, runs, scenario.seed, doubts[-1].drawn)
        if runs and doubts
        else None,
        warnings=(
            *_warnings(scenario, inputs, runs),
            *_one_event_warnings(scenario, inputs, so_far[-1]),
            *inputs.notes,
        ),
    )


def _doubts(scenario: WearCostScenario, inputs: WearInputs) -> list[Doubt]:
    if inputs.estimate is None:
        return []
    doubts = doubts_in(inputs.estimate, scenario.band_steps, inputs.installed, scenario.period_ends)
    if np.ptp(doubts[-1].means[:, -1]) > MOST_SPARES_IN_DOUBT:
        raise refusal(
            "records",
            f"they leave the demand in doubt by more than the limit of {MOST_SPARES_IN_DOUBT:,} spares. "
            "Plan for fewer parts or hours",
        )
    return doubts


def _one_event_warnings(scenario: WearCostScenario, inputs: WearInputs, expected: float) -> list[str]:
    if inputs.papers_wear is None or scenario.damage_rates is None:
        return []
    by_eq_8 = project(inputs.papers_wear, inputs.installed, scenario.steps).replaced.sum()
    widest_gap = np.abs(inputs.papers_wear.gains - inputs.wear.gains).max()
    if abs(by_eq_8 - expected) <= NOTABLE_GAP * expected and widest_gap <= NOTABLE_GAP:
        return []
    return [
        "The paper's method (its eq. 8) allows one event in a step, and leaves out steps with several. That alone "
        f"turns {figure(expected, 3)} expected spares into {figure(by_eq_8, 3)}. The stock counts every event."
    ]


def _warnings(scenario: WearCostScenario, inputs: WearInputs, runs: int) -> list[str]:
    warnings = []
    covered = len(inputs.wear.gains) * scenario.band_hours
    if inputs.oldest_hours + scenario.horizon_hours > covered * (1 + 1e-9):
        warnings.append(
            f"Parts may pass {as_given(covered)} h, where the last age band ends. "
            "Older parts are taken to wear as in that band."
        )
    if scenario.method == "paper" and inputs.oldest_hours > 0:
        warnings.append(
            "The paper's method takes no account of a part's age. The stock always comes from the exact one."
        )
    if scenario.simulate and runs < 200:
        warnings.append(f"The fleet is so large that the simulation has time for {counted(runs, 'run')}.")
    return warnings
