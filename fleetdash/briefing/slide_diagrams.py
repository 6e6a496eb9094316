"""Charts that PowerPoint has no type for: maps, diagrams and timelines become plain shapes."""

from typing import Any

import numpy as np
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import PP_ALIGN

from fleetdash.arrays import run_ends, run_starts, sample
from fleetdash.briefing.axes import Axis, date_axis, extent_of, named_axis, number_axis
from fleetdash.briefing.slide_parts import FAINT, GROUND, INK, SOFT, WHITE, Area, box, label, legend, line, marker, tint
from fleetdash.briefing.text import clipped, width_of
from fleetdash.phrases import chance, figure
from fleetdash.reports.chart import Blocks, Chart, Heat, Network, Points, Rule, Spans, Tiles
from fleetdash.reports.plotly_diagrams import MOST_LABELLED_EDGES
from fleetdash.reports.plotly_style import PALETTE, colour

ROUNDED = MSO_SHAPE.ROUNDED_RECTANGLE
RIM, NODE_HEIGHT = 0.04, 0.36  # inches
MAP_COLUMNS, MAP_ROWS = 11, 10


def blocks(slide: Any, area: Area, series: Blocks) -> None:
    wide, high = min(area.width / series.width, 2.4), min(area.height / series.height, 1 + 0.3 * series.most_notes)
    left, top = area.left + (area.width - wide * series.width) / 2, area.top + (area.height - high * series.height) / 2
    for x0, y0, x1, y1 in series.wires:
        line(slide, Area(left + x0 * wide, top + y0 * high, (x1 - x0) * wide, (y1 - y0) * high))
    points = max(min(15, 10 * wide, 36 * high / (1 + series.most_notes)), 4)
    for each in series.boxes:
        width = min(width_of(each.label, points) + 0.16, wide) if each.tone is None else 0.8 * wide
        height = min(points / 50, 0.6 * high) if each.tone is None else 0.64 * high
        place = Area(left + each.x * wide - width / 2, top + each.y * high - height / 2, width, height)
        fill, ink = (WHITE, INK) if each.tone is None else (colour(each.tone), WHITE)
        if each.is_outlined:
            box(slide, place.inset(-RIM, -RIM, -RIM, -RIM), INK, shape=ROUNDED)
        # A name may take two lines where it has the box to itself.
        room = (width - 0.06) * (1.6 if not each.notes and height > points / 28 else 1)
        notes = [(note, 0.8 * points, ink, False) for note in each.notes]
        box(slide, place, fill, (clipped(each.label, points, room), points, ink, False), *notes, shape=ROUNDED)


def network(slide: Any, area: Area, series: Network) -> None:
    names = [clipped(node.label, 12, 2.2) for node in series.nodes]
    widths = [0.3 + width_of(name, 12) for name in names]
    inner = area.inset(max(widths) / 2, 0, max(widths) / 2, 0)
    places = np.array([inner.part(node.x, node.y, 0, 0)[:2] for node in series.nodes])
    two_way = {(edge.end, edge.start) for edge in series.edges}
    labels = []
    for edge in series.edges:
        start, way = places[edge.start], places[edge.end] - places[edge.start]
        if (edge.start, edge.end) in two_way:
            start = start + 0.09 * np.array([-np.sign(way[1]), np.sign(way[0])])
        # The arrow's head stands clear of the box that it leads to.
        line(slide, Area(*start, *way), points=1 + 2 * edge.weight)
        line(slide, Area(*start, *(0.74 * way)), points=1 + 2 * edge.weight, arrow=True)
        if edge.label and len(series.edges) <= MOST_LABELLED_EDGES:
            labels.append((edge.label, start + (0.24 + 0.14 * (edge.end % 3)) * way))
    for text, (x, y) in labels:
        width = width_of(text, 10) + 0.08
        box(slide, Area(x - width / 2, y - 0.085, width, 0.17), WHITE, (text, 10, INK, False))
    height = min(NODE_HEIGHT, 0.9 * area.height / series.rows)
    for node, name, width, (x, y) in zip(series.nodes, names, widths, places, strict=True):
        fill, ink = (WHITE, INK) if node.is_action else (PALETTE[0], WHITE)
        place = Area(x - width / 2, y - height / 2, width, height)
        box(slide, place, fill, (name, min(12, 60 * height), ink, False), outline=PALETTE[0], shape=ROUNDED)


def heat(slide: Any, area: Area, chart: Chart, series: Heat) -> None:
    x, y, chances = (np.asarray(each, dtype=float) for each in (series.x, series.y, series.chances))
    columns, rows = sample(len(x), MAP_COLUMNS), sample(len(y), MAP_ROWS)[::-1]
    rules = [each for each in chart.series if isinstance(each, Rule) and each.axis == "x"]
    area = legend(slide, area, rules) if rules else area
    label(slide, area._replace(height=0.25), chart.y_label, 12, PP_ALIGN.LEFT, SOFT)
    plot = area.inset(0.9, 0.28, 0, 0.55)
    for down, row in enumerate(rows):
        for across, column in enumerate(columns):
            cell = plot.part(across / len(columns), down / len(rows), 1 / len(columns), 1 / len(rows))
            value = float(chances[row, column])
            shade = tint("#4a9bd1", 0.05 + 0.95 * float(np.nan_to_num(value)))
            box(slide, cell, shade, (chance(value), 11, INK, False), outline=WHITE)
            if down == len(rows) - 1:
                label(slide, cell._replace(top=cell.top + cell.height, height=0.26), figure(x[column]), 12)
        label(slide, cell._replace(left=area.left, width=0.8), figure(y[row]), 12, PP_ALIGN.RIGHT)
    label(slide, plot.below(plot.height + 0.26)._replace(height=0.28), chart.x_label, 12, ink=SOFT)
    for rule in rules:
        share = (float(np.interp(rule.at, x[columns], np.arange(len(columns)))) + 0.5) / len(columns)
        line(slide, plot.part(share, 0, 0, 1), colour(rule.tone), rule.stroke, 1.75)


def tiles(slide: Any, area: Area, chart: Chart, series: Tiles) -> None:
    x, kinds = np.asarray(series.x, dtype=float), np.array(series.kinds)
    half = (x[1] - x[0]) / 2 if len(x) > 1 else 0.5
    stretches = [
        (n, row[a], *sorted((x[a] - half, x[b] + half)))
        for n, row in enumerate(kinds)
        for a, b in zip(np.flatnonzero(run_starts(row)), np.flatnonzero(run_ends(row)), strict=True)
    ]
    spans = []
    for tone, kind in enumerate(dict.fromkeys(kinds.ravel().tolist())):
        rows, starts, ends = np.array([(n, a, b) for n, own, a, b in stretches if own == kind]).T
        spans.append(Spans(kind, rows, starts, ends, tone - 1 if tone else "muted", [kind] * len(rows)))
    timeline(slide, area, Chart("", "", chart.x_label, "", spans, x_range=chart.x_range, rows=series.rows))


def timeline(slide: Any, area: Area, chart: Chart) -> None:
    drawn, count = [each for each in chart.series if isinstance(each, Spans | Points | Rule)], len(chart.rows)
    area = legend(slide, area, drawn)
    # Months and dates need no title.
    below = 0.26 if chart.x_ticks or chart.x_is_date else 0.54
    row_height = min((area.height - below) / count, 0.75)
    points = min(12, max(68 * row_height, 6))
    names = min(max(width_of(name, points) for name in chart.rows) + 0.05, area.width / 3.5)
    plot = Area(area.left + names + 0.12, area.top, area.width - names - 0.3, row_height * count)
    axis, (first, last) = _time_axis(chart, max(int(plot.width / 1.15), 3))

    def across(value: float) -> float:
        share = (value - first) / (last - first)
        return min(max(share, 0), 1)

    for number, name in enumerate(chart.rows):
        row = plot.part(0, number / count, 1, 1 / count)
        if count > 8 and number % 2 == 0:
            box(slide, row, GROUND)
        label(slide, row._replace(left=area.left, width=names), name, points, PP_ALIGN.RIGHT)
    for at, text in axis.ticks.items():
        if min(first, last) <= at <= max(first, last):
            line(slide, grid := plot.part(across(at), 0, 0, 1), FAINT, points=0.75)
            label(slide, Area(grid.left - 0.55, plot.top + plot.height, 1.1, 0.26), text, 12)
    if below > 0.3:
        label(slide, Area(plot.left, plot.top + plot.height + 0.26, plot.width, 0.28), chart.x_label, 12, ink=SOFT)
    thickness = 0.9 if row_height < 0.22 else 0.7
    for series in drawn:
        tone = colour(series.tone)
        if isinstance(series, Rule):
            line(slide, plot.part(across(series.at), 0, 0, 1), tone, series.stroke, 1.75)
        elif isinstance(series, Points):
            for x, y in np.array([series.x, series.y], dtype=float).T.tolist():
                marker(slide, *plot.part(across(x), (y + 0.5) / count, 0, 0)[:2], tone, series.hollow, 0.15)
        else:
            for n, (start, end, y) in enumerate(np.array([series.start, series.end, series.rows], float).T.tolist()):
                left, right = sorted((across(start), across(end)))
                top = (y + (1 - thickness) / 2) / count
                place = plot.part(left, top, max(right - left, 0.003), thickness / count)
                text = series.labels[n] if series.labels else ""
                size = min(points, 12) - 1
                ink = INK if series.tone == "muted" else WHITE
                box(slide, place, tone, (text if width_of(text, size) < place.width else "", size, ink, False))


def _time_axis(chart: Chart, count: int) -> tuple[Axis, tuple[float, float]]:
    """And its left and right ends: time that is left runs backwards."""
    spans = [each for each in chart.series if isinstance(each, Spans)]
    first, last = chart.x_range or extent_of(edge for each in spans for edge in (each.start, each.end))
    if first == last:
        last += 1
    extent = min(first, last), max(first, last)
    if chart.x_is_date:
        return date_axis(extent, count), (first, last)
    return named_axis(extent, chart.x_ticks) if chart.x_ticks else number_axis(extent, count), (first, last)
