"""The stored fleets, and the demo fleet beside them. A version never changes but for its name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from itertools import count
from typing import Any

from sqlalchemy import Connection, Select, insert, select, update
from sqlalchemy.exc import IntegrityError

from fleetdash.analyses.files import StoredFile
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.phrases import listed, quoted
from fleetdash.tables.kinds.amendments import with_readings
from fleetdash.tables.kinds.demo import DEMO_ID, DEMO_NAMES, demo_files, demo_fleet
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import Changed, DataSet, data_title
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.changes import Database, as_id, checked_name, new_record
from fleetdash.workspace.choices import choice_columns
from fleetdash.workspace.packing import digests_of, pack, unpack
from fleetdash.workspace.pieces import Pieces
from fleetdash.workspace.schema import data_sets, source_files

DATA_SETS_IN_MEMORY = 8
# Each round of a race to make the next version has a winner, so this many planners can save at the same instant.
MOST_ATTEMPTS = 20
DEMO_COPY = "Copy of the demo fleet"
_GONE = "That fleet is not in this workspace; it may have been deleted. Choose another."
_OVERTAKEN = "Someone else has just changed this fleet. Note your edits, and open its latest version."


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    created_at: datetime | None
    revision: int
    synthetic: bool
    series: str  # the id of the first version
    version: int
    made_by: str = ""  # unknown for versions from before format 0005
    change: str = ""
    before_upload: int | None = None  # the version before the last upload of readings
    is_latest: bool = field(default=True, compare=False)

    @property
    def label(self) -> str:
        """Only an earlier version has its number."""
        return data_title(self.name, 1, self.synthetic) + ("" if self.is_latest else f", version {self.version}")


@dataclass(frozen=True)
class Upload:
    """The files that a version is made from."""

    readings: Sequence[SourceFile] = ()  # and then any file of limits
    options: ReadOptions = field(default_factory=ReadOptions)  # the readings'
    tables: Mapping[str, SourceFile] = field(default_factory=dict)  # under "status" and "tasks"


_DEMOS = {key: Entry(key, name, None, 1, True, key, 1) for key, name in DEMO_NAMES.items()}
_later = data_sets.alias("later")
_IS_LATEST = (
    ~select(_later.c.id).where(_later.c.series == data_sets.c.series, _later.c.version > data_sets.c.version).exists()
)
_ENTRIES = select(
    *data_sets.c["id", "name", "created_at", "revision", "synthetic", "series", "version"],
    *data_sets.c["made_by", "change", "before_upload"],
    _IS_LATEST.label("is_latest"),
).where(data_sets.c.deleted_at.is_(None))
_LATEST = _ENTRIES.where(_IS_LATEST)


class DataSets:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.when_saved: list[Callable[[str], None]] = []  # each is told a new version's id, once that is stored
        self._load = cached(DATA_SETS_IN_MEMORY)(self._read)

    def entries(self) -> list[Entry]:
        """The latest version of each; the newest first, and the demo fleet last."""
        return [*self._entries(_LATEST.order_by(data_sets.c.created_at.desc())), _DEMOS[DEMO_ID]]

    def entry(self, data_id: str) -> Entry:
        return _DEMOS.get(data_id) or self._one(_ENTRIES.where(data_sets.c.id == as_id(data_id)))

    def latest(self, data_id: str) -> Entry:
        """The latest version of the fleet that this is a version of."""
        return _DEMOS.get(data_id) or self._one(_LATEST.where(data_sets.c.series == self.entry(data_id).series))

    def versions(self, data_id: str) -> list[Entry]:
        """The oldest first."""
        series = _ENTRIES.where(data_sets.c.series == self.entry(data_id).series)
        return self._entries(series.order_by(data_sets.c.version)) or [_DEMOS[data_id]]

    def get(self, data_id: str) -> DataSet:
        return demo_fleet(data_id) if data_id in _DEMOS else self._load(self.entry(data_id))

    def add(self, data: DataSet, files: Sequence[SourceFile], options: ReadOptions) -> str:
        return self.start(data, Upload(files, options))

    def start(self, data: DataSet, upload: Upload) -> str:
        with self.database.changing(f"Added the fleet {quoted(checked_name(data.name))}") as connection:
            made = self._insert(connection, Changed(data, "Started the fleet"), upload, None, None)
        return self._announced(made)

    def extend(self, data_id: str, more: DataSet, files: Sequence[SourceFile], options: ReadOptions) -> str:
        """The latest version and these readings make a new one."""
        return self.amend(data_id, lambda data: with_readings(data, more), Upload(files, options))

    def amend(self, data_id: str, edit: Callable[[DataSet], Changed], upload: Upload | None = None) -> str:
        """A new version, from the latest, whichever `data_id` names. That of a demo fleet is made on a copy."""
        self.database.actor().require_planner()
        upload = upload or Upload()
        if data_id in _DEMOS:
            # An edit that is refused leaves no copy behind.
            edit(self.get(data_id))
            data_id = self._copy(data_id)
        for _ in range(MOST_ATTEMPTS):
            latest = self.latest(data_id)
            before_upload = latest.version if upload.readings else latest.before_upload
            if made := self._follow(latest, edit(self.get(latest.id)), upload, before_upload):
                return made
        raise InputError("Nothing was saved, because others are changing this fleet just now. Save again.")

    def go_back(self, latest_id: str, version: int) -> str:
        """A new version that is like an earlier one. It is refused if it would take back more than was seen."""
        latest = self.entry(latest_id)
        if not 1 <= version < latest.version:
            raise InputError("There is no such earlier version.")
        target = self._version(latest.series, version)
        is_undo = version == latest.version - 1 and not latest.change.startswith("Undid")
        what = f"Undid: {latest.change}" if is_undo else f"Went back to version {version}"
        if made := self._follow(latest, Changed(self.get(target.id), what), Upload(), target.before_upload):
            return made
        raise InputError("This fleet has been changed since, so nothing was undone. See its versions on the Data page.")

    def change(self, data_id: str, revision: int, name: str, limits: Sequence[Limit]) -> str:
        """Rename it, unless it was renamed since `revision`. Other limits make a new version, whose id is returned."""
        seen, name = self.get(data_id), checked_name(name)
        if self.entry(data_id).revision != revision:
            raise InputError(_OVERTAKEN)
        if tuple(limits) != seen.limits:
            data_id = self.amend(data_id, partial(_with_limits, seen.limits, limits))
        if name != seen.name:
            data_id = self._copy(data_id) if data_id in _DEMOS else data_id
            series = data_sets.c.series == self.entry(data_id).series
            renaming = update(data_sets).where(series, data_sets.c.revision == revision)
            with self.database.changing(f"Renamed the fleet {quoted(seen.name)} to {quoted(name)}") as connection:
                if not connection.execute(renaming.values(name=name, revision=revision + 1)).rowcount:
                    raise InputError(_OVERTAKEN)
        return data_id

    def free_name(self, name: str) -> str:
        taken = {entry.name for entry in self.entries()}
        return next(each for number in count(1) if (each := f"{name} {number}" if number > 1 else name) not in taken)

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

    def uploading_versions(self, data_id: str) -> list[str]:
        """The ids of the versions, up to this one, that added a file of readings."""
        listing = self._files(data_id, data_sets.c.id).where(source_files.c.holds == "readings")
        return [row[0] for row in self.database.rows(listing.where(source_files.c.position == 0))]

    def has_uploads_from_before_dates(self, data_id: str) -> bool:
        """Versions from before format 0005 name no maker, and were read without their dates."""
        return bool(self.database.rows(self._files(data_id, data_sets.c.id).where(data_sets.c.made_by == "").limit(1)))

    def uploads(self, data_id: str) -> list[StoredFile]:
        """The readings and any limits that this version added, or else the last version before it to add some."""
        if not (versions := self.uploading_versions(data_id)):
            return []
        columns = (*source_files.c["name", "content", "read_options", "headings", "position"], data_sets.c.read_options)
        listing = self._files(data_id, *columns).where(
            data_sets.c.id == versions[-1], source_files.c.holds == "readings"
        )
        return [
            StoredFile(name, content, ReadOptions(**(options if position else of_readings | options)), headings)
            for name, content, options, headings, position, of_readings in self.database.rows(listing)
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

    def _one(self, listing: Select[Any]) -> Entry:
        if not (found := self._entries(listing)):
            raise InputError(_GONE, "data")
        return found[0]

    def _version(self, series: str, version: int) -> Entry:
        return self._one(_ENTRIES.where(data_sets.c.series == series, data_sets.c.version == version))

    def _read(self, entry: Entry) -> DataSet:
        with self.database.engine.connect() as connection:
            if not (row := connection.execute(select(data_sets).where(data_sets.c.id == entry.id)).first()):
                raise InputError(_GONE, "data")
            data = unpack(row, Pieces.load(connection, entry.series, digests_of(row.parts)))

        def loader(version: int | None) -> Callable[[], DataSet] | None:
            return (lambda: self._load(self._version(entry.series, version))) if version else None

        return replace(data, previous=loader(entry.version - 1), before_latest_readings=loader(entry.before_upload))

    def _copy(self, demo_id: str) -> str:
        return self.start(replace(self.get(demo_id), name=self.free_name(DEMO_COPY)), Upload())

    def _follow(self, after: Entry, changed: Changed, upload: Upload, before_upload: int | None) -> str | None:
        """The id of the version made after that one, or None if someone else has made it."""
        try:
            with self.database.changing(f"{changed.what}, in {quoted(after.name)}") as connection:
                made = self._insert(connection, changed, upload, after, before_upload)
        except IntegrityError:
            if self.entry(after.id).is_latest:
                raise
            return None
        return self._announced(made)

    def _announced(self, data_id: str) -> str:
        for tell in self.when_saved:
            tell(data_id)
        return data_id

    def _insert(
        self, connection: Connection, changed: Changed, upload: Upload, after: Entry | None, before_upload: int | None
    ) -> str:
        packed, pieces = pack(changed.data)
        record = new_record(changed.data.name) | packed
        record |= {"series": record["id"], "version": 1, "revision": 1}
        if after:
            # The name is read again, in case the fleet has just been renamed.
            naming = select(*data_sets.c["name", "revision"]).where(data_sets.c.id == after.id)
            if not (named := connection.execute(naming).first()):
                raise InputError("Nothing was saved: that version of the fleet is no longer in the workspace. Reload.")
            record |= {"series": after.series, "version": after.version + 1} | named._asdict()
        record |= {
            "read_options": upload.options.model_dump(exclude_defaults=True),
            "made_by": self.database.actor().name,
            "change": changed.what,
            "before_upload": before_upload,
        }
        connection.execute(insert(data_sets), record)
        pieces.store(connection, record["series"])
        files = [*(("readings", file) for file in upload.readings), *upload.tables.items()]
        for position, (holds, file) in enumerate(files):
            original = {"data_set_id": record["id"], "position": position, "name": file.name, "content": file.content}
            connection.execute(insert(source_files), original | {"holds": holds} | choice_columns(file))
        return str(record["id"])


def _with_limits(seen: Sequence[Limit], typed: Sequence[Limit], data: DataSet) -> Changed:
    """Only the limits that were changed on the page are changed in the latest version."""
    limits = {limit.parameter: limit for limit in data.limits}
    changes = [(old, new) for old, new in zip(seen, typed, strict=True) if old != new]
    for old, new in changes:
        if limits.get(old.parameter) not in (old, new):
            raise InputError(_OVERTAKEN)
        limits[old.parameter] = new
    what = f"Changed the limits of {listed([old.parameter for old, _ in changes], most=3)}"
    return Changed(replace(data, limits=tuple(limits.values()), limit_notes=()), what)
