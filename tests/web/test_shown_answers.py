"""Downloads, Save and Add to briefing carry the answer that was shown."""

import datetime
import io
import json
import re
import tomllib
from dataclasses import replace
from types import SimpleNamespace

import openpyxl
import pytest

from fleetdash.analyses.due import items
from fleetdash.briefing.snapshot import unpack
from fleetdash.questions import ANALYSES
from fleetdash.reports.report import Report
from fleetdash.tables.options import ReadOptions
from fleetdash.web import answers, report_tables
from fleetdash.web.answers import Answer, Answers
from fleetdash.workspace.store import Workspace
from tests.support import read, source
from tests.web.asking import OpenPage, started, value_of
from tests.web.test_plan_page import from_file


@pytest.fixture
def fleet(tmp_path):
    """Both aircraft fall due within weeks of today."""
    rows = [
        f"{name},{datetime.date.today() - datetime.timedelta(30 - day)},{rate * day},{day / 10}\n"
        for name, rate in (("A", 2), ("B", 3))
        for day in (1, 15, 32 - rate)
    ]
    return Workspace(tmp_path).data_sets.add(
        read("aircraft,date,hours,play\n" + "".join(rows), limit=10), [], ReadOptions()
    )


def content(response):
    assert response.status_code == 200, response.text
    if response.data.startswith(b"PK"):
        return [list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(response.data))]
    return response.text


def crowd_out(page, monkeypatch):
    """Other answers take its place in memory, and working it out again would fail the test."""
    monkeypatch.setattr(answers, "MOST_IN_MEMORY", 1)
    other = OpenPage(page.site, "maintenance-policy")
    assert len({other.answered(horizon_hours=hours)["token"] for hours in ("100", "200")}) == 2
    name = page.question.name
    monkeypatch.setitem(ANALYSES, name, replace(ANALYSES[name], run=lambda *_: pytest.fail("It was worked out again.")))


def let_a_week_pass(monkeypatch):
    class Date(datetime.date):
        @classmethod
        def today(cls):
            return datetime.date.today() + datetime.timedelta(7)

    monkeypatch.setattr(items, "datetime", SimpleNamespace(date=Date))


def test_a_due_list_outlasts_other_answers_the_day_and_its_fleet(tmp_path, fleet, monkeypatch):
    page = OpenPage(site := started(tmp_path), "due", {"data": fleet})
    headline = site.jobs.answers.get(page.answered()["token"]).report.answer

    def files():
        beside = [page.download(f"/_download/{path}") for path in ("calendar/due.ics", "scenario/due.toml")]
        return [content(each) for each in (*map(page.client.get, page.links()), *beside)]

    shown = files()
    assert len(shown) == 4
    crowd_out(page, monkeypatch)
    let_a_week_pass(monkeypatch)
    stored = Workspace(tmp_path)
    stored.data_sets.change(fleet, 1, "Renamed", [replace(stored.data_sets.get(fleet).limits[0], upper=4)])
    assert files() == shown

    assert "Saved" in page.press("save", name="Monday")
    assert "Added" in page.press("add-to-briefing", name="", briefing="")
    (saved,) = stored.scenarios.entries(with_content=True)
    (finding,) = stored.briefings.entries(with_content=True)[0].content["findings"]
    assert (saved.summary, saved.content) == (headline, tomllib.loads(shown[-1]))
    assert (unpack(finding["snapshot"]).answer, finding["scenario"]["today"]) == (headline, saved.content["today"])


def test_a_plan_is_downloaded_and_saved_as_it_was_shown(tmp_path, monkeypatch):
    page = OpenPage(site := started(tmp_path), "plan", from_file(site)[1])
    hours = site.jobs.answers.get(page.answered()["token"]).report.result.hours.tolist()
    links = [link for link in page.links() if "/table/" not in link]
    assert [link.split("?")[0].split("#")[0][-4:] for link in links] == ["xlsx", ".ics"]
    shown = [content(page.client.get(link)) for link in links]
    crowd_out(page, monkeypatch)
    assert [content(page.client.get(link)) for link in links] == shown
    page.press("save", name="Winter")
    assert Workspace(tmp_path).scenarios.entries(with_content=True)[0].content["kept_plan"]["hours"] == hours
    assert tomllib.loads(page.download("/_download/scenario/plan.toml").text)["kept_plan"]["hours"] == hours


def test_later_rows_of_a_long_table_are_of_the_same_answer(tmp_path, fleet, monkeypatch):
    monkeypatch.setattr(report_tables, "MOST_ROWS_SENT", 1)
    page = OpenPage(site := started(tmp_path), "due", {"data": fleet})
    (stored,) = re.findall(r'"data": (\{"page".*?"answer": "\w+"\})', json.dumps(page.answered()))
    second = site.jobs.answers.get(page.drawn["token"]).report.tables[0].rows[1]["aircraft"]
    crowd_out(page, monkeypatch)
    grid = {"is": "grid", "source-of": "key"}
    body = {
        "output": next(key for key in site.app.callback_map if '"source-of"' in key),
        "outputs": {"id": grid, "property": "getRowsResponse"},
        "inputs": [value_of(grid, "getRowsRequest", {"startRow": 1, "endRow": 2, "sortModel": []})],
        "state": [value_of({"source-of": "key"}, "data", json.loads(stored))],
    }
    (reply,) = page.client.post("/_dash-update-component", json=body).json["response"].values()
    assert [row["aircraft"][0] for row in reply["getRowsResponse"]["rowData"]] == [second]


def test_after_a_restart_an_answer_is_the_same_or_is_refused(tmp_path, fleet, monkeypatch):
    page = OpenPage(started(tmp_path), "due", {"data": fleet})
    page.answered()
    link = page.links()[1]
    assert content(OpenPage(started(tmp_path), "due").client.get(link)) == content(page.client.get(link))

    let_a_week_pass(monkeypatch)
    later = OpenPage(started(tmp_path), "due", page.query)
    later.drawn = page.drawn
    refusal = later.client.get(link)
    assert (refusal.status_code, "no longer holds the answer" in refusal.text) == (400, True)
    assert "no longer holds the answer" in later.press("save", name="Monday")
    assert not Workspace(tmp_path).scenarios.entries()
    assert content(later.client.get(link.split("&answer=")[0])) != content(page.client.get(link))


def test_a_new_request_sees_a_change_to_a_file_that_it_names(tmp_path):
    files = Workspace(tmp_path).attachments
    file = files.add("lives", source("hours,failed\n100,1\n250,1\n400,1\n900,0\n", "pumps.csv"))
    page = OpenPage(started(tmp_path), "early-failures", {"lives": file})
    assert "pumps.csv" in str(page.answered())
    files.rename(file, "valves.csv")
    assert "valves.csv" in str(page.answered())


def test_the_store_keeps_within_its_sizes_by_dropping_the_oldest(monkeypatch):
    monkeypatch.setattr(answers, "MOST_BYTES_IN_MEMORY", 25_000)
    monkeypatch.setattr(answers, "MOST_BYTES_ON_DISK", 35_000)
    store = Answers()
    made = [Answer.of("due", Report("", letter * 10_000, ""), {}, {}, datetime.date.min) for letter in "abcdefg"]
    for answer in made:
        store.keep(answer)
    assert [store.get(each.token) is each for each in made[5:]] == [True, True]
    assert [store.get(each.token) for each in made[:3]] == [None, None, made[2]]
