"""What every stored thing has in common: an id, a name and a date; and changes that are allowed, whole and recorded."""

import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Engine, Executable, insert
from sqlalchemy.exc import DatabaseError, OperationalError

from fleetdash.errors import InputError
from fleetdash.tables.cells.names import clean_text
from fleetdash.workspace.damage import damage_in
from fleetdash.workspace.engines import STORAGE_ERRORS, file_of, is_set_aside, make_whole, move_log_into_file, reason
from fleetdash.workspace.schema import changes

LONGEST_NAME = 120
ASK_FOR_A_CHECK = "The workspace may be damaged: ask the administrator to run `fleetdash check`."


@dataclass(frozen=True)
class Actor:
    name: str
    is_planner: bool

    def require_planner(self) -> None:
        if not self.is_planner:
            raise InputError("Viewers can explore, but cannot change anything stored. Ask a planner.")


COMMAND_LINE = Actor("the command line", is_planner=True)


@dataclass(frozen=True)
class Database:
    engine: Engine
    actor: Callable[[], Actor]  # who is asking just now
    _closed: threading.Event = field(default_factory=threading.Event)

    def rows(self, statement: Executable) -> list[Any]:
        with self.engine.connect() as connection:
            return list(connection.execute(statement))

    @contextmanager
    def changing(self, what: str) -> Iterator[Connection]:
        """The one way to change what planners share. The record comes first, and waits for any restore to end."""
        actor = self.actor()
        actor.require_planner()
        self._refuse_damaged()
        with self.writing() as connection:
            record_change(connection, actor, what)
            yield connection
        # For a process that is ended with no chance to close.
        move_log_into_file(self.engine)

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction, with no role asked for and no record made. If it returns, it is in the workspace."""
        try:
            with self.engine.connect() as connection:
                with connection.begin():
                    yield connection
                    # Asked while this holds the lock for writing, which `close` waits for.
                    if self._closed.is_set():
                        raise InputError("Nothing was saved: the server is stopping. Save again when it is back.")
                if is_set_aside(connection):
                    raise InputError("Nothing was saved: the workspace has just been restored. Reload, and try again.")
        except (DatabaseError, OSError) as error:
            # The others, such as a broken constraint, are for the caller.
            if type(error) is not DatabaseError and not isinstance(error, OperationalError | OSError):
                raise
            raise InputError(f"Nothing was saved: {reason(error)}. {_remedy(error)}") from error

    def close(self) -> bool:
        """No later write is confirmed. It says whether SQLite's file is left whole by itself."""
        self._closed.set()
        file = file_of(self.engine)
        is_whole = file is None or make_whole(file)
        self.engine.dispose()
        return is_whole

    def _refuse_damaged(self) -> None:
        """A connection remembers pages, and would confirm a change to a file that has been emptied or overwritten."""
        # Any other trouble is for the change itself to meet, and to name.
        with suppress(*STORAGE_ERRORS):
            if (file := file_of(self.engine)) and damage_in(file, every_page=False):
                raise InputError(f"Nothing was saved. {ASK_FOR_A_CHECK}")


def record_change(connection: Connection, actor: Actor, what: str) -> None:
    connection.execute(insert(changes), {"id": secrets.token_hex(8), "at": now(), "who": actor.name, "what": what})


def _remedy(error: Exception) -> str:
    if "locked" in reason(error):
        return "A restore or another long change is under way. Try again in a minute."
    if isinstance(error, OperationalError):
        return "Check the server's disk, and try again."
    return ASK_FOR_A_CHECK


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
