"""Any survival curve, given as its logarithm: its mean, its quantiles, and a table that is quick to read.

The cumulative hazard H = −log S keeps its digits both where failure is rare and where survival is.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from fleetdash.arrays import FloatArray
from fleetdash.caching import cached_property, frozen_property

LogSurvival = Callable[[FloatArray], FloatArray]
LEAST_HAZARD = 1e-13
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def gauss_points(edges: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Points and weights, a row for each interval."""
    half = np.diff(edges)[:, None] / 2
    return edges[:-1, None] + half * (1 + _ROOTS), half * _WEIGHTS


@dataclass(frozen=True, eq=False)
class Survival:
    log_survival: LogSurvival
    scale: float  # any time within many powers of ten of the lives
    depth: float = 30.0  # the curve is followed until H reaches this

    def __call__(self, time: FloatArray) -> FloatArray:
        return np.exp(self.log_survival(time))

    def at(self, time: float) -> float:
        return float(self(np.array([time]))[0])

    @frozen_property
    def _start(self) -> float:
        return float(self.log_survival(np.zeros(1))[0])

    @frozen_property
    def _landmarks(self) -> tuple[FloatArray, FloatArray]:
        """Times from zero, so close together that the curve is plain between them, and H since zero."""
        time = np.append(0, self.scale * 4.0 ** np.arange(-24, 49))
        hazard = self._start - self.log_survival(time)
        for _ in range(24):
            hazard = np.maximum.accumulate(np.maximum(hazard, 0))
            end = max(int(np.searchsorted(hazard, self.depth)), 1) + 1
            time, hazard = time[:end], hazard[:end]
            capped = np.clip(hazard, LEAST_HAZARD, 2 * self.depth)
            change = np.maximum(np.diff(np.log(capped)) / 0.5, -np.diff(np.exp(-capped)) / 0.02)
            change = np.maximum(change, np.diff(capped))
            stretch = np.log(time[1:] / np.maximum(time[:-1], time[1]))
            pieces = np.clip(np.ceil(np.maximum(change, stretch / 0.7 * (capped[1:] > 1e-6))), 1, 8).astype(np.intp)
            pieces[stretch < 1e-9] = 1
            if pieces.max() == 1:
                break
            added = np.repeat(np.arange(len(pieces)), pieces - 1)
            place = np.arange(len(added)) - np.searchsorted(added, added) + 1
            new = time[added] * np.exp(stretch[added] * place / pieces[added])
            time = np.insert(time, added + 1, new)
            hazard = np.insert(hazard, added + 1, self._start - self.log_survival(new))
        return time, np.maximum.accumulate(hazard)

    @property
    def landmarks(self) -> FloatArray:
        return self._landmarks[0]

    @property
    def ends(self) -> bool:
        return bool(self._landmarks[1][-1] >= self.depth)

    @frozen_property
    def mean(self) -> float:
        points, weights = gauss_points(self.landmarks)
        return float(self(points.ravel()) @ weights.ravel()) if self.ends else math.inf

    def life(self, chance: float) -> float:
        """The time that is outlived with this chance: 0 if even the start is not, and infinite if all times are."""
        if chance not in self._lives:
            self._lives[chance] = self._life(chance)
        return self._lives[chance]

    @cached_property
    def _lives(self) -> dict[float, float]:
        return {}

    def _life(self, chance: float) -> float:
        (time, hazard), target = self._landmarks, -math.log(chance)
        after = int(np.searchsorted(hazard, target + self._start))
        if after in (0, len(time)):
            return math.inf if after else 0.0

        low, high = time[after - 1 : after + 1]
        # The search begins by asking for both ends, which the landmarks know.
        known = {low: hazard[after - 1] - self._start, high: hazard[after] - self._start}

        def excess(each: float) -> float:
            return (known[each] if each in known else -float(self.log_survival(np.array([each]))[0])) - target

        return float(brentq(excess, low, high, xtol=high * 1e-11) if excess(low) < 0 < excess(high) else high)

    def rough_life(self, hazard: float) -> float:
        """A landmark at or just past the time when H reaches `hazard`."""
        time, hazards = self._landmarks
        return float(time[min(int(np.searchsorted(hazards, hazard)), len(time) - 1)])

    def after(self, age: float) -> "Survival":
        """What is left of the life, for one that has reached `age`."""
        so_far = self.log_survival(np.array([age]))[0]
        return Survival(lambda time: np.minimum(self.log_survival(age + time) - so_far, 0), self.scale)

    def tabulated(self) -> "Survival":
        return from_table(*self._landmarks, self.scale)


def from_table(time: FloatArray, hazard: FloatArray, scale: float) -> Survival:
    """Cubic in log H against log t, where Weibull laws are straight. Past the table nothing survives."""
    time, hazard = time[time > 0], np.clip(hazard[time > 0], LEAST_HAZARD / 10, 700)
    curve = PchipInterpolator(np.log(time), np.log(hazard))

    def log_survival(at: FloatArray) -> FloatArray:
        within = np.exp(curve(np.log(np.clip(at, time[0], time[-1])))) * np.clip(at / time[0], 0, 1)
        return -np.where(at > time[-1], 700.0, within)

    return Survival(log_survival, scale)
