"""Files about wearing parts: those installed now, and the record of past inspections."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, IntArray, run_starts
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.labelling import read_labels
from fleetdash.tables.columns.named_columns import NamedTable, is_one_of, open_named
from fleetdash.tables.kinds.importing import naming
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile

NAMES = {
    "part": "part, part serial, serial, sn, s n, torsion, component, деталь, торсион, торсіон, заводской, заводський",
    "time": "age hours, part hours, part age, hours on part",
    "damage": "damage, damage found, damage level, level, found, finding, broken, broken plates, plates, "
    "breaks, cracks, повреждение, повреждения, повреждений, разрушено пластин, пошкодження, пошкоджень",
    "count": "count, quantity, qty, parts, number of parts, количество, кол во, число, кількість",
}
_SOUND = {"none", "nil", "ok", "no", "нет", "немає"}
_SCRAP = {"failed", "failure", "replace", "replaced", "scrap", "отказ", "замена", "відмова", "заміна"}


@dataclass(frozen=True, eq=False)
class PartTable:
    """One entry for each row. Damage is infinite where the part is marked as failed."""

    source: NamedTable
    age: FloatArray
    damage: FloatArray
    count: FloatArray
    part: IntArray  # in inspection records, which are sorted by part and age


@cached(4)
def read_installed(file: SourceFile, options: ReadOptions) -> PartTable:
    with naming(file.name):
        named = _open(file, options, ("part", "id"))
        named.keep_rows_with("time", "age")
        age = named.numbers("time")
        count = named.numbers("count", whole=True) if "count" in named.columns else np.ones(len(age))
        return PartTable(named, age, _damage(named), count, np.arange(len(age)))


@cached(4)
def read_inspections(file: SourceFile, options: ReadOptions) -> PartTable:
    with naming(file.name):
        named = _open(file, options, ("count",))
        named.columns["id"] = named.columns.pop("part") if "part" in named.columns else named.need("id", "Part")
        named.keep_rows_with("time", "hours", counted_rows=False)
        labels = read_labels(named.table, [named.columns["id"]])
        named.notes += labels.notes
        named.refuse("id", labels.index < 0, "is blank. Name the part")
        age, damage = named.numbers("time"), _damage(named)
        order = np.lexsort((damage, age, labels.index))
        _check_histories(named, order, labels.index[order], age[order], damage[order])
        repeats = int((~run_starts(labels.index[order], age[order])).sum())
        named.notes += [f"Counted once: {counted(repeats, 'exact repeat')}."] * bool(repeats)
        return PartTable(named, age[order], damage[order], np.ones(len(age)), labels.index[order])


def _open(file: SourceFile, options: ReadOptions, unused: tuple[str, ...]) -> NamedTable:
    named = open_named(file, NAMES, options)
    named.need("time", "Hours")
    named.need("damage", "Damage")
    if named.time_unit != "h":
        raise InputError(f"Column {quoted(named.columns['time'].label)} is in {named.time_unit}. Give ages in hours.")
    for job in unused:
        named.columns.pop(job, None)
    return named


def _damage(named: NamedTable) -> FloatArray:
    words = named.words("damage")
    sound, scrap = is_one_of(words, _SOUND), is_one_of(words, _SCRAP)
    return np.where(scrap, np.inf, named.numbers("damage", whole=True, skip=sound | scrap))


def _check_histories(named: NamedTable, rows: IntArray, part: IntArray, age: FloatArray, damage: FloatArray) -> None:
    same_part = part[1:] == part[:-1]
    checks = {
        "differs from another record of this part at the same hours": (age[1:] == age[:-1])
        & (damage[1:] != damage[:-1]),
        "is less than this part had before": damage[1:] < damage[:-1],
    }
    for problem, wrong in checks.items():
        marked = np.zeros(len(rows), dtype=bool)
        marked[rows[1:][same_part & wrong]] = True
        named.refuse("damage", marked, f"{problem}. Give the total damage, and give a replacement its own name")
