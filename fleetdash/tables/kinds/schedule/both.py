"""A status table and a due list that are read together."""

from fleetdash.errors import InputError
from fleetdash.tables.kinds.schedule.status import read_status
from fleetdash.tables.kinds.schedule.tables import StatusTable, TaskTable
from fleetdash.tables.kinds.schedule.tasks import read_tasks
from fleetdash.tables.options import DateOrder, ReadOptions
from fleetdash.tables.table import SourceFile

Given = tuple[SourceFile, ReadOptions]


class StatusError(InputError):
    """It is the status table that is refused, so the setting that would mend it is that table's."""


def read_schedule(status: Given | None, tasks: Given | None) -> tuple[StatusTable | None, TaskTable | None]:
    """Where one table's dates leave the order of day and month open, the other's may settle it."""
    try:
        try:
            first = read_status(*status) if status else None
        except InputError as error:
            if error.field != "date_order" or status is None or tasks is None:
                raise
            first = read_status(*status, _order_of(tasks))
    except InputError as error:
        raise StatusError(str(error), error.field) from None
    second = read_tasks(*tasks, first.date_order if first else None) if tasks else None
    return first.table if first else None, second.table if second else None


def _order_of(tasks: Given) -> DateOrder | None:
    try:
        return read_tasks(*tasks, None).date_order
    except InputError:
        return None  # It is refused in its own turn.
