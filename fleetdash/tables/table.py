"""The reader for every kind of table: a file's bytes to named columns of cells."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fleetdash.arrays import BoolArray, IntArray, ObjectArray, any_along
from fleetdash.caching import frozen_property
from fleetdash.errors import InputError
from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.names import clean_text, name_key
from fleetdash.tables.cells.numbers import Kind, ParsedCells, parse_cells
from fleetdash.tables.columns.header import Header, SheetColumn
from fleetdash.tables.columns.vocabulary import TOTALS, meaning, words
from fleetdash.tables.formats.sheet import Sheet
from fleetdash.tables.formats.text_files import read_text
from fleetdash.tables.formats.workbooks import is_workbook, read_workbook
from fleetdash.tables.options import ReadOptions

SHEET_COLUMN = "Sheet name"


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes


@dataclass(frozen=True)
class SourceSheet(SourceFile):
    """Cells that never were a file, such as a DataFrame's."""

    sheet: Sheet


class NoSuchColumnError(InputError):
    def __init__(self, reference: str, column_names: str) -> None:
        super().__init__(f"There is no column {quoted(reference)}. The columns are {column_names}.", "columns")
        self.reference = reference


def read_sheets(file: SourceFile, options: ReadOptions) -> list[Sheet]:
    sizes.check_bytes(len(file.content))
    if isinstance(file, SourceSheet):
        sheets = [file.sheet]
    elif is_workbook(file.content):
        sheets = read_workbook(file.content, options.sheet)
    else:
        sheets = [read_text(file.content, options)]
    sheets = [sheet for sheet in sheets if any(map(clean_text, sheet.cells))]
    if not sheets:
        raise InputError("The file is empty. Check that it was saved, or exported, with its data.")
    return sheets


def named_sheet(sheets: Sequence[Sheet], name: str) -> Sheet:
    found = next((sheet for sheet in sheets if name_key(sheet.name) == name_key(name)), None)
    if found is None:
        names = [quoted(sheet.name) for sheet in sheets if sheet.name]
        there = f"The sheets are {listed(names)}." if names else "The file has none."
        raise InputError(f"There is no sheet {quoted(name)}. {there}", "sheet")
    return found


@dataclass(frozen=True)
class Table:
    """The rows under a header, without empty rows, totals and repeats of the header."""

    header: Header
    codes: NDArray[np.int32]
    cells: ObjectArray
    parsed: ParsedCells
    row_numbers: IntArray
    sheet_index: IntArray
    sheet_names: tuple[str, ...]
    comma_separated: bool
    notes: tuple[str, ...]

    @property
    def columns(self) -> tuple[SheetColumn, ...]:
        return self.header.columns

    @frozen_property
    def kinds(self) -> NDArray[np.int8]:
        return self.parsed.kind[self.codes]

    @property
    def is_synthetic(self) -> bool:
        return "synthetic" in self.header.title.casefold()

    def codes_of(self, column: SheetColumn) -> IntArray:
        return self.codes[:, column.position].astype(np.intp)

    def filled(self, column: SheetColumn) -> BoolArray:
        return self.kinds[:, column.position] > Kind.MISSING

    def text(self, row: int, column: SheetColumn) -> str:
        return clean_text(self.cells[self.codes[row, column.position]])

    def row_name(self, row: int) -> str:
        sheet = self.sheet_names[self.sheet_index[row]]
        return f"{self.row_numbers[row]}" + (f" of sheet {quoted(sheet)}" if sheet else "")

    def rows_named(self, rows: IntArray) -> str:
        names = [self.row_name(row) for row in rows[:3]] + [""] * (len(rows) - 3)
        return f"{'row' if len(rows) == 1 else 'rows'} {listed(names, most=3)}"

    def place(self, row: int, column: SheetColumn) -> str:
        return f"Row {self.row_name(row)}, column {quoted(column.label)}"

    def column(self, reference: str) -> SheetColumn:
        """By its name, with or without the unit, or by its letter."""
        key = name_key(clean_text(reference))
        for attribute in ("label", "name", "letter"):
            for column in self.columns:
                if name_key(getattr(column, attribute)) == key:
                    return column
        raise NoSuchColumnError(reference, self.column_names())

    def column_names(self, columns: Collection[SheetColumn] | None = None) -> str:
        return listed([quoted(column.label) for column in columns or self.columns], most=8)

    def with_codes(self, column: SheetColumn, codes: IntArray) -> Self:
        changed = self.codes.copy()
        changed[:, column.position] = codes
        return replace(self, codes=changed)

    def keep(self, rows: BoolArray, note: str = "") -> Self:
        return replace(
            self,
            codes=self.codes[rows],
            row_numbers=self.row_numbers[rows],
            sheet_index=self.sheet_index[rows],
            notes=(*self.notes, note) if note else self.notes,
        )


def to_table(sheets: Sequence[tuple[Sheet, Header]]) -> Table:
    """Several sheets are stacked by their headings, with a last column that names each row's sheet."""
    first, header = sheets[0]
    names = tuple(sheet.name for sheet, _ in sheets)
    sheet_index = np.repeat(
        np.arange(len(sheets)), [len(sheet.codes) - found.first_data_row for sheet, found in sheets]
    )
    codes, cells = first.codes[header.first_data_row :], first.cells
    if len(sheets) > 1:
        stacked, header = _stacked(sheets, sheet_index)
        codes, cells = stacked.codes, stacked.cells
    rows = np.concatenate([np.arange(found.first_data_row, len(sheet.codes)) + 1 for sheet, found in sheets])
    table = Table(
        header, codes, cells, parse_cells(cells), rows, sheet_index, names, first.comma_separated, first.notes
    )
    table = table.keep(any_along(table.kinds[:, : len(header.columns) - (len(sheets) > 1)] > Kind.EMPTY, axis=1))
    table = _without_summary_rows(table)
    if not len(table.codes):
        raise InputError("The table has column names and no rows under them. Add the data.")
    return table


def _stacked(sheets: Sequence[tuple[Sheet, Header]], sheet_index: IntArray) -> tuple[Sheet, Header]:
    columns: dict[str, SheetColumn] = {}
    for column in (column for _, header in sheets for column in header.columns):
        columns.setdefault(name_key(column.label), replace(column, position=len(columns)))
    sizes.check_extent(len(sheet_index), len(columns))
    grid = np.full((len(sheet_index), len(columns) + 1), "", dtype=object)
    for number, (sheet, header) in enumerate(sheets):
        rows = np.flatnonzero(sheet_index == number)
        places = [columns[name_key(column.label)].position for column in header.columns]
        grid[rows[:, None], places] = sheet.cells[sheet.codes[header.first_data_row :]]
        grid[rows, -1] = sheet.name
    last = SheetColumn(len(columns), SHEET_COLUMN, SHEET_COLUMN, "", named=True)
    return Sheet.from_grid("", grid), replace(sheets[0][1], columns=(*columns.values(), last))


def _without_summary_rows(table: Table) -> Table:
    """Drop totals, and the header where a report repeats it on each page or numbers its columns 1, 2, 3."""
    texts = np.flatnonzero(table.parsed.kind == Kind.TEXT)
    short = texts[pd.Index(table.cells[texts]).astype(str).str.len() <= 40]
    is_total, is_heading = np.zeros((2, len(table.cells)), dtype=bool)
    labels = {column.label for column in table.columns}
    is_total[short] = [" ".join(words(str(cell))) in TOTALS for cell in table.cells[short]]
    is_heading[short] = [clean_text(cell) in labels for cell in table.cells[short]]

    keys = [c.position for c in table.columns if (m := meaning(c.label)) and m.role in ("aircraft", "time")]
    first_filled = table.codes[np.arange(len(table.codes)), (table.kinds > Kind.EMPTY).argmax(axis=1)]
    totals = is_total[table.codes[:, keys]].any(axis=1) | is_total[first_filled]
    # With a name and a time it is a reading, whose remark happens to say "average".
    if len(keys) > 1:
        totals &= is_total[table.codes[:, keys]].any(axis=1) | (table.kinds[:, keys] <= Kind.MISSING).any(axis=1)
    headings = is_heading[table.codes].sum(axis=1) >= 2
    top = table.parsed.value[table.codes[0][table.kinds[0] > Kind.EMPTY]] if len(table.codes) else []
    if len(top) >= 3 and np.array_equal(top, np.arange(1, len(top) + 1)) and table.header.row:
        headings[0] = True
    skipped = np.flatnonzero(totals | headings)
    if not len(skipped):
        return table
    note = f"Skipped {counted(len(skipped), 'row')} of totals, headings or column numbers: {table.rows_named(skipped)}."
    return table.keep(~(totals | headings), note)
