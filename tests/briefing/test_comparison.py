"""Two scenarios' results, compared in words."""

import re

import pytest

from fleetdash.analyses.examples import example
from fleetdash.briefing.comparison import Side, compared, sentences
from fleetdash.reports.chart import Chart, Line, Rule
from fleetdash.reports.report import KeyFigure, Point, Report
from fleetdash.workspace.store import Workspace
from tests.briefing.support import act, downloaded, findings_in, report_on, slides_of, visited, words_on
from tests.web.asking import started


def side(name, value="1", question="spares", **more):
    return Side(name, question, Report("", "An answer.", "", [KeyFigure("Result", value)], **more), {})


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ("9", "12", "up "),
        ("1,200 h", "950 h", "down "),
        ("2.3 million h", "1.1 billion h", "up "),
        ("18 of 24", "20 of 24", "up "),
        ("18 of 24", "20 of 30", ""),
        ("28 Dec 2026", "4 Jan 2027", "7 days later, "),
        ("28 Dec", "4 Jan", ""),
        ("1 in 3,500 hours", "1 in 2.3 million hours", "rarer, "),
        ("4.4 × 10⁻⁷", "1.1 × 10⁻⁵", ""),
        ("−5 h", "−9 h", ""),
        ("< 0.1 %", "2 %", ""),
    ],
)
def test_a_direction_is_given_only_where_it_is_sure(before, after, words):
    assert sentences(compared(side("A", before), side("B", after))) == [f"Result, {words}from {before} to {after}."]


def test_the_same_answers_and_different_questions_are_said_to_be_so():
    assert compared(side("A"), side("B")).answer == "The two give the same answer and the same key figures."
    unlike = compared(side("A"), side("B", "2", "ranking"))
    assert ("different questions" in unlike.answer, sentences(unlike)) == (True, [])


def test_each_sides_cautions_and_marks_go_with_the_comparison():
    report = compared(side("A", caution="Thin.", synthetic=True), side("B", points=[Point("Grounded.", risk="risk")]))
    assert (report.caution, report.synthetic) == ("“A”: Thin.", True)
    assert Point("“B”: Grounded.", risk="risk") in report.points


def test_main_lines_share_a_chart_only_on_the_same_scales():
    def chart(values, unit="h"):
        lines = [Line("Promised", [0, 1], [0, 1], "muted"), Line("Held", [0, 1], values)]
        return [Chart("held", "Held", unit, "", [*lines, Rule("Limit", "y", 5), Rule("Own", "y", values[0])])]

    (both,) = compared(side("A", charts=chart([1, 2])), side("B", charts=chart([3, 4]))).charts
    assert [each.name for each in both.series] == ["A: Held", "B: Held", "Limit"]
    assert [each.y for each in both.series[:2]] == [[1, 2], [3, 4]]
    assert not compared(side("A", charts=chart([1, 2])), side("B", charts=chart([3, 4], "cycles"))).charts


def test_the_comparison_that_was_shown_is_the_one_added_to_a_briefing(tmp_path):
    scenarios = Workspace(tmp_path).scenarios
    first, second = (scenarios.add(f"{n} units", "", example("early-failures") | {"units": n}) for n in (50, 90))
    before, after = (report_on("early-failures", units=n).figures[0].value for n in (50, 90))
    headline = f"From “50 units” to “90 units”: mean life (MTTF), up from {before} to {after}."
    page = visited(site := started(tmp_path), "/saved", first=first, second=second)
    assert headline in page.replace("\u00a0", " ")

    scenarios.change(second, 1, "Changed", "", example("early-failures") | {"units": 10})
    (token,) = re.findall(r'comparison\\": \\"(\w+)', page)
    assert "Added" in act(site, "add-comparison", comparison=token, briefing=" ")[0]
    (stored,) = site.workspace.briefings.entries(with_content=True)
    assert findings_in(stored)[0].marks == ["Partly an example"]
    slide = slides_of(downloaded(site, stored.id, "pptx"))[1]
    assert {headline, "Inputs: Units, failed or not, from 50 to 90."} <= set(words_on(slide))
    assert "Reload the page" in act(started(tmp_path), "add-comparison", comparison=token, briefing=" ")[0]
