"""What a briefing holds, in both media: a summary, one screen for each finding, and an appendix on request."""

import io
import json
import shutil
import zipfile
from dataclasses import asdict, replace

import pytest
from pptx.util import Pt

from fleetdash.analyses.examples import example
from fleetdash.briefing.briefing import MOST_FINDINGS, Briefing, Finding
from fleetdash.briefing.screens import FULL, headline_of, screens_of, summaries_of
from fleetdash.briefing.slides import to_pptx
from fleetdash.briefing.snapshot import pack_report, unpack
from fleetdash.briefing.text import width_of
from fleetdash.briefing.web_page import to_html
from fleetdash.questions import ANALYSES
from fleetdash.reports.chart import Blocks, Chart
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.report import Column, Point, Report, ReportTable
from fleetdash.workspace.database import DATABASE_FILE
from fleetdash.workspace.store import Workspace
from tests.briefing.support import (
    act,
    briefing_of,
    downloaded,
    findings_in,
    page_of,
    report_on,
    slides_of,
    texts_of,
    usual_report,
    visited,
    words_on,
)
from tests.support import FILES, ROOT, read
from tests.web.asking import OpenPage, started

HOSTILE = "=1+1</script><img src=x>"
FORBIDDEN = "\x00\x08\x1b\ufffe\uffff"
FIGURE_2 = (FILES / "figure-2.csv").read_text()


@pytest.mark.parametrize("name", ANALYSES)
def test_a_finding_is_one_screen_and_everything_else_is_in_the_appendix(name):
    report = usual_report(name)
    stored = unpack(json.loads(json.dumps(pack_report(report), allow_nan=False)))
    for before, after in zip(report.charts, stored.charts, strict=True):
        drawn = [
            [(t.get("name"), len(t.get("x", ()))) for t in plotly_figure(each)["data"]] for each in (before, after)
        ]
        assert drawn[0] == drawn[1]

    (screen,) = screens_of(briefing_of(report))
    assert screen.blocks
    assert width_of(screen.headline.text, screen.headline.points, bold=True) <= FULL

    summary, own, *appendix = slides = slides_of(briefing_of(report, everything=True))
    assert report.answer in words_on(summary)
    assert own.shapes.title.text == screen.headline.text
    assert {each.value for each in report.figures} <= set(words_on(own))
    assert {slide.shapes.title.text for slide in appendix} <= {f"Appendix to 1. {report.title}"}
    titles = {part.title for part in (*report.charts, *(table for table in report.tables if table.rows))}
    assert titles <= {words for slide in slides for words in words_on(slide)}
    for slide in slides:
        in_tables = slide._element.xpath(".//a:tbl//a:rPr/@sz")
        assert min(map(int, in_tables), default=1000) >= 1000
        assert max(shape.top + shape.height for shape in slide.shapes) <= Pt(540)


def test_the_page_has_the_same_screens_as_the_slides():
    briefing = briefing_of(usual_report("ranking"), usual_report("wear-cost"), everything=True)
    page, slides = page_of(briefing), slides_of(briefing)
    assert len(page.xpath("//*[contains(@class, 'screen')]")) == len(slides)
    assert texts_of(page, "//p[@class='answer']") == [slide.shapes.title.text for slide in slides[1:3]]
    assert texts_of(page, "//body/section[1]//strong") == [each.report.answer for each in briefing.findings]


@pytest.mark.parametrize(("width", "lead"), [(5, "chart-diagram"), (50, "chart-curve")])
def test_a_diagram_too_large_to_read_gives_way_to_the_next_chart(width, lead):
    charts = [Chart("diagram", "", "", "", [Blocks([], [], width, 1)]), Chart("curve", "", "", "", [])]
    assert Finding.of(Report("", "", "", charts=charts), {}).lead == lead


def test_what_the_one_line_cannot_hold_is_said_under_it():
    rest = "That is " + "very " * 40 + "long."
    headline = headline_of(Report("", f"It is due. {rest}", "", subtitle="24 aircraft"))
    assert headline.text == "It is due."
    assert rest in headline.under


def test_a_caution_stays_on_the_slide_when_points_crowd_it():
    points = [Point(f"Point {number} " + "goes on and on " * 8) for number in range(30)]
    report = replace(usual_report("ranking"), points=[*points, Point("Grounded.", risk="risk")], caution="Beware.")
    slide = slides_of(briefing_of(report))[1]
    assert {"Grounded.", "Beware."} <= set(words_on(slide))
    assert points[-1].text.strip() not in words_on(slide)
    assert points[-1].text in slide.notes_slide.notes_text_frame.text


def test_a_long_wide_table_is_shared_evenly_and_loses_no_cell():
    columns = [Column(f"c{n}", f"Heading {n}", "text") for n in range(20)]
    rows = [{f"c{n}": f"row {row}, cell {n}" for n in range(20)} for row in range(41)]
    report = Report("Wide", "Yes.", "", tables=[ReportTable("wide", "Wide", columns, rows)])
    tables = [block for screen in screens_of(briefing_of(report, everything=True))[1:] for block in screen.blocks]
    assert {text for table in tables for row in table.rows for text in table.cells(row)} == {
        text for row in rows for text in row.values()
    }
    assert min(len(table.rows) for table in tables) >= 10


def test_the_summary_of_the_longest_briefing_lists_every_finding():
    summaries = summaries_of(briefing_of(*[Report("Title", "An answer.", "")] * MOST_FINDINGS))
    assert [entry.number for each in summaries for entry in each.entries] == list(range(1, MOST_FINDINGS + 1))
    assert all(each.spare_height >= 0 for each in summaries)


@pytest.mark.parametrize(("flags", "has_appendix"), [((), False), (("--everything",), True)])
def test_the_command_gives_what_the_page_gives(command, tmp_path, flags, has_appendix):
    page = OpenPage(site := started(tmp_path), "wear-cost")
    page.answered()
    page.press("add-to-briefing", name="", briefing="")
    from_page = slides_of(downloaded(site, site.workspace.briefings.entries()[0].id, "pptx"))
    command("brief", ROOT / "data/wear-cost.toml", "--output", file := tmp_path / "b.pptx", *flags)
    _, own, *appendix = slides_of(file.read_bytes())
    assert (len(from_page), bool(appendix)) == (2, has_appendix)
    assert own.shapes.title.text == from_page[1].shapes.title.text
    assert "Worked example" in set(words_on(own)) & set(words_on(from_page[1]))


@pytest.mark.parametrize(
    ("name", "query", "marks"),
    [
        ("early-failures", {}, ["Worked example"]),
        ("early-failures", {"units": "60"}, ["Partly an example"]),
        ("early-failures", {"units": "60", "failure_hours": "100; 300; 700", "variation": "0.7"}, []),
        ("due", {"data": "demo"}, ["Synthetic data"]),
    ],
)
def test_an_example_or_synthetic_finding_says_so_whatever_its_title(tmp_path, name, query, marks):
    page = OpenPage(site := started(tmp_path), name, query)
    page.answered()
    page.press("add-to-briefing", name="Ours", briefing="")
    (finding,) = findings_in(site.workspace.briefings.entries(with_content=True)[0])
    briefing = Briefing("B", "", [replace(finding, shown=list(finding.parts))])
    assert finding.marks == marks
    assert all(set(marks) <= set(words_on(slide)) for slide in slides_of(briefing))
    assert all(texts_of(screen, ".//mark") == marks for screen in page_of(briefing).xpath("//body/section | //article"))


def test_users_text_stays_text_in_the_page_and_in_the_charts_workbooks():
    data = read(FIGURE_2.replace("A,", f"{HOSTILE},"), limit=10)
    finding = replace(Finding.of(report_on("ranking", data), {"name": HOSTILE}, HOSTILE), remark=HOSTILE)
    briefing = Briefing(HOSTILE, "", [finding], [HOSTILE])
    assert b"<img src=x>" not in to_html(briefing)
    deck = zipfile.ZipFile(io.BytesIO(to_pptx(briefing)))
    books = [zipfile.ZipFile(io.BytesIO(deck.read(name))) for name in deck.namelist() if name.endswith(".xlsx")]
    assert [b"<f>" in book.read("xl/worksheets/sheet1.xml") for book in books] == [False]


def test_characters_that_xml_forbids_are_left_out_of_remarks_titles_and_names():
    odd = f"{FORBIDDEN}\ud800"
    finding = Finding.of(report_on("ranking", read(FIGURE_2.replace("A,", "Tail,"), limit=10)), {}, everything=True)
    snapshot = json.loads(json.dumps(finding.snapshot).replace("Tail", json.dumps(f"Ta{odd}il")[1:-1]))
    finding = replace(finding, title=f"Ti{odd}tle", remark=f"Re{odd}mark\x0bmore", snapshot=snapshot)
    briefing = Briefing(f"Mon{odd}day", "", [replace(finding, scenario={"aircraft": f"Ta{odd}il"})], [f"No{odd}ne"])
    words = {each for slide in slides_of(briefing) for each in words_on(slide)}
    assert {"Monday", "1. Title", "Remark more", "Tail", "None"} <= words
    assert "Remark more" in texts_of(page_of(briefing), "//li")


def test_a_planner_chooses_the_slides_chart_and_the_appendix_and_may_paste_anything(tmp_path):
    finding = Finding.of(usual_report("early-failures"), {})
    _, chart, *_, table = finding.parts
    stored = Workspace(tmp_path).briefings.add("B", "", {"findings": [asdict(finding)]})
    typed = {"lead": chart, "shown": [table], "remark": f"Pas{FORBIDDEN}ted", "title": f"Re{FORBIDDEN}ceivers"}
    values = {f"{key}:{finding.id}": value for key, value in typed.items()}
    values |= {f"was:{key}:{finding.id}": getattr(finding, key) for key in typed} | {"was:name": "B"}
    site = started(tmp_path)
    assert act(site, "edit-briefing", id=stored, name=f"B{FORBIDDEN}", **values)[0] == "Saved."
    _, own, *appendix = map(words_on, slides_of(downloaded(site, stored, "pptx")))
    assert {finding.parts[chart].title, "Pasted"} <= set(own)
    assert any(finding.parts[table].title in words for words in (own, *appendix))
    assert not any(finding.report.charts[0].title in words for words in (own, *appendix))


@pytest.mark.parametrize(("units", "marks"), [(50, ["Worked example"]), (60, [])])
def test_an_example_that_the_first_release_stored_is_known_by_its_inputs(units, marks):
    finding = Finding.of(usual_report("early-failures"), example("early-failures") | {"units": units})
    del finding.snapshot["fields"]["example"]
    assert finding.marks == marks


def test_a_briefing_of_the_first_release_opens_presents_and_downloads(tmp_path):
    shutil.copy(FILES / "workspace-0003.sqlite", tmp_path / DATABASE_FILE)
    site = started(tmp_path)
    (stored,) = site.workspace.briefings.entries(with_content=True)
    assert "lead" not in stored.content["findings"][0]
    assert findings_in(stored)[0].report.answer in visited(site, "/briefing", id=stored.id)
    on_slides = {words for slide in slides_of(downloaded(site, stored.id, "pptx")) for words in words_on(slide)}
    on_page = texts_of(page_of(downloaded(site, stored.id, "html")), "//h3 | //strong")
    for finding in findings_in(stored):
        wanted = {finding.report.answer, *(finding.parts[key].title for key in finding.shown)}
        assert len(wanted) > 1
        assert wanted <= on_slides & set(on_page)
