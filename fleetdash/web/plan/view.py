"""The programme's report as a page: the grid first, and then the visits and the rest."""

import datetime
from typing import Any

from dash import html
from dash.development.base_component import Component

from fleetdash.analyses.programme.many_checks.findings import Visit
from fleetdash.analyses.programme.many_checks.result import Programme
from fleetdash.phrases import MONTHS, counted, date_words, quoted
from fleetdash.reports.programme.many_checks.charts import PLAN_CHART
from fleetdash.reports.programme.many_checks.grid import Cell, Row, grid_rows, grid_totals
from fleetdash.reports.programme.many_checks.report import PlanReport
from fleetdash.reports.programme.many_checks.words import (
    Words,
    forecast_remarks,
    hours,
    short_label,
    task_words,
    visit_label,
    visit_words,
)
from fleetdash.reports.report import Control, Report, ReportTable
from fleetdash.web.editor_field import json_text
from fleetdash.web.parts import card, plain_table
from fleetdash.web.plan.assumed import assumed
from fleetdash.web.plan.saved_plans import saved_plan_in
from fleetdash.web.report_links import Links
from fleetdash.web.report_tables import download_links, table_card
from fleetdash.web.report_view import caution, chart_card, ending, key_figures, points_list, title

WORKBOOK = "/_download/programme.xlsx"
FOLDED_TABLES = ("even", "plan", "inputs")
MOST_OPEN_POINTS, MOST_TASKS_NAMED = 4, 8
# Beyond this many periods, a heading has room for its month only where that changes.
MOST_ROOMY_PERIODS = 30
STATES = {"overdue": ("!", "Overdue."), "grounded": ("×", "Grounded: it may not fly until a check is done.")}


def plan_parts(report: Report, links: Links) -> list[Component]:
    assert isinstance(report, PlanReport)
    top = [_heading(report, links), _grid_card(report.result, links)]
    if report.result.is_provisional:
        return top
    shown = [table for table in report.tables if table.key not in FOLDED_TABLES]
    # What has changed comes before the list of every visit.
    shown.sort(key=lambda table: table.key not in ("flown", "moved"))
    tables = [table_card(table, links, place) for place, table in enumerate(shown, len(top))]
    charts = [chart_card(chart, links) for chart in report.charts if chart.key != PLAN_CHART]
    folded = {table.key: _small_table(table, links) for table in report.tables if table.key in FOLDED_TABLES}
    inputs = folded.pop("inputs")
    folds = [_fold("Charts and comparisons", *charts, *folded.values()), _fold("All the inputs", inputs)]
    return [*top, *tables, *folds, ending(report)]


def _heading(report: PlanReport, links: Links) -> Component:
    result = report.result
    badge = html.Span("Provisional", className="provisional") if result.is_provisional else None
    line: list[Any] = [report.subtitle] if report.subtitle else []
    if saved := saved_plan_in(links.site, links.query):
        name = html.Strong(quoted(saved.name))
        line = [
            name if result.is_kept else html.Span(["Not saved yet; made from ", name]),
            " · " if line else "",
            *line,
        ]
    warnings = [note for note in report.notes if note not in result.assumed]
    for noun, notes in (("note", warnings), ("assumed value", result.assumed)):
        if notes:
            items = html.Ul([html.Li(note) for note in notes], className="notes")
            line += [" · " if line else "", html.Details([html.Summary(counted(len(notes), noun)), items])]
    first = [point for place, point in enumerate(report.points) if place < MOST_OPEN_POINTS or point.risk == "risk"]
    rest = [point for point in report.points if point not in first]
    parts = [
        title(report),
        html.Div(
            [html.P([badge, report.answer], className="answer", role="status"), html.Div(line, className="subtitle")]
        ),
        key_figures(report),
        points_list(first, links),
        html.Details([html.Summary(f"{len(rest):,} more"), points_list(rest, links)], className="more-points")
        if rest
        else None,
        caution(report),
    ]
    return html.Div(parts, className="stack")


def _fold(summary: str, *children: Component) -> Component:
    return html.Div(html.Details([html.Summary(summary), *children], className="plan-fold"), className="panel")


def _small_table(table: ReportTable, links: Links) -> Component:
    columns = table.shown_columns
    rows = [[column.shown(row[column.key]) for column in columns] for row in table.rows]
    body = plain_table([column.label for column in columns], rows)
    body.tabIndex = 0  # type: ignore[attr-defined]
    return card(table.title, body, html.P(table.caption, className="caption"), tools=download_links(table, links))


def _grid_card(result: Programme, links: Links) -> Component:
    rows, heading = grid_rows(result), "Hours to fly, and checks"
    data: dict[str, Any] = {
        "data-plan": json_text(_grid(result, rows, links) | {"title": heading}),
        "data-assumed": json_text(assumed(result.inputs, links.page)),
    }
    tools = [*_legend(rows), html.Span("Click a check to move or pin it")]
    if not result.is_provisional:
        calendar = f"/_download/calendar/{links.page}.ics"
        for label, path in (("Excel", WORKBOOK), ("Calendar file", calendar)):
            tools.append(html.A(label, href=links.file(path), download=""))
    style = "plan-card is-provisional" if result.is_provisional else "plan-card"
    return card(heading, html.Div(className="plan-grid", **data), tools=tools, style=style)


def _legend(rows: list[Row]) -> list[Component]:
    """Only of what the grid has."""
    looks = {look for row in rows for cell in row.cells for look in _looks(cell)}
    entries: dict[str, list[Any]] = {
        "block": [html.I(), "Check"],
        "short": [html.I(className="mark"), "Short check"],
        "forecast": [html.I(className="forecast"), "From a wear forecast"],
        "under-way": [html.I(className="under-way"), "Under way"],
        "pinned": ["◆ Pinned"],
        "overdue": ["! Overdue"],
        "grounded": ["× Grounded"],
    }
    return [html.Span(entry) for look, entry in entries.items() if look in looks]


def _grid(result: Programme, rows: list[Row], links: Links) -> dict[str, Any]:
    """As plan_grid.js takes it."""
    inputs, dates = result.inputs, result.dates
    periods = []
    for period, date in enumerate(dates):
        has_month = len(dates) <= MOST_ROOMY_PERIODS or period == 0 or date.month != dates[period - 1].month
        month = MONTHS[date.month - 1][:3] if has_month else ""
        periods.append({"date": date.isoformat(), "day": date.day, "month": month, "words": date_words(date)})
    totals = [
        {"label": total.label, "texts": list(map(_figure, total.values)), "misses": total.misses}
        for total in grid_totals(result)
    ]
    return {
        "corner": f"{Words(inputs).period.capitalize()} of",
        "periods": periods,
        "lastDay": (inputs.date_of(inputs.periods) - datetime.timedelta(1)).isoformat(),
        "digits": max(3, *(len(_figure(each)) for each in (*result.hours.sum(axis=0), *result.hours.max(axis=0)))),
        "rows": [_row(result, row, links) for row in rows],
        "totals": totals,
    }


def _row(result: Programme, row: Row, links: Links) -> dict[str, Any]:
    visits = [cell.visit for cell in row.cells if cell.visit and cell.shape != "tail"]
    cells = []
    for cell in row.cells:
        sign, words = STATES[cell.state] if cell.state else ("", "")
        text = short_label(cell.visit) if cell.visit and cell.shape == "block" else _figure(cell.hours)
        if cell.shape in ("short", "tail"):
            words = f"Then {hours(cell.hours)} h to fly. {words}".strip()
        elif cell.state and cell.hours:
            words = f"{hours(cell.hours)} h. {words}"
        drawn = {
            "text": sign if sign and text == "·" else text + sign,
            "span": cell.span if cell.span > 1 else "",
            "look": " ".join(_looks(cell)),
            "share": round(cell.hours / (result.inputs.most_hours or 1), 2),
            "words": words,
        }
        visit = {"visit": visits.index(cell.visit)} if cell.visit else {}
        cells.append({"period": cell.period, **visit} | {key: value for key, value in drawn.items() if value})
    link = links.attributes(Control(row.name, "due", row.name)) if links.query.get("data") else None
    return {
        "name": row.name,
        "type": row.type,
        "href": link and link["href"],
        "checks": [item.check for item in result.inputs.aircraft[row.number].items if item.days],
        "visits": list(map(_visit, visits)),
        "cells": cells,
    }


def _visit(visit: Visit) -> dict[str, Any]:
    return {
        "period": visit.period,
        "label": visit_label(visit),
        "checks": [] if visit.under_way else [work.check for work in visit.work],
        "words": visit_words(visit),
        "tasks": task_words(visit, MOST_TASKS_NAMED),
    }


def _looks(cell: Cell) -> list[str]:
    looks: list[str] = [each for each in (cell.shape, cell.state) if each]
    if visit := cell.visit:
        holds = {
            "forecast": bool(forecast_remarks(visit)),
            "under-way": visit.under_way,
            "pinned": visit.pinned and cell.shape != "tail",
        }
        looks += [look for look, is_so in holds.items() if is_so]
    return looks


def _figure(value: float) -> str:
    return hours(value).replace(",", "") if value else "·"
