"""The grid page's inputs, saving and downloads, asked of the server as the browser asks it."""

import datetime
import io
import json
import tomllib
from urllib.parse import parse_qsl, urlsplit

import openpyxl
import pytest

from fleetdash.analyses.examples import example
from fleetdash.analyses.programme.many_checks import analysis
from fleetdash.errors import InputError
from fleetdash.questions import ANALYSES
from fleetdash.web.app import create_app
from fleetdash.web.comparison import comparison
from fleetdash.web.plan.typed_tables import Calendar, given_by_period, typed_by_period
from fleetdash.web.settings import Settings
from fleetdash.workspace.store import Workspace
from tests.programme.many_checks.test_report import PAIR
from tests.web.test_returning import opened

TYPED = PAIR | {
    "analysis": "programme",
    "hangar_slots": {"main": [1, 1, 1, 0]},
    "hours_in_hand": {"100 h check": 20},
    "pins": [{"aircraft": "A", "check": "100 h check", "period": 2}],
}


def app_on(folder):
    server = create_app(Settings(folder)).server
    return server.extensions["fleetdash"], server.test_client()


def from_file(site):
    question = site.questions["plan"]
    address = question.address(site, ANALYSES["plan"].checked(TYPED))
    assert len(address) < 100
    return question, question.filled(site, dict(parse_qsl(urlsplit(address).query, keep_blank_values=True)))


def test_a_file_reaches_the_page_whole_and_typing_is_laid_over_it(tmp_path):
    site, _ = app_on(tmp_path)
    question, query = from_file(site)
    assert question.scenario(query) == ANALYSES["plan"].checked(TYPED)
    scenario = question.scenario(query | {"checks": json.dumps({"100 h check": {"takes_days": "2"}}), "weeks": "5"})
    assert scenario["checks"] == [{"name": "100 h check", "every_hours": 100, "takes_days": 2}]
    assert scenario["hangar_slots"] == {"main": [1, 1, 1, 0, 1]}
    assert scenario["pins"] == [{"aircraft": "A", "check": "100 h check", "date": "2027-01-11"}]
    assert len(scenario["due"]) == 2
    with pytest.raises(InputError, match="Open it again under Saved"):
        app_on(tmp_path)[0].questions["plan"].scenario(query)


def test_the_checks_menu_has_rows_before_any_answer(tmp_path):
    site, _ = app_on(tmp_path)
    question, query = from_file(site)
    assert "100 h check" in str(question.top_bar(site, query, None))
    assert "Mast nut life limit" in str(question.top_bar(site, {"data": "demo-2"}, None))


def test_a_closure_keeps_its_date_when_the_start_moves():
    start = datetime.date(2027, 1, 4)
    typed = typed_by_period("hangar_slots", {"base": [2, 2, 0, 2], "line": 4}, Calendar(start, 7, 4))
    later = Calendar(start + datetime.timedelta(14), 7, 3)
    assert given_by_period("hangar_slots", typed, later) == {"base": [0, 2, 2], "line": 4}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("flying", '{"":{"Whole fleet":"many"}}'),
        ("flying", '{"never":{"Whole fleet":"1"}}'),
        ("hangars", '{"2027-01-11":{"main":"0"}}'),
        ("checks", "[1]"),
        ("in_hand", '{"":{"Hours":"5"},"100 h check":{"Hours":"5"}}'),
        ("pins", '[["A","100 h check","soon"]]'),
        ("weeks", "0"),
    ],
)
def test_a_wrong_input_is_put_down_to_its_field(tmp_path, name, text):
    site, _ = app_on(tmp_path)
    question, query = from_file(site)
    with pytest.raises(InputError) as refusal:
        question.report(site, query | {name: text})
    assert question._field_at_fault(refusal.value, query).name == name


def test_a_saved_plan_comes_back_everywhere_with_no_search(tmp_path, monkeypatch):
    site, _ = app_on(tmp_path)
    question, query = from_file(site)
    hours = question.plan(site, query).result.hours.tolist()
    saved = Workspace(tmp_path).scenarios.add("Winter", "", question.to_save(site, query))

    site, client = app_on(tmp_path)
    question = site.questions["plan"]
    query = question.filled(site, {"saved": saved})
    with monkeypatch.context() as patch:
        patch.setattr(analysis, "searched", lambda *_: pytest.fail("It searched again."))
        result = question.plan(site, query).result
        assert (result.hours.tolist(), result.is_kept, result.is_outdated) == (hours, True, False)
        book = openpyxl.load_workbook(io.BytesIO(client.get(f"/_download/programme.xlsx?saved={saved}").data))
        assert [cell.value for cell in book["Plan"][7]] == ["=B", *hours[1]]
        calendar = client.get(f"/_download/calendar/plan.ics?saved={saved}")
        assert b"20270111" in calendar.data
        assert "programme.ics" in calendar.headers["Content-Disposition"]
        scenario = tomllib.loads(client.get(f"/_download/scenario/plan.toml?saved={saved}").text)
        assert (scenario["analysis"], scenario["kept_plan"]["hours"]) == ("programme", hours)
        with site.app.server.test_request_context():
            assert "Every hour" in str(comparison(site, saved, saved))

    edited = question.plan(site, query | {"most": "12"}).result
    assert (edited.is_kept, edited.hours.max()) == (False, 12)


def test_planning_again_drops_past_pins_and_counts_down_a_check_under_way(tmp_path):
    """The demo's today is Monday 14 December, so a plan from 30 November goes on from the 21st."""
    site, _ = app_on(tmp_path)
    question = site.questions["plan"]
    under_way = {name: {"in_hangar_days": days, "hangar": "main"} for name, days in (("H-01", "30"), ("H-02", "21"))}
    pins = [[name, "200 h inspection", date] for name, date in (("H-04", "2026-12-07"), ("H-05", "2026-12-21"))]
    typed = {"data": "demo-2", "start_date": "2026-11-30", "weeks": "4", "effort": "0.1"}
    query = question.filled(site, typed | {"under_way": json.dumps(under_way), "pins": json.dumps(pins)})
    saved = Workspace(tmp_path).scenarios.add("Winter", "", question.to_save(site, query))
    scenario = question.scenario(question.filled(site, {"saved": saved, "again": "1"}))
    assert (scenario["start_date"], scenario["plan_again"]) == ("2026-12-21", True)
    assert [pin["aircraft"] for pin in scenario["pins"]] == ["H-05"]
    assert scenario["aircraft"] == [{"name": "H-01", "in_hangar_days": 9, "hangar": "main"}, {"name": "H-02"}]


@pytest.mark.parametrize(
    ("query", "view"),
    [
        ("", "plan"),
        ("gamma=95&weeks=4", "plan"),
        ("periods=6", "programme"),
        ("data=demo&hours_per_period=900", "programme"),
        ("analysis=programme", "programme"),
        ("saved={saved}", "programme"),
    ],
)
def test_old_addresses_open_the_view_with_one_kind_of_check(tmp_path, query, view):
    _, client = app_on(tmp_path)
    saved = Workspace(tmp_path).scenarios.add("Old", "", ANALYSES["programme"].checked(example("programme")))
    assert opened(client, "/programme", query.format(saved=saved))["analysis"] == view
