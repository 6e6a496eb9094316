"""Deleting only sets a thing aside, so that it can be restored, until a planner empties the bin."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import delete, select, update

from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.workspace.changes import Database, as_id, now
from fleetdash.workspace.schema import attachments, data_sets, documents

# A fleet goes with all its versions.
_KEYS = {
    "fleet": data_sets.c.series,
    "file": attachments.c.id,
    "scenario": documents.c.id,
    "briefing": documents.c.id,
}


@dataclass(frozen=True)
class Deleted:
    kind: str
    id: str
    name: str
    deleted_at: datetime


@dataclass(frozen=True)
class Bin:
    database: Database

    def entries(self) -> list[Deleted]:
        found = []
        for kind, key in _KEYS.items():
            listing = (
                select(key, *key.table.c["name", "deleted_at"]).where(key.table.c.deleted_at.is_not(None)).distinct()
            )
            rows = self.database.rows(listing.where(documents.c.kind == kind) if key.table is documents else listing)
            found += [Deleted(kind, *row) for row in rows]
        return sorted(found, key=lambda each: each.deleted_at, reverse=True)

    def delete(self, kind: str, thing_id: str) -> None:
        self._mark("Deleted", kind, thing_id, now())

    def restore(self, kind: str, thing_id: str) -> None:
        self._mark("Restored", kind, thing_id, None)

    def empty(self) -> None:
        with self.database.changing("Emptied the bin") as connection:
            for table in (data_sets, attachments, documents):
                connection.execute(delete(table).where(table.c.deleted_at.is_not(None)))

    def _mark(self, verb: str, kind: str, thing_id: str, deleted_at: datetime | None) -> None:
        key = _KEYS.get(kind, documents.c.id)
        if kind not in _KEYS or not (
            rows := self.database.rows(select(key, key.table.c.name).where(key.table.c.id == as_id(thing_id)))
        ):
            raise InputError("That is not in this workspace, or cannot be deleted.")
        with self.database.changing(f"{verb} the {kind} {quoted(rows[0][1])}") as connection:
            if not connection.execute(
                update(key.table).where(key == rows[0][0]).values(deleted_at=deleted_at)
            ).rowcount:
                raise InputError("That is no longer in the workspace.")
