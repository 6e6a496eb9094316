"""Put a backup in the place of a workspace, sound or damaged, while servers run on."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, Engine, Table, delete, insert, select, update

from fleetdash.errors import InputError
from fleetdash.phrases import listed, quoted
from fleetdash.workspace.accounts import is_account, new_session_key
from fleetdash.workspace.backup import copy_rows, dated, sync_folder
from fleetdash.workspace.changes import COMMAND_LINE, record_change
from fleetdash.workspace.checking import contents
from fleetdash.workspace.damage import damage_in, is_present
from fleetdash.workspace.database import DATABASE_FILE, Location, open_database
from fleetdash.workspace.engines import (
    STORAGE_ERRORS,
    disposing,
    log_of,
    make_whole,
    reading,
    reason,
    sole_writer,
    sqlite_engine,
    start_log,
)
from fleetdash.workspace.formats import LATEST, format_of, migrate, refuse_newer
from fleetdash.workspace.schema import accounts, changes, ended_sessions, metadata, settings

_REPLACED = [table for table in metadata.sorted_tables if table not in (accounts, changes, ended_sessions, settings)]
_SQLITE_SUFFIXES = ("", "-wal", "-shm", "-journal")


@dataclass(frozen=True)
class Restored:
    replaced: Path | None  # the safety copy or the folder of damaged files, unless there was no workspace
    damage: str | None = None
    lost_accounts: bool = False  # those of a damaged workspace could not be read
    taken_accounts: tuple[str, ...] = ()  # the backup's, if they are now in force


def restore(location: Location, file: Path) -> Restored:
    """All gives way to the backup's, but for the record of changes and any accounts. An older backup is migrated."""
    what = f"Restored the backup {quoted(file.name)}"
    try:
        with _opened_backup(file) as backup:
            is_file = not location.url and is_present(location.file)
            if is_file and (damage := _damage_at(location)):
                return _replace_files(location.file, backup, what, damage)
            return _replace_rows(location, backup, what)
    except STORAGE_ERRORS as error:
        raise InputError(f"Nothing was restored from {file}: {reason(error)}.") from None


def _damage_at(location: Location) -> str | None:
    if damage := damage_in(location.file, every_page=True):
        return damage
    # Only the latest format's columns are known, so an older one is judged again once it is migrated.
    with disposing(location.engine()) as engine, engine.connect() as connection:
        if format_of(connection) == LATEST:
            return None
    open_database(location).dispose()
    return damage_in(location.file, every_page=False)


@contextmanager
def _opened_backup(file: Path) -> Iterator[Engine]:
    """A copy of it, in the latest format."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copyfile(file, copy := Path(folder, DATABASE_FILE))
        # A workspace's own file will do as a backup, but after a crash its latest changes are in its log.
        with suppress(FileNotFoundError):
            shutil.copyfile(log_of(file), log_of(copy))
        if damage := damage_in(copy, every_page=True):
            raise InputError(f"Nothing was restored: {file} is damaged, or is not a FleetDash backup: {damage}.")
        with disposing(sqlite_engine(copy)) as engine:
            with engine.begin() as connection:
                refuse_newer(format_of(connection), str(file))
                migrate(connection)
            if unreadable := contents(engine).damage:
                raise InputError(
                    f"Nothing was restored: {file} is damaged: {listed(unreadable)}. Take an earlier backup. "
                    f"To open what is left of this one, copy it into an empty folder as {DATABASE_FILE}."
                )
            yield engine


def _replace_rows(location: Location, backup: Engine, what: str) -> Restored:
    is_new = not location.has_workspace()
    taken: tuple[str, ...] = ()
    with disposing(open_database(location)) as engine:
        # No save can come between the safety copy and the restore: it is in the one, or it follows the other.
        with backup.connect() as source, sole_writer(engine) as target:
            is_empty = is_new and not target.execute(select(changes.c.id).limit(1)).first()
            safety_copy = None if is_empty else location.automatic_backup(engine, "before-restore")
            for table in reversed(_REPLACED):
                target.execute(delete(table))
            copy_rows(source, target, _REPLACED)
            # Older accounts would bring back old passwords, or with none, switch sign-in off.
            if not target.execute(select(accounts)).first():
                copy_rows(source, target, [accounts])
                _sign_everyone_out(target)
                taken = _account_names(target)
            recorded = set(target.scalars(select(changes.c.id)))
            if missing := [row._asdict() for row in source.execute(select(changes)) if row.id not in recorded]:
                target.execute(insert(changes), missing)
            record_change(target, COMMAND_LINE, what)
        if not location.url:
            make_whole(location.file)
    return Restored(safety_copy, taken_accounts=taken)


def _replace_files(file: Path, backup: Engine, what: str, damage: str) -> Restored:
    """Running servers move to the new file by themselves, and confirm no save that went to the old one."""
    present = _readable_rows(file, accounts)
    if present is not None and not all(is_account(**row) for row in present):
        present = None
    with backup.begin() as connection:
        if present:
            connection.execute(delete(accounts))
            connection.execute(insert(accounts), present)
        taken = () if present else _account_names(connection)
        # Which sessions were signed out of may be lost.
        _sign_everyone_out(connection)
        connection.execute(delete(settings))
        _keep_readable_changes(file, connection)
        record_change(connection, COMMAND_LINE, f"{what} over a damaged workspace")
    backup.dispose()
    with tempfile.TemporaryDirectory(dir=file.parent) as folder:
        shutil.copyfile(str(backup.url.database), new := Path(folder, DATABASE_FILE))
        start_log(new)
        with new.open("rb+") as written:
            os.fsync(written.fileno())
        _take_rights(new, file)
        aside = _set_aside(file)
        new.replace(file)
    sync_folder(file.parent)
    return Restored(aside, damage, lost_accounts=present is None, taken_accounts=taken)


def _readable_rows(file: Path, table: Table) -> list[dict[str, object]] | None:
    names = table.columns.keys()
    with suppress(OSError, sqlite3.Error, UnicodeDecodeError), reading(file) as connection:
        rows = connection.execute(f"SELECT {', '.join(names)} FROM {table.name}")
        return [dict(zip(names, row, strict=True)) for row in rows]
    return None


def _keep_readable_changes(file: Path, target: Connection) -> None:
    """They show what was done after the backup, and has to be done again."""
    recorded = set(target.scalars(select(changes.c.id)))
    for row in _readable_rows(file, changes) or []:
        if row["id"] not in recorded and all(isinstance(value, str) for value in row.values()):
            with suppress(ValueError):
                target.execute(insert(changes), row | {"at": datetime.fromisoformat(str(row["at"]))})
                recorded.add(row["id"])


def _account_names(connection: Connection) -> tuple[str, ...]:
    return tuple(connection.scalars(select(accounts.c.name).order_by(accounts.c.name)))


def _sign_everyone_out(connection: Connection) -> None:
    for name in _account_names(connection):
        connection.execute(update(accounts).where(accounts.c.name == name).values(session_key=new_session_key()))


def _take_rights(new: Path, old: Path) -> None:
    """The server's user must be able to open it, even if root restores."""
    new.chmod(old.stat().st_mode & 0o777 if old.exists() else 0o600)
    owner = (old if old.exists() else old.parent).stat()
    if hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(new, owner.st_uid, owner.st_gid)


def _set_aside(file: Path) -> Path:
    """Under their own names, so that SQLite finds the log. The file goes first: nobody opens a log without it."""
    aside = file.with_name(dated("damaged"))
    aside.mkdir(0o700)
    for name in (file.name + suffix for suffix in _SQLITE_SUFFIXES):
        try:
            file.with_name(name).rename(aside / name)
        except FileNotFoundError:
            continue
        except PermissionError:
            # As on Windows, while any program has it open.
            with suppress(OSError):
                aside.rmdir()
            raise InputError(f"Nothing was restored: {name} cannot be moved. Stop the server, and try again.") from None
    return aside
