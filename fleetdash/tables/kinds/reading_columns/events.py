"""Replacements that are written under another heading than "Event"."""

import numpy as np
import pandas as pd

from fleetdash.phrases import quoted
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.cells.units import split_unit
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.settling import Settling
from fleetdash.tables.columns.telling_apart import records
from fleetdash.tables.kinds.event_phrases import read_phrase
from fleetdash.tables.kinds.reading_columns.clues import Limited, holds_dates, measurements, times_of
from fleetdash.tables.kinds.reading_columns.values import shape_of
from fleetdash.tables.kinds.step_backs import entries_at, step_backs
from fleetdash.tables.table import SHEET_COLUMN

# Free text is judged by this many of its different entries.
MOST_ENTRIES = 2000


def find_events(settling: Settling, limited: Limited) -> None:
    """An unread replacement joins two parts' readings into one course. But the column may be of work still to do."""
    if settling.all("event") or shape_of(settling, limited) == "aircraft-columns":
        return
    if parameter := settling.one("parameter"):
        names = [split_unit(name)[0] for name in _entries(settling, parameter)]
    else:
        names = [column.name for column in settling.all("value")]
    unused = [c for c in settling.free() if c.label != SHEET_COLUMN and not holds_dates(settling, c)]
    for column in unused:
        for entry in _entries(settling, column):
            phrase = read_phrase(entry, names)
            if phrase and phrase.kind == "replaced":
                settling.doubt(
                    f"Column {quoted(column.label)} is not used, but holds {quoted(entry)}, and a replacement would "
                    "change the answer. Choose it as the event column, or ignore it.",
                    "event_column",
                )
                return
    _ask_at_step_backs(settling, limited, [c for c in unused if (settling.contents(c).kinds == Kind.TEXT).any()])


def _ask_at_step_backs(settling: Settling, limited: Limited, columns: list[SheetColumn]) -> None:
    """A replacement may be written in any words, but the readings show it."""
    if not columns:
        return
    aircraft, time = records(settling, settling.all("aircraft")), times_of(settling, settling.all("time")[0])
    parameter = records(settling, settling.all("parameter"))
    order = np.lexsort((time, aircraft))
    steps = [
        step
        for column in measurements(settling, limited)
        for step in step_backs(aircraft[order], parameter[order], time[order], settling.contents(column).values[order])
    ]
    for column in columns:
        if rows := entries_at(steps, settling.table, column, aircraft, time).values():
            row = min(rows)
            settling.doubt(
                f"Column {quoted(column.label)} is not used, but holds {quoted(settling.table.text(row, column))} in "
                f"row {settling.table.row_name(row)}, where the readings step back as after a replacement. "
                "Choose it as the event column, and they start again there; or ignore it.",
                "event_column",
            )
            return


def _entries(settling: Settling, column: SheetColumn) -> list[str]:
    table = settling.table
    codes = pd.unique(table.codes_of(column)[table.kinds[:, column.position] == Kind.TEXT])
    return [clean_text(cell) for cell in table.cells[codes[:MOST_ENTRIES]]]
