"""Lives of like units, as records give them, and their likelihood (Meeker and Escobar 1998, chapters 2 and 11).

With S the share surviving and f its density, a unit counts for

    f(t)           if it failed at t;
    S(a) − S(b)    if it failed between inspections at a and b (interval-censored; a = 0 at the first inspection);
    S(t)           if it was still running, or was withdrawn, at t (right-censored);

and that is divided by S(e) if it came into the record at age e (left-truncated): had it failed sooner, it would not
be there.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_starts, sum_by
from fleetdash.caching import frozen_property
from fleetdash.models.reliability.life_laws import FittableLaw, LifeLaw

BINS = 200
# Under a steep law the oldest units outweigh all the rest, so they are never merged.
OLDEST_KEPT = 20
AGE_BINS, WIDTH_BINS = 20, 5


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

    def count_before(self, ages: FloatArray) -> FloatArray:
        return np.append(0.0, np.cumsum(self.count))[np.searchsorted(self.time, ages)]

    def condensed(self) -> "Tally":
        """Two points for each narrow bin, with its count, and the mean and variance of its log times.

        A smooth function sums to the same total to about seven digits, at a cost that does not grow with the data.
        """
        if len(self.time) <= 4 * BINS:
            return self
        merged = self.time > 0
        merged[-OLDEST_KEPT:] = False
        logs, weights = np.log(self.time[merged]), self.count[merged]
        _, which = np.unique(_bins(logs, BINS), return_inverse=True)
        count = np.bincount(which, weights)
        mean = np.bincount(which, weights * logs) / count
        spread = np.sqrt(np.bincount(which, weights * (logs - mean[which]) ** 2) / count)
        return Tally.of(
            np.concatenate([np.exp(mean - spread), np.exp(mean + spread), self.time[~merged]]),
            np.concatenate([count / 2, count / 2, self.count[~merged]]),
        )


@dataclass(frozen=True, eq=False)
class Intervals:
    """Distinct spans of age, and how many units failed in each: later than `after`, and no later than `by`."""

    after: FloatArray
    by: FloatArray
    count: FloatArray

    @classmethod
    def of(cls, after: FloatArray, by: FloatArray, count: FloatArray) -> Self:
        order = np.lexsort((after, by))
        order = order[count[order] > 0]
        starts = run_starts(after[order], by[order])
        totals = sum_by(np.cumsum(starts) - 1, count[order], int(starts.sum()))
        return cls(after[order][starts], by[order][starts], totals)

    @property
    def total(self) -> int:
        return round(self.count.sum())

    def log_chances(self, law: FittableLaw) -> FloatArray:
        """From whichever tail of the law is nearer, and so still has its digits."""
        ends = np.stack([self.after, self.by])
        surviving, failed = law.log_survival(ends), law.log_failed(ends)
        failed[0, self.after == 0] = -np.inf
        larger, smaller = np.where(failed[1] < surviving[0], failed[::-1], surviving)
        return np.asarray(larger + np.log(np.maximum(-np.expm1(np.minimum(smaller - larger, 0)), 1e-300)))

    def condensed(self) -> "Intervals":
        """Four spans for each cell of like ages and widths, with the cell's count, means and covariance."""
        later = self.after > 0
        first = Tally(self.by[~later], self.count[~later]).condensed()
        after, by, count = self.after[later], self.by[later], self.count[later]
        if len(by) > 8 * BINS:
            after, by, count = _merged_spans(after, by, count)
        return Intervals.of(
            np.append(np.zeros_like(first.time), after), np.append(first.time, by), np.append(first.count, count)
        )


@dataclass(frozen=True, eq=False)
class Lives:
    exact: Tally  # failures whose age is known
    found: Intervals  # failures found at an inspection
    survivors: Tally
    entries: Tally  # the ages at which units came into the record, where that was not from new

    @classmethod
    def of(
        cls,
        time: FloatArray,
        failed: BoolArray,
        count: FloatArray,
        last_seen_working: FloatArray | None = None,
        entry_age: FloatArray | None = None,
    ) -> Self:
        entry = np.zeros_like(time) if entry_age is None else entry_age
        # A unit was working when it came into the record.
        after = time if last_seen_working is None else np.maximum(last_seen_working, entry)
        found = failed & (after < time)
        exact = failed & ~found
        return cls(
            Tally.of(time[exact], count[exact]),
            Intervals.of(after[found], time[found], count[found]),
            Tally.of(time[~failed], count[~failed]),
            Tally.of(entry[entry > 0], count[entry > 0]),
        )

    @property
    def failures(self) -> int:
        return self.exact.total + self.found.total

    @property
    def units(self) -> int:
        return self.failures + self.survivors.total

    @property
    def is_only_right_censored(self) -> bool:
        return not len(self.found.by) and not len(self.entries.time)

    @property
    def watched_from(self) -> float:
        """The youngest age at which any unit was in the record."""
        has_run = self.units - self.survivors.count[self.survivors.time == 0].sum()
        return float(self.entries.time[0]) if self.entries.total >= has_run else 0.0

    @frozen_property
    def span(self) -> tuple[float, float]:
        """The shortest and longest times above zero."""
        times = np.concatenate([self.exact.time, self.found.after, self.found.by, self.survivors.time])
        return float(times[times > 0].min()), float(times.max())

    @frozen_property
    def condensed(self) -> "Lives":
        # A unit that has not run yet says nothing about life.
        has_run = Tally.of(self.survivors.time, self.survivors.count * (self.survivors.time > 0))
        return Lives(self.exact.condensed(), self.found.condensed(), has_run.condensed(), self.entries.condensed())

    def log_likelihood(self, law: FittableLaw) -> float:
        total = law.log_survival(self.survivors.time) @ self.survivors.count
        if len(self.exact.time):
            total += law.log_density(self.exact.time) @ self.exact.count
        if len(self.found.by):
            total += self.found.log_chances(law) @ self.found.count
        if len(self.entries.time):
            total -= law.log_survival(self.entries.time) @ self.entries.count
        return float(total)


def expected_failures(survivors: Tally, law: LifeLaw, further: FloatArray) -> FloatArray:
    """How many of the survivors fail within each of `further`, given their ages, if none is replaced."""
    log_lasting = law.log_survival(survivors.time + further[:, None]) - law.log_survival(survivors.time)
    return -np.expm1(np.minimum(log_lasting, 0)) @ survivors.count


def _bins(values: FloatArray, bins: int) -> IntArray:
    """About twice `bins` of them, so that none is wide and none is crowded."""
    ordered = np.sort(values)
    edges = np.union1d(np.linspace(ordered[0], ordered[-1], bins), ordered[:: len(ordered) // bins])
    return np.searchsorted(edges, values)


def _merged_spans(after: FloatArray, by: FloatArray, count: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Works in the middle of each span's log ages and the log of their distance, where any pair is a true span."""
    middle, width = np.log(after * by) / 2, np.log(np.log1p((by - after) / after))
    cell = _bins(middle, AGE_BINS) * 4 * WIDTH_BINS + _bins(width, WIDTH_BINS)
    _, which = np.unique(cell, return_inverse=True)
    total = np.bincount(which, count)

    def mean(values: FloatArray) -> FloatArray:
        return np.bincount(which, count * values) / total

    middle_off, width_off = middle - mean(middle)[which], width - mean(width)[which]
    spread = np.sqrt(mean(middle_off**2))
    shared = mean(middle_off * width_off) / np.maximum(spread, 1e-9)
    own = np.sqrt(np.maximum(mean(width_off**2) - shared**2, 0))
    along, across = np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])[:, :, None]
    middles = (mean(middle) + along * spread).ravel()
    halves = np.exp(mean(width) + along * shared + across * own).ravel() / 2
    return np.exp(middles - halves), np.exp(middles + halves), np.tile(total / 4, 4)
