"""Uploaded files that scenarios name by id, kept byte for byte."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Engine, delete, insert, select, update

from fleetdash.errors import InputError
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.records import LONGEST_NAME, changing, checked_name, new_record
from fleetdash.workspace.schema import attachments


@dataclass(frozen=True)
class Attachment:
    id: str
    kind: str
    name: str
    created_at: datetime


@dataclass(frozen=True)
class Attachments:
    engine: Engine

    def entries(self) -> list[Attachment]:
        """The newest first."""
        columns = (attachments.c[name] for name in ("id", "kind", "name", "created_at"))
        with self.engine.connect() as connection:
            return [
                Attachment(*row)
                for row in connection.execute(select(*columns).order_by(attachments.c.created_at.desc()))
            ]

    def add(self, kind: str, file: SourceFile) -> str:
        record = new_record(file.name[-LONGEST_NAME:]) | {"kind": kind, "content": file.content}
        with changing(self.engine) as connection:
            connection.execute(insert(attachments), record)
        return str(record["id"])

    def file(self, file_id: str) -> SourceFile:
        wanted = select(attachments.c.name, attachments.c.content).where(attachments.c.id == file_id)
        with self.engine.connect() as connection:
            row = connection.execute(wanted).first()
        if row is None:
            raise InputError("That file is not in this workspace; it may have been deleted. Choose another.", "data")
        return SourceFile(*row)

    def rename(self, file_id: str, name: str) -> None:
        with changing(self.engine) as connection:
            connection.execute(update(attachments).where(attachments.c.id == file_id).values(name=checked_name(name)))

    def delete(self, file_id: str) -> None:
        with changing(self.engine) as connection:
            connection.execute(delete(attachments).where(attachments.c.id == file_id))
