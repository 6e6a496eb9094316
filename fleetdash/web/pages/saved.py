"""/saved: the saved scenarios, two of them side by side, the bin, and who changed what."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from fleetdash.analyses.examples import parse_scenario
from fleetdash.errors import InputError
from fleetdash.questions import ANALYSES, analysis_of, question_name
from fleetdash.web import comparison
from fleetdash.web.access import current_actor
from fleetdash.web.actions import Done, button
from fleetdash.web.importer.uploads import uploaded_file
from fleetdash.web.pages.briefing import SECTION
from fleetdash.web.parts import card, drop_zone, plain_table, problem
from fleetdash.web.question import saved_link
from fleetdash.web.shell import GO_TO
from fleetdash.web.site import Page, Query, Site
from fleetdash.workspace.changes import LONGEST_NAME
from fleetdash.workspace.documents import Document

CHANGES_SHOWN = 200
NONE_YET = "None yet. A scenario is all the inputs of one page. To keep one, press Share there, and then Save."


def register(site: Site) -> None:
    workspace = site.workspace

    def layout(query: Query) -> Component:
        if "first" in query and "second" in query:
            return comparison.comparison(site, query["first"], query["second"])
        upload = [drop_zone("scenario-upload", "Open a scenario file (TOML or JSON)"), html.Div(id="scenario-refusal")]
        log = [[f"{at:%d %b %Y, %H:%M}", who, what] for at, who, what in workspace.changes(CHANGES_SHOWN)]
        changes = html.Details([html.Summary("Who changed what"), plain_table(["When (UTC)", "Who", "What"], log)])
        parts = [_scenarios(site), card("From a file", *upload), _bin(site), html.Div(changes, className="panel")]
        return html.Div(parts, className="stack")

    @site.app.callback(
        Output(GO_TO, "data", allow_duplicate=True),
        Output("scenario-refusal", "children"),
        Output("scenario-upload", "contents"),
        Input("scenario-upload", "contents"),
        State("scenario-upload", "filename"),
        prevent_initial_call=True,
    )
    def open_file(contents: str | None, name: str) -> tuple[Any, ...]:
        if not contents:
            raise PreventUpdate
        try:
            values = parse_scenario(uploaded_file(name, contents).content)
            scenario = analysis_of(values).checked(values)
            site.questions[question_name(scenario)].check_fits(scenario)
            return site.questions[question_name(scenario)].address(site, scenario), None, None
        except InputError as error:
            return no_update, problem(f"{name}: {error}"), None

    def duplicate(values: dict[str, Any]) -> Done:
        saved = workspace.scenarios.get(values["id"])
        workspace.scenarios.add(f"{saved.name[: LONGEST_NAME - 7]} (copy)", saved.summary, saved.content)
        return Done(address="")

    def delete(values: dict[str, Any]) -> Done:
        workspace.bin.delete(values["kind"], values["id"])
        return Done(
            ["Deleted. ", button("Undo", "restore", kind=values["kind"], id=values["id"])], values.get("then", "")
        )

    def restore(values: dict[str, Any]) -> Done:
        workspace.bin.restore(values["kind"], values["id"])
        return Done("Restored.", "")

    def empty_bin(_values: dict[str, Any]) -> Done:
        workspace.bin.empty()
        return Done(address="")

    site.actions.update({"duplicate": duplicate, "delete": delete, "restore": restore, "empty-bin": empty_bin})
    comparison.register(site)
    site.add(Page("saved", "Saved", SECTION, "bookmark", layout))


def _scenarios(site: Site) -> Component:
    entries = site.workspace.scenarios.entries(with_content=True)
    if not entries:
        return card("Saved scenarios", html.P(NONE_YET))

    def row(saved: Document) -> list[Any]:
        name = question_name(saved.content)
        tools = [
            html.A("File (TOML)", href=site.href(f"/_download/scenario/{name}.toml", {"saved": saved.id}), download=""),
            button("Duplicate", "duplicate", "btn-link", id=saved.id),
            button("Delete", "delete", "btn-link", kind="scenario", id=saved.id),
        ]
        changed = f"{saved.changed_at:%d %b %Y}, {saved.changed_by}"
        return [
            saved_link(site, saved),
            ANALYSES[name].title,
            saved.summary,
            changed,
            html.Div(tools, className="row-tools"),
        ]

    options: list[Any] = [{"label": each.name, "value": each.id} for each in entries]
    choices = [
        html.Label([label, dbc.Select(options, each.id, name=name, size="sm")], className="field")
        for (name, label), each in zip({"first": "Compare", "second": "with"}.items(), entries, strict=False)
    ]
    compare = html.Form(
        [*choices, html.Button("Side by side", className="btn btn-sm btn-primary")], className="actions goes"
    )
    table = plain_table(["Scenario", "Question", "Its answer when saved", "Last changed", ""], list(map(row, entries)))
    return card("Saved scenarios", table, compare if len(entries) > 1 else None)


def _bin(site: Site) -> Component | None:
    rows = [
        [
            each.name,
            each.kind.capitalize(),
            f"{each.deleted_at:%d %b %Y}",
            button("Restore", "restore", kind=each.kind, id=each.id),
        ]
        for each in site.workspace.bin.entries()
    ]
    empty = button(
        "Empty the bin", "empty-bin", "btn-outline-danger", confirm="Delete all these for good, for everyone?"
    )
    return (
        card("Bin", plain_table(["Name", "Kind", "Deleted", ""], rows), empty)
        if rows and current_actor().is_planner
        else None
    )
