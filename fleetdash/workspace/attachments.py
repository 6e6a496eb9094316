"""Uploaded files that scenarios name by id, kept byte for byte with the choices of how they are read."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import insert, select, update

from fleetdash.analyses.files import StoredFile
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.changes import LONGEST_NAME, Database, as_id, checked_name, new_record
from fleetdash.workspace.choices import choice_columns
from fleetdash.workspace.schema import attachments

_KEPT = attachments.c.deleted_at.is_(None)


@dataclass(frozen=True)
class Attachment:
    id: str
    kind: str
    name: str
    created_at: datetime


@dataclass(frozen=True)
class Attachments:
    database: Database

    def entries(self) -> list[Attachment]:
        """The newest first."""
        listing = select(*attachments.c["id", "kind", "name", "created_at"]).where(_KEPT)
        return [Attachment(*row) for row in self.database.rows(listing.order_by(attachments.c.created_at.desc()))]

    def add(self, kind: str, file: SourceFile) -> str:
        record = new_record(file.name[-LONGEST_NAME:]) | {"kind": kind, "content": file.content} | choice_columns(file)
        with self.database.changing(f"Uploaded the file {quoted(record['name'])}") as connection:
            connection.execute(insert(attachments), record)
        return str(record["id"])

    def file(self, file_id: str) -> StoredFile:
        rows = self.database.rows(
            select(*attachments.c["name", "content", "read_options", "headings"]).where(
                _KEPT, attachments.c.id == as_id(file_id)
            )
        )
        if not rows:
            raise InputError("That file is not in this workspace; it may have been deleted. Choose another.", "data")
        name, content, options, headings = rows[0]
        return StoredFile(name, content, ReadOptions(**options), headings)

    def rename(self, file_id: str, name: str) -> None:
        name = checked_name(name)
        with self.database.changing(
            f"Renamed the file {quoted(self.file(file_id).name)} to {quoted(name)}"
        ) as connection:
            if not connection.execute(
                update(attachments).where(attachments.c.id == file_id).values(name=name)
            ).rowcount:
                raise InputError("Nothing was saved: that file is no longer in the workspace.")
