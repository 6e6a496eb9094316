"""A Chart as a Plotly figure, in the one look that all charts share.

Figures are plain dictionaries: building them through Plotly's classes takes longer than the forecast does.
"""

import html
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fleetdash.reports.chart import Band, Bars, Bundle, Chart, Line, Points, Rule, Series, Tone

# From Paul Tol's colour-blind-safe schemes, without their reds and yellows.
PALETTE = ("#0067ad", "#009988", "#aa4499", "#332288", "#33aadd", "#117733", "#777777")
TONES = {"risk": "#c0281c", "warning": "#b86a00", "muted": "#a9b5c2", "ink": "#17212e"}
CHART_HEIGHT = 350
BAR_HEIGHT = 21
CHARACTER_WIDTH = 9
LONGEST_LABEL = 44
CONFIG: Any = {"displayModeBar": False, "displaylogo": False, "showSendToCloud": False, "responsive": True}

_AXIS = {
    "gridcolor": "#e7ebf0",
    "linecolor": "#b7c1cc",
    "zeroline": False,
    "automargin": True,
    "title": {"standoff": 8, "font": {"size": 13}},
    "exponentformat": "e",
    "minexponent": 7,
    "separatethousands": True,
}
TEMPLATE = {
    "layout": {
        "font": {"family": "system-ui, 'Segoe UI', Arial, sans-serif", "size": 13, "color": TONES["ink"]},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 10, "r": 16, "t": 10, "b": 10},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 12},
        },
        "hovermode": "closest",
        "hoverlabel": {"namelength": -1},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


def plotly_figure(chart: Chart) -> dict[str, Any]:
    layout: dict[str, Any] = {
        "template": TEMPLATE,
        "height": CHART_HEIGHT,
        "showlegend": True,
        "xaxis": {"title": {"text": _text(chart.x_label)}, "range": chart.x_range, "hoverformat": ",.4~g"},
        "yaxis": {"title": {"text": _text(chart.y_label)}, "range": chart.y_range, "hoverformat": ",.4~g"},
        "shapes": [_rule(series) for series in chart.series if isinstance(series, Rule)],
    }
    if chart.y_from_zero:
        layout["yaxis"] |= {"rangemode": "tozero"}
    if chart.y_is_chance:
        layout["yaxis"] |= {"tickformat": ".0%", "hoverformat": ".1%", "range": chart.y_range or (-0.02, 1.02)}
    traces = [_trace(series) for series in chart.series if not isinstance(series, Rule)]
    for bars in (series for series in chart.series if isinstance(series, Bars)):
        _lay_out_bars(layout, bars)
        traces.append(_bar_texts(bars))
    return {"data": traces, "layout": layout}


def _lay_out_bars(layout: dict[str, Any], bars: Bars) -> None:
    """Margins are set here: Plotly would draw the chart twice to find them."""
    count, labels = len(bars.labels), [_short(label) for label in bars.labels]
    ticks = {"tickvals": list(range(count)), "ticktext": labels, "ticklabelstandoff": 6}
    layout["yaxis"] |= ticks | {"range": (count - 0.4, -0.6), "showgrid": False, "automargin": False}
    layout["xaxis"] |= {"automargin": False}
    layout["margin"] = {"l": 16 + CHARACTER_WIDTH * min(max(map(len, bars.labels)), LONGEST_LABEL), "b": 48}
    layout |= {"height": 60 + BAR_HEIGHT * max(count, 6), "showlegend": bool(layout["shapes"]), "dragmode": False}


def _text(text: str) -> str:
    """Plotly would render tags and links."""
    return html.escape(text, quote=False)


def _short(text: str) -> str:
    return _text(text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…")


def _colour(tone: Tone) -> str:
    return PALETTE[tone % len(PALETTE)] if isinstance(tone, int) else TONES[tone]


def _numbers(values: ArrayLike) -> list[float | None]:
    """A gap wherever a value is unknown or unbounded, and no more digits than a screen can show."""
    return [float(f"{value:.7g}") if math.isfinite(value) else None for value in np.asarray(values, float).tolist()]


def _rule(rule: Rule) -> dict[str, Any]:
    across = "y" if rule.axis == "x" else "x"
    return {
        "type": "line",
        "name": _short(rule.name),
        "showlegend": True,
        f"{rule.axis}0": float(rule.at),
        f"{rule.axis}1": float(rule.at),
        f"{across}ref": "paper",
        f"{across}0": 0,
        f"{across}1": 1,
        "line": {"color": _colour(rule.tone), "dash": rule.stroke, "width": 2 if rule.tone == "risk" else 1.5},
    }


def _trace(series: Series) -> dict[str, Any]:
    match series:
        case Line():
            line = {"color": _colour(series.tone), "dash": series.stroke, "width": series.width}
            return _scatter(series.name, series.x, series.y, "lines+markers" if series.markers else "lines", line=line)
        case Points():
            marker = {"color": _colour(series.tone), "size": 7 if np.size(series.x) < 200 else 3}
            return _scatter(series.name, series.x, series.y, "markers", marker=marker)
        case Band():
            return _band(series)
        case Bundle():
            return _bundle(series)
        case Bars():
            return _bars(series)
    raise TypeError(series)


def _scatter(name: str, x: ArrayLike, y: ArrayLike, mode: str, **style: Any) -> dict[str, Any]:
    return {"type": "scatter", "name": _short(name), "x": _numbers(x), "y": _numbers(y), "mode": mode, **style}


def _band(band: Band) -> dict[str, Any]:
    x, low, high = (np.asarray(values) for values in (band.x, band.low, band.high))
    outline = np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]])
    fill = {"fill": "toself", "fillcolor": _colour(band.tone) + "30", "line": {"width": 0}, "hoverinfo": "skip"}
    return _scatter(band.name, outline[0], outline[1], "lines", **fill)


def _bundle(bundle: Bundle) -> dict[str, Any]:
    """One trace with gaps, without the points inside flat stretches: a trace for each member is slow to draw."""
    y = np.round(np.asarray(bundle.y, dtype=float).T, 4)
    keep = np.ones((y.shape[0], y.shape[1] + 1), dtype=bool)
    keep[:, 1:-2] = (y[:, 1:-1] != y[:, :-2]) | (y[:, 1:-1] != y[:, 2:])
    member, point = np.nonzero(keep)
    x = np.append(np.asarray(bundle.x), np.nan)[point]
    values = np.column_stack([y, np.full(len(y), np.nan)])[keep]
    names = np.array([_short(name) for name in bundle.members], dtype=object)[member].tolist()
    style = {"line": {"color": TONES["muted"], "width": 1}, "text": names, "hoverinfo": "text+x+y"}
    return _scatter(bundle.name, x, values, "lines", **style)


def _bars(bars: Bars) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "showlegend": False,
        "x": _numbers(bars.values),
        "y": list(range(len(bars.labels))),
        "marker": {"color": [_colour(tone) for tone in bars.tones]},
        "hoverinfo": "none",
    }


def _bar_texts(bars: Bars) -> dict[str, Any]:
    """A trace of their own: Plotly measures a bar's own text, which is slow."""
    style: dict[str, Any] = {"text": ["\u00a0" + _text(text) for text in bars.texts], "textposition": "middle right"}
    style["textfont"] = {"color": [TONES["risk" if tone == "risk" else "ink"] for tone in bars.tones]}
    return _scatter("", bars.values, range(len(bars.texts)), "text", showlegend=False, hoverinfo="none", **style)
