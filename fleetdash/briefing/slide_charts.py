"""A Chart as a native PowerPoint chart, with its data behind it."""

import math
from typing import Any

import numpy as np
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
)
from pptx.enum.dml import MSO_LINE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from fleetdash.arrays import sample
from fleetdash.briefing.slide_parts import INK, LINE, SOFT, Area, rgb, text_box
from fleetdash.phrases import round_figure
from fleetdash.reports.chart import Band, Bars, Bundle, Chart, Columns, Line, Panels, Points, Rule
from fleetdash.reports.plotly_style import TONES, colour, is_inside

DASHES = {
    "solid": MSO_LINE.SOLID,
    "dash": MSO_LINE.DASH,
    "dot": MSO_LINE.SQUARE_DOT,
    "dashdot": MSO_LINE.DASH_DOT,
    "longdash": MSO_LINE.LONG_DASH,
}
MOST_POINTS, MOST_BUNDLED = 250, 30


def bar_chart(slide: Any, area: Area, chart: Chart, bars: Bars) -> None:
    data = CategoryChartData()
    data.categories = list(map(_as_text, bars.labels))
    data.add_series(_as_text(chart.x_label), bars.values)
    native = _add(slide, area, XL_CHART_TYPE.BAR_CLUSTERED, data, size := 13 if len(bars.labels) < 14 else 9)
    native.category_axis.reverse_order, native.plots[0].gap_width = True, 40
    native.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    _axis(native.value_axis, chart.x_label, chart.x_range)
    native.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
    for row, point in enumerate(native.series[0].points):
        _fill(point.format, colour(bars.tones[row]))
        run = point.data_label.text_frame.paragraphs[0].add_run()
        run.text, run.font.size, point.data_label.text_frame.word_wrap = bars.texts[row], Pt(size), False
        if row in bars.alarms:
            run.text, run.font.bold, run.font.color.rgb = f"◆ {run.text}", True, rgb(TONES["risk"])
        elif is_inside(bars.values[row], chart.x_range):
            point.data_label.position, run.font.color.rgb = XL_LABEL_POSITION.INSIDE_END, rgb("#ffffff")


def column_chart(slide: Any, area: Area, chart: Chart) -> None:
    """Marks along the x axis have no place among categories, so they join its title."""
    columns = [series for series in chart.series if isinstance(series, Columns)]
    data = CategoryChartData()
    data.categories = [f"{each:g}" for each in np.asarray(columns[0].x, dtype=float)]
    for series in columns:
        data.add_series(_as_text(series.name), np.nan_to_num(np.asarray(series.y, dtype=float)).tolist())
    native = _add(slide, area, XL_CHART_TYPE.COLUMN_CLUSTERED, data, 13)
    native.plots[0].gap_width = 25
    _fill(native.series[0].format, colour(0))
    marks = [series.name for series in chart.series if isinstance(series, Rule)]
    _axis(native.category_axis, " · ".join([chart.x_label, *marks]), None)
    _axis(native.value_axis, chart.y_label, chart.y_range)
    native.category_axis.has_major_gridlines, native.value_axis.minimum_scale = False, 0


def panel_charts(slide: Any, area: Area, panels: Panels) -> None:
    """The caption below them has to do for a legend."""
    rows = math.ceil(len(panels.charts) / panels.columns)
    for place, (chart, tone) in enumerate(zip(panels.charts, panels.tones, strict=True)):
        row, column = divmod(place, panels.columns)
        cell = area.part(column / panels.columns, row / rows, 1 / panels.columns, 1 / rows)
        caption = chart.caption, 10, SOFT if tone == "ink" else colour(tone), False
        text_box(slide, cell._replace(height=0.42), (chart.title, 11, INK, True), caption)
        native = xy_chart(slide, cell._replace(top=cell.top + 0.36, height=cell.height - 0.36), chart)
        native.has_legend = native.category_axis.has_title = native.value_axis.has_title = False
        native.font.size = Pt(9)


def xy_chart(slide: Any, area: Area, chart: Chart) -> Any:
    drawn = [each for series in chart.series for each in _lines(series)]
    x_range = chart.x_range or _extent([series.x for series, _ in drawn], chart.x_is_log)
    y_range = (0, 1) if chart.y_is_chance else chart.y_range
    y_extent = y_range or _extent([series.y for series, _ in drawn], chart.y_is_log)
    for rule in (series for series in chart.series if isinstance(series, Rule) and series.at is not None):
        x, y = ([rule.at] * 2, y_extent) if rule.axis == "x" else (x_range, [rule.at] * 2)
        drawn.append((Line(rule.name, x, y, rule.tone, rule.stroke, 1.5), True))
    data = XyChartData()
    for series, _ in drawn:
        target, points = data.add_series(_as_text(series.name)), np.array([series.x, series.y], dtype=float).T
        points = points[
            np.isfinite(points).all(axis=1) & ((points > 0) | ~np.array([chart.x_is_log, chart.y_is_log])).all(axis=1)
        ]
        for point in points[sample(len(points), MOST_POINTS)].tolist():
            target.add_data_point(*point)
    native = _add(slide, area, XL_CHART_TYPE.XY_SCATTER_LINES, data, 13)
    native.has_legend = True
    native.legend.position, native.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    for number, (target, (series, is_listed)) in enumerate(zip(native.series, drawn, strict=True)):
        _style(target, series)
        if not is_listed:
            entry = f'<c:legendEntry {nsdecls("c")}><c:idx val="{number}"/><c:delete val="1"/></c:legendEntry>'
            native.legend._element.insert(1, parse_xml(entry))
    _axis(native.category_axis, chart.x_label, x_range, chart.x_is_log)
    _axis(native.value_axis, chart.y_label, y_range, chart.y_is_log)
    for axis, largest in ((native.category_axis, x_range[1]), (native.value_axis, y_extent[1])):
        style = "0.0E+00" if 0 < largest < 1e-3 else "#,##0" if largest >= 1000 else "General"
        axis.tick_labels.number_format = (
            "0%" if chart.y_is_chance and axis._element is native.value_axis._element else style
        )
        axis.tick_labels.number_format_is_linked = False
    if chart.x_is_date:
        native.category_axis.tick_labels.number_format = "d mmm yy"
    if chart.y_ticks:
        _axis(native.value_axis, f"{chart.y_label}, as ln(−ln(1 − share))", y_range)
    return native


def _lines(series: object) -> list[tuple[Line | Points, bool]]:
    """And whether each has an entry in the legend."""
    match series:
        case Line() | Points():
            return [(series, True)]
        case Band():
            return [
                (Line(series.name, series.x, y, series.tone, "dot", 1), y is series.low)
                for y in (series.low, series.high)
            ]
        case Bundle():
            columns = np.asarray(series.y, dtype=float).T
            return [
                (Line(series.name, series.x, columns[n], "muted", width=0.75), n == 0)
                for n in sample(len(columns), MOST_BUNDLED)
            ]
    return []


def _add(slide: Any, area: Area, kind: XL_CHART_TYPE, data: Any, points: float) -> Any:
    native = slide.shapes.add_chart(kind, *area.emu, data).chart
    native.has_title = native.has_legend = False
    native.font.size, native.font.color.rgb = Pt(points), rgb(INK)
    return native


def _style(target: Any, series: Line | Points) -> None:
    tone, target.smooth = rgb(colour(series.tone)), False
    if isinstance(series, Line):
        line = target.format.line
        line.color.rgb, line.width, line.dash_style = tone, Pt(series.width), DASHES[series.stroke]
    else:
        target.format.line.fill.background()
    if isinstance(series, Line) and not series.markers:
        target.marker.style = XL_MARKER_STYLE.NONE
        return
    target.marker.style = (
        XL_MARKER_STYLE.DIAMOND if isinstance(series, Points) and series.hollow else XL_MARKER_STYLE.CIRCLE
    )
    target.marker.size, target.marker.format.line.color.rgb = 6, tone
    _fill(target.marker.format, colour(series.tone))


def _axis(axis: Any, title: str, extent: Any, is_log: bool = False) -> None:
    run = axis.axis_title.text_frame.paragraphs[0]
    run.text, run.font.size, run.font.bold = title, Pt(13), False
    run.runs[0].font.size, run.runs[0].font.bold = Pt(13), False
    axis.has_major_gridlines, axis.tick_label_position = True, XL_TICK_LABEL_POSITION.LOW
    axis.major_gridlines.format.line.color.rgb, axis.format.line.color.rgb = rgb("#e7ebf0"), rgb(LINE)
    if is_log:
        axis._element.scaling.insert(0, parse_xml(f'<c:logBase {nsdecls("c")} val="10"/>'))
    if extent and is_log:
        axis.minimum_scale, axis.maximum_scale = (
            10 ** math.floor(math.log10(extent[0])),
            10 ** math.ceil(math.log10(extent[1])),
        )
    elif extent and extent[1] > extent[0]:
        # PowerPoint counts its ticks from the axis's end, so that must be a round figure.
        step = round_figure((extent[1] - extent[0]) / 6)
        axis.minimum_scale, axis.major_unit = math.floor(extent[0] / step + 0.15) * step, step
        axis.maximum_scale = math.ceil(extent[1] / step - 1e-9) * step


def _extent(arrays: list[Any], is_log: bool) -> tuple[float, float]:
    values = np.concatenate([np.zeros(0), *(np.asarray(each, dtype=float) for each in arrays)])
    values = values[np.isfinite(values) & ((values > 0) | (not is_log))]
    return (float(values.min()), float(values.max())) if len(values) else (1, 2)


def _fill(style: Any, tone: str) -> None:
    style.fill.solid()
    style.fill.fore_color.rgb = rgb(tone)


def _as_text(text: str) -> str:
    """The chart's workbook would take some names for formulas or links. A zero-width space prevents it."""
    return "\u200b" * (text[:1] in "={" or ":" in text) + text
