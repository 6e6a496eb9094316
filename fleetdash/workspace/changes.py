"""What every stored thing has in common: an id, a name and a date; and changes that are allowed, whole and recorded."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Engine, Executable, insert
from sqlalchemy.exc import OperationalError

from fleetdash.errors import InputError
from fleetdash.tables.cells.names import clean_text
from fleetdash.workspace.schema import changes

LONGEST_NAME = 120


@dataclass(frozen=True)
class Actor:
    name: str
    is_planner: bool

    def require_planner(self) -> None:
        if not self.is_planner:
            raise InputError("Viewers can explore, but cannot change anything stored. Ask a planner.")


@dataclass(frozen=True)
class Database:
    engine: Engine
    actor: Callable[[], Actor]  # who is asking just now

    def rows(self, statement: Executable) -> list[Any]:
        with self.engine.connect() as connection:
            return list(connection.execute(statement))

    @contextmanager
    def changing(self, what: str) -> Iterator[Connection]:
        """The one way to write. The record comes first, which in SQLite also takes the lock for writing."""
        actor = self.actor()
        actor.require_planner()
        try:
            with self.engine.begin() as connection:
                connection.execute(
                    insert(changes), {"id": secrets.token_hex(8), "at": now(), "who": actor.name, "what": what}
                )
                yield connection
        except OperationalError as error:
            raise InputError(f"Nothing was saved: {error.orig}. Check the server's disk, and try again.") from error


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def new_record(name: str) -> dict[str, Any]:
    return {"id": secrets.token_hex(6), "name": checked_name(name), "created_at": now()}


def checked_name(name: str) -> str:
    if not 0 < len(cleaned := clean_text(name)) <= LONGEST_NAME:
        raise InputError(f"Give it a name of 1 to {LONGEST_NAME} characters.", "name")
    return cleaned


def as_id(text: object) -> str:
    """Anything that cannot be an id matches nothing. PostgreSQL would choke on some of it."""
    return text if isinstance(text, str) and text.isascii() and text.isalnum() else ""
