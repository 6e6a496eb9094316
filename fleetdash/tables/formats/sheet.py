"""A rectangle of cells, from a text file or a workbook, before anything is known of its meaning."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fleetdash.arrays import ObjectArray


@dataclass(frozen=True, eq=False)
class Sheet:
    """Each distinct cell is held once, so it is cleaned and parsed once however often it repeats."""

    name: str
    codes: NDArray[np.int32]  # rows by columns, indexing `cells`; row 0 is the file's row 1
    cells: ObjectArray  # text, or a float where a workbook holds a number
    comma_separated: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def from_grid(cls, name: str, grid: ObjectArray, comma_separated: bool = False, notes: Sequence[str] = ()) -> Self:
        codes, cells = pd.factorize(grid.ravel(order="F"))
        by_row = codes.astype(np.int32).reshape(grid.shape, order="F")
        return cls(name, by_row, np.asarray(cells, dtype=object), comma_separated, tuple(notes))


def column_letter(index: int) -> str:
    """0 is A, and 26 is AA."""
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
