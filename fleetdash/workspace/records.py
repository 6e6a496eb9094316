"""What every stored thing has in common: an id, a name, a date, and changes that land whole or not at all."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import OperationalError

from fleetdash.errors import InputError
from fleetdash.tables.names import clean_text

LONGEST_NAME = 120


def new_record(name: str) -> dict[str, Any]:
    return {
        "id": secrets.token_hex(6),
        "name": checked_name(name),
        "created_at": datetime.now(UTC).replace(tzinfo=None),
    }


def checked_name(name: str) -> str:
    if not 0 < len(cleaned := clean_text(name)) <= LONGEST_NAME:
        raise InputError(f"Give it a name of 1 to {LONGEST_NAME} characters.", "name")
    return cleaned


@contextmanager
def changing(engine: Engine) -> Iterator[Connection]:
    try:
        with engine.begin() as connection:
            yield connection
    except OperationalError as error:
        raise InputError(f"Nothing was saved: {error.orig}. Check the server's disk, and try again.") from error
