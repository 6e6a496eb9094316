"""Two saved scenarios side by side: the inputs that differ, and then both answers."""

from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from dash import html
from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.phrases import as_given
from fleetdash.questions import ANALYSES, question_name
from fleetdash.web.parts import card, plain_table, problem
from fleetdash.web.question import saved_link
from fleetdash.web.report_links import Links
from fleetdash.web.report_view import report_parts
from fleetdash.web.site import Site
from fleetdash.workspace.documents import Document

MOST_DIFFERENCES, CHARTS_EACH = 12, 3
WITHIN = " › "


def comparison(site: Site, *ids: str) -> Component:
    try:
        both = [site.workspace.scenarios.get(each) for each in ids]
    except InputError as error:
        return problem(str(error))
    first, second = (_inputs(site, saved) for saved in both)
    rows = [
        [key, first.get(key, "—"), second.get(key, "—")] for key in first | second if first.get(key) != second.get(key)
    ]
    names = [saved_link(site, each) for each in both]
    # Single values come before the rows of tables.
    rows.sort(key=lambda row: row[0].count(WITHIN))
    rest = [html.Summary(f"{len(rows) - MOST_DIFFERENCES:,} more"), plain_table(["", *names], rows[MOST_DIFFERENCES:])]
    more = html.Details(rest) if len(rows) > MOST_DIFFERENCES else None
    differences = card(
        "Inputs that differ" if rows else "The inputs are the same",
        plain_table(["", *names], rows[:MOST_DIFFERENCES]),
        more,
    )
    columns = (_answer(site, saved, side) for side, saved in enumerate(both))
    cells = [html.Div(cell) for row in zip_longest(*columns) for cell in row]
    return html.Div([differences, html.Div(cells, className="side-by-side")], className="stack")


def _inputs(site: Site, saved: Document) -> dict[str, str]:
    values = ANALYSES[question_name(saved.content)].checked(saved.content, whole=True)
    values.pop("kept_plan", None)  # The plans themselves are shown below.
    with suppress(KeyError, InputError):
        values["data"] = site.workspace.data_sets.entry(values["data"]).label
    fields = ANALYSES[question_name(saved.content)].scenario.model_fields
    return _flat({fields[key].title or key.capitalize(): value for key, value in values.items()}, "")


def _flat(value: Any, path: str) -> dict[str, str]:
    if isinstance(value, list) and any(isinstance(each, dict | list) for each in value):
        value = _by_name(value) or {f"row {number}": each for number, each in enumerate(value, 1)}
    if not isinstance(value, dict):
        return {path: _shown(value)}
    texts: dict[str, str] = {}
    for key, each in value.items():
        texts |= _flat(each, f"{path}{WITHIN}{key}" if path else key)
    return texts


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_shown, value))
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return value if isinstance(value, str) else as_given(value)


def _by_name(rows: list[Any]) -> dict[str, Any] | None:
    """Rows with names of their own are matched by name, wherever they stand."""
    named = {row["name"]: row for row in rows if isinstance(row, dict) and row.get("name")}
    return named if len(named) == len(rows) else None


def _answer(site: Site, saved: Document, side: int) -> list[Component]:
    question = site.questions[question_name(saved.content)]
    query = question.filled(site, {"saved": saved.id})
    try:
        report = question.report(site, query)
    except InputError as error:
        return [problem(f"{saved.name}: {error}")]
    charts = [replace(chart, key=f"{side}-{chart.key}") for chart in report.charts[:CHARTS_EACH]]
    return report_parts(
        replace(report, title=saved.name, charts=charts, tables=()),
        Links(site, question.name, query, question.drill_down),
    )
