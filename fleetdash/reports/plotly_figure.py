"""A Chart as a Plotly figure.

Figures are plain dictionaries: building them through Plotly's classes takes longer than the forecast does.
"""

import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fleetdash.reports import plotly_diagrams, plotly_panels
from fleetdash.reports.chart import (
    Band,
    Bars,
    Blocks,
    Bundle,
    Chart,
    Columns,
    Heat,
    Line,
    Network,
    Panels,
    Points,
    Rule,
    Series,
    Spans,
    Tiles,
)
from fleetdash.reports.plotly_style import LONGEST_LABEL, TEMPLATE, TONES, colour, is_inside, numbers, short, text
from fleetdash.tables.cells.dates import DAY_ZERO

CHART_HEIGHT = 350
BAR_HEIGHT = 21
CHARACTER_WIDTH = 9
ALARM_BACKGROUND = "#fbe3e0"


def plotly_figure(chart: Chart) -> dict[str, Any]:
    layout: dict[str, Any] = {
        "template": TEMPLATE,
        "height": CHART_HEIGHT,
        "showlegend": True,
        "xaxis": {"title": {"text": text(chart.x_label)}, "range": chart.x_range, "hoverformat": ",.4~r"},
        "yaxis": {"title": {"text": text(chart.y_label)}, "range": chart.y_range, "hoverformat": ",.4~r"},
        "shapes": [_rule(series) for series in chart.series if isinstance(series, Rule)],
    }
    if chart.y_from_zero:
        layout["yaxis"] |= {"rangemode": "tozero"}
    if chart.y_is_chance:
        layout["yaxis"] |= {"tickformat": ".0%", "hoverformat": ".1%", "range": chart.y_range or (-0.02, 1.02)}
    if chart.y_ticks:
        layout["yaxis"] |= {"tickvals": list(chart.y_ticks), "ticktext": list(chart.y_ticks.values())}
        layout["hovermode"] = False
    if chart.x_ticks:
        layout["xaxis"] |= {"tickvals": list(chart.x_ticks), "ticktext": list(chart.x_ticks.values())}
    if chart.x_is_log:
        layout["xaxis"] |= _log_axis(chart, "x")
    if chart.y_is_log:
        layout["yaxis"] |= _log_axis(chart, "y")
        layout["yaxis"]["range"] = chart.y_range and np.log10(chart.y_range).tolist()
    if count := len(chart.rows):
        ticks = {"tickvals": list(range(count)), "ticktext": list(map(short, chart.rows)), "ticklabelstandoff": 6}
        layout["yaxis"] |= ticks | {"range": (count - 0.4, -0.6), "showgrid": False}
        layout |= {"height": 120 + count * (BAR_HEIGHT if count > 10 else 30), "barmode": "overlay"}
        layout["uniformtext"] = {"mode": "hide", "minsize": 8}
    if chart.x_is_whole and max(np.ptp(np.asarray(getattr(series, "x", 0))) for series in chart.series) < 12:
        layout["xaxis"] |= {"dtick": 1}
    traces = [trace for series in chart.series for trace in _traces(series, layout)]
    if chart.x_is_date:
        _to_dates(traces, layout)
    return {"data": traces, "layout": layout}


def _to_dates(traces: list[dict[str, Any]], layout: dict[str, Any]) -> None:
    """As text: Plotly would take a number for a moment in the browser's time zone."""
    axis = layout["xaxis"]
    axis |= {"type": "date", "hoverformat": "%-d %b %Y", "range": axis["range"] and list(map(_date, axis["range"]))}
    axis["tickformatstops"] = [
        {"dtickrange": [None, 27 * 86_400_000], "value": "%-d %b"},
        {"dtickrange": [27 * 86_400_000, "M11"], "value": "%b %Y"},
    ]
    if "tickvals" in axis:
        axis["tickvals"] = list(map(_date, axis["tickvals"]))
    for trace in traces:
        if "base" in trace:
            # A span has a first day and a length, which Plotly counts in milliseconds.
            trace["base"] = list(map(_date, trace["base"]))
            trace["x"] = [days * 86_400_000 for days in trace["x"]]
            trace["hovertemplate"] = "From %{base|%-d %b %Y}"
        else:
            trace["x"] = list(map(_date, trace["x"]))
    for rule in layout["shapes"]:
        if "xref" not in rule:
            rule |= {"x0": _date(rule["x0"]), "x1": _date(rule["x1"])}


def _date(day: float | None) -> str | None:
    if day is None:
        return None
    moment = datetime.datetime.combine(DAY_ZERO, datetime.time()) + datetime.timedelta(days=day)
    return moment.isoformat(" ", "minutes")


def _log_axis(chart: Chart, axis: str) -> dict[str, Any]:
    """Ticks at 1, 2 and 5 where few powers of ten are spanned. Plotly's own would run into each other."""
    drawn = [np.asarray(getattr(series, axis), float) for series in chart.series if isinstance(series, Line | Points)]
    values = np.concatenate([*drawn, getattr(chart, f"{axis}_range") or []])
    decades = np.ptp(np.log10(values[np.isfinite(values) & (values > 0)]))
    step = None if decades < 0.7 else "D2" if decades < 3 else int(decades // 7) + 1
    return {"type": "log", "minorloglabels": "complete", "dtick": step, "minexponent": 4}


def _lay_out_bars(layout: dict[str, Any], bars: Bars) -> None:
    """Margins are set here: Plotly would draw the chart twice to find them."""
    count, labels = len(bars.labels), [short(label) for label in bars.labels]
    ticks = {"tickvals": list(range(count)), "ticktext": labels, "ticklabelstandoff": 10}
    layout["yaxis"] |= ticks | {"range": (count - 0.4, -0.6), "showgrid": False, "automargin": False}
    layout["xaxis"] |= {"automargin": False}
    layout["margin"] = {"l": 20 + CHARACTER_WIDTH * min(max(map(len, bars.labels)), LONGEST_LABEL), "b": 48}
    layout |= {"height": 60 + BAR_HEIGHT * max(count, 6), "showlegend": bool(layout["shapes"]), "dragmode": False}
    across = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below", "line": {"width": 0}}
    layout["shapes"] += [
        across | {"y0": row - 0.46, "y1": row + 0.46, "fillcolor": ALARM_BACKGROUND} for row in bars.alarms
    ]


def _rule(rule: Rule) -> dict[str, Any]:
    across = "y" if rule.axis == "x" else "x"
    return {
        "type": "line",
        "name": short(rule.name),
        "showlegend": True,
        f"{rule.axis}0": float(rule.at),
        f"{rule.axis}1": float(rule.at),
        f"{across}ref": "paper",
        f"{across}0": 0,
        f"{across}1": 1,
        "line": {"color": colour(rule.tone), "dash": rule.stroke, "width": 2 if rule.tone == "risk" else 1.5},
    }


def _traces(series: Series, layout: dict[str, Any]) -> list[dict[str, Any]]:
    """A series that owns an axis also adjusts `layout`."""
    match series:
        case Line():
            line = {"color": colour(series.tone), "dash": series.stroke, "width": series.width}
            return [
                _scatter(series.name, series.x, series.y, "lines+markers" if series.markers else "lines", line=line)
            ]
        case Points():
            marker = {"color": colour(series.tone), "size": 7 if np.size(series.x) < 200 else 4}
            marker["symbol"] = "diamond-open" if series.hollow else "circle"
            return [_scatter(series.name, series.x, series.y, "markers", marker=marker)]
        case Columns():
            values = {"x": numbers(series.x), "y": numbers(series.y)}
            return [
                {"type": "bar", "name": short(series.name), "marker": {"color": colour(0), "opacity": 0.75}, **values}
            ]
        case Band():
            return [_band(series)]
        case Bundle():
            return [_bundle(series)]
        case Bars():
            _lay_out_bars(layout, series)
            return [_bars(series), _bar_texts(series, layout["xaxis"]["range"]), *_alarms(series)]
        case Panels():
            return plotly_panels.subplots(series, [plotly_figure(chart) for chart in series.charts], layout)
        case Tiles():
            return plotly_diagrams.tiles(series, layout)
        case Network():
            return plotly_diagrams.network(series, layout)
        case Spans():
            return [plotly_diagrams.spans(series)]
        case Heat():
            return [plotly_diagrams.heat(series)]
        case Blocks():
            return plotly_diagrams.blocks(series, layout)
        case Rule():
            return []


def _scatter(name: str, x: ArrayLike, y: ArrayLike, mode: str, **style: Any) -> dict[str, Any]:
    return {"type": "scatter", "name": short(name), "x": numbers(x), "y": numbers(y), "mode": mode, **style}


def _band(band: Band) -> dict[str, Any]:
    x, low, high = (np.asarray(values) for values in (band.x, band.low, band.high))
    outline = np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]])
    fill = {"fill": "toself", "fillcolor": colour(band.tone) + "30", "line": {"width": 0}, "hoverinfo": "skip"}
    return _scatter(band.name, outline[0], outline[1], "lines", **fill)


def _bundle(bundle: Bundle) -> dict[str, Any]:
    """One trace with gaps, without the points inside flat stretches: a trace for each member is slow to draw."""
    y = np.round(np.asarray(bundle.y, dtype=float).T, 4)
    keep = np.ones((y.shape[0], y.shape[1] + 1), dtype=bool)
    keep[:, 1:-2] = (y[:, 1:-1] != y[:, :-2]) | (y[:, 1:-1] != y[:, 2:])
    member, point = np.nonzero(keep)
    x = np.append(np.asarray(bundle.x), np.nan)[point]
    values = np.column_stack([y, np.full(len(y), np.nan)])[keep]
    names = np.array([short(name) for name in bundle.members], dtype=object)[member].tolist()
    style = {"line": {"color": TONES["muted"], "width": 1}, "text": names, "hoverinfo": "text+x+y"}
    return _scatter(bundle.name, x, values, "lines", **style)


def _bars(bars: Bars) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "showlegend": False,
        "x": numbers(bars.values),
        "y": list(range(len(bars.labels))),
        "marker": {"color": [colour(tone) for tone in bars.tones]},
        "hoverinfo": "none",
    }


def _bar_texts(bars: Bars, x_range: tuple[float, float] | None) -> dict[str, Any]:
    """A trace of their own: Plotly measures a bar's own text, which is slow."""
    inside = [is_inside(value, x_range) for value in bars.values]
    rows = range(len(bars.texts))
    inks = [TONES["risk" if tone == "risk" else "ink"] for tone in bars.tones]
    style = {
        "text": ["\u00a0" * (4 if row in bars.alarms else 1) + text(bars.texts[row]) + "\u00a0" for row in rows],
        "textposition": ["middle left" if inside[row] else "middle right" for row in rows],
        "textfont": {
            "color": ["white" if inside[row] else inks[row] for row in rows],
            "weight": [700 if row in bars.alarms else 400 for row in rows],
        },
    }
    return _scatter("", bars.values, rows, "text", showlegend=False, hoverinfo="none", cliponaxis=False, **style)


def _alarms(bars: Bars) -> list[dict[str, Any]]:
    if not bars.alarms:
        return []
    marker = {"symbol": "diamond", "size": 12, "color": TONES["risk"]}
    style = {"marker": marker, "showlegend": False, "hoverinfo": "none", "cliponaxis": False}
    return [_scatter("", [0] * len(bars.alarms), bars.alarms, "markers", **style)]
