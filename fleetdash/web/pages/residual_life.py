"""/residual-life: how far a unit's life can be extended."""

from dataclasses import replace
from functools import partial

from fleetdash.analyses.residual_life.scenario import MOST_POSITIONS
from fleetdash.web.cards_field import LAW, NAME, CardInput, CardsField
from fleetdash.web.form import Confidence, Field
from fleetdash.web.question import Question, Values, on_example
from fleetdash.web.site import Page, Site
from fleetdash.web.structure_field import StructureField

SECTION = "How long will it last?"
REPAIRS = {"full": "Full", "imperfect": "Imperfect", "minimal": "Minimal", "none": "None"}
_FOLDED = {
    "repairs_used": "Repairs used",
    "hours_since_repair": "Hours since",
    "safety_limit": "Safety limit",
    "required_mean_hours": "Least mean life (h)",
    "repair_budget": "Budget",
    "repair_cost": "Cost of one",
}
_IF_REPAIRED = CardInput("", "", shown_by="repair", shown_for=("full", "imperfect", "minimal"))
POSITION = (
    NAME,
    CardInput("count", "Count", blank="1"),
    replace(_IF_REPAIRED, key="max_repairs", label="Repairs", blank="any"),
    *LAW,
    CardInput("repair", "Kind of repair", REPAIRS, double=True),
    CardInput("life_factor", "Life factor", shown_by="repair", shown_for=("imperfect",)),
    *(replace(_IF_REPAIRED, key=key, label=label, folded=True) for key, label in _FOLDED.items()),
)


def register(site: Site) -> None:
    fields = [
        Field("age_hours", "Age today (h)", half=True),
        Field("mission_hours", "Mission (h)", half=True),
        Confidence("gamma", "Required probability γ (%)", if_blank="90"),
        CardsField(
            "positions",
            "Positions",
            entries=POSITION,
            noun="position",
            most=MOST_POSITIONS,
            fold="History and limits",
            hint="The example is synthetic.",
        ),
        StructureField(
            "structure", "Block diagram", names_from="positions", noun="position", if_blank="All in series."
        ),
        CardsField(
            "equipment_law",
            "Time between failures of any kind",
            fewest=0,
            hint="For the paper's eq. 12, where other parts fail too.",
            advanced=True,
        ),
        Field("seed", "Timeline's seed", if_blank="1", advanced=True, half=True),
    ]

    def to_scenario(values: Values) -> Values:
        cards = values.pop("equipment_law", None)
        return values | {"equipment_law": cards[0]["law"]} if cards else values

    def from_scenario(given: Values) -> Values:
        return given | {"equipment_law": given.get("equipment_law") and [{"law": given["equipment_law"]}]}

    name = "residual-life"
    question = on_example(
        Question(name, fields, to_scenario=to_scenario, from_scenario=from_scenario, wide=True, long=True)
    )
    question.register(site)
    site.add(Page(name, "Residual life", SECTION, "clock-history", partial(question.layout, site)))
