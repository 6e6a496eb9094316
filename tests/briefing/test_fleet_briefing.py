"""Fleet briefing: the usual one in a click, whatever the fleet has or lacks."""

import datetime

import pytest

from fleetdash.api.schedule import with_schedule
from fleetdash.briefing.briefing import Briefing
from fleetdash.briefing.screens import screens_of
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.tables.options import ReadOptions
from fleetdash.workspace.store import Workspace
from tests.briefing.support import act, asked_after, downloaded, findings_in, fleet_briefing, slides_of, words_on
from tests.support import read, source
from tests.web.asking import OpenPage, started

TODAY = datetime.date.today()
STEADY = (1, 2, 3, 4)
USUAL = ["Status", "What falls due", "What changed", "A first plan", "Spares"]
LONG_NAME = "Вертолёт Ми-8МТВ-1, бортовой номер RA-25400 (северная эскадрилья) 直升机"


def readings(wear, is_dated=True):
    """Each aircraft's play, a month and 60 h apart, up to today. The limit is 10."""
    rows = [
        f'"{name}",{1000 + 60 * n},{play + n * n / 100}'
        + (f",{TODAY - datetime.timedelta(30 * (len(plays) - 1 - n))}" if is_dated else "")
        for name, plays in wear.items()
        for n, play in enumerate(plays)
    ]
    return read("\n".join(["aircraft,hours,play" + (",date" if is_dated else ""), *rows]), limit=10)


def due_list_alone():
    status = f"Aircraft,Date,Hours,Hours per day\nA,{TODAY},1000,2\n"
    tasks = "Aircraft,Task,Interval hours,Last done hours,Takes days\nA,Check,300,900,2\n"
    return with_schedule(None, source(status), source(tasks), {})


def stored(folder, data):
    return Workspace(folder).data_sets.add(data, [], ReadOptions())


def test_it_gives_the_pages_own_answers_and_the_saved_plan_and_spares(tmp_path):
    fleet = stored(tmp_path, readings({"A": (4, 6, 8, 11), "B": STEADY, "C": (2, 3, 4, 5)}))
    site, answers = started(tmp_path), {}
    spares = {"life": "mean", "mtbr_hours": "900", "typed_parts": '[["", "", "3"]]'}
    for name, typed in {"overview": {}, "due": {}, "plan": {"weeks": "4", "effort": "0.1"}, "spares": spares}.items():
        page = OpenPage(site, name, {"data": fleet, **typed})
        answers[name] = site.jobs.answers.get(page.answered()["token"]).report.answer
        if typed:
            page.press("save", name={"plan": "Winter", "spares": "Pumps"}[name])
    briefing = fleet_briefing(site, fleet)
    status, due, changed, plan, spares = findings = findings_in(briefing)
    assert [each.title for each in findings] == [*USUAL[:3], "Programme: Winter", "Spares: Pumps"]
    assert [each.report.answer for each in (status, due, plan, spares)] == list(answers.values())
    assert changed.report.answer == "Since the previous inspections, 1 aircraft has gone over a limit."
    bars = status.report.charts[0].series[0]
    assert (bars.labels[0], bars.texts[0], bars.tones[0], sum(bars.values)) == ("Over a limit", "1: A", "risk", 3)
    assert briefing.content["left_out"] == []
    assert len(slides_of(downloaded(site, briefing.id, "pptx"))) == 1 + len(findings)


@pytest.mark.parametrize(
    ("make", "titles", "lacks"),
    [
        (lambda: readings({"A": STEADY, "B": (2, 4, 6, 8)}, is_dated=False), USUAL[:3], ["The plan", "The spares"]),
        (lambda: readings({"A": [1], "B": [2]}), USUAL[:2], ["What changed", "The plan", "The spares"]),
        (lambda: readings({LONG_NAME: STEADY}), USUAL, ["Your own plan", "The spares"]),
        (due_list_alone, [*USUAL[:2], USUAL[3]], ["What changed", "Your own plan", "The spares"]),
        (
            lambda: readings({f"N{n}": [play + n / 100 for play in STEADY] for n in range(500)}),
            [*USUAL[:3], "Spares"],
            ["The plan", "The spares"],
        ),
    ],
    ids=["no dates", "one reading each", "one aircraft with a long name", "no readings", "500 aircraft"],
)
def test_an_odd_fleet_gets_what_it_can_and_the_summary_says_what_it_lacks(tmp_path, make, titles, lacks):
    fleet = stored(tmp_path, make())
    briefing = fleet_briefing(site := started(tmp_path), fleet)
    findings, left_out = findings_in(briefing), briefing.content["left_out"]
    assert [each.title for each in findings] == titles
    assert [words[: len(start)] for words, start in zip(left_out, lacks, strict=True)] == lacks
    assert not any(each.marks for each in findings)
    assert all(screen.blocks for screen in screens_of(Briefing("", "", findings)))
    summary, *own = slides_of(downloaded(site, briefing.id, "pptx"))
    assert (set(left_out) <= set(words_on(summary)), len(own)) == (True, len(titles))
    if len(findings[0].report.tables[0].rows) > 12:
        assert "dtick" not in plotly_figure(findings[0].report.charts[0])["layout"]["xaxis"]


def test_what_changed_draws_how_far_each_forecast_moved(tmp_path):
    fleet = stored(tmp_path, readings({"A": (1, 1.5, 2, 2.5, 3, 7), "B": (1, 2, 3, 4, 5, 6)}, is_dated=False))
    changed = findings_in(fleet_briefing(started(tmp_path), fleet))[2].report
    bars = changed.charts[0].series[0]
    assert (bars.labels[0], bars.tones[0]) == ("A", "warning")
    assert bars.values[0] == pytest.approx(float(bars.texts[0].split()[3]), rel=0.05)


def test_a_part_can_be_skipped_and_the_whole_cancelled(tmp_path):
    fleet = stored(tmp_path, readings({"A": STEADY, "B": (2, 4, 6, 8)}, is_dated=False))
    site = started(tmp_path)
    cancelled, skipped = (act(site, "brief-fleet", query=f"data={fleet}&gamma=95")[1]["making"] for _ in range(2))
    act(site, "cancel-brief-fleet", order=cancelled)
    assert "no longer being made" in str(asked_after(site, cancelled))
    assert not site.workspace.briefings.entries()

    act(site, "skip-fleet-part", order=skipped)
    while not asked_after(site, skipped)["fleet-briefing-poll"]["disabled"]:
        pass
    assert "go-to" in asked_after(site, skipped)
    after_back = asked_after(site, skipped, None)
    assert ("go-to" in after_back, "Open the briefing" in str(after_back)) == (False, True)
    (briefing,) = site.workspace.briefings.entries(with_content=True)
    assert [(each.title, each.scenario["gamma"]) for each in findings_in(briefing)] == [("What falls due", 0.95)]
    assert "It was stopped" in briefing.content["left_out"][0]
