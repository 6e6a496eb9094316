"""What the administrator's commands say, ask and leave behind."""

import subprocess
import sys
from contextlib import closing

import pytest
from typer.testing import CliRunner

from fleetdash.cli import users
from fleetdash.errors import InputError
from fleetdash.workspace.backup import back_up
from fleetdash.workspace.database import DATABASE_FILE
from fleetdash.workspace.store import Workspace
from tests.support import FILES
from tests.workspace.stored import column


def test_a_command_that_creates_a_workspace_says_so_once(command, tmp_path, url):
    flags = ("--no-password", "--workspace", tmp_path / "mistyped", *(("--database-url", url) if url else ()))
    first, second = (command("user", "add", name, *flags) for name in "ab")
    place = "the database test_" if url else tmp_path / "mistyped"
    assert f"Created a new workspace in {place}" in first.stderr
    assert (first.stdout, second.stderr) == ("Added a as a planner.\n", "")


@pytest.mark.parametrize("words", ["check", "backup unwritten", "user remove a", "user role a viewer", "run -"])
def test_a_command_that_needs_a_workspace_creates_none(command, tmp_path, words):
    scenario = '{"analysis": "ranking", "data": "0123456789ab"}'
    done = command(*words.split(), "--workspace", tmp_path / "mistyped", input=scenario)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert f"There is no workspace in {tmp_path / 'mistyped'}" in done.stderr


def test_the_file_alone_is_whole_after_a_command_though_a_server_has_it_open(command, tmp_path):
    def alone(query):
        subprocess.run([sys.executable, "-S", "-c", copying, tmp_path / DATABASE_FILE, tmp_path / "alone"], check=True)
        return column(tmp_path / "alone", query)

    # In another process: closing the file in this one would give up SQLite's locks on it.
    copying = "import shutil, sys; shutil.copyfile(*sys.argv[1:])"
    with closing(Workspace(tmp_path)):
        command("user", "add", "late", "--no-password", "--workspace", tmp_path)
        assert alone("SELECT name FROM accounts") == ["late"]
        command("restore", FILES / "workspace-0003.sqlite", "--workspace", tmp_path)
        assert alone("SELECT id FROM documents") == column(FILES / "workspace-0003.sqlite", "SELECT id FROM documents")


def test_a_restore_into_a_new_folder_replaces_nothing_and_names_the_accounts(command, tmp_path, accounts):
    back_up(accounts.database.engine, file := tmp_path / "monday")
    done = command("restore", file, "--workspace", new := tmp_path / "new")
    assert (done.stdout, [each.name for each in new.iterdir()]) == (f"Restored {file}.\n", [DATABASE_FILE])
    assert "passwords that they had then: last." in done.stderr


def test_the_file_given_for_its_folder_is_pointed_out(command, tmp_path, accounts):
    done = command("check", "--workspace", tmp_path / DATABASE_FILE)
    assert (done.returncode, "A workspace is the folder" in done.stderr) == (2, True)


@pytest.mark.parametrize(("words", "refusal"), [("add LAST", "already an account"), ("passwd lost", "no account")])
def test_a_wrong_name_is_refused_before_a_password_is_asked_for(tmp_path, accounts, monkeypatch, words, refusal):
    monkeypatch.setattr(users, "_new_password", lambda: pytest.fail("It asked."))
    done = CliRunner().invoke(users.app, [*words.split(), "--workspace", str(tmp_path)])
    assert refusal in str(done.exception)


def test_an_account_may_have_a_name_as_a_proxy_sends_it(accounts):
    for name in ("Иван Петров", "o'brien+fleet@example.org", "BASE\\Ann Lee"):
        accounts.add(name, "planner", None)
        assert accounts.named(name.upper()).role == "planner"
    with pytest.raises(InputError, match="A name has"):
        accounts.add("a\tb", "planner", None)


@pytest.fixture
def accounts(tmp_path):
    with closing(Workspace(tmp_path)) as workspace:
        workspace.accounts.add("last", "planner", None)
        yield workspace.accounts


def test_a_script_removes_the_last_account_unasked_and_is_told_what_follows(command, tmp_path, accounts):
    accounts.add("other", "viewer", None)
    first, last = (command("user", "remove", name, "--workspace", tmp_path) for name in ("other", "last"))
    assert (first.stderr, last.returncode, last.stdout, accounts.all()) == ("", 0, "Removed last.\n", [])
    assert "there is no sign-in" in last.stderr


@pytest.mark.parametrize(
    ("flags", "typed", "is_asked", "stays"),
    [([], "\n", True, True), ([], "y\n", True, False), (["--yes"], "", False, False)],
)
def test_at_a_terminal_the_last_account_goes_only_on_a_yes(
    tmp_path, accounts, monkeypatch, flags, typed, is_asked, stays
):
    monkeypatch.setattr(users, "_is_at_terminal", lambda: True)
    done = CliRunner().invoke(users.app, ["remove", "Last", "--workspace", str(tmp_path), *flags], input=typed)
    assert ("Remove it?" in done.output, accounts.exist(), done.exit_code) == (is_asked, stays, int(stays))


def test_making_the_last_planner_a_viewer_is_pointed_out(command, tmp_path, accounts):
    done = command("user", "role", "last", "viewer", "--workspace", tmp_path)
    assert (done.returncode, accounts.named("last").role, "nobody can save" in done.stderr) == (0, "viewer", True)
