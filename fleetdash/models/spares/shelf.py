"""The stock of a part that is repaired: each removed one is back on the shelf, as new, after the turnaround.

With s spares, a demand is met from the shelf if it finds fewer than s parts at the shop, which are those removed within
one turnaround before it. Where removals come at random that number is Poisson, with the mean removals in a turnaround
(Palm's theorem). Otherwise removals bunch, as parts of one age wear out or reach their overhaul together, and the
fleet's histories are simulated with a fixed seed.

Some parts are at the shop today. They left at random, at the rate of the first turnaround or of the long run, whichever
is lower.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.reliability.demand import STANDARD_DEVIATIONS
from fleetdash.models.reliability.life_laws import LifeLaw
from fleetdash.models.spares.doubt import Belief
from fleetdash.models.spares.flying import Flying
from fleetdash.models.spares.removals import HAIR, SPENT, Positions, poisson_chances
from fleetdash.models.spares.replacement_age import mean_time_on_wing
from fleetdash.progress import advance

# Lives that are drawn in all. A share near 95 % then has a standard error under 0.1 of a point.
DRAWS = 1_500_000
INSTANTS = 8  # in each period, for Palm's theorem
TABLE_POINTS = 600


@dataclass(frozen=True, eq=False)
class Shelf:
    finding: FloatArray  # by period and number: the expected demands that find that many parts at the shop

    def over(self, periods: slice) -> "Shelf":
        return Shelf(self.finding[periods])

    @property
    def met(self) -> FloatArray:
        """The share of demands that each stock, from 0 up, meets from the shelf."""
        demands = np.cumsum(np.append(0, self.finding.sum(axis=0)))
        return demands / demands[-1] if demands[-1] > 0 else np.ones(1)

    def stock_for(self, service_level: float) -> int:
        return int(np.searchsorted(self.met, service_level - 1e-12))

    def share_met(self, stock: int) -> float:
        met = self.met
        return float(met[min(stock, len(met) - 1)])


def shelf_by_palm(mean_life: float, parts_on: FloatArray, flying: Flying, turnaround: float) -> Shelf:
    """`parts_on` is each aircraft's number of parts. The turnaround is on the flying's clock."""
    removals = parts_on @ flying.flown / mean_life
    starts = np.append(0, flying.ends[:-1])
    edges = np.linspace(starts, flying.ends, INSTANTS + 1).T
    demands = np.diff(np.interp(edges, flying.knots, removals))
    instants = (edges[:, 1:] + edges[:, :-1]) / 2
    first = min(turnaround, flying.ends[-1])
    earlier = np.maximum(turnaround - instants, 0) * np.interp(first, flying.knots, removals) / first
    at_shop = np.interp(instants, flying.knots, removals) - np.interp(instants - turnaround, flying.knots, removals)
    at_shop += earlier
    numbers = np.arange(int(at_shop.max() + STANDARD_DEVIATIONS * (math.sqrt(at_shop.max()) + 2)))
    rows = zip(demands, at_shop, strict=True)
    return Shelf(np.array([weights @ poisson_chances(numbers, means[:, None]) for weights, means in rows]))


def simulated_shelf(
    belief: Belief, positions: Positions, aircraft: IntArray, overhaul: float, flying: Flying, turnaround: float
) -> Shelf:
    random, span = np.random.default_rng(1), float(flying.ends[-1])
    age, aircraft = np.repeat(positions.age, positions.count), np.repeat(aircraft, positions.count)
    hours = flying.hours_by(span)[aircraft] * (1 + HAIR)
    first = min(turnaround, span)
    finding = np.zeros((len(flying.ends), 1))
    for law, weight in zip(belief.laws, belief.weights, strict=True):
        advance()
        long_run = hours.sum() / mean_time_on_wing(law, overhaul)
        histories = max(int(DRAWS * weight / (len(age) + long_run)), 1)
        place, flown = _removals(law, np.tile(age, histories), np.tile(hours, histories), overhaul, random)
        history, clock = place // len(age), flying.clock_at(aircraft[place % len(age)], flown)
        rate = min(np.count_nonzero(clock <= first) / histories / first, long_run / span)
        earlier = np.repeat(np.arange(histories), random.poisson(rate * turnaround, histories))
        # The histories are laid end to end, too far apart to share a shop.
        stride = 2 * (span + turnaround)
        demands = np.sort(history * stride + clock)
        line = np.sort(np.append(demands, earlier * stride - turnaround * random.random(len(earlier))))
        start = np.floor(line / stride + turnaround / stride + 0.25 * span / stride) * stride
        is_demand = line >= start
        # A part that comes back just as another is removed is in time.
        at_shop = np.arange(len(line)) - np.searchsorted(line, line - turnaround * (1 - 1e-6))
        period = np.searchsorted(flying.ends[:-1] * (1 + 1e-6), (line - start)[is_demand])
        width = max(finding.shape[1], int(at_shop.max(initial=0)) + 1)
        found = np.bincount(period * width + at_shop[is_demand], minlength=len(finding) * width)
        finding = np.pad(finding, ((0, 0), (0, width - finding.shape[1])))
        finding += weight / histories * found.reshape(finding.shape)
    if not finding.any():
        # Removals are too rare to be seen, so one that does come finds the shop empty. It still needs a spare.
        finding[:, 0] = 1
    return Shelf(finding)


def _removals(
    law: LifeLaw, age: FloatArray, hours: FloatArray, overhaul: float, random: Generator
) -> tuple[IntArray, FloatArray]:
    """For each removal: its position, and the hours that this had flown."""
    flown = np.maximum(np.minimum(_lives_past(law, age, hours, random), overhaul) - age, 1e-9 * hours.max())
    place = np.arange(len(age))
    places, times = [place[:0]], [flown[:0]]
    while (is_within := flown <= hours[place]).any():
        place, flown = place[is_within], flown[is_within]
        places.append(place)
        times.append(flown)
        flown = flown + np.clip(law.draw(random, (len(place),)), 0, overhaul)
    return np.concatenate(places), np.concatenate(times)


def _lives_past(law: LifeLaw, age: FloatArray, hours: FloatArray, random: Generator) -> FloatArray:
    """A part fails when its cumulative hazard has grown by an exponential amount. That is inverted from a table."""
    top = float((age + hours).max()) * 1.01
    bulk = law.quantile(np.linspace(1e-4, 1 - 1e-4, TABLE_POINTS // 6))
    times = np.union1d(np.geomspace(top * 1e-9, top, TABLE_POINTS // 3), np.linspace(0, top, TABLE_POINTS))
    times = np.union1d(times, bulk[bulk < top])
    hazards = np.minimum(-law.log_survival(times), 2 * SPENT)
    so_far = np.interp(age, times, hazards)
    lives = np.interp(so_far + random.standard_exponential(len(age)), hazards, times, right=np.inf)
    return np.where(so_far > SPENT, age, lives)
