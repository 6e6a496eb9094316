"""Columns of names: aircraft, parameters and groups."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from fleetdash.arrays import IntArray, run_starts
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.names import Labels, name_key, to_labels
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.table import Table

DITTO_MARKS = [
    '"',
    "''",
    "〃",
    "„",
    "”",
    "»",
    "//",
    "-//-",
    "—//—",
    '-"-',
    "—»—",
    "ditto",
    "Ditto",
    "то же",
    "То же",
    "те саме",
]


def filled_down(table: Table, column: SheetColumn, mostly_blank: bool = False) -> tuple[IntArray, list[str]]:
    """The column's codes, each blank taking the cell above if the column is written once for each block of rows.

    That is how merged cells arrive in CSV and ods. A blank in a column that is otherwise written out in every
    row stays blank, since in an unsorted table the row above may be another aircraft's.
    """
    codes = table.codes_of(column)
    empty = table.kinds[:, column.position] == Kind.EMPTY
    which, used = pd.factorize(codes)
    ditto = pd.Index(table.cells[used]).isin(DITTO_MARKS)[which]
    written = codes[~empty & ~ditto]
    in_blocks = len(written) and empty.any() and run_starts(written).all()
    if in_blocks and empty.mean() < 0.4:
        in_blocks = not mostly_blank and len(np.unique(written)) == len(written)
    taken = ditto | (empty & bool(in_blocks))
    if not taken.any():
        return codes, []
    source = np.maximum.accumulate(np.where(taken, 0, np.arange(len(codes))))
    cells = counted(int(taken.sum()), "blank or ditto cell")
    return codes[source], [f"In column {quoted(column.label)}, {cells} took the entry above, as merged cells do."]


def read_labels(table: Table, columns: Sequence[SheetColumn], key: Callable[[str], str] = name_key) -> Labels:
    """Several columns make one name, such as "A-101 / left". It is blank if its first part is."""
    parts, notes = [], []
    for column in columns:
        codes, fill_notes = filled_down(table, column)
        parts.append(to_labels(codes, table.cells, key))
        notes += [*fill_notes, *parts[-1].notes]
    labels = parts[0]
    if len(parts) > 1:
        combinations, which = np.unique(np.column_stack([part.index for part in parts]), axis=0, return_inverse=True)
        joined = [
            " / ".join(part.names[i] for part, i in zip(parts, row, strict=True) if i >= 0) if row[0] >= 0 else ""
            for row in combinations
        ]
        labels = to_labels(which, np.array(joined, dtype=object))
    return Labels(labels.index, labels.names, tuple(notes))
