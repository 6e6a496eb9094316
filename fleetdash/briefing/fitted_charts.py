"""A chart with a row or a panel for each of many things, cut to those that fit a slide."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fleetdash.briefing.text import told_apart
from fleetdash.reports.chart import Bars, Chart, Panels, Points, Series, Spans

# In inches: a chart's title, legend, axis and caption; and the least for a bar, a timeline's row and a row of panels.
SURROUNDS, BAR_HEIGHT, ROW_HEIGHT, PANEL_HEIGHT = 1.05, 0.22, 0.112, 1.5
# The least room that a row's name is ever given, at 12 points.
NARROWEST_NAME = 1.6


def first_part(chart: Chart, height: float) -> tuple[Chart, bool]:
    """And whether that is the whole chart. Rows that call for action are the last to go."""
    chart = _with_distinct_names(chart)
    count, most = _count(chart), _most(chart, height)
    if count <= most:
        return chart, True
    spans = [each for each in chart.series if isinstance(each, Spans) and each.tone in ("risk", "warning")]
    troubled = {int(row) for each in spans for row in np.asarray(each.rows)}
    for bars in (each for each in chart.series if isinstance(each, Bars)):
        troubled |= {row for row, tone in enumerate(bars.tones) if tone in ("risk", "warning")}
    kept = sorted(sorted(range(count), key=lambda row: row not in troubled)[:most])
    words = f"Only the first {most} of these {count} fit here."
    if kept[-1] >= most:
        words = f"Only {most} of these {count} fit here; those marked in red or amber were chosen first."
    return _only(chart, kept, words), False


def pages_of(chart: Chart, height: float) -> list[Chart]:
    chart = _with_distinct_names(chart)
    count = _count(chart)
    pages = math.ceil(count / _most(chart, height))
    if pages <= 1:
        return [chart]
    parts = np.array_split(np.arange(count), pages)
    return [_only(chart, rows.tolist(), f"Part {page} of {pages}.") for page, rows in enumerate(parts, 1)]


def _with_distinct_names(chart: Chart) -> Chart:
    series = [
        replace(each, labels=told_apart(each.labels, 12, NARROWEST_NAME)) if isinstance(each, Bars) else each
        for each in chart.series
    ]
    return replace(chart, series=series, rows=told_apart(chart.rows, 12, NARROWEST_NAME))


def _count(chart: Chart) -> int:
    match next(iter(chart.series), None):
        case Bars() as bars:
            return len(bars.labels)
        case Panels() as panels:
            return len(panels.charts)
    return len(chart.rows)


def _most(chart: Chart, height: float) -> int:
    room = height - SURROUNDS
    match next(iter(chart.series), None):
        case Bars():
            return max(int(room / BAR_HEIGHT), 3)
        case Panels() as panels:
            return panels.columns * max(int(room / PANEL_HEIGHT), 1)
    return max(int(room / ROW_HEIGHT), 6)


def _only(chart: Chart, rows: Sequence[int], words: str) -> Chart:
    series = [_rows_of(each, rows, bool(chart.rows)) for each in chart.series]
    names = [chart.rows[row] for row in rows] if chart.rows else ()
    return replace(chart, series=series, rows=names, caption=f"{chart.caption} {words}".strip())


def _rows_of(series: Series, rows: Sequence[int], is_timeline: bool) -> Series:
    match series:
        case Bars():
            return replace(
                series,
                labels=[series.labels[row] for row in rows],
                values=[series.values[row] for row in rows],
                texts=[series.texts[row] for row in rows],
                tones=[series.tones[row] for row in rows],
                alarms=[place for place, row in enumerate(rows) if row in series.alarms],
            )
        case Panels():
            return replace(series, charts=[series.charts[n] for n in rows], tones=[series.tones[n] for n in rows])
        case Spans():
            kept = np.flatnonzero(np.isin(series.rows, rows))
            return replace(
                series,
                rows=np.searchsorted(rows, np.asarray(series.rows)[kept]),
                start=np.asarray(series.start)[kept],
                end=np.asarray(series.end)[kept],
                labels=[series.labels[n] for n in kept.tolist()] if series.labels else (),
            )
        case Points() if is_timeline:
            kept = np.flatnonzero(np.isin(series.y, rows))
            return replace(series, x=np.asarray(series.x)[kept], y=np.searchsorted(rows, np.asarray(series.y)[kept]))
    return series
