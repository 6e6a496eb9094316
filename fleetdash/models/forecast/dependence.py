"""Parameters that move together must not be counted as so many independent chances of reaching a limit.

Those whose forecast errors are correlated form a cluster. Its cumulative hazards add as (Σ H^θ)^(1/θ), which is
Gumbel's copula: θ = 1 is independence, and as θ grows only the worst parameter counts. θ = 1 / √(1 − ρ²) matches a
normal correlation ρ at the small chances that matter here.
"""

import numpy as np

from fleetdash.arrays import FloatArray, IntArray, ratio

LEAST_CORRELATION, MOST_CORRELATION = 0.3, 0.999
DOUBT = 1.25  # standard errors taken off each correlation


def clusters(errors: FloatArray, samples_each: float) -> tuple[IntArray, FloatArray]:
    """For each parameter, its cluster and that cluster's θ. `errors` is parameters by forecasts, with NaN for none.

    `samples_each` forecasts are worth one independent one.
    """
    known, values = ~np.isnan(errors) * 1.0, np.nan_to_num(errors)
    pairs, sums = known @ known.T, values @ known.T
    squares = values**2 @ known.T - ratio(sums**2, pairs, 0)
    found = ratio(values @ values.T - ratio(sums * sums.T, pairs, 0), np.sqrt(np.maximum(squares * squares.T, 0)), 0)
    error = 1 / np.sqrt(np.maximum(pairs / samples_each - 3, 0.25))
    alike = np.tanh(np.arctanh(np.clip(found, 0, 1 - 1e-12)) - DOUBT * error).clip(0, MOST_CORRELATION) * (pairs > 2)
    cluster, theta = np.full(len(errors), -1), np.ones(len(errors))
    np.fill_diagonal(alike, 0)
    # The closest pair left starts a cluster, and others join if they are nearly as close to all of it.
    while (free := alike * np.outer(cluster < 0, cluster < 0)).max() >= LEAST_CORRELATION:
        members, closest = [int(each) for each in np.unravel_index(free.argmax(), free.shape)], free.max()
        while (ties := free[members].min(axis=0)).max() >= max(LEAST_CORRELATION, closest**3 - 0.1):
            members.append(int(ties.argmax()))
        correlation = alike[np.ix_(members, members)].sum() / (len(members) * (len(members) - 1))
        cluster[members], theta[members] = min(members), (1 - correlation**2) ** -0.5
    return np.where(cluster < 0, np.arange(len(errors)), cluster), theta
