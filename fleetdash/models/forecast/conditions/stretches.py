"""Paths cut into stretches so short that wear is a plain curve on each, whatever its course over a life.

On a stretch, the *trend* of any quantity is its least-squares straight line in time, or its parabola if there are
readings enough. Its *swing* is what the trend leaves. Wear, and anything else that is fixed for an aircraft or moves
smoothly with its age, has no swing.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fleetdash.arrays import FloatArray, IntArray, ratio, run_starts

# Chosen, not tuned: the trend takes at most half of a stretch's readings once it has four.
LONGEST, FEWEST_FOR_PARABOLA = 12, 6


@dataclass(frozen=True)
class Stretches:
    stretch: IntArray  # by reading
    first: IntArray  # by stretch
    basis: tuple[FloatArray, ...]  # 1, t and t², made orthonormal on each stretch; 0 where one is not fitted

    @classmethod
    def of(cls, path: IntArray, time: FloatArray) -> Self:
        """From readings sorted by path and time. A path's stretches are of nearly equal length."""
        starts = np.flatnonzero(run_starts(path))
        lengths = np.diff(starts, append=len(path))
        place, length = np.arange(len(path)) - np.repeat(starts, lengths), np.repeat(lengths, lengths)
        is_first = run_starts(path, place * np.ceil(length / LONGEST) // length)
        stretch, first = np.cumsum(is_first) - 1, np.flatnonzero(is_first)
        since, size = time - time[first][stretch], np.bincount(stretch)[stretch]
        found = cls(stretch, first, ())
        for power in (np.ones(len(time)), since, np.where(size >= FEWEST_FOR_PARABOLA, since**2, 0)):
            new = found.swing(power)
            squares = found.total(new**2)
            norm = np.where(squares > 1e-12 * found.total(power**2), np.sqrt(squares), 0)
            found = cls(stretch, first, (*found.basis, ratio(new, norm[stretch], 0)))
        return found

    @property
    def freedom(self) -> FloatArray:
        """By stretch: its readings, less the coefficients of its trend."""
        return np.round(self.total(1 - np.sum(np.square(self.basis), axis=0)))

    def total(self, values: FloatArray) -> FloatArray:
        return np.add.reduceat(values, self.first, axis=-1)

    def swing(self, values: FloatArray) -> FloatArray:
        """Along the last axis."""
        for unit in self.basis:
            values = values - unit * self.total(unit * values)[..., self.stretch]
        return values
