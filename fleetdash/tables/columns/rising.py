"""A clock rises: with the dates, or else down the rows, within each record."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, IntArray

# A mistyped time or date makes a fall too. From this share of the steps on, the falls are the column's own.
PLAIN_FALLS = 0.25
# A clock has restarted if it drops below this share of what it showed, and goes on from there.
RESTART_DROP = 0.5
# One part's clock may restart in a large fleet. From this share of the records on, restarting is what it does.
PLAIN_RESTARTS = 0.2


@dataclass(frozen=True)
class Run:
    """The steps of one column from each row to the next of the same record."""

    steps: int
    rises: int
    fall_rows: IntArray
    restarted: float  # the share of the records
    advance: float  # the sum of the rises

    @property
    def falls(self) -> int:
        return len(self.fall_rows)

    @property
    def trend(self) -> float:
        """1 if every step rises, and -1 if every step falls."""
        return (self.rises - self.falls) / max(self.steps, 1)

    @property
    def is_broken(self) -> bool:
        """It restarts, or counts per period."""
        return self.falls >= PLAIN_FALLS * max(self.rises + self.falls, 1) or self.restarted >= PLAIN_RESTARTS

    @property
    def is_rising(self) -> bool:
        return self.rises > 0 and not self.is_broken


def successive(record: IntArray, order: FloatArray, known: FloatArray) -> tuple[IntArray, IntArray]:
    """Each row and the next of its record, in `order`, among the rows where `known` is a number."""
    rows = np.flatnonzero(~np.isnan(known) & ~np.isnan(order))
    rows = rows[np.lexsort((known[rows], order[rows], record[rows]))]
    earlier, later = rows[:-1], rows[1:]
    is_step = (record[earlier] == record[later]) & (order[earlier] < order[later])
    return earlier[is_step], later[is_step]


def run_of(values: FloatArray, record: IntArray, order: FloatArray) -> Run:
    earlier, later = successive(record, order, values)
    step = values[later] - values[earlier]
    dropped = values[later] < RESTART_DROP * values[earlier]
    # After one mistyped figure, or beside it, the clock is back where it was.
    follows = record[later[:-1]] == record[later[1:]]
    stays_down = np.append(follows & (values[later[1:]] < values[earlier[:-1]]), False)
    was_up = np.append(False, follows & (values[earlier[:-1]] > values[later[1:]]))
    restarts = later[dropped & stays_down[: len(later)] & was_up[: len(later)]]
    restarted = len(np.unique(record[restarts])) / max(len(np.unique(record[later])), 1)
    return Run(len(step), int((step > 0).sum()), later[step < 0], restarted, float(step[step > 0].sum()))


def run_down_the_rows(values: FloatArray, record: IntArray) -> Run:
    """A log may have its newest row first."""
    rows = np.arange(len(values), dtype=float)
    run = run_of(values, record, rows)
    return run_of(values, record, -rows) if run.falls > 2 * run.rises else run


def keeps_step(values: FloatArray, clock: FloatArray, record: IntArray) -> bool:
    """Whether `values` gains just what `clock` does, as a second clock or the hours next due do."""
    earlier, later = successive(record, clock, values)
    agrees = np.isclose(values[later] - values[earlier], clock[later] - clock[earlier], rtol=0.02)
    return len(agrees) > 1 and bool(agrees.mean() > 1 - PLAIN_FALLS)


def counts_the_steps(values: FloatArray, total: FloatArray, record: IntArray) -> bool:
    """Whether `values` is what `total` gained since the row before, as hours this month are."""
    earlier, later = successive(record, total, values)
    agrees = np.isclose(total[later] - total[earlier], values[later], rtol=0.02)
    return len(agrees) > 1 and bool(agrees.mean() > 1 - PLAIN_FALLS)
