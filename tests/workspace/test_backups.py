"""Backups, migrations and restores of a sound workspace, on SQLite and on PostgreSQL."""

import shutil
import socket
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory
from sqlalchemy import MetaData, text

from fleetdash.errors import InputError
from fleetdash.tables.options import ReadOptions
from fleetdash.workspace import database, engines, formats, restoring
from fleetdash.workspace.backup import back_up, copy_rows
from fleetdash.workspace.checking import check
from fleetdash.workspace.database import DATABASE_FILE, Location
from fleetdash.workspace.engines import disposing, sqlite_engine
from fleetdash.workspace.restoring import restore
from fleetdash.workspace.store import Workspace
from tests.support import FILES, source, three_aircraft
from tests.workspace.stored import column

UPLOAD = source(FILES / "three-aircraft.xlsx")
RELEASED = FILES / "workspace-0003.sqlite"


def format_at(location):
    with disposing(location.engine()) as engine, engine.connect() as connection:
        return formats.format_of(connection)


@pytest.fixture
def released(tmp_path, url):
    """A workspace as the release left it."""
    location = Location(tmp_path / "workspace", url)
    location.folder.mkdir()
    if not url:
        shutil.copy(RELEASED, location.file)
        return location
    file = Path(shutil.copy(RELEASED, tmp_path))
    with disposing(sqlite_engine(file)) as old, old.connect() as rows, disposing(location.engine()) as engine:
        tables = MetaData()
        tables.reflect(rows, only=lambda name, _: name != "alembic_version")
        with engine.begin() as target:
            formats.migrate(target, to="0003")
            copy_rows(rows, target, tables.sorted_tables)
    return location


def test_the_latest_format_is_the_last_migration():
    assert ScriptDirectory(Path(formats.__file__).with_name("migrations")).get_current_head() == formats.LATEST


def test_backup_and_check_never_migrate(released, tmp_path, command):
    flags = ("--workspace", released.folder, *(("--database-url", released.url) if released.url else ()))
    done = command("backup", file := tmp_path / "monday", *flags)
    assert (done.returncode, done.stderr, check(released).damage) == (0, "", [])
    if not released.url:
        assert [each.read_bytes() for each in released.folder.iterdir()] == [RELEASED.read_bytes()]
    assert [format_at(released)] == column(file, "SELECT * FROM alembic_version") == ["0003"]
    for query in ("SELECT content FROM source_files", "SELECT readings FROM data_sets", "SELECT id FROM documents"):
        assert column(file, query) == column(RELEASED, query) != []


def test_a_migration_makes_one_backup_first_even_if_servers_start_together(released, caplog):
    with ThreadPoolExecutor(3) as pool:
        for workspace in list(pool.map(lambda _: Workspace(released.folder, released.url), range(3))):
            workspace.close()
    (backup,) = released.folder.glob("before-*")
    assert (format_at(released), column(backup, "SELECT * FROM alembic_version")) == (formats.LATEST, ["0003"])
    assert column(backup, "SELECT content FROM source_files") == column(RELEASED, "SELECT content FROM source_files")
    assert caplog.text.count(f"backed up first, to {backup}") == 1


def test_with_no_room_for_its_backup_there_is_no_migration(released, monkeypatch):
    def full(_copy):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("fleetdash.workspace.backup._finish", full)
    with pytest.raises(InputError, match=r"backed up before it is migrated.*No space"):
        Workspace(released.folder, released.url)
    assert (format_at(released), list(released.folder.glob("before-*"))) == ("0003", [])


def test_a_migration_that_fails_leaves_the_workspace_as_it_was(released, monkeypatch):
    def interrupted(connection):
        formats.migrate(connection, to="0004")
        raise KeyboardInterrupt

    monkeypatch.setattr(database, "migrate", interrupted)
    with pytest.raises(KeyboardInterrupt):
        Workspace(released.folder, released.url)
    assert (format_at(released), list(released.folder.glob("before-*"))) == ("0003", [])


def test_a_backup_holds_neither_the_secret_key_nor_what_was_deleted_for_good(workspace, tmp_path):
    key = workspace.secret_key()
    workspace.bin.delete("file", workspace.attachments.add("lives", source("forgotten " * 5000)))
    workspace.bin.empty()
    back_up(workspace.database.engine, file := tmp_path / "monday")
    assert [each in file.read_bytes() for each in (key.encode(), b"forgotten", b"Emptied")] == [False, False, True]


def test_a_backup_restores_under_an_open_workspace(workspace, tmp_path, url):
    kept = workspace.data_sets.add(three_aircraft(), [UPLOAD], ReadOptions())
    saved = workspace.scenarios.add("Kept", "", {"a": [1.5]})
    workspace.accounts.add("planner", "planner", None)
    back_up(workspace.database.engine, file := tmp_path / "monday.sqlite")
    workspace.data_sets.add(three_aircraft(), [], ReadOptions())
    workspace.bin.delete("scenario", saved)
    workspace.accounts.remove("planner")
    restore(Location(tmp_path, url), file)
    assert [entry.id for entry in workspace.data_sets.entries()] == [kept, "demo-2"]
    assert (workspace.data_sets.file(kept, 0), workspace.scenarios.get(saved).content) == (UPLOAD, {"a": [1.5]})
    assert workspace.accounts.named("Planner").role == "planner"
    assert [what.split()[0] for _, _, what in workspace.changes(3)] == ["Restored", "Removed", "Deleted"]


def test_a_restore_never_switches_sign_in_off(workspace, tmp_path, url):
    back_up(workspace.database.engine, file := tmp_path / "before-accounts.sqlite")
    workspace.accounts.add("planner", "planner", None)
    before, saved = workspace.accounts.all(), workspace.scenarios.add("Later", "", {})
    restore(Location(tmp_path, url), file)
    assert workspace.accounts.all() == before
    with pytest.raises(InputError, match="no longer in the workspace"):
        workspace.scenarios.change(saved, 1, "Later", "", {})


@pytest.mark.parametrize("content", [b"", b"tail,hours\n", RELEASED.read_bytes()[:20_000]], ids=len)
def test_a_bad_backup_is_refused_before_anything_is_touched(tmp_path, content):
    (file := tmp_path / "monday").write_bytes(content)
    with pytest.raises(InputError, match="is damaged, or is not a FleetDash backup"):
        restore(Location(tmp_path / "workspace"), file)
    assert list(tmp_path.iterdir()) == [file]


def test_a_save_just_after_the_safety_copy_waits_for_the_restore(workspace, tmp_path, url, monkeypatch):
    back_up(workspace.database.engine, file := tmp_path / "monday")
    earlier, saves, copy = workspace.scenarios.add("Earlier", "", {}), [], Location.automatic_backup

    def copy_and_save(*arguments):
        made = copy(*arguments)
        saves.append(pool.submit(workspace.scenarios.add, "Meanwhile", "", {}))
        # Time enough to land, if nothing held it back.
        wait(saves, 0.2)
        return made

    monkeypatch.setattr(Location, "automatic_backup", copy_and_save)
    with ThreadPoolExecutor(1) as pool:
        restored = restore(Location(tmp_path, url), file)
    assert [saves[0].result()] == [each.id for each in workspace.scenarios.entries()]
    assert column(restored.replaced, "SELECT id FROM documents") == [earlier]


def test_a_restore_that_is_interrupted_changes_nothing(workspace, tmp_path, url, monkeypatch):
    def interrupted(*_arguments):
        raise KeyboardInterrupt

    saved = workspace.scenarios.add("Mine", "", {})
    monkeypatch.setattr(restoring, "record_change", interrupted)
    with pytest.raises(KeyboardInterrupt):
        restore(Location(tmp_path, url), RELEASED)
    assert [each.id for each in workspace.scenarios.entries()] == [saved]


def test_check_names_what_cannot_be_read(workspace, tmp_path, url):
    workspace.data_sets.add(three_aircraft(), [UPLOAD], ReadOptions())
    assert check(Location(tmp_path, url)).counts == {"fleet version": 1, "file": 1, "saved document": 0}
    with workspace.database.engine.begin() as connection:
        connection.execute(text("UPDATE pieces SET content = :garbled"), {"garbled": b"garbled"})
    assert "version 1 of the fleet “three-aircraft” cannot be read" in check(Location(tmp_path, url)).damage


def test_a_postgresql_server_that_never_answers_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(engines, "CONNECT_SECONDS", 2)  # the least that the driver takes
    monkeypatch.delenv("PGCONNECT_TIMEOUT", raising=False)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgresql://user:hidden@127.0.0.1:{silent.getsockname()[1]}/fleet"
        # With no time-out, this ends the wait with another message.
        rescue = threading.Timer(30, silent.close)
        rescue.start()
        with pytest.raises(InputError, match="in the database fleet: connection timeout expired") as refusal:
            Workspace(tmp_path, url)
        rescue.cancel()
    assert "hidden" not in str(refusal.value)
    assert engines.postgresql_engine(f"{url}?connect_timeout=60").url.query == {"connect_timeout": "60"}
    assert not (tmp_path / DATABASE_FILE).exists()
