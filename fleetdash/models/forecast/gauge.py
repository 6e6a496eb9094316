"""The step of a gauge, read from the values that it gave.

A reading rounded to a step d is off by up to d / 2, with variance d² / 12. While wear is slow, one reading after
another is off the same way, so this error does not average out. A rate taken over a record of length T keeps a variance
of 2 · (d² / 12) / T², however many readings there are.
"""

import numpy as np

from fleetdash.arrays import FloatArray

ROUND_STEPS = np.outer(10.0 ** np.arange(-9, 10), [1, 2, 2.5, 5]).ravel()
# A few readings may have been taken with a finer gauge.
LEAST_ON_STEP = 0.9


def gauge_step(values: FloatArray) -> float:
    """The coarsest step that nearly all the values lie on. It is 0 if they are not rounded, or are all 0."""
    if not values.any():
        return 0.0
    distinct, counts = np.unique(values, return_counts=True)
    # 200, 200, 200 does not show that the gauge goes by hundreds.
    widest = 1.0 if len(distinct) == 1 else float(np.quantile(np.diff(distinct), 0.5, method="lower"))
    # Zero lies on every step.
    counts[distinct == 0] = 0
    # `widest` is tried too, for a step that was converted from another unit.
    for step in [widest, *ROUND_STEPS[widest >= ROUND_STEPS][::-1][:12]]:
        is_on_step = np.abs(distinct / step - np.round(distinct / step)) < 1e-4
        if counts[is_on_step].sum() >= LEAST_ON_STEP * counts.sum():
            return float(step)
    return 0.0
