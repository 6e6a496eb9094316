"""The maintenance paper's printed tables, and its own way of booking costs."""

import numpy as np

from fleetdash.analyses.maintenance import cost as wear_cost
from fleetdash.analyses.maintenance import policy as maintenance_policy
from fleetdash.analyses.maintenance.cost_scenario import WearCostScenario
from fleetdash.arrays import FloatArray
from fleetdash.models.maintenance.damage import damage_matrices
from fleetdash.models.maintenance.policy import Actions, best_policy, strategy_costs

STEP_HOURS = 10
STATES = ("serviceable", "damaged", "failed")
STRATEGIES = ("wait", "adjust", "replace")
ACTION_COSTS, FAILURE_COST = (0, 10, 30), 30
# Table 1, by strategy, the state left and the state reached.
_AS_NEW = [0.89, 0.1, 0.01]
TABLE_1_CHANCES = np.array([[_AS_NEW, damaged, _AS_NEW] for damaged in ([0, 0.8, 0.2], [0.85, 0.1, 0.05], _AS_NEW)])
TABLE_1_COSTS = np.array(
    [
        [[0, 0, 30], [0, 0, 30], [0, 30, 30]],
        [[0, 10, 30], [0, 10, 30], [0, 10, 30]],
        [[0, 30, 30], [0, 0, 30], [0, 30, 30]],
    ],
    dtype=float,
)
# By strategy and starting state, for 10 to 100 h. The paper prints the same rows for failed as for serviceable.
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
TABLE_2_HOURS = STEP_HOURS * np.arange(1, TABLE_2.shape[-1] + 1)

BAND_HOURS, REPLACEMENT_COST, TORSIONS = 100, 15, 60
# By band of age: the chances in one step that 0, 1, 2, 3, or 4 or more plates break.
TABLE_3 = np.array(
    [
        [0.9618, 0.0207, 0.0042, 0.0018, 0.0115],
        [0.9386, 0.0188, 0.0051, 0.0041, 0.0334],
        [0.9055, 0.0126, 0.0027, 0.0150, 0.0642],
        [0.8786, 0.0283, 0.0000, 0.0154, 0.0777],
    ]
)
# By starting damage, for 50 to 400 h. The paper's fifth row, for a torsion just replaced, repeats its first.
TABLE_4 = np.array(
    [
        [0.9, 1.8, 4.4, 7.1, 12.3, 15.8, 16.7, 18.4],
        [1.0, 2.1, 5.0, 7.9, 13.6, 16.4, 17.5, 19.6],
        [1.4, 2.8, 6.0, 9.0, 14.5, 16.7, 18.1, 20.9],
        [2.7, 5.1, 8.6, 11.8, 16.3, 18.9, 21.5, 24.9],
    ]
)
TABLE_4_HOURS = 50 * np.arange(1, TABLE_4.shape[-1] + 1)
PRINTED_SPARES = 7


def three_states() -> maintenance_policy.PolicyChoice:
    """Table 1's chances, with each action paid for when it is taken."""
    choices = zip(STRATEGIES, ACTION_COSTS, TABLE_1_CHANCES[:, 1].tolist(), strict=True)
    actions = [
        {"state": "serviceable", "name": "continue", "cost": 0, "next": _AS_NEW},
        *({"state": "damaged", "name": name, "cost": cost, "next": moves} for name, cost, moves in choices),
        {"state": "failed", "name": "replace", "cost": FAILURE_COST, "next": _AS_NEW},
    ]
    scenario = {"step_hours": STEP_HOURS, "horizon_hours": int(TABLE_2_HOURS[-1]), "states": STATES, "actions": actions}
    return maintenance_policy.run(maintenance_policy.PolicyScenario.model_validate(scenario))


def torsions(horizon_hours: float) -> wear_cost.WearCost:
    scenario = {
        "step_hours": STEP_HOURS,
        "horizon_hours": horizon_hours,
        "band_hours": BAND_HOURS,
        "replacement_cost": REPLACEMENT_COST,
        "parts": [{"damage": 0, "age_hours": 0, "count": TORSIONS}],
        "damage_probabilities": TABLE_3.tolist(),
        "method": "paper",
    }
    return wear_cost.run(WearCostScenario.model_validate(scenario))


def corrected_costs() -> FloatArray:
    """Table 1's, where a strategy pays the same for reaching a state, wherever from."""
    return np.repeat(TABLE_1_COSTS[:, :1], len(STATES), axis=1)


def table_2(costs: FloatArray) -> FloatArray:
    """Eq. 3 and 4, shaped as TABLE_2."""
    actions = _booked_on_arrival(costs)
    strategies = np.arange(len(actions.cost)).reshape(len(STRATEGIES), -1)
    return strategy_costs(actions, strategies, TABLE_2.shape[-1] - 1).transpose(1, 2, 0)


def eq_9_as_printed() -> float:
    """The least cost of 100 h from a serviceable start, if each row is minimised with costs booked on arrival."""
    return float(best_policy(_booked_on_arrival(corrected_costs()), TABLE_2.shape[-1] - 1)[0][-1, 0])


def matrix_15_as_printed(band: FloatArray) -> FloatArray:
    """The paper's symbols, filled in from one band of Table 3."""
    _, p12, p13, p14, p15 = band
    matrix = np.array(
        [
            [0, p12, p13, p14, p15],
            [0, 0, p12, p13, p14 + p15],
            [0, 0, 0, p12, p13 + p14 + p15],
            [0, 0, 0, 0, p12 + p13 + p14 + p15],
            [0, p12, p13, p14, p15],
        ]
    )
    matrix[[0, 1, 2, 3, 4], [0, 1, 2, 3, 0]] = 1 - matrix.sum(axis=1)
    return matrix


def solvers_matrices(result: wear_cost.WearCost) -> FloatArray:
    """By band. The solver has no fifth row: a replaced part goes on as an undamaged one."""
    matrices = damage_matrices(result.inputs.wear.gains)
    return np.concatenate([matrices, matrices[:, :1]], axis=1)


def _booked_on_arrival(costs: FloatArray) -> Actions:
    states = np.tile(np.arange(len(STATES)), len(STRATEGIES))
    return Actions(states, (TABLE_1_CHANCES * costs).sum(axis=2).ravel(), TABLE_1_CHANCES.reshape(-1, len(STATES)))
