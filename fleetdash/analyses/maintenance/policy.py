"""Wait, adjust or replace: which action is cheapest, and what does choosing well save?"""

import itertools
import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.scenario import (
    Amount,
    Name,
    Number,
    Positive,
    Probability,
    Scenario,
    refusal,
    summing_to_one,
    whole_steps,
)
from fleetdash.arrays import FloatArray, IntArray, run_starts
from fleetdash.models.maintenance.policy import Actions, best_policy, strategy_costs
from fleetdash.phrases import listed, quoted

MOST_STATES, MOST_ACTIONS, MOST_STRATEGIES, MOST_STEPS = 30, 200, 64, 5000


class Action(Scenario):
    state: Name = Field(title="If found")
    name: Name = Field(title="Action")
    cost: Amount = Field(title="Cost", description="Paid when the action is taken")
    next: list[Probability] = Field(max_length=MOST_STATES, description="The chance of each state one step later")


class PolicyScenario(Scenario):
    analysis: Literal["maintenance-policy"] = "maintenance-policy"
    step_hours: Positive = Field(title="Inspected every (h)")
    horizon_hours: Positive = Field(title="Plan for (h)", description="The horizon")
    states: list[Name] = Field(min_length=2, max_length=MOST_STATES)
    actions: list[Action] = Field(
        max_length=MOST_ACTIONS,
        title="States and actions",
        description="A row is an action that can be taken in a state, its cost, and "
        "the chance of each state at the next inspection",
    )
    strategies: Annotated[dict[Name, list[Name]], Field(min_length=1, max_length=MOST_STRATEGIES)] | None = Field(
        None, description="For each fixed strategy, its action in each state; all combinations if unset"
    )
    start: Name | None = Field(None, title="State today")
    discount_per_step: Number = Field(
        0, ge=0, lt=1, title="Discount per step", description="How much less a cost counts one inspection later"
    )
    cost_unit: Name = Field("man-hours", title="Unit of cost")

    @property
    def steps(self) -> int:
        return whole_steps("horizon_hours", self.horizon_hours, self.step_hours, MOST_STEPS)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if twice := [state for state in self.states if self.states.count(state) > 1]:
            raise refusal("states", f"{quoted(twice[0])} is listed twice")
        if self.start is not None and self.start not in self.states:
            raise refusal("start", f"there is no state {quoted(self.start)}")
        seen = set()
        for row, action in enumerate(self.actions, 1):
            about = f"row {row} ({quoted(action.name)} when {quoted(action.state)})"
            if action.state not in self.states:
                raise refusal("actions", f"{about} names no state. The states are {listed(self.states)}")
            if (action.state, action.name) in seen:
                raise refusal("actions", f"{about} repeats an earlier row")
            if len(action.next) != len(self.states):
                raise refusal("actions", f"{about} has {len(action.next)} probabilities for {len(self.states)} states")
            summing_to_one("actions", about, action.next)
            seen.add((action.state, action.name))
        if idle := [state for state in self.states if all(action.state != state for action in self.actions)]:
            raise refusal("actions", f"the state {quoted(idle[0])} has no action. Add one, even if it costs nothing")
        for name, chosen in (self.strategies or {}).items():
            if len(chosen) != len(self.states):
                raise refusal("strategies", f"{quoted(name)} has {len(chosen)} actions for {len(self.states)} states")
            if unknown := [pair for pair in zip(self.states, chosen, strict=True) if pair not in seen]:
                state, action_name = map(quoted, unknown[0])
                raise refusal(
                    "strategies", f"{quoted(name)} takes {action_name} when {state}, and there is no such action"
                )
        return self


@dataclass(frozen=True)
class BreakEven:
    """The cheapest fixed strategy changes between `hours` and the inspection before it."""

    hours: float
    before: str
    after: str


@dataclass(frozen=True)
class PolicyRule:
    state: str
    action: str
    from_hours_left: float
    to_hours_left: float


@dataclass(frozen=True)
class PolicyChoice:
    scenario: PolicyScenario
    actions: Actions
    start: int
    hours: FloatArray
    strategy_names: list[str]
    strategy_cost: FloatArray  # by steps left, strategy and state
    optimal_cost: FloatArray  # by steps left and state
    choices: IntArray
    break_even: list[BreakEven]
    rules: list[PolicyRule]
    warnings: tuple[str, ...]

    @property
    def saving(self) -> FloatArray:
        """For each starting state, against its cheapest fixed strategy."""
        fixed, best = self.strategy_cost[-1].min(axis=0), self.optimal_cost[-1]
        return np.where(np.isclose(fixed, best, rtol=1e-9, atol=0), 0.0, fixed - best)

    def to_json(self) -> dict[str, Any]:
        return strict_json(
            {
                "analysis": self.scenario.analysis,
                "states": self.scenario.states,
                "strategy_cost": dict(zip(self.strategy_names, self.strategy_cost[-1], strict=True)),
                "optimal_cost": self.optimal_cost[-1],
                "saving": self.saving,
                "break_even": self.break_even,
                "policy": self.rules,
                "warnings": self.warnings,
            }
        )


def run(scenario: PolicyScenario) -> PolicyChoice:
    steps, discount = scenario.steps, 1 - scenario.discount_per_step
    moves = np.array([action.next for action in scenario.actions])
    actions = Actions(
        state=np.array([scenario.states.index(action.state) for action in scenario.actions]),
        cost=np.array([action.cost for action in scenario.actions]),
        next=moves / moves.sum(axis=1, keepdims=True),
    )
    optimal, choices = best_policy(actions, steps, discount)
    strategies, warnings = _strategies(scenario, actions, choices)
    costs = strategy_costs(actions, np.array(list(strategies.values())), steps, discount)
    start, hours = (
        scenario.states.index(scenario.start or scenario.states[0]),
        np.linspace(0, scenario.horizon_hours, steps + 1),
    )
    return PolicyChoice(
        scenario=scenario,
        actions=actions,
        start=start,
        hours=hours,
        strategy_names=list(strategies),
        strategy_cost=costs,
        optimal_cost=optimal,
        choices=choices,
        break_even=_break_even(costs[:, :, start], hours, list(strategies)),
        rules=_rules(scenario, choices, hours),
        warnings=warnings,
    )


def _strategies(
    scenario: PolicyScenario, actions: Actions, choices: IntArray
) -> tuple[dict[str, list[int]], tuple[str, ...]]:
    """Each strategy's action in each state."""
    if scenario.strategies:
        number = {(action.state, action.name): index for index, action in enumerate(scenario.actions)}
        named = scenario.strategies.items()
        return {name: [number[pair] for pair in zip(scenario.states, each, strict=True)] for name, each in named}, ()
    options = [np.flatnonzero(actions.state == state).tolist() for state in range(len(scenario.states))]
    combinations = math.prod(map(len, options))
    few = combinations <= MOST_STRATEGIES
    rows = (
        itertools.product(*options)
        if few
        else list(dict.fromkeys(map(tuple, choices[::-1].tolist())))[:MOST_STRATEGIES]
    )

    def name(row: tuple[int, ...]) -> str:
        chosen = [scenario.actions[index] for index, each in zip(row, options, strict=True) if len(each) > 1]
        return ", ".join(f"{action.name} if {action.state}" for action in chosen) or "the only strategy"

    warning = f"Of {combinations:,} fixed strategies, only those that are best for some time left are compared."
    return {name(row): list(row) for row in rows}, (warning,) * (not few)


def _break_even(costs: FloatArray, hours: FloatArray, names: list[str]) -> list[BreakEven]:
    """A tie changes nothing: the lead passes only when no strategy that held it is still among the cheapest."""
    cheapest = costs <= costs.min(axis=1, keepdims=True) * (1 + 1e-9)
    leaders, changes = cheapest[0], []
    for step, now in enumerate(cheapest):
        if not (leaders & now).any():
            changes.append(BreakEven(float(hours[step]), names[leaders.argmax()], names[now.argmax()]))
        leaders = leaders & now if (leaders & now).any() else now
    return changes


def _rules(scenario: PolicyScenario, choices: IntArray, hours: FloatArray) -> list[PolicyRule]:
    rules = []
    for state, column in zip(scenario.states, choices.T, strict=True):
        starts = np.flatnonzero(run_starts(column))
        for first, last in zip(starts, [*(starts[1:] - 1), len(column) - 1], strict=True):
            rules.append(
                PolicyRule(state, scenario.actions[column[first]].name, float(hours[first]), float(hours[last]))
            )
    return rules
