"""The distribution of a fleet's removals, when each removed part is replaced by a new one.

A part is removed at X = min(life, overhaul life). With S the share surviving, one of age a is removed within u more
hours with the chance F_a(u) = 1 − S(a + u) / S(a), or surely once a + u reaches the overhaul life. A position that
flies t hours has k + 1 or more removals with the chance

    Σ_j m_k(j) F_a(t − j·step),

where m_k is the lattice of k new parts' lives in a row. The step divides the overhaul life, so that runs of overhauls
stay exact. Under one law the positions are independent, and their counts are convolved. The law itself is common to
them all, so its doubt mixes the distributions of the whole fleet.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, ndtr, xlogy

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.reliability.demand import STANDARD_DEVIATIONS, Demand, renewals_within, total_demand
from fleetdash.models.reliability.lattice import Cells, Grid, cells_of, lattice_of, survival_of
from fleetdash.models.reliability.life_laws import LifeLaw, is_memoryless
from fleetdash.models.spares.doubt import Belief
from fleetdash.progress import advance

# Past this cumulative hazard a part fails at once, and a difference of hazards would be rounding error.
SPENT = 1e12
HAIR = 1e-12  # by which a sum of hours may miss the overhaul life that it reaches
UNLIKELY = 1e-10
# From this standard deviation, three cumulants give one law's chances to about 0.001, which is lost in the doubt.
WIDE = 4.0


@dataclass(frozen=True)
class Fineness:
    steps_in_a_life: int  # in its interquartile range, or its median if that is less
    fewest_nodes: int
    most_nodes: int
    groups: int  # more distinct parts than this are merged with their like


# Checked against simulation: the expected removals are within 0.1 % of it for a known law. Under doubt, which is
# far wider, 0.5 % will do.
FOR_A_KNOWN_LAW, UNDER_DOUBT = Fineness(100, 400, 4000, 400), Fineness(10, 40, 500, 36)


@dataclass(frozen=True, eq=False)
class Positions:
    """Each entry stands for `count` parts of one age that fly alike."""

    age: FloatArray
    count: IntArray


class Removals:
    """For any flying up to `most_hours` a position."""

    def __init__(self, belief: Belief, positions: Positions, overhaul: float, most_hours: float) -> None:
        self.belief = belief
        self.positions = positions
        self.overhaul = overhaul
        self.fineness = FOR_A_KNOWN_LAW if belief.is_known else UNDER_DOUBT
        self.is_poisson = math.isinf(overhaul) and all(map(is_memoryless, belief.laws))
        self.runs = [] if self.is_poisson else [self._runs(law, most_hours) for law in belief.laws]

    def within(self, hours: FloatArray) -> Demand:
        """`hours` is what each entry of the positions flies."""
        advance()
        if self.is_poisson:
            flown = float(hours @ self.positions.count)
            return _mixed([_poisson(flown / law.mean) for law in self.belief.laws], self.belief.weights)
        age, hours, count = self._groups(hours)
        demands = []
        for law, (step, runs) in zip(self.belief.laws, self.runs, strict=True):
            nodes = min(int(hours.max() / step * (1 + HAIR)) + 1, runs.shape[1])
            left = hours[:, None] * (1 + HAIR) - step * np.arange(nodes)
            at_least = removed_within(law, age[:, None], left, self.overhaul) @ runs[:, :nodes].T
            at_least = at_least[:, : np.count_nonzero(at_least.max(axis=0) > UNLIKELY)]
            chances = -np.diff(np.clip(at_least, 0, 1), prepend=1, append=0)
            demands.append(total_demand(chances, count) if self.belief.is_known else _rough_total(chances, count))
        return _mixed(demands, self.belief.weights)

    def _runs(self, law: LifeLaw, most_hours: float) -> tuple[float, FloatArray]:
        """The step, and in row k the lattice of k lives."""
        early, median, late = law.quantile([0.25, 0.5, 0.75])
        fineness = self.fineness
        wanted = fineness.steps_in_a_life * most_hours / min(late - early, median, self.overhaul)
        # A lattice is right about a sum midway between its nodes, so that is where the flying ends.
        step = most_hours / (int(np.clip(wanted, fineness.fewest_nodes, fineness.most_nodes)) - 0.5)
        overhaul_node = None
        if self.overhaul <= most_hours + step:
            overhaul_node = math.ceil(self.overhaul / step)
            step = self.overhaul / overhaul_node
        grid = Grid(step, int(most_hours / step) + 2)
        cells = cells_of(survival_of(law), grid) if self.belief.is_known else _rough_cells(law, grid)
        life = lattice_of(Cells(step, cells.survival[:overhaul_node], cells.age[:overhaul_node]), grid).on(grid)
        return step, np.diff(renewals_within(life), prepend=0)

    def _groups(self, hours: FloatArray) -> tuple[FloatArray, FloatArray, IntArray]:
        """Like parts at their mean age and hours. No group straddles an overhaul."""
        age, count, most = self.positions.age, self.positions.count, self.fineness.groups
        hour_bins = _bins(hours, count, math.isqrt(most))
        age_bins = _bins(age, count, max(most // len(np.unique(hour_bins)), 2 * math.isqrt(most)))
        overhauls = np.floor((age + hours * (1 + HAIR)) / self.overhaul).astype(np.int64)
        _, group = np.unique((overhauls * 4 * most + age_bins) * 4 * most + hour_bins, return_inverse=True)
        total = np.bincount(group, count)
        mean_age, mean_hours = (np.bincount(group, count * each) / total for each in (age, hours))
        return mean_age, mean_hours, np.round(total).astype(np.intp)


def removed_within(law: LifeLaw, age: FloatArray, hours: FloatArray, overhaul: float) -> FloatArray:
    """F_a. From logarithms, so it holds at ages that almost no part reaches."""
    then, so_far = age + np.maximum(hours, 0), law.log_survival(age)
    chance = -np.expm1(np.minimum(law.log_survival(then) - so_far, 0))
    chance = np.where((then >= overhaul) | (so_far < -SPENT), 1.0, chance)
    return np.where(hours > 0, chance, 0.0)


def mean_of(demand: Demand) -> float:
    return float(demand.spares @ demand.chance)


def _bins(values: FloatArray, count: IntArray, most: int) -> IntArray:
    """A bin for each value if they are few. Otherwise none is wide, and none is crowded."""
    distinct, which = np.unique(values, return_inverse=True)
    if len(distinct) <= most:
        return which
    share = np.cumsum(np.bincount(which, count)) / count.sum()
    place = (share + (distinct - distinct[0]) / (distinct[-1] - distinct[0])) / 2
    return np.minimum(place * most, most - 1).astype(np.intp)[which]


def poisson_chances(numbers: IntArray, mean: FloatArray | float) -> FloatArray:
    return np.exp(xlogy(numbers, mean) - mean - gammaln(numbers + 1))


def _rough_cells(law: LifeLaw, grid: Grid) -> Cells:
    """By Gauss's two-point rule, which spares each doubtful law the search for its landmarks."""
    middles = (np.arange(grid.nodes) + 0.5) * grid.step
    offsets = np.array([[-1], [1]]) * grid.step / math.sqrt(12)
    return Cells(grid.step, law.survival(middles + offsets).mean(axis=0), middles)


def _rough_total(chances: FloatArray, count: IntArray) -> Demand:
    """A wide total from its first three cumulants, by the normal power approximation."""
    number = np.arange(chances.shape[1])
    means = chances @ number
    off = number - means[:, None]
    squares = chances * off * off
    spread = math.sqrt(max(count @ squares.sum(axis=1), 0))
    if spread < WIDE:
        return total_demand(chances, count)
    mean, skew = count @ means, count @ (squares * off).sum(axis=1) / spread**3
    edges = np.arange(max(int(mean - 6 * spread), 0), int(mean + 7 * spread)) - 0.5
    scores = (edges - mean) / spread
    below = np.maximum.accumulate(ndtr(scores - skew / 6 * (scores**2 - 1)))
    return Demand((edges[:-1] + 0.5).astype(np.intp), np.diff(below) / (below[-1] - below[0]))


def _poisson(mean: float) -> Demand:
    reach = STANDARD_DEVIATIONS * (math.sqrt(mean) + 2)
    spares = np.arange(max(int(mean - reach), 0), int(mean + reach))
    return Demand(spares, poisson_chances(spares, mean))


def _mixed(demands: list[Demand], weights: FloatArray) -> Demand:
    least, most = min(each.spares[0] for each in demands), max(each.spares[-1] for each in demands)
    chance = np.zeros(most - least + 1)
    for demand, weight in zip(demands, weights, strict=True):
        chance[demand.spares - least] += weight * demand.chance
    return Demand(np.arange(least, most + 1), chance / chance.sum())
