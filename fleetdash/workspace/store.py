"""The stored data sets, and the demo fleet beside them. Each change is one transaction."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from sqlalchemy import delete, insert, select, update

from fleetdash.errors import InputError
from fleetdash.tables.demo import DEMO_ID, DEMO_NAME, demo_files, demo_fleet
from fleetdash.tables.limits import Limit
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.readings import DataSet
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.attachments import Attachments
from fleetdash.workspace.database import open_database
from fleetdash.workspace.packing import pack_limits, pack_readings, unpack_limits, unpack_readings
from fleetdash.workspace.records import changing, checked_name, new_record
from fleetdash.workspace.schema import data_sets, source_files

DATA_SETS_IN_MEMORY = 8
_GONE = "That data set is not in this workspace; it may have been deleted. Choose another."


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    created_at: datetime | None
    revision: int
    synthetic: bool


_DEMO = Entry(DEMO_ID, DEMO_NAME, None, 1, synthetic=True)
_ENTRIES = select(*(data_sets.c[name] for name in ("id", "name", "created_at", "revision", "synthetic")))


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.engine = open_database(folder)
        self.attachments = Attachments(self.engine)
        self._load = lru_cache(DATA_SETS_IN_MEMORY)(self._read)

    def entries(self) -> list[Entry]:
        """The newest first, and the demo fleet last."""
        with self.engine.connect() as connection:
            return [
                *(Entry(*row) for row in connection.execute(_ENTRIES.order_by(data_sets.c.created_at.desc()))),
                _DEMO,
            ]

    def entry(self, data_id: str) -> Entry:
        if data_id == DEMO_ID:
            return _DEMO
        with self.engine.connect() as connection:
            row = connection.execute(_ENTRIES.where(data_sets.c.id == data_id)).first()
        if row is None:
            raise InputError(_GONE, "data")
        return Entry(*row)

    def get(self, data_id: str) -> DataSet:
        return demo_fleet() if data_id == DEMO_ID else self._load(data_id, self.entry(data_id).revision)

    def add(self, data: DataSet, files: Sequence[SourceFile], options: ReadOptions) -> str:
        record = new_record(data.name) | {
            "revision": 1,
            "read_options": options.model_dump(exclude_defaults=True),
            "limits": pack_limits(data.limits, data.limit_notes),
            **pack_readings(data.readings),
        }
        data_id = str(record["id"])
        with changing(self.engine) as connection:
            connection.execute(insert(data_sets), record)
            for position, file in enumerate(files):
                original = {"data_set_id": data_id, "position": position, "name": file.name, "content": file.content}
                connection.execute(insert(source_files), original)
        return data_id

    def change(self, data_id: str, revision: int, name: str, limits: Sequence[Limit]) -> int:
        """Rename it and set its limits, unless it has changed since `revision`. Returns the new revision."""
        _refuse_demo(data_id)
        current = self.get(data_id)
        notes = current.limit_notes if tuple(limits) == current.limits else ()
        values = {"name": checked_name(name), "limits": pack_limits(limits, notes), "revision": revision + 1}
        unchanged = (data_sets.c.id == data_id) & (data_sets.c.revision == revision)
        with changing(self.engine) as connection:
            if not connection.execute(update(data_sets).where(unchanged).values(values)).rowcount:
                raise InputError("Someone else has just changed this data set. Note your edits, and reload the page.")
        return revision + 1

    def delete(self, data_id: str) -> None:
        _refuse_demo(data_id)
        with changing(self.engine) as connection:
            connection.execute(delete(data_sets).where(data_sets.c.id == data_id))

    def file_names(self, data_id: str) -> list[str]:
        if data_id == DEMO_ID:
            return [file.name for file in demo_files()]
        names = select(source_files.c.name).where(source_files.c.data_set_id == data_id)
        with self.engine.connect() as connection:
            return list(connection.scalars(names.order_by(source_files.c.position)))

    def file(self, data_id: str, position: int) -> SourceFile:
        """An upload, byte for byte."""
        if position >= len(self.file_names(data_id)):
            raise InputError(_GONE, "data")
        if data_id == DEMO_ID:
            return demo_files()[position]
        wanted = (source_files.c.data_set_id == data_id) & (source_files.c.position == position)
        with self.engine.connect() as connection:
            return SourceFile(
                *connection.execute(select(source_files.c.name, source_files.c.content).where(wanted)).one()
            )

    def _read(self, data_id: str, _revision: int) -> DataSet:
        with self.engine.connect() as connection:
            row = connection.execute(select(data_sets).where(data_sets.c.id == data_id)).first()
        if row is None:
            raise InputError(_GONE, "data")
        readings = unpack_readings(row.description, row.readings, row.synthetic)
        return DataSet(row.name, readings, *unpack_limits(row.limits))


def _refuse_demo(data_id: str) -> None:
    if data_id == DEMO_ID:
        raise InputError("The demo fleet cannot be changed. Download it, and upload it as your own.")
