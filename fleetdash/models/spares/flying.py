"""The hours that each aircraft flies, against a clock that counts days or hours from now."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Flying:
    knots: FloatArray  # on the clock, from 0. Between them the flying is even
    flown: FloatArray  # by aircraft and knot: the hours so far
    ends: FloatArray  # of the periods, on the clock

    def hours_by(self, clock: float) -> FloatArray:
        """For each aircraft."""
        after = int(np.clip(np.searchsorted(self.knots, clock), 1, len(self.knots) - 1))
        share = (clock - self.knots[after - 1]) / (self.knots[after] - self.knots[after - 1])
        return self.flown[:, after - 1] * (1 - share) + self.flown[:, after] * share

    def clock_at(self, aircraft: IntArray, hours: FloatArray) -> FloatArray:
        """When each of these aircraft has flown these hours, which must be above 0."""
        # The aircraft are laid end to end, so that one search serves them all.
        offsets = np.arange(len(self.flown)) * (2 * self.flown.max() + 1)
        line = (self.flown + offsets[:, None]).ravel()
        wanted = hours + offsets[aircraft]
        first = aircraft * len(self.knots)
        after = np.clip(np.searchsorted(line, wanted), first + 1, first + len(self.knots) - 1)
        share = np.minimum((wanted - line[after - 1]) / np.maximum(line[after] - line[after - 1], 1e-300), 1)
        return self.knots[after - first - 1] + share * np.diff(self.knots)[after - first - 1]
