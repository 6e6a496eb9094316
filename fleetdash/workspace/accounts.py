"""Who may sign in. Viewers explore; planners may also change what is stored."""

import re
import secrets
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args

from sqlalchemy import ColumnElement, delete, insert, select, update
from sqlalchemy.exc import IntegrityError
from werkzeug.security import check_password_hash, generate_password_hash

from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.workspace.changes import Database, as_id
from fleetdash.workspace.schema import accounts

Role = Literal["viewer", "planner"]
SHORTEST_PASSWORD = 8
_NAME = re.compile(r"[\w .@'+\\-]{1,80}")
_HASH = re.compile(r"([\w:]+\$\w+\$[0-9a-f]+)?", re.ASCII)


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    password_hash: str
    session_key: str


@dataclass(frozen=True)
class Accounts:
    database: Database

    def all(self) -> list[Account]:
        return [Account(*row) for row in self.database.rows(select(accounts).order_by(accounts.c.name))]

    def exist(self) -> bool:
        return bool(self.database.rows(select(accounts.c.name).limit(1)))

    def named(self, name: str) -> Account | None:
        return self._one(accounts.c.name == _key(name)) if _is_name(_key(name)) else None

    def of_session(self, session_key: str) -> Account | None:
        return self._one(accounts.c.session_key == as_id(session_key))

    def verify(self, name: str, password: str) -> Account | None:
        account = self.named(name)
        # An unknown name takes as long as a known one.
        matches = check_password_hash((account and account.password_hash) or _decoy(), password)
        return account if matches else None

    def add(self, name: str, role: Role, password: str | None) -> None:
        """With no password, it only gives a role to someone whom a proxy signs in."""
        name = self.free_name(name)
        try:
            with self.database.changing(f"Added the {role} {quoted(name)}") as connection:
                connection.execute(insert(accounts), {"name": name, "role": role, **_credentials(password)})
        except IntegrityError:
            raise _taken(name) from None

    def free_name(self, name: str) -> str:
        """As it would be stored."""
        if not _is_name(name := _key(name)):
            raise InputError("A name has 1 to 80 letters, digits, spaces, or any of . - _ @ ' + \\")
        if self.named(name):
            raise _taken(name)
        return name

    def set_password(self, name: str, password: str) -> None:
        with self.database.changing(f"Set the password of {quoted(self.stored_name(name))}") as connection:
            connection.execute(update(accounts).where(accounts.c.name == _key(name)).values(_credentials(password)))

    def set_role(self, name: str, role: Role) -> None:
        """Open sessions have it from their next request."""
        with self.database.changing(f"Made {quoted(self.stored_name(name))} a {role}") as connection:
            connection.execute(update(accounts).where(accounts.c.name == _key(name)).values(role=role))

    def remove(self, name: str) -> None:
        with self.database.changing(f"Removed the account {quoted(self.stored_name(name))}") as connection:
            connection.execute(delete(accounts).where(accounts.c.name == _key(name)))

    def stored_name(self, name: str) -> str:
        if (account := self.named(name)) is None:
            raise InputError(f"There is no account named {quoted(name)}.")
        return account.name

    def _one(self, condition: ColumnElement[bool]) -> Account | None:
        return next((Account(*row) for row in self.database.rows(select(accounts).where(condition))), None)


def new_session_key() -> str:
    return secrets.token_hex(24)


def is_account(name: object, role: object, password_hash: object, session_key: object) -> bool:
    """For a row out of a damaged file."""
    if not (isinstance(name, str) and isinstance(password_hash, str) and isinstance(session_key, str)):
        return False
    return _is_name(name) and role in get_args(Role) and bool(_HASH.fullmatch(password_hash))


def _taken(name: str) -> InputError:
    return InputError(f"There is already an account named {quoted(name)}.")


def _key(name: str) -> str:
    # Some systems send й as и and a mark.
    return unicodedata.normalize("NFC", name.strip()).casefold()


def _is_name(key: str) -> bool:
    """Many scripts write their vowels as marks, which are not letters to `re`."""
    letters = "".join("a" if unicodedata.category(each).startswith("M") else each for each in key)
    return bool(_NAME.fullmatch(letters))


def _credentials(password: str | None) -> dict[str, str]:
    if password is not None and len(password) < SHORTEST_PASSWORD:
        raise InputError(f"A password needs {SHORTEST_PASSWORD} or more characters.")
    return {"password_hash": generate_password_hash(password) if password else "", "session_key": new_session_key()}


@cache
def _decoy() -> str:
    return generate_password_hash(secrets.token_hex(24))
