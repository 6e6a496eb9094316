"""What each user last chose or typed. It is theirs alone, so viewers may write it, and it is no recorded change."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.dialects import postgresql, sqlite

from fleetdash.errors import InputError
from fleetdash.workspace.changes import Database
from fleetdash.workspace.schema import preferences

LONGEST_KEY = 200
LONGEST_VALUE = 200_000


@dataclass(frozen=True)
class Preferences:
    database: Database

    def get(self, user: str, key: str) -> str | None:
        mine = select(preferences.c.value).where(preferences.c.user_name == user, preferences.c.key == key)
        rows = self.database.rows(mine)
        return str(rows[0][0]) if rows else None

    def set(self, user: str, key: str, value: str) -> None:
        if len(key) > LONGEST_KEY or len(value) > LONGEST_VALUE:
            raise InputError(f"That is too long to remember: the most is {LONGEST_VALUE:,} characters.")
        # PostgreSQL's text cannot hold it.
        value = value.replace("\0", "")
        dialect = postgresql if self.database.engine.name == "postgresql" else sqlite
        setting = dialect.insert(preferences).values(user_name=user, key=key, value=value)
        with self.database.writing() as connection:
            connection.execute(
                setting.on_conflict_do_update(index_elements=["user_name", "key"], set_={"value": value})
            )
