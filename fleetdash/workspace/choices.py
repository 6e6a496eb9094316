"""How each stored file was told to be read, so that the next file with the same headings can be read alike."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select

from fleetdash.analyses.files import StoredFile
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.changes import Database
from fleetdash.workspace.schema import attachments, data_sets, source_files


@dataclass(frozen=True)
class EarlierChoice:
    file_name: str
    options: ReadOptions
    file_id: str = ""  # of an attachment


def headings_key(kind: str, headings: Iterable[str]) -> str:
    """Equal for files of one kind whose headings differ only in order, case or spacing."""
    return hashlib.sha256(json.dumps([kind, sorted(map(name_key, headings))]).encode()).hexdigest()


def choice_columns(file: SourceFile) -> dict[str, Any]:
    """What is stored beside a file's name and content."""
    if isinstance(file, StoredFile):
        return {"read_options": file.options.model_dump(mode="json", exclude_defaults=True), "headings": file.headings}
    return {"read_options": {}, "headings": ""}


@dataclass(frozen=True)
class Choices:
    database: Database

    def latest(self, headings: str, series: str = "") -> EarlierChoice | None:
        """For the latest file with that `headings_key`. The files of the data set `series` come before all others."""
        attached = (
            select(*attachments.c["name", "read_options", "id"])
            .where(attachments.c.headings == headings, attachments.c.deleted_at.is_(None))
            .order_by(attachments.c.created_at.desc())
        )
        in_data_sets = (
            select(*source_files.c["name", "read_options"])
            .join_from(source_files, data_sets)
            .where(source_files.c.headings == headings, data_sets.c.deleted_at.is_(None))
            .order_by((data_sets.c.series == series).desc(), data_sets.c.created_at.desc())
        )
        for listing in (attached, in_data_sets):
            for name, options, *file_id in self.database.rows(listing.limit(1)):
                return EarlierChoice(name, ReadOptions(**options), *file_id)
        return None
