"""Maps, timelines and diagrams, as Plotly traces and the layout that they need."""

from typing import Any

import numpy as np

from fleetdash.reports.chart import Blocks, Heat, Network, Spans, Tiles
from fleetdash.reports.plotly_style import PALETTE, TONES, colour, numbers, short, text

Trace = dict[str, Any]
NEUTRAL_TILE = "#dfe6ee"
TILE_HEIGHT, NODE_HEIGHT, BLOCK_HEIGHT = 34, 62, 38
NOTE_HEIGHT = 18
HIDDEN: dict[str, Any] = {"visible": False, "fixedrange": True, "automargin": False}
MOST_LABELLED_EDGES = 40


def tiles(series: Tiles, layout: dict[str, Any]) -> list[Trace]:
    kinds = list(dict.fromkeys(kind for row in series.kinds for kind in row))
    colours = [NEUTRAL_TILE, *(PALETTE[index % len(PALETTE)] for index in range(len(kinds) - 1))]
    details = series.details or [[""] * len(row) for row in series.kinds]
    rows = list(range(len(series.rows)))
    heatmap = {
        "type": "heatmap",
        "x": numbers(series.x),
        "y": rows,
        "z": [[kinds.index(kind) + 0.5 for kind in row] for row in series.kinds],
        "text": [
            [text(f"{kind} {more}") for kind, more in zip(*pair, strict=True)]
            for pair in zip(series.kinds, details, strict=True)
        ],
        "hoverinfo": "x+text",
        "zmin": 0,
        "zmax": len(kinds),
        "colorscale": [[(index + end) / len(kinds), each] for index, each in enumerate(colours) for end in (0, 1)],
        "showscale": False,
        "xgap": int(np.size(series.x) <= 60),
        "ygap": 3,
    }
    ticks = {"tickvals": rows, "ticktext": list(map(short, series.rows)), "ticklabelstandoff": 6}
    layout["yaxis"] |= ticks | {"range": (len(rows) - 0.5, -0.5), "showgrid": False}
    layout["xaxis"] |= {"showgrid": False}
    layout["height"] = 110 + TILE_HEIGHT * len(rows)
    legend = [
        {"type": "scatter", "x": [None], "y": [None], "mode": "markers", "name": short(kind)}
        | {"marker": {"color": each, "size": 14, "symbol": "square"}}
        for kind, each in zip(kinds, colours, strict=True)
    ]
    return [heatmap, *legend]


def spans(series: Spans) -> Trace:
    start, end = np.asarray(series.start, dtype=float), np.asarray(series.end, dtype=float)
    # An outline in the bar's own colour keeps the briefest span visible.
    marker = {"color": colour(series.tone), "line": {"color": colour(series.tone), "width": 1}}
    places = {"y": numbers(series.rows), "base": numbers(start), "x": numbers(end - start), "width": 0.62}
    hover = {"hovertemplate": "%{base:,.4~r} to %{x:,.4~r}"}
    trace = {"type": "bar", "orientation": "h", "name": short(series.name), "marker": marker, **places, **hover}
    if series.labels:
        trace |= {"text": list(map(short, series.labels)), "textposition": "inside", "insidetextanchor": "middle"}
        trace |= {"textangle": 0, "textfont": {"color": "white"}, "width": 0.9}
    return trace


def heat(series: Heat) -> Trace:
    return {
        "type": "contour",
        "x": numbers(series.x),
        "y": numbers(series.y),
        "z": [numbers(row) for row in np.asarray(series.chances)],
        "colorscale": [[0, "#f7fafd"], [1, "#4a9bd1"]],
        "contours": {"start": 0.1, "end": 0.9, "size": 0.2, "showlabels": True, "labelformat": ".0%"},
        "line": {"color": TONES["ink"], "width": 1},
        "showscale": False,
        "hovertemplate": "%{x:,.4~r}, %{y:,.4~r}: %{z:.1%}<extra></extra>",
    }


def blocks(series: Blocks, layout: dict[str, Any]) -> list[Trace]:
    margin = max(4 - series.width, 0) / 2
    layout |= {"xaxis": HIDDEN | {"range": (-margin, series.width + margin)}, "showlegend": False}
    row = BLOCK_HEIGHT + NOTE_HEIGHT * series.most_notes
    layout |= {"yaxis": HIDDEN | {"range": (series.height, 0)}, "height": 20 + min(row * series.height, 900)}
    size = max(min(13, 100 / series.width, 500 * BLOCK_HEIGHT / row / series.height), 6)
    layout["annotations"] = [
        {"x": box.x, "y": box.y, "showarrow": False, "borderpad": size / 3}
        | {"text": "<br>".join([short(box.label), *(f"<i>{text(note)}</i>" for note in box.notes)])}
        | ({"bordercolor": TONES["ink"], "borderwidth": 3} if box.is_outlined else {})
        | {"font": {"color": TONES["ink"] if box.tone is None else "white", "size": size}}
        | {"bgcolor": "white" if box.tone is None else colour(box.tone)}
        for box in series.boxes
    ]
    ends = np.array([(x0, x1, np.nan, y0, y1, np.nan) for x0, y0, x1, y1 in series.wires])
    wires = {"x": numbers(ends[:, :3].ravel()), "y": numbers(ends[:, 3:].ravel()), "line": {"color": "#7d8ea1"}}
    return [{"type": "scatter", "mode": "lines", "hoverinfo": "skip", **wires}]


def network(series: Network, layout: dict[str, Any]) -> list[Trace]:
    layout |= {"xaxis": HIDDEN | {"range": (-0.04, 1.04)}, "yaxis": HIDDEN | {"range": (1, 0)}, "showlegend": False}
    layout["height"] = 20 + NODE_HEIGHT * series.rows
    layout["annotations"] = [
        {
            "x": node.x,
            "y": node.y,
            "text": short(node.label),
            "showarrow": False,
            "bgcolor": "white" if node.is_action else PALETTE[0],
            "bordercolor": PALETTE[0],
            "borderpad": 6,
            "font": {"color": TONES["ink"] if node.is_action else "white"},
        }
        for node in series.nodes
    ]
    places = np.array([(node.x, node.y) for node in series.nodes])
    two_way = {(edge.end, edge.start) for edge in series.edges}
    traces, labels = [], []
    for edge in series.edges:
        start, way = places[edge.start], places[edge.end] - places[edge.start]
        if (edge.start, edge.end) in two_way:
            start = start + np.array([-0.012 * np.sign(way[1]), 0.035 * np.sign(way[0])])
        x, y = (start + np.array([[0], [0.72], [1]]) * way).T
        width = 1 + 2.5 * edge.weight
        arrow = {"symbol": "arrow", "angleref": "previous", "size": [0, 9 + width, 0]}
        style = {"line": {"color": "#7d8ea1", "width": width}, "marker": arrow | {"line": {"width": 0}, "opacity": 1}}
        traces.append(
            {"type": "scatter", "x": numbers(x), "y": numbers(y), "mode": "lines+markers", "hoverinfo": "skip"} | style
        )
        if edge.label and len(series.edges) <= MOST_LABELLED_EDGES:
            # Labels that lead to one node stand in one column, clear of the others.
            x, y = (start + (0.24 + 0.14 * (edge.end % 3)) * way).tolist()
            labels.append(
                {"x": x, "y": y, "text": text(edge.label), "showarrow": False, "bgcolor": "white", "borderpad": 0}
            )
    layout["annotations"] += labels
    return traces
