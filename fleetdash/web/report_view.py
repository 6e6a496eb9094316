"""A Report as page components."""

import datetime
import re
from collections.abc import Sequence

from dash import dcc, html
from dash.development.base_component import Component

from fleetdash.phrases import date_words
from fleetdash.reports.chart import Bars, Chart
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.plotly_style import CONFIG
from fleetdash.reports.report import KeyFigure, Point, Report
from fleetdash.web.parts import card, icon, notes_list, page_link, synthetic_badge
from fleetdash.web.report_links import Links
from fleetdash.web.report_tables import table_card

MOST_PARTS = 20


def report_slots(page: str) -> Component:
    """Empty places for a report's parts. reports.js fills them one a frame, so the top never waits for the rest."""
    slots = [html.Div(id=f"{page}-slot-{number}", className="slot") for number in range(MOST_PARTS)]
    return html.Div(slots, className="report")


def report_parts(report: Report, links: Links) -> list[Component]:
    heading = [
        title(report),
        html.P(report.citation, className="citation") if report.citation else None,
        headline(report),
        other_day(links),
        points_list(report.points, links),
        key_figures(report),
        caution(report),
        notes_list(report.notes, is_folded=report.tables_first and "data" in links.query),
        html.P([page_link(*link) for link in links.onward], className="onward") if links.onward else None,
    ]
    charts = [chart_card(chart, links) for chart in report.charts]
    first_place = 1 if report.tables_first else 1 + len(charts)
    tables = [table_card(table, links, place) for place, table in enumerate(report.tables, first_place)]
    return [
        html.Div(heading, className="stack"),
        *(tables + charts if report.tables_first else charts + tables),
        ending(report),
    ]


def title(report: Report) -> Component:
    return html.Div([html.H1(report.title), synthetic_badge() if report.synthetic else None], className="title")


def headline(report: Report) -> Component:
    return html.P(_unbroken(report.answer), className="answer", role="status")


def other_day(links: Links) -> Component | None:
    """A date set under More is remembered and out of sight, and would pass for this morning's."""
    today = datetime.date.today()
    if links.query.get("today", "") in ("", today.isoformat()):
        return None
    words = f"This counts from the date set under More, not from the real one, {date_words(today)}."
    return points_list([Point(f"{words} Clear it there to see today's.", risk="warning")], links)


def points_list(points: Sequence[Point], links: Links) -> Component | None:
    items = [
        html.Li(
            [_unbroken(point.text), " ", links.control(point.control) if point.control else None], className=point.risk
        )
        for point in points
    ]
    return html.Ul(items, className="points") if items else None


def key_figures(report: Report) -> Component:
    return html.Div([_key_figure(figure) for figure in report.figures], className="key-figures")


def caution(report: Report) -> Component | None:
    return html.P([icon("info-circle"), report.caution], className="caution") if report.caution else None


def ending(report: Report) -> Component:
    method = html.Details([html.Summary("How this is computed"), dcc.Markdown(report.method, mathjax=True)])
    parts = [html.Div(method, className="panel method"), html.P(report.basis, className="basis")]
    return html.Div(parts, className="stack")


def _unbroken(text: str) -> str:
    """A number stays on the line of its unit."""
    return re.sub(r"(?<=\d) (?=%|h\b|× 10)|(?<=\d ×) (?=10)", "\u00a0", text)


def _key_figure(figure: KeyFigure) -> Component:
    parts = [
        html.Span(figure.label),
        html.Strong(figure.value, className="long" * (len(figure.value) > 9)),
        html.Small(_unbroken(figure.detail)),
    ]
    return html.Div(parts, className=f"panel key-figure {figure.risk or ''}")


def chart_card(chart: Chart, links: Links) -> Component:
    figure = plotly_figure(chart)
    # charts.js reads these when a bar is clicked or the chart is saved.
    bars = next((series for series in chart.series if isinstance(series, Bars) and series.links), None)
    figure["layout"]["meta"] = {
        "file": f"{links.page}-{chart.key}",
        "title": chart.title,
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
