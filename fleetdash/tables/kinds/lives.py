"""A file of lives: hours, whether the unit failed or survives, and how many units the row stands for."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.caching import cached
from fleetdash.phrases import quoted
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.named_columns import NamedTable, is_one_of, open_named
from fleetdash.tables.columns.settling import Settling
from fleetdash.tables.columns.vocabulary import meaning
from fleetdash.tables.kinds.importing import naming
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile

NAMES = {
    "time": "life, lives, lifetime, ttf, time to failure, failure time, failure hours, hours to failure, times, "
    "state end time, наработка до отказа, напрацювання до відмови",
    "event": "event, status, state, outcome, result, condition, f s, state f or s, событие, статус, состояние, исход, "
    "подія, стан",
    "failed": "failed, failure, failures, fail, отказ, отказы, отказов, отказало, відмова, відмови, відмов",
    "survived": "censored, censor, censoring, suspended, suspensions, survived, survivors, running, цензурировано, "
    "исправно, исправных, справних",
    "count": "count, quantity, qty, number, n, frequency, freq, units, in state, number of units, количество, кол во, "
    "число, кількість",
}
_FAILED = {"failed", "failure", "fail", "f", "broken", "отказ", "отказал", "відмова", "відмовив"}
_SURVIVED = {"censored", "right censored", "suspended", "suspension", "s", "c", "survived", "survivor", "running"}
_SURVIVED |= {"ok", "working", "in service", "withdrawn", "исправен", "работает", "справний", "працює"}
_YES, _NO = {"1", "1.0", "yes", "y", "true", "да", "так"}, {"0", "0.0", "no", "n", "false", "нет", "ні"}


@dataclass(frozen=True)
class StatusEntry:
    text: str  # as `failed_values` would name it
    count: int  # of units
    failed: bool


@dataclass(frozen=True, eq=False)
class LifeTable:
    time: FloatArray
    failed: BoolArray
    count: FloatArray
    time_unit: str
    notes: tuple[str, ...]
    synthetic: bool
    # Each has an entry for each of `time`, or is None where the file has no such column.
    last_seen_working: FloatArray | None = None  # a failure lies after it and by `time`; equal to `time` if exact
    entry_age: FloatArray | None = None  # the age at which the unit came into the record
    mode: IntArray | None = None  # of a failure, as a position in `mode_names`; -1 for a survivor or an unnamed mode
    mode_names: tuple[str, ...] = ()
    name: str = ""  # of the part, or else of the file
    settling: Settling | None = None  # None for typed lives
    sentence: str = ""  # what was understood
    status_entries: tuple[StatusEntry, ...] = ()
    status_in_doubt: bool = False  # 0 and 1 under a heading that tools use in both senses


@cached(4)
def read_lives(file: SourceFile, options: ReadOptions) -> LifeTable:
    with naming(file.name):
        named = open_named(file, NAMES, options)
        _find_unnamed(named)
        named.need("time", "Hours")
        named.keep_rows_with("time", "hours")
        time = named.numbers("time")
        failures, survivors = _outcomes(named)
        named.refuse("time", (time == 0) & (failures > 0), "is no life at all. Leave out units dead on arrival")
        count = named.numbers("count", whole=True) if "count" in named.columns else np.ones(len(time))
    return LifeTable(
        time=np.tile(time, 2),
        failed=np.repeat([True, False], len(time)),
        count=np.concatenate([failures * count, survivors * count]),
        time_unit=named.time_unit,
        notes=named.all_notes(),
        synthetic=named.table.is_synthetic,
    )


def _find_unnamed(named: NamedTable) -> None:
    """A lone column of numbers is the lives, and a column of outcomes is known by its words."""
    table = named.table
    # "Number" or "n" that runs 1, 2, 3 down the table only numbers the rows.
    if (count := named.columns.get("count")) and meaning(count.label):
        values = table.parsed.value[table.codes_of(count)]
        if len(values) > 2 and (np.diff(values) == 1).all():
            del named.columns["count"]
    free = [column for column in table.columns if column not in named.columns.values()]
    numeric = [column for column in free if (table.kinds[:, column.position] > Kind.TEXT).mean() > 0.5]
    if "time" not in named.columns and len(numeric) == 1:
        named.columns["time"] = numeric[0]
    if not named.columns.keys() & {"event", "failed", "survived"}:
        for column in (column for column in free if column not in numeric):
            if any(
                table.text(row, column).casefold() in _FAILED | _SURVIVED for row in range(min(len(table.codes), 20))
            ):
                named.columns.setdefault("event", column)
        flags = [c for c in numeric if set(np.unique(table.parsed.value[table.codes_of(c)])) == {0, 1}]
        if flags and "event" not in named.columns:
            named.columns["event"] = flags[0]
            named.refuse(
                "event", table.filled(flags[0]), "may mark a failure or a survivor. Head it Failed or Censored"
            )


def _outcomes(named: NamedTable) -> tuple[FloatArray, FloatArray]:
    """The failures and the survivors in each row."""
    columns, rows = named.columns, len(named.table.codes)
    if "failed" in columns and "survived" in columns:
        return named.numbers("failed", whole=True, blank=0), named.numbers("survived", whole=True, blank=0)
    job = next((job for job in ("failed", "survived", "event") if job in columns), None)
    if job is None:
        named.notes.append("No column marks survivors, so every row was taken as a failure.")
        return np.ones(rows), np.zeros(rows)
    words = named.words(job)
    if job == "failed" and any(word.isdigit() and int(word) > 1 for word in set(words)):
        named.notes.append(f"Column {quoted(columns[job].label)} counts failures, and no column counts survivors.")
        return named.numbers(job, whole=True, blank=0), np.zeros(rows)
    yes, no = (_NO, _YES) if job == "survived" else (_YES, _NO)
    failed, survived = is_one_of(words, _FAILED | yes), is_one_of(words, _SURVIVED | no)
    named.refuse(job, ~failed & ~survived, "is neither a failure nor a survivor. Write “failed” or “running”")
    if is_one_of(words, _YES | _NO).any():
        named.notes.append(f"In column {quoted(columns[job].label)}, 1 or yes means a {_marked(job)}.")
    return failed.astype(float), survived.astype(float)


def _marked(job: str) -> str:
    return "survivor" if job == "survived" else "failure"
