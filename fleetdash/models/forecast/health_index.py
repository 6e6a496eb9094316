"""Many parameters weighed into one index of health, which runs from 0 when new to 1 at failure.

    index = v · (y − s)

    y   one inspection's readings
    s   the failed units' mean readings early in life
    d   their mean change, from then to the end of life
    S   the covariance of readings about those two means

The weights v = S⁻¹d / (d·S⁻¹d) are Fisher's discriminant of the end of life against its start. Of all weights with
v·d = 1, they give the index the least noise. A parameter whose change is small or unsure gets no weight.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, ratio, run_ends, run_starts, sum_by

# The shares of life that count as its start and its end. Set with NASA's C-MAPSS FD001 turbofans in view.
EARLY, LATE = 0.15, 0.98
# A parameter drives the index if it moves by this many standard deviations, and by this many standard errors. Set
# with FD001 in view too.
LEAST_MOVE, LEAST_T = 0.5, 2.5
LEAST_PRESENT = 0.5  # share of the index's rise that an inspection's readings must carry


@dataclass(frozen=True)
class Index:
    weights: FloatArray  # v, by parameter; 0 for one that is left out
    start: FloatArray  # s
    change: FloatArray  # d

    @property
    def shares(self) -> FloatArray:
        """Of the index's rise over a life."""
        return self.weights * self.change

    def of(self, readings: FloatArray) -> FloatArray:
        """For rows of readings. Missing ones are made up for by the rest, and NaN is where too many are missing."""
        present = ~np.isnan(readings) @ self.shares
        return ratio(np.nan_to_num(readings - self.start) @ self.weights, np.where(present > LEAST_PRESENT, present, 0))


def learn_index(readings: FloatArray, unit: IntArray, share: FloatArray) -> Index | None:
    """From inspections of failed units, sorted, and the share of its life that each came at. None if nothing moves."""
    is_early = (share <= EARLY) | run_starts(unit)
    is_late = (share >= LATE) | run_ends(unit)
    early = _unit_means(readings, unit, is_early)
    moves = np.ma.masked_invalid(_unit_means(readings, unit, is_late) - early)
    start = np.ma.masked_invalid(early).mean(axis=1).filled(0)
    change = moves.mean(axis=1).filled(0)
    standard_error = (moves.std(axis=1, ddof=1) / np.sqrt(moves.count(axis=1).clip(1))).filled(np.inf)

    covariance = (_scatter(readings[is_early] - start) + _scatter(readings[is_late] - (start + change))) / 2
    noise = np.sqrt(np.diag(covariance))
    rounding = 1e-9 * np.abs(start)
    used = np.abs(change) > np.max([LEAST_MOVE * noise, LEAST_T * standard_error, rounding], axis=0)
    if not used.any():
        return None
    # With few failures, correlations are mostly chance, so they are shrunk. The last term keeps S invertible.
    trust = min(is_late.sum() / (is_late.sum() + used.sum()), 0.999)
    diagonal = (1 - trust) * noise[used] ** 2 + 1e-8 * change[used] ** 2
    weights = np.zeros_like(change)
    weights[used] = np.linalg.solve(trust * covariance[np.ix_(used, used)] + np.diag(diagonal), change[used])
    return Index(weights / (weights @ change), start, change)


def _unit_means(readings: FloatArray, unit: IntArray, rows: BoolArray) -> FloatArray:
    """Parameters by units; NaN where a unit has no such reading."""
    count, chosen = int(unit.max()) + 1, readings[rows].T
    return ratio(sum_by(unit[rows], np.nan_to_num(chosen), count), sum_by(unit[rows], ~np.isnan(chosen), count))


def _scatter(deviations: FloatArray) -> FloatArray:
    filled = np.nan_to_num(deviations)
    return filled.T @ filled / len(filled)
