"""A backup is one SQLite file, whatever the workspace runs on: one moment's state, in the format that it has then."""

import os
import sqlite3
import tempfile
from collections.abc import Iterable
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection, Engine, MetaData, Table, insert, select

from fleetdash.errors import InputError
from fleetdash.workspace.damage import REMEDY, damage_in
from fleetdash.workspace.engines import (
    STORAGE_ERRORS,
    connect,
    disposing,
    file_of,
    new_sqlite_file,
    reading,
    reason,
    sqlite_engine,
)
from fleetdash.workspace.formats import format_of, migrate, refuse_newer


def back_up(engine: Engine, file: Path) -> None:
    """It only reads the workspace, so servers may run on, whichever release they are."""
    if file.exists():
        raise InputError(f"{file} exists already. Choose another name.")
    try:
        with tempfile.TemporaryDirectory(dir=file.parent) as folder:
            copy = Path(folder, "backup")
            if source := file_of(engine):
                copy_sqlite(source, copy)
            else:
                _copy_postgresql(engine, copy)
            if damage := damage_in(copy, every_page=True):
                raise InputError(f"No backup was made, because the workspace is damaged: {damage}. {REMEDY}")
            _finish(copy)
            # Only a whole backup ever has the name.
            copy.replace(file)
            sync_folder(file.parent)
    except STORAGE_ERRORS as error:
        raise InputError(f"No backup was made in {file.parent}: {reason(error)}.") from None


def dated(name: str) -> str:
    return f"{name}-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}"


def copy_sqlite(source: Path, copy: Path) -> None:
    """Page by page, with whatever is still in the log."""
    copy.touch(0o600, exist_ok=False)
    with reading(source) as original, closing(sqlite3.connect(copy)) as target:
        original.backup(target)


def copy_rows(source: Connection, target: Connection, tables: Iterable[Table]) -> None:
    for table in tables:
        # A row at a time: each may hold a whole upload.
        for row in source.execute(select(table), execution_options={"yield_per": 1}):
            target.execute(insert(table), row._asdict())


def sync_folder(folder: Path) -> None:
    """So that a new name outlasts a power cut. Windows cannot open a folder, and some file systems refuse."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError:
        return


def _copy_postgresql(engine: Engine, copy: Path) -> None:
    with engine.connect().execution_options(isolation_level="REPEATABLE READ") as source:
        found = format_of(source)
        assert found is not None
        refuse_newer(found, "The workspace")
        new_sqlite_file(copy)
        with disposing(sqlite_engine(copy)) as copy_engine, copy_engine.begin() as target:
            migrate(target, to=found)
            tables = MetaData()
            tables.reflect(target, only=lambda name, _: name not in ("alembic_version", "settings"))
            copy_rows(source, target, tables.sorted_tables)


def _finish(copy: Path) -> None:
    """Leave one file, with no trace of the secret key or of what was deleted for good."""
    with closing(connect(copy)) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")
        connection.execute("PRAGMA secure_delete = ON")
        if connection.execute("PRAGMA freelist_count").fetchone()[0]:
            connection.execute("VACUUM")
        if connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'settings'").fetchall():
            connection.execute("DELETE FROM settings")
    with copy.open("rb+") as written:
        os.fsync(written.fileno())
