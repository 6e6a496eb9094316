"""/redundancy: what another channel, or a sooner repair, would buy."""

from dash import html
from dash.development.base_component import Component

from fleetdash.analyses.examples import example
from fleetdash.analyses.reliability.structure import MOST_ELEMENTS
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.web.cards_field import LAW, NAME, CardsField
from fleetdash.web.form import Choice, Confidence, Field
from fleetdash.web.pages.residual_life import SECTION
from fleetdash.web.parts import page_link
from fleetdash.web.question import Question, Values
from fleetdash.web.site import Page, Query, Site
from fleetdash.web.structure_field import StructureField

PRESETS = {
    "redundancy": "Two hydraulic chains",
    "redundancy-duplex": "Duplex (a pair)",
    "redundancy-two-of-three": "Two of three",
    "redundancy-five": "The paper's five elements",
    "redundancy-lamps": "The paper's lamps",
}
RULES = {"": "Never", "delay": "After a delay", "random": "After a random delay", "landing": "After landing"}
USUAL_DELAY = {"name": "exponential", "mean": 20}
FIELDS = [
    Choice("rule", key="repair.rule", choices=RULES, half=True),
    Field(
        "repair_time",
        key="repair.time",
        half=True,
        only_with="rule",
        only_values=("delay", "landing"),
        answers_for=("repair",),
    ),
    CardsField("repair_law", key="repair.law", only_with="rule", only_values=("random",), answers_for=("repair",)),
    CardsField(
        "elements",
        entries=(NAME, *LAW),
        noun="element",
        most=MOST_ELEMENTS,
        remark="The examples are synthetic, except the paper's.",
    ),
    StructureField("structure", names_from="elements"),
    Field("target_per_hour", if_blank="optional", half=True),
    Field("horizon_hours", if_blank="the long run", half=True),
    Confidence("gamma", half=True, advanced=True),
    Field("runs", half=True, advanced=True),
    Field("seed", half=True, advanced=True),
]


def register(site: Site) -> None:
    name = "redundancy"
    question = Question(
        name, FIELDS, to_scenario=_to_scenario, from_scenario=_from_scenario, wide=True, long=True, on_example=True
    )
    question.register(site)

    def layout(query: Query) -> Component:
        presets = [page_link(label, question.address(site, example(file))) for file, label in PRESETS.items()]
        return question.layout(site, query, above=html.Nav([html.Span("Examples:"), *presets], className="views"))

    site.add(Page(name, "Redundancy", SECTION, "diagram-3", layout))


def _to_scenario(values: Values) -> Values:
    rule, time, laws = values.pop("rule", "none"), values.pop("repair_time", None), values.pop("repair_law", [])
    repair = {"rule": "delay" if rule == "random" else rule} | (laws[0] if laws else {})
    cards = values.get("elements", [])
    names = [card.get("name", f"element {number}").strip() for number, card in enumerate(cards, 1)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two have the name {quoted(twice[0])}.", "elements")
    elements = {name: card["law"] for name, card in zip(names, cards, strict=True)}
    return values | {"elements": elements, "repair": repair if time is None else repair | {"time": time}}


def _from_scenario(given: Values) -> Values:
    repair = given.get("repair", {})
    return given | {
        "elements": [{"name": name, "law": law} for name, law in given["elements"].items()],
        "rule": "random" if repair.get("law") else repair.get("rule"),
        # The hidden one keeps a value, ready for a change of rule.
        "repair_time": repair.get("time", USUAL_DELAY["mean"]),
        "repair_law": [{"law": repair.get("law", USUAL_DELAY)}],
    }
