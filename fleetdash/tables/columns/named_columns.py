"""A table whose columns each have one fixed job, such as a list of lives or of installed parts."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, ObjectArray
from fleetdash.errors import InputError
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.decimals import read_numbers
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import Header, SheetColumn, find_header
from fleetdash.tables.columns.vocabulary import meaning, spellings, time_unit
from fleetdash.tables.options import DecimalMark, ReadOptions
from fleetdash.tables.table import SourceFile, Table, named_sheet, read_sheets, to_table

Names = Mapping[str, str]  # for each job, its usual headings with commas between


@dataclass
class NamedTable:
    """The job `time` also takes every usual name for running time, and `id` those for an aircraft."""

    table: Table
    columns: dict[str, SheetColumn]
    decimal: DecimalMark | None
    notes: list[str]

    def need(self, job: str, heading: str) -> SheetColumn:
        if job not in self.columns:
            raise InputError(
                f"No column is headed “{heading}” or the like. The columns are {self.table.column_names()}."
            )
        return self.columns[job]

    @property
    def time_unit(self) -> str:
        return time_unit(self.columns["time"].label, self.columns["time"].unit)

    def keep_rows_with(self, job: str, what: str, counted_rows: bool = True) -> None:
        """Signatures and headings that fill only one cell are left out and reported.

        So is a row with no such cell, unless rows are units to be counted: leaving one out would flatter the answer.
        """
        kinds = self.table.kinds
        own = kinds[:, self.columns[job].position]
        is_prose = (own == Kind.TEXT) & ((kinds > Kind.EMPTY).sum(axis=1) == 1) & (len(self.columns) > 1)
        is_unit = counted_rows & ((kinds > Kind.MISSING).sum(axis=1) > 1)
        dropped = ((own <= Kind.MISSING) & ~is_unit) | is_prose
        if dropped.all():
            raise InputError(f"Column {quoted(self.columns[job].label)} holds no {what}.")
        if dropped.any():
            rows = np.flatnonzero(dropped)
            self.notes.append(f"Left out {counted(len(rows), 'row')} with no {what}: {self.table.rows_named(rows)}.")
            self.table = self.table.keep(~dropped)

    def numbers(
        self, job: str, whole: bool = False, blank: float | None = None, skip: BoolArray | None = None
    ) -> FloatArray:
        """A column of numbers that are not negative. Rows in `skip` are not checked."""
        jobs = [job, *(other for other in self.columns if other not in (job, "id"))]
        read = read_numbers(self.table, [self.columns[each] for each in jobs], self.decimal, self.columns.get("time"))
        self.notes += [note for note in read.notes if note not in self.notes]
        values, checked = read.values[:, 0], True if skip is None else ~skip
        self.refuse(job, read.unreadable[:, 0] & checked, "is not a number. Correct it")
        if blank is None:
            self.refuse(job, np.isnan(values) & checked, "is blank. Fill it in, or delete the row")
        values = np.nan_to_num(values, nan=blank or 0.0)
        self.refuse(job, values < 0, "is negative. Correct it")
        self.refuse(job, values > 1e12, "is too large. Correct it")
        self.refuse(job, (values != np.round(values)) & whole, "is not a whole number. Correct it")
        return values

    def words(self, job: str) -> ObjectArray:
        """A column's cells in lower case."""
        distinct, which = np.unique(self.table.codes_of(self.columns[job]), return_inverse=True)
        return np.array([clean_text(cell).casefold().rstrip(".") for cell in self.table.cells[distinct]], object)[which]

    def refuse(self, job: str, wrong: BoolArray, problem: str) -> None:
        if wrong.any():
            row, column = int(wrong.argmax()), self.columns[job]
            text = self.table.text(row, column)
            raise InputError(f"{self.table.place(row, column)}: {quoted(text) if text else 'the cell'} {problem}.")

    def all_notes(self) -> tuple[str, ...]:
        unused = [c for c in self.table.columns if c not in self.columns.values() and self.table.filled(c).any()]
        return (*self.notes, *([f"Not used: {self.table.column_names(unused)}."] if unused else []))


def is_one_of(words: ObjectArray, choices: Collection[str]) -> BoolArray:
    return np.fromiter(map(frozenset(choices).__contains__, words), dtype=bool, count=len(words))


def open_named(file: SourceFile, names: Names, options: ReadOptions) -> NamedTable:
    jobs = {heading: job for job, headings in names.items() for heading in headings.split(", ")}
    job_of = partial(_job, jobs=jobs)

    def likeness(header: Header) -> int:
        return len({job_of(column.label) for column in header.columns} - {None})

    sheets = read_sheets(file, options)
    candidates = sheets if options.sheet is None else [named_sheet(sheets, options.sheet)]
    found = max(((sheet, find_header(sheet, job_of)) for sheet in candidates), key=lambda pair: likeness(pair[1]))
    table = to_table([found])
    columns: dict[str, SheetColumn] = {}
    for column in sorted(table.columns, key=lambda column: getattr(meaning(column.label), "rank", 0)):
        if job := job_of(column.label):
            columns.setdefault(job, column)
    notes = [f"Read sheet {quoted(found[0].name)} only."] * (len(candidates) > 1)
    return NamedTable(table, columns, options.decimal, [*notes, *table.notes])


def _job(label: str, jobs: Mapping[str, str]) -> str | None:
    own = next((jobs[name] for name in spellings(label) if name in jobs), None)
    usual = meaning(label)
    return own or (usual and {"time": "time", "aircraft": "id"}.get(usual.role)) or None
