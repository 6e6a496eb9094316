"""Lives of like units: some have failed, and the rest are still running or were withdrawn (right-censored)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, sum_by
from fleetdash.caching import frozen_property
from fleetdash.models.reliability.life_laws import FittableLaw, LifeLaw

BINS = 200


@dataclass(frozen=True, eq=False)
class Tally:
    """Distinct times in order, and how many units stand at each."""

    time: FloatArray
    count: FloatArray

    @classmethod
    def of(cls, time: FloatArray, count: FloatArray) -> Self:
        distinct, which = np.unique(time[count > 0], return_inverse=True)
        return cls(distinct, sum_by(which, count[count > 0], len(distinct)))

    @property
    def total(self) -> int:
        return round(self.count.sum())

    def condensed(self) -> "Tally":
        """Two points for each narrow bin, with its count, and the mean and variance of its log times.

        A smooth function sums to the same total to about seven digits, at a cost that does not grow with the data.
        """
        if len(self.time) <= 4 * BINS:
            return self
        logs = np.log(self.time)
        edges = np.union1d(np.linspace(logs[0], logs[-1], BINS), logs[:: len(logs) // BINS])
        _, which = np.unique(np.searchsorted(edges, logs), return_inverse=True)
        count = np.bincount(which, self.count)
        mean = np.bincount(which, self.count * logs) / count
        spread = np.sqrt(np.bincount(which, self.count * (logs - mean[which]) ** 2) / count)
        return Tally.of(np.exp(np.concatenate([mean - spread, mean + spread])), np.tile(count / 2, 2))


@dataclass(frozen=True, eq=False)
class Lives:
    failures: Tally
    survivors: Tally

    @classmethod
    def of(cls, time: FloatArray, failed: BoolArray, count: FloatArray) -> Self:
        return cls(Tally.of(time[failed], count[failed]), Tally.of(time[~failed], count[~failed]))

    @property
    def units(self) -> int:
        return self.failures.total + self.survivors.total

    @frozen_property
    def span(self) -> tuple[float, float]:
        """The shortest and longest times above zero."""
        times = np.concatenate([self.failures.time, self.survivors.time])
        return float(times[times > 0].min()), float(times.max())

    @frozen_property
    def condensed(self) -> "Lives":
        # A unit that has not run yet says nothing about life.
        has_run = Tally.of(self.survivors.time, self.survivors.count * (self.survivors.time > 0))
        return Lives(self.failures.condensed(), has_run.condensed())

    def log_likelihood(self, law: FittableLaw) -> float:
        failed, running = self.failures, self.survivors
        return float(law.log_density(failed.time) @ failed.count + law.log_survival(running.time) @ running.count)

    def plotting_positions(self) -> FloatArray:
        """The share failed at each failure time: half way up that step of the Kaplan–Meier estimate."""
        later_failures = np.cumsum(self.failures.count[::-1])[::-1]
        later_survivors = np.append(np.cumsum(self.survivors.count[::-1])[::-1], 0)
        at_risk = later_failures + later_survivors[np.searchsorted(self.survivors.time, self.failures.time)]
        surviving = np.cumprod(1 - self.failures.count / at_risk)
        return 1 - (surviving + np.append(1, surviving[:-1])) / 2


def expected_failures(survivors: Tally, law: LifeLaw, further: FloatArray) -> FloatArray:
    """How many of the survivors fail within each of `further`, given their ages, if none is replaced."""
    log_lasting = law.log_survival(survivors.time + further[:, None]) - law.log_survival(survivors.time)
    return -np.expm1(np.minimum(log_lasting, 0)) @ survivors.count
