"""Native PowerPoint tables, ruled as on the page."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Inches, Pt

from fleetdash.briefing.fitted_tables import CELL_MARGIN, FittedTable
from fleetdash.briefing.slide_parts import (
    DASHES,
    FAINT,
    INK,
    LINE,
    SOFT,
    STATUS,
    WHITE,
    Area,
    Run,
    box,
    label,
    line,
    rgb,
    tint,
    write,
)
from fleetdash.reports.plotly_style import colour

# PowerPoint's “No Style, No Grid”.
PLAIN_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


def report_table(slide: Any, area: Area, table: FittedTable) -> None:
    heights, points = table.heights, table.points
    grid = empty_table(slide, area, table.widths, heights)
    for place, column in enumerate(table.columns):
        align = PP_ALIGN.LEFT if column.kind == "text" else PP_ALIGN.RIGHT
        fill_cell(grid.cell(0, place), [(column.label, points, SOFT, True)], align, rule=LINE)
    for number, row in enumerate(table.rows, 1):
        for place, (column, text) in enumerate(zip(table.columns, table.cells(row), strict=True)):
            ink, ground = STATUS.get(row.get("risk") or "", (INK, "")) if column.key == table.status_key else (INK, "")
            align = PP_ALIGN.LEFT if column.kind == "text" else PP_ALIGN.RIGHT
            fill_cell(grid.cell(number, place), [(text, points, ink, bool(ground) or column.links)], align, ground)
    for place in range(len(table.columns)):
        for number in range(len(heights)):
            grid.cell(number, place).margin_left = Inches(CELL_MARGIN + table.indent(place))
    if table.scale:
        for number in range(len(heights)):
            fill_cell(grid.cell(number, len(table.columns)), [("", points, INK, False)], rule=FAINT if number else LINE)
        left = area.left + sum(table.widths[:-1]) + 0.25
        _time_line(slide, Area(left, area.top, table.widths[-1] - 0.35, sum(heights)), table)


def empty_table(slide: Any, area: Area, widths: Sequence[float], heights: Sequence[float]) -> Any:
    grid = slide.shapes.add_table(len(heights), len(widths), *area._replace(height=sum(heights)).emu).table
    grid.horz_banding = False
    grid._tbl.xpath("a:tblPr/a:tableStyleId")[0].text = PLAIN_STYLE
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Inches(width)
    for row, height in zip(grid.rows, heights, strict=True):
        row.height = Inches(height)
    return grid


def fill_cell(
    cell: Any, runs: Sequence[Run], align: PP_ALIGN = PP_ALIGN.LEFT, ground: str = "", rule: str = FAINT
) -> None:
    # An empty cell would take the height of PowerPoint's own large type.
    has_text = any(run[0].strip() for run in runs)
    write(cell.text_frame, runs if has_text else [("\u200b", 10, INK, False)], align)
    if ground:
        cell.fill.solid()
        cell.fill.fore_color.rgb = rgb(ground)
    cell.vertical_anchor = MSO_ANCHOR.MIDDLE
    cell.margin_top = cell.margin_bottom = Pt(1)
    cell.margin_left = cell.margin_right = Inches(CELL_MARGIN)
    border = f'<a:lnB {nsdecls("a")} w="9525"><a:solidFill><a:srgbClr val="{rgb(rule)}"/></a:solidFill></a:lnB>'
    cell._tc.get_or_add_tcPr().insert(0, parse_xml(border))


def _time_line(slide: Any, area: Area, table: FittedTable) -> None:
    header, *heights = table.heights
    clear_from = -1.0
    for share, text in table.scale:
        line(slide, at := area.below(header).part(share, 0, 0, 1), FAINT, points=0.75)
        if at.left - 0.2 >= clear_from:
            label(slide, Area(at.left - 0.25, area.top, 0.5, header), text, 10, ink=SOFT)
            clear_from = at.left + 0.2
    for row, bottom, height in zip(table.rows, accumulate(heights), heights, strict=True):
        if not row.get("span"):
            continue
        start, end = row["span"]
        x, y = area.left + start * area.width, area.top + header + bottom - height / 2
        tone = colour(row["risk"] or 0)
        if end is None:
            box(slide, Area(x - 0.075, y - 0.075, 0.15, 0.15), tone, shape=MSO_SHAPE.DIAMOND)
            continue
        bar = Area(x, y - 0.045, max((end - start) * area.width, 0.02), 0.09)
        if row["extrapolated"]:
            box(slide, bar, WHITE, outline=tone).line.dash_style = DASHES["dash"]
        else:
            box(slide, bar, tint(tone, 0.45))
        box(slide, Area(x - 0.015, y - 0.085, 0.03, 0.17), tone)
