"""Each aircraft's clock against the calendar, and the dates that do not fit it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdash.arrays import BoolArray, FloatArray, IntArray, ratio, run_ends, run_starts
from fleetdash.tables.kinds.readings import Readings

YEAR = 365
# Each round leaves out one date wherever the dates go back. A record that needs more has no order to find.
MOST_ROUNDS = 25
# A gap may hide a wrong year if it is this many times what the flying explains, and no other date comes this near.
FAR_LONGER, NEAR_DAYS = 2.5, 120
# No aircraft waits this long for its next reading.
LONGEST_GAP = 5 * YEAR


@dataclass(frozen=True, eq=False)
class Timeline:
    """A point for each clock and date at which an aircraft was read, in that order. A step ends at its point."""

    aircraft: IntArray
    clock: FloatArray
    day: FloatArray
    count: int  # of aircraft

    @classmethod
    def of(cls, readings: Readings) -> "Timeline":
        days = np.full(len(readings.time), np.nan) if readings.days is None else np.floor(readings.days)
        dated = np.flatnonzero(~np.isnan(days))
        keys = readings.aircraft[dated], readings.time[dated], days[dated]
        line = cls(*keys, len(readings.aircraft_names)).only(np.lexsort(keys[::-1]))
        return line.only(run_starts(line.aircraft, line.clock, line.day))

    def only(self, points: BoolArray | IntArray) -> "Timeline":
        return Timeline(self.aircraft[points], self.clock[points], self.day[points], self.count)

    def step(self, values: FloatArray) -> FloatArray:
        """The gain since the point before; NaN at an aircraft's first."""
        return np.where(run_starts(self.aircraft), np.nan, np.diff(values, prepend=np.nan))

    def at_last(self, values: FloatArray) -> FloatArray:
        """By aircraft."""
        found, ends = np.full(self.count, np.nan), run_ends(self.aircraft)
        found[self.aircraft[ends]] = values[ends]
        return found

    def median(self, values: FloatArray) -> FloatArray:
        """For each point, that of its aircraft."""
        return np.asarray(pd.Series(values).groupby(self.aircraft).transform("median"))

    def usual(self, values: FloatArray) -> FloatArray:
        """As `median`, but the fleet's for an aircraft with so few values that one wrong one would decide."""
        known = ~np.isnan(values)
        has_enough = np.bincount(self.aircraft[known], minlength=self.count)[self.aircraft] >= 3
        return np.where(has_enough, self.median(values), np.median(values[known]) if known.any() else np.nan)

    def usual_days(self) -> FloatArray:
        """For each point, the days that a unit of its aircraft's clock usually takes."""
        days = self.step(self.day)
        return self.usual(np.where(days > 0, ratio(days, self.step(self.clock)), np.nan))


def out_of_order(line: Timeline) -> BoolArray:
    """The points without which the dates rise with the clock."""
    is_out = np.zeros(len(line.day), dtype=bool)
    if not (line.step(line.day) < 0).any():
        return is_out
    offset = line.day - line.clock * np.nan_to_num(line.usual_days())
    # Two points are equally far from their own median, and then the fleet's dates decide.
    oddness = np.abs(offset - line.median(offset)) + 1e-3 * np.abs(line.day - np.median(line.day))
    points = np.arange(len(line.day))
    for _ in range(MOST_ROUNDS):
        rest = line.only(points)
        days = rest.step(rest.day)
        later = np.flatnonzero(days < 0)
        if not len(later):
            return is_out
        earlier = later - 1
        mends_earlier = ~(days[earlier] + days[later] < 0)
        mends_later = ~(days[later] + np.append(days, np.nan)[later + 1] < 0)
        is_odder = oddness[points[earlier]] >= oddness[points[later]]
        is_out[points[np.where(np.where(mends_earlier == mends_later, is_odder, mends_earlier), earlier, later)]] = True
        points = points[~is_out[points] & np.isin(rest.aircraft, rest.aircraft[later])]
    rest = line.only(points)
    return is_out | np.isin(line.aircraft, rest.aircraft[rest.step(rest.day) < 0])


def years_apart(line: Timeline, explained: FloatArray) -> tuple[BoolArray, BoolArray]:
    """First points, and last points, whose year looks mistyped, though it leaves the dates in order.

    `explained` is the days that each step would usually take. A long stay on the ground looks much the same, so the
    gap must be too long by whole years, and the rest of the fleet must have no dates near.
    """
    days = line.step(line.day)
    fits_years = (days % YEAR <= 2 * explained + 30) | (days > LONGEST_GAP)
    is_long = (days >= YEAR) & (days > FAR_LONGER * explained) & fits_years
    firsts, lasts = run_starts(line.aircraft) & np.roll(is_long, -1), run_ends(line.aircraft) & is_long
    others = line.day[~firsts & ~lasts]
    if not len(others):
        return np.zeros_like(firsts), np.zeros_like(lasts)
    firsts &= line.day < others.min() - NEAR_DAYS
    lasts &= line.day > others.max() + NEAR_DAYS
    # If most of the fleet has the gap, it stood still.
    most = max(1, int(run_starts(line.aircraft).sum()) // 2)
    return firsts & (firsts.sum() <= most), lasts & (lasts.sum() <= most)
