"""A report's table as a grid. A long one stays on the server, which sends the rows that are scrolled to."""

import json
import secrets
from collections.abc import Sequence
from operator import itemgetter
from typing import Any

import dash_ag_grid as dag
from dash import MATCH, Input, Output, State, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.errors import InputError
from fleetdash.reports.report import Column, ReportTable
from fleetdash.web.answers import TOKEN
from fleetdash.web.parts import card, problem
from fleetdash.web.report_links import Links
from fleetdash.web.shell import NOTICE
from fleetdash.web.site import Site

MOST_ROWS_SENT, ROWS_A_PAGE = 2000, 100
MOST_UNSCROLLED_ROWS = 12
ROW_ID = "_row"
CHARACTER_WIDTH, CELL_PADDING, BADGE_PADDING = 7.4, 26, 18
MOST_CHARACTERS, MOST_CHARACTERS_BESIDE_NOTE, NARROWEST_NOTE = 28, 20, 90


def table_card(table: ReportTable, links: Links, place: int) -> Component:
    is_paged, fits = len(table.rows) > MOST_ROWS_SENT, len(table.rows) <= MOST_UNSCROLLED_ROWS
    cells = [_cells(row, table, links) for row in table.rows[: ROWS_A_PAGE if is_paged else None]]
    columns = [_column(column, table, links) for column in table.shown_columns]
    if labels := [row["control"][1] for row in cells if row["control"][0]]:
        width = CELL_PADDING + CHARACTER_WIDTH * max(map(len, labels))
        look = {"cellRenderer": "Control", "sortable": False, "pinned": "right", "width": round(width), "flex": None}
        columns.append(_sized("control", "Action", width) | look)
    options: dict[str, Any] = {
        "domLayout": "autoHeight" if fits else "normal",
        "rowHeight": 32,
        "rowBuffer": 3,
        "animateRows": False,
        "tooltipShowMode": "whenTruncated",
        "tooltipShowDelay": 200,
        "enableCellTextSelection": True,
        "ensureDomOrder": True,
        "suppressDragLeaveHidesColumns": True,
    }
    settings = {
        "columnDefs": columns,
        "defaultColDef": {"wrapHeaderText": True, "autoHeaderHeight": True, "comparator": {"function": "compareCells"}},
        "rowClassRules": {"at-risk": "isAtRisk(params.data)"},
        "style": {"height": None if fits else 470},
    }
    if is_paged:
        key = secrets.token_hex(8)
        options |= {"pagination": True, "paginationPageSize": ROWS_A_PAGE, "paginationPageSizeSelector": False}
        source = {"page": links.page, "query": dict(links.query), "table": table.key, TOKEN: links.token}
        grid = [
            dcc.Store({"source-of": key}, data=source),
            dag.AgGrid(
                id={"source-of": key, "is": "grid"}, rowModelType="infinite", dashGridOptions=options, **settings
            ),
        ]
    else:
        # A grid takes new rows before new columns, so its old columns would meet rows that lack their cells. That
        # throws, which freezes the grid and makes Dash undo the input. With this key, other columns get a new grid;
        # the same columns keep theirs, and so the order that the planner sorted them in.
        key = json.dumps([column["field"] for column in columns])
        # Rows that have an id are changed in place, which is quicker than drawing new ones.
        rows = [row | {ROW_ID: str(number)} for number, row in enumerate(cells)]
        settings["getRowId"] = f"params.data.{ROW_ID}"
        # A table that moves is briefly in two slots, and two grids with one id would share one handle.
        grid = [dag.AgGrid(id=f"grid-{place}", rowData=rows, dashGridOptions=options, **settings)]
    holder = html.Div(grid, id=f"table-{table.key}", key=key)
    return card(table.title, holder, html.P(table.caption, className="caption"), tools=download_links(table, links))


def register(site: Site) -> None:
    grid = {"source-of": MATCH, "is": "grid"}

    @site.app.callback(
        Output(grid, "getRowsResponse"), Input(grid, "getRowsRequest"), State({"source-of": MATCH}, "data")
    )
    def send_rows(wanted: dict[str, Any] | None, source: dict[str, Any]) -> dict[str, Any]:
        if not wanted:
            raise PreventUpdate
        question = site.questions[source["page"]]
        try:
            report = question.answer(site, source["query"], source.get(TOKEN, "")).report
        except InputError as error:
            set_props(NOTICE, {"children": problem(str(error)), "is_open": True})
            return {"rowData": [], "rowCount": 0}
        table = next(each for each in report.tables if each.key == source["table"])
        links = Links(site, question.name, source["query"], question.drill_down)
        rows = _sorted(table.rows, wanted["sortModel"])[wanted["startRow"] : wanted["endRow"]][:MOST_ROWS_SENT]
        return {"rowData": [_cells(row, table, links) for row in rows], "rowCount": len(table.rows)}


def _sorted(rows: Sequence[dict[str, Any]], orders: list[dict[str, str]]) -> Sequence[dict[str, Any]]:
    """As in grids.js, unknown values stay last in either direction."""
    for order in reversed(orders):
        key = order["colId"]
        known = sorted(
            (row for row in rows if row[key] is not None), key=itemgetter(key), reverse=order["sort"] == "desc"
        )
        rows = known + [row for row in rows if row[key] is None]
    return rows


def download_links(table: ReportTable, links: Links) -> list[Component]:
    return [html.A(label, href=links.download(table, label.lower()), download="") for label in ("CSV", "xlsx")]


def _cells(row: dict[str, Any], table: ReportTable, links: Links) -> dict[str, Any]:
    """Each cell is its value, to sort by, and its text."""
    control = row.get("control")
    attributes = links.attributes(control) if control else None
    cells = {column.key: [row[column.key], column.shown_in(row)] for column in table.shown_columns}
    return cells | {"risk": row.get("risk"), "control": [attributes, control.label if control and attributes else ""]}


def _column(column: Column, table: ReportTable, links: Links) -> dict[str, Any]:
    longest = max((len(column.shown_in(row)) for row in table.rows[:200]), default=0)
    longest_word = max(map(len, column.label.split()), default=0)
    has_note = any(each.key == "note" for each in table.shown_columns)
    most = MOST_CHARACTERS_BESIDE_NOTE if has_note else MOST_CHARACTERS
    width = CELL_PADDING + CHARACTER_WIDTH * min(max(longest, longest_word + 1, len(column.label) / 2.3), most)
    if column.key == "standing":
        return _sized(column.key, column.label, width + BADGE_PADDING) | {"cellRenderer": "Standing"}
    definition = _sized(column.key, column.label, width)
    if column.key == "note":
        # It takes the room that is left, and so ends in an ellipsis and not under the pinned actions.
        definition["minWidth"] = min(definition["minWidth"], NARROWEST_NOTE)
    if column.kind == "text":
        definition["tooltipValueGetter"] = {"function": "cellText(params.value)"}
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
        "valueFormatter": {"function": "cellText(params.value)"},
        "flex": width,
        "minWidth": round(width),
    }
