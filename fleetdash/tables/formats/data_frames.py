"""A pandas DataFrame to a Sheet, as if it had been saved in a workbook: its headings are row 1."""

import numpy as np
import pandas as pd

from fleetdash.arrays import ObjectArray
from fleetdash.tables import sizes
from fleetdash.tables.formats.sheet import Sheet
from fleetdash.tables.formats.workbooks import plain_cell


def read_frame(frame: pd.DataFrame) -> Sheet:
    """A named index counts as columns. One with no name only numbers the rows."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(named)
    sizes.check_extent(*frame.shape)
    has_headings = not isinstance(frame.columns, pd.RangeIndex)
    tiers = frame.columns.nlevels if has_headings else 0
    grid = np.empty((tiers + len(frame), frame.shape[1]), dtype=object)
    for tier in range(tiers):
        grid[tier] = [_cell(heading) for heading in frame.columns.get_level_values(tier)]
    for position, (_, column) in enumerate(frame.items()):
        grid[tiers:, position] = _cells(column)
    return Sheet.from_grid("", grid)


def _cells(column: pd.Series) -> ObjectArray:
    if column.dtype == object:
        # It may hold things that cannot be hashed, and True, which would be merged with 1.
        return np.array([_cell(value) for value in column], dtype=object)
    codes, distinct = pd.factorize(column)
    # An Index would hand out 32-bit numbers already widened.
    values = distinct.to_numpy() if column.dtype.kind == "f" else distinct
    return np.array([*map(_cell, values), ""], dtype=object)[codes]


def _cell(value: object) -> str | float:
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, np.floating):
        # By its digits, so that a 32-bit 0.1 is not 0.10000000149.
        value = float(str(value))
    elif isinstance(value, np.integer | np.bool_):
        value = value.item()
    if isinstance(value, float) and np.isnan(value):
        return ""
    return plain_cell(value)
