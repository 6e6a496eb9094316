"""The kinds of file that a scenario names: what each holds, where it is used, and what its reader makes of one."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from fleetdash.errors import InputError
from fleetdash.tables.columns.settling import Settling, SettlingError
from fleetdash.tables.kinds.life_statuses import Outcome, read_status
from fleetdash.tables.kinds.lives import LifeTable, read_lives
from fleetdash.tables.kinds.parts import PartTable, read_ages, read_inspections, read_installed
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.web.importer.corrections import Offer
from fleetdash.web.importer.understood import Status, Understood, sheet_names
from fleetdash.workspace.store import Workspace

# A column with more entries than this is no status, and they are not listed.
MOST_ENTRIES = 200


@dataclass(frozen=True)
class FileKind:
    holds: str
    read: Callable[[SourceFile, ReadOptions], LifeTable | PartTable]
    page: str
    query: dict[str, str] = field(default_factory=dict)  # the rest of that page's query

    def understood(self, file: SourceFile, options: ReadOptions) -> Understood:
        understood = Understood(self.holds, sheet_names=sheet_names(file))
        try:
            result = self.read(file, options)
        except SettlingError as error:
            statuses = _statuses_so_far(error.settling)
            if len(statuses) > MOST_ENTRIES:
                return understood.failed(error)
            is_asked = error.field == "failed_values" and any(each.failed is None for each in statuses)
            question = _status_question(error.settling) if is_asked else ""
            return replace(understood.failed(error), statuses=statuses, question=question)
        except InputError as error:
            return understood.failed(error)
        assert result.settling is not None
        understood = replace(understood.settled(result.settling), sentence=result.sentence, notes=result.notes)
        if not isinstance(result, LifeTable):
            return understood
        in_doubt = result.status_in_doubt
        statuses = tuple(Status(e.text, e.count, None if in_doubt else e.failed) for e in result.status_entries)
        if not in_doubt:
            return replace(understood, statuses=statuses if len(statuses) <= MOST_ENTRIES else ())
        understood = replace(understood, statuses=statuses, question=_status_question(result.settling))
        # A new file's counts would rest on a guess. An old file's are those that its answers have.
        return understood if options.never_ask else replace(understood, sentence="", notes=())


FILE_KINDS = {
    "lives": FileKind("Lives", read_lives, "/early-failures", {"variation": ""}),
    "parts": FileKind("Installed parts", read_installed, "/maintenance"),
    "installed": FileKind("Installed parts and their ages", read_ages, "/spares"),
    "records": FileKind("Inspections of parts", read_inspections, "/maintenance"),
}


def file_offer(workspace: Workspace, kind: FileKind, headings: str) -> Offer | None:
    earlier = workspace.choices.latest(headings)
    if earlier is None or earlier.options.failed_values is None:
        return Offer.of(earlier)
    return Offer.of(earlier, kind.understood(workspace.attachments.file(earlier.file_id), earlier.options).statuses)


def _statuses_so_far(settling: Settling) -> tuple[Status, ...]:
    """Of a file that was refused. Each row counts as one."""
    if (column := settling.one("status")) is None:
        return ()
    status = read_status(settling.table, column, settling.options.failed_values)
    meanings = {Outcome.FAILED: True, Outcome.SURVIVED: False}
    return tuple(
        Status(entry, int(rows), None if status.in_doubt else meanings.get(outcome))
        for entry, rows, outcome in zip(status.entries, np.bincount(status.which), status.outcomes, strict=True)
    )


def _status_question(settling: Settling) -> str:
    return f"Which entries of {settling.names(settling.all('status'))} mean a failure? The file leaves that open."
