"""What only a real server shows: signals, the reading of requests, and commands from another process."""

import http.client
import json
import re
import shutil
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import pytest

from fleetdash.analyses.examples import example
from fleetdash.errors import InputError
from fleetdash.web.app import LARGEST_BODY
from fleetdash.workspace.backup import back_up
from fleetdash.workspace.database import DATABASE_FILE, Location
from fleetdash.workspace.restoring import restore
from fleetdash.workspace.store import Workspace
from tests.support import ROOT
from tests.workspace.stored import column

# Its letters х and Р end in bytes that Latin-1 takes for spaces.
PLANNER = "Рябых"
COPIES = "SELECT id FROM documents WHERE name LIKE '%(copy)'"


@dataclass
class Server:
    process: subprocess.Popen
    port: int
    folder: Path
    scenario: str
    action: str = ""

    def ask(self, path, body=None, headers=None):
        headers = {"REMOTE_USER": PLANNER.encode()} if headers is None else headers
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=90)) as connection:
            method, content = ("POST", json.dumps(body)) if body else ("GET", None)
            connection.request(method, path, content, headers | {"Content-Type": "application/json"})
            response = connection.getresponse()
            return response.status, response.read().decode()

    def save(self, headers=None):
        """Press Duplicate, and say whether that was confirmed."""
        if not self.action:
            callbacks = json.loads(self.ask("/_dash-dependencies")[1])
            self.action = next(each["output"] for each in callbacks if each["inputs"][0]["id"] == "action")
        outputs = [each.split(".", 1) for each in self.action.strip(".").split("...")]
        pressed = {"action": "duplicate", "id": self.scenario, "at": 1}
        body = {
            "output": self.action,
            "outputs": [{"id": name, "property": part} for name, part in outputs],
            "inputs": [{"id": "action", "property": "data", "value": pressed}],
            "changedPropIds": ["action.data"],
        }
        status, answer = self.ask("/_dash-update-component", body, headers)
        return status == 200 and "go-to" in json.loads(answer)["response"]

    @contextmanager
    def saving(self):
        """Three planners save as fast as they can, before the block, during it, and until each has tried after it."""
        confirmed, under_way, is_over = [], threading.Event(), threading.Event()

        def keep_saving():
            with suppress(OSError, http.client.HTTPException):
                while True:
                    is_last = is_over.is_set()
                    confirmed.append(self.save())
                    if len(confirmed) >= 6:
                        under_way.set()
                    if is_last:
                        return

        with ThreadPoolExecutor(3) as pool:
            planners = [pool.submit(keep_saving) for _ in range(3)]
            try:
                assert under_way.wait(90)
                yield confirmed
            finally:
                is_over.set()
        for each in planners:
            each.result()


@contextmanager
def running(folder):
    with closing(Workspace(folder)) as workspace:
        workspace.accounts.add(PLANNER, "planner", None)
        scenario = workspace.scenarios.add("First", "", example("wear-cost"))
        back_up(workspace.database.engine, folder / "backup")
    flags = ["--port", "0", "--workspace", folder, "--no-browser", "--user-header", "REMOTE_USER"]
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(
            [sys.executable, "-m", "fleetdash", *flags], stdout=subprocess.PIPE, stderr=log, cwd=ROOT
        ) as own,
    ):
        try:
            yield Server(own, int(re.findall(rb"127\.0\.0\.1:(\d+)", own.stdout.readline())[0]), folder, scenario)
        finally:
            own.kill()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running(tmp_path_factory.mktemp("server")) as started:
        yield started


def test_a_header_with_an_underscore_names_a_planner_in_cyrillic(server):
    assert server.save()
    assert server.save({"remote_user": PLANNER.upper().encode()})
    assert not server.save({"REMOTE_USER": "Другой".encode()})
    with closing(Workspace(server.folder)) as workspace:
        assert [change.who for change in workspace.changes(2)] == [PLANNER.upper(), PLANNER]


def test_only_the_spelling_that_the_proxy_overwrites_names_the_user(server):
    status, words = server.ask("/_dash-layout", headers={"Remote-User": PLANNER.encode()})
    assert (status, "header REMOTE_USER" in words) == (403, True)
    assert server.save({"REMOTE_USER": PLANNER.encode(), "Remote-User": "other"})


@pytest.mark.parametrize("asks_first", ["", "Expect: 100-continue\r\n"])
def test_an_oversized_body_is_refused_before_any_of_it_is_sent(server, asks_first):
    head = f"POST /sign-in HTTP/1.1\r\nHost: localhost\r\nContent-Length: {LARGEST_BODY + 1}\r\n{asks_first}\r\n"
    with socket.create_connection(("127.0.0.1", server.port), timeout=30) as connection:
        connection.sendall(head.encode())
        with connection.makefile("rb") as answer:
            assert answer.readline().startswith(b"HTTP/1.1 413")
            assert b"250 MB" in answer.read()


def test_each_save_confirmed_around_restores_is_in_a_safety_copy_or_in_the_workspace(server):
    location, backup = Location(server.folder), server.folder / "backup"
    restore(location, backup)
    with server.saving() as confirmed:
        copies = [restore(location, backup).replaced for _ in range(3)]
    back_up(location.engine(), afterwards := server.folder / "afterwards")
    assert all(confirmed)
    assert sum(len(column(file, COPIES)) for file in (*copies, afterwards)) == len(confirmed)


def test_a_running_server_reports_damage_and_goes_on_after_a_restore(server):
    location = Location(server.folder)
    assert server.save()
    Workspace(server.folder).close()
    location.file.write_bytes(location.file.read_bytes()[:9000])
    status, answer = server.ask("/healthz", headers={})
    assert (status, json.loads(answer)) == (503, {"status": "damaged"})
    assert restore(location, server.folder / "backup").damage
    assert (server.ask("/healthz", headers={})[0], server.save()) == (200, True)
    back_up(location.engine(), recovered := server.folder / "recovered")
    assert len(column(recovered, COPIES)) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals to one process.")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT"])
def test_the_file_alone_is_whole_after_a_signal_amid_saves_and_long_work(tmp_path, name):
    with running(tmp_path) as server, ThreadPoolExecutor(1) as pool, closing(Workspace(tmp_path)) as other:
        pool.submit(server.ask, "/_download/table/backtest/methods.csv")
        with server.saving() as confirmed:
            # Another process has the workspace open, so SQLite would not tidy up by itself.
            other.preferences.set("someone", "fleet", "in the log")
            server.process.send_signal(getattr(signal, name))
            assert server.process.wait(90) == 0
        alone = Path(shutil.copy(tmp_path / DATABASE_FILE, tmp_path / "alone"))
    assert column(alone, "PRAGMA integrity_check") == ["ok"]
    assert len(column(alone, COPIES)) >= sum(confirmed) >= 6
    assert column(alone, "SELECT value FROM preferences") == ["in the log"]
    assert "Traceback" not in (tmp_path / "log").read_text("utf-8")


def test_closing_leaves_the_file_whole_though_a_request_still_reads_and_confirms_no_later_save(tmp_path):
    workspace = Workspace(tmp_path)
    with workspace.database.engine.connect() as request:
        request.exec_driver_sql("SELECT * FROM documents").all()
        saved = workspace.scenarios.add("Held in the log by that reader", "", {})
        assert column(tmp_path / DATABASE_FILE, "SELECT id FROM documents") == []
        request.rollback()
        request.exec_driver_sql("SELECT * FROM documents").all()
        workspace.close()
        assert column(tmp_path / DATABASE_FILE, "SELECT id FROM documents") == [saved]
    with pytest.raises(InputError, match="the server is stopping"):
        workspace.scenarios.add("Late", "", {})
    assert [each.id for each in workspace.scenarios.entries()] == [saved]
