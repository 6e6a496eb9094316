"""The overview's report on one screen: each aircraft's first item, and beside them what to do and what changed."""

from typing import Any
from urllib.parse import quote

from dash import html
from dash.development.base_component import Component

from fleetdash.phrases import counted
from fleetdash.reports.plotly_style import TONES
from fleetdash.reports.report import Control, Point, Report, ReportTable
from fleetdash.web.parts import card
from fleetdash.web.plan.on_overview import saved_plan_card
from fleetdash.web.report_links import Links
from fleetdash.web.report_tables import download_links
from fleetdash.web.report_view import caution, chart_card, ending, headline, key_figures, other_day, points_list, title

MOST_AIRCRAFT, MOST_OPEN_POINTS = 50, 6
TREND_WIDTH, TREND_HEIGHT, TREND_MARGIN = 92, 28, 3


def overview_parts(report: Report, links: Links) -> list[Component]:
    first_items, *changes = report.tables
    answer = html.Div([headline(report), _subtitle(report)])
    heading = [title(report), answer, other_day(links), key_figures(report), caution(report)]
    side = [_side_list("To do", list(report.points), "Nothing needs attention.", links)]
    for table in changes:
        points = [Point(row["change"], row.get("control")) for row in table.rows]
        side.append(_side_list(table.title, points, table.caption, links))
    if not links.is_provisional and (plan := saved_plan_card(links.site, links.query.get("data", ""))) is not None:
        side.append(plan)
    body = html.Div([_first_items(first_items, links), html.Div(side, className="stack")], className="morning")
    charts = [chart_card(chart, links) for chart in report.charts]
    return [html.Div(heading, className="stack"), body, *charts, ending(report)]


def _subtitle(report: Report) -> Component:
    if not report.notes:
        return html.P(report.subtitle, className="subtitle")
    summary = html.Summary(f"{counted(len(report.notes), 'note')} on the data")
    notes = html.Details([summary, html.Ul([html.Li(note) for note in report.notes], className="notes")])
    return html.Div([f"{report.subtitle} · ", notes], className="subtitle")


def _side_list(heading: str, points: list[Point], if_none: str, links: Links) -> Component:
    if not points:
        return card(heading, html.P(if_none, className="caption"), style="side-list")
    rest = points[MOST_OPEN_POINTS:]
    more = html.Details([html.Summary(f"{len(rest):,} more"), points_list(rest, links)]) if rest else None
    return card(heading, points_list(points[:MOST_OPEN_POINTS], links), more, style="side-list")


def _first_items(table: ReportTable, links: Links) -> Component:
    """The columns after the item's are its date, where there are dates, and its time left."""
    figures = table.shown_columns[4:]
    scale = [html.Span(label, style={"left": f"{share:.1%}"}) for share, label in table.scale]
    headings = [
        *(html.Th(label) for label in ("Aircraft", "Status", "First item", "Trend")),
        *(html.Th(column.label, className="figure") for column in figures),
        html.Th([html.Span("When", className="visually-hidden"), html.Div(scale, className="when")]),
    ]
    rows = []
    for row in table.rows[:MOST_AIRCRAFT]:
        cells = [
            html.Th(links.control(Control(row["aircraft"], "aircraft", row["aircraft"])), scope="row"),
            html.Td(html.Span(row["standing"], className=f"standing {row['risk'] or ''}")),
            html.Td([row["check"], html.Small(row["detail"])]),
            html.Td(_trend(row["trend"], row["detail"]) if row["trend"] else None),
            *(html.Td(row["shown"][column.key], className=f"figure {column.kind}") for column in figures),
            html.Td(_range(row, table)),
        ]
        rows.append(html.Tr(cells))
    caption = table.caption
    if len(table.rows) > MOST_AIRCRAFT:
        caption = f"The first {MOST_AIRCRAFT} of {len(table.rows):,} aircraft. {caption}"
    grid = html.Table([html.Thead(html.Tr(headings)), html.Tbody(rows)], id=f"list-{table.key}")
    tools = [links.control(Control("Every item", "due")), *download_links(table, links)]
    return card(table.title, grid, html.P(caption, className="caption"), tools=tools, style="first-items")


def _trend(trend: dict[str, Any], words: str) -> Component:
    """Its points and its limit lie between 0 and 1. No text of the user's enters the picture."""

    def across(share: float) -> str:
        return f"{TREND_MARGIN + share * (TREND_WIDTH - 2 * TREND_MARGIN):.1f}"

    def up(share: float) -> str:
        return f"{TREND_MARGIN + (1 - share) * (TREND_HEIGHT - 2 * TREND_MARGIN):.1f}"

    points = [(across(x), up(y)) for x, y in zip(trend["x"], trend["y"], strict=True)]
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{TREND_WIDTH}" height="{TREND_HEIGHT}">'
        f'<path d="M0 {up(trend["limit"])}H{TREND_WIDTH}" stroke="{TONES["risk"]}" stroke-dasharray="3 2"/>'
        f'<polyline points="{" ".join(map(",".join, points))}" fill="none" stroke="{TONES["ink"]}" stroke-width="1.2"/>'
        f'<circle cx="{points[-1][0]}" cy="{points[-1][1]}" r="2.3" fill="{TONES["ink"]}"/></svg>'
    )
    return html.Img(src=f"data:image/svg+xml,{quote(picture)}", alt=f"Readings against the limit: {words}")


def _range(row: dict[str, Any], table: ReportTable) -> Component:
    marks = [html.I(className="line", style={"left": f"{share:.1%}"}) for share, _ in table.scale]
    if row["span"]:
        start, end = row["span"]
        place = {"left": f"{start:.1%}", "width": f"{(start if end is None else end) - start:.1%}"}
        shape = "fixed" if end is None else "unseen" if row["extrapolated"] else "range"
        marks.append(html.I(className=f"{shape} {row['risk'] or ''}", style=place))
    return html.Div(marks, className="when", title=row["range_words"])
