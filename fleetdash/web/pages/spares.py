"""/spares: how many of a part to hold, and when to order."""

from dataclasses import replace
from functools import cache, partial

from dash import Input, State, set_props

from fleetdash.analyses.early_failures.analysis import LAW_WORDS, SHAPE_KEYS
from fleetdash.analyses.examples import example
from fleetdash.analyses.spares.scenario import DEFAULT_MONTHS, Part
from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import DEMO_NAMES
from fleetdash.web.cards_field import CardsField
from fleetdash.web.due_fields import TODAY
from fleetdash.web.file_field import DECIMAL, FileField
from fleetdash.web.forecast_fields import data_field
from fleetdash.web.form import Choice, Choices, Confidence, Field, NumberList, query_of, switch
from fleetdash.web.pages.maintenance import SECTION
from fleetdash.web.question import Question, Values
from fleetdash.web.site import Page, Query, Site
from fleetdash.web.table_field import TableField

NAME = "spares"
LIVES = {
    "law": "A life law",
    "mean": "A mean time between removals",
    "typed": "Typed failures",
    "file": "A file of removals",
}
TYPED_PARTS = TableField(
    "typed_parts",
    key="parts",
    answers_for=("parts",),
    headings=tuple(map(Part.title_of, ("aircraft", "age_hours", "count"))),
    text_columns=1,
    may_be_empty=True,
    is_clearable=True,
    remark="The aircraft and the age may be left blank.",
    only_without="installed",
)
# The example's own figures. They go when the planner brings a fleet or a record.
OF_THE_EXAMPLE = ("typed_parts", "stock", "lead_time_days", "replacement_cost", "planned_replacement_cost")
_TYPED_FAILURES = ("units", "failure_hours", "survivor_hours")


def register(site: Site) -> None:
    def when_life_is(kind: str, field: Field) -> Field:
        return replace(field, only_with="life", only_values=(kind,))

    def programmes(_query: Query) -> Choices:
        saved = site.workspace.scenarios.entries(with_content=True)
        return {"": "None"} | {each.id: each.name for each in saved if each.content.get("analysis") == "programme"}

    fields = [
        Choice("life", key="law", suffix=" is known from", choices=LIVES),
        when_life_is("file", FileField("lives", if_blank="None yet", site=site)),
        when_life_is("mean", Field("mtbr_hours")),
        when_life_is("law", CardsField("law", suffix=" law")),
        when_life_is("typed", NumberList("failure_hours", if_blank="none yet")),
        when_life_is("typed", Field("units", if_blank="all failed", half=True)),
        when_life_is("typed", Field("survivor_hours", if_blank="to the last failure", half=True)),
        TYPED_PARTS,
        FileField(
            "installed", key="parts", answers_for=("parts",), suffix=", from a file", if_blank="As typed", site=site
        ),
        replace(data_field(site, "life", "law", "today", *OF_THE_EXAMPLE), half=True),
        Field("months", if_blank=f"{DEFAULT_MONTHS}, or the programme's", half=True, only_without="horizon_hours"),
        Field("horizon_hours", if_blank="the fleet's use", half=True, only_without="programme"),
        Field("hours_per_day", if_blank="the fleet's use", half=True, only_without="programme"),
        Choice("programme", choices=programmes),
        Confidence("service_level", half=True),
        Field("stock", if_blank="optional", half=True),
        Field("lead_time_days", if_blank="optional", half=True, only_without="lead_time_hours"),
        Field("lead_time_hours", if_blank="or in days", half=True),
        Field("turnaround_days", if_blank="thrown away", half=True, only_without="turnaround_hours"),
        Field("turnaround_hours", if_blank="or in days", half=True),
        Field("replacement_cost", if_blank="optional", half=True),
        Field("planned_replacement_cost", if_blank="optional", half=True),
        Field("overhaul_hours", if_blank="none", half=True),
        replace(switch("installed_in_fit"), advanced=True),
        Choice("fit_law", choices={"": "Automatic", **LAW_WORDS}, advanced=True, half=True),
        Field("fit_shape", if_blank="from the failures", advanced=True, half=True),
        replace(TODAY, half=True),
        DECIMAL,
    ]

    @cache
    def example_texts() -> dict[str, str]:
        texts = query_of(fields, _from_scenario(example(NAME)))
        return {name: texts[name] for name in ("life", *OF_THE_EXAMPLE)}

    def fleet_figures(data_id: str) -> dict[str, str]:
        return example_texts() if data_id in DEMO_NAMES else dict.fromkeys(OF_THE_EXAMPLE, "") | {"life": "file"}

    question = Question(
        NAME,
        fields,
        to_scenario=_to_scenario,
        from_scenario=_from_scenario,
        wide=True,
        on_example=True,
        example_note="The example's part is synthetic.",
        fleet_figures=fleet_figures,
    )
    question.register(site)

    @site.app.callback(
        *(Input(f"{NAME}-{name}", "value") for name in ("lives", "installed")),
        *(State(f"{NAME}-{name}", "value") for name in OF_THE_EXAMPLE),
        prevent_initial_call=True,
    )
    def clear_the_example(lives: str | None, installed: str | None, *texts: str | None) -> None:
        """A file of the planner's own takes the example's figures away, and leaves those that were typed."""
        left = [name for name, text in zip(OF_THE_EXAMPLE, texts, strict=True) if text == example_texts()[name]]
        # One alone, such as a lead time of 60 days, is more likely the planner's own.
        if len(left) > 1 and f"{lives or ''}{installed or ''}".strip():
            for name in left:
                set_props(f"{NAME}-{name}", {"value": ""})

    site.add(Page(NAME, "Spares", SECTION, "box-seam", partial(question.layout, site)))


def address_with_record(site: Site, early_failures: Query) -> str:
    """From the inputs of Early failures. It carries the record, and so the doubt, and not just the fitted law."""
    query = dict.fromkeys(OF_THE_EXAMPLE, "")
    if early_failures.get("lives"):
        query |= {"life": "file", "lives": early_failures["lives"], "decimal": early_failures.get("decimal", "")}
    else:
        query |= {"life": "typed"} | {key: early_failures.get(key, "") for key in _TYPED_FAILURES}
    shapes = {law: early_failures[key] for law, key in SHAPE_KEYS.items() if early_failures.get(key)}
    law = early_failures.get("law") or next(iter(shapes), "")
    return site.href(f"/{NAME}", query | {"fit_law": law, "fit_shape": shapes.get(law, "")})


def _to_scenario(values: Values) -> Values:
    if values.pop("life", None) in ("mean", "law"):
        values = {
            key: value for key, value in values.items() if key not in ("fit_law", "fit_shape", "installed_in_fit")
        }
    if cards := values.pop("law", None):
        values["law"] = cards[0]["law"]
    if rows := values.pop(TYPED_PARTS.name, None):
        values["parts"] = [_part(number, *row[:3]) for number, row in enumerate(rows) if "".join(row).strip()]
    if file := values.pop("installed", None):
        values["parts"] = file
    if values.get("data") in DEMO_NAMES and (file or "lives" in values):
        # The planner's own records must not fly the demo's hours, or count from its date.
        del values["data"]
        if not {"horizon_hours", "hours_per_day", "programme"} & set(values):
            raise InputError(
                "Say how much the parts will fly: give this or the hours a day, or choose your own fleet or a "
                "programme. The demo's flying is not applied to your records.",
                "horizon_hours",
            )
        if not {"lives", "law", "mtbr_hours", *_TYPED_FAILURES} & set(values):
            raise InputError("Give the part's life: a file of removals, a mean time or a law.", "life")
    return values


def _part(number: int, aircraft: str, age: str, count: str) -> Values:
    part: Values = {"count": TYPED_PARTS.number(number, count, 1)}
    if age.strip():
        part["age_hours"] = TYPED_PARTS.number(number, age)
    if aircraft.strip():
        part["aircraft"] = aircraft.strip()
    return part


def _from_scenario(given: Values) -> Values:
    shown = {"life": "file", **given}
    if given.get("law"):
        shown |= {"life": "law", "law": [{"law": given["law"]}]}
    elif given.get("mtbr_hours"):
        shown["life"] = "mean"
    elif any(given.get(key) for key in _TYPED_FAILURES):
        shown["life"] = "typed"
    parts = given.get("parts")
    if isinstance(parts, str):
        shown["installed"] = parts
    elif parts:
        rows = parts if isinstance(parts, list) else [{"count": parts}]
        shown[TYPED_PARTS.name] = [[row.get("aircraft"), row.get("age_hours"), row.get("count", 1)] for row in rows]
    return shown
