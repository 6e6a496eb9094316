"""A worked example is called one, and its values never enter a planner's answer unsaid."""

from urllib.parse import parse_qsl, urlsplit

import pytest

from fleetdash.analyses.examples import example
from fleetdash.cli.scenario_files import answered_file
from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings
from tests.support import ROOT


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return create_app(Settings(tmp_path_factory.mktemp("workspace"))).server.extensions["fleetdash"]


def report_for(site, name, changes):
    question = site.questions[name]
    return question.report(site, question.filled(site, changes))


@pytest.mark.parametrize("name", ["wear-cost", "maintenance-policy", "early-failures", "residual-life"])
def test_a_page_opens_on_an_example_that_is_called_one(site, name):
    report = report_for(site, name, {})
    assert report.title.endswith(": a worked example")
    assert report.basis.startswith("A worked example")


def test_each_of_several_examples_is_called_one(site):
    address = site.questions["redundancy"].address(site, example("redundancy-five"))
    assert report_for(site, "redundancy", dict(parse_qsl(urlsplit(address).query, keep_blank_values=True))).example


def test_what_is_left_of_the_example_is_named(site):
    own = {"units": "80", "failure_hours": "900; 1500"}
    report = report_for(site, "early-failures", own)
    assert not report.example
    assert report.points[-1].text == "Still as in the worked example: “Variation ν”."
    assert "example" not in repr(report_for(site, "early-failures", own | {"variation": "0.6"}).points)


def test_a_shipped_file_is_called_an_example_until_it_is_changed(tmp_path):
    shipped, own = ROOT / "data" / "wear-cost.toml", tmp_path / "own.toml"
    own.write_text(shipped.read_text(encoding="utf-8").replace("stock = 7", "stock = 9"), encoding="utf-8")
    assert [answered_file(str(each), None, None)[2].example for each in (shipped, own)] == [True, False]


def test_a_carried_law_gains_no_repairs_and_no_target_and_is_called_an_estimate(site):
    question = site.questions["early-failures"]
    query = question.filled(site, {"units": "9", "failure_hours": "500; 900; 1100; 1500", "gamma": "80"})
    report = question.report(site, query)
    links = {urlsplit(href).path: urlsplit(href).query for _, href in question.onward(report, query)}
    law, asked = report.fitted_law, {}
    for name in ("residual-life", "redundancy"):
        texts = dict(parse_qsl(links[f"/{name}"], keep_blank_values=True))
        asked[name] = site.questions[name].scenario(site.questions[name].filled(site, texts))
        assert "fitted to 4 failures, and is taken as certain" in " ".join(report_for(site, name, texts).notes)
    position = {"name": "unit", "law": law, "repair": "none"}
    assert asked["residual-life"] == {"age_hours": 0, "mission_hours": 100, "gamma": 0.8, "positions": [position]}
    pair = {"need": 1, "of": ["unit", "unit"]}
    assert asked["redundancy"] == {
        "elements": {"unit": law},
        "structure": pair,
        "repair": {"rule": "none"},
        "gamma": 0.8,
    }
