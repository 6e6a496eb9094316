"""A report's table as a grid."""

import json
from typing import Any

import dash_ag_grid as dag
from dash import html
from dash.development.base_component import Component

from fleetdash.reports.report import Column, ReportTable
from fleetdash.web.parts import card
from fleetdash.web.report_links import Links

MOST_ROWS_SHOWN = 10_000
MOST_UNSCROLLED_ROWS = 12
CHARACTER_WIDTH, CELL_PADDING, BADGE_PADDING = 7.4, 26, 18


def table_card(table: ReportTable, links: Links, place: int) -> Component:
    rows, caption = table.rows[:MOST_ROWS_SHOWN], table.caption
    if len(rows) < len(table.rows):
        caption += f" The first {len(rows):,} of {len(table.rows):,} rows are shown; downloads have all."
    cells = [_cells(row, table, links) for row in rows]
    columns = [_column(column, table, links) for column in table.shown_columns]
    if labels := [row["control"][1] for row in cells if row["control"][0]]:
        width = CELL_PADDING + CHARACTER_WIDTH * max(map(len, labels))
        columns.append(_sized("control", "Action", width) | {"cellRenderer": "Control", "sortable": False})
    fits = len(rows) <= MOST_UNSCROLLED_ROWS
    grid = dag.AgGrid(
        # A table that moves is briefly in two slots, and two grids with one id would share one handle.
        id=f"grid-{place}",
        rowData=cells,
        columnDefs=columns,
        defaultColDef={"wrapHeaderText": True, "autoHeaderHeight": True, "comparator": {"function": "compareCells"}},
        rowClassRules={"at-risk": "params.data.risk == 'risk'"},
        dashGridOptions={
            "domLayout": "autoHeight" if fits else "normal",
            "rowHeight": 32,
            "tooltipShowMode": "whenTruncated",
            "tooltipShowDelay": 200,
            "enableCellTextSelection": True,
            "ensureDomOrder": True,
            "suppressDragLeaveHidesColumns": True,
        },
        style={"height": None if fits else 470},
    )
    # A grid takes new rows before new columns, so its old columns would meet rows that lack their cells. That throws,
    # which freezes the grid and makes Dash undo the input. With this key, other columns get a new grid; the same
    # columns keep theirs, and so the order that the planner sorted them in.
    holder = html.Div(grid, id=f"table-{table.key}", key=json.dumps([column["field"] for column in columns]))
    return card(table.title, holder, html.P(caption, className="caption"), tools=download_links(table, links))


def download_links(table: ReportTable, links: Links) -> list[Component]:
    return [html.A(label, href=links.download(table, label.lower()), download="") for label in ("CSV", "xlsx")]


def _cells(row: dict[str, Any], table: ReportTable, links: Links) -> dict[str, Any]:
    """Each cell is its value, to sort by, and its text."""
    control = row.get("control")
    attributes = links.attributes(control) if control else None
    cells = {column.key: [row[column.key], column.shown(row[column.key])] for column in table.shown_columns}
    return cells | {"risk": row.get("risk"), "control": [attributes, control.label if control and attributes else ""]}


def _column(column: Column, table: ReportTable, links: Links) -> dict[str, Any]:
    longest = max((len(column.shown(row[column.key])) for row in table.rows[:200]), default=0)
    longest_word = max(map(len, column.label.split()), default=0)
    width = CELL_PADDING + CHARACTER_WIDTH * min(max(longest, longest_word + 1, len(column.label) / 2.3), 34)
    if column.key == "standing":
        return _sized(column.key, column.label, width + BADGE_PADDING) | {"cellRenderer": "Standing"}
    definition = _sized(column.key, column.label, width)
    if column.kind == "text":
        definition["tooltipValueGetter"] = {"function": "params.value[1]"}
    else:
        definition["type"] = "rightAligned"
    if column.links and links.drill_down:
        definition |= {"cellRenderer": "PageLink", "cellRendererParams": {"prefix": links.drill_prefix}}
    return definition


def _sized(key: str, label: str, width: float) -> dict[str, Any]:
    return {
        "field": key,
        "headerName": label,
        "cellDataType": False,
        "valueFormatter": {"function": "params.value[1]"},
        "flex": width,
        "minWidth": round(width),
    }
