"""An id repeats with its rows, and a position tells apart rows of the same time."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.tables.columns.contents import SAMPLE_ROWS, Contents
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.rising import successive
from fleetdash.tables.columns.settling import Settling

# Positions are numbered from 0 or 1, perhaps with some left out. Up to here, any numbers may be positions.
FEW_POSITIONS = 8
# Fewer steps than this show nothing about how readings run.
FEWEST_STEPS = 8
# Halfway between repeats, whose differences are uncorrelated from one time to the next, and parts, whose persist.
PERSISTENT = 0.5


def row_count(settling: Settling) -> int:
    return min(len(settling.table.codes), SAMPLE_ROWS)


def records(settling: Settling, columns: Sequence[SheetColumn]) -> IntArray:
    """A number for each row, equal where all these columns are."""
    record = np.zeros(row_count(settling), dtype=np.intp)
    for column in columns:
        record = pd.factorize(record * len(settling.table.cells) + settling.contents(column).codes)[0]
    return record


def is_numbering(contents: Contents) -> bool:
    """Small whole numbers with few gaps, as wheels and blades are given."""
    if not contents.is_whole:
        return False
    levels = np.unique(contents.numbers)
    return bool(levels[0] >= 0 and levels[-1] <= max(FEW_POSITIONS, 1.5 * len(levels)))


def differences_persist(values: FloatArray, time: FloatArray, occasion: IntArray, part: IntArray) -> bool | None:
    """Whether a part that reads above the others of its occasion does so next time too. None if the rows are few."""
    off = values - pd.Series(values).groupby(occasion).transform("mean").to_numpy()
    off[np.bincount(occasion)[occasion] < 2] = np.nan
    earlier, later = successive(part, time, off)
    if len(later) < FEWEST_STEPS:
        return None
    scale = np.sqrt((off[earlier] ** 2).sum() * (off[later] ** 2).sum())
    return bool((off[earlier] * off[later]).sum() > PERSISTENT * scale > 0)


def zigzags(values: FloatArray, time: FloatArray, record: IntArray, part: IntArray) -> bool:
    """Whether a record's readings jump to and fro between its parts, each of which runs smoothly."""
    earlier, later = successive(record, time, values)
    own_earlier, own_later = successive(part, time, values)
    if len(own_later) < FEWEST_STEPS or 3 * (part[earlier] != part[later]).sum() <= len(later):
        return False
    pooled = np.abs(values[later] - values[earlier]).mean()
    if np.abs(values[own_later] - values[own_earlier]).mean() < pooled / 2:
        return True
    # Steady wear makes each part's own steps long too, so weigh how far the paths bend.
    bends, own_bends = _bends(values, time, earlier, later), _bends(values, time, own_earlier, own_later)
    if min(len(bends), len(own_bends)) < FEWEST_STEPS or np.isclose(pooled + np.median(bends), pooled):
        return False
    return bool(own_bends.mean() < bends.mean() / 2)


def _bends(values: FloatArray, time: FloatArray, earlier: IntArray, later: IntArray) -> FloatArray:
    """How far each reading lies from the line between its neighbours."""
    joined = later[:-1] == earlier[1:]
    before, middle, after = earlier[:-1][joined], later[:-1][joined], later[1:][joined]
    share = (time[middle] - time[before]) / (time[after] - time[before])
    return np.abs(values[middle] - values[before] - share * (values[after] - values[before]))
