"""A fleet flown removal by removal, with SciPy's distributions. It shares no code with the models."""

import heapq

import numpy as np
from scipy import stats


def weibull(scale, shape):
    return stats.weibull_min(shape, scale=scale)


def removal_hours(law, ages, hours, runs, random, overhaul=np.inf):
    """By run, position and removal: the hours flown by then, or infinity if that is past `hours`."""
    ages = np.asarray(ages, float)
    first = np.minimum(law.isf(random.random((runs, len(ages))) * law.sf(ages)), overhaul) - ages
    times = [first]
    while (times[-1] <= hours).any():
        times.append(times[-1] + np.minimum(law.rvs(first.shape, random_state=random), overhaul))
    times = np.stack(times, axis=-1)
    return np.where(times <= hours, times, np.inf)


def demands(*arguments, **keywords):
    return np.isfinite(removal_hours(*arguments, **keywords)).sum(axis=(1, 2))


def share_from_shelf(histories, stock, turnaround):
    """With a shelf, a shop and a queue of those who wait."""
    met = asked = 0
    for history in histories:
        shelf, returns = stock, []
        for time in np.sort(history[np.isfinite(history)]).tolist():
            while returns and returns[0] <= time:
                heapq.heappop(returns)
                shelf += 1
            met += shelf > 0
            asked += 1
            shelf -= 1
            heapq.heappush(returns, time + turnaround)
    return met / asked
