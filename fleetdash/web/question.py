"""A page that answers a question: inputs on one side, and a Report that follows them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Input, Output, State, dcc, html
from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.reports.questions import ANALYSES
from fleetdash.reports.report import Report
from fleetdash.web.form import Field, form, parse_query
from fleetdash.web.parts import page_link, problem
from fleetdash.web.report_view import Links, report_parts, report_slots
from fleetdash.web.site import Query, Site


@dataclass(frozen=True)
class Question:
    name: str
    fields: Sequence[Field]
    answer: Callable[[dict[str, Any]], Report]
    drill_down: tuple[str, str] | None = None  # the page, and its field, that names in the report lead to
    wide: bool = False  # the inputs include tables

    def report(self, query: Query) -> Report:
        return self.answer(parse_query(self.fields, query))

    def field_at_fault(self, error: InputError) -> Field | None:
        return next((field for field in self.fields if error.field in (field.name, *field.answers_for)), None)

    def layout(self, query: Query, above: Component | None = None) -> Component:
        about = [[field.name, field.default, field.only_with, field.only_without] for field in self.fields]
        stores = [dcc.Store(f"{self.name}-fields", data=[self.name, about]), dcc.Store(f"{self.name}-parts")]
        results = html.Div([html.Div(id=f"{self.name}-problem"), report_slots(self.name)], className="results")
        both = html.Div(
            [form(self.name, self.fields, query), results],
            className=f"question {self.name}" + " wide-inputs" * self.wide,
        )
        return html.Div([*stores, above, both])

    def register(self, site: Site) -> None:
        name, fields = self.name, self.fields
        inputs = [Input(f"{name}-{field.name}", "value") for field in fields]
        site.reports[name] = self.report
        for field in fields:
            field.register(site, name)
        site.app.clientside_callback(ClientsideFunction("reports", "draw"), Input(f"{name}-parts", "data"))
        remember = ClientsideFunction("navigation", "rememberInputs")
        site.app.clientside_callback(remember, *inputs, State(f"{name}-fields", "data"), prevent_initial_call=True)

        @site.app.callback(Output(f"{name}-parts", "data"), Output(f"{name}-problem", "children"), *inputs)
        def answer(*values: str | None) -> tuple[Any, Any]:
            query = {field.name: value for field, value in zip(fields, values, strict=True) if value and value.strip()}
            try:
                return {"parts": report_parts(self.report(query), Links(site, name, query, self.drill_down))}, None
            except InputError as error:
                field = self.field_at_fault(error)
                mark = {"errorAt": field and f"{name}-{field.name}-error", "error": _at_field(error)}
                return mark, _refusal(site, field, query, error)


def scenario_report(site: Site, analysis: str, values: dict[str, Any]) -> Report:
    """What `fleetdash run` would answer, with files named by their ids in the workspace."""
    return ANALYSES[analysis].report(ANALYSES[analysis].result(values, site.workspace.attachments.file))


def _at_field(error: InputError) -> str:
    message = str(error).removeprefix(f"{error.field}: ").removeprefix(f"{error.field}, ")
    return message if message == str(error) else message[:1].upper() + message[1:]


def _refusal(site: Site, field: Field | None, query: Query, error: InputError) -> Component:
    if error.field == "limits":
        return problem([f"{error} ", page_link("Set limits", site.href("/data", {"data": query.get("data", "")}))])
    return problem(f"No answer for these inputs. {field.label}: {_at_field(error)}" if field else str(error))
