"""A Report as page components."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import dash_ag_grid as dag
from dash import dcc, html
from dash.development.base_component import Component

from fleetdash.reports.chart import Bars, Chart
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.plotly_style import CONFIG
from fleetdash.reports.report import Column, KeyFigure, Report, ReportTable
from fleetdash.web.parts import card, icon, notes_list, page_link, synthetic_badge
from fleetdash.web.site import Query, Site

MOST_PARTS = 20
MOST_ROWS_SHOWN = 10_000
MOST_UNSCROLLED_ROWS = 12


@dataclass(frozen=True)
class Links:
    """Where a report's downloads and names lead."""

    site: Site
    page: str
    query: Query
    drill_down: tuple[str, str] | None = None
    onward: Sequence[tuple[str, str]] = ()  # labels and addresses

    def download(self, table: ReportTable, extension: str) -> str:
        return self.site.href(f"/_download/table/{self.page}/{table.key}.{extension}", self.query)

    @property
    def drill_prefix(self) -> str:
        """An address that lacks only the name at its end."""
        if self.drill_down is None:
            return ""
        page, field = self.drill_down
        return self.site.href(f"/{page}", {key: text for key, text in self.query.items() if key != field} | {field: ""})


def report_slots(page: str) -> Component:
    """Empty places for a report's parts. reports.js fills them one a frame, so the top never waits for the rest."""
    slots = [html.Div(id=f"{page}-slot-{number}", className="slot") for number in range(MOST_PARTS)]
    return html.Div(slots, className="report")


def report_parts(report: Report, links: Links) -> list[Component]:
    heading = [
        html.Div([html.H1(report.title), synthetic_badge() if report.synthetic else None], className="title"),
        html.P(report.citation, className="citation") if report.citation else None,
        html.P(re.sub(r"(?<=\d) (?=%|h\b)", "\u00a0", report.answer), className="answer", role="status"),
        html.Div([_key_figure(figure) for figure in report.figures], className="key-figures"),
        html.P([icon("info-circle"), report.caution], className="caution") if report.caution else None,
        notes_list(report.notes),
        html.P([page_link(*link) for link in links.onward], className="onward") if links.onward else None,
    ]
    charts = [_chart(chart, report, links) for chart in report.charts]
    first_place = 1 if report.tables_first else 1 + len(charts)
    tables = [_table(table, links, place) for place, table in enumerate(report.tables, first_place)]
    method = html.Details([html.Summary("How this is computed"), dcc.Markdown(report.method, mathjax=True)])
    ending = [html.Div(method, className="panel method"), html.P(report.basis, className="basis")]
    return [
        html.Div(heading, className="stack"),
        *(tables + charts if report.tables_first else charts + tables),
        html.Div(ending, className="stack"),
    ]


def _key_figure(figure: KeyFigure) -> Component:
    parts = [
        html.Span(figure.label),
        html.Strong(figure.value, className="long" * (len(figure.value) > 9)),
        html.Small(figure.detail),
    ]
    return html.Div(parts, className=f"panel key-figure {figure.risk or ''}")


def _chart(chart: Chart, report: Report, links: Links) -> Component:
    figure = plotly_figure(chart)
    # charts.js reads these when a bar is clicked or the chart is saved.
    bars = next((series for series in chart.series if isinstance(series, Bars) and series.links), None)
    figure["layout"]["meta"] = {
        "file": f"{links.page}-{chart.key}",
        "title": chart.title,
        "basis": report.basis,
        "prefix": links.drill_prefix,
        "names": list(bars.labels) if bars else [],
    }
    graph = dcc.Graph(
        id=f"chart-{chart.key}", figure=figure, config=CONFIG, style={"height": figure["layout"]["height"]}
    )
    tools = [html.Button(name, title=f"Save as {name}", className="save-chart") for name in ("PNG", "SVG")]
    style = "half " * (not chart.wide) + "clickable" * bool(bars)
    return card(
        chart.title,
        graph,
        html.P(chart.caption + " Click a row to see it alone." * bool(bars), className="caption"),
        tools=tools,
        style=style,
    )


def _table(table: ReportTable, links: Links, place: int) -> Component:
    rows = table.rows[:MOST_ROWS_SHOWN]
    cut = f" The first {len(rows):,} of {len(table.rows):,} rows are shown; downloads have all." * (
        len(rows) < len(table.rows)
    )
    fits = len(rows) <= MOST_UNSCROLLED_ROWS
    grid = dag.AgGrid(
        # A table that moves is briefly in two slots, and two grids with one id would share one handle.
        id=f"grid-{place}",
        # Each cell is its value, to sort by, and its text.
        rowData=[
            {"risk": row.get("risk")} | {c.key: [row[c.key], c.shown(row[c.key])] for c in table.columns}
            for row in rows
        ],
        columnDefs=[_column(column, table, links) for column in table.columns],
        defaultColDef={"wrapHeaderText": True, "autoHeaderHeight": True, "comparator": {"function": "compareCells"}},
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
    tools = [html.A(label, href=links.download(table, label.lower()), download="") for label in ("CSV", "xlsx")]
    # A grid takes new rows before new columns, so its old columns would meet rows that lack their cells. That throws,
    # which freezes the grid and makes Dash undo the input. With this key, other columns get a new grid; the same
    # columns keep theirs, and so the order that the planner sorted them in.
    holder = html.Div(grid, id=f"table-{table.key}", key=json.dumps([column.key for column in table.columns]))
    return card(table.title, holder, html.P(table.caption + cut, className="caption"), tools=tools)


def _column(column: Column, table: ReportTable, links: Links) -> dict[str, Any]:
    longest = max((len(column.shown(row[column.key])) for row in table.rows[:200]), default=0)
    longest_word = max(map(len, column.label.split()), default=0)
    # A standing may be in bold.
    per_character = 8.2 if column.key == "standing" else 7.4
    width = 26 + per_character * min(max(longest, longest_word + 1, len(column.label) / 2.3), 34)
    definition: dict[str, Any] = {
        "field": column.key,
        "headerName": column.label,
        "cellDataType": False,
        "valueFormatter": {"function": "params.value[1]"},
        "flex": width,
        "minWidth": round(width),
    }
    if column.kind == "text":
        definition["tooltipValueGetter"] = {"function": "params.value[1]"}
    else:
        definition["type"] = "rightAligned"
    if column.key == "standing":
        definition["cellClassRules"] = {risk: f"params.data.risk == '{risk}'" for risk in ("risk", "warning")}
    if column.links and links.drill_down:
        definition |= {"cellRenderer": "PageLink", "cellRendererParams": {"prefix": links.drill_prefix}}
    return definition
