"""The grid page's inputs, and how they make a scenario.

The address holds what is typed. What is too large for it, a file's due rows or a saved plan, stays on the server: the
field `source` names that scenario, and the other fields are laid over it.
"""

import datetime
import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from fleetdash.analyses.due.items import today_of
from fleetdash.analyses.programme.many_checks.inputs import ALL_HANGARS, WHOLE_FLEET
from fleetdash.analyses.programme.many_checks.kept import KeptPlan
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario, next_monday
from fleetdash.analyses.scenario import validated
from fleetdash.errors import InputError
from fleetdash.phrases import date_words, quoted
from fleetdash.questions import ANALYSES, question_name
from fleetdash.reports.programme.many_checks.report import PlanReport
from fleetdash.reports.report import Report
from fleetdash.tables.table import SourceFile
from fleetdash.web.actions import button
from fleetdash.web.due_fields import TODAY
from fleetdash.web.editor_field import json_text
from fleetdash.web.forecast_fields import GAMMA, METHOD, RATE_TEST, carried, data_field
from fleetdash.web.form import Choices, Date, Field, labelled_field, parse_query, query_of
from fleetdash.web.parts import icon, page_link, pop_over
from fleetdash.web.plan import typed_tables
from fleetdash.web.plan.fields import AssumedTable, Pins, Unseen
from fleetdash.web.plan.saved_plans import latest_saved_plan, latest_version
from fleetdash.web.plan.typed_tables import BY_NAME, BY_PERIOD, HOURS, READY, Calendar
from fleetdash.web.plan.view import plan_parts
from fleetdash.web.question import Question, Values, saved_link
from fleetdash.web.site import Query, Site
from fleetdash.workspace.changes import LONGEST_NAME

FILE = "file:"  # before the token of an opened file, in `source`. Anything else there is a saved scenario's id.
MOST_FIRST_CHECKS = 200
CALENDAR_KEYS = ("start_date", "period_days", "periods")
EVERY_WEEK: dict[str, Any] = {"first_row": "Every week", "takes_up": "first-row"}
# No name here is a key of the view with one kind of check, by which its old addresses are known.
MENUS: dict[str, tuple[Field, ...]] = {
    "From": (Date("start_date"), Field("weeks", key="periods"), Field("period_days")),
    "Flying": (
        AssumedTable("flying", key="hours_per_period", first_column=(WHOLE_FLEET, WHOLE_FLEET), **EVERY_WEEK),
        Field("most", key="max_hours_per_aircraft"),
        Field("least", key="min_hours_per_aircraft"),
    ),
    "Hangars": (
        AssumedTable(
            "hangars",
            key="hangar_slots",
            remark="Type 0 against a date to close one. To add one, name it under Checks.",
            first_column=(ALL_HANGARS, ALL_HANGARS),
            **EVERY_WEEK,
        ),
    ),
    "Checks": (
        AssumedTable("checks", suffix=" and forecast items", first_column=("takes_days", "Days (0: line work)")),
        AssumedTable("under_way", key="aircraft", suffix=" in the hangar at the start"),
    ),
    "Pins": (Pins("pins"),),
    "More": (
        AssumedTable("ready", key="min_ready", first_column=(READY, READY), **EVERY_WEEK),
        AssumedTable(
            "in_hand", key="hours_in_hand", first_row="All checks", first_column=(HOURS, HOURS), takes_up="other-rows"
        ),
        replace(GAMMA, only_with="data"),
        replace(METHOD, only_with="data"),
        *(replace(each, only_with="method", only_values=("paper",)) for each in RATE_TEST),
        TODAY,
        Field("effort", key="search_seconds", if_blank="automatic"),
        Field("seed"),
    ),
}
SOURCE, AGAIN = Unseen("source", key="kept_plan"), Unseen("again", key="plan_again")


@dataclass(frozen=True)
class PlanQuestion(Question):
    site: Site = field(kw_only=True)

    def scenario(self, query: Query) -> Values:
        source = self._source(query)
        texts = self._texts(source) if source else {}
        edited = {f.key or f.name for f in self.fields if query.get(f.name, "").strip() != texts.get(f.name, "")}
        edited -= {SOURCE.key, AGAIN.key}
        if edited & {*CALENDAR_KEYS, "today"}:
            edited |= {*BY_PERIOD, "pins"}
        parsed = parse_query(self.fields, query)
        typed = {f.key or f.name: parsed.get(f.name) for f in self.fields if not f.is_unseen}
        # What has not been touched stays exactly as its source has it.
        values = source | {key: value for key, value in typed.items() if key in edited}
        calendar = self._calendar(values)
        for key in edited & {*BY_PERIOD}:
            values[key] = typed_tables.given_by_period(key, typed[key] or {}, calendar)
        for key in edited & {*BY_NAME}:
            values[key] = typed_tables.given_by_name(key, typed[key] or {}, source.get(key, []))
        if "hours_in_hand" in edited:
            values["hours_in_hand"] = typed_tables.given_in_hand(typed["hours_in_hand"] or {})
        if "kept_plan" in source and (query.get(AGAIN.name) or self._differs(source, values)):
            values["plan_again"] = True
        return {key: value for key, value in values.items() if value is not None}

    def plan(self, site: Site, query: Query) -> PlanReport:
        report = self.report(site, query)
        assert isinstance(report, PlanReport)
        return report

    def check_fits(self, scenario: Values) -> None:
        """Whatever has no field stays in the source."""

    def address(self, site: Site, scenario: Values) -> str:
        token = site.uploads.hold(SourceFile("scenario", json.dumps(scenario).encode()))
        return self._href(site, {"data": scenario.get("data", ""), "file": token})

    def opened(self, site: Site, query: Query) -> Query:
        if "file" in query and SOURCE.name not in query:
            names = {SOURCE.name: FILE + query["file"]}
        elif "saved" in query and "edited" not in query:
            names = {SOURCE.name: query["saved"], "edited": str(site.workspace.scenarios.get(query["saved"]).revision)}
        else:
            return query
        source = self._source(names)
        texts = {**query, **self._texts(source), **names}
        if query.get(AGAIN.name) and texts["data"] and "kept_plan" in source:
            return texts | self._again(source, texts)
        return texts

    def again_address(self, source: str) -> str:
        named = {"file": source.removeprefix(FILE)} if source.startswith(FILE) else {"saved": source}
        return self._href(self.site, named | {AGAIN.name: "1"})

    def top_bar(self, site: Site, query: Query, badge: Component | None) -> Component:
        texts = {each.name: query.get(each.name, each.default) for each in self.fields}
        shown = {each.name: each for each in self.fields}
        checks = shown["checks"]
        assert isinstance(checks, AssumedTable)
        shown["checks"] = replace(checks, first_names=self._check_names(query))
        made = {name: labelled_field(self.name, each, texts, name == "data") for name, each in shown.items()}
        menus = []
        for label, fields in MENUS.items():
            parts = [made[each.name] for each in fields]
            if label == "More":
                other = site.href("/programme", {"analysis": "programme"} | carried(query))
                parts.append(page_link("Plan with one kind of check, by month", other))
            menus.append(pop_over([label, html.B()], parts, f"plan-menu menu-{label.lower()}"))
        return html.Div([made["data"], badge, *menus, made[SOURCE.name], made[AGAIN.name]], className="inputs pills")

    def notice(self, site: Site, query: Query) -> Component | None:
        data_id = query.get("data", "")
        source: Values = {}
        with suppress(InputError):  # The answer says that it is gone.
            source = self._source(query)
        if "kept_plan" in source:
            if latest_version(site, data_id) == data_id:
                return None
            again = page_link("Plan again", self.again_address(query[SOURCE.name]), "btn btn-sm btn-primary")
            words = "The fleet has a newer version. Planning again changes as little of this plan as it can."
            return html.P([icon("info-circle"), words, again], className="notes plan-again")
        if (saved := latest_saved_plan(site, data_id)) is None:
            return super().notice(site, query)
        words = f"This is a new plan. The fleet has one that was saved on {date_words(saved.changed_at.date())}: "
        told = html.P([icon("bookmark"), words, saved_link(site, saved)], className="notes")
        return html.Div([told, super().notice(site, query)], className="stack")

    def _check_names(self, query: Query) -> tuple[str, ...]:
        """For the menu until there is an answer, since a refusal may ask for a check's days. The longest come first."""
        names: list[str] = []
        with suppress(InputError):  # The answer says what is wrong.
            names += [check["name"] for check in self._source(query).get("checks", [])]
            if query.get("data") and (tasks := self.site.workspace.data_sets.get(query["data"]).tasks):
                names += tasks.rows.sort_values("takes_days", ascending=False, kind="stable").task.unique().tolist()
        return tuple(dict.fromkeys(names))[:MOST_FIRST_CHECKS]

    def _again(self, source: Values, texts: Query) -> dict[str, str]:
        """On the latest version, from the first of the plan's periods that has not begun, so that the two line up."""
        inputs, latest = validated(KeptPlan, source["kept_plan"]).inputs, latest_version(self.site, texts["data"])
        today = today_of(self.site.workspace.data_sets.get(latest), None)
        start = inputs.date_of(max(inputs.period_of(today) + 1, 0))
        again = {"data": latest, "today": "", "start_date": start.isoformat(), AGAIN.name: "1"}
        if days := (start - inputs.start_date).days:
            pins = [pin for pin in json.loads(texts["pins"] or "[]") if pin[2] >= start.isoformat()]
            still_in = [
                {"name": tail.name, "in_hangar_days": tail.busy_days - days, "hangar": tail.busy_hangar}
                | {"check": tail.busy_check or None}
                for tail in inputs.aircraft
                if tail.busy_days > days
            ]
            again["pins"] = json_text(pins) if pins else ""
            again["under_way"] = json_text(typed_tables.typed_by_name("aircraft", still_in)) if still_in else ""
        return again

    def _report(self, site: Site, query: Query, values: Values) -> Report:
        """A saved plan that is shown as it is gets set against the fleet as it is now."""
        if "data" in values and self._is_shown_as_kept(query, values):
            values = values | {"data": latest_version(site, values["data"])}
        return ANALYSES[self.name].answer(values, site.workspace.sources)

    def _as_saved(self, scenario: Values, report: Report) -> Values:
        assert isinstance(report, PlanReport)
        return {key: value for key, value in scenario.items() if key != "plan_again"} | {
            "kept_plan": report.result.kept()
        }

    def _is_shown_as_kept(self, query: Query, values: Values) -> bool:
        return "kept_plan" in values and not values.get("plan_again") and values == self._source(query)

    def _revisions(self, site: Site, query: Query) -> list[Any]:
        found: list[Any] = [
            each.revision for each in site.workspace.scenarios.entries() if each.id == query.get(SOURCE.name)
        ]
        with suppress(KeyError, InputError):  # A saved plan outlives its fleet.
            found += [site.workspace.data_sets.entry(query["data"]).revision, latest_version(site, query["data"])]
        return found

    def _field_at_fault(self, error: InputError, query: Query) -> Field | None:
        return next((f for f in self.fields if error.field in (f.name, f.key) and not f.is_unseen), None)

    def _source(self, query: Query) -> Values:
        name = query.get(SOURCE.name, "")
        if not name.startswith(FILE):
            content = self.site.workspace.scenarios.get(name).content if name else {}
        else:
            try:
                content = json.loads(self.site.uploads.file(name.removeprefix(FILE)).content)
            except (InputError, ValueError):
                raise InputError("The server no longer holds that scenario file. Open it again under Saved.") from None
        if content and question_name(content) != self.name:
            raise InputError("That scenario belongs to another page. Open it under Saved.")
        return content

    def _texts(self, scenario: Values) -> dict[str, str]:
        calendar, values = self._calendar(scenario), dict(scenario)
        for key in values.keys() & {*BY_PERIOD}:
            values[key] = typed_tables.typed_by_period(key, values[key], calendar)
        for key in values.keys() & {*BY_NAME}:
            values[key] = typed_tables.typed_by_name(key, values[key])
        if "hours_in_hand" in values:
            values["hours_in_hand"] = typed_tables.typed_in_hand(values["hours_in_hand"])
        values["pins"] = [
            pin | {"date": pin.get("date") or calendar.date_of(pin["period"] - 1)} for pin in values.get("pins", [])
        ]
        fields = [each for each in self.fields if not each.is_unseen]
        return query_of(fields, {each.name: values.get(each.key or each.name) for each in fields})

    def _calendar(self, values: Values) -> Calendar:
        keys = {key: values.get(key) for key in (*CALENDAR_KEYS, "today")}
        given = validated(PlanScenario, keys | {"data": ""})
        start = given.start_date
        if start is None and "kept_plan" in values and given.today is None:
            start = datetime.date.fromisoformat(values["kept_plan"]["inputs"]["start_date"])
        if start is None:
            today = given.today
            if today is None and values.get("data"):
                today = today_of(self.site.workspace.data_sets.get(values["data"]), None)
            start = next_monday(today or datetime.date.today())
        return Calendar(start, given.period_days, given.periods)

    def _differs(self, source: Values, values: Values) -> bool:
        """In anything but the pins, which the analysis plans around by itself and says the cost of."""
        saved, now = (
            validated(
                PlanScenario,
                {k: v for k, v in each.items() if k not in ("kept_plan", "plan_again", "pins")}
                | {"data": each.get("data") or ""},
            )
            for each in (source, values)
        )
        return saved != now


def plan_question(site: Site) -> PlanQuestion:
    of_one_fleet = (
        "start_date",
        "flying",
        "most",
        "least",
        "hangars",
        "checks",
        "under_way",
        "pins",
        "ready",
        "in_hand",
    )
    fleets = data_field(site, *of_one_fleet, SOURCE.name, AGAIN.name, "file")

    def choices(query: Query) -> Choices:
        assert callable(fleets.choices)
        has_no_fleet = query.get("data") == "" and (query.get("file") or query.get(SOURCE.name))
        return ({"": "From the scenario"} if has_no_fleet else {}) | fleets.choices(query)

    def save_button(query: Query) -> Component | None:
        values: dict[str, Any] = {"name": f"Plan of {date_words(datetime.date.today())}"}
        with suppress(KeyError, InputError):
            fleet = site.workspace.data_sets.entry(query["data"]).name
            values["name"] = f"{values['name']}: {fleet}"[:LONGEST_NAME]
        if "saved" in query:
            name = site.workspace.scenarios.get(query["saved"]).name
            values = {"name": name, "saved": query["saved"], "hint": f"In place of {quoted(name)}"}
            values["revision"] = query["edited"] if query["edited"].isdecimal() else "0"
        return button("Save this plan", "save", "btn-primary", question="plan", **values)

    fields = [replace(fleets, choices=choices), *(each for menu in MENUS.values() for each in menu), SOURCE, AGAIN]
    return PlanQuestion(
        "plan",
        fields,
        page="programme",
        file_name="programme",
        bar=True,
        main_action=save_button,
        render=plan_parts,
        site=site,
    )
