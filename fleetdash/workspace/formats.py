"""The numbered formats of a workspace, and the way from one to the next."""

from pathlib import Path

from sqlalchemy import Connection, inspect

from fleetdash.errors import InputError

# The last in `migrations/versions`. Asking Alembic would slow every start.
LATEST = "0006"


def format_of(connection: Connection) -> str | None:
    """None where there is no workspace yet."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def refuse_newer(found: str | None, subject: str) -> None:
    if found is not None and found > LATEST:
        raise InputError(f"{subject} was made by a newer FleetDash. Upgrade to open it.")


def migrate(connection: Connection, to: str = LATEST) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    config.attributes["connection"] = connection
    command.upgrade(config, to)
