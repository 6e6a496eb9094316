"""Fleet briefing: one click asks a fleet's pages their questions in turn, and keeps the answers as a briefing."""

import datetime
import secrets
import threading
from collections import OrderedDict
from concurrent.futures import wait
from dataclasses import asdict, dataclass, field, replace
from typing import Any
from urllib.parse import parse_qsl

from dash import Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from fleetdash.briefing import fleet
from fleetdash.briefing.briefing import Finding
from fleetdash.briefing.settings import stored_names
from fleetdash.errors import InputError
from fleetdash.phrases import counted, date_words, listed, quoted
from fleetdash.questions import question_name
from fleetdash.reports.report import AN_EXAMPLE, Point, Report
from fleetdash.web.access import current_actor
from fleetdash.web.actions import Done, button
from fleetdash.web.answers import Answer
from fleetdash.web.chosen_fleet import chosen_fleet, series_of
from fleetdash.web.parts import card, page_link, problem
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Query, Site
from fleetdash.web.waiting import LEAVE
from fleetdash.workspace.changes import LONGEST_NAME
from fleetdash.workspace.documents import Document

MOST_SPARES, MOST_ORDERS = 6, 50
POLL_MILLISECONDS, WAIT_SECONDS = 700, 0.4
# What the overview was set to, and the other questions take up. Its base is not: the briefing is of the whole fleet.
SETTINGS = ("gamma", "today", "soon_days")
PAGES = {"overview": "Overview", "due": "Due list", "plan": "Programme", "programme": "Programme", "spares": "Spares"}
GONE = "This briefing is no longer being made. Press Fleet briefing to begin again."
HOW_TO_GET_SPARES = "Give a part's life on Spares, and save it under Share."


@dataclass
class Step:
    label: str
    question: str
    query: Query
    saved: Document | None = None
    answer: Answer | None = None
    refusal: str = ""

    @property
    def is_done(self) -> bool:
        return self.answer is not None or bool(self.refusal)


@dataclass
class Order:
    data_id: str
    steps: list[Step]
    left_out: list[str]
    briefing_id: str = ""
    lock: threading.Lock = field(default_factory=threading.Lock)


def fleet_briefing_button(style: str = "btn-outline-secondary", **values: str) -> Component | None:
    hint = "Status, what falls due, what changed, the plan and the spares, as a briefing"
    return button("Fleet briefing", "brief-fleet", style, hint=hint, **values)


def making(site: Site, token: str) -> Component:
    """What the Briefing page shows meanwhile. reports.js tells the server when the page is left."""
    leave: dict[str, Any] = {"data-leave": site.href(f"{LEAVE}/{token}")}
    tools = [
        button("Go on without this part", "skip-fleet-part", order=token),
        button("Cancel", "cancel-brief-fleet", order=token),
    ]
    return card(
        "Making the fleet briefing",
        html.Div(id="fleet-briefing-steps"),
        html.Div(tools, className="working", **leave),
        dcc.Store("fleet-briefing-order", data=token),
        dcc.Interval("fleet-briefing-poll", POLL_MILLISECONDS),
    )


def register(site: Site) -> None:
    orders: OrderedDict[str, Order] = OrderedDict()

    def begin(values: dict[str, Any]) -> Done:
        address = dict(parse_qsl(values["query"])) if "data" not in values else {"data": values["data"]}
        shown = site.questions["overview"].filled(site, address)
        data_id = shown["data"] if {"data", "saved"} & set(address) else chosen_fleet(site, address)
        orders[token := secrets.token_hex(8)] = _order(site, data_id, {k: shown[k] for k in SETTINGS if k in shown})
        while len(orders) > MOST_ORDERS:
            orders.popitem(last=False)
        return Done(address=site.href("/briefing", {"making": token}))

    def skip(values: dict[str, Any]) -> Done:
        order = orders.get(values.get("order", ""))
        if order is None:
            raise InputError(GONE)
        with order.lock:
            if step := next((each for each in order.steps if not each.is_done), None):
                step.refusal = "It was stopped before it was ready."
                site.jobs.cancel(values["order"])
        return Done()

    def cancel(values: dict[str, Any]) -> Done:
        orders.pop(token := values.get("order", ""), None)
        site.jobs.cancel(token)
        return Done("Cancelled. No briefing was made.", site.href("/briefing"))

    @site.app.callback(
        Output("fleet-briefing-steps", "children"),
        Output("fleet-briefing-poll", "disabled"),
        Output(GO_TO, "data", allow_duplicate=True),
        Input("fleet-briefing-poll", "n_intervals"),
        State("fleet-briefing-order", "data"),
        prevent_initial_call="initial_duplicate",
    )
    def poll(count: int | None, token: str) -> tuple[Any, bool, Any]:
        try:
            current_actor().require_planner()
            if (order := orders.get(token)) is None:
                raise InputError(GONE)
            # The first call comes as the page opens, when Dash would ignore a new address. If the briefing is made
            # by then, the planner has pressed Back, and must not be led forward again.
            if count is None and order.briefing_id:
                return page_link("Open the briefing", _address(site, order)), True, no_update
            if count is None:
                return _checklist(order, 0), False, no_update
            with order.lock:
                if (share := _advance(site, order, token)) is not None:
                    return _checklist(order, share), False, no_update
                order.briefing_id = order.briefing_id or _keep(site, order)
        except InputError as error:
            return problem(str(error)), True, no_update
        return _checklist(order, 0), True, [_address(site, order), count]

    site.actions.update({"brief-fleet": begin, "skip-fleet-part": skip, "cancel-brief-fleet": cancel})


def _address(site: Site, order: Order) -> str:
    return site.href("/briefing", {"id": order.briefing_id})


def _order(site: Site, data_id: str, settings: Query) -> Order:
    series = site.workspace.data_sets.entry(data_id).series
    entries = site.workspace.scenarios.entries(with_content=True)
    own = [each for each in entries if series_of(site, each.content.get("data", "")) == series]

    def fresh(label: str, name: str) -> Step:
        return Step(label, name, site.questions[name].filled(site, {"data": data_id, **settings}))

    def as_saved(label: str, saved: Document) -> Step:
        name = question_name(saved.content)
        return Step(label, name, site.questions[name].filled(site, {"saved": saved.id}), saved)

    plans = [each for each in own if each.content["analysis"] == "programme"]
    plan = next((each for each in plans if "kept_plan" in each.content), next(iter(plans), None))
    spares = [each for each in own if each.content["analysis"] == "spares"]
    steps = [fresh("Status and what changed", "overview"), fresh("What falls due", "due")]
    steps.append(as_saved("The plan", plan) if plan else fresh("The plan", "plan"))
    steps += [as_saved(f"Spares: {each.name}", each) for each in spares[:MOST_SPARES]]
    if not spares:
        # Not the page's own defaults, which are a worked example's.
        today = {key: text for key, text in settings.items() if key == "today"}
        steps.append(Step("Spares", "spares", {"data": data_id, "life": "file", **today}))
    older = [quoted(each.name) for each in spares[MOST_SPARES:]]
    left_out = [f"Spares saved earlier: {listed(older, 3)}. Open each under Saved, and add it."] if older else []
    return Order(data_id, steps, left_out)


def _advance(site: Site, order: Order, token: str) -> float | None:
    """How far the present step has got, or None once all are done."""
    for step in (each for each in order.steps if not each.is_done):
        try:
            job = site.questions[step.question].job(site, step.query, token)
            if not wait([job.outcome], WAIT_SECONDS).done or job.was_stopped:
                return job.share
            step.answer = job.outcome.result()
        except InputError as error:
            step.refusal = str(error)[:1].upper() + str(error)[1:]
    site.jobs.leave(token)
    return None


def _checklist(order: Order, share: float) -> Component:
    present = next((each for each in order.steps if not each.is_done), None)
    items = []
    for step in order.steps:
        state: Any = "done" if step.answer else "left out" if step.refusal else "waiting"
        if step is present:
            state = html.Progress(value=str(share) if share else None, title=step.label)
        items.append(html.Li([f"{step.label}: ", state]))
    return html.Ol(items)


def _keep(site: Site, order: Order) -> str:
    findings, left_out = _findings(site, order)
    if not findings:
        raise InputError(f"There is nothing to brief on. {' '.join(left_out)}")
    briefings, entry = site.workspace.briefings, site.workspace.data_sets.entry(order.data_id)
    name = briefings.free_name(f"{entry.name[: LONGEST_NAME - 32]}: briefing of {date_words(datetime.date.today())}")
    content = {"findings": list(map(asdict, findings)), "left_out": [*left_out, *order.left_out]}
    return briefings.add(name, counted(len(findings), "finding"), content)


def _findings(site: Site, order: Order) -> tuple[list[Finding], list[str]]:
    """And what is left out, with how to get it."""
    findings, left_out = [], []
    overview = order.steps[0].answer

    def add(report: Report, answer: Answer) -> None:
        finding = answer.finding(report.title[:LONGEST_NAME], report)
        findings.append(replace(finding, names=stored_names(answer.settings, site.workspace)))

    for step in order.steps:
        if (answer := step.answer) is None:
            left_out.append(f"{step.label}. {step.refusal} It can be added from {PAGES[step.question]}.")
        elif step.saved:
            add(_as_saved(site, answer.report, step.saved, order.data_id), answer)
        elif step.question == "overview":
            add(_with_day_said(fleet.status(answer.report), step.query), answer)
        elif step.question == "due":
            add(fleet.falling_due(answer.report, overview.report if overview else None), answer)
        elif step.question == "plan":
            said = Point("The fleet has no saved plan, so this one was made for the briefing.", risk="warning")
            add(replace(answer.report, title="A first plan", points=[said, *answer.report.points]), answer)
            left_out.append("Your own plan: none is saved. Give your hours and slots on Programme, and save the plan.")
        else:
            if wear := fleet.wear_replacements(answer.report):
                add(wear, answer)
            left_out.append(f"The spares to stock: none are saved for this fleet. {HOW_TO_GET_SPARES}")
        if step.question == "due" and overview:
            if changes := fleet.what_changed(overview.report):
                add(changes, overview)
            else:
                left_out.append("What changed: there is no earlier wear forecast. It comes with the next readings.")
    return findings, left_out


def _with_day_said(report: Report, query: Query) -> Report:
    if query.get("today", "") in ("", datetime.date.today().isoformat()):
        return report
    said = Point("This briefing counts from a date that was set on the overview, not the real one.", risk="warning")
    return replace(report, points=[said, *report.points])


def _as_saved(site: Site, report: Report, saved: Document, data_id: str) -> Report:
    words = f"Saved on {date_words(saved.changed_at.date())}"
    point = Point(f"{words}, and shown with the inputs of that day.")
    if saved.content["data"] != data_id:
        version = site.workspace.data_sets.entry(saved.content["data"]).version
        page = PAGES[question_name(saved.content)]
        remedy = f"To bring it up to date, open it on {page} and save it again."
        point = Point(f"{words}, from version {version} of the fleet, not this one. {remedy}", risk="warning")
    is_named_so = saved.name.lower().startswith(("plan", "spares"))
    title = saved.name if is_named_so else f"{report.title.removesuffix(AN_EXAMPLE)}: {saved.name}"
    return replace(report, title=title, points=[point, *report.points])
