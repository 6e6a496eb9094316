"""Lives on a grid of equal steps, so that they can be added by convolution.

The chance within each cell is shared between its two ends so as to keep the mean, which makes the error fall as the
square of the step, even where the density is infinite. Sums are direct, not by FFT, so the far tail keeps its digits.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, ratio, sum_by
from fleetdash.caching import cached
from fleetdash.models.reliability.life_laws import LifeLaw
from fleetdash.models.reliability.survival import LEAST_HAZARD, Survival, gauss_points

DEEPEST = 100.0


@dataclass(frozen=True)
class Grid:
    step: float
    nodes: int
    depth: float = DEEPEST  # chances below exp(−depth) are dropped


@dataclass(frozen=True)
class Cells:
    """A life seen cell by cell from zero, up to where it or the grid ends."""

    step: float
    survival: FloatArray  # its mean over the cell
    age: FloatArray  # the mean age of the survivors in the cell


@dataclass(frozen=True)
class Lattice:
    first: int  # the node of mass[0]
    mass: FloatArray
    beyond: float = 0.0  # the chance of lying past the grid

    def plus(self, other: "Lattice", grid: Grid) -> "Lattice":
        first, beyond = self.first + other.first, self.beyond + other.beyond - self.beyond * other.beyond
        if not len(self.mass) or not len(other.mass):
            return Lattice(first, np.zeros(0), 1.0)
        mass, room = np.convolve(self.mass, other.mass), max(grid.nodes - first, 0)
        return _trimmed(first, mass[:room], beyond + mass[room:].sum(), grid)

    def times(self, count: int, grid: Grid) -> "Lattice":
        """The sum of `count` independent copies."""
        if count <= 1:
            return self if count else ZERO
        half = self.times(count // 2, grid)
        return half.plus(half, grid).plus(self.times(count % 2, grid), grid)

    def on(self, grid: Grid) -> FloatArray:
        mass = np.zeros(grid.nodes)
        mass[self.first : self.first + len(self.mass)] = self.mass
        return mass


ZERO = Lattice(0, np.ones(1))


def survival_of(law: LifeLaw) -> Survival:
    """Laws that differ only in scale share the search for landmarks."""
    return _Scaled(law.log_survival, law.scale, DEEPEST, _unit_life(type(law), law.shape))


@cached(128)
def _unit_life(family: type[LifeLaw], shape: float) -> Survival:
    return Survival(family(1.0, shape).log_survival, 1.0, DEEPEST)


@dataclass(frozen=True, eq=False)
class _Scaled(Survival):
    unit: Survival | None = None

    @property
    def _landmarks(self) -> tuple[FloatArray, FloatArray]:
        assert self.unit is not None
        time, hazard = self.unit._landmarks
        return time * self.scale, hazard


def cells_of(life: Survival, grid: Grid) -> Cells:
    count = int(min(grid.nodes, life.rough_life(grid.depth) // grid.step + 1))
    start = int(min(count, max(life.rough_life(LEAST_HAZARD) // grid.step - 1, 0))) if life.at(0) > 1 - 1e-13 else 0
    edges = np.arange(start, count + 1) * grid.step
    inside = life.landmarks[(life.landmarks > edges[0]) & (life.landmarks < edges[-1])]
    points, weights = gauss_points(pieces := np.union1d(edges, inside))
    surviving = life(points.ravel()).reshape(points.shape) * weights
    cell = np.searchsorted(edges, pieces[:-1], side="right") - 1 + start
    area, moment = (sum_by(cell, each.sum(axis=1), count) for each in (surviving, surviving * points))
    survival = np.where(np.arange(count) < start, 1.0, np.minimum.accumulate(np.where(area > 0, area / grid.step, 1)))
    middle = (np.arange(count) + 0.5) * grid.step
    return Cells(grid.step, np.minimum(survival, 1), np.where(area > 0, ratio(moment, area, 0), middle))


def lattice_of(cells: Cells, grid: Grid) -> Lattice:
    mass = -np.diff(cells.survival, prepend=1, append=0)
    # Rounding leaves specks before the life can end.
    mass[: np.argmax(np.cumsum(mass) > 1e-14)] = 0
    return _trimmed(0, mass[: grid.nodes], mass[grid.nodes :].sum(), grid)


def width_of(life: Survival, top: float, depth: float) -> float:
    """The stretch below `top` that the life's end can fall in. Steps are a share of it."""
    start, end = life.rough_life(LEAST_HAZARD), life.rough_life(depth)
    return min(top, end - start) if end > start else top


def _trimmed(first: int, mass: FloatArray, beyond: float, grid: Grid) -> Lattice:
    kept = np.flatnonzero(mass > np.exp(-grid.depth))
    if not len(kept):
        return Lattice(first, np.zeros(0), 1.0)
    return Lattice(first + int(kept[0]), mass[kept[0] : kept[-1] + 1], beyond)
