"""A workspace: everything that is stored, in SQLite or PostgreSQL."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from sqlalchemy import insert, select
from sqlalchemy.exc import IntegrityError

from fleetdash.analyses.files import Saved, Sources
from fleetdash.workspace.accounts import Accounts
from fleetdash.workspace.attachments import Attachments
from fleetdash.workspace.bin import Bin
from fleetdash.workspace.changes import COMMAND_LINE, Actor, Database
from fleetdash.workspace.choices import Choices
from fleetdash.workspace.data_sets import DataSets
from fleetdash.workspace.database import LOG, Location, open_database
from fleetdash.workspace.documents import Documents
from fleetdash.workspace.preferences import Preferences
from fleetdash.workspace.schema import changes, settings
from fleetdash.workspace.sessions import Sessions


class Workspace:
    def __init__(self, folder: Path, url: str | None = None, actor: Callable[[], Actor] = lambda: COMMAND_LINE) -> None:
        self.database = Database(open_database(Location(folder, url)), actor)
        self.data_sets = DataSets(self.database)
        self.attachments = Attachments(self.database)
        self.choices = Choices(self.database)
        self.scenarios = Documents(self.database, "scenario")
        self.briefings = Documents(self.database, "briefing")
        self.accounts = Accounts(self.database)
        self.sessions = Sessions(self.database)
        self.preferences = Preferences(self.database)
        self.bin = Bin(self.database)
        self.sources = Sources(self.attachments.file, self.data_sets.get, self._saved)

    def close(self) -> None:
        if not self.database.close():
            LOG.warning(
                "The latest changes could not be moved out of fleetdash.sqlite-wal. Keep it with the workspace."
            )

    def _saved(self, scenario_id: str) -> Saved:
        scenario = self.scenarios.get(scenario_id)
        return Saved(scenario.name, scenario.content, self.sources)

    def changes(self, most: int) -> list[Any]:
        """When, who and what; the latest first."""
        return self.database.rows(select(*changes.c["at", "who", "what"]).order_by(changes.c.at.desc()).limit(most))

    def secret_key(self) -> str:
        """Made on first use, and shared by every server of this workspace."""
        stored = select(settings.c.value).where(settings.c.name == "secret_key")
        if not self.database.rows(stored):
            with suppress(IntegrityError), self.database.writing() as connection:
                connection.execute(insert(settings), {"name": "secret_key", "value": secrets.token_hex(32)})
        return str(self.database.rows(stored)[0][0])
