"""The stored data sets, and the demo fleet beside them. A version never changes but for its name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Select, insert, select, update
from sqlalchemy.exc import IntegrityError

from fleetdash.analyses.files import StoredFile
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.kinds.demo import DEMO_ID, DEMO_NAMES, demo_files, demo_fleet
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.merging import merged
from fleetdash.tables.kinds.readings import DataSet, data_title
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.changes import Database, as_id, checked_name, new_record
from fleetdash.workspace.choices import choice_columns
from fleetdash.workspace.packing import pack_limits, pack_readings, unpack_limits, unpack_readings
from fleetdash.workspace.schema import data_sets, source_files

DATA_SETS_IN_MEMORY = 8
_GONE = "That data set is not in this workspace; it may have been deleted. Choose another."
_OVERTAKEN = "Someone else has just changed this data set. Note your edits, and open its latest version."


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    created_at: datetime | None
    revision: int
    synthetic: bool
    series: str  # the id of the first version
    version: int

    @property
    def label(self) -> str:
        return data_title(self.name, self.version, self.synthetic)


_DEMOS = {key: Entry(key, name, None, 1, True, key, 1) for key, name in DEMO_NAMES.items()}
_ENTRIES = select(*data_sets.c["id", "name", "created_at", "revision", "synthetic", "series", "version"]).where(
    data_sets.c.deleted_at.is_(None)
)


class DataSets:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._load = cached(DATA_SETS_IN_MEMORY)(self._read)

    def entries(self) -> list[Entry]:
        """The latest version of each; the newest first, and the demo fleet last."""
        latest = {entry.series: entry for entry in self._entries(_ENTRIES.order_by(data_sets.c.version))}
        return [*sorted(latest.values(), key=lambda entry: str(entry.created_at), reverse=True), _DEMOS[DEMO_ID]]

    def entry(self, data_id: str) -> Entry:
        if data_id in _DEMOS:
            return _DEMOS[data_id]
        found = self._entries(_ENTRIES.where(data_sets.c.id == as_id(data_id)))
        if not found:
            raise InputError(_GONE, "data")
        return found[0]

    def versions(self, data_id: str) -> list[Entry]:
        """The oldest first."""
        series = _ENTRIES.where(data_sets.c.series == self.entry(data_id).series)
        return self._entries(series.order_by(data_sets.c.version)) or [_DEMOS[data_id]]

    def get(self, data_id: str) -> DataSet:
        return demo_fleet(data_id) if data_id in _DEMOS else self._load(self.entry(data_id))

    def add(self, data: DataSet, files: Sequence[SourceFile], options: ReadOptions) -> str:
        with self.database.changing(f"Added the data set {quoted(checked_name(data.name))}") as connection:
            return _insert(connection, data, files, options, None)

    def extend(self, data_id: str, more: DataSet, files: Sequence[SourceFile], options: ReadOptions) -> str:
        """The latest version and these readings make a new one."""
        latest = self._editable(self.versions(data_id)[-1].id)
        whole = merged(self.get(latest.id), more)
        try:
            with self.database.changing(f"Added readings to {quoted(latest.name)}") as connection:
                return _insert(connection, whole, files, options, latest)
        except IntegrityError:
            raise InputError("Someone else has just added readings. Save again to add yours to theirs.") from None

    def change(self, data_id: str, revision: int, name: str, limits: Sequence[Limit]) -> str:
        """Rename it, unless it has changed since `revision`. Other limits make a new version, whose id is returned."""
        entry, current, name = self._editable(data_id), self.get(data_id), checked_name(name)
        is_same = tuple(limits) == current.limits
        what = f"{'Renamed' if is_same else 'Changed the limits of'} the data set {quoted(entry.name)}"
        renaming = update(data_sets).where(data_sets.c.series == entry.series, data_sets.c.revision == revision)
        try:
            with self.database.changing(what) as connection:
                if not connection.execute(renaming.values(name=name, revision=revision + 1)).rowcount:
                    raise InputError(_OVERTAKEN)
                changed = replace(current, name=name, limits=tuple(limits), limit_notes=())
                renamed = replace(entry, revision=revision + 1)
                return data_id if is_same else _insert(connection, changed, (), ReadOptions(), renamed)
        except IntegrityError:
            raise InputError(_OVERTAKEN) from None

    def file_names(self, data_id: str) -> list[str]:
        if data_id in _DEMOS:
            return [file.name for file in demo_files(data_id)]
        return [row[0] for row in self.database.rows(self._files(data_id, source_files.c.name))]

    def file(self, data_id: str, position: int) -> SourceFile:
        """An upload, byte for byte."""
        if position >= len(self.file_names(data_id)):
            raise InputError(_GONE, "data")
        if data_id in _DEMOS:
            return demo_files(data_id)[position]
        return SourceFile(
            *self.database.rows(self._files(data_id, *source_files.c["name", "content"]).offset(position).limit(1))[0]
        )

    def uploads(self, data_id: str) -> list[StoredFile]:
        """The readings and any limits that this version added, or else the last version before it to add some."""
        versions = self.database.rows(self._files(data_id, data_sets.c.id, data_sets.c.read_options))
        if not versions:
            return []
        version_id, of_readings = versions[-1]
        listing = self._files(version_id, *source_files.c["name", "content", "read_options", "headings", "position"])
        return [
            StoredFile(name, content, ReadOptions(**(options if position else of_readings | options)), headings)
            for name, content, options, headings, position in self.database.rows(
                listing.where(data_sets.c.id == version_id)
            )
        ]

    def _files(self, data_id: str, *columns: Any) -> Select[Any]:
        """Of this version and all before it."""
        entry = self.entry(data_id)
        behind = (data_sets.c.series == entry.series) & (data_sets.c.version <= entry.version)
        return (
            select(*columns)
            .join_from(source_files, data_sets)
            .where(behind)
            .order_by(data_sets.c.version, source_files.c.position)
        )

    def _entries(self, listing: Select[Any]) -> list[Entry]:
        return [Entry(*row) for row in self.database.rows(listing)]

    def _editable(self, data_id: str) -> Entry:
        if data_id in _DEMOS:
            raise InputError("The demo fleet cannot be changed. Download it, and upload it as your own.")
        return self.entry(data_id)

    def _read(self, entry: Entry) -> DataSet:
        if not (rows := self.database.rows(select(data_sets).where(data_sets.c.id == entry.id))):
            raise InputError(_GONE, "data")
        readings = unpack_readings(rows[0].description, rows[0].readings, entry.synthetic)
        previous = (lambda: self.get(self.versions(entry.id)[entry.version - 2].id)) if entry.version > 1 else None
        return DataSet(entry.name, readings, *unpack_limits(rows[0].limits), entry.version, previous)


def _insert(
    connection: Connection, data: DataSet, files: Sequence[SourceFile], options: ReadOptions, after: Entry | None
) -> str:
    record = new_record(data.name) | pack_readings(data.readings)
    record |= {
        "read_options": options.model_dump(exclude_defaults=True),
        "limits": pack_limits(data.limits, data.limit_notes),
    }
    first = {"series": record["id"], "version": 1, "revision": 1}
    place = {"series": after.series, "version": after.version + 1, "revision": after.revision} if after else first
    connection.execute(insert(data_sets), record | place)
    for position, file in enumerate(files):
        original = {"data_set_id": record["id"], "position": position, "name": file.name, "content": file.content}
        connection.execute(insert(source_files), original | choice_columns(file))
    return str(record["id"])
