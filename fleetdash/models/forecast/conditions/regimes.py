"""What a column of operating conditions is: groups, a number or both; and whether it can be told from wear.

Names are groups. Numbers are groups too where they fall into a few clusters, each met again and again; what is left
of such a number, about its cluster's centre, is still a number. A *regime* is a combination of every column's group.
Throughout, NaN stands for a condition that is blank, or too rare to learn from.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_starts
from fleetdash.models.forecast.conditions.stretches import Stretches

# None of these was tuned on data.
FEWEST_MEETINGS = 3  # of a group, or of a number as far out, for it to be learned from
MOST_CLUSTERS, MOST_REGIMES = 10, 40
LEAST_GAP = 0.02  # between clusters, as a share of the number's range
LEAST_CLUSTERED = 0.9  # share of the readings
FARTHEST = 0.5  # beyond the range, as a share of it; a number further out is likelier a slip than a guide
LEAST_SWING = 0.02  # share of a number's variance within paths that wear's trend must leave
LEAST_RETURNS = 0.05  # share of a condition's changes that must go back the way that it came


class Unused(Enum):
    TOO_FEW = auto()
    CONSTANT = auto()
    FIXED_FOR_EACH = auto()
    TRACKS_AGE = auto()


@dataclass(frozen=True)
class Column:
    """By reading. One or both are given."""

    group: FloatArray | None
    number: FloatArray | None  # in standard deviations from its mean, or from its cluster's centre

    @property
    def known(self) -> BoolArray:
        return ~np.isnan(np.sum([each for each in (self.group, self.number) if each is not None], axis=0))


def understand(values: FloatArray, is_named: bool, path: IntArray, time: FloatArray) -> Column | Unused:
    """From one condition's value at each reading, sorted by path and time."""
    given = values[~np.isnan(values)]
    if len(given) < 2 * FEWEST_MEETINGS:
        return Unused.TOO_FEW
    if np.ptp(given) == 0:
        return Unused.CONSTANT
    if _never_changes(values, path):
        return Unused.FIXED_FOR_EACH
    column = Column(common(values), None) if is_named else _from_numbers(values)
    group, number = column.group, column.number
    if not column.known.any():
        return Unused.TOO_FEW
    if group is not None and _never_returns(group, path):
        return Unused.TRACKS_AGE
    if group is not None and number is not None and _never_changes(group, path):
        # Such as a hot base and a cold one, each with its own weather.
        group = None
    if number is not None and (_never_changes(number, path) or _follows_age(number, path, time)):
        number = None
    return Unused.TRACKS_AGE if group is None and number is None else Column(group, number)


def regimes(groups: list[FloatArray]) -> FloatArray:
    """The combinations that are common enough, numbered from 0."""
    combined = groups[0]
    for group in groups[1:]:
        combined = common(combined * MOST_REGIMES + group)
    return combined


def common(keys: FloatArray) -> FloatArray:
    """The commonest keys, numbered from 0."""
    distinct, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    counts[np.isnan(distinct)] = 0
    too_rare = np.sort(counts)[-MOST_REGIMES - 1] if len(counts) > MOST_REGIMES else 0
    is_common = (counts >= FEWEST_MEETINGS) & (counts > too_rare)
    return np.where(is_common, np.cumsum(is_common) - 1, np.nan)[which]


def _from_numbers(values: FloatArray) -> Column:
    ordered = np.sort(values[~np.isnan(values)])
    low, high = ordered[FEWEST_MEETINGS - 1], ordered[-FEWEST_MEETINGS]
    starts = ordered[1:][np.diff(ordered) > LEAST_GAP * (high - low)]
    group = common(np.where(np.isnan(values), np.nan, np.searchsorted(starts, values, side="right")))
    is_clustered = ~np.isnan(group)
    cluster = group[is_clustered].astype(np.intp)
    if len(cluster) >= LEAST_CLUSTERED * len(ordered) and (low == high or _stand_apart(cluster, values[is_clustered])):
        centres = np.bincount(cluster, values[is_clustered]) / np.bincount(cluster)
        rest = np.full(len(values), np.nan)
        rest[is_clustered] = values[is_clustered] - centres[cluster]
        is_exact = np.nanstd(rest) <= 1e-9 * np.abs(centres).max()
        return Column(group, None if is_exact else rest / np.nanstd(rest))
    is_near = (values >= low - FARTHEST * (high - low)) & (values <= high + FARTHEST * (high - low))
    near = values[is_near]
    return Column(None, np.where(is_near, (values - near.mean()) / (near.std() or 1.0), np.nan))


def _stand_apart(cluster: IntArray, values: FloatArray) -> bool:
    """A few clusters, each narrower than every gap. Chance leaves gaps in any number, but not such as these."""
    count = int(cluster.max()) + 1
    if not 2 <= count <= MOST_CLUSTERS:
        return False
    lowest, highest = np.array(
        [(values[cluster == each].min(), values[cluster == each].max()) for each in range(count)]
    ).T
    return bool((highest - lowest).max() < (lowest[1:] - highest[:-1]).min())


def _steps(values: FloatArray, path: IntArray) -> FloatArray:
    """The changes from one known value to the next on the same path."""
    known = ~np.isnan(values)
    steps = np.diff(values[known], prepend=0)[~run_starts(path[known])]
    return steps[steps != 0]


def _never_changes(values: FloatArray, path: IntArray) -> bool:
    return len(_steps(values, path)) == 0


def _never_returns(group: FloatArray, path: IntArray) -> bool:
    """Paths pass through the groups as through stages of life."""
    known = ~np.isnan(group)
    first_visits = len(np.unique(path[known] * MOST_REGIMES + group[known])) - int(run_starts(path[known]).sum())
    return first_visits > (1 - LEAST_RETURNS) * len(_steps(group, path))


def _follows_age(number: FloatArray, path: IntArray, time: FloatArray) -> bool:
    """It nearly always moves the same way, or so smoothly that wear's trend would take all of it."""
    rising = float((_steps(number, path) > 0).mean())
    known = ~np.isnan(number)
    number, path, time = number[known], path[known], time[known]
    within = number - np.bincount(path, number)[path] / np.bincount(path)[path]
    swing = Stretches.of(path, time).swing(number)
    return min(rising, 1 - rising) < LEAST_RETURNS or bool(swing @ swing < LEAST_SWING * (within @ within))
