"""Whether an SQLite file is a sound workspace. Looking changes nothing."""

import re
import sqlite3
from contextlib import suppress
from pathlib import Path

from fleetdash.workspace.engines import STORAGE_ERRORS, log_of, reading, reading_without_log, reason
from fleetdash.workspace.formats import LATEST
from fleetdash.workspace.schema import metadata

REMEDY = "Put a backup back with `fleetdash restore FILE`, which keeps what it replaces."
# A file up to this size is read through while someone waits.
READ_AT_ONCE_BYTES = 32 * 1024**2
# SQLITE_ERROR is a missing table, or nonsense in the header. A full disk, a lock or a lack of rights is no damage.
_SIGNS = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_UNREADABLE = (sqlite3.SQLITE_IOERR_READ, sqlite3.SQLITE_IOERR_SHORT_READ)


def is_present(file: Path) -> bool:
    """A log without its file is a damaged workspace, and not the lack of one."""
    return log_of(file).exists() or file.exists()


def damage_in(file: Path, every_page: bool, with_log: bool = True) -> str | None:
    """What is wrong, if anything. Short of `every_page` it reads the ends of each table, which is quick at any size."""
    if not file.exists():
        return f"{file.name} is missing"
    if not file.stat().st_size:
        return f"{file.name} is empty"
    try:
        with reading(file) if with_log else reading_without_log(file) as connection:
            connection.execute("BEGIN")
            return _in_tables(connection) or (_in_pages(connection) if every_page else None)
    except UnicodeDecodeError:
        return "its list of tables is garbled"
    except sqlite3.DatabaseError as error:
        # The driver's own errors, such as for text that is not UTF-8, have no code.
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR)
        if code & 0xFF in _SIGNS or code in _UNREADABLE:
            return reason(error)
        raise


def damage_on_opening(file: Path) -> str | None:
    """Only a glance, so as not to slow the start. But opening would move a stale log into a sound file, for good."""
    if damage := damage_in(file, every_page=False):
        return damage
    if _has_log(file) and file.stat().st_size <= READ_AT_ONCE_BYTES and (damage := damage_in(file, every_page=True)):
        return damage if _is_sound_alone(file) else None
    return None


def remedy_for(file: Path) -> str:
    if _has_log(file) and _is_sound_alone(file):
        return (
            f"{file.name} is sound without {log_of(file).name}, which may be left from another copy. To go on with "
            f"the file alone, stop the server and move the log away. Otherwise: {REMEDY[0].lower()}{REMEDY[1:]}"
        )
    return REMEDY


def _has_log(file: Path) -> bool:
    with suppress(FileNotFoundError):
        return log_of(file).stat().st_size > 0
    return False


def _is_sound_alone(file: Path) -> bool:
    with suppress(*STORAGE_ERRORS):
        return damage_in(file, every_page=True, with_log=False) is None
    return False


def _in_tables(connection: sqlite3.Connection) -> str | None:
    tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    if not tables >= {"alembic_version", "data_sets"}:
        return "it holds none of FleetDash's data"
    found = connection.execute("SELECT max(version_num) FROM alembic_version").fetchone()[0]
    if not re.fullmatch(r"\d{4}", str(found)):
        return "the number of its format is lost"
    for name, table in metadata.tables.items():
        if found == LATEST:
            connection.execute(f"SELECT {', '.join(table.columns.keys())} FROM {name} LIMIT 0")
        if name in tables:
            for order in ("ASC", "DESC"):
                connection.execute(f"SELECT rowid FROM {name} NOT INDEXED ORDER BY rowid {order} LIMIT 1").fetchall()
    return None


def _in_pages(connection: sqlite3.Connection) -> str | None:
    verdict = connection.execute("PRAGMA integrity_check(1)").fetchone()[0]
    return None if verdict == "ok" else f"its pages do not fit together ({verdict.splitlines()[-1]})"
