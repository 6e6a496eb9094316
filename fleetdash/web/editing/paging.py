"""A long table, filtered and paged on the server. The address holds the filter and the page."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import dash_bootstrap_components as dbc
import numpy as np
from dash import html
from dash.development.base_component import Component

from fleetdash.arrays import BoolArray, IntArray
from fleetdash.tables.cells.names import name_key
from fleetdash.web.parts import page_link, plain_table
from fleetdash.web.site import Query, Site

ROWS_ON_A_PAGE = 50
MOST_SUGGESTIONS = 1000


def matching(names: Sequence[str], wanted: str) -> BoolArray:
    """The name itself, or else those that hold the text. So H-1 does not bring H-10 with it."""
    keys, key = [name_key(name) for name in names], name_key(wanted.strip())
    is_exact = bool(key) and key in keys
    return np.array([each == key if is_exact else key in each for each in keys], dtype=bool)


def row_filter(query: Query, choices: Mapping[str, Sequence[str]]) -> Component:
    parts: list[Component] = [dbc.Input(type="hidden", name=name, value=query[name]) for name in ("data", "view")]
    for name, names in choices.items():
        box_id = f"filter-{name}"
        box = dbc.Input(
            id=box_id, name=name, value=query.get(name, ""), size="sm", placeholder="All", list=f"{box_id}-list"
        )
        listing = html.Datalist([html.Option(value=each) for each in names[:MOST_SUGGESTIONS]], id=f"{box_id}-list")
        parts.append(html.Div([html.Label(name.capitalize(), htmlFor=box_id), box, listing], className="field"))
    parts.append(html.Button("Filter", type="submit", className="btn btn-sm btn-outline-secondary"))
    return html.Form(parts, className="goes actions row-filter")


def paged(
    site: Site, query: Query, headings: Sequence[Any], rows: IntArray, cells_of: Callable[[int], list[Any]]
) -> Component:
    if not len(rows):
        return html.P("No row fits that filter.")
    last = (len(rows) - 1) // ROWS_ON_A_PAGE + 1
    asked = query.get("page", "")
    page = min(max(int(asked[:9]), 1), last) if asked.isdecimal() else 1
    start = (page - 1) * ROWS_ON_A_PAGE
    shown = rows[start : start + ROWS_ON_A_PAGE].tolist()
    steps = {"First": 1, "Previous": page - 1, "Next": page + 1, "Last": last}
    links = [
        page_link(label, site.href("/data", {**query, "page": str(number)}))
        for label, number in steps.items()
        if number != page and 1 <= number <= last
    ]
    count = html.Span(f"{start + 1:,} to {start + len(shown):,} of {len(rows):,}")
    table = plain_table(headings, [cells_of(row) for row in shown], "fleet-rows")
    return html.Div([table, html.Div([count, *links], className="pager")])
