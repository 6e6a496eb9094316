"""A choice of actions at each inspection: a finite Markov decision process (Howard 1960).

An action is paid for when it is taken. Inspections fall at steps 0 to n, so with n steps left

    v_i(n) = cost + discount Σ p_ij v_j(n − 1),   and v_i(0) = cost.

A fixed strategy always takes one action in each state; the best policy takes the cheapest each time (eq. 3 and 9 of
Chinyuchin and Solov'ev 2020, doi 10.26467/2079-0619-2020-23-1-71-83).
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class Actions:
    """One entry for each action."""

    state: IntArray
    cost: FloatArray
    next: FloatArray  # actions by states


def strategy_costs(actions: Actions, strategies: IntArray, steps: int, discount: float = 1.0) -> FloatArray:
    """By steps left, strategy and state. A row of `strategies` is the action that it takes in each state."""
    cost, moves = actions.cost[strategies], actions.next[strategies]
    values = [cost]
    for _ in range(steps):
        values.append(cost + discount * np.einsum("sij,sj->si", moves, values[-1]))
    return np.array(values)


def best_policy(actions: Actions, steps: int, discount: float = 1.0) -> tuple[FloatArray, IntArray]:
    """The least cost, and the action that gives it, by steps left and state. Ties go to the first action."""
    states = np.arange(actions.next.shape[1])
    barred = np.where(actions.state == states[:, None], 0.0, np.inf)
    values, choices = [np.zeros(len(states))], []
    for _ in range(steps + 1):
        totals = barred + actions.cost + discount * actions.next @ values[-1]
        values.append(totals.min(axis=1))
        choices.append(np.argmax(totals <= values[-1][:, None] * (1 + 1e-12), axis=1))
    return np.array(values[1:]), np.array(choices)
