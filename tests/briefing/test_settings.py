"""The print and the slides' notes give settings in words, not keys and ids."""

import re

import pytest

from fleetdash.analyses.examples import example
from fleetdash.briefing.settings import settings_in_words
from fleetdash.questions import ANALYSES
from fleetdash.tables.options import ReadOptions
from fleetdash.workspace.store import Workspace
from tests.briefing.support import downloaded, page_of, slides_of, texts_of
from tests.support import ROOT, three_aircraft
from tests.web.asking import OpenPage, started


@pytest.mark.parametrize("name", ANALYSES)
def test_no_key_or_bracket_of_a_scenario_file_is_shown(name):
    values = example(name) if (ROOT / "data" / f"{name}.toml").exists() else {}
    words = settings_in_words(ANALYSES[name].checked(values, whole=True), {})
    assert words
    assert not re.findall(r"\w+_\w+|[{}\[\]]|True|False|None", " ".join([*words, *words.values()]))


def test_a_fleet_keeps_the_name_that_it_had_when_the_finding_was_added(tmp_path):
    fleets = Workspace(tmp_path).data_sets
    fleet = fleets.add(three_aircraft(), [], ReadOptions())
    page = OpenPage(site := started(tmp_path), "ranking", {"data": fleet, "gamma": "95"})
    page.answered()
    page.press("add-to-briefing", name="", briefing="")
    fleets.change(fleet, 1, "Renamed", three_aircraft().limits)
    briefing = site.workspace.briefings.entries()[0].id
    printed = page_of(downloaded(site, briefing, "html"))
    settings = dict(zip(texts_of(printed, "//dt"), texts_of(printed, "//dd"), strict=True))
    assert settings == {"Fleet": "three-aircraft, version 1", "Method": "The fleet method", "Confidence γ": "95 %"}
    assert fleet not in printed.text_content()
    assert "Confidence γ: 95 %" in slides_of(downloaded(site, briefing, "pptx"))[1].notes_slide.notes_text_frame.text
