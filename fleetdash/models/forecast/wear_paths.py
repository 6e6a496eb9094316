"""One parameter's paths on a common scale: wear from 0 when new to 1 at the limit, and age from the part's fitting."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, ratio, run_starts, sum_by
from fleetdash.caching import frozen_property
from fleetdash.models.forecast.paths import Paths

MOST_STEPS = 28
# The latest readings stay apart; older ones are averaged in blocks.
KEPT_APART = 8
AS_GOOD_AS_EXACT = 1000  # readings


@dataclass(frozen=True)
class WearPaths:
    """Steps by paths. A step is the mean of `count` readings; past a path's end the count is 0 and the rest repeats."""

    age: FloatArray
    wear: FloatArray
    count: FloatArray

    @classmethod
    def of(cls, paths: Paths) -> Self:
        inspection: IntArray = np.cumsum(run_starts(paths.path, paths.time))
        place: IntArray = inspection - inspection[paths.first][paths.path]
        lengths = place[paths.last][paths.path] + 1
        older, blocks = lengths - KEPT_APART, MOST_STEPS - KEPT_APART
        step = np.where(place < older, place * blocks // np.maximum(older, 1), place - older + blocks)
        step = np.where(lengths <= MOST_STEPS, place, step)
        steps = int(step.max()) + 1
        count, age, wear = (
            sum_by(step * paths.count + paths.path, each, steps * paths.count).reshape(steps, -1)
            for each in (np.ones(len(step)), paths.time, paths.value)
        )
        source = np.minimum(np.arange(steps)[:, None], step[paths.last])
        age, wear = (np.take_along_axis(ratio(each, count), source, 0) for each in (age, wear))
        # Where every new part shows the very same figure, that is a definition, and says nothing of the noise.
        if (is_new := age[0] == 0).sum() >= 3 and np.ptp(wear[0, is_new]) == 0:
            count[0, is_new] = AS_GOOD_AS_EXACT
        return cls(age, wear, count)

    @frozen_property
    def lengths(self) -> IntArray:
        return np.count_nonzero(self.count, axis=0)

    @property
    def size(self) -> int:
        return self.age.shape[1]

    def take(self, paths: IntArray | BoolArray | slice) -> Self:
        steps = self.lengths[paths].max(initial=1)
        return type(self)(*(getattr(self, field.name)[:steps, paths] for field in fields(self)))

    def first(self, lengths: IntArray) -> Self:
        """Each path as it stood after that many steps."""
        steps = np.arange(min(lengths.max(), len(self.age)))[:, None]
        is_known, last = steps < lengths, (np.minimum(lengths, len(self.age)) - 1, np.arange(self.size))
        age, wear = (np.where(is_known, each[: len(steps)], each[last]) for each in (self.age, self.wear))
        return type(self)(age, wear, self.count[: len(steps)] * is_known)

    def early(self, share: float) -> Self:
        return self.first(np.maximum(np.round(self.lengths * share), 1).astype(np.intp))

    def age_at(self, level: float) -> FloatArray:
        """Where each path first reaches a level, between readings. NaN if it has not, or began there."""
        after, path = (self.wear >= level).argmax(axis=0), np.arange(self.size)
        t0, t1 = self.age[after - 1, path], self.age[after, path]
        w0, w1 = self.wear[after - 1, path], self.wear[after, path]
        return np.where(after > 0, t0 + (t1 - t0) * ratio(level - w0, w1 - w0), np.nan)
