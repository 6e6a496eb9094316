"""A page that answers a question: inputs on one side, and a Report that follows them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.reports.report import Report
from fleetdash.web.form import Field, form, parse_query
from fleetdash.web.parts import page_link, problem
from fleetdash.web.report_view import Links, report_parts, report_slots
from fleetdash.web.site import Page, Query, Site


@dataclass(frozen=True)
class Question:
    name: str
    title: str
    section: str
    icon: str
    fields: Sequence[Field]
    answer: Callable[[dict[str, Any]], Report]
    drill_down: tuple[str, str] | None = None  # the page, and its field, that names in the report lead to

    def report(self, query: Query) -> Report:
        return self.answer(parse_query(self.fields, query))


def add_question(site: Site, question: Question) -> None:
    name, fields = question.name, question.fields
    inputs = [Input(f"{name}-{field.name}", "value") for field in fields]

    def layout(query: Query) -> Component:
        results = [html.Div(id=f"{name}-problem"), report_slots(name), dcc.Store(f"{name}-parts")]
        defaults = dcc.Store(f"{name}-defaults", data=[[field.name, field.default] for field in fields])
        return html.Div(
            [defaults, form(name, fields, query), html.Div(results, className="results")], className="question"
        )

    site.add(Page(name, question.title, question.section, question.icon, layout, question.report))
    site.app.clientside_callback(ClientsideFunction("reports", "draw"), Input(f"{name}-parts", "data"))
    site.app.clientside_callback(
        ClientsideFunction("navigation", "rememberInputs"),
        *inputs,
        State(f"{name}-defaults", "data"),
        prevent_initial_call=True,
    )

    @site.app.callback(
        Output(f"{name}-parts", "data"),
        Output(f"{name}-problem", "children"),
        *(Output(f"{name}-{field.name}-error", "children") for field in fields),
        *inputs,
    )
    def answer(*values: str | None) -> tuple[Any, ...]:
        query = {field.name: value for field, value in zip(fields, values, strict=True) if value and value.strip()}
        try:
            parts = report_parts(question.report(query), Links(site, name, query, question.drill_down))
        except InputError as error:
            marks = [_at_field(error) if error.field == field.name else "" for field in fields]
            return no_update, _refusal(site, question, query, error), *marks
        return parts, None, *[""] * len(fields)


def _at_field(error: InputError) -> str:
    message = str(error).removeprefix(f"{error.field}: ")
    return message[:1].upper() + message[1:]


def _refusal(site: Site, question: Question, query: Query, error: InputError) -> Component:
    if error.field == "limits":
        return problem([f"{error} ", page_link("Set limits", site.href("/data", {"data": query.get("data", "")}))])
    label = next((field.label for field in question.fields if field.name == error.field), None)
    return problem(f"No answer for these inputs. {label}: {_at_field(error)}" if label else str(error))
