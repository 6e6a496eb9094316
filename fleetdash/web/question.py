"""A page that answers a question: inputs on one side, and a Report that follows them."""

import datetime
import hashlib
import json
import math
import re
import secrets
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from dash import ClientsideFunction, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component

from fleetdash.analyses.examples import example
from fleetdash.errors import InputError
from fleetdash.phrases import listed
from fleetdash.progress import advance
from fleetdash.questions import ANALYSES, question_name
from fleetdash.reports.report import Control, Report
from fleetdash.tables.kinds.demo import DEMO_ID
from fleetdash.web.answers import Answer
from fleetdash.web.chosen_fleet import series_of
from fleetdash.web.form import Date, Field, bar_fields, form, parse_query, query_of
from fleetdash.web.jobs import Job
from fleetdash.web.parts import page_link, problem, synthetic_badge
from fleetdash.web.report_links import Links, PageLinks
from fleetdash.web.report_view import report_parts, report_slots
from fleetdash.web.returning import is_of_one_fleet, storage_key
from fleetdash.web.site import Query, Site
from fleetdash.web.toolbar import newer_data, toolbar
from fleetdash.web.waiting import BUTTON_SECONDS, owner, progress_panel, waited_for
from fleetdash.web.worked_examples import with_example_named
from fleetdash.workspace.documents import Document

Values = dict[str, Any]
Conversion = Callable[[Values], Values]
# How long a request waits for long work before it reports progress.
WAIT_SECONDS = 0.5
RECORD_ID = re.compile("[0-9a-f]{12}")
GONE = (
    "The server no longer holds the answer on this page, and does not get the same one now: the day or the data may "
    "have changed. Reload the page, look at the new answer, and try again."
)


@dataclass(frozen=True)
class Question:
    name: str
    controls: Sequence[Field]  # as the page lays them out; `fields` has them with their words and defaults
    drill_down: tuple[str, str] | None = None  # the page, and its field, that names in the report lead to
    page: str = ""  # its route, if that is not its name
    file_name: str = ""  # how the names of its downloads begin, if not with its name
    to_scenario: Conversion = dict  # from the fields' values, where they are not the scenario's own keys
    from_scenario: Conversion = dict
    onward: Callable[[Report, Query], list[tuple[str, str]]] | None = None  # links that take the answer further
    wide: bool = False  # the inputs include tables
    on_example: bool = False  # it opens on the worked example of its analysis, and not on the scenario's defaults
    example_note: str = ""  # said with the answer, for as long as the inputs are the example's

    bar: bool = False  # the inputs are few, and go along the top
    main_action: Callable[[Query], Component | None] | None = None  # the button at the top right
    render: Callable[[Report, Links], list[Component]] = report_parts
    fleet_figures: Callable[[str], dict[str, str]] | None = None  # by a fleet's id, the texts that it opens with

    @property
    def route(self) -> str:
        return self.page or self.name

    @property
    def fleet_field(self) -> Field | None:
        return next((field for field in self.fields if field.name == "data"), None)

    @cached_property
    def fields(self) -> list[Field]:
        fields = [each.described(ANALYSES[self.name].scenario) for each in self.controls]
        if not self.on_example:
            return fields
        texts = query_of(fields, self.from_scenario(example(self.name)))
        return [replace(each, default=texts[each.name]) for each in fields]

    def scenario(self, query: Query) -> Values:
        return self.to_scenario(parse_query(self.fields, query))

    def answer(self, site: Site, query: Query, token: str = "", seconds: float = math.inf) -> Answer:
        """With a token, the very answer that was shown, or else a refusal. Without one, today's."""
        if kept := self._kept(site, token):
            return kept
        answer = waited_for(site, self._key(site, query), partial(self._answer, site, query), seconds)
        if token and answer.token != token:
            raise InputError(GONE)
        return answer

    def shown(self, site: Site, address: Query, token: str, seconds: float = math.inf) -> Answer:
        """Likewise, from the page's address. A saved scenario that it names may have been changed or deleted since."""
        return self._kept(site, token) or self.answer(site, self.filled(site, address), token, seconds)

    def report(self, site: Site, query: Query) -> Report:
        return self.answer(site, query).report

    def finished_report(self, site: Site, query: Query) -> Report:
        """It waits only briefly. The work goes on, for another try."""
        return self.answer(site, query, seconds=BUTTON_SECONDS).report

    def job(self, site: Site, query: Query, visit: str) -> Job:
        """Begun if need be. It goes on for as long as that visit asks after it."""
        return site.jobs.watch(visit, owner(), self._key(site, query), partial(self._answer, site, query))

    def prepare(self, site: Site, data_id: str) -> None:
        """Begin on what the page opens with for this version of a fleet, in place of any version before it."""
        query = self.filled(site, {"data": data_id})
        name = f"{self.name} of {series_of(site, data_id)}"
        with suppress(InputError):  # It has been deleted already.
            site.jobs.prepare(name, self._key(site, query), partial(self._answer, site, query))

    def filled(self, site: Site, query: Query) -> dict[str, str]:
        """Each field's text, as the page at this address has it. Blank ones are left out."""
        opened = self.opened(site, query)
        return {f.name: text for f in self.fields if (text := opened.get(f.name, f.default).strip())}

    def check_fits(self, scenario: Values) -> None:
        """The page must not quietly drop a key that it has no field for."""
        texts = query_of(self.fields, self.from_scenario(scenario))
        given, shown = (ANALYSES[self.name].checked(each, whole=True) for each in (scenario, self.scenario(texts)))
        if lost := [key for key in given if key not in shown]:
            remedy = "Take that out, or use fleetdash run."
            if {"columns", "failed_values"} & set(lost):
                remedy += " On a page, these choices are stored with the file: make them under Data."
            raise InputError(f"The page has no field for {listed(lost)}. {remedy}")

    def saved_address(self, site: Site, saved_id: str) -> str:
        return self._href(site, {"saved": saved_id})

    def address(self, site: Site, scenario: Values) -> str:
        """Of this page, showing that scenario."""
        texts = query_of(self.fields, self.from_scenario(scenario))
        query = {field.name: texts[field.name] for field in self.fields if texts[field.name] != self._usual(field)}
        return self._href(site, query)

    def layout(
        self, site: Site, query: Query, above: Component | None = None, below: Component | None = None
    ) -> Component:
        try:
            saved = site.workspace.scenarios.get(query["saved"]) if "saved" in query else None
            name, query = self.name, self.opened(site, query)
        except InputError as error:
            # Edits in the address outlive the scenario that they began from.
            return (
                self.layout(site, {k: v for k, v in query.items() if k != "saved"}, above, below)
                if "edited" in query
                else problem(str(error))
            )
        revision = query.get("edited", "") if saved else ""
        tools = [
            html.Button("Start again", title="Forget what was typed here", hidden=True, className="start-again"),
            toolbar(site, name, saved, revision if revision.isdecimal() else "0"),
            self.main_action(query) if self.main_action else None,
        ]
        stores = [dcc.Store(f"{name}-parts"), dcc.Store(f"{name}-poll")]
        visit = secrets.token_hex(8)
        stores.append(dcc.Store(f"{name}-visit", data=visit))
        series = series_of(site, query.get("data", ""))
        figures = self.fleet_figures(query.get("data", "")) if self.fleet_figures else {}
        about: Values = {"data-fields": json.dumps([self._for_script(field, series, figures) for field in self.fields])}
        results = html.Div(
            [
                html.Div(id=f"{name}-problem"),
                self.notice(site, query),
                progress_panel(site, f"{name}-poll", visit),
                report_slots(name),
                below,
            ],
            className="results",
        )
        if self.bar:
            first = self.top_bar(site, query, _badge(site, query))
            body = html.Div([above, results], className=f"question {name} with-bar", **about)
        else:
            first = html.Div(above)
            style = f"question {name} wide-inputs" if self.wide else f"question {name}"
            body = html.Div([form(name, self.fields, query), results], className=style, **about)
        return html.Div([*stores, html.Div([first, html.Div(tools, className="top-tools")], className="top-row"), body])

    def top_bar(self, site: Site, query: Query, badge: Component | None) -> Component:
        return bar_fields(self.name, self.fields, query, badge)

    def notice(self, site: Site, query: Query) -> Component | None:
        """Above the answer."""
        return newer_data(site, f"/{self.route}", query)

    def to_save(self, site: Site, query: Query) -> Values:
        return self.answer(site, query).scenario

    def register(self, site: Site) -> None:
        name, fields = self.name, self.fields
        inputs = [Input(f"{name}-{field.name}", "value") for field in fields]
        site.questions[name] = self
        for field in fields:
            field.register(site, name)
        site.app.clientside_callback(ClientsideFunction("reports", "draw"), Input(f"{name}-parts", "data"))
        remember = ClientsideFunction("navigation", "rememberInputs")
        site.app.clientside_callback(remember, *inputs, prevent_initial_call=True)
        outputs = Output(f"{name}-parts", "data"), Output(f"{name}-problem", "children")

        @site.app.callback(*outputs, Input(f"{name}-poll", "data"), *inputs, State(f"{name}-visit", "data"))
        def respond(poll: Values | None, *texts: Any) -> tuple[Any, Any]:
            query = {f.name: text.strip() for f, text in zip(fields, texts[:-1], strict=True) if text and text.strip()}
            # The page is about to be built anew without them, and meanwhile must not refuse the old fleet's names.
            lapsed = [key for each in fields if ctx.triggered_id == f"{name}-{each.name}" for key in each.resets]
            query = {key: text for key, text in query.items() if key not in lapsed}
            poll = poll if poll and ctx.triggered_id == f"{name}-poll" else {}
            if poll.get("cancel"):
                site.jobs.cancel(texts[-1])
                return {"cancelled": True}, None
            try:
                return self._progress_or_parts(site, query, texts[-1], poll.get("shown")), None
            except InputError as error:
                site.jobs.leave(texts[-1])
                field = self._field_at_fault(error, query)
                mark = {"errorAt": field and f"{name}-{field.name}-error", "error": _at_field(error)}
                return mark, _refusal(site, field, query, error)

    def _href(self, site: Site, query: Query) -> str:
        return site.href(
            f"/{self.page or self.name}", {"analysis": self.name, **query} if self.page or not query else query
        )

    def _usual(self, field: Field) -> str | None:
        """The text that an address need not hold. There is none where it depends on the planner or the fleet."""
        varies = field.name == "data" or (self.fleet_figures and field.name in self.fleet_figures(DEMO_ID))
        return None if varies else field.default

    def _for_script(self, field: Field, series: str, figures: Query) -> Values:
        """What navigation.js needs, to write the address, keep what is typed and hide the fields that do not apply."""
        resets = list(field.resets)
        if field.name == "data":
            resets += [each.name for each in self.fields if is_of_one_fleet(self, each)]
        return {
            "name": field.name,
            "usual": self._usual(field),
            "opensWith": figures.get(field.name),
            "onlyWith": field.only_with,
            "onlyValues": field.only_values,
            "onlyWithout": field.only_without,
            "resets": resets,
            "advanced": field.advanced,
            "keptAs": storage_key(self, field, series),
            "isDate": isinstance(field, Date),
        }

    def opened(self, site: Site, query: Query) -> Query:
        """With a saved scenario's inputs, unless the address already holds them."""
        if "saved" not in query or "edited" in query:
            return query
        saved = site.workspace.scenarios.get(query["saved"])
        if question_name(saved.content) != self.name:
            raise InputError("That scenario belongs to another page. Open it under Saved.")
        texts = query_of(self.fields, self.from_scenario(saved.content))
        if self.fleet_field:
            unnamed = ANALYSES[self.name].scenario.model_fields["data"].default or ""
            texts["data"] = query.get("data") or texts["data"] or unnamed
        return {**query, **texts, "edited": str(saved.revision)}

    def _kept(self, site: Site, token: str) -> Answer | None:
        answer = site.jobs.answers.get(token)
        return answer if answer and answer.question == self.name else None

    def _answer(self, site: Site, query: Query) -> Answer:
        # The day is settled before the work, which may last past midnight.
        day, values = datetime.date.today(), self.scenario(query)
        checked = partial(ANALYSES[self.name].checked, values, sources=site.workspace.sources)
        scenario, settings = checked(), checked(whole=True)
        report = self._report(site, query, values)
        return Answer.of(self.name, report, self._as_saved(scenario, report), settings, day)

    def _report(self, site: Site, query: Query, values: Values) -> Report:
        result = ANALYSES[self.name].result(values, site.workspace.sources)
        advance()
        report = ANALYSES[self.name].report(result)
        return with_example_named(self, query, report) if self.on_example else report

    def _as_saved(self, scenario: Values, report: Report) -> Values:
        return scenario

    def _key(self, site: Site, query: Query) -> str:
        """The same for two requests only if they have the same answer. One that counts from today lapses tomorrow."""
        asked = [self.name, sorted(query.items()), self._revisions(site, query), datetime.date.today().isoformat()]
        return hashlib.sha256(json.dumps(asked).encode()).hexdigest()

    def _revisions(self, site: Site, query: Query) -> list[Any]:
        """What can change about the stored things that the query names."""
        workspace = site.workspace
        found: list[Any] = [workspace.data_sets.entry(query["data"]).revision] if query.get("data") else []
        if ids := {text for name, text in query.items() if name != "data" and RECORD_ID.fullmatch(text)}:
            found += [each.name for each in workspace.attachments.entries() if each.id in ids]
            found += [each.revision for each in workspace.scenarios.entries() if each.id in ids]
        return found

    def _progress_or_parts(self, site: Site, query: Query, visit: str, shown: str | None) -> Values:
        """`shown` is the token of the provisional answer that the page has."""
        job = self.job(site, query, visit)
        # Each wait takes up one of the server's threads, and a queued job has nothing to wait for.
        is_queued = site.jobs.is_queued(job)
        if wait([job.outcome], 0 if is_queued else WAIT_SECONDS).done and not job.was_stopped:
            site.jobs.leave(visit, job)
            return self._drawn(site, query, job.outcome.result())
        running: Values = {"running": job.share, "queued": is_queued, "asked": secrets.token_hex(4)}
        early = job.provisional(partial(self._provisional, site))
        return running | self._drawn(site, query, early, True) if early and early.token != shown else running

    def _provisional(self, site: Site, result: object) -> Answer:
        answer = Answer.of(self.name, ANALYSES[self.name].report(result), {}, {}, datetime.date.today())
        site.jobs.answers.keep(answer)
        return answer

    def _drawn(self, site: Site, query: Query, answer: Answer, is_provisional: bool = False) -> Values:
        onward = self.onward(answer.report, query) if self.onward and not is_provisional else ()
        links = PageLinks(site, self.name, query, self.drill_down, onward, answer.token, is_provisional)
        return {"parts": self.render(answer.report, links), "token": answer.token}

    def _field_at_fault(self, error: InputError, query: Query) -> Field | None:
        blamed = [field for field in self.fields if error.field in (field.name, *field.answers_for)]
        return next((field for field in blamed if field.applies(query)), blamed[0] if blamed else None)


def saved_link(site: Site, saved: Document) -> Component:
    return page_link(saved.name, site.questions[question_name(saved.content)].saved_address(site, saved.id))


def _badge(site: Site, query: Query) -> Component | None:
    with suppress(InputError):
        if query.get("data") and site.workspace.data_sets.entry(query["data"]).synthetic:
            return synthetic_badge("Synthetic")
    return None


def _at_field(error: InputError) -> str:
    message = str(error).removeprefix(f"{error.field}: ").removeprefix(f"{error.field}, ")
    return message if message == str(error) else message[:1].upper() + message[1:]


def _refusal(site: Site, field: Field | None, query: Query, error: InputError) -> Component:
    if error.field == "limits":
        return problem(
            [
                f"{error} ",
                page_link("Set limits", site.href("/data", {"data": query.get("data", ""), "view": "limits"})),
            ]
        )
    if error.field == "readings":
        add = Links(site, "", query).control(Control("Add readings", "add-readings"))
        return problem([f"{error} ", add])
    return problem(f"No answer for these inputs. {field.label}: {_at_field(error)}" if field else str(error))
