"""The exact distribution of the spares that a fleet of independent parts will need.

A position needs k or more spares by step n if its first failure, and then k − 1 lives of new parts, fit into n steps.
The fleet's total is the convolution of the positions' distributions, taken as a product of Fourier transforms.
"""

import numpy as np

from fleetdash.arrays import IntArray
from fleetdash.models.maintenance.damage import DamageChain, Installed, first_failures
from fleetdash.models.reliability.demand import NEGLIGIBLE, Demand, renewals_within, total_demand


def demands(wear: DamageChain, installed: Installed, by_steps: IntArray) -> list[Demand]:
    """The demand from now up to each of `by_steps`."""
    first = first_failures(wear, np.append(installed.age, 0), np.append(installed.damage, 0), int(by_steps.max()))
    renewed = renewals_within(first[-1])
    results = []
    for steps in by_steps.tolist():
        possible = renewed[: np.count_nonzero(renewed[:, steps] > NEGLIGIBLE), steps::-1]
        at_least = first[:-1, : steps + 1] @ np.ascontiguousarray(possible.T)
        results.append(total_demand(-np.diff(at_least, prepend=1, append=0), installed.count))
    return results
