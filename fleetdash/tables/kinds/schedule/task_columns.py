"""Which column of a due list is what. A limit that is not understood is asked about, never left out."""

import re
from collections.abc import Callable

import numpy as np

from fleetdash.tables.cells.dates import is_date
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.columns.contents import NEARLY_ALL, Contents
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.settling import ColumnRole, Settling, TableKind, by_heading
from fleetdash.tables.kinds.schedule.amounts import CALENDAR_UNITS, parse_amounts
from fleetdash.tables.kinds.schedule.headings import Stage, aircraft_rank, heading_of, is_bookkeeping, unit_named
from fleetdash.tables.kinds.schedule.status import best_named
from fleetdash.tables.table import SHEET_COLUMN

_STAGE_NAMES: dict[Stage, str] = {
    "every": "interval",
    "done": "last_done",
    "next": "next_due",
    "left": "remaining",
    "tolerance": "tolerance",
}
_SPANS = ("hours", "cycles", *CALENDAR_UNITS)
_MOMENTS = ("hours", "cycles", "date")
_STAGE_UNITS: dict[Stage, tuple[str, ...]] = {
    "every": _SPANS,
    "done": _MOMENTS,
    "next": _MOMENTS,
    "left": _SPANS,
    "tolerance": _SPANS,
}
# Each role's stage and unit. With no unit, the cells or a column of units give it.
LIMIT_ROLES: dict[str, tuple[Stage, str]] = {
    f"{name}_{unit}".rstrip("_"): (stage, unit)
    for stage, name in _STAGE_NAMES.items()
    for unit in ("", *_STAGE_UNITS[stage])
}

_TASK = Phrases(
    "task, tasks, check, inspection, item, requirement, event, job, work, maintenance, работ*, форма, регламент*, "
    "робот*, завдання, aufgabe, kontrolle, tarea, tarefa, tâche"
)
_DESCRIPTION = Phrases(
    "description, desc, title, name, nomenclature, component, наименование, описание, назва, найменування, опис, "
    "beschreibung, bezeichnung, descripción, descrição, désignation"
)
_NUMBER = Phrases("no, nr, num, number, id, code, card, ref, reference, position, pos, номер, код, позиция")
_SERIAL = Phrases("s n, sn, serial, position, pos")
_NOT_A_NAME = Phrases("type, category, status, order, тип")
_UNIT = Phrases("unit, units, uom, basis, ед, единиц*, одиниц*, einheit, unidad*, unité")
_TAKES = Phrases("takes, duration, downtime, ground time, days down, tat, длительность, простой, тривалість, dauer")
_HANGAR = Phrases("hangar, facility, ангар")
_INCLUDES = Phrases("includes, covers, включает, включає")
_WORD = re.compile(r"[^\W\d_]{4}")
SAMPLE_CELLS = 300


def _limit_named(label: str) -> str | None:
    stage, unit, is_plain = heading_of(label)
    if stage is None or not is_plain or is_bookkeeping(label):
        return None
    if stage == "every" and unit == "date":
        stage = "next"
    if stage == "next" and unit == "days":
        return None  # "Due days" may be the days left, or the interval.
    key = f"{_STAGE_NAMES[stage]}_{unit or ''}".rstrip("_")
    return key if key in LIMIT_ROLES else None


def _limit_rank(key: str) -> Callable[[str], float | None]:
    return lambda label: 0 if _limit_named(label) == key else None


def _task_rank(label: str) -> float | None:
    heading = heading_of(label)
    if heading.stage or heading.unit or _NOT_A_NAME(label) or label == SHEET_COLUMN or aircraft_rank(label) is not None:
        return None
    if _TASK(label):
        return 2 if _NUMBER(label) else 0
    return 1 if _DESCRIPTION(label) else None


def _named(phrases: Phrases) -> Callable[[str], float | None]:
    return lambda label: 0 if phrases(label) else None


def _takes_rank(label: str) -> float | None:
    return 0 if _TAKES(label) and heading_of(label).unit in (None, "days") else None


def _sample(contents: Contents) -> list[str]:
    """Distinct cells from the whole column, since a limit may be filled in only far down."""
    table = contents.table
    used = np.unique(table.codes_of(contents.column)[table.filled(contents.column)])
    return [clean_text(cell) for cell in table.cells[used[:SAMPLE_CELLS]]]


def _is_limit(text: str) -> bool:
    return bool(parse_amounts(text)) or is_date(text)


def _may_hold_limits(contents: Contents) -> bool:
    texts = _sample(contents)
    return not texts or any(_is_limit(text) or any(map(str.isdigit, text)) for text in texts)


def _may_be_a_limit(settling: Settling, column: SheetColumn) -> bool:
    contents = settling.contents(column)
    if column.label == SHEET_COLUMN or is_bookkeeping(column.label) or aircraft_rank(column.label) is not None:
        return False
    heading, texts = heading_of(column.label), _sample(contents)
    if heading.stage or heading.unit:
        return bool(texts) and (heading.stage == "every" or _may_hold_limits(contents))
    if contents.numbers_the_rows or _NUMBER(column.label) or _NOT_A_NAME(column.label):
        return False
    return 2 * sum(map(_is_limit, texts)) > len(texts)


def _units_by_cells(settling: Settling) -> None:
    """Whatever it is called. Letters alone may as well be the names of checks, such as C and D."""
    for column in settling.free():
        texts = _sample(settling.contents(column))
        is_named = _UNIT(column.label) or (_NOT_A_NAME(column.label) and heading_of(column.label).stage)
        known = [unit_named(text) is not None for text in texts]
        if is_named and any(known):
            settling.give(column, "unit")
        elif texts and np.mean(known) >= NEARLY_ALL and max(map(len, texts)) > 1 and _task_rank(column.label) is None:
            settling.give(column, "unit", "it holds units")


def _name_the_tasks(settling: Settling) -> None:
    """The column that tells most tasks apart in words. The others serve where two tasks share a name."""
    ranked = {column: rank for column in settling.free() if (rank := _task_rank(column.label)) is not None}
    candidates = [column for column in ranked if not settling.contents(column).numbers_the_rows] or list(ranked)
    if candidates and not settling.all("task"):

        def merit(column: SheetColumn) -> tuple[bool, bool, int, float]:
            contents = settling.contents(column)
            texts = _sample(contents)
            is_wordy = 2 * sum(bool(_WORD.search(text)) for text in texts) > len(texts)
            is_named = ranked[column] < 2 and is_wordy
            return is_named, bool(contents.filled.mean() > NEARLY_ALL), len(texts), -ranked[column]

        settling.give(max(candidates, key=merit), "task")
    if not settling.was_chosen("task_number"):
        for column in settling.free():
            if column in candidates or (_SERIAL(column.label) and not heading_of(column.label).stage):
                settling.give(column, "task_number")


def _aircraft_by_sheet(settling: Settling) -> None:
    last = settling.table.columns[-1]
    if not settling.all("aircraft") and last.label == SHEET_COLUMN and last not in settling.roles:
        settling.give(last, "aircraft", "no other names it")


def _all_but_tasks(settling: Settling) -> None:
    by_heading(settling, [role.key for role in settling.kind.roles if role.key != "task"])


def _unnamed(_label: str) -> None:
    return None


def _limit_role(key: str) -> ColumnRole:
    stage, unit = LIMIT_ROLES[key]
    name = _STAGE_NAMES[stage].replace("_", " ").capitalize()
    label = f"{name} ({unit})" if unit else name
    return ColumnRole(key, label, _limit_rank(key), _may_hold_limits, may_repeat=not unit)


def _ask_of_the_rest(settling: Settling) -> None:
    for column in settling.free():
        if _may_be_a_limit(settling, column):
            settling.doubt(
                f"Column {settling.names([column])} may hold a limit, and it is not clear which. Left out, it could "
                f'hide an overdue task. Choose its role, as in columns = {{ next_due_hours = "{column.label}" }}, or '
                f'columns = {{ ignore = "{column.label}" }}.',
                "columns",
            )


TASKS = TableKind(
    "due list",
    (
        ColumnRole("aircraft", "Aircraft", aircraft_rank, is_needed=True, narrow=best_named),
        ColumnRole("task", "Task", _task_rank, is_needed=True),
        ColumnRole("task_number", "Task number or position", _unnamed, may_repeat=True),
        *map(_limit_role, LIMIT_ROLES),
        ColumnRole("unit", "Unit", _unnamed, may_repeat=True),
        ColumnRole("takes_days", "Days that it takes", _takes_rank),
        ColumnRole("hangar", "Hangar", _named(_HANGAR)),
        ColumnRole("includes", "Tasks that it includes", _named(_INCLUDES)),
    ),
    (_units_by_cells, _all_but_tasks, _name_the_tasks, _aircraft_by_sheet, _ask_of_the_rest),
)
