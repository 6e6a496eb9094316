"""Each kind of damage to the SQLite files is noticed, and a backup goes back over it."""

import random
import shutil
import sqlite3
from contextlib import closing

import pytest

from fleetdash.errors import InputError
from fleetdash.tables.table import SourceFile
from fleetdash.workspace import health
from fleetdash.workspace.backup import back_up
from fleetdash.workspace.checking import check
from fleetdash.workspace.damage import damage_in
from fleetdash.workspace.database import DATABASE_FILE, Location
from fleetdash.workspace.engines import log_of
from fleetdash.workspace.health import Health
from fleetdash.workspace.restoring import restore
from fleetdash.workspace.store import Workspace
from tests.support import FILES
from tests.workspace.stored import column

PAGE = 4096


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """A backup, the workspace some changes later, and a log from between the two."""
    folder = tmp_path_factory.mktemp("sound")
    workspace = Workspace(folder)
    workspace.scenarios.add("Backed up", "", {})
    workspace.accounts.add("early", "planner", None)
    back_up(workspace.database.engine, folder / "backup")
    workspace.attachments.add("lives", SourceFile("small", bytes(20_000)))
    shutil.copy(log_of(folder / DATABASE_FILE), folder / "old-log")
    workspace.accounts.add("late", "viewer", None)
    for number in range(12):
        workspace.scenarios.add(f"Later {number}", "", {"note": f"{number} words " * 300})
    workspace.attachments.add("lives", SourceFile("large", random.Random(1).randbytes(200_000)))
    workspace.close()
    return folder


@pytest.fixture
def location(sound, tmp_path):
    shutil.copy(sound / DATABASE_FILE, tmp_path)
    return Location(tmp_path)


def overwrite(file, start, content):
    with file.open("rb+") as opened:
        opened.seek(start, 0 if start >= 0 else 2)
        opened.write(content)


def under_another_log(file, sound):
    """As when a backup is copied over the file by hand, after a crash."""
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("DELETE FROM attachments")
        connection.commit()
        log = log_of(file).read_bytes()
    shutil.copy(sound / "backup", file)
    log_of(file).write_bytes(log)


def emptied_beside_its_log(file, sound):
    file.write_bytes(b"")
    shutil.copy(sound / "old-log", log_of(file))


DAMAGE = {
    "truncated": lambda file, _: file.write_bytes(file.read_bytes()[: 30 * PAGE]),
    "truncated within a page": lambda file, _: file.write_bytes(file.read_bytes()[:1000]),
    "emptied": lambda file, _: file.write_bytes(b""),
    "emptied beside its log": emptied_beside_its_log,
    "lost, but for its log": lambda file, sound: (file.unlink(), shutil.copy(sound / "old-log", log_of(file))),
    "overwritten": lambda file, _: file.write_bytes(random.Random(2).randbytes(100_000)),
    "overwritten in its tables": lambda file, _: overwrite(file, PAGE, b"\xff" * 8 * PAGE),
    "overwritten in an upload": lambda file, _: overwrite(file, -10 * PAGE, bytes(2 * PAGE)),
    "bad header": lambda file, _: overwrite(file, 0, b"not the header!!"),
    "bad page size": lambda file, _: overwrite(file, 16, b"\x00\x07"),
    "stale log": lambda file, sound: shutil.copy(sound / "old-log", log_of(file)),
    "another file's log": under_another_log,
}


def files_in(folder):
    """Not the index to the log, which SQLite makes anew."""
    return {each.name: each.read_bytes() for each in folder.glob(f"{DATABASE_FILE}*") if "-shm" not in each.name}


@pytest.mark.parametrize("kind", DAMAGE)
def test_damage_is_noticed_and_restored_over_and_its_files_are_kept(location, sound, kind):
    DAMAGE[kind](location.file, sound)
    damaged = files_in(location.folder)
    assert check(location).damage
    assert Health(location.engine()).status() == "damaged"
    with pytest.raises(InputError, match="No backup was made"):
        back_up(location.engine(), location.folder / "worthless")
    restored = restore(location, sound / "backup")
    assert files_in(restored.replaced) == damaged
    assert (check(location).damage, Health(location.engine()).status()) == ([], "ok")
    with closing(Workspace(location.folder)) as workspace:
        assert [each.name for each in workspace.scenarios.entries()] == ["Backed up"]
        assert workspace.accounts.named("early")


@pytest.mark.parametrize("kind", ["truncated", "emptied", "lost, but for its log", "bad header"])
def test_a_damaged_workspace_is_not_taken_for_a_new_one(location, sound, kind):
    DAMAGE[kind](location.file, sound)
    damaged = files_in(location.folder)
    with pytest.raises(InputError, match=r"is damaged: .*fleetdash restore"):
        Workspace(location.folder)
    assert files_in(location.folder) == damaged


def test_opening_never_moves_a_stale_log_into_a_sound_file(location, command):
    with closing(Workspace(location.folder)) as workspace:
        # The log has the page of the accounts, but not that of their index.
        workspace.accounts.set_role("late", "planner")
        log = log_of(location.file).read_bytes()
        workspace.accounts.add("latest", "planner", None)
    log_of(location.file).write_bytes(log)
    assert damage_in(location.file, every_page=False) is None
    before = files_in(location.folder)
    with pytest.raises(InputError, match=r"is sound without fleetdash\.sqlite-wal"):
        Workspace(location.folder)
    assert "move the log away" in command("check", "--workspace", location.folder).stdout
    assert files_in(location.folder) == before
    log_of(location.file).unlink()
    assert column(location.file, "SELECT name FROM accounts ORDER BY name") == ["early", "late", "latest"]


@pytest.mark.parametrize("kind", ["emptied", "overwritten"])
def test_no_save_is_confirmed_into_a_file_that_is_ruined_under_a_server(location, sound, kind):
    with closing(Workspace(location.folder)) as workspace:
        workspace.scenarios.add("Before", "", {})
        DAMAGE[kind](location.file, sound)
        with pytest.raises(InputError, match=r"Nothing was saved.*fleetdash check"):
            workspace.scenarios.add("Lost", "", {})


def test_the_accounts_and_the_record_are_kept_if_they_can_be_read(location, sound):
    DAMAGE["overwritten in an upload"](location.file, sound)
    assert not restore(location, sound / "backup").lost_accounts
    with closing(Workspace(location.folder)) as workspace:
        assert [(each.name, each.role) for each in workspace.accounts.all()] == [
            ("early", "planner"),
            ("late", "viewer"),
        ]
        assert workspace.changes(2)[1].what == "Uploaded the file “large”"


def test_the_commands_say_what_is_wrong_and_what_was_done(location, sound, command):
    flags = ("--workspace", location.folder)
    DAMAGE["bad header"](location.file, sound)
    before, restored = command("check", *flags), command("restore", sound / "backup", *flags)
    after = command("check", *flags)
    assert [each.returncode for each in (before, restored, after)] == [1, 0, 0]
    assert "file is not a database" in before.stdout
    assert str(next(location.folder.glob("damaged-*"))) in restored.stdout
    assert "passwords that they had then: early." in restored.stderr
    assert "is sound. It holds 0 fleet versions, 0 files and 1 saved document." in after.stdout


def test_check_reads_within_the_pages_too(location):
    content = location.file.read_bytes()
    overwrite(location.file, content.index(b'{"note": "7'), b"garbled")
    assert check(location).damage == ["the scenario “Later 7” cannot be read"]


def test_damage_within_the_pages_is_named_by_backup_and_refused_by_restore(location, command):
    overwrite(location.file, location.file.read_bytes().index(b'{"note": "7'), b"garbled")
    done = command("backup", file := location.folder / "copy", "--workspace", location.folder)
    assert (done.returncode, "the scenario “Later 7” cannot be read" in done.stderr) == (1, True)
    with pytest.raises(InputError, match=r"Nothing was restored.*“Later 7” cannot be read"):
        restore(Location(location.folder / "other"), file)
    assert not (location.folder / "other").exists()


def test_a_restore_goes_over_a_released_workspace_whose_damage_shows_only_once_migrated(tmp_path, sound):
    location, released = Location(tmp_path), (FILES / "workspace-0003.sqlite").read_bytes()
    location.file.write_bytes(released.replace(b"password_hash", b"passwxrd_hash"))
    assert restore(location, sound / "backup").damage == "no such column: password_hash"
    assert check(location).damage == []


def test_a_large_workspace_is_read_through_in_the_background(location, sound, monkeypatch):
    monkeypatch.setattr(health, "READ_AT_ONCE_BYTES", 0)
    DAMAGE["overwritten in an upload"](location.file, sound)
    watch = Health(location.engine())
    watch.status()
    watch._scan.join()
    assert watch.status() == "damaged"
    restore(location, sound / "backup")
    assert watch.status() == "ok"


def test_a_save_into_a_file_that_was_set_aside_meanwhile_is_not_confirmed(location, sound):
    DAMAGE["overwritten in an upload"](location.file, sound)
    with closing(Workspace(location.folder)) as workspace:
        with pytest.raises(InputError, match="just been restored"), workspace.database.changing("Overtaken"):
            restore(location, sound / "backup")
        workspace.scenarios.add("Afterwards", "", {})
    with closing(Workspace(location.folder)) as workspace:
        assert [each.name for each in workspace.scenarios.entries()] == ["Afterwards", "Backed up"]
