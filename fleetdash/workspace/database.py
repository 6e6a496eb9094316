"""Find a workspace's database, create it, or bring it up to this version."""

import logging
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_data_path
from sqlalchemy import Engine

from fleetdash.errors import InputError
from fleetdash.workspace.backup import back_up, dated, sync_folder
from fleetdash.workspace.damage import damage_on_opening, is_present, remedy_for
from fleetdash.workspace.engines import (
    STORAGE_ERRORS,
    disposing,
    move_log_into_file,
    new_sqlite_file,
    postgresql_engine,
    reason,
    sole_writer,
    sqlite_engine,
    start_log,
)
from fleetdash.workspace.formats import LATEST, format_of, migrate, refuse_newer

DATABASE_FILE = "fleetdash.sqlite"
# Its warnings reach standard error even where nobody has set logging up.
LOG = logging.getLogger("fleetdash.workspace")


def default_folder() -> Path:
    return Path(os.environ.get("FLEETDASH_WORKSPACE") or user_data_path("fleetdash", appauthor=False))


@dataclass(frozen=True)
class Location:
    """The PostgreSQL database at `url`, or else SQLite in `folder`. Automatic backups go in the folder for both."""

    folder: Path
    url: str | None = None

    def __str__(self) -> str:
        if not self.url:
            return str(self.folder.absolute())
        # The whole address may hold a password.
        name = self.engine().url.database
        return f"the database {name}" if name else "that database"

    @property
    def file(self) -> Path:
        # SQLite keeps its log beside the file that a link leads to.
        return (self.folder / DATABASE_FILE).resolve()

    def engine(self) -> Engine:
        """It neither creates nor migrates."""
        return postgresql_engine(self.url) if self.url else sqlite_engine(self.file)

    @contextmanager
    def opening(self) -> Iterator[None]:
        if not self.url and os.path.isfile(self.folder):  # noqa: PTH113 - Path.is_file raises where rights are lacking
            raise InputError(f"{self} is a file. A workspace is the folder that holds {DATABASE_FILE}.", "workspace")
        try:
            yield
        except STORAGE_ERRORS as error:
            raise InputError(f"Cannot open the workspace in {self}: {reason(error)}.", self._flag) from None

    def has_workspace(self) -> bool:
        with self.opening():
            if not self.url:
                return is_present(self.file)
            with disposing(self.engine()) as engine, engine.connect() as connection:
                return format_of(connection) is not None

    def require_workspace(self) -> None:
        if not self.has_workspace():
            raise InputError(f"There is no workspace in {self}.", self._flag)

    def refuse_damaged(self) -> None:
        with self.opening():
            if not self.url and (damage := damage_on_opening(self.file)):
                raise InputError(
                    f"The workspace in {self} is damaged: {damage}. {remedy_for(self.file)} "
                    f"To start afresh instead, move {DATABASE_FILE} and {DATABASE_FILE}-wal away."
                )

    def automatic_backup(self, engine: Engine, name: str) -> Path:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"No backup was made in {self.folder}: {reason(error)}.") from None
        file = self.folder.absolute() / f"{dated(name)}.sqlite"
        back_up(engine, file)
        return file

    @property
    def _flag(self) -> str:
        return "database_url" if self.url else "workspace"


def open_database(location: Location) -> Engine:
    with location.opening():
        if not location.url and not is_present(location.file):
            _create_sqlite(location)
        location.refuse_damaged()
        engine = location.engine()
        try:
            with engine.connect() as connection:
                found = format_of(connection)
            if found != LATEST:
                _bring_up_to_date(location, engine)
            if not location.url:
                start_log(location.file)
        except BaseException:
            engine.dispose()
            raise
    return engine


def _create_sqlite(location: Location) -> None:
    """It gets its name only when it is whole. So an empty file of that name is always a damaged one."""
    file = location.file
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=file.parent) as folder:
        new_sqlite_file(made := Path(folder, DATABASE_FILE))
        with disposing(sqlite_engine(made)) as engine, engine.begin() as connection:
            migrate(connection)
        try:
            # Unlike renaming, this cannot replace one that another process has made meanwhile.
            file.hardlink_to(made)
        except OSError:
            if file.exists():
                return
            made.rename(file)
    sync_folder(file.parent)
    LOG.warning("Created a new workspace in %s.", location)


def _bring_up_to_date(location: Location, engine: Engine) -> None:
    with sole_writer(engine) as connection:
        # Another server may have got here first.
        if (found := format_of(connection)) == LATEST:
            return
        refuse_newer(found, f"The workspace in {location}")
        backup = None if found is None else _backup_before_migrating(location, engine, found)
        try:
            migrate(connection)
        except BaseException:
            # Nothing has changed, and a service that is restarted again and again must not fill the disk.
            if backup:
                backup.unlink()
            raise
    move_log_into_file(engine)
    if backup:
        LOG.warning(
            "Migrated the workspace in %s from format %s to %s. It was backed up first, to %s.",
            *(location, found, LATEST, backup),
        )
    else:
        LOG.warning("Created a new workspace in %s.", location)


def _backup_before_migrating(location: Location, engine: Engine, found: str) -> Path:
    try:
        return location.automatic_backup(engine, f"before-migration-from-{found}")
    except InputError as error:
        raise InputError(
            f"The workspace must be backed up before it is migrated, and is unchanged. {error}", "workspace"
        ) from None
