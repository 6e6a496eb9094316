"""The parts that are installed: typed, from a file, or the survivors in the record of lives."""

from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.files import OpenFile, blaming
from fleetdash.analyses.scenario import refusal
from fleetdash.analyses.spares.scenario import MOST_PARTS, Part, SparesScenario
from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.phrases import as_given, counted, listed, quoted
from fleetdash.tables.kinds.lives import LifeTable
from fleetdash.tables.kinds.parts import read_ages


@dataclass(frozen=True, eq=False)
class Installed:
    """An entry for each row."""

    age: FloatArray  # 0 where none is given
    has_age: BoolArray
    count: IntArray
    aircraft: tuple[str, ...]  # blank where none is named
    are_survivors: bool = False  # of the record, since no parts were given
    assumed: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def total(self) -> int:
        return int(self.count.sum())


def columns_of(scenario: SparesScenario, key: str) -> dict[str, list[str]]:
    """A role such as `parts.age` is for that file. A bare one is for the lives, or for the parts if they are alone."""
    owner = "parts" if scenario.lives is None else "lives"
    named = {role if "." in role else f"{owner}.{role}": names for role, names in (scenario.columns or {}).items()}
    for role in named:
        file = role.partition(".")[0]
        if file not in ("lives", "parts") or not isinstance(getattr(scenario, file), str):
            raise refusal("columns", f"the scenario names no file under {file}")
    return {role.partition(".")[2]: names for role, names in named.items() if role.startswith(f"{key}.")}


def installed_parts(scenario: SparesScenario, open_file: OpenFile, record: LifeTable | None) -> Installed:
    if scenario.parts is None:
        found = _survivors(record)
    elif isinstance(scenario.parts, str):
        with blaming("parts"):
            file = open_file(scenario.parts)
            table = read_ages(file, scenario.options_for(file, columns_of(scenario, "parts")))
        found = _counted(table.age, table.count, table.aircraft, notes=table.notes)
    else:
        rows = [Part(count=scenario.parts)] if isinstance(scenario.parts, int) else scenario.parts
        age = np.array([np.nan if row.age_hours is None else row.age_hours for row in rows])
        found = _counted(age, np.array([row.count for row in rows], float), tuple(row.aircraft or "" for row in rows))
    if scenario.overhaul_hours and (is_over := found.age > scenario.overhaul_hours).any():
        raise refusal(
            "overhaul_hours",
            f"{counted(int(found.count[is_over].sum()), 'part is', 'parts are')} older than the overhaul life of "
            f"{as_given(scenario.overhaul_hours)} h, the oldest at {as_given(found.age.max())} h. "
            "Give the parts' ages since their last overhaul, or correct the overhaul life",
        )
    return found


def _survivors(record: LifeTable | None) -> Installed:
    if record is None or not record.count[record.is_running].sum():
        raise refusal("parts", "give the installed parts: how many there are, and their ages if they are known")
    count = record.count[record.is_running]
    assumed = f"The installed parts are taken to be the {counted(round(count.sum()), 'unit')} on record with no failure"
    entries = [each for each in record.status_entries if not (each.failed or each.is_taken_off)]
    if entries:
        assumed += f", marked {listed([quoted(each.text) for each in entries])}"
    assumed += ". If some are no longer fitted, give the installed parts." if entries else "."
    return _counted(record.time[record.is_running], count, (), are_survivors=True, assumed=(assumed,))


def _counted(
    age: FloatArray,
    count: FloatArray,
    aircraft: tuple[str, ...],
    are_survivors: bool = False,
    assumed: tuple[str, ...] = (),
    notes: tuple[str, ...] = (),
) -> Installed:
    if not 1 <= count.sum() <= MOST_PARTS:
        raise refusal("parts", f"there must be 1 to {MOST_PARTS:,} installed parts, and there are {count.sum():,.0f}")
    rows = np.flatnonzero(count > 0)
    names = tuple(aircraft[row] if aircraft else "" for row in rows)
    whole = np.round(count[rows]).astype(np.intp)
    return Installed(np.nan_to_num(age[rows]), ~np.isnan(age[rows]), whole, names, are_survivors, assumed, notes)
