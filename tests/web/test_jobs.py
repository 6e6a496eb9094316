"""Work is shared, stops when nobody waits, and refuses nobody. Gates hold it still, so nothing here is timed."""

import math
import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from fleetdash import progress
from fleetdash.analyses.forecast import backtest, cautions, fleet_fit
from fleetdash.progress import CancelledError, Signal
from fleetdash.questions import ANALYSES
from fleetdash.tables.options import ReadOptions
from fleetdash.web import jobs, question
from fleetdash.web.jobs import Job
from fleetdash.workspace.store import Workspace
from tests.support import read
from tests.web.asking import OpenPage, started
from tests.web.test_returning import DATED

PATIENCE = 60


class Gate:
    """A function that waits at its start until the gate is opened, and can be cancelled there."""

    def __init__(self, function):
        self.function = function
        self.calls = []
        self.entered = threading.Semaphore(0)
        self.stopped = threading.Semaphore(0)
        self.is_open = threading.Event()

    def __call__(self, *arguments, **keywords):
        self.calls.append(arguments)
        self.entered.release()
        deadline = time.monotonic() + PATIENCE
        try:
            while not self.is_open.wait(0.01):
                assert time.monotonic() < deadline
                progress.advance(0.25)
        except CancelledError:
            self.stopped.release()
            raise
        return self.function(*arguments, **keywords)


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr(question, "WAIT_SECONDS", 0.01)
    return started(tmp_path)


@pytest.fixture
def fleet(tmp_path):
    return Workspace(tmp_path).data_sets.add(read(DATED, limit=10), [], ReadOptions())


@pytest.fixture
def policy(monkeypatch):
    analysis = ANALYSES["maintenance-policy"]
    monkeypatch.setitem(ANALYSES, "maintenance-policy", replace(analysis, run=(gate := Gate(analysis.run))))
    yield gate
    gate.is_open.set()


def test_two_users_share_one_run_and_one_cancelling_leaves_it_to_the_other(site, policy):
    first, second = (OpenPage(site, "maintenance-policy", machine=each) for each in ("127.0.0.1", "127.0.0.2"))
    while (first.ask()["running"], second.ask()["running"]) != (0.25, 0.25):
        assert len(policy.calls) <= 1
    assert first.ask({"cancel": True}) == {"cancelled": True}
    policy.is_open.set()
    assert second.answered()["token"] == first.answered()["token"]
    assert len(policy.calls) == 1


@pytest.mark.parametrize("how", ["cancel", "type on", "type wrongly", "leave", "fall silent"])
def test_work_that_nobody_waits_for_stops(site, policy, monkeypatch, how):
    monkeypatch.setattr(jobs, "HOLD_SECONDS", 0)
    page = OpenPage(site, "maintenance-policy")
    page.ask()
    assert policy.entered.acquire(timeout=PATIENCE)
    if how == "cancel":
        page.ask({"cancel": True})
    elif how == "leave":
        assert page.client.post(f"/_leave/{page.visit}").status_code == 204
    elif how == "fall silent":
        monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 0)
        page.ask()
    else:
        page.ask(horizon_hours="120" if how == "type on" else "many")
    assert policy.stopped.acquire(timeout=PATIENCE)


def test_four_keystrokes_during_a_first_fit_make_one_fit(site, fleet, monkeypatch):
    monkeypatch.setattr(jobs, "HOLD_SECONDS", PATIENCE)
    monkeypatch.setattr(fleet_fit, "corrected", fit := Gate(fleet_fit.corrected))
    page = OpenPage(site, "ranking", {"data": fleet})
    page.ask(gamma="80")
    assert fit.entered.acquire(timeout=PATIENCE)
    assert ["running" in page.ask(gamma=gamma) for gamma in ("8", "85", "85.5")] == [True] * 3
    fit.is_open.set()
    assert "85.5" in str(page.answered()["parts"])
    data = site.workspace.data_sets.get(fleet)
    assert sum(call[0] is data for call in fit.calls) == 1


def test_one_users_long_runs_take_turns_and_keep_no_page_from_anyone(site, fleet, policy, monkeypatch):
    monkeypatch.setattr(jobs, "QUICK_SECONDS", 0)
    runs = [OpenPage(site, "maintenance-policy", {"horizon_hours": f"{hours}00"}) for hours in range(1, 17)]
    for page in runs:
        page.ask()
    assert [page.ask()["queued"] for page in runs] == [True] * 14 + [False] * 2
    assert "parts" in OpenPage(site, "overview", {"data": fleet}, machine="127.0.0.2").answered()
    assert [page.ask()["queued"] for page in runs] == [True] * 14 + [False] * 2

    assert "parts" in OpenPage(site, "ranking", {"data": fleet}).answered()
    OpenPage(site, "maintenance-policy", {"horizon_hours": "50"}).ask()
    assert "you have begun 16 long runs since" in runs[0].answered()["error"]
    policy.is_open.set()
    assert all("parts" in page.answered() for page in reversed(runs[1:]))


def test_a_long_job_gives_way_to_a_quick_one_but_not_for_ever(monkeypatch):
    pool, gate = jobs.Jobs(), threading.Event()

    def work():
        gate.wait(PATIENCE)
        raise CancelledError

    monkeypatch.setattr(jobs, "GIVING_WAY_SECONDS", math.inf)
    monkeypatch.setattr(jobs, "QUICK_SECONDS", 0)
    long = pool.watch("programme", "Ann", "a", work)
    assert long.signal() is Signal.GO
    monkeypatch.setattr(jobs, "QUICK_SECONDS", math.inf)
    quick = pool.watch("ranking", "Bob", "b", work)
    assert (long.signal(), quick.signal()) == (Signal.PAUSE, Signal.GO)
    long.gives_way_until = -math.inf
    assert long.signal() is Signal.GO
    gate.set()


def test_the_overview_shows_the_due_list_before_the_track_record(site, fleet, monkeypatch):
    record = Gate(backtest.track_record)
    for module in (backtest, cautions):
        monkeypatch.setattr(module, "track_record", record)
    page = OpenPage(site, "overview", {"data": fleet})
    page.ask()
    assert record.entered.acquire(timeout=PATIENCE)
    first = page.ask()
    assert "running" in first
    assert "track record is still being worked out" in str(first["parts"])
    early_list = page.client.get(page.links()[0]).text
    assert "parts" not in page.ask({"shown": first["token"]})

    record.is_open.set()
    assert "being worked out" not in str(page.answered()["parts"])
    assert page.client.get(page.links()[0]).text == early_list
    assert len(early_list.splitlines()) == 3


def test_saving_a_version_works_out_its_overview_for_a_later_visit(site, fleet, monkeypatch):
    monkeypatch.setitem(
        ANALYSES, "overview", replace(ANALYSES["overview"], run=(run := Gate(ANALYSES["overview"].run)))
    )
    run.is_open.set()
    data_sets = site.workspace.data_sets
    with site.app.server.test_request_context():
        site.app.server.preprocess_request()
        newer = data_sets.change(
            fleet, 1, data_sets.get(fleet).name, [replace(data_sets.get(fleet).limits[0], upper=4)]
        )
    assert run.entered.acquire(timeout=PATIENCE)
    assert "version 2" in str(OpenPage(site, "overview", {"data": newer}).answered()["parts"])
    assert len(run.calls) == 1


def test_a_provisional_result_is_made_once_and_only_when_asked_for():
    job, made = Job("key", lambda _: Signal.GO), []
    assert job.provisional(str) is None
    with progress.watching(job):
        for number in (1, 2):
            progress.show(lambda number=number: made.append(number) or number)
    assert (job.provisional(str), job.provisional(str), made) == ("2", "2", [2])


def test_stages_of_work_share_one_bar_and_can_be_cancelled():
    whole = progress.Progress()
    with progress.watching(whole):
        with progress.stage(0.2, 0.6), progress.stage(0.5, 1):
            progress.advance(0.5)
            assert whole.share == pytest.approx(0.5)
        assert whole.share == pytest.approx(0.6)
        whole.cancel()
        with pytest.raises(CancelledError), progress.stage(0.6, 1):
            progress.advance()


@pytest.mark.parametrize("name", ["overview", "residual-life"])
def test_work_that_can_take_minutes_moves_its_bar(site, fleet, name):
    page, shares = site.questions[name], [0.0]
    bar = progress.Progress()
    bar.reach = shares.append
    for cache in (backtest._record, backtest._replay):
        cache.cache_clear()
    with progress.watching(bar):
        ANALYSES[name].result(page.scenario(page.filled(site, {"data": fleet})), site.workspace.sources)
    assert np.diff(sorted([*shares, 1.0])).max() <= 0.5
