"""Small charts as the subplots of one figure, which Plotly draws far sooner than as many figures."""

import math
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from fleetdash.reports.chart import Panels
from fleetdash.reports.plotly_style import colour, short

Figure = dict[str, Any]
# In pixels. A row holds a panel's two lines of heading, its plot and its ticks.
ROW_HEIGHT, HEADING_HEIGHT, TICKS_HEIGHT, MARGINS = 190, 42, 30, 50
GUTTER = 0.05  # of the figure's width
CHARACTERS_ACROSS = 108


def subplots(panels: Panels, figures: Sequence[Figure], layout: dict[str, Any]) -> list[dict[str, Any]]:
    """`figures` are the panels' own. Their traces are returned, and their axes and rules join `layout`."""
    rows = math.ceil(len(figures) / panels.columns)
    layout |= {"height": MARGINS + rows * ROW_HEIGHT, "margin": {"l": 46, "r": 10, "t": 30, "b": 20}}
    layout |= {"annotations": [], "dragmode": False, "legend": {"y": 1.01}}
    traces: list[dict[str, Any]] = []
    in_legend: set[str] = set()
    for place, figure in enumerate(figures):
        number = str(place + 1) if place else ""
        x, y = f"x{number}", f"y{number}"
        across, up = _domains(place, panels.columns, rows)
        plain = {"title": None, "automargin": False, "nticks": 6, "tickfont": {"size": 12}}
        layout[f"xaxis{number}"] = figure["layout"]["xaxis"] | plain | {"domain": across, "anchor": y, "tickangle": 0}
        layout[f"yaxis{number}"] = figure["layout"]["yaxis"] | plain | {"domain": up, "anchor": x}
        for each in (*figure["data"], *figure["layout"]["shapes"]):
            each |= {"legendgroup": each["name"], "showlegend": each["name"] not in in_legend}
            in_legend.add(each["name"])
        traces += [trace | {"xaxis": x, "yaxis": y} for trace in figure["data"]]
        for rule in figure["layout"]["shapes"]:
            axes = {"xref": f"{x} domain", "yref": y} if "xref" in rule else {"xref": x, "yref": f"{y} domain"}
            layout["shapes"].append(rule | axes)
        layout["annotations"] += _heading(panels, place, across[0], up[1])
    return traces


def _domains(place: int, columns: int, rows: int) -> tuple[list[float], list[float]]:
    row, column = divmod(place, columns)
    width = (1 + GUTTER) / columns
    across = [column * width, min((column + 1) * width - GUTTER, 1)]
    up = [1 - (row + 1 - TICKS_HEIGHT / ROW_HEIGHT) / rows, 1 - (row + HEADING_HEIGHT / ROW_HEIGHT) / rows]
    return across, up


def _heading(panels: Panels, place: int, left: float, top: float) -> list[dict[str, Any]]:
    chart, longest = panels.charts[place], CHARACTERS_ACROSS // panels.columns
    where = {"xref": "paper", "yref": "paper", "x": left, "y": top, "xanchor": "left", "yanchor": "bottom"}
    line = where | {"showarrow": False, "xshift": -2}
    title = line | {"text": short(chart.title, longest), "yshift": 18, "font": {"size": 13, "weight": 600}}
    if panels.links:
        # charts.js reads the name when the panel is clicked.
        title["name"] = quote(chart.title, safe="")
    font = {"size": 12, "color": colour(panels.tones[place])}
    return [title, line | {"text": short(chart.caption, longest * 4 // 3), "yshift": 1, "font": font}]
