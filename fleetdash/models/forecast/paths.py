"""A *path* is the readings of one parameter of one aircraft. Many are kept in flat arrays, and handled at once."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_ends, run_starts, sum_by
from fleetdash.caching import frozen_property


@dataclass(frozen=True)
class Paths:
    """Readings sorted by path and then by time. Paths are numbered from 0, and none is empty."""

    path: IntArray
    time: FloatArray
    value: FloatArray

    @frozen_property
    def first(self) -> IntArray:
        return np.flatnonzero(run_starts(self.path))

    @frozen_property
    def last(self) -> IntArray:
        return np.flatnonzero(run_ends(self.path))

    @property
    def count(self) -> int:
        return len(self.first)

    @property
    def gaps(self) -> FloatArray:
        """For each reading, the time since the one before; 0 for a path's first."""
        return np.where(run_starts(self.path), 0, np.diff(self.time, prepend=0))

    def total(self, values: FloatArray | BoolArray) -> FloatArray:
        return sum_by(self.path, values, self.count)

    def take(self, paths: BoolArray) -> Self:
        kept = paths[self.path]
        return type(self)((np.cumsum(paths) - 1)[self.path[kept]], self.time[kept], self.value[kept])

    @classmethod
    def growing(cls, time: FloatArray, value: FloatArray, lengths: IntArray) -> Self:
        """One path as it stood after each of `lengths` readings."""
        path, reading = np.nonzero(np.arange(len(time)) < lengths[:, None])
        return cls(path, time[reading], value[reading])
