"""Read everything in a workspace, to find damage before a planner does."""

import hashlib
import tempfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Engine, Table, select

from fleetdash.phrases import quoted
from fleetdash.workspace.backup import back_up
from fleetdash.workspace.damage import damage_in
from fleetdash.workspace.database import Location
from fleetdash.workspace.engines import disposing, reason, sqlite_engine
from fleetdash.workspace.formats import LATEST, format_of, migrate, refuse_newer
from fleetdash.workspace.packing import digests_of, unpack
from fleetdash.workspace.pieces import Pieces
from fleetdash.workspace.schema import attachments, data_sets, documents, metadata, pieces, source_files


@dataclass(frozen=True)
class Checked:
    damage: list[str]
    counts: dict[str, int] = field(default_factory=dict)  # of what was read, by its noun


def check(location: Location) -> Checked:
    """It changes nothing. An older format is read from a migrated copy."""
    location.require_workspace()
    with location.opening():
        if not location.url and (damage := damage_in(location.file, every_page=True)):
            return Checked([damage])
        with disposing(location.engine()) as engine:
            with engine.connect() as connection:
                found = format_of(connection)
            refuse_newer(found, f"The workspace in {location}")
            return contents(engine) if found == LATEST else _migrated_contents(engine)


def damage_in_backup(file: Path) -> list[str]:
    """Within its pages, which were checked as it was made. A newer release's backup cannot be judged."""
    with disposing(sqlite_engine(file)) as engine:
        with engine.connect() as connection:
            found = str(format_of(connection))
        if found > LATEST:
            return []
        return (contents(engine) if found == LATEST else _migrated_contents(engine)).damage


def _migrated_contents(engine: Engine) -> Checked:
    with tempfile.TemporaryDirectory() as folder:
        back_up(engine, file := Path(folder, "copy"))
        with disposing(sqlite_engine(file)) as copy:
            with copy.begin() as connection:
                migrate(connection)
            return contents(copy)


def contents(engine: Engine) -> Checked:
    damage: list[str] = []
    rows: dict[Table, int] = {}
    for table in metadata.sorted_tables:
        try:
            with _snapshot(engine) as connection:
                keys = connection.execute(select(*table.primary_key)).all()
                rows[table] = len(keys)
                damage += _unreadable(connection, table, keys)
        except Exception as error:
            damage.append(f"the table {table.name} cannot be read ({reason(error)})")
    files = rows.get(attachments, 0) + rows.get(source_files, 0)
    counts = {"fleet version": rows.get(data_sets, 0), "file": files, "saved document": rows.get(documents, 0)}
    return Checked(list(dict.fromkeys(damage)), counts)


def _snapshot(engine: Engine) -> Connection:
    """What a planner deletes meanwhile must not look lost."""
    connection = engine.connect()
    return connection.execution_options(isolation_level="REPEATABLE READ") if engine.name != "sqlite" else connection


def _unreadable(connection: Connection, table: Table, keys: Any) -> Iterator[str]:
    for key in keys:
        this = [column == value for column, value in zip(table.primary_key, key, strict=True)]
        try:
            row = connection.execute(select(table).where(*this)).one()
            if table is data_sets:
                unpack(row, Pieces.load(connection, row.series, digests_of(row.parts)))
            elif table is pieces and hashlib.sha256(zlib.decompress(row.content)).hexdigest() != row.digest:
                yield "a piece of a fleet's tables is not as it was stored"
        # Garbled bytes can make any of the decoders fail in any way.
        except Exception:
            yield f"{_named(connection, table, this)} cannot be read"


def _named(connection: Connection, table: Table, this: list[Any]) -> str:
    if table is data_sets:
        name, version = connection.execute(select(*table.c["name", "version"]).where(*this)).one()
        return f"version {version} of the fleet {quoted(name)}"
    if table is documents:
        name, kind = connection.execute(select(*table.c["name", "kind"]).where(*this)).one()
        return f"the {kind} {quoted(name)}"
    if table in (attachments, source_files):
        return f"the file {quoted(connection.execute(select(table.c.name).where(*this)).one().name)}"
    return "a piece of a fleet's tables" if table is pieces else f"a row of the table {table.name}"
