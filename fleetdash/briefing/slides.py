"""A briefing as a 16:9 PowerPoint file, with the answer as each slide's title. Everything in it can be edited."""

import io
from typing import Any

from pptx import Presentation
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Inches

from fleetdash.briefing import slide_charts, slide_diagrams
from fleetdash.briefing.briefing import SYNTHETIC, Briefing, Finding
from fleetdash.briefing.slide_parts import INK, SOFT, Area, box, table, text_box, write
from fleetdash.reports.chart import Bars, Blocks, Chart, Columns, Heat, Network, Panels, Spans, Tiles
from fleetdash.reports.plotly_style import PALETTE, TONES
from fleetdash.reports.report import ReportTable

WIDTH, HEIGHT, MARGIN = 13.333, 7.5, 0.5
FULL = WIDTH - 2 * MARGIN
COVER, TITLE_ONLY = 0, 5
ROWS_A_SLIDE = 12


def to_pptx(briefing: Briefing) -> bytes:
    deck = Presentation()
    deck.slide_width, deck.slide_height = Inches(WIDTH), Inches(HEIGHT)
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = briefing.title, "FleetDash", "", ""
    cover = deck.slides.add_slide(deck.slide_layouts[COVER])
    dated = briefing.date + ". Includes synthetic data." * briefing.is_synthetic
    _place(cover.shapes.title, Area(MARGIN, 2.2, FULL, 1.5), (briefing.title, 40, INK, True))
    _place(cover.placeholders[1], Area(MARGIN, 3.8, FULL, 1), (dated, 22, SOFT, False))
    for finding in briefing.findings:
        _lead(deck, finding)
        for chart in finding.charts[1:]:
            _chart(*_slide(deck, finding), chart)
        for each in finding.tables:
            for first in range(0, len(each.rows), ROWS_A_SLIDE):
                _table(*_slide(deck, finding), each, first)
    deck.save(file := io.BytesIO())
    return file.getvalue()


def _place(shape: Any, area: Area, words: tuple[str, float, str, bool]) -> None:
    shape.left, shape.top, shape.width, shape.height = area.emu
    shape.text_frame.vertical_anchor = MSO_ANCHOR.TOP
    write(shape.text_frame, [words])


def _slide(deck: Any, finding: Finding) -> tuple[Any, Area]:
    """And the room left on it."""
    slide, report = deck.slides.add_slide(deck.slide_layouts[TITLE_ONLY]), finding.report
    text_box(slide, Area(MARGIN, 0.2, FULL - 2, 0.35), (finding.title, 14, PALETTE[0], True))
    if report.synthetic:
        box(slide, Area(WIDTH - MARGIN - 1.6, 0.24, 1.6, 0.28), "#e3dff5", (SYNTHETIC, 12, "#332288", True))
    size = 22 if len(report.answer) < 125 else 18 if len(report.answer) < 230 else 14
    _place(slide.shapes.title, Area(MARGIN, 0.52, FULL, 1), (report.answer, size, INK, True))
    text_box(
        slide,
        Area(MARGIN, HEIGHT - 0.62, FULL, 0.5),
        (report.caution, 10, INK, False),
        (finding.source, 10, SOFT, False),
    )
    slide.notes_slide.notes_text_frame.text = "\n".join(
        [finding.remark, *report.notes, f"Settings: {finding.settings}."]
    ).strip()
    return slide, Area(MARGIN, 1.55, FULL, HEIGHT - 2.2)


def _lead(deck: Any, finding: Finding) -> None:
    slide, area = _slide(deck, finding)
    if points := finding.report.points:
        lines = [(f"• {point.text}", 13, INK, False) for point in points]
        height = 0.12 + 0.22 * sum(1 + len(point.text) // 140 for point in points)
        text_box(slide, area._replace(height=height), *lines)
        area = area._replace(top=area.top + height, height=area.height - height)
    if finding.remark:
        height = 0.12 + 0.25 * (1 + len(finding.remark) // 130)
        text_box(slide, area._replace(height=height), (finding.remark, 14, PALETTE[0], False))
        area = area._replace(top=area.top + height, height=area.height - height)
    for number, figure in enumerate(figures := finding.report.figures):
        value = figure.value, 22 if len(figure.value) < 14 else 16, TONES[figure.risk] if figure.risk else INK, True
        place = area.part(0, number / max(len(figures), 4), 0.21, 0.92 / max(len(figures), 4))
        box(
            slide,
            place,
            "#f6f8fb",
            (figure.label, 12, SOFT, False),
            value,
            (figure.detail, 11, SOFT, False),
            outline="#dde3ea",
        )
    if finding.charts:
        _chart(slide, area.part(0.23, 0, 0.77, 1) if figures else area, finding.charts[0])


def _captioned(slide: Any, area: Area, title: str, caption: str) -> Area:
    below = 0.25 * (1 + len(caption) // int(area.width * 14)) if caption else 0
    text_box(slide, area._replace(height=0.35), (title, 15, INK, True))
    if caption:
        text_box(slide, area._replace(top=area.top + area.height - below, height=below), (caption, 10, SOFT, False))
    return area._replace(top=area.top + 0.4, height=area.height - 0.4 - below)


def _chart(slide: Any, area: Area, chart: Chart) -> None:
    area = _captioned(slide, area, chart.title, chart.caption)
    match first := chart.series[0]:
        case Bars():
            slide_charts.bar_chart(slide, area, chart, first)
        case Columns():
            slide_charts.column_chart(slide, area, chart)
        case Panels():
            slide_charts.panel_charts(slide, area, first)
        case Blocks():
            slide_diagrams.blocks(slide, area, first)
        case Network():
            slide_diagrams.network(slide, area, first)
        case Heat():
            slide_diagrams.heat(slide, area, chart, first)
        case Tiles():
            slide_diagrams.tiles(slide, area, chart, first)
        case Spans():
            slide_diagrams.timeline(slide, area, chart)
        case _:
            slide_charts.xy_chart(slide, area, chart)


def _table(slide: Any, area: Area, source: ReportTable, first: int) -> None:
    rows, points = (
        source.rows[first : first + ROWS_A_SLIDE],
        13 if len(source.columns) < 7 else 10 if len(source.columns) < 11 else 8,
    )
    part = f" (rows {first + 1} to {first + len(rows)})" * (len(rows) < len(source.rows))
    cells = [[(column.label, points, INK, True) for column in source.columns]]
    for row in rows:
        tones = {"standing": TONES[row["risk"]]} if row.get("risk") else {}
        cells.append([(c.shown_in(row), points, tones.get(c.key, INK), c.key in tones) for c in source.columns])
    right = [column.kind != "text" for column in source.columns]
    table(slide, _captioned(slide, area, source.title + part, source.caption), cells, right)
