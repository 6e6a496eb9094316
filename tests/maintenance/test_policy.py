import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleetdash.models.maintenance.policy import Actions, best_policy, strategy_costs


def random_actions(seed):
    random = np.random.default_rng(seed)
    return Actions(np.array([0, 0, 1, 1]), random.uniform(0, 10, 4), random.dirichlet([1, 1], 4))


@given(st.integers(0, 1000), st.sampled_from([1, 0.8]))
def test_the_best_policy_matches_trying_every_plan(seed, discount):
    actions, costs = random_actions(seed), []
    for plan in itertools.product(itertools.product([0, 1], [2, 3]), repeat=4):
        where, cost = np.eye(2), np.zeros(2)
        for step, chosen in enumerate(map(list, plan)):
            cost += discount**step * where @ actions.cost[chosen]
            where = where @ actions.next[chosen]
        costs.append(cost)
    assert best_policy(actions, 3, discount)[0][-1] == pytest.approx(np.min(costs, axis=0))


def test_a_long_discounted_strategy_solves_howards_linear_equations():
    actions, chosen = random_actions(1), [1, 2]
    expected = np.linalg.solve(np.eye(2) - 0.9 * actions.next[chosen], actions.cost[chosen])
    assert strategy_costs(actions, np.array([chosen]), 400, 0.9)[-1, 0] == pytest.approx(expected)
