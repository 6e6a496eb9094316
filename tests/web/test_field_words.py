"""A field's label, hint and default are said once, in its scenario."""

from functools import reduce

import pytest
from pydantic import Field

from fleetdash.analyses.scenario import Scenario
from fleetdash.questions import ANALYSES
from fleetdash.web import form
from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return create_app(Settings(tmp_path_factory.mktemp("workspace"))).server.extensions["fleetdash"]


@pytest.mark.parametrize("name", ANALYSES)
def test_every_field_has_its_label_and_hint_from_the_scenario(site, name):
    question = site.questions[name]
    schema = ANALYSES[name].scenario.model_json_schema()

    def inner(table, key):
        return schema["$defs"][table["properties"][key]["$ref"].rpartition("/")[2]]

    for control, field in zip(question.controls, question.fields, strict=True):
        assert (control.label, control.hint, control.default) == ("", "", ""), "A page states what the scenario says."
        *path, key = (field.key or field.name).split(".")
        stated = reduce(inner, path, schema)["properties"][key]
        assert field.label == stated["title"] + field.suffix
        assert field.hint.startswith(stated.get("description", ""))
    labels = [field.label for field in question.fields]
    assert len(set(labels)) == len(labels)


class Trial(Scenario):
    gamma: float = Field(0.75, title="Confidence γ", description="The chance of lasting")
    method: str = Field("fleet", title="How")
    step_hours: float = 10


def test_a_field_follows_its_scenario():
    gamma = form.Confidence("gamma").described(Trial)
    assert (gamma.label, gamma.hint) == ("Confidence γ (%)", "The chance of lasting.")
    assert (gamma.default, gamma.if_blank) == ("75", "75")
    method = form.Choice("method", choices={"": "From the fleet", "paper": "The paper's"}).described(Trial)
    assert (method.default, method.show("fleet"), method.show("paper")) == ("", "", "paper")


def test_a_key_without_a_title_cannot_be_a_field():
    with pytest.raises(LookupError, match=r"Trial\.step_hours needs a title"):
        form.Field("step_hours").described(Trial)


@pytest.mark.parametrize(
    ("changes", "is_named"),
    [
        ({}, True),
        ({"horizon_hours": "100,0", "service_level": ""}, True),
        ({"replacement_cost": "16"}, False),
        ({"installed": '[["0","0","61"]]'}, False),
        ({"damage": '[["0.02","0.01"]]'}, False),
    ],
)
def test_the_torsion_is_named_only_while_the_inputs_are_the_examples(site, changes, is_named):
    question = site.questions["wear-cost"]
    report = question.report(site, question.filled(site, changes))
    assert any("Ka-226 torsion" in note for note in report.notes) == is_named
