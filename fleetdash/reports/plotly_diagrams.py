"""Maps of categories and graphs of states, as Plotly traces and the layout that they need."""

from typing import Any

import numpy as np

from fleetdash.reports.chart import Network, Tiles
from fleetdash.reports.plotly_style import PALETTE, TONES, numbers, short, text

Trace = dict[str, Any]
NEUTRAL_TILE = "#dfe6ee"
TILE_HEIGHT, NODE_HEIGHT = 34, 62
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
        "colorscale": [[(index + end) / len(kinds), colour] for index, colour in enumerate(colours) for end in (0, 1)],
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
        | {"marker": {"color": colour, "size": 14, "symbol": "square"}}
        for kind, colour in zip(kinds, colours, strict=True)
    ]
    return [heatmap, *legend]


def network(series: Network, layout: dict[str, Any]) -> list[Trace]:
    hidden = {"visible": False, "fixedrange": True, "automargin": False}
    layout |= {"xaxis": hidden | {"range": (-0.04, 1.04)}, "yaxis": hidden | {"range": (1, 0)}, "showlegend": False}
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
