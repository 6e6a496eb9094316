"""One position that may be repaired only so many times. With l repairs allowed, failure l + 1 ends its life.

Two curves describe it at the age τ: S_p, the survival of that last failure, and the survival of the next failure given
that the position works today. The paper's readiness is their product: K(τ, y) = S_p(τ) · next(y).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import Generator
from scipy.special import gammainc, gammaincc, gammaln, softmax, xlogy

from fleetdash.arrays import FloatArray, log_chance
from fleetdash.caching import cached
from fleetdash.models.reliability.lattice import (
    DEEPEST,
    ZERO,
    Cells,
    Grid,
    Lattice,
    cells_of,
    lattice_of,
    survival_of,
    width_of,
)
from fleetdash.models.reliability.life_laws import LifeLaw, Uniform, is_memoryless
from fleetdash.models.reliability.life_sums import convolved, runs_of
from fleetdash.models.reliability.survival import Survival, gauss_points
from fleetdash.progress import advance

Repair = Literal["full", "imperfect", "minimal", "none"]
# Unlimited imperfect repairs end when all the lives still to come add up to this share of the first.
NEGLIGIBLE_LIFE = 1e-6
NEVER = Survival(np.zeros_like, 1.0)


class UnreachableAgeError(ArithmeticError):
    """No history of the position leads to this age."""


@dataclass(frozen=True)
class Position:
    law: LifeLaw
    repair: Repair
    allowed: int | None  # None is unlimited
    factor: float = 1.0  # each life over the one before
    used: int | None = None
    since: float | None = None  # hours since the last repair

    @property
    def lives(self) -> int | None:
        if self.allowed is None and self.factor < 1:
            return math.ceil(math.log(NEGLIGIBLE_LIFE * (1 - self.factor)) / math.log(self.factor))
        return None if self.allowed is None else self.allowed + 1

    def factors(self, first: int = 0) -> list[float]:
        return [self.factor**number for number in range(first, self.lives or 0)]

    def law_after(self, repairs: int) -> LifeLaw:
        return self.law.scaled(self.factor**repairs)

    @property
    def keeps_its_age(self) -> bool:
        """Its failures are then a Poisson process, in the cumulative hazard."""
        return self.repair == "minimal" or self.allowed == 0 or (self.factor == 1 and is_memoryless(self.law))


def whole_life(position: Position, cells: int, age: float = 0.0) -> Survival:
    """S_p, from new."""
    if position.keeps_its_age:
        return _poisson_life(survival_of(position.law), position.allowed)
    if position.lives is None:
        return NEVER
    # The age says only how far to follow the curve, so nearby ages share one.
    return _sum_of_lives(position, cells, age and 2 ** (math.ceil(4 * math.log2(age)) / 4))


@cached(64)
def _sum_of_lives(position: Position, cells: int, age: float) -> Survival:
    return convolved(runs_of(position.law, position.factors()), cells, age)


def next_failure(position: Position, age: float, cells: int) -> Survival:
    if position.keeps_its_age or position.used == 0 or age == 0:
        return _aged(position.law, age)
    if position.since is not None:
        return _aged(position.law_after(position.used or 0), position.since)
    renewals = Renewals.of(position, age, cells)
    return renewals.next_failure(renewals.grid.nodes - 1).tabulated()


def life_after_known_repairs(position: Position, age: float, upcoming: Survival, cells: int) -> Survival:
    """The residual life, given the repairs used and the time to the next failure."""
    used = position.used or 0
    if position.keeps_its_age:
        return _poisson_life(upcoming, None if position.allowed is None else position.allowed - used)
    if position.lives is None:
        return NEVER
    return convolved([(upcoming, 1), *runs_of(position.law, position.factors(used + 1))], cells)


def minimal_life_left(position: Position, age: float, upcoming: Survival, most_used: int) -> Survival:
    """The residual life under minimal repair, given only that at most `most_used` repairs have been made."""
    used = np.arange(most_used + 1) if position.used is None else np.array([position.used])
    weights = softmax(xlogy(used, max(-position.law.log_survival(np.array([age]))[0], 1e-300)) - gammaln(used + 1))
    lives = (position.lives or 0) - used[:, None]

    def log_survival(time: FloatArray) -> FloatArray:
        hazard = -upcoming.log_survival(time)
        return log_chance(weights @ gammaincc(lives, hazard), weights @ gammainc(lives, hazard))

    return Survival(log_survival, upcoming.scale)


def steady_next_failure(law: LifeLaw) -> Survival:
    """Eq. 10: after very many full repairs."""
    life = survival_of(law)

    def area(start: FloatArray, end: FloatArray) -> FloatArray:
        points, weights = gauss_points(np.column_stack([start, end]).ravel())
        return (life(points[::2].ravel()).reshape(-1, 3) * weights[::2]).sum(axis=1)

    marks = life.landmarks
    beyond = np.append(np.cumsum(area(marks[:-1], marks[1:])[::-1])[::-1], 0)

    def log_survival(time: FloatArray) -> FloatArray:
        time = np.minimum(time, marks[-1])
        after = np.searchsorted(marks, time)
        return np.log(np.clip((beyond[after] + area(time, marks[after])) / beyond[0], 1e-300, 1))

    return Survival(log_survival, law.mean)


def mean_times_after_repair(position: Position, most: int) -> FloatArray:
    """From repair 1, 2, … `most` to the next failure."""
    repairs = np.arange(1, most + 1)
    if position.repair != "minimal":
        return position.law.mean * position.factor**repairs
    points, weights = gauss_points(Survival(position.law.log_survival, position.law.scale, 650).landmarks)
    hazard = -position.law.log_survival(points.ravel())
    return np.exp(xlogy(repairs[:, None], hazard) - hazard - gammaln(repairs[:, None] + 1)) @ weights.ravel()


@dataclass(frozen=True)
class Renewals:
    """When each life may have begun. Ages lie midway between nodes, so the cells of age and of time line up."""

    grid: Grid
    starts: Sequence[tuple[LifeLaw, Cells, FloatArray]]

    @classmethod
    def of(cls, position: Position, age: float, cells: int) -> "Renewals":
        grid = grid_to(age, position.law, cells)
        if position.factor < 1 or position.used is not None:
            starts = list(_each_life(position, grid))
            return cls(grid, starts if position.used is None else starts[position.used : position.used + 1])
        life = cells_of(survival_of(position.law), grid)
        return cls(grid, [(position.law, life, _all_starts(lattice_of(life, grid), position.lives, grid))])

    def next_failure(self, node: int) -> Survival:
        states = []
        for law, cells, began in self.starts:
            count = min(len(cells.survival), node + 1)
            states.append((law, cells.age[:count], began[node::-1][:count] * cells.survival[:count]))
        total = sum(weight.sum() for _, _, weight in states)
        if not total > 0:
            raise UnreachableAgeError
        states = [(law, age[kept], w[kept] / total) for law, age, w in states if (kept := w > 1e-11 * total).any()]

        def log_survival(time: FloatArray) -> FloatArray:
            advance()
            works, failed = np.zeros_like(time), np.zeros_like(time)
            for law, age, weight in states:
                further = np.minimum(law.log_survival(age + time[:, None]) - law.log_survival(age), 0)
                works += np.exp(further) @ weight
                failed -= np.expm1(further) @ weight
            return log_chance(works, failed)

        return Survival(log_survival, states[0][0].mean)


def grid_to(age: float, law: LifeLaw, cells: int) -> Grid:
    nodes = math.ceil(cells * min(age / width_of(survival_of(law), age, 25), 100))
    return Grid(age / (nodes - 0.5), nodes, DEEPEST)


def _each_life(position: Position, grid: Grid) -> Iterator[tuple[LifeLaw, Cells, FloatArray]]:
    began = ZERO
    for repairs in range((position.lives or 0) if position.used is None else position.used + 1):
        advance()
        law = position.law_after(repairs)
        cells = cells_of(survival_of(law), grid)
        yield law, cells, began.on(grid)
        began = began.plus(lattice_of(cells, grid), grid)
        if not len(began.mass):
            return


def _all_starts(life: Lattice, lives: int | None, grid: Grid) -> FloatArray:
    """The chances of a start at each node, added over all the lives, by doubling their number."""

    def shifted(starts: FloatArray, by: Lattice) -> FloatArray:
        return Lattice(0, np.trim_zeros(starts, "b")).plus(by, grid).on(grid)

    starts, total = ZERO.on(grid), life
    for bit in "0" * 40 if lives is None else f"{lives:b}"[1:]:
        advance()
        if lives is None and total.mass.sum() < 1e-12:
            break
        starts, total = starts + shifted(starts, total), total.plus(total, grid)
        if bit == "1":
            starts, total = starts + total.on(grid), total.plus(life, grid)
    return starts


def draw_failures(position: Position, random: Generator, most: int) -> FloatArray:
    """One history from new, up to the failure that ends it or else `most` failures."""
    count = min(position.lives or most, most)
    if position.repair != "minimal":
        return np.cumsum(position.law.draw(random, (count,)) * position.factor ** np.arange(count))
    marks = Survival(position.law.log_survival, position.law.scale, 650).landmarks
    return np.interp(np.cumsum(random.standard_exponential(count)), -position.law.log_survival(marks), marks)


def _aged(law: LifeLaw, age: float) -> Survival:
    if is_memoryless(law):
        return survival_of(law)
    # Past this hazard, rounding swamps what a little more age adds to it.
    if -law.log_survival(np.array([age]))[0] > 1e8 or (isinstance(law, Uniform) and age >= law.scale):
        raise UnreachableAgeError
    return survival_of(law).after(age)


def _poisson_life(first: Survival, allowed: int | None) -> Survival:
    """Eq. 22 and 37: no more than `allowed` events by the cumulative hazard of `first`."""
    if allowed is None:
        return NEVER

    def log_survival(time: FloatArray) -> FloatArray:
        hazard = -first.log_survival(time)
        return log_chance(gammaincc(allowed + 1, hazard), gammainc(allowed + 1, hazard))

    return first if allowed == 0 else Survival(log_survival, first.scale)
