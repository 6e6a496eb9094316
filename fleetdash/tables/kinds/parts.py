"""Files about wearing parts: those installed now, and the record of past inspections."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_starts
from fleetdash.caching import cached
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.labelling import read_labels
from fleetdash.tables.columns.part_clock import is_the_airframes, unit_of
from fleetdash.tables.columns.records import Records, first_sheet, headed_sheets, says, without_asides
from fleetdash.tables.columns.settling import ColumnQuestion, Settling, TableKind, settle
from fleetdash.tables.kinds.importing import naming
from fleetdash.tables.kinds.part_columns import AGES, INSPECTIONS, INSTALLED, SCRAP, SOUND
from fleetdash.tables.kinds.part_doubts import doubts_about
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile


@dataclass(frozen=True, eq=False)
class PartTable:
    """One entry for each row. Damage is infinite where the part is marked as failed."""

    source: Records
    age: FloatArray
    damage: FloatArray
    count: FloatArray
    part: IntArray  # in inspection records, which are sorted by part and age
    sentence: str  # what was understood
    aircraft: tuple[str, ...] = ()  # where `read_ages` finds them named

    @property
    def settling(self) -> Settling:
        return self.source.settling

    @property
    def notes(self) -> tuple[str, ...]:
        return self.source.all_notes()

    def refuse_damage(self, wrong: BoolArray, problem: str) -> None:
        if column := self.settling.one("damage"):
            self.source.refuse(column, wrong, problem)


@cached(4)
def read_installed(file: SourceFile, options: ReadOptions) -> PartTable:
    with naming(file.name):
        records = _open(file, INSTALLED, options)
    with naming(file.name), records.settling.reading():
        records.keep_rows_with(records.settling.all("age"), "age")
        age, damage, count = _age(records), _damage(records), records.counts()
        parts = f"{counted(int(count.sum()), 'part')}, {int(count[damage > 0].sum()):,} with damage"
        return PartTable(records, age, damage, count, np.arange(len(age)), f"{parts}; {_sources(records.settling)}")


@cached(4)
def read_ages(file: SourceFile, options: ReadOptions) -> PartTable:
    """Installed parts, with no regard to damage. Their ages are NaN if the file has none."""
    with naming(file.name):
        records = _open(file, AGES, options)
    settling = records.settling
    with naming(file.name), settling.reading():
        ages, aircraft = settling.all("age"), settling.all("aircraft")
        if not (named := ages or settling.all("count") or settling.all("part") or aircraft):
            raise ColumnQuestion(
                f"No column gives the parts' ages or serial numbers. The columns are {settling.table.column_names()}.",
                "columns",
                settling,
            )
        records.keep_rows_with(named, "age" if ages else "part")
        records.notes += doubts_about(records)
        count = records.counts()
        age = _age(records) if ages else np.full(len(count), np.nan)
        sentence = f"{counted(int(count.sum()), 'part')}; "
        sentence += f"age from {_age_source(settling)}" if ages else "no ages, so they are taken as new"
        names: tuple[str, ...] = ()
        if aircraft:
            labels = read_labels(records.table, aircraft)
            records.notes += labels.notes
            names = tuple(labels.names[each] if each >= 0 else "" for each in labels.index.tolist())
            sentence += f"; aircraft from {settling.names(aircraft)}"
        return PartTable(records, age, np.zeros(len(age)), count, np.arange(len(age)), sentence, names)


@cached(4)
def read_inspections(file: SourceFile, options: ReadOptions) -> PartTable:
    with naming(file.name):
        records = _open(file, INSPECTIONS, options)
    settling = records.settling
    with naming(file.name), settling.reading():
        records.keep_rows_with(settling.all("age"), "hours", counted_rows=False)
        names = [*settling.all("part"), *settling.all("aircraft")]
        labels = read_labels(records.table, names)
        records.notes += labels.notes
        records.refuse(names[0], labels.index < 0, "is blank. Name the part")
        age, damage = _age(records), _damage(records)
        order = np.lexsort((damage, age, labels.index))
        part, age, damage = labels.index[order], age[order], damage[order]
        _check_histories(records, order, part, age, damage)
        if repeats := int((~run_starts(part, age)).sum()):
            records.notes.append(f"Counted once: {counted(repeats, 'exact repeat')}.")
        sentence = (
            f"{counted(len(age) - repeats, 'inspection')} of {counted(len(labels.names), 'part')}, named by "
            f"{settling.names(names)}; {_sources(settling)}"
        )
        return PartTable(records, age, damage, np.ones(len(age)), part, sentence)


def _open(file: SourceFile, kind: TableKind, options: ReadOptions) -> Records:
    table, _ = without_asides(first_sheet(headed_sheets(file, kind, options)))
    return Records.of(settle(table, kind, options))


def _age_source(settling: Settling) -> str:
    return " less ".join(quoted(column.label) for column in [*settling.all("age"), *settling.all("hours_on")])


def _sources(settling: Settling) -> str:
    age = _age_source(settling)
    damage = settling.one("damage")
    return f"age from {age}, " + (f"damage from {quoted(damage.label)}" if damage else "and no column of damage")


def _age(records: Records) -> FloatArray:
    settling = records.settling
    column = settling.all("age")[0]
    if (unit := unit_of(column.label)) != "h":
        raise ColumnQuestion(f"Column {quoted(column.label)} is in {unit}. Give ages in hours.", "columns", settling)
    age = records.numbers(column)
    if on := settling.one("hours_on"):
        age = np.round(age - records.numbers(on), 9)
        records.refuse(column, age < 0, f"is less than {quoted(on.label)}. Correct it")
    elif is_the_airframes(column.label) and column not in settling.chosen:
        records.notes.append(
            f"Column {quoted(column.label)} was taken as the age, which is right only for parts fitted from new."
        )
    return age


def _damage(records: Records) -> FloatArray:
    if (column := records.settling.one("damage")) is None:
        records.notes.append(
            "No column gives the damage, so every part was taken as undamaged. If some are not, more spares are "
            "needed than shown: add a column “Damage”."
        )
        return np.zeros(len(records.table.codes))
    sound, scrap = says(records.table, column, SOUND), says(records.table, column, SCRAP)
    return np.where(scrap, np.inf, records.numbers(column, whole=True, skip=sound | scrap))


def _check_histories(records: Records, rows: IntArray, part: IntArray, age: FloatArray, damage: FloatArray) -> None:
    same_part = part[1:] == part[:-1]
    checks = {
        "differs from another record of this part at the same hours": (age[1:] == age[:-1])
        & (damage[1:] != damage[:-1]),
        "is less than this part had before": damage[1:] < damage[:-1],
    }
    for problem, wrong in checks.items():
        marked = np.zeros(len(rows), dtype=bool)
        marked[rows[1:][same_part & wrong]] = True
        records.refuse(
            records.settling.all("damage")[0],
            marked,
            f"{problem}. Give the total damage, and give a replacement its own name",
        )
