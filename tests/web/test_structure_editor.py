"""What the block diagram's editor sets comes back from the address, and is drawn in words."""

import json
from urllib.parse import parse_qsl, urlsplit

import pytest

from fleetdash.analyses.reliability.structure import Block
from fleetdash.errors import InputError
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.reliability.block_diagram import Marks, diagram_chart
from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings

PUMPS = {"need": 1, "of": ["pump", "pump"], "standby": True, "switch_chance": 0.9}
MARKS = {"shared": ["power"], "inspected_every": {"valve": 500}, "common_cause": {"valve": 0.05}}
EVERYTHING = MARKS | {
    "elements": {name: {"name": "exponential", "mean": 1000} for name in ("pump", "power", "valve")},
    "structure": {"need": 2, "of": [PUMPS, {"need": 1, "of": [{"need": 2, "of": ["valve", "power"]}] * 2}]},
    "repair": {"rule": "landing", "time": 5},
}


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    site = create_app(Settings(tmp_path_factory.mktemp("workspace"))).server.extensions["fleetdash"]
    question = site.questions["redundancy"]
    address = question.address(site, EVERYTHING)
    return question, question.filled(site, dict(parse_qsl(urlsplit(address).query, keep_blank_values=True)))


def test_every_dependence_survives_the_address(opened):
    question, query = opened
    assert question.scenario(query) == EVERYTHING


def test_what_is_set_on_a_card_lapses_while_it_is_out_of_the_diagram(opened):
    question, query = opened
    assert not MARKS.keys() & question.scenario(query | {"structure": json.dumps(PUMPS)}).keys()


@pytest.mark.parametrize(
    ("usual", "typed", "words"),
    [('"0.05"', '"5"', "common cause of “valve”"), ('"500"', '"0"', "inspections of “valve”")],
)
def test_a_wrong_figure_on_a_card_is_named_with_its_element(opened, usual, typed, words):
    question, query = opened
    with pytest.raises(InputError, match=words):
        question.scenario(query | {"elements": query["elements"].replace(usual, typed)})


@pytest.mark.parametrize(("typed", "share"), [("0.5 %", 0.005), ("1%", 0.01), ("0,050", 0.05)])
def test_a_common_cause_may_be_typed_as_a_percentage(opened, typed, share):
    question, query = opened
    scenario = question.scenario(query | {"elements": query["elements"].replace("0.05", typed)})
    assert scenario["common_cause"] == {"valve": share}


def test_the_chance_of_a_switch_is_typed_like_any_number(opened):
    question, query = opened

    def typed(text):
        return question.scenario(query | {"structure": json.dumps(PUMPS | {"switch_chance": text})})["structure"]

    assert typed("0,9") == typed("90 %") == PUMPS
    with pytest.raises(InputError, match="switch works must be from 0 to 1"):
        typed("90")


def test_the_diagram_tells_dependences_in_words():
    names = list(EVERYTHING["elements"])
    chart = diagram_chart(Block(**EVERYTHING["structure"]).diagram(names, "element"), names, marks=Marks(**MARKS))
    drawn = {
        each["text"].replace("<i>", "").replace("</i>", "") for each in plotly_figure(chart)["layout"]["annotations"]
    }
    assert drawn == {
        "pump",
        "standby<br>switch<br>90 %",
        "power<br>shared",
        "valve<br>hidden failure,<br>inspected: 500 h<br>common cause 5 %",
    }
    open_switches = [wire for wire in chart.series[0].wires if wire[0] != wire[2] and wire[1] != wire[3]]
    assert len(open_switches) == 1
