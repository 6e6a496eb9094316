"""Who is signed in. Only the end of a session is stored, so that people can still sign in when the disk is full."""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import delete, insert, select
from sqlalchemy.exc import IntegrityError

from fleetdash.workspace.accounts import Account, Accounts
from fleetdash.workspace.changes import Database, now
from fleetdash.workspace.schema import ended_sessions

SESSION_LIFE = timedelta(days=7)


@dataclass(frozen=True)
class Session:
    account: Account
    id: str
    expires_at: datetime

    @property
    def token(self) -> str:
        """For a signed cookie."""
        return f"{self.account.session_key} {self.id} {self.expires_at.isoformat()}"


@dataclass(frozen=True)
class Sessions:
    database: Database

    def begin(self, account: Account) -> Session:
        return Session(account, secrets.token_hex(16), now() + SESSION_LIFE)

    def resume(self, token: str) -> Session | None:
        """With the account as it is now."""
        try:
            key, session_id, expiry = token.split()
            expires_at = datetime.fromisoformat(expiry)
        except ValueError:
            # An earlier release's cookie, which could not be ended.
            return None
        if expires_at <= now() or self.database.rows(select(ended_sessions).where(ended_sessions.c.id == session_id)):
            return None
        account = Accounts(self.database).of_session(key)
        return Session(account, session_id, expires_at) if account else None

    def end(self, session: Session) -> None:
        # It may have been signed out of twice at once.
        with suppress(IntegrityError), self.database.writing() as connection:
            connection.execute(delete(ended_sessions).where(ended_sessions.c.expires_at < now()))
            connection.execute(insert(ended_sessions), {"id": session.id, "expires_at": session.expires_at})
