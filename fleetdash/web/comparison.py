"""Two saved scenarios side by side: how their results and inputs differ, and then both answers."""

import datetime
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import dash_bootstrap_components as dbc
from dash import html
from dash.development.base_component import Component

from fleetdash.briefing.comparison import Side, compared, input_differences, sentences
from fleetdash.briefing.settings import each_setting, stored_names
from fleetdash.errors import InputError
from fleetdash.phrases import NO_VALUE, quoted
from fleetdash.questions import ANALYSES, question_name
from fleetdash.reports.report import AN_EXAMPLE, Report, ReportTable
from fleetdash.web.access import current_actor
from fleetdash.web.actions import Done, button
from fleetdash.web.answers import Answer
from fleetdash.web.pages.briefing import BRIEFING_CHOICE, added_to_briefing, briefing_choices
from fleetdash.web.parts import card, plain_table, problem, synthetic_badge
from fleetdash.web.question import saved_link
from fleetdash.web.report_links import Links
from fleetdash.web.report_view import chart_card, headline, report_parts
from fleetdash.web.site import Site
from fleetdash.workspace.changes import LONGEST_NAME
from fleetdash.workspace.documents import Document

MOST_DIFFERENCES, CHARTS_EACH = 12, 3
NAME = "comparison"


def register(site: Site) -> None:
    def add_comparison(values: dict[str, Any]) -> Done:
        answer = site.jobs.answers.get(values.get("comparison", ""))
        if answer is None or answer.question != NAME:
            raise InputError("The server no longer holds this comparison. Reload the page, and try again.")
        return added_to_briefing(site, values["briefing"], answer.finding(answer.report.title[:LONGEST_NAME]))

    site.actions["add-comparison"] = add_comparison


def comparison(site: Site, *ids: str) -> Component:
    try:
        both = [site.workspace.scenarios.get(each) for each in ids]
    except InputError as error:
        return problem(str(error))
    sides, columns = zip(*(_side(site, saved, place) for place, saved in enumerate(both)), strict=True)
    names = [saved_link(site, each) for each in both]
    differences = input_differences(*sides)
    rows = [[row["input"], row["first"] or NO_VALUE, row["second"] or NO_VALUE] for row in differences]
    inputs = card("Inputs that differ" if rows else "The inputs are the same", *_folded(["Input", *names], rows))
    results = _results(site, compared(*sides), differences, sides) if all(side.report.answer for side in sides) else []
    marks: list[dict[str, Any]] = [{"data-basis": side.report.basis} for side in sides]
    cells = [html.Div(cell, **mark) for row in zip_longest(*columns) for cell, mark in zip(row, marks, strict=True)]
    return html.Div([*results, inputs, html.Div(cells, className="side-by-side")], className="stack")


def _side(site: Site, saved: Document, place: int) -> tuple[Side, list[Component]]:
    """And its column on the page. One that cannot be answered has a blank report."""
    name = question_name(saved.content)
    question, values = site.questions[name], ANALYSES[name].checked(saved.content, whole=True)
    inputs = each_setting(values, stored_names(values, site.workspace))
    query = question.filled(site, {"saved": saved.id})
    try:
        report = question.report(site, query)
    except InputError as error:
        return Side(saved.name, name, Report("", "", ""), inputs), [problem(f"{saved.name}: {error}")]
    charts = [replace(chart, key=f"{place}-{chart.key}") for chart in report.charts[:CHARTS_EACH]]
    title = saved.name + AN_EXAMPLE if report.example else saved.name
    links = Links(site, name, query, question.drill_down)
    return Side(saved.name, name, report, inputs), report_parts(
        replace(report, title=title, charts=charts, tables=()), links
    )


def _results(site: Site, report: Report, differences: list[dict[str, Any]], sides: tuple[Side, ...]) -> list[Component]:
    first, second = (quoted(side.name) for side in sides)
    settings = {
        row["input"]: f"{row['first'] or 'Not given'} in {first}; {row['second'] or 'not given'} in {second}"
        for row in differences[:MOST_DIFFERENCES]
    }
    site.jobs.answers.keep(answer := Answer.of(NAME, report, settings, settings, datetime.date.today()))
    form: dict[str, Any] = {"data-form": ""}
    choice = dbc.Select(id=BRIEFING_CHOICE, name="briefing", size="sm", **briefing_choices(site))
    adding = [
        html.Label(["Briefing to add to", choice], className="field"),
        button("Add to briefing", "add-comparison", "btn-primary", comparison=answer.token),
    ]
    heading = [
        html.Div([html.H1(report.title), synthetic_badge() if report.synthetic else None], className="title"),
        headline(report),
        html.Ul([html.Li(each) for each in sentences(report)[1:]], className="points"),
        html.Div(adding, className="actions", **form) if current_actor().is_planner else None,
    ]
    tables = [_card(table) for table in report.tables if table.key != "inputs"]
    charts = [chart_card(chart, Links(site, NAME, {})) for chart in report.charts]
    return [html.Div(heading, className="stack comparison"), *tables, *charts, html.P(report.basis, className="basis")]


def _card(table: ReportTable) -> Component:
    rows = [[column.shown_in(row) for column in table.columns] for row in table.rows]
    caption = html.P(table.caption, className="caption")
    return card(table.title, *_folded([column.label for column in table.columns], rows), caption)


def _folded(headings: list[Any], rows: list[list[str]]) -> list[Component]:
    first, rest = rows[:MOST_DIFFERENCES], rows[MOST_DIFFERENCES:]
    more = [html.Details([html.Summary(f"{len(rest):,} more"), plain_table(headings, rest)])] if rest else []
    return [plain_table(headings, first), *more] if rows else []
