"""Charts that PowerPoint has no type for: maps become tables, and diagrams and timelines become plain shapes."""

import math
from typing import Any

import numpy as np
from pptx.enum.text import PP_ALIGN

from fleetdash.arrays import run_ends, run_starts, sample
from fleetdash.briefing.slide_parts import INK, Area, box, label, line, table
from fleetdash.phrases import chance, figure, round_figure
from fleetdash.reports.chart import Blocks, Chart, Heat, Network, Points, Rule, Spans, Tiles
from fleetdash.reports.plotly_style import PALETTE, colour

WHITE = "#ffffff"
MOST_ROWS = 40
RIM = 0.04  # inches


def blocks(slide: Any, area: Area, series: Blocks) -> None:
    wide, high = min(area.width / series.width, 2), min(area.height / series.height, 0.9 + 0.3 * series.most_notes)
    left, top = area.left + (area.width - wide * series.width) / 2, area.top + (area.height - high * series.height) / 2
    for x0, y0, x1, y1 in series.wires:
        line(slide, Area(left + x0 * wide, top + y0 * high, (x1 - x0) * wide, (y1 - y0) * high))
    lines = 1 + series.most_notes
    for each in series.boxes:
        width, points = wide * (0.45 if each.tone is None else 0.76), max(min(14, 9 * wide, 36 * high / lines), 4)
        place = Area(left + each.x * wide - width / 2, top + (each.y - 0.3) * high, width, 0.6 * high)
        fill, ink = (WHITE, INK) if each.tone is None else (colour(each.tone), WHITE)
        if each.is_outlined:
            box(slide, Area(place.left - RIM, place.top - RIM, place.width + 2 * RIM, place.height + 2 * RIM), INK)
        notes = [(note, 0.8 * points, ink, False) for note in each.notes]
        box(slide, place, fill, (each.label, points, ink, False), *notes)


def network(slide: Any, area: Area, series: Network) -> None:
    places = [area.part(node.x, node.y, 0, 0) for node in series.nodes]
    for edge in series.edges:
        start, end = places[edge.start], places[edge.end]
        line(slide, way := Area(start.left, start.top, end.left - start.left, end.top - start.top))
        if edge.label and len(series.edges) <= MOST_ROWS:
            at = way.part(share := 0.26 + 0.14 * (edge.end % 3), share, 0, 0)
            box(slide, Area(at.left - 0.22, at.top - 0.09, 0.44, 0.18), WHITE, (edge.label, 10, INK, False))
    for node, at in zip(series.nodes, places, strict=True):
        fill, ink = (WHITE, INK) if node.is_action else (PALETTE[0], WHITE)
        width = 0.4 + 0.09 * len(node.label)
        box(
            slide,
            Area(at.left - width / 2, at.top - 0.18, width, 0.36),
            fill,
            (node.label, 12, ink, False),
            outline=PALETTE[0],
        )


def heat(slide: Any, area: Area, chart: Chart, series: Heat) -> None:
    x, y, chances = (np.asarray(each, dtype=float) for each in (series.x, series.y, series.chances))
    columns, rows = sample(len(x), 9), sample(len(y), 10)[::-1]
    texts = [[f"{chart.y_label} ↓, {chart.x_label} →", *map(figure, x[columns])]]
    texts += [[figure(y[row]), *map(chance, chances[row, columns].tolist())] for row in rows]
    shades = [[0, *np.nan_to_num(chances[row, columns])] for row in (0, *rows)]
    fills = [
        ["#" + "".join(f"{round(255 - each * fall):02x}" for fall in (150, 85, 40)) for each in row] for row in shades
    ]
    table(slide, area, [[(text, 12, INK, False) for text in row] for row in texts], [True] * len(texts[0]), fills)


def tiles(slide: Any, area: Area, chart: Chart, series: Tiles) -> None:
    x, kinds = np.asarray(series.x, dtype=float), np.array(series.kinds)
    half = (x[1] - x[0]) / 2 if len(x) > 1 else 0.5
    stretches = [
        (n, row[a], x[a] - half, x[b] + half)
        for n, row in enumerate(kinds)
        for a, b in zip(np.flatnonzero(run_starts(row)), np.flatnonzero(run_ends(row)), strict=True)
    ]
    spans = []
    for tone, kind in enumerate(dict.fromkeys(kinds.ravel().tolist())):
        rows, starts, ends = np.array([(n, a, b) for n, own, a, b in stretches if own == kind]).T
        spans.append(Spans(kind, rows, starts, ends, tone - 1 if tone else "muted"))
    timeline(slide, area, Chart("", "", chart.x_label, "", spans, rows=series.rows))


def timeline(slide: Any, area: Area, chart: Chart) -> None:
    spans, rows = [each for each in chart.series if isinstance(each, Spans)], chart.rows[:MOST_ROWS]
    ends = np.concatenate([np.ravel([each.start, each.end]) for each in spans])
    low, high = chart.x_range or (float(ends.min()), float(ends.max()))
    plot = Area(area.left + 1.7, area.top + 0.4, area.width - 1.9, min(area.height - 1, 0.6 * len(rows)))

    def place(start: float, end: float, row: float, height: float = 0.7) -> Area:
        first, last = (min(max((each - low) / (high - low), 0), 1) for each in (start, end))
        return plot.part(first, (row + (1 - height) / 2) / len(rows), max(last - first, 0.002), height / len(rows))

    step = round_figure((high - low) / 7)
    round_ticks = {n * step: figure(n * step) for n in range(math.ceil(low / step), math.floor(high / step) + 1)}
    for at, text in (chart.x_ticks or round_ticks).items():
        line(slide, grid := place(at, at, 0)._replace(top=plot.top, width=0, height=plot.height), "#dde3ea")
        label(slide, Area(grid.left - 0.6, plot.top + plot.height, 1.2, 0.28), text)
    label(slide, Area(plot.left, plot.top + plot.height + 0.28, plot.width, 0.3), chart.x_label, 12)
    for number, name in enumerate(rows):
        row = place(low, low, number, 1)._replace(left=area.left, width=1.6)
        label(slide, row, name, min(12, 58 * row.height), PP_ALIGN.RIGHT)
    for number, series in enumerate(each for each in chart.series if isinstance(each, Spans | Points | Rule)):
        key = Area(area.left + number * area.width / len(chart.series), area.top + 0.06, 0.16, 0.16)
        box(slide, key, tone := colour(series.tone))
        label(
            slide,
            Area(key.left + 0.22, area.top, area.width / len(chart.series) - 0.25, 0.3),
            series.name,
            11,
            PP_ALIGN.LEFT,
        )
        if isinstance(series, Rule):
            line(slide, place(series.at, series.at, 0)._replace(top=plot.top, width=0, height=plot.height), tone)
        else:
            marks = (
                (series.start, series.end, series.rows) if isinstance(series, Spans) else (series.x, series.x, series.y)
            )
            for start, end, at in np.array(marks, dtype=float).T[np.asarray(marks[2]) < len(rows)].tolist():
                box(slide, place(start, end, at), tone)
    if len(chart.rows) > len(rows):
        label(slide, Area(area.left, plot.top + plot.height, 1.6, 0.5), f"and {len(chart.rows) - len(rows):,} more")
