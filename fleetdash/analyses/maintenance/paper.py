"""The maintenance paper's printed tables, and its own way of booking costs."""

import numpy as np

from fleetdash.analyses.examples import example
from fleetdash.analyses.maintenance import cost as wear_cost
from fleetdash.analyses.maintenance import policy as maintenance_policy
from fleetdash.analyses.maintenance.cost_scenario import WearCostScenario
from fleetdash.arrays import FloatArray
from fleetdash.models.maintenance.policy import Actions, best_policy, strategy_costs

STRATEGIES = ("wait", "adjust", "replace")
# By strategy and starting state, for 10 to 100 h. The failed state's rows repeat the serviceable state's.
_SERVICEABLE = [
    [0.3, 1.2, 2.4, 4.0, 5.7, 7.6, 9.6, 11.6, 13.7, 15.8],
    [1.3, 2.7, 4.1, 5.6, 7.0, 8.4, 9.8, 11.2, 12.7, 14.1],
    [3.3, 6.6, 9.9, 13.2, 16.5, 19.8, 23.1, 26.4, 29.7, 33.0],
]
_DAMAGED = [
    [6.0, 10.9, 14.9, 18.4, 21.5, 24.4, 27.0, 29.5, 32.0, 34.3],
    [2.5, 3.9, 5.3, 6.8, 8.2, 9.6, 11.0, 12.4, 13.9, 15.3],
    [3.3, 6.6, 9.9, 13.2, 16.5, 19.8, 23.1, 26.4, 29.7, 33.0],
]
TABLE_2 = np.stack([_SERVICEABLE, _DAMAGED, _SERVICEABLE], axis=1)
# Table 1's costs on arrival in the damaged state, as printed, by strategy and the state left.
PRINTED_ARRIVAL_COSTS = np.array([[0, 0, 30], [10, 10, 10], [30, 0, 30]], dtype=float)
FAILURE_COST = 30.0
# By starting damage, for 50 to 400 h.
TABLE_4 = np.array(
    [
        [0.9, 1.8, 4.4, 7.1, 12.3, 15.8, 16.7, 18.4],
        [1.0, 2.1, 5.0, 7.9, 13.6, 16.4, 17.5, 19.6],
        [1.4, 2.8, 6.0, 9.0, 14.5, 16.7, 18.1, 20.9],
        [2.7, 5.1, 8.6, 11.8, 16.3, 18.9, 21.5, 24.9],
    ]
)
PRINTED_SPARES = 7


def three_states() -> maintenance_policy.PolicyChoice:
    return maintenance_policy.run(maintenance_policy.PolicyScenario(**example("maintenance-policy")))


def torsions(horizon_hours: float) -> wear_cost.WearCost:
    return wear_cost.run(WearCostScenario(**example("wear-cost") | {"horizon_hours": horizon_hours, "method": "paper"}))


def table_2(arrival_costs: FloatArray) -> FloatArray:
    """Eq. 3 and 4, shaped as TABLE_2."""
    actions = _booked_on_arrival(arrival_costs)
    strategies = np.arange(len(actions.cost)).reshape(len(STRATEGIES), -1)
    return strategy_costs(actions, strategies, TABLE_2.shape[-1] - 1).transpose(1, 2, 0)


def corrected_arrival_costs() -> FloatArray:
    """A strategy pays the same for arriving in the damaged state, wherever from."""
    return np.repeat(PRINTED_ARRIVAL_COSTS[:, :1], PRINTED_ARRIVAL_COSTS.shape[1], axis=1)


def eq_9_as_printed() -> float:
    """The least cost of 100 h from a serviceable start, if each row is minimised with costs booked on arrival."""
    return float(best_policy(_booked_on_arrival(corrected_arrival_costs()), TABLE_2.shape[-1] - 1)[0][-1, 0])


def _booked_on_arrival(arrival_costs: FloatArray) -> Actions:
    moves = np.array([action["next"] for action in example("maintenance-policy")["actions"]])
    by_strategy = np.array([moves[[0, 1 + strategy, -1]] for strategy in range(len(STRATEGIES))])
    costs = by_strategy[:, :, 1] * arrival_costs + by_strategy[:, :, 2] * FAILURE_COST
    return Actions(np.tile(np.arange(3), len(STRATEGIES)), costs.ravel(), by_strategy.reshape(-1, 3))
