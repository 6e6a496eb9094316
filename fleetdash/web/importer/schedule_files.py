"""What the readers make of a status table or a due list, in a file of its own or beside a workbook's readings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from fleetdash.analyses.due.edits import TITLES, Part
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.kinds.importing import schedule_sheet
from fleetdash.tables.kinds.schedule.status import ReadStatus, read_status
from fleetdash.tables.kinds.schedule.tables import StatusTable, TaskTable
from fleetdash.tables.kinds.schedule.tasks import ReadTasks, read_tasks
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.web.importer.understood import Understood, sheet_names

READERS: dict[Part, Callable[[SourceFile, ReadOptions], ReadStatus | ReadTasks]] = {
    "status": read_status,
    "tasks": read_tasks,
}


@dataclass(frozen=True)
class OtherSheet:
    table: StatusTable | TaskTable | None  # None if it needs a preview of its own
    words: str


def understood_table(part: Part, file: SourceFile, options: ReadOptions) -> Understood:
    understood = Understood(TITLES[part], sheet_names=sheet_names(file))
    try:
        result = READERS[part](file, options)
    except InputError as error:
        return understood.failed(error)
    return replace(understood.settled(result.settling), sentence=result.sentence, notes=result.notes)


def other_sheets(file: SourceFile, names: Sequence[str], of_readings: ReadOptions) -> list[OtherSheet]:
    """The status table comes first, since the due list is counted from it."""
    found = []
    for part, read in READERS.items():
        named = [name for name in names if schedule_sheet(name) == part and name != of_readings.sheet]
        if not named or len(named) == len(names):
            continue
        options = ReadOptions(sheet=named[0] if len(named) == 1 else None, date_order=of_readings.date_order)
        try:
            result = read(file, options)
        except InputError:
            remedy = f"After saving, drop this same workbook on the {TITLES[part]}'s tab, which will ask about it."
            found.append(OtherSheet(None, f"Sheet {quoted(named[0])} is not taken. {remedy}"))
        else:
            found.append(OtherSheet(result.table, f"Sheet {quoted(named[0])}: {result.sentence}."))
    return found
