"""Readings as wear: which way each part is heading, where new is, and how far the readings range.

None of this depends on where a limit is, only on which sides have one.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, IntArray, ratio
from fleetdash.models.forecast.paths import Paths
from fleetdash.tables.kinds.limits import Limit

# With no nominal, a new part is taken to read as this share of the first readings do, or better.
NEWEST_SHARE = 0.1
# The range of the readings leaves out the furthest few, which may be typing errors.
RANGE_SHARE = 0.95
# A part heads against the fleet once its slope is this many standard errors that way.
AGAINST = 3


@dataclass(frozen=True)
class Scale:
    """Wear is (reading − start) / span: 0 when new, and rising towards the limit that is being neared."""

    start: float
    span: float

    def wear(self, reading: FloatArray) -> FloatArray:
        return (reading - self.start) / self.span

    def reading(self, wear: FloatArray) -> FloatArray:
        return self.start + self.span * wear


def fleet_direction(limit: Limit, paths: Paths) -> int:
    """1 if wear rises and -1 if it falls. Between two limits, it is the way that most paths have gone."""
    if limit.lower is None or limit.upper is None:
        return 1 if limit.lower is None else -1
    change = paths.value[paths.last] - paths.value[paths.first]
    if (lead := np.sign(change).sum() or change.sum()) != 0:
        return 1 if lead > 0 else -1
    start = paths.value[paths.first].mean() if limit.nominal is None else limit.nominal
    return -1 if start == limit.upper else 1


def directions(limit: Limit, parts: Paths, gauge_step: float) -> IntArray:
    """For each part. Between two limits, one that plainly heads the other way than the fleet has its own."""
    usual, count = fleet_direction(limit, parts), parts.last - parts.first + 1
    if limit.lower is None or limit.upper is None or not (count > 2).any():
        return np.full(parts.count, usual)
    time, value = (each - (parts.total(each) / count)[parts.path] for each in (parts.time, parts.value))
    spread = np.sqrt(parts.total(time**2))
    rise = ratio(parts.total(time * value), spread, 0)
    scatter = ratio(parts.total(value**2) - rise**2, count - 2.0)
    noise = np.sqrt(max(float(np.nanmedian(scatter)), gauge_step**2 / 12))
    return np.where(usual * rise < -AGAINST * noise, -usual, usual)


def scale_of(limit: Limit, paths: Paths, sign: int, step: float, unscreened: bool = False) -> Scale:
    """Before screening, the very lowest first reading may be wild."""
    start = limit.nominal
    if start is None:
        firsts = sign * paths.value[paths.first]
        start = sign * float(np.quantile(firsts, NEWEST_SHARE, method="higher" if unscreened else "linear"))
    extent = float(np.quantile(np.abs(paths.value - start), RANGE_SHARE, method="lower"))
    return Scale(start, sign * (max(extent, step) or float(np.ptp(paths.value)) or 1.0))


def step_if_unmoved(limit: Limit, paths: Paths) -> float:
    """Readings that are all 0 show no step. Their gauge is taken to read a tenth of the way to the limit."""
    if paths.value.any():
        return 0.0
    return max(abs(limit.lower or 0), abs(limit.upper or 0)) / 10
