"""The best age at which to replace a part before it fails.

Replacing at age T costs, in the long run and per hour of one position,

    C(T) = (c_f (1 − S(T)) + c_p S(T)) / ∫₀ᵀ S(t) dt,

where c_f is the cost of a failure, c_p that of a planned replacement, and S the share surviving. Under doubt, C is
averaged over the laws before its least value is sought.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid

from fleetdash.arrays import FloatArray
from fleetdash.models.reliability.life_laws import LifeLaw
from fleetdash.models.spares.doubt import Belief

POINTS, POINTS_UNDER_DOUBT = 4000, 400
# A smaller share of the cost is no saving that anyone could measure.
LEAST_SAVING = 0.001


@dataclass(frozen=True, eq=False)
class Replacement:
    ages: FloatArray
    costs: FloatArray  # per hour, when replacing at each of `ages`
    present_cost: float  # when parts run to failure, or to their overhaul life
    best_age: float | None  # None if no age pays
    best_cost: float
    chance_pays: float | None  # that the best age does save, under the true law

    @property
    def saving(self) -> float:
        return 1 - self.best_cost / self.present_cost if self.present_cost else 0.0


def mean_time_on_wing(law: LifeLaw, overhaul: float) -> float:
    if math.isinf(overhaul):
        return law.mean
    ages = np.append(0, np.geomspace(1e-6 * min(overhaul, law.mean), overhaul, POINTS_UNDER_DOUBT))
    return float(np.trapezoid(law.survival(ages), ages))


def best_replacement(belief: Belief, failure_cost: float, planned_cost: float, overhaul: float) -> Replacement:
    """An overhaul counts as a planned replacement."""
    points = POINTS if belief.is_known else POINTS_UNDER_DOUBT
    likeliest = belief.laws[int(belief.weights.argmax())]
    early, middle, late = likeliest.quantile([1e-4, 0.5, 1 - 1e-6])
    top = float(late) if math.isinf(overhaul) else overhaul
    ages = np.union1d(np.geomspace(1e-5 * min(middle, top), top, points), np.linspace(early, late, points))
    ages = np.append(0, ages[(ages > 0) & (ages <= top)])
    surviving = np.array([law.survival(ages) for law in belief.laws])
    spent = failure_cost * (1 - surviving[:, 1:]) + planned_cost * surviving[:, 1:]
    by_law = spent / cumulative_trapezoid(surviving, ages)
    present = np.array([failure_cost / law.mean for law in belief.laws]) if math.isinf(overhaul) else by_law[:, -1]
    costs, present_cost = belief.weights @ by_law, float(belief.weights @ present)
    best = int(costs.argmin())
    if costs[best] >= (1 - LEAST_SAVING) * present_cost:
        return Replacement(ages[1:], costs, present_cost, None, present_cost, None)
    pays = min(float(belief.weights @ (by_law[:, best] < present)), 1.0)
    return Replacement(ages[1:], costs, present_cost, float(ages[1 + best]), float(costs[best]), pays)
