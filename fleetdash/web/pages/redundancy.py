"""/redundancy: what another channel, or a sooner repair, would buy."""

from dash import html
from dash.development.base_component import Component

from fleetdash.analyses.examples import example
from fleetdash.analyses.redundancy.scenario import RedundancyScenario
from fleetdash.analyses.reliability.structure import MOST_ELEMENTS
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.web.cards_field import LAW, NAME, CardInput, CardsField
from fleetdash.web.form import Choice, Confidence, Field
from fleetdash.web.pages.residual_life import SECTION
from fleetdash.web.parts import page_link
from fleetdash.web.question import Question, Values
from fleetdash.web.site import Page, Query, Site
from fleetdash.web.structure_field import StructureField, blocks_in

PRESETS = {
    "redundancy": "Hydraulics",
    "redundancy-duplex": "Duplex",
    "redundancy-two-of-three": "Two of three",
    "redundancy-shared-power": "One power supply",
    "redundancy-bridge": "Bridge",
    "redundancy-hidden-backup": "Hidden back-up",
    "redundancy-common-cause": "Common cause",
    "redundancy-standby": "Standby",
    "redundancy-five": "The paper's five",
    "redundancy-lamps": "Its lamps",
}
RULES = {"": "Never", "delay": "After a delay", "random": "After a random delay", "landing": "After landing"}
USUAL_DELAY = {"name": "exponential", "mean": 20}
# The scenario lists these by name. On the page they are on the element's card, and so follow it.
BY_ELEMENT = {"inspected_every": "seen at once", "common_cause": "as 0.05 or 5 %"}
ELEMENT = (
    NAME,
    *LAW,
    *(
        CardInput(
            key, RedundancyScenario.title_of(key), blank=blank, double=True, folded=True, is_share=key == "common_cause"
        )
        for key, blank in BY_ELEMENT.items()
    ),
    CardInput("shared", RedundancyScenario.title_of("shared"), {"true": "Yes"}, is_unseen=True),
)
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
        entries=ELEMENT,
        fold="Hidden failure, common cause",
        answers_for=tuple(BY_ELEMENT),
        noun="element",
        most=MOST_ELEMENTS,
        remark="The examples are synthetic, except the paper's.",
    ),
    StructureField("structure", names_from="elements", dependent=True, answers_for=("shared",)),
    Field("target_per_hour", if_blank="optional", half=True),
    Field("horizon_hours", if_blank="the long run", half=True),
    Confidence("gamma", half=True, advanced=True),
    Field("runs", half=True, advanced=True),
    Field("seed", half=True, advanced=True),
]


def register(site: Site) -> None:
    name = "redundancy"
    question = Question(
        name, FIELDS, to_scenario=_to_scenario, from_scenario=_from_scenario, wide=True, on_example=True
    )
    question.register(site)

    def layout(query: Query) -> Component:
        presets = [page_link(label, question.address(site, example(file))) for file, label in PRESETS.items()]
        return question.layout(
            site, query, above=html.Nav([html.Span("Examples:"), *presets], className="views presets")
        )

    site.add(Page(name, "Redundancy", SECTION, "diagram-3", layout))


def _to_scenario(values: Values) -> Values:
    rule, time, laws = values.pop("rule", "none"), values.pop("repair_time", None), values.pop("repair_law", [])
    repair = {"rule": "delay" if rule == "random" else rule} | (laws[0] if laws else {})
    cards = values.get("elements", [])
    names = [card.get("name", f"element {number}").strip() for number, card in enumerate(cards, 1)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two have the name {quoted(twice[0])}.", "elements")
    elements = {name: card["law"] for name, card in zip(names, cards, strict=True)}
    values |= _dependences(dict(zip(names, cards, strict=True)), values.get("structure"))
    return values | {"elements": elements, "repair": repair if time is None else repair | {"time": time}}


def _dependences(cards: dict[str, Values], structure: object) -> Values:
    """A card that is not in the diagram takes no part, whatever is set on it."""
    mentioned = {block for block in blocks_in(structure) if isinstance(block, str)}
    drawn = {name: card for name, card in cards.items() if name in mentioned}
    for name, card in drawn.items():
        if not 0 <= card.get("common_cause", 0) <= 1:
            raise InputError(
                f"The common cause of {quoted(name)} is a share from 0 to 1: type 0.05, or 5 %.", "elements"
            )
        if card.get("inspected_every", 1) <= 0:
            raise InputError(f"The hours between inspections of {quoted(name)} must be above 0.", "elements")
    found: Values = {key: {name: card[key] for name, card in drawn.items() if key in card} for key in BY_ELEMENT}
    found["shared"] = [name for name, card in drawn.items() if "shared" in card]
    return {key: value for key, value in found.items() if value}


def _card(given: Values, name: str) -> Values:
    card = {"name": name, "law": given["elements"][name], "shared": name in given.get("shared", ()) or None}
    return card | {key: given.get(key, {}).get(name) for key in BY_ELEMENT}


def _from_scenario(given: Values) -> Values:
    repair = given.get("repair", {})
    return given | {
        "elements": [_card(given, name) for name in given["elements"]],
        "rule": "random" if repair.get("law") else repair.get("rule"),
        # The hidden one keeps a value, ready for a change of rule.
        "repair_time": repair.get("time", USUAL_DELAY["mean"]),
        "repair_law": [{"law": repair.get("law", USUAL_DELAY)}],
    }
