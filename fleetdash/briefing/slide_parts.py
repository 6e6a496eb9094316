"""Text, tables and plain shapes on a slide. Places are in inches."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_CONNECTOR, MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from fleetdash.reports.plotly_style import TONES

INK, SOFT, LINE, HEADER = TONES["ink"], "#526071", "#7d8ea1", "#e6eef6"
Run = tuple[str, float, str, bool]  # text, points, colour, bold


class Area(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def emu(self) -> list[Any]:
        return list(map(Inches, self))

    def part(self, x: float, y: float, width: float, height: float) -> "Area":
        """In shares of this one."""
        return Area(self.left + x * self.width, self.top + y * self.height, width * self.width, height * self.height)


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour[1:].upper())


def write(frame: Any, paragraphs: Sequence[Run], align: PP_ALIGN = PP_ALIGN.LEFT) -> None:
    frame.word_wrap = True
    for number, (text, points, colour, bold) in enumerate(each for each in paragraphs if each[0]):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        paragraph.alignment, run = align, paragraph.add_run()
        run.text, run.font.size, run.font.bold, run.font.color.rgb = (
            " ".join(text.split()),
            Pt(points),
            bold,
            rgb(colour),
        )


def text_box(slide: Any, area: Area, *paragraphs: Run, align: PP_ALIGN = PP_ALIGN.LEFT) -> Any:
    frame = slide.shapes.add_textbox(*area.emu).text_frame
    write(frame, paragraphs, align)
    return frame


def label(slide: Any, area: Area, text: str, points: float = 11, align: PP_ALIGN = PP_ALIGN.CENTER) -> None:
    _tighten(text_box(slide, area, (text, points, INK, False), align=align))


def box(slide: Any, area: Area, fill: str, *paragraphs: Run, outline: str | None = None) -> None:
    shape = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *area.emu)
    shape.fill.solid()
    shape.fill.fore_color.rgb, shape.line.color.rgb = rgb(fill), rgb(outline or fill)
    _flatten(shape)
    write(shape.text_frame, paragraphs, PP_ALIGN.CENTER)
    _tighten(shape.text_frame)


def line(slide: Any, area: Area, colour: str = LINE) -> None:
    """From the area's corner to the opposite one, whichever way that lies."""
    ends = area.left, area.top, area.left + area.width, area.top + area.height
    connector = slide.shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *map(Inches, ends))
    connector.line.color.rgb, connector.line.width = rgb(colour), Pt(1.25)
    _flatten(connector)


def table(slide: Any, area: Area, cells: Sequence[Sequence[Run]], right: Sequence[bool], fills: Any = None) -> None:
    """The first row is the header. `fills` may give a colour for each cell."""
    height = min(area.height / len(cells), 0.36)
    grid = slide.shapes.add_table(len(cells), len(right), *area._replace(height=height * len(cells)).emu).table
    needs = [
        3
        + max(
            *map(len, ["", *column[0][0].split()]),
            len(column[0][0]) / 2.5,
            *(min(len(cell[0]), 42) for cell in column[1:]),
        )
        for column in zip(*cells, strict=True)
    ]
    for column, need in zip(grid.columns, needs, strict=True):
        column.width = Inches(area.width * need / sum(needs))
    for row, runs in enumerate(cells):
        for place, run in enumerate(runs):
            cell = grid.cell(row, place)
            write(cell.text_frame, [(run[0] or " ", *run[1:])], PP_ALIGN.RIGHT if right[place] else PP_ALIGN.LEFT)
            cell.text_frame.paragraphs[0].font.size = Pt(run[1])
            cell.fill.solid()
            cell.fill.fore_color.rgb = (
                rgb(fills[row][place] if fills else "#f6f8fb" if row % 2 else "#ffffff") if row else rgb(HEADER)
            )
            cell.vertical_anchor, cell.margin_top, cell.margin_bottom = MSO_ANCHOR.MIDDLE, Pt(1), Pt(1)
            cell.margin_left = cell.margin_right = Pt(4)


def _flatten(shape: Any) -> None:
    """The theme's style would give it a shadow."""
    shape._element.remove(shape._element.xpath("p:style")[0])


def _tighten(frame: Any) -> None:
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    frame.vertical_anchor = MSO_ANCHOR.MIDDLE
