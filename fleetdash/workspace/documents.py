"""Saved scenarios and briefings. Each has a revision, so that nobody overwrites what they have not seen."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, count
from typing import Any, Literal

from sqlalchemy import insert, null, select, update

from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.workspace.changes import LONGEST_NAME, Database, as_id, checked_name, new_record, now
from fleetdash.workspace.schema import documents

Content = dict[str, Any]
_COLUMNS = documents.c["id", "name", "summary", "revision", "changed_at", "changed_by"]


@dataclass(frozen=True)
class Document:
    id: str
    name: str
    summary: str
    revision: int
    changed_at: datetime
    changed_by: str
    content: Content


class ChangedMeanwhileError(InputError):
    pass


@dataclass(frozen=True)
class Documents:
    database: Database
    kind: Literal["scenario", "briefing"]

    def entries(self, with_content: bool = False) -> list[Document]:
        """The latest changed first."""
        listing = select(*_COLUMNS, documents.c.content if with_content else null()).where(*self._kept)
        rows = self.database.rows(listing.order_by(documents.c.changed_at.desc()))
        return [Document(*row) for row in rows]

    def get(self, document_id: str) -> Document:
        wanted = select(*_COLUMNS, documents.c.content).where(*self._kept, documents.c.id == as_id(document_id))
        if not (rows := self.database.rows(wanted)):
            raise InputError(
                f"That {self.kind} is not in this workspace. If it was deleted, restore it under Saved.", "data"
            )
        return Document(*rows[0])

    def add(self, name: str, summary: str, content: Content) -> str:
        record = new_record(name) | {"kind": self.kind, "revision": 1} | self._changed(summary, content)
        with self.database.changing(f"Saved the new {self.kind} {quoted(record['name'])}") as connection:
            connection.execute(insert(documents), record)
        return str(record["id"])

    def free_name(self, name: str) -> str:
        """With a number after it, if it is taken."""
        taken, stem = {each.name for each in self.entries()}, checked_name(name)
        numbered = (f"{stem[: LONGEST_NAME - 8]} ({number})" for number in count(2))
        return next(each for each in chain([stem], numbered) if each not in taken)

    def change(self, document_id: str, revision: int, name: str, summary: str, content: Content) -> None:
        values = {"name": checked_name(name), "revision": revision + 1} | self._changed(summary, content)
        unchanged = update(documents).where(
            *self._kept, documents.c.id == as_id(document_id), documents.c.revision == revision
        )
        with self.database.changing(f"Changed the {self.kind} {quoted(values['name'])}") as connection:
            if not connection.execute(unchanged.values(values)).rowcount:
                if not (theirs := next((each for each in self.entries() if each.id == document_id), None)):
                    raise ChangedMeanwhileError(f"Not saved: this {self.kind} is no longer in the workspace.")
                raise ChangedMeanwhileError(
                    f"Not saved: {theirs.changed_by} changed this {self.kind} at {theirs.changed_at:%H:%M} UTC, "
                    "after you opened it."
                )

    def amend(self, document_id: str, edit: Callable[[Document], tuple[str, str, Content]]) -> None:
        """For an edit that suits whatever is there. It gives the name, the summary and the content."""
        while True:
            current = self.get(document_id)
            try:
                return self.change(document_id, current.revision, *edit(current))
            except ChangedMeanwhileError:
                continue

    @property
    def _kept(self) -> tuple[Any, ...]:
        return documents.c.kind == self.kind, documents.c.deleted_at.is_(None)

    def _changed(self, summary: str, content: Content) -> Content:
        return {"summary": summary, "content": content, "changed_at": now(), "changed_by": self.database.actor().name}
