import io
import json
import zipfile
from dataclasses import replace

import pytest
from pptx import Presentation

from fleetdash.analyses.examples import example
from fleetdash.analyses.files import Sources, no_files
from fleetdash.briefing.briefing import Briefing, Finding
from fleetdash.briefing.slides import to_pptx
from fleetdash.briefing.snapshot import pack_report, unpack
from fleetdash.briefing.web_page import to_html
from fleetdash.questions import ANALYSES
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.tables.kinds.demo import demo_fleet
from tests.support import FILES, ROOT, read

HOSTILE = "=1+1</script><img src=x>"


def report_on(name, data=None, **values):
    values = example(name) if (ROOT / "data" / f"{name}.toml").exists() else values
    return ANALYSES[name].answer(
        values, Sources(no_files, lambda fleet: data or demo_fleet(fleet if name == "spares" else "demo"))
    )


@pytest.mark.parametrize("name", ANALYSES)
def test_every_report_survives_storage_and_makes_slides_titled_with_its_answer(name):
    report = report_on(name)
    stored = unpack(json.loads(json.dumps(pack_report(report), allow_nan=False)))
    for before, after in zip(report.charts, stored.charts, strict=True):
        drawn = [
            [(t.get("name"), len(t.get("x", ()))) for t in plotly_figure(each)["data"]] for each in (before, after)
        ]
        assert drawn[0] == drawn[1]
    deck = Presentation(io.BytesIO(to_pptx(Briefing("B", "2026-01-01", [Finding.of(report, {}, everything=True)]))))
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9, rel=1e-3)
    assert {slide.shapes.title.text for slide in list(deck.slides)[1:]} == {report.answer}
    assert len(deck.slides) > len(report.charts) + len(report.tables)


def test_charts_and_tables_are_native_and_hold_the_reports_numbers():
    report = report_on("ranking")
    slides = Presentation(io.BytesIO(to_pptx(Briefing("B", "", [Finding.of(report, {"gamma": 0.9})])))).slides
    shapes = [shape for slide in slides for shape in slide.shapes]
    chart, table = next(s.chart for s in shapes if s.has_chart), next(s.table for s in shapes if s.has_table)
    assert chart.series[0].values == pytest.approx(report.charts[0].series[0].values)
    assert [cell.text for cell in table.rows[1].cells][:2] == ["1", "H-03"]
    assert any(shape.has_text_frame and shape.text == "Synthetic data" for shape in slides[1].shapes)
    assert "gamma = 0.9" in slides[1].notes_slide.notes_text_frame.text


def test_users_text_stays_text_in_the_page_and_in_the_charts_workbooks():
    data = read((FILES / "figure-2.csv").read_text().replace("A,", f"{HOSTILE},"), limit=10)
    finding = replace(Finding.of(report_on("ranking", data), {"name": HOSTILE}, HOSTILE), remark=HOSTILE)
    briefing = Briefing(HOSTILE, "", [finding])
    assert b"<img src=x>" not in to_html(briefing)
    deck = zipfile.ZipFile(io.BytesIO(to_pptx(briefing)))
    books = [zipfile.ZipFile(io.BytesIO(deck.read(name))) for name in deck.namelist() if name.endswith(".xlsx")]
    assert [b"<f>" in book.read("xl/worksheets/sheet1.xml") for book in books] == [False, False]
