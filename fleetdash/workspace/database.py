"""Open a workspace's database, and bring it up to this version."""

import os
import sqlite3
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import DBAPIError

from fleetdash.errors import InputError

DATABASE_FILE = "fleetdash.sqlite"
WAIT_FOR_WRITER_SECONDS = 30


def default_folder() -> Path:
    return Path(os.environ.get("FLEETDASH_WORKSPACE") or user_data_path("fleetdash", appauthor=False))


def open_database(folder: Path) -> Engine:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        url = URL.create("sqlite", database=str(folder / DATABASE_FILE))
        engine = create_engine(url, connect_args={"timeout": WAIT_FOR_WRITER_SECONDS})
        event.listen(engine, "connect", _prepare)
        event.listen(engine, "begin", _begin)
        _migrate(engine)
    except (OSError, DBAPIError) as error:
        reason = error.orig if isinstance(error, DBAPIError) else error.strerror
        raise InputError(f"Cannot open the workspace in {folder}: {reason}.", "workspace") from None
    except CommandError:
        raise InputError(f"The workspace in {folder} was made by a newer FleetDash. Upgrade to open it.") from None
    return engine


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
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
