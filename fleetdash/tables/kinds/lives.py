"""A file of lives: how long each unit ran, whether it failed or survives, and how many units the row stands for."""

from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.caching import cached
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.labelling import read_labels
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.records import Records, first_sheet, headed_sheets, says, without_asides
from fleetdash.tables.columns.settling import IGNORE, ColumnQuestion, Settling, SettlingError, settle
from fleetdash.tables.kinds.importing import naming
from fleetdash.tables.kinds.life_columns import LIVES
from fleetdash.tables.kinds.life_lengths import Lengths, read_lengths
from fleetdash.tables.kinds.life_marks import with_survivors, without_pluses
from fleetdash.tables.kinds.life_spans import OPEN_END
from fleetdash.tables.kinds.life_statuses import (
    Outcome,
    Status,
    marked_by,
    names_a_mode,
    outcome_of,
    read_status,
    says_taken_off,
    shown_entries,
    unknown_entry,
)
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile, Table, to_table

_ONCE_UNREAD = ("status", "last_inspected", "entry", "hours_off", "survivor_lives")


@dataclass(frozen=True)
class StatusEntry:
    text: str  # as `failed_values` would name it
    count: int  # of units
    failed: bool

    @property
    def is_taken_off(self) -> bool:
        """Removed, though it had not failed."""
        return not self.failed and says_taken_off(self.text)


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
    status_in_doubt: bool = False  # such as 0 and 1 under a heading that tools use in both senses
    status_of: IntArray | None = None  # for each of `time`, a position in `status_entries`

    @property
    def is_running(self) -> BoolArray:
        """The survivors that, so far as the record says, are still fitted."""
        if self.status_of is None:
            return ~self.failed
        return ~self.failed & ~np.array([each.is_taken_off for each in self.status_entries])[self.status_of]


@cached(4)
def read_lives(file: SourceFile, options: ReadOptions) -> LifeTable:
    with naming(file.name):
        return _read_or_pass_over(file, options)


def _read_or_pass_over(file: SourceFile, options: ReadOptions) -> LifeTable:
    """A stored file must go on opening, though a column that was not read when it was stored has a wrong cell."""
    try:
        return _read(file, options)
    except SettlingError as error:
        column = error.column
        if not options.never_ask or column is None or column in error.settling.chosen:
            raise
        if error.settling.roles[column] not in _ONCE_UNREAD:
            raise
        columns = options.columns | {column.label: IGNORE}
        table = _read_or_pass_over(file, options.model_copy(update={"columns": columns}))
        return replace(table, notes=(f"{error} Until then, the column is not used.", *table.notes))


def _read(file: SourceFile, options: ReadOptions) -> LifeTable:
    table, asides = _open(file, options)
    table, had_plus = without_pluses(table)
    settling = settle(table, LIVES, options)
    with settling.reading():
        records = Records.of(settling)
        lengths = with_survivors(records, read_lengths(records), had_plus)
        status = _read_status(records)
        failures, survivors = _outcomes(records, lengths, status)
        _check_asides(settling, asides, survivors)
        rows = len(failures)
        last_seen, entry = _last_seen(records, lengths, status, failures > 0), _entry(records, lengths)
        dead = (lengths.to_failure == (0 if entry is None else entry)) & (failures > 0)
        records.refuse(lengths.column, dead, "is no life at all. Leave out units dead on arrival")
        mode, mode_names = _modes(records, status, failures > 0)
    failed, running = counted(int(failures.sum()), "failure"), f"{int(survivors.sum()):,} still running"
    return LifeTable(
        time=np.concatenate([lengths.to_failure, lengths.survived]),
        failed=np.repeat([True, False], rows),
        count=np.concatenate([failures, survivors]),
        time_unit=options.time_unit or lengths.unit,
        notes=records.all_notes(),
        synthetic=table.is_synthetic,
        last_seen_working=None if last_seen is None else np.concatenate([last_seen, lengths.survived]),
        entry_age=None if entry is None else np.tile(entry, 2),
        mode=np.concatenate([mode, np.full(rows, -1)]) if mode_names else None,
        mode_names=mode_names,
        name=_part_name(records) or PurePath(file.name).name,
        settling=settling,
        sentence=f"{failed} and {running}; {lengths.source}",
        status_entries=_entries(status, failures + survivors) if status else (),
        status_in_doubt=status is not None and status.in_doubt,
        status_of=np.tile(status.which, 2) if status else None,
    )


def _entries(status: Status, count: FloatArray) -> tuple[StatusEntry, ...]:
    units = np.bincount(status.which, count, len(status.entries))
    return tuple(
        StatusEntry(text, int(number), outcome is Outcome.FAILED)
        for text, number, outcome in zip(status.entries, units, status.outcomes, strict=True)
    )


def _open(file: SourceFile, options: ReadOptions) -> tuple[Table, list[str]]:
    """The table, and the headings and sheets' names that are left out of it."""
    sheets = headed_sheets(file, LIVES, options)
    headings = [column.label for column in sheets[0][1].columns]
    lists = [
        (sheet, header)
        for sheet, header in sheets
        if marked_by(sheet.name) is not Outcome.UNKNOWN and [column.label for column in header.columns] == headings
    ]
    if len({marked_by(sheet.name) for sheet, _ in lists}) > 1:
        return without_asides(to_table(lists))
    table, asides = without_asides(first_sheet(sheets))
    return table, [*asides, *(sheet.name for sheet, _ in sheets), table.header.title]


def _check_asides(settling: Settling, asides: list[str], survivors: FloatArray) -> None:
    """Survivors may be listed under a heading, or on a sheet, of their own."""
    named = [text for text in asides if len(text) > 2 and outcome_of(text) is Outcome.SURVIVED]
    if named and not survivors.any() and not settling.all("status") and not settling.was_chosen("life"):
        doubt = (
            f"The file has a heading or a sheet {quoted(named[0])}, but no column marks survivors. Put all the lives "
            "in one list, with a column “Status”. Or did every unit fail?"
        )
        settling.ask(doubt, "life", settling.one("life"))


def _read_status(records: Records) -> Status | None:
    settling = records.settling
    if (column := settling.one("status")) is None:
        return None
    status = read_status(records.table, column, settling.options.failed_values)
    if not status.is_complete:
        settling.doubt(unknown_entry(records.table, status), "failed_values")
        settling.roles[column] = IGNORE
        return None
    return status


def _outcomes(records: Records, lengths: Lengths, status: Status | None) -> tuple[FloatArray, FloatArray]:
    """The failures and the survivors in each row."""
    settling, count = records.settling, records.counts()
    failures, survivors, out_of = (settling.one(role) for role in ("failures", "survivors", "out_of"))
    if out_of and not failures:
        raise ColumnQuestion("The roles out_of and failures go together. Choose both.", "columns", settling)
    if lengths.are_side_by_side and (other := settling.one("count") or settling.one("status")):
        raise ColumnQuestion(
            f"Column {quoted(other.label)} may belong to either list of lives. Put them in one list, or ignore it.",
            "columns",
            settling,
        )
    if failures:
        failed = records.numbers(failures, whole=True, blank=0)
        if out_of:
            inspected = records.numbers(out_of, whole=True)
            records.refuse(failures, failed > inspected, "is more than were inspected. Correct it")
            return failed, inspected - failed
        if survivors:
            return failed * count, records.numbers(survivors, whole=True, blank=0) * count
        if failed.max() <= 1 and failures in settling.chosen:
            return failed * count, (1 - failed) * count
        if lengths.has_ended is not None:
            return failed * count * lengths.has_ended, failed * count * ~lengths.has_ended
        records.notes.append(f"Column {quoted(failures.label)} counts failures, and no column counts survivors.")
        return failed * count, np.zeros(len(count))
    if survivors:
        survived = records.numbers(survivors, whole=True, blank=0)
        records.refuse(survivors, survived > 1, "counts survivors, and no column counts failures. Add one")
        return (1 - survived) * count, survived * count
    if status:
        is_failure = status.rows(Outcome.FAILED)
        if lengths.has_ended is not None and not settling.all("survivor_lives"):
            records.refuse(status.column, is_failure & ~lengths.has_ended, "marks a failure in a row with no end")
        _tell_reading(records, status, count)
        return is_failure * count, ~is_failure * count
    if lengths.has_ended is None or (lengths.has_ended.all() and lengths.is_running is None):
        records.notes.append("No column marks survivors, so every row was taken as a failure.")
        if mode := settling.one("mode"):
            records.notes.append(
                f"If only some entries of {quoted(mode.label)} are failures, name them in failed_values."
            )
        return count, np.zeros(len(count))
    if lengths.is_running is not None:
        return lengths.has_ended * count, lengths.is_running * count
    records.notes.append("No column gives the status, so every removal was taken as a failure.")
    return lengths.has_ended * count, ~lengths.has_ended * count


def _tell_reading(records: Records, status: Status, count: FloatArray) -> None:
    if not status.is_guess:
        return
    failed, survived = status.entries_that(Outcome.FAILED), status.entries_that(Outcome.SURVIVED)
    failures, survivors = (int(count[status.rows(each)].sum()) for each in (Outcome.FAILED, Outcome.SURVIVED))
    verb = "were" if len(failed) > 1 else "was"
    note = (
        f"In column {quoted(status.column.label)}, {shown_entries(failed)} {verb} read as failed "
        f"({counted(failures, 'unit')}), and {shown_entries(survived)} as still running ({counted(survivors, 'unit')})."
    )
    if status.in_doubt and "" not in survived:
        values = ", ".join(f'"{entry}"' for entry in survived)
        note += f" Tools differ on this: for the opposite, set failed_values = [{values}]."
    else:
        note += " If that is wrong, name the failures in failed_values."
    records.notes.append(note)


def _last_seen(records: Records, lengths: Lengths, status: Status | None, failed: BoolArray) -> FloatArray | None:
    time, column = lengths.to_failure, records.settling.one("last_inspected")
    if records.settling.all("out_of") and not column:
        return np.zeros(len(time))
    seen = time
    if column:
        if lengths.last_seen is None:
            seen = records.numbers(column, blank=0, skip=says(records.table, column, OPEN_END))
        else:
            seen = np.nan_to_num(lengths.last_seen)
        records.refuse(column, failed & (seen > time), "is later than the failure was found. Correct it")
        if (blank := failed & (records.table.kinds[:, column.position] <= Kind.MISSING)).any():
            rows = counted(int(blank.sum()), "failure")
            records.notes.append(f"{quoted(column.label)} is blank for {rows}, taken as found at the first inspection.")
    elif status:
        problem = "needs the age when the unit was last seen working. Add a column “Last inspected”"
        records.refuse(status.column, failed & status.found_between_inspections, problem)
    if status:
        seen = np.where(status.found_at_first_inspection, 0, seen)
    seen = np.where(failed, seen, time)
    return seen if (seen < time).any() else None


def _entry(records: Records, lengths: Lengths) -> FloatArray | None:
    if (column := records.settling.one("entry")) is None:
        return None
    entry = records.numbers(column, blank=0)
    life = np.maximum(lengths.to_failure, lengths.survived)
    records.refuse(column, entry > life, "is more than the unit's life. Give both as ages since new")
    return entry


def _modes(records: Records, status: Status | None, failed: BoolArray) -> tuple[IntArray, tuple[str, ...]]:
    column: SheetColumn | None = records.settling.one("mode") or (status.column if status else None)
    if column is None:
        return np.full(len(failed), -1), ()
    entries = status if status and status.column == column else read_status(records.table, column, None)
    is_code = column != records.settling.one("mode") and records.settling.contents(column).is_numeric
    used = np.unique(entries.which[failed]).tolist()
    named = sorted((each for each in used if names_a_mode(entries.entries[each])), key=entries.entries.__getitem__)
    if is_code and len(named) < 2:
        named = []
    position = np.full(len(entries.entries), -1)
    position[named] = np.arange(len(named))
    return np.where(failed, position[entries.which], -1), tuple(entries.entries[each] for each in named)


def _part_name(records: Records) -> str:
    column = records.settling.one("part")
    names = read_labels(records.table, [column]).names if column else ()
    return names[0] if len(names) == 1 else ""
