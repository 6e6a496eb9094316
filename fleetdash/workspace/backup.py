"""A backup is one SQLite file, whatever the workspace runs on. Both ways are one transaction, so servers may run on."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, Engine, Table, delete, insert, inspect, select
from sqlalchemy.exc import DBAPIError

from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.workspace.changes import Database
from fleetdash.workspace.database import DATABASE_FILE, open_database, sqlite_engine
from fleetdash.workspace.schema import accounts, changes, metadata, settings

# The secret key stays where it is.
_TABLES = [table for table in metadata.sorted_tables if table is not settings]


def back_up(database: Database, file: Path) -> None:
    if file.exists():
        raise InputError(f"{file} exists already. Choose another name.")
    isolation = {"isolation_level": "REPEATABLE READ"} if database.engine.name == "postgresql" else {}
    try:
        with tempfile.TemporaryDirectory(dir=file.parent) as folder:
            source = database.engine.connect().execution_options(**isolation)
            with _opened(Path(folder)) as target, source, target.begin() as copy:
                _copy(source, copy, _TABLES)
            # Only a whole backup ever has the name.
            Path(folder, DATABASE_FILE).replace(file)
    except (OSError, DBAPIError) as error:
        raise InputError(f"No backup was made: {getattr(error, 'orig', None) or error}.") from None


def restore(database: Database, file: Path) -> None:
    """All gives way to the backup's, but for the record of changes and any accounts. An older backup is migrated."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            shutil.copyfile(file, copy := Path(folder, DATABASE_FILE))
            engine = sqlite_engine(copy)
            is_backup = inspect(engine).has_table("data_sets")
            engine.dispose()
            if not is_backup:
                raise InputError(f"{file} is not a FleetDash backup.")
            what = f"Restored the backup {quoted(file.name)}"
            with _opened(Path(folder)) as backup, backup.connect() as source, database.changing(what) as target:
                # Older accounts would bring back old passwords, or with none, switch sign-in off.
                has_accounts = target.execute(select(accounts)).first() is not None
                tables = [table for table in _TABLES if not (has_accounts and table is accounts)]
                for table in reversed(tables):
                    if table is not changes:
                        target.execute(delete(table))
                _copy(source, target, tables)
    except (OSError, DBAPIError) as error:
        raise InputError(f"Nothing was restored from {file}: {getattr(error, 'orig', None) or error}.") from None


@contextmanager
def _opened(folder: Path) -> Iterator[Engine]:
    engine = open_database(folder)
    try:
        yield engine
    finally:
        engine.dispose()


def _copy(source: Connection, target: Connection, tables: list[Table]) -> None:
    recorded = set(target.scalars(select(changes.c.id)))
    for table in tables:
        # A row at a time: each may hold a whole upload.
        for row in source.execute(select(table), execution_options={"yield_per": 1}):
            if table is not changes or row.id not in recorded:
                target.execute(insert(table), row._asdict())
