"""Text and plain shapes on a slide. Places are in inches."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_LINE
from pptx.enum.shapes import MSO_CONNECTOR, MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Inches, Pt

from fleetdash.briefing.text import clipped, width_of
from fleetdash.reports.chart import Band, Line, Points, Rule, Spans, Stroke
from fleetdash.reports.plotly_style import TONES
from fleetdash.reports.plotly_style import colour as colour_of

INK, SOFT, LINE, FAINT, GROUND, WHITE = TONES["ink"], "#526071", "#7d8ea1", "#dde3ea", "#f4f6f9", "#ffffff"
# As on the page: the colour of the words, and that behind them.
STATUS = {"risk": (TONES["risk"], "#fbe3e0"), "warning": ("#9a5800", "#fdf0d5")}
DASHES = {
    "solid": MSO_LINE.SOLID,
    "dash": MSO_LINE.DASH,
    "dot": MSO_LINE.SQUARE_DOT,
    "dashdot": MSO_LINE.DASH_DOT,
    "longdash": MSO_LINE.LONG_DASH,
}
CORNER, LEGEND_LINE, LEGEND_POINTS = 0.07, 0.22, 11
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

    def below(self, height: float) -> "Area":
        return self._replace(top=self.top + height, height=self.height - height)

    def inset(self, left: float, top: float, right: float, bottom: float) -> "Area":
        return Area(self.left + left, self.top + top, self.width - left - right, self.height - top - bottom)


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
    tighten(frame, MSO_ANCHOR.TOP)
    return frame


def label(
    slide: Any, area: Area, text: str, points: float = 11, align: PP_ALIGN = PP_ALIGN.CENTER, ink: str = INK
) -> None:
    """One line, shortened to fit."""
    frame = text_box(slide, area, (clipped(text, points, area.width), points, ink, False), align=align)
    frame.vertical_anchor = MSO_ANCHOR.MIDDLE


def box(
    slide: Any,
    area: Area,
    fill: str,
    *paragraphs: Run,
    outline: str | None = None,
    shape: MSO_SHAPE = MSO_SHAPE.RECTANGLE,
) -> Any:
    drawn = slide.shapes.add_shape(shape, *area.emu)
    if shape == MSO_SHAPE.ROUNDED_RECTANGLE:
        drawn.adjustments[0] = min(CORNER / min(area.width, area.height), 0.5)
    paint(drawn, fill, outline)
    write(drawn.text_frame, paragraphs, PP_ALIGN.CENTER)
    tighten(drawn.text_frame)
    return drawn


def paint(shape: Any, fill: str, outline: str | None = None) -> None:
    shape.fill.solid()
    shape.fill.fore_color.rgb = rgb(fill)
    if outline:
        shape.line.color.rgb = rgb(outline)
    else:
        shape.line.fill.background()
    _flatten(shape)


def line(
    slide: Any, area: Area, colour: str = LINE, stroke: Stroke = "solid", points: float = 1.25, arrow: bool = False
) -> None:
    """From the area's corner to the opposite one, whichever way that lies."""
    ends = area.left, area.top, area.left + area.width, area.top + area.height
    connector = slide.shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *map(Inches, ends))
    connector.line.color.rgb = rgb(colour)
    connector.line.width = Pt(points)
    connector.line.dash_style = DASHES[stroke]
    if arrow:
        connector._element.xpath("p:spPr/a:ln")[0].append(parse_xml(f'<a:tailEnd {nsdecls("a")} type="triangle"/>'))
    _flatten(connector)


def marker(slide: Any, x: float, y: float, colour: str, hollow: bool = False, size: float = 0.12) -> None:
    area = Area(x - size / 2, y - size / 2, size, size)
    box(slide, area, WHITE if hollow else colour, outline=colour, shape=MSO_SHAPE.DIAMOND if hollow else MSO_SHAPE.OVAL)


def legend(slide: Any, area: Area, series: Sequence[Line | Points | Band | Rule | Spans]) -> Area:
    """Along the top of the area, with each name once. Gives the room that is left."""
    x, y = area.left, area.top
    for name, each in {each.name: each for each in series}.items():
        width = min(width_of(name, LEGEND_POINTS) + 0.05, 3.5)
        if x + 0.36 + width > area.left + area.width:
            x, y = area.left, y + LEGEND_LINE
        tone, middle = colour_of(each.tone), y + LEGEND_LINE / 2
        if isinstance(each, Line | Rule):
            line(slide, Area(x, middle, 0.3, 0), tone, each.stroke, 1.75)
        elif isinstance(each, Points):
            marker(slide, x + 0.22, middle, tone, each.hollow, 0.1)
        else:
            box(slide, Area(x + 0.08, middle - 0.06, 0.22, 0.12), tint(tone, 0.19) if isinstance(each, Band) else tone)
        label(slide, Area(x + 0.36, y, width, LEGEND_LINE), name, LEGEND_POINTS, PP_ALIGN.LEFT)
        x += 0.55 + width
    return area.below(y - area.top + LEGEND_LINE + 0.04)


def tint(colour: str, share: float) -> str:
    """That share of the colour, on white."""
    return "#" + "".join(f"{round(255 - share * (255 - part)):02x}" for part in bytes.fromhex(colour[1:]))


def tighten(frame: Any, anchor: MSO_ANCHOR = MSO_ANCHOR.MIDDLE) -> None:
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    frame.vertical_anchor = anchor


def _flatten(shape: Any) -> None:
    """The theme's style would give it a shadow."""
    shape._element.remove(shape._element.xpath("p:style")[0])
