"""A due list: one row for each aircraft and task."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdash.arrays import BoolArray
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.settling import ColumnQuestion, Settling, settle
from fleetdash.tables.kinds.importing import naming
from fleetdash.tables.kinds.schedule.cells import Cells
from fleetdash.tables.kinds.schedule.opening import Headed, open_table, roles_named
from fleetdash.tables.kinds.schedule.tables import TASK_NUMBERS, TASK_TEXTS, TaskTable
from fleetdash.tables.kinds.schedule.task_columns import LIMIT_ROLES, TASKS
from fleetdash.tables.kinds.schedule.task_limits import read_limits
from fleetdash.tables.options import DateOrder, ReadOptions
from fleetdash.tables.table import SHEET_COLUMN, SourceFile

_NAME = ["aircraft", "task"]
_DUE_ROLES = {key for key, (stage, _) in LIMIT_ROLES.items() if stage in ("every", "next", "left")}
_CLOCKS = {
    "hours": ["every_hours", "next_hours", "left_hours"],
    "cycles": ["every_cycles", "next_cycles", "left_cycles"],
    "calendar": ["every_days", "every_months", "next_day", "left_days"],
}


@dataclass(frozen=True, eq=False)
class ReadTasks:
    table: TaskTable
    settling: Settling
    sentence: str  # what was understood
    date_order: DateOrder | None  # if its dates show it

    @property
    def notes(self) -> tuple[str, ...]:
        return self.table.notes


@cached(2)
def read_tasks(file: SourceFile, options: ReadOptions, borrowed: DateOrder | None = None) -> ReadTasks:
    """`borrowed` is the status table's order of day and month, for dates that leave their own open."""
    with naming(file.name):
        sizes.check_task_file(file.content)
        table = open_table(file, TASKS, options, _task_sheets)
        sizes.check_tasks(len(table.codes))
        settling = settle(table, TASKS, options)
        if not _DUE_ROLES & set(settling.roles.values()):
            raise ColumnQuestion(
                f"No column holds an interval, a next due or what remains. The columns are {table.column_names()}. "
                'Choose one, as in columns = { interval_hours = "…" }.',
                "columns",
                settling,
            )
        cells = Cells(settling)
        with settling.reading():
            rows = _rows(cells, borrowed)
    used = [column for column, role in settling.roles.items() if role in LIMIT_ROLES]
    aircraft = rows.aircraft[rows.aircraft != ""].nunique()
    sentence = f"{counted(len(rows), 'task')} on {aircraft:,} aircraft, with limits from {settling.names(used)}"
    return ReadTasks(TaskTable(rows, cells.all_notes(), table.is_synthetic), settling, sentence, cells.date_order)


def _task_sheets(sheets: list[Headed]) -> list[Headed]:
    """Every sheet that is a due list, such as one for each aircraft."""
    roles = [roles_named(TASKS, header) for _, header in sheets]
    chosen = [
        pair
        for pair, named in zip(sheets, roles, strict=True)
        if "task" in named and named & _DUE_ROLES and ("aircraft" in named) == ("aircraft" in roles[0])
    ]
    return chosen or sheets[:1]


def _rows(cells: Cells, borrowed: DateOrder | None) -> pd.DataFrame:
    settling = cells.settling
    numbers = read_limits(cells, borrowed)
    texts = {key: cells.names(settling.one(key), fill_down=key in _NAME) for key in (*_NAME, "hangar", "includes")}
    rows = pd.DataFrame(texts | {"fault": cells.fault_texts()}, dtype=object).assign(**numbers)
    rows = rows[~_asides(cells)]
    if rows.empty:
        raise InputError("The table has no tasks under its column names. Add them.")
    for row in rows.index[(rows.aircraft == "") | (rows.task == "")]:
        name = cells.table.row_name(row)
        if not rows.at[row, "aircraft"]:
            rows.at[row, "fault"] = f"Row {name} names no aircraft."
        if not rows.at[row, "task"]:
            rows.at[row, "task"] = f"Task in row {name}"
    if rows.duplicated(_NAME).any():
        rows = _one_row_for_each(_numbered(rows, cells), cells)
    return rows[[*TASK_TEXTS, *TASK_NUMBERS]].reset_index(drop=True)


def _asides(cells: Cells) -> BoolArray:
    """Headings of sections and signatures: rows that fill one cell, and no limit with it."""
    table, roles = cells.table, cells.settling.roles
    own = [column.position for column in table.columns if column.label != SHEET_COLUMN]
    limits = [column.position for column, role in roles.items() if role in LIMIT_ROLES]
    written = table.kinds > Kind.MISSING
    asides = (written[:, own].sum(axis=1) <= 1) & ~written[:, limits].any(axis=1)
    if asides.any():
        rows = np.flatnonzero(asides)
        texts = [quoted(table.text(row, table.columns[written[row].argmax()])) for row in rows[:3]]
        cells.notes.append(
            f"Left out {counted(len(rows), 'row')} with no more than a name, such as {listed(texts)}: "
            f"{table.rows_named(rows)}."
        )
    return asides


def _numbered(rows: pd.DataFrame, cells: Cells) -> pd.DataFrame:
    """Tasks that share a name get their number or position, where that tells them apart."""
    for column in cells.settling.all("task_number"):
        number = pd.Series(cells.names(column), dtype=object)[rows.index]
        differs = number.where(number != "").groupby([rows.aircraft, rows.task]).transform("nunique") > 1
        rows = rows.assign(task=rows.task.mask(differs & (number != ""), rows.task + " (" + number + ")"))
    return rows


def _one_row_for_each(rows: pd.DataFrame, cells: Cells) -> pd.DataFrame:
    """Some lists give each clock of a task a row. Rows that limit the same clock stay apart, so that none is lost."""
    repeats = rows.duplicated()
    if repeats.any():
        where = cells.table.rows_named(rows.index[repeats].to_numpy())
        cells.notes.append(f"Counted once: {counted(int(repeats.sum()), 'exact repeat')}, in {where}.")
        rows = rows[~repeats]
    task = rows.groupby(_NAME, sort=False).ngroup()
    limited = pd.DataFrame({clock: rows[keys].notna().any(axis=1) for clock, keys in _CLOCKS.items()})
    clashes = (limited.groupby(task).transform("sum") > 1).any(axis=1)
    if clashes.any():
        names = [f"{quoted(task)} of {aircraft}" for aircraft, task in rows[clashes][_NAME].drop_duplicates().values]
        cells.notes.append(
            f"Listed more than once, with different figures: {listed(names, most=3)}. Each row is kept and numbered."
        )
        place = rows.groupby(task).cumcount() + 1
        rows = rows.assign(task=rows.task.mask(clashes & (place > 1), rows.task + " (" + place.astype(str) + ")"))
    if not rows.duplicated(_NAME).any():
        return rows
    texts = [key for key in TASK_TEXTS if key not in _NAME]
    groups = rows.assign(**{key: rows[key].where(rows[key] != "") for key in texts}).groupby(_NAME, sort=False)
    # Of two dates for last done, the earlier cannot hide an overdue task.
    merged = groups[list(TASK_NUMBERS)].min().join(groups[texts].first().fillna("")).reset_index()
    return merged.astype(dict.fromkeys(TASK_TEXTS, object))
