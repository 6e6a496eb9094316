"""Readings as a forecast against a limit should see them: under the worst conditions that are regularly met.

A limit is met by raw readings. Corrected to average conditions, a parameter that reads high in hover would seem to
have a margin that its next hover does not. So the *reference* is the condition that pushes a worn part's reading
furthest towards the limit, leaving out the rarest. Only the limit's side is used, never its value: `side` is 1 for an
upper limit and −1 for a lower one.
"""

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, ratio, run_ends, run_starts
from fleetdash.models.forecast.conditions.effect import Effect
from fleetdash.models.forecast.paths import Paths

# None of these was tuned on data.
REGULAR = 0.98  # share of the fleet's readings whose conditions are no worse than the reference
USUAL = 0.5  # the same for one path's own readings, where that gives a worse reference than the fleet's
WORN = 0.95  # quantile of the levels, towards the limit, at which conditions are compared
SURE = 3  # standard errors
FEWEST_KNOWN = 3  # readings, for a path to do without those whose conditions are unknown


def references(paths: Paths, effect: Effect, side: int) -> tuple[int, IntArray]:
    """The reading whose conditions are the fleet's reference, and each path's."""
    known = np.flatnonzero(effect.known)
    worn = side * np.quantile(side * effect.level(paths.value)[known], WORN)
    ranked = known[np.argsort(side * effect.reading(np.full(len(known), worn), known))]
    ranks = np.argsort(paths.path[ranked], kind="stable")
    path = paths.path[ranked][ranks]
    first, last = np.flatnonzero(run_starts(path)), np.flatnonzero(run_ends(path))
    fleet = int(np.ceil(REGULAR * (len(ranked) - 1)))
    own = np.full(paths.count, fleet)
    own[path[first]] = np.maximum(ranks[first + (USUAL * (last - first)).astype(np.intp)], fleet)
    return int(ranked[fleet]), ranked[own]


def slope(paths: Paths, values: FloatArray) -> tuple[float, float]:
    """Against time, within paths and common to them all; and its standard error."""
    size = np.bincount(paths.path)
    time, values = (each - (paths.total(each) / size)[paths.path] for each in (paths.time, values))
    freedom, squares = len(time) - paths.count - 1, float(time @ time)
    if freedom < 1 or squares == 0:
        return 0.0, np.inf
    rate = float(time @ values) / squares
    return rate, float(np.sqrt(((values - rate * time) ** 2).sum() / freedom / squares))


def worsening(paths: Paths, effect: Effect, side: int) -> float:
    """The rate at which the conditions themselves carry readings towards the limit as parts age; or 0.

    It may go on, or be a symptom of the wear, so the forecast must keep it.
    """
    rate, error = slope(paths, paths.value - effect.level(paths.value))
    return rate if side * rate > SURE * error else 0.0


def worth_keeping(paths: Paths, known: BoolArray, side: int) -> BoolArray:
    """Of corrected readings. One under unknown conditions may raise the alarm, but never reassure.

    It stays only if it comes after its path's last known reading, and is worse than that and the path's rate foretell.
    A path with few known readings keeps them all.
    """
    count = paths.total(known)
    time = paths.time - ratio(paths.total(paths.time * known), count, 0)[paths.path]
    rate = ratio(paths.total(known * time * paths.value), paths.total(known * time**2), 0)[paths.path]
    last = np.maximum.reduceat(np.where(known, np.arange(len(known)), 0), paths.first)[paths.path]
    since = paths.time - paths.time[last]
    is_worse = side * (paths.value - paths.value[last]) > np.maximum(side * rate, 0) * since
    return known | (count < FEWEST_KNOWN)[paths.path] | ((since > 0) & is_worse)
