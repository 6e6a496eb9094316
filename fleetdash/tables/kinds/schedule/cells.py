"""The cells of a status table or a due list. One that cannot be read marks its row, and the rest still load."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, ObjectArray
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.cells.dates import DateCells, OpenDateOrder, open_order_words
from fleetdash.tables.cells.decimals import read_numbers
from fleetdash.tables.cells.labelling import filled_down
from fleetdash.tables.cells.names import to_labels
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.settling import Settling
from fleetdash.tables.options import DateOrder
from fleetdash.tables.table import Table


@dataclass(eq=False)
class Cells:
    settling: Settling
    notes: list[str] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)  # by row: the first thing that is wrong with it
    date_order: DateOrder | None = None  # if the dates show it

    @property
    def table(self) -> Table:
        return self.settling.table

    def blank(self) -> FloatArray:
        return np.full(len(self.table.codes), np.nan)

    def mark(self, column: SheetColumn, wrong: BoolArray, problem: str) -> None:
        for row in np.flatnonzero(wrong).tolist():
            if row not in self.faults:
                self.faults[row] = f"{self.table.place(row, column)}: {quoted(self.table.text(row, column))} {problem}."

    def fault_texts(self) -> ObjectArray:
        texts = np.full(len(self.table.codes), "", dtype=object)
        texts[list(self.faults)] = list(self.faults.values())
        return texts

    def names(self, column: SheetColumn | None, fill_down: bool = False) -> ObjectArray:
        """Each in its commonest spelling."""
        if column is None:
            return np.full(len(self.table.codes), "", dtype=object)
        codes, notes = filled_down(self.table, column) if fill_down else (self.table.codes_of(column), [])
        labels = to_labels(codes, self.table.cells)
        self.notes += [*notes, *labels.notes]
        names = np.array([*labels.names, ""], dtype=object)[labels.index]
        return np.where(self.table.parsed.kind[codes] == Kind.MISSING, "", names)

    def numbers(self, columns: Sequence[SheetColumn], counters: Sequence[SheetColumn]) -> dict[SheetColumn, FloatArray]:
        """NaN where a cell is no number. `counters` hold hours or cycles, which are never kept to three places."""
        if not columns:
            return {}
        table, decimal = self.table, self.settling.options.decimal
        read = read_numbers(table, columns, decimal, any_unit=True)
        self.notes += read.notes
        numbers = {}
        for column, values in zip(columns, read.values.T, strict=True):
            kinds, written = table.kinds[:, column.position], table.parsed.value[table.codes_of(column)]
            as_fraction = (kinds >= Kind.EITHER_POINT) & (values == written)
            shows_mark = np.isin(kinds, (Kind.POINT, Kind.COMMA)).any()
            if column in counters and as_fraction.any() and not shows_mark and decimal is None:
                row = int(as_fraction.argmax())
                # From 1,000 on, a thousands mark would have been written too.
                if not (values >= 1000).any():
                    raise InputError(
                        f"{table.place(row, column)}: {quoted(table.text(row, column))} could be "
                        f"{values[row] * 1000:.0f} or {values[row]:g}. Choose the decimal mark.",
                        "decimal",
                    )
            numbers[column] = np.where(kinds == Kind.CLOCK, written, values)
        return numbers

    def days(self, columns: Sequence[SheetColumn], borrowed: DateOrder | None) -> dict[SheetColumn, FloatArray]:
        """NaN where a cell is no date. All the columns share one order of day and month."""
        if not columns:
            return {}
        table, name = self.table, self.settling.kind.name
        dates = DateCells.of(table, table.codes[:, [column.position for column in columns]].astype(np.intp))
        self.date_order = dates.shown_order
        order = dates.shown_order or self.settling.options.date_order
        if order is None and len(places := dates.open_places):
            if borrowed is None:
                row, place = places[0]
                raise OpenDateOrder(f"{open_order_words(table, row, columns[place])} Choose the order.", "date_order")
            order = borrowed
            self.notes.append(
                f"The dates of the {name} were read with the {order.replace('-', ' ')}, as in the other table."
            )
        if dates.looks_turned:
            self.notes.append(
                f"A spreadsheet seems to have swapped day and month in some dates of the {name}, and left the rest as "
                "text. They were read as they stand: check them against their source."
            )
        return dict(zip(columns, np.floor(dates.days(order)).T, strict=True))

    def all_notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.table.notes, *self.notes, *self.settling.notes]))
