"""A table with a row for each unit or inspection, such as a list of lives: how it is opened, and its cells read."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, ObjectArray
from fleetdash.errors import InputError
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.dates import is_date
from fleetdash.tables.cells.decimals import read_numbers
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind, parse_cell
from fleetdash.tables.columns.contents import Contents
from fleetdash.tables.columns.header import SEARCH_COLUMNS, SEARCH_ROWS, Header, SheetColumn, find_header
from fleetdash.tables.columns.settling import IGNORE, Settling, SettlingError, TableKind
from fleetdash.tables.formats.sheet import Sheet
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile, Table, named_sheet, read_sheets, to_table

_MISTYPED_NUMBER = re.compile(r"\d\S{0,8}")


def headed_sheets(file: SourceFile, kind: TableKind, options: ReadOptions) -> list[tuple[Sheet, Header]]:
    """The sheets that may be read, the one most like this kind of table first."""
    sheets = read_sheets(file, options)
    candidates = sheets if options.sheet is None else [named_sheet(sheets, options.sheet)]
    found = [(sheet, _header(sheet, kind, options)) for sheet in candidates]
    return sorted(found, key=lambda pair: -len({kind.named_by(column.label) for column in pair[1].columns} - {None}))


def _header(sheet: Sheet, kind: TableKind, options: ReadOptions) -> Header:
    """A word such as "Failed" is a heading only in a row that is not mostly data."""
    headings: set[str] = set()
    for cells in sheet.cells[sheet.codes[:SEARCH_ROWS, :SEARCH_COLUMNS]]:
        texts = [text for text in map(clean_text, cells) if text]
        if 5 * sum(parse_cell(text)[0] > Kind.TEXT or is_date(text) for text in texts) < len(texts):
            headings.update(texts)
    return find_header(sheet, lambda text: kind.named_by(text) if text in headings else None, options.header_row)


def first_sheet(sheets: Sequence[tuple[Sheet, Header]]) -> Table:
    table = to_table(sheets[:1])
    note = f"Read sheet {quoted(sheets[0][0].name)} only." if len(sheets) > 1 else ""
    return table.keep(np.ones(len(table.codes), dtype=bool), note)


def without_asides(table: Table) -> tuple[Table, list[str]]:
    """The table without signatures and headings that fill only one cell, and what those say."""
    written = table.kinds > Kind.EMPTY
    lone = (written.sum(axis=1) == 1) & (table.kinds == Kind.TEXT).any(axis=1)
    if lone.all() or written.sum(axis=1).max() == 1:
        return table, []
    is_dates = [lone.any() and Contents(table, column).is_dates for column in table.columns]
    asides = {}
    for row in np.flatnonzero(lone).tolist():
        position = int(written[row].argmax())
        text = table.text(row, table.columns[position])
        is_data = is_dates[position] if is_date(text) else _MISTYPED_NUMBER.fullmatch(text)
        if not is_data:
            asides[row] = text
    if not asides:
        return table, []
    rows = np.array(list(asides))
    note = f"Left out {counted(len(rows), 'row')} with no numbers: {table.rows_named(rows)}."
    return table.keep(~np.isin(np.arange(len(lone)), rows), note), list(asides.values())


@dataclass
class Records:
    """The rows of a table whose columns are settled."""

    settling: Settling
    table: Table
    notes: list[str]

    @classmethod
    def of(cls, settling: Settling) -> "Records":
        return cls(settling, settling.table, [])

    def keep_rows_with(self, columns: Sequence[SheetColumn], what: str, counted_rows: bool = True) -> None:
        """A row with no such cell is left out, unless rows are units to be counted: that would flatter the answer."""
        is_unit = counted_rows & ((self.table.kinds > Kind.MISSING).sum(axis=1) > 1)
        kept = np.any([self.table.filled(column) for column in columns], axis=0) | is_unit
        if not kept.any():
            raise InputError(f"Column {quoted(columns[0].label)} holds no {what}.")
        if not kept.all():
            rows = np.flatnonzero(~kept)
            self.notes.append(f"Left out {counted(len(rows), 'row')} with no {what}: {self.table.rows_named(rows)}.")
            self.table = self.table.keep(kept)

    def numbers(
        self, column: SheetColumn, whole: bool = False, blank: float | None = None, skip: BoolArray | None = None
    ) -> FloatArray:
        """Numbers that are not negative: running time, unless `whole`. Rows in `skip` count as blank."""
        # The other columns show which decimal mark the file uses.
        others = [each for each, role in self.settling.roles.items() if role not in (IGNORE, "part", "aircraft")]
        others = [each for each in others if each != column and not self._has_doubtful_marks(each)]
        read = read_numbers(self.table, [column, *others], self.settling.options.decimal, None if whole else column)
        self.notes += read.notes
        values = read.values[:, 0]
        checked = np.ones(len(values), dtype=bool) if skip is None else ~skip
        self.refuse(column, read.unreadable[:, 0] & checked, "is not a number. Correct it")
        if blank is None:
            self.refuse(column, np.isnan(values) & checked, "is blank. Fill it in, or delete the row")
        values = np.where(np.isnan(values) | ~checked, blank or 0.0, values)
        self.refuse(column, values < 0, "is negative. Correct it")
        self.refuse(column, values > 1e12, "is too large. Correct it")
        self.refuse(column, (values > np.floor(values)) & whole, "is not a whole number. Correct it")
        return values

    def _has_doubtful_marks(self, column: SheetColumn) -> bool:
        kinds = self.table.kinds[:, column.position]
        return bool((kinds >= Kind.EITHER_POINT).any() and not np.isin(kinds, (Kind.POINT, Kind.COMMA)).any())

    def counts(self) -> FloatArray:
        column = self.settling.one("count")
        return self.numbers(column, whole=True) if column else np.ones(len(self.table.codes))

    def refuse(self, column: SheetColumn, wrong: BoolArray, problem: str) -> None:
        if wrong.any():
            row = int(wrong.argmax())
            text = self.table.text(row, column)
            shown = quoted(text) if text else "the cell"
            raise SettlingError(f"{self.table.place(row, column)}: {shown} {problem}.", None, self.settling, column)

    def all_notes(self) -> tuple[str, ...]:
        notes = [*self.table.notes, *self.notes, *self.settling.notes]
        if self.settling.options.never_ask:
            notes.append(
                "This file was stored by an earlier release, which went by headings alone. Columns are now also judged "
                "by what they hold, which can change a saved answer: see how the file is read under Data."
            )
        return tuple(dict.fromkeys(notes))


def says(table: Table, column: SheetColumn, choices: Collection[str]) -> BoolArray:
    """Which rows hold one of these words, in any case."""
    distinct, which = np.unique(table.codes_of(column), return_inverse=True)
    is_word = np.isnan(table.parsed.value[distinct])
    texts: ObjectArray = table.cells[distinct[is_word]]
    is_word[is_word] = [clean_text(cell).casefold().rstrip(".") in choices for cell in texts]
    return is_word[which]
