"""/briefing: put findings in order, remark on them, and present or export them."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import html, set_props
from dash.development.base_component import Component
from flask import Response, request

from fleetdash.briefing.briefing import MOST_FINDINGS, Briefing, Finding, today
from fleetdash.briefing.settings import stored_names
from fleetdash.briefing.text import writable
from fleetdash.briefing.web_page import to_html
from fleetdash.errors import InputError
from fleetdash.phrases import counted
from fleetdash.web import fleet_briefing
from fleetdash.web.access import current_actor
from fleetdash.web.actions import Done, button
from fleetdash.web.chosen_fleet import chosen_fleet
from fleetdash.web.downloads import attachment
from fleetdash.web.form import select_options
from fleetdash.web.parts import card, entry_link, icon, page_link, problem, synthetic_badge
from fleetdash.web.site import Page, Query, Site
from fleetdash.workspace.changes import checked_name
from fleetdash.workspace.documents import Content, Document

SECTION = "Share"
LONGEST_REMARK = 500
NO_LEAD = "none"
BRIEFING_CHOICE = "briefing-choice"
Stored = list[dict[str, Any]]


def briefing_choices(site: Site) -> dict[str, Any]:
    """For a select named "briefing". It opens on the one changed last."""
    briefings = {each.id: each.name for each in site.workspace.briefings.entries()} | {"": "A new briefing"}
    return {"options": select_options(briefings), "value": next(iter(briefings)) or " "}


def added_to_briefing(site: Site, chosen: str, finding: Finding) -> Done:
    """To a new one, if none was chosen."""
    briefings = site.workspace.briefings
    briefing_id = chosen.strip() or briefings.add(briefings.free_name(f"Briefing of {today()}"), "", {"findings": []})
    add_finding(site, briefing_id, finding)
    set_props(BRIEFING_CHOICE, briefing_choices(site))
    return Done(["Added. ", page_link("Open the briefing", site.href("/briefing", {"id": briefing_id}))])


def add_finding(site: Site, briefing_id: str, finding: Finding) -> None:
    finding = _named(site, finding)

    def append(findings: Stored) -> None:
        if sum(not each["removed"] for each in findings) >= MOST_FINDINGS:
            raise InputError(f"A briefing holds up to {MOST_FINDINGS} findings. Start another.")
        findings.append(asdict(finding))

    _amend(site, briefing_id, append)


def register(site: Site) -> None:
    briefings = site.workspace.briefings

    def layout(query: Query) -> Component:
        entries = briefings.entries()
        chosen = "" if "making" in query else query.get("id") or next((each.id for each in entries), "")
        side = [
            entry_link(
                e.name, f"{e.changed_at:%d %b %Y}; {e.summary}", site.href("/briefing", {"id": e.id}), e.id == chosen
            )
            for e in entries
        ]
        try:
            if "making" in query:
                main = [fleet_briefing.making(site, query["making"])]
            else:
                main = _view(site, briefings.get(chosen)) if chosen else _how_to_begin(site)
        except InputError as error:
            main = [problem(str(error))]
        parts = [
            html.Aside([html.H2("Briefings"), _for_the_fleet(site), *side], className="panel inputs"),
            html.Div(main, className="results"),
        ]
        return html.Div(parts, className="question data-page")

    @site.app.server.get(site.route("/_download/briefing/<briefing_id>.<any(html, pptx):extension>"))
    def download_briefing(briefing_id: str, extension: str) -> Response:
        stored = briefings.get(briefing_id)
        findings = [_named(site, Finding(**each)) for each in stored.content["findings"] if not each["removed"]]
        briefing = Briefing(stored.name, f"{stored.changed_at:%Y-%m-%d}", findings, stored.content.get("left_out", ()))
        content = _as_file(briefing, extension)
        is_shown = extension == "html" and "show" in request.args
        return (
            Response(content, mimetype="text/html")
            if is_shown
            else attachment(f"{briefing.title}.{extension}", content)
        )

    def edit(values: dict[str, Any]) -> Done:
        """Whatever has been typed anywhere on the page is kept, whichever button was pressed."""

        def apply(findings: Stored) -> None:
            for each in findings:
                _take_typed(each, values)
            place = next((n for n, each in enumerate(findings) if each["id"] == values.get("finding")), None)
            if place is not None and "removed" in values:
                findings[place]["removed"] = bool(values["removed"])
            elif place is not None:
                step = 1 if values["step"] > 0 else -1
                others = [n for n, each in enumerate(findings) if not each["removed"] and (n - place) * step > 0]
                findings.insert(others[::step][0] if others else place, findings.pop(place))

        _amend(site, values["id"], apply, values["name"] if values["name"] != values["was:name"] else None)
        return Done(None if "finding" in values else "Saved.", "")

    def drop_left_out(values: dict[str, Any]) -> Done:
        edit(values)
        briefings.amend(values["id"], lambda stored: (stored.name, stored.summary, stored.content | {"left_out": []}))
        return Done(address="")

    site.actions.update({"edit-briefing": edit, "complete-briefing": drop_left_out})
    fleet_briefing.register(site)
    site.add(Page("briefing", "Briefing", SECTION, "easel", layout))


def _named(site: Site, finding: Finding) -> Finding:
    """With the names that its ids stand for, as they were when it was added where that is known."""
    return finding if finding.names else replace(finding, names=stored_names(finding.scenario, site.workspace))


def _as_file(briefing: Briefing, extension: str) -> bytes:
    if extension == "html":
        return to_html(briefing)
    from fleetdash.briefing.slides import to_pptx  # The server starts sooner without python-pptx.

    return to_pptx(briefing)


def _amend(site: Site, briefing_id: str, edit: Callable[[Stored], None], name: str | None = None) -> None:
    def amended(stored: Document) -> tuple[str, str, Content]:
        edit(findings := stored.content["findings"])
        return (
            stored.name if name is None else name,
            counted(sum(not f["removed"] for f in findings), "finding"),
            stored.content,
        )

    site.workspace.briefings.amend(briefing_id, amended)


def _take_typed(finding: dict[str, Any], values: dict[str, Any]) -> None:
    """Only what this person changed, so that two people can edit one briefing."""
    # One that was stored without a lead keeps the one that it has, whatever is ticked from here on.
    finding["lead"] = Finding(**finding).lead
    for field in ("title", "remark", "shown", "lead"):
        key = f"{field}:{finding['id']}"
        if key not in values or values[key] == values[f"was:{key}"]:
            continue
        if field in ("title", "remark") and writable(finding[field]) not in (values[key], values[f"was:{key}"]):
            raise InputError(
                f"Not saved: someone else has just made that {field} “{finding[field]}”. Copy yours, and reload."
            )
        if field == "remark" and len(values[key]) > LONGEST_REMARK:
            raise InputError(f"A remark may have up to {LONGEST_REMARK} characters, so that it fits on a slide.")
        finding[field] = checked_name(values[key]) if field == "title" else values[key]
    if finding["lead"] == NO_LEAD:
        finding["lead"] = ""


def _for_the_fleet(site: Site) -> Component | None:
    data_id = chosen_fleet(site, {})
    if (make := fleet_briefing.fleet_briefing_button("btn-primary", data=data_id)) is None:
        return None
    return html.Div([make, html.P(f"Of {site.workspace.data_sets.entry(data_id).label}", className="hint")])


def _how_to_begin(site: Site) -> list[Any]:
    words = (
        "“Fleet briefing” makes the usual one: status, what falls due, what changed, the plan and the spares. Or on "
        "any page, press Share and then “Add to briefing”. The answer is kept as it stands that day."
    )
    return [
        html.P("There is no briefing yet.", className="answer"),
        html.P([f"{words} ", page_link("Try the ranking", site.href("/ranking"))]),
    ]


def _view(site: Site, stored: Document) -> list[Any]:
    findings, base = (
        [Finding(**each) for each in stored.content["findings"]],
        site.href(f"/_download/briefing/{stored.id}"),
    )
    outputs = [
        html.A([icon("easel"), "Present"], href=f"{base}.html?show#present", className="btn btn-primary"),
        html.A(
            [icon("download"), "Web page (HTML)"],
            href=f"{base}.html",
            download="",
            className="btn btn-outline-secondary",
        ),
        html.A(
            [icon("download"), "PowerPoint"], href=f"{base}.pptx", download="", className="btn btn-outline-secondary"
        ),
        button("Save changes", "edit-briefing", "btn-outline-primary", id=stored.id),
        button("Delete", "delete", "btn-outline-danger", kind="briefing", id=stored.id, then=site.href("/briefing")),
    ]
    removed = [
        html.P(
            [
                f"Removed: {each.title} ",
                button("Put back", "edit-briefing", id=stored.id, finding=each.id, removed=False),
            ]
        )
        for each in findings
        if each.removed and current_actor().is_planner
    ]
    form: dict[str, Any] = {"data-form": ""}
    parts = [
        _typed("Briefing's title", "name", stored.name),
        html.P(f"Last changed on {stored.changed_at:%d %b %Y at %H:%M} UTC by {stored.changed_by}.", className="hint"),
        html.Div(outputs, className="actions"),
        _left_out(stored),
        *(_finding(stored.id, number, each) for number, each in enumerate([f for f in findings if not f.removed], 1)),
        *removed,
    ]
    return [html.Div(parts, className="stack briefing", **form)]


def _left_out(stored: Document) -> Component | None:
    if not (left_out := stored.content.get("left_out")):
        return None
    drop = button("Take this off the summary", "complete-briefing", "btn-link", id=stored.id)
    return card("Not in this briefing", html.Ul([html.Li(each) for each in left_out]), tools=[drop])


def _typed(label: str, name: str, text: str, control: Any = dbc.Input, **more: Any) -> Component:
    was: dict[str, Any] = {"data-was": text}
    box = control(name=name, value=text, size="sm", disabled=not current_actor().is_planner, **more)
    return html.Div(html.Label([label, box]), className="field", **was)


def _finding(briefing_id: str, number: int, finding: Finding) -> Component:
    own = {"id": briefing_id, "finding": finding.id}
    tools = [
        button("Up", "edit-briefing", "btn-link", step=-1, **own),
        button("Down", "edit-briefing", "btn-link", step=1, **own),
        button("Remove", "edit-briefing", "btn-link", removed=True, **own),
    ]
    ticks: dict[str, Any] = {
        "data-ticks": f"shown:{finding.id}",
        "data-was": ",".join(k for k in finding.parts if k in finding.shown),
    }
    labels = {key: f"{key.partition('-')[0].capitalize()}: {part.title}" for key, part in finding.parts.items()}
    leads = [{"label": label, "value": key} for key, label in (labels | {NO_LEAD: "No chart or table"}).items()]
    boxes = [
        dbc.Checkbox(
            id=f"part-{finding.id}-{key}",
            name=key,
            label=labels[key],
            value=key in finding.shown,
            disabled=not current_actor().is_planner,
        )
        for key in labels
    ]
    return card(
        [f"{number}. {finding.title} ", *map(synthetic_badge, finding.marks)],
        html.P(finding.report.answer, className="finding"),
        html.P(finding.source, className="hint"),
        _typed("Title", f"title:{finding.id}", finding.title),
        _typed("Remark", f"remark:{finding.id}", finding.remark, dbc.Textarea),
        _typed("On its slide", f"lead:{finding.id}", finding.lead or NO_LEAD, dbc.Select, options=leads),
        html.Details([html.Summary("In the appendix"), html.Div(boxes, **ticks)]),
        tools=[each for each in tools if each is not None],
    )
