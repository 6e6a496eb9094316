"""Open a workspace's database, and bring it up to this version."""

import os
import sqlite3
from contextlib import suppress
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import DBAPIError

from fleetdash.errors import InputError

DATABASE_FILE = "fleetdash.sqlite"
WAIT_FOR_WRITER_SECONDS = 30
MOST_CONNECTIONS = 40
MIGRATION_LOCK = 226


def default_folder() -> Path:
    return Path(os.environ.get("FLEETDASH_WORKSPACE") or user_data_path("fleetdash", appauthor=False))


def open_database(folder: Path, url: str | None = None) -> Engine:
    """The PostgreSQL database at `url`, or else SQLite in `folder`."""
    place = "that database" if url else folder
    try:
        if url:
            engine = _postgresql_engine(url)
        else:
            folder.mkdir(parents=True, exist_ok=True)
            # It holds password hashes and the secret key.
            with suppress(FileExistsError):
                (folder / DATABASE_FILE).touch(0o600, exist_ok=False)
            engine = sqlite_engine(folder / DATABASE_FILE)
        _migrate(engine)
    except (OSError, DBAPIError) as error:
        reason = error.orig if isinstance(error, DBAPIError) else error.strerror
        raise InputError(
            f"Cannot open the workspace in {place}: {reason}.", "database_url" if url else "workspace"
        ) from None
    except CommandError:
        raise InputError(f"The workspace in {place} was made by a newer FleetDash. Upgrade to open it.") from None
    return engine


def sqlite_engine(file: Path) -> Engine:
    url = URL.create("sqlite", database=str(file))
    engine = create_engine(url, connect_args={"timeout": WAIT_FOR_WRITER_SECONDS}, max_overflow=MOST_CONNECTIONS)
    event.listen(engine, "connect", _prepare)
    event.listen(engine, "begin", _begin)
    return engine


def _postgresql_engine(url: str) -> Engine:
    if not url.startswith(("postgresql://", "postgres://", "postgresql+psycopg://")):
        raise InputError("The address must begin with postgresql://.", "database_url")
    try:
        return create_engine(
            make_url(url).set(drivername="postgresql+psycopg"), pool_pre_ping=True, max_overflow=MOST_CONNECTIONS
        )
    except ImportError:
        raise InputError("PostgreSQL needs its driver. Install FleetDash with the extra [postgresql].") from None
    except ValueError:
        raise InputError("That is not a database address.", "database_url") from None


def _prepare(connection: sqlite3.Connection, _record: object) -> None:
    # Left to itself, the driver commits each step of a migration separately.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")


def _begin(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN")


def _migrate(engine: Engine) -> None:
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    with engine.begin() as connection:
        if engine.name == "postgresql":
            # Several servers may start at once.
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({MIGRATION_LOCK})")
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
