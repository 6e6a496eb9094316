"""A plus after a life, as in 620+, which is how textbooks mark a survivor."""

from dataclasses import replace

import numpy as np

from fleetdash.arrays import BoolArray
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind, parse_cell, parse_cells
from fleetdash.tables.columns.records import Records
from fleetdash.tables.columns.settling import IGNORE
from fleetdash.tables.kinds.life_lengths import Lengths
from fleetdash.tables.table import Table

_MAY_HOLD_A_PLUS = (IGNORE, "life", "survivor_lives", "mode", "part")


def without_pluses(table: Table) -> tuple[Table, BoolArray]:
    """The table with such cells as plain numbers, and which of its distinct cells they are."""
    had_plus = np.zeros(len(table.cells), dtype=bool)
    cells = table.cells.copy()
    for code in np.flatnonzero(table.parsed.kind == Kind.TEXT).tolist():
        text = clean_text(cells[code])
        if text.endswith("+") and parse_cell(text[:-1].rstrip())[0] > Kind.TEXT:
            cells[code], had_plus[code] = text[:-1].rstrip(), True
    if not had_plus.any():
        return table, had_plus
    return replace(table, cells=cells, parsed=parse_cells(cells)), had_plus


def with_survivors(records: Records, lengths: Lengths, had_plus: BoolArray) -> Lengths:
    settling, table = records.settling, records.table
    for column, role in settling.roles.items():
        if role not in _MAY_HOLD_A_PLUS:
            records.refuse(column, had_plus[table.codes_of(column)], "has a plus after it. Give the number alone")
    life = settling.one("life")
    if life is None or not (marked := had_plus[table.codes_of(life)]).any():
        return lengths
    if settling.all("survivors") or settling.all("out_of"):
        records.refuse(life, marked, "has a plus after it, and other columns count the survivors. Take it away")
    has_ended = ~marked if lengths.has_ended is None else lengths.has_ended & ~marked
    source = f"{lengths.source}, where a plus marks a survivor"
    return replace(lengths, has_ended=has_ended, is_running=~has_ended, source=source)
