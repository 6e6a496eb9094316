"""A briefing as a 16:9 PowerPoint file, with each finding's answer as its slide's title. All of it can be edited."""

import io
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Inches

from fleetdash.briefing import remarks, screens, slide_charts, slide_diagrams
from fleetdash.briefing.briefing import Briefing, Finding, day_in_words
from fleetdash.briefing.fitted_tables import CAPTION_POINTS, TITLE_HEIGHT, FittedTable, caption_height
from fleetdash.briefing.screens import FULL, GUTTER, HEIGHT, MARGIN, WIDTH, Block, Screen, Summary
from fleetdash.briefing.settings import settings_in_words
from fleetdash.briefing.slide_parts import (
    FAINT,
    GROUND,
    INK,
    SOFT,
    STATUS,
    WHITE,
    Area,
    Run,
    box,
    label,
    marker,
    text_box,
    tighten,
    write,
)
from fleetdash.briefing.slide_tables import empty_table, fill_cell, report_table
from fleetdash.briefing.text import FONT, clipped, width_of
from fleetdash.reports.chart import Bars, Blocks, Chart, Columns, Heat, Network, Panels, Spans, Tiles
from fleetdash.reports.plotly_style import PALETTE, TONES

TITLE_ONLY = 5
ACCENT, NAVY, MARK_INK, MARK_GROUND = PALETTE[0], "#14263b", "#332288", "#e3dff5"
ROUNDED = MSO_SHAPE.ROUNDED_RECTANGLE


def to_pptx(briefing: Briefing) -> bytes:
    deck = Presentation()
    deck.slide_width, deck.slide_height = Inches(WIDTH), Inches(HEIGHT)
    _set_typeface(deck)
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = briefing.title, "FleetDash", "", ""
    for summary in screens.summaries_of(briefing):
        _summary(deck.slides.add_slide(deck.slide_layouts[TITLE_ONLY]), briefing, summary)
    for screen in screens.screens_of(briefing):
        slide = deck.slides.add_slide(deck.slide_layouts[TITLE_ONLY])
        _screen(slide, screen)
        corner = Area(WIDTH - MARGIN - 0.5, screens.FOOTER_BOTTOM - 0.17, 0.5, 0.17)
        label(slide, corner, str(len(deck.slides)), screens.FOOTER_POINTS, PP_ALIGN.RIGHT, SOFT)
    deck.save(file := io.BytesIO())
    return file.getvalue()


def _set_typeface(deck: Any) -> None:
    """In the theme, so that charts, notes and whatever is typed in later have it too."""
    theme = deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    theme._blob = theme.blob.replace(b'<a:latin typeface="Calibri"', f'<a:latin typeface="{FONT}"'.encode())


def _title(slide: Any, area: Area, words: Run) -> None:
    shape = slide.shapes.title
    shape.left, shape.top, shape.width, shape.height = area.emu
    write(shape.text_frame, [words])
    tighten(shape.text_frame, MSO_ANCHOR.TOP)


def _summary(slide: Any, briefing: Briefing, summary: Summary) -> None:
    band = box(slide, Area(0, 0, WIDTH, 1.3), NAVY)
    slide.shapes.title._element.addprevious(band._element)
    points = next((each for each in (32, 26, 20) if width_of(briefing.title, each, bold=True) <= FULL), 16)
    _title(slide, Area(MARGIN, 0.22, FULL, 0.6), (briefing.title, points, WHITE, True))
    words = " · ".join(filter(None, [summary.heading, day_in_words(briefing.date)]))
    text_box(slide, Area(MARGIN, 0.82, FULL, 0.3), (words, 16, "#c5d3e2", False))
    area, points = Area(MARGIN, screens.SUMMARY_TOP, FULL, 0), int(summary.points)
    padding = min(max(summary.spare_height, 0) / max(len(summary.entries), 1), 0.35)
    heights = [height + padding for height in summary.heights]
    if summary.entries:
        grid = empty_table(slide, area, summary.widths, heights)
        grid.first_row = False
        for row, entry in enumerate(summary.entries):
            ink, ground = STATUS.get(entry.risk, (ACCENT, ""))
            fill_cell(grid.cell(row, 0), [(str(entry.number), points, ink, True)], PP_ALIGN.CENTER, ground)
            fill_cell(grid.cell(row, 1), [(entry.title, points - 1, SOFT, False)])
            fill_cell(grid.cell(row, 2), [(entry.answer, points, INK, True), (entry.caution, points - 3, SOFT, False)])
            fill_cell(grid.cell(row, 3), [(line, 10, MARK_INK, True) for line in entry.mark_lines], PP_ALIGN.RIGHT)
    if summary.left_out:
        place = Area(MARGIN, area.top + sum(heights) + 0.2, FULL, summary.left_out_height)
        box(slide, place, GROUND, shape=ROUNDED)
        lines = [(each, 13, INK, False) for each in summary.left_out]
        text_box(slide, place.inset(0.15, 0.12, 0.15, 0.1), ("Not in this briefing", 13, SOFT, True), *lines)


def _screen(slide: Any, screen: Screen) -> None:
    finding = screen.finding
    place = Area(MARGIN, 0.26, FULL - _marks(slide, finding), 0.28)
    name = f"{screen.number}. {finding.title}"
    if headline := screen.headline:
        text_box(slide, place, (clipped(name, 14, place.width, bold=True), 14, ACCENT, True))
        top = Area(MARGIN, screens.HEADLINE_TOP, FULL, headline.height)
        _title(slide, top, (headline.text, headline.points, INK, True))
        if headline.under:
            under = top._replace(top=top.top + top.height, height=headline.under_height)
            text_box(slide, under, (headline.under, screens.SUBTITLE_POINTS, SOFT, False))
        _key_figures(slide, screen)
        slide.notes_slide.notes_text_frame.text = _notes(finding)
    else:
        _title(slide, place, (clipped(f"Appendix to {name}", 16, place.width, bold=True), 16, ACCENT, True))
    top = Area(MARGIN, screen.top, screen.width, 0)
    for block in screen.blocks:
        height = block.height if isinstance(block, FittedTable) else screen.chart_height
        _block(slide, top._replace(height=height), block)
        top = top.below(height + GUTTER)
    _remarks(slide, screen)
    footer = Area(MARGIN, screen.footer_top, screens.FOOTER_WIDTH, screens.FOOTER_BOTTOM - screen.footer_top)
    text_box(slide, footer, (screen.footer, screens.FOOTER_POINTS, SOFT, False))


def _marks(slide: Any, finding: Finding) -> float:
    """At the top right. Gives the width that they take."""
    taken = 0.0
    for mark in finding.marks:
        width = width_of(mark, 12, bold=True) + 0.3
        place = Area(WIDTH - MARGIN - taken - width, 0.24, width, 0.28)
        box(slide, place, MARK_GROUND, (mark, 12, MARK_INK, True), shape=ROUNDED)
        taken += width + 0.1
    return taken


def _notes(finding: Finding) -> str:
    report = finding.report
    settings = [f"{name}: {value}" for name, value in settings_in_words(finding.scenario, finding.names).items()]
    lines = [report.answer, finding.remark, *(point.text for point in report.points), report.caution, *report.notes]
    return "\n".join([*filter(None, lines), *(["", "Settings", *settings] if settings else [])])


def _key_figures(slide: Any, screen: Screen) -> None:
    count = max(len(screen.figures), 3)
    width = (FULL - 0.12 * (count - 1)) / count
    for number, figure in enumerate(screen.figures):
        place = Area(MARGIN + number * (width + 0.12), screen.figures_top, width, screen.figures_height)
        ink = STATUS[figure.risk][0] if figure.risk else INK
        points = next((each for each in (22, 18, 15) if width_of(figure.value, each, bold=True) < width - 0.3), 12)
        card = box(slide, place, GROUND, outline=FAINT, shape=ROUNDED)
        runs = [(figure.label, 12, SOFT, False), (figure.value, points, ink, True), (figure.detail, 11, SOFT, False)]
        write(card.text_frame, runs)
        card.text_frame.margin_left = Inches(0.12)
        card.text_frame.margin_top = Inches(0.03)
        card.text_frame.vertical_anchor = MSO_ANCHOR.TOP


def _remarks(slide: Any, screen: Screen) -> None:
    column = screen.remarks
    left, top = WIDTH - MARGIN - column.width, screen.top + 0.04
    for item, height in zip(column.items, column.heights, strict=True):
        ink = {"remark": ACCENT, "risk": STATUS["risk"][0], "more": SOFT}.get(item.kind, INK)
        place = Area(left + remarks.INDENT, top, column.width - remarks.INDENT, height)
        text_box(slide, place, *((line, column.points, ink, item.kind == "remark") for line in item.text.splitlines()))
        if item.kind in ("remark", "caution"):
            box(slide, Area(left, top, 0.045, height), ACCENT if item.kind == "remark" else TONES["muted"])
        elif item.kind != "more":
            marker(slide, left + 0.04, top + column.points / 115, TONES.get(item.kind, SOFT), size=0.07)
        top += height + remarks.GAP


def _block(slide: Any, area: Area, block: Block) -> None:
    text_box(slide, area._replace(height=0.3), (clipped(block.title, 15, area.width, bold=True), 15, INK, True))
    below = caption_height(block.caption, area.width)
    if block.caption:
        text_box(slide, area.below(area.height - below + 0.06), (block.caption, CAPTION_POINTS, SOFT, False))
    area = area.inset(0, TITLE_HEIGHT, 0, below)
    if isinstance(block, FittedTable):
        report_table(slide, area, block)
    else:
        _chart(slide, area, block)


def _chart(slide: Any, area: Area, chart: Chart) -> None:
    match first := chart.series[0]:
        case Bars():
            slide_charts.bar_chart(slide, area, chart, first)
        case Columns():
            slide_charts.column_chart(slide, area, chart, first)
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
