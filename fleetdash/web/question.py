"""A page that answers a question: inputs on one side, and a Report that follows them."""

import secrets
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import wait
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component

from fleetdash.analyses.examples import example
from fleetdash.errors import InputError
from fleetdash.progress import CancelledError
from fleetdash.reports.questions import ANALYSES
from fleetdash.reports.report import Report
from fleetdash.web.form import Field, form, parse_query, query_of, with_defaults
from fleetdash.web.parts import page_link, problem
from fleetdash.web.report_view import Links, report_parts, report_slots
from fleetdash.web.site import Query, Site

Values = dict[str, Any]
Conversion = Callable[[Values], Values]
# How long a request waits for long work before it reports progress.
WAIT_SECONDS = 0.5


@dataclass(frozen=True)
class Question:
    name: str
    fields: Sequence[Field]
    answer: Callable[[Values], Report]
    drill_down: tuple[str, str] | None = None  # the page, and its field, that names in the report lead to
    page: str = ""  # its route, if that is not its name
    to_scenario: Conversion = dict  # from the fields' values, where they are not the scenario's own keys
    from_scenario: Conversion = dict
    onward: Callable[[Report], list[tuple[str, str]]] | None = None  # links that take the answer further
    wide: bool = False  # the inputs include tables
    long: bool = False  # an answer may take many seconds

    def scenario(self, query: Query) -> Values:
        return self.to_scenario(parse_query(self.fields, query))

    def report(self, site: Site, query: Query) -> Report:
        return site.jobs.finished(self._key(site, query)) or self.answer(self.scenario(query))

    def address(self, site: Site, scenario: Values) -> str:
        """Of this page, showing that scenario."""
        texts = query_of(self.fields, self.from_scenario(scenario))
        query = {field.name: texts[field.name] for field in self.fields if texts[field.name] != field.default}
        return site.href(f"/{self.page or self.name}", {"analysis": self.name} | query if self.page else query)

    def layout(self, query: Query, above: Component | None = None) -> Component:
        name = self.name
        about = [[f.name, f.default, f.only_with, f.only_values, f.only_without] for f in self.fields]
        stores = [dcc.Store(f"{name}-fields", data=[name, about]), dcc.Store(f"{name}-parts")]
        stores += [dcc.Store(f"{name}-poll"), dcc.Store(f"{name}-visit", data=secrets.token_hex(8))]
        working = _progress_panel(f"{name}-poll") if self.long else None
        results = html.Div([html.Div(id=f"{name}-problem"), working, report_slots(name)], className="results")
        style = f"question {name}" + " wide-inputs" * self.wide
        return html.Div([*stores, above, html.Div([form(name, self.fields, query), results], className=style)])

    def register(self, site: Site) -> None:
        name, fields = self.name, self.fields
        inputs = [Input(f"{name}-{field.name}", "value") for field in fields]
        site.questions[name] = self
        for field in fields:
            field.register(site, name)
        site.app.clientside_callback(ClientsideFunction("reports", "draw"), Input(f"{name}-parts", "data"))
        remember = ClientsideFunction("navigation", "rememberInputs")
        site.app.clientside_callback(remember, *inputs, State(f"{name}-fields", "data"), prevent_initial_call=True)
        outputs = Output(f"{name}-parts", "data"), Output(f"{name}-problem", "children")

        @site.app.callback(*outputs, Input(f"{name}-poll", "data"), *inputs, State(f"{name}-visit", "data"))
        def answer(poll: Values | None, *texts: Any) -> tuple[Any, Any]:
            query = {f.name: text.strip() for f, text in zip(fields, texts[:-1], strict=True) if text and text.strip()}
            if poll and poll["cancel"] and ctx.triggered_id == f"{name}-poll":
                site.jobs.cancel(texts[-1])
                return {"cancelled": True}, None
            try:
                return self._progress_or_parts(site, query, texts[-1]), None
            except InputError as error:
                field = self._field_at_fault(error, query)
                mark = {"errorAt": field and f"{name}-{field.name}-error", "error": _at_field(error)}
                return mark, _refusal(site, field, query, error)

    def _key(self, site: Site, query: Query) -> Hashable:
        revision = site.workspace.entry(query["data"]).revision if "data" in query else None
        return self.name, frozenset(query.items()), revision

    def _progress_or_parts(self, site: Site, query: Query, visit: str) -> Values:
        if not self.long:
            report = self.report(site, query)
        else:
            job = site.jobs.watch(visit, self._key(site, query), lambda: self.answer(self.scenario(query)))
            if not wait([job.outcome], WAIT_SECONDS).done:
                return {"running": job.progress.share, "asked": secrets.token_hex(4)}
            if isinstance(job.outcome.exception(), CancelledError):
                return {"cancelled": True}
            report = job.outcome.result()
        onward = self.onward(report) if self.onward else ()
        return {"parts": report_parts(report, Links(site, self.name, query, self.drill_down, onward))}

    def _field_at_fault(self, error: InputError, query: Query) -> Field | None:
        blamed = [field for field in self.fields if error.field in (field.name, *field.answers_for)]
        return next((field for field in blamed if field.applies(query)), blamed[0] if blamed else None)


def scenario_question(
    site: Site,
    name: str,
    page: str,
    fields: Sequence[Field],
    to_scenario: Conversion = dict,
    from_scenario: Conversion = dict,
    **settings: Any,
) -> Question:
    """It opens on the worked example, and answers as `fleetdash run` would, with files named by their ids."""

    def answer(values: Values) -> Report:
        return ANALYSES[name].report(ANALYSES[name].result(values, site.workspace.attachments.file))

    fields = with_defaults(fields, query_of(fields, from_scenario(example(name))))
    return Question(name, fields, answer, None, "" if page == name else page, to_scenario, from_scenario, **settings)


def _progress_panel(poll_id: str) -> Component:
    data: Values = {"data-poll": poll_id}
    parts = [html.Span(), html.Progress(), html.Button(className="btn btn-sm btn-outline-secondary")]
    return html.Div(parts, className="panel working", hidden=True, **data)


def _at_field(error: InputError) -> str:
    message = str(error).removeprefix(f"{error.field}: ").removeprefix(f"{error.field}, ")
    return message if message == str(error) else message[:1].upper() + message[1:]


def _refusal(site: Site, field: Field | None, query: Query, error: InputError) -> Component:
    if error.field == "limits":
        return problem([f"{error} ", page_link("Set limits", site.href("/data", {"data": query.get("data", "")}))])
    return problem(f"No answer for these inputs. {field.label}: {_at_field(error)}" if field else str(error))
