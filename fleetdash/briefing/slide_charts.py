"""A Chart as a native PowerPoint chart, with its data behind it.

Each plot is given an exact place, so that what PowerPoint cannot draw, such as a band, can be laid there as a shape.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_MARKER_STYLE, XL_TICK_LABEL_POSITION, XL_TICK_MARK
from pptx.enum.text import PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Inches, Pt

from fleetdash.arrays import sample
from fleetdash.briefing.axes import Axis, Extent, date_axis, extent_of, log_axis, named_axis, number_axis
from fleetdash.briefing.slide_parts import (
    DASHES,
    FAINT,
    INK,
    LINE,
    SOFT,
    STATUS,
    WHITE,
    Area,
    box,
    label,
    legend,
    line,
    marker,
    paint,
    rgb,
    text_box,
    tint,
)
from fleetdash.briefing.text import clipped, width_of
from fleetdash.phrases import figure
from fleetdash.reports.chart import Band, Bars, Bundle, Chart, Columns, Line, Panels, Points, Rule
from fleetdash.reports.plotly_style import colour

MOST_POINTS, MOST_BUNDLED, BUNDLED_POINTS, MOST_COLUMN_LABELS = 400, 30, 80, 20
POINTS, PANEL_POINTS = 12, 10
Drawn = Line | Points


def bar_chart(slide: Any, area: Area, chart: Chart, bars: Bars) -> None:
    count = len(bars.labels)
    area = area._replace(height=min(area.height, 0.6 + 1.1 * count))
    row_height = (area.height - 0.6) / count
    points = 16 if row_height > 0.5 else 13 if row_height > 0.28 else 11
    if max(width_of(name, points) for name in bars.labels) > area.width / 3:
        points = min(points, 12)
    names = [clipped(name, points, area.width / 3) for name in bars.labels]
    plot = area.inset(max(width_of(name, points) for name in names) + 0.25, 0.02, 0.3, 0.56)
    low, high = chart.x_range or extent_of([bars.values, [0, 1.15 * max(bars.values)]])
    axis = number_axis((low, high), 6, chart.x_is_whole)
    axis = replace(axis, high=high) if high > max(low, axis.low) else axis
    for row in bars.alarms:
        box(slide, plot.part(0, (row + 0.05) / count, 1, 0.9 / count), STATUS["risk"][1])
    data = CategoryChartData()
    data.categories = list(map(_as_text, names))
    data.add_series(_as_text(chart.x_label), bars.values)
    native = _add(slide, area, plot, XL_CHART_TYPE.BAR_CLUSTERED, data, min(points, 14))
    native.plots[0].gap_width = 30
    native.series[0].invert_if_negative = False
    _categories(native.category_axis, "")
    native.category_axis.reverse_order = True
    _scale(native.value_axis, replace(axis, step=axis.step or (axis.high - axis.low) / 4), chart.x_label)
    native.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
    for row, point in enumerate(native.series[0].points):
        _fill(point.format, colour(bars.tones[row]))
        length = plot.width * axis.share(bars.values[row])
        is_inside = length > plot.width / 2 and row not in bars.alarms
        text = f"◆ {bars.texts[row]}" if row in bars.alarms else bars.texts[row]
        ink = WHITE if is_inside else STATUS["risk"][0] if bars.tones[row] == "risk" else INK
        # A label of the chart's own would be wrapped at a fifth of its width.
        bar = plot.part(0, row / count, 1, 1 / count)
        place = bar._replace(width=length - 0.08) if is_inside else bar.inset(length + 0.08, 0, 0, 0)
        size = points if width_of(text, points) <= place.width else 11
        label(slide, place, text, size, PP_ALIGN.RIGHT if is_inside else PP_ALIGN.LEFT, ink)


def column_chart(slide: Any, area: Area, chart: Chart, columns: Columns) -> None:
    x, y = np.asarray(columns.x, dtype=float), np.nan_to_num(np.asarray(columns.y, dtype=float))
    rules = [series for series in chart.series if isinstance(series, Rule) and series.at is not None]
    x, y = _reaching(x, y, [rule.at for rule in rules if rule.axis == "x"])
    dots = [series for series in chart.series if isinstance(series, Points)]
    area = legend(slide, area, [*dots, *rules]) if dots or rules else area
    highest = extent_of([y, *(each.y for each in dots)])[1] or 1
    up = number_axis((0, chart.y_range[1] if chart.y_range else highest), 5, is_chance=chart.y_is_chance)
    plot = area.inset(0.5 + max(width_of(text, POINTS) for text in up.ticks.values()), 0.1, 0.1, 0.6)
    data = CategoryChartData()
    data.categories = [figure(each, 7) for each in x.tolist()]
    data.add_series(_as_text(columns.name), y.tolist())
    native = _add(slide, area, plot, XL_CHART_TYPE.COLUMN_CLUSTERED, data, POINTS)
    native.plots[0].gap_width = 25
    _fill(native.series[0].format, tint(colour(0), 0.75))
    _categories(native.category_axis, chart.x_label, math.ceil(len(x) / MOST_COLUMN_LABELS))
    _scale(native.value_axis, replace(up, step=up.step or up.high / 4), chart.y_label)

    def across(at: float) -> float:
        return (float(np.interp(at, x, np.arange(len(x)))) + 0.5) / len(x)

    for each in dots:
        for at, value in np.array([each.x, each.y], dtype=float).T.tolist():
            marker(slide, *plot.part(across(at), 1 - up.share(value), 0, 0)[:2], colour(each.tone), each.hollow, 0.08)
    for rule in rules:
        place = plot.part(across(rule.at), 0, 0, 1) if rule.axis == "x" else plot.part(0, 1 - up.share(rule.at), 1, 0)
        line(slide, place, colour(rule.tone), rule.stroke, 1.75)


def panel_charts(slide: Any, area: Area, panels: Panels) -> None:
    area = legend(slide, area, [each for chart in panels.charts for each in _in_legend(chart)])
    rows = math.ceil(len(panels.charts) / panels.columns)
    for place, (chart, tone) in enumerate(zip(panels.charts, panels.tones, strict=True)):
        row, column = divmod(place, panels.columns)
        cell = area.part(column / panels.columns, row / rows, 1 / panels.columns, 1 / rows).inset(0, 0.04, 0.1, 0)
        title = clipped(chart.title, 12, cell.width, bold=True), 12, INK, True
        points = 11 if width_of(chart.caption, 11) <= cell.width else 10
        caption = clipped(chart.caption, points, cell.width), points, SOFT if tone == "ink" else colour(tone), False
        text_box(slide, cell._replace(height=0.4), title, caption)
        _plot(slide, cell.below(0.42), replace(chart, x_label="", y_label=""), PANEL_POINTS)


def xy_chart(slide: Any, area: Area, chart: Chart) -> None:
    _plot(slide, legend(slide, area, _in_legend(chart)), chart, POINTS)


def _plot(slide: Any, area: Area, chart: Chart, points: float) -> None:
    across, up = _axes(chart, max(int(area.width / 1.15), 3), max(min(int(area.height / 0.6), 6), 3))
    left = (
        0.18 + max((width_of(text, points) for text in up.ticks.values()), default=0) + (0.35 if chart.y_label else 0)
    )
    plot = area.inset(left, 0.1, 0.35, 0.6 if chart.x_label else 0.3)
    for band in (series for series in chart.series if isinstance(series, Band)):
        _shade(slide, plot, band, across, up)
    drawn = [each for series in chart.series for each in _lines(series, across, up)]
    # PowerPoint has no way to name the ticks of a scale, so the names are the labels of unseen points.
    named = [
        (Points("Axis labels", list(across.ticks), [up.start] * len(across.ticks)), across, XL_LABEL_POSITION.BELOW),
        (Points("Axis labels", [across.start] * len(up.ticks), list(up.ticks)), up, XL_LABEL_POSITION.LEFT),
    ]
    named = [each for each in named if each[1].step is None and each[1].ticks]
    for _, axis, _ in named:
        for share in map(axis.share, axis.ticks):
            grid = plot.part(share, 0, 0, 1) if axis is across else plot.part(0, 1 - share, 1, 0)
            line(slide, grid, FAINT, points=0.5)
    data = XyChartData()
    every = [(series.name, _points_of(series, across, up)) for series in (*drawn, *(each[0] for each in named))]
    for place, (name, values) in enumerate(every):
        target = data.add_series(_as_text(name))
        # LibreOffice loses a series that is shorter than a later one, so blanks make up the length.
        blanks = max(len(later) for _, later in every[place:]) - len(values)
        for x, y in [*values, *[(None, None)] * blanks]:
            target.add_data_point(x, y)
    native = _add(slide, area, plot, XL_CHART_TYPE.XY_SCATTER_LINES, data, points)
    targets = list(native.series)
    for target, series in zip(targets, drawn, strict=False):
        # A lone point marks a place on a line, and must not hide behind that line's own marker.
        count = np.size(series.x)
        _style(target, series, 4 if points < POINTS or count >= 200 else 11 if count == 1 else 6)
    for target, (_, axis, position) in zip(targets[len(drawn) :], named, strict=True):
        _name_ticks(target, axis, position, points)
    _scale(native.category_axis, across, chart.x_label)
    _scale(native.value_axis, up, chart.y_label)
    # A title would close up to an axis that has no labels of its own, and cover those names.
    if chart.x_label and across.step is None:
        middle = plot.left - area.left + (plot.width - width_of(chart.x_label, POINTS)) / 2
        _place_title(native.category_axis, middle / area.width, 1 - 0.3 / area.height)
    if chart.y_label and up.step is None:
        _place_title(native.value_axis, 0, (plot.height - width_of(chart.y_label, POINTS)) / 2 / area.height)


def _place_title(native: Any, x: float, y: float) -> None:
    place = f'<c:xMode val="edge"/><c:yMode val="edge"/><c:x val="{max(x, 0):.4f}"/><c:y val="{max(y, 0):.4f}"/>'
    layout = native._element.xpath("c:title/c:layout")[0]
    layout.append(parse_xml(f"<c:manualLayout {nsdecls('c')}>{place}</c:manualLayout>"))


def _axes(chart: Chart, count_across: int, count_up: int) -> tuple[Axis, Axis]:
    xs: list[Any] = [each.x for each in chart.series if isinstance(each, Line | Points | Band | Bundle)]
    ys: list[Any] = [each.y for each in chart.series if isinstance(each, Line | Points | Bundle)]
    ys += [edge for each in chart.series if isinstance(each, Band) for edge in (each.low, each.high)]
    for rule in (each for each in chart.series if isinstance(each, Rule)):
        (xs if rule.axis == "x" else ys).append([rule.at])
    wide = chart.x_range or extent_of(xs, chart.x_is_log)
    if chart.x_is_log:
        across = log_axis(wide, count_across, chart.x_ticks)
    elif chart.x_is_date:
        across = date_axis(wide, count_across)
    else:
        across = (
            named_axis(wide, chart.x_ticks)
            if chart.x_ticks
            else number_axis(_unpadded(wide, chart.x_range), count_across, chart.x_is_whole)
        )
    high = chart.y_range or extent_of([*ys, [0] if chart.y_from_zero else []], chart.y_is_log)
    if chart.y_is_log:
        return across, log_axis(high, count_up)
    if chart.y_ticks:
        return across, named_axis(high, chart.y_ticks)
    if chart.y_is_chance:
        low, top = chart.y_range or (0, 1)
        return across, number_axis((max(low, 0), min(top, 1)), 5, is_chance=True)
    return across, number_axis(_unpadded(high, chart.y_range), count_up)


def _unpadded(extent: Extent, given: Extent | None) -> Extent:
    """A given range that dips a little under zero is only to keep a line clear of the axis."""
    return (0, extent[1]) if given and -0.05 * extent[1] < extent[0] < 0 else extent


def _in_legend(chart: Chart) -> list[Line | Points | Band | Rule]:
    return [
        Line(each.name, (), (), "muted") if isinstance(each, Bundle) else each
        for each in chart.series
        if isinstance(each, Line | Points | Band | Rule | Bundle)
    ]


def _lines(series: object, across: Axis, up: Axis) -> list[Drawn]:
    match series:
        case Line() | Points():
            return [series]
        case Band():
            return [Line(series.name, series.x, y, series.tone, width=0.25) for y in (series.low, series.high)]
        case Bundle():
            x, columns = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float).T
            some = sample(len(x), BUNDLED_POINTS)
            members = sample(len(columns), MOST_BUNDLED)
            return [Line(series.members[n], x[some], columns[n, some], "muted", width=0.75) for n in members]
        case Rule() if series.at is not None:
            at = [series.at] * 2
            ends = (at, [up.low, up.high]) if series.axis == "x" else ([across.low, across.high], at)
            return [Line(series.name, *ends, series.tone, series.stroke, 1.75)]
    return []


def _points_of(series: Drawn, across: Axis, up: Axis) -> list[tuple[float, float | None]]:
    """A value that is unknown leaves a gap, as on the page."""
    x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
    placed = np.flatnonzero(np.isfinite(x) & ((x > 0) | (not across.is_log)))
    known = np.isfinite(y) & ((y > 0) | (not up.is_log))
    return [(float(x[n]), float(y[n]) if known[n] else None) for n in placed[sample(len(placed), MOST_POINTS)]]


def _shade(slide: Any, plot: Area, band: Band, across: Axis, up: Axis) -> None:
    rows = np.array([band.x, band.low, band.high], dtype=float).T
    rows = rows[~np.isnan(rows).any(axis=1) & (rows[:, 0] >= across.low) & (rows[:, 0] <= across.high)]
    rows = rows[sample(len(rows), MOST_POINTS)]
    outline = [*rows[:, [0, 1]].tolist(), *rows[::-1, [0, 2]].tolist()]
    places = [plot.part(across.share(x), 1 - up.share(y), 0, 0) for x, y in outline]
    if len(places) > 2:
        first, *rest = ((Inches(place.left), Inches(place.top)) for place in places)
        shape = slide.shapes.build_freeform(*first).add_line_segments(rest).convert_to_shape()
        paint(shape, colour(band.tone))
        shape._element.xpath(".//a:srgbClr")[0].append(parse_xml(f'<a:alpha {nsdecls("a")} val="19000"/>'))


def _reaching(x: Any, y: Any, marks: Sequence[float]) -> tuple[Any, Any]:
    """With empty columns at either end, as far as any mark that lies beyond them."""
    step = x[1] - x[0] if len(x) > 1 else 1
    before = math.ceil((x[0] - min([x[0], *marks])) / step - 1e-9)
    after = math.ceil((max([x[-1], *marks]) - x[-1]) / step - 1e-9)
    wider = np.concatenate([x[0] - step * np.arange(before, 0, -1), x, x[-1] + step * np.arange(1, after + 1)])
    return wider, np.pad(y, (before, after))


def _add(slide: Any, area: Area, plot: Area, kind: XL_CHART_TYPE, data: Any, points: float) -> Any:
    native = slide.shapes.add_chart(kind, *area.emu, data).chart
    native.has_title = native.has_legend = False
    native.font.size = Pt(points)
    native.font.color.rgb = rgb(INK)
    shares = {
        "x": (plot.left - area.left) / area.width,
        "y": (plot.top - area.top) / area.height,
        "w": plot.width / area.width,
        "h": plot.height / area.height,
    }
    place = "".join(f'<c:{name} val="{share:.5f}"/>' for name, share in shares.items())
    modes = '<c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>'
    plot_area = native._chartSpace.chart.plotArea
    for automatic in plot_area.xpath("c:layout"):
        plot_area.remove(automatic)
    layout = f"<c:layout {nsdecls('c')}><c:manualLayout>{modes}{place}</c:manualLayout></c:layout>"
    plot_area.insert(0, parse_xml(layout))
    # What lies behind the chart must show through it.
    for parent, before in ((plot_area, []), (native._chartSpace, native._chartSpace.xpath("c:txPr"))):
        clear = parse_xml(f"<c:spPr {nsdecls('c', 'a')}><a:noFill/><a:ln><a:noFill/></a:ln></c:spPr>")
        parent.insert(parent.index(before[0]) if before else len(parent), clear)
    return native


def _style(target: Any, series: Drawn, marker_size: int) -> None:
    tone = colour(series.tone)
    target.smooth = False
    if isinstance(series, Line):
        stroke = target.format.line
        stroke.color.rgb = rgb(tone)
        stroke.width = Pt(series.width)
        stroke.dash_style = DASHES[series.stroke]
    else:
        target.format.line.fill.background()
    if isinstance(series, Line) and not series.markers:
        target.marker.style = XL_MARKER_STYLE.NONE
        return
    is_hollow = isinstance(series, Points) and series.hollow
    target.marker.style = XL_MARKER_STYLE.DIAMOND if is_hollow else XL_MARKER_STYLE.CIRCLE
    target.marker.size = marker_size + 2 if is_hollow else marker_size
    target.marker.format.line.color.rgb = rgb(tone)
    _fill(target.marker.format, tint(tone, 0.45) if is_hollow else tone)


def _name_ticks(target: Any, axis: Axis, position: XL_LABEL_POSITION, points: float) -> None:
    target.format.line.fill.background()
    target.marker.style = XL_MARKER_STYLE.NONE
    for number, text in enumerate(axis.ticks.values()):
        point = target.points[number]
        frame = point.data_label.text_frame
        frame.word_wrap = False
        run = frame.paragraphs[0].add_run()
        run.text = text
        run.font.size = Pt(points)
        point.data_label.position = position
    # python-pptx would have the series show its values wherever a point has no label of its own.
    for flag in target._element.xpath("c:dLbls/c:showVal"):
        flag.set("val", "0")


def _scale(native: Any, axis: Axis, title: str) -> None:
    _titled(native, title)
    if axis.is_log:
        native._element.scaling.insert(0, parse_xml(f'<c:logBase {nsdecls("c")} val="10"/>'))
    native.minimum_scale = axis.low
    native.maximum_scale = axis.high
    native.tick_labels.number_format = axis.style
    native.tick_labels.number_format_is_linked = False
    native.has_major_gridlines = axis.step is not None
    native.tick_label_position = XL_TICK_LABEL_POSITION.LOW if axis.step else XL_TICK_LABEL_POSITION.NONE
    if axis.step:
        native.major_unit = axis.step
        native.major_gridlines.format.line.color.rgb = rgb(FAINT)
        native.major_gridlines.format.line.width = Pt(0.5)
    native._element.xpath("c:crosses")[0].set("val", "min")


def _categories(native: Any, title: str, stride: int = 1) -> None:
    _titled(native, title)
    native.has_major_gridlines = False
    native.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    skip = parse_xml(f'<c:tickLblSkip {nsdecls("c")} val="{stride}"/>')
    last = native._element.xpath("c:noMultiLvlLbl")
    native._element.insert(native._element.index(last[0]) if last else len(native._element), skip)


def _titled(native: Any, title: str) -> None:
    native.format.line.color.rgb = rgb(LINE)
    native.major_tick_mark = XL_TICK_MARK.NONE
    if title:
        run = native.axis_title.text_frame.paragraphs[0].add_run()
        run.text = title
        run.font.size = Pt(POINTS)
        run.font.bold = False
        run.font.color.rgb = rgb(SOFT)


def _fill(style: Any, tone: str) -> None:
    style.fill.solid()
    style.fill.fore_color.rgb = rgb(tone)


def _as_text(text: str) -> str:
    """The chart's workbook would take some names for formulas or links. A zero-width space prevents it."""
    return "\u200b" * (text[:1] in "={" or ":" in text) + text
