"""A fleet's status table and due list, from files or DataFrames, with corrections for each file."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from fleetdash.analyses.column_choices import roles_by_heading
from fleetdash.analyses.scenario import validated
from fleetdash.api.fleet import ChosenColumns
from fleetdash.errors import InputError
from fleetdash.tables.kinds.readings import NO_READINGS, DataSet
from fleetdash.tables.kinds.schedule.both import StatusError, read_schedule
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile

TABLES = ("due_list", "status", "readings")
# These serve every file that is not given its own.
SHARED = ("date_order", "decimal", "encoding")
CORRECTIONS = ("columns", "sheet", "header_row", "separator", *SHARED)
CORRECTION_KEYS = (*SHARED, *(f"{table}_{key}" for table in TABLES for key in CORRECTIONS))


def options_of(table: str, corrections: Mapping[str, Any]) -> ReadOptions:
    own = {key: corrections.get(f"{table}_{key}") for key in CORRECTIONS}
    own |= {key: own[key] or corrections.get(key) for key in SHARED}
    with correcting(table):
        columns = validated(ChosenColumns, {"columns": own.pop("columns")}).columns
        return validated(ReadOptions, own | {"columns": roles_by_heading(columns)})


@contextmanager
def correcting(table: str) -> Iterator[None]:
    """A refusal names the setting of the file that is at fault."""
    try:
        yield
    except InputError as error:
        table = "status" if isinstance(error, StatusError) else table
        if error.field in SHARED or error.field not in CORRECTIONS:
            raise InputError(str(error), error.field) from None
        raise InputError(str(error).replace("columns = {", f"{table}_columns = {{"), f"{table}_{error.field}") from None


def with_schedule(
    data: DataSet | None, status: SourceFile | None, due_list: SourceFile | None, corrections: Mapping[str, Any]
) -> DataSet:
    """With no `data`, the fleet has no readings. A table that is given takes the place of the fleet's own."""
    if data is None:
        if due_list is None:
            raise InputError("Give a due list, or readings with their limits, or both.")
        data = DataSet(due_list.name, NO_READINGS, ())
    if status is None and due_list is None:
        return data
    given_status = (status, options_of("status", corrections)) if status else None
    given_tasks = (due_list, options_of("due_list", corrections)) if due_list else None
    with correcting("due_list"):
        status_table, tasks = read_schedule(given_status, given_tasks)
    return replace(data, status=status_table or data.status, tasks=tasks or data.tasks)
