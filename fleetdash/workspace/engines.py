"""Connections to SQLite and PostgreSQL, and what differs between the two."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, DisconnectionError

from fleetdash.errors import InputError

WAIT_FOR_WRITER_SECONDS = 30
CONNECT_SECONDS = 10
MOST_CONNECTIONS = 40
UPKEEP_LOCK = 226
# What the disk or either driver may raise.
STORAGE_ERRORS = (OSError, DBAPIError, sqlite3.Error)


class _FileConnection(sqlite3.Connection):
    """It knows which file it has open, because a restore may put another under the same name."""

    file: Path
    opened: os.stat_result

    def is_set_aside(self) -> bool:
        try:
            return not os.path.samestat(self.opened, self.file.stat())
        except FileNotFoundError:
            return True


def reason(error: BaseException) -> str:
    """In the words of the system or the driver, without the statement that failed."""
    cause = getattr(error, "orig", None) or getattr(error, "strerror", None) or error
    return " ".join(str(cause).split()).rstrip(".")


def log_of(file: Path) -> Path:
    """SQLite writes each change here first."""
    return file.with_name(f"{file.name}-wal")


def new_sqlite_file(file: Path) -> None:
    # It will hold password hashes and the secret key.
    file.touch(0o600, exist_ok=False)
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")


def start_log(file: Path) -> None:
    """With a log, readers and a writer do not wait for each other. The file remembers it; a backup has none."""
    with closing(connect(file)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")


def connect(file: Path, mode: str = "rw") -> sqlite3.Connection:
    """It never creates the file."""
    if not (opened := file.stat()).st_size:
        # SQLite would take it for a new database, and delete the log beside it.
        raise sqlite3.DatabaseError("the file is empty")
    path = quote(os.fsencode(file.absolute().as_posix()))
    connection = sqlite3.connect(
        f"file://{'' if path.startswith('/') else '/'}{path}?mode={mode}",
        uri=True,
        timeout=WAIT_FOR_WRITER_SECONDS,
        # Left to itself, the driver commits each step of a migration separately.
        isolation_level=None,
        check_same_thread=False,
        factory=_FileConnection,
    )
    connection.file = file
    connection.opened = opened
    return connection


def reading(file: Path) -> closing[sqlite3.Connection]:
    """A connection that leaves the files as they are.

    One that may write would move the log into the file as it closed, even a log that belongs to another file. One
    that may not would leave an empty log behind where there was none.
    """
    return closing(connect(file, "ro" if log_of(file).exists() else "rw"))


def reading_without_log(file: Path) -> closing[sqlite3.Connection]:
    return closing(connect(file, "ro&immutable=1"))


def sqlite_engine(file: Path) -> Engine:
    url = URL.create("sqlite", database=str(file))
    engine = create_engine(url, creator=lambda: _prepared(file), max_overflow=MOST_CONNECTIONS)
    event.listen(engine, "checkout", _drop_if_set_aside)
    event.listen(engine, "begin", _begin)
    return engine


def postgresql_engine(url: str) -> Engine:
    if not url.startswith(("postgresql://", "postgres://", "postgresql+psycopg://")):
        raise InputError("The address must begin with postgresql://.", "database_url")
    try:
        address = make_url(url).set(drivername="postgresql+psycopg")
        if "connect_timeout" not in address.query and "PGCONNECT_TIMEOUT" not in os.environ:
            address = address.update_query_dict({"connect_timeout": str(CONNECT_SECONDS)})
        return create_engine(address, pool_pre_ping=True, max_overflow=MOST_CONNECTIONS)
    except ImportError:
        raise InputError("PostgreSQL needs its driver. Install FleetDash with the extra [postgresql].") from None
    except (ValueError, ArgumentError):
        raise InputError("That is not a database address.", "database_url") from None


@contextmanager
def disposing(engine: Engine) -> Iterator[Engine]:
    try:
        yield engine
    finally:
        engine.dispose()


def file_of(engine: Engine) -> Path | None:
    """None for PostgreSQL."""
    return Path(str(engine.url.database)) if engine.name == "sqlite" else None


def is_set_aside(connection: Connection) -> bool:
    driver = connection.connection.driver_connection
    return isinstance(driver, _FileConnection) and driver.is_set_aside()


@contextmanager
def sole_writer(engine: Engine) -> Iterator[Connection]:
    """A transaction during which every other writer waits, in any process. Readers go on."""
    with engine.connect().execution_options(sole_writer=True) as connection, connection.begin():
        if engine.name == "postgresql":
            # Several servers may start at once, on a database that has no table to lock yet.
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({UPKEEP_LOCK})")
            # Every change begins with its record. Preferences have none.
            for table in ("changes", "preferences"):
                if inspect(connection).has_table(table):
                    connection.exec_driver_sql(f"LOCK TABLE {table} IN EXCLUSIVE MODE")
        yield connection


def move_log_into_file(engine: Engine) -> None:
    """As much of SQLite's log as can be moved without waiting. Whatever stays in the log is safe there."""
    if file := file_of(engine):
        with suppress(*STORAGE_ERRORS), closing(connect(file)) as connection:
            connection.execute("PRAGMA wal_checkpoint(PASSIVE)")


def make_whole(file: Path) -> bool:
    """Whether the file now holds everything without its log. It waits for a writer, and for readers of an old state."""
    deadline = time.monotonic() + WAIT_FOR_WRITER_SECONDS
    with suppress(*STORAGE_ERRORS), closing(connect(file)) as connection:
        # SQLite gives up at once if another connection is moving the log just now.
        while connection.execute("PRAGMA wal_checkpoint(FULL)").fetchone()[0]:
            if time.monotonic() > deadline:
                return False
            time.sleep(0.05)
        # Emptying the log is only tidiness, and not worth a wait.
        connection.execute("PRAGMA busy_timeout = 0")
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        return True
    return False


def _prepared(file: Path) -> sqlite3.Connection:
    connection = connect(file)
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
    return connection


def _drop_if_set_aside(connection: _FileConnection, *_pool: Any) -> None:
    if connection.is_set_aside():
        raise DisconnectionError


def _begin(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("sole_writer") else "BEGIN")
