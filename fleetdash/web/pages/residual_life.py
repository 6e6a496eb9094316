"""/residual-life: how far a unit's life can be extended."""

from functools import partial
from typing import Any

from fleetdash.analyses.residual_life.scenario import MOST_POSITIONS, PositionRow
from fleetdash.web.cards_field import LAW, NAME, CardInput, CardsField
from fleetdash.web.form import Confidence, Field
from fleetdash.web.question import Question, Values
from fleetdash.web.site import Page, Site
from fleetdash.web.structure_field import StructureField

SECTION = "Equipment"
REPAIRS = {"full": "Full: as new", "imperfect": "Imperfect: shorter", "minimal": "Minimal: as old", "none": "None"}
_FOLDED = ("repairs_used", "hours_since_repair", "safety_limit", "required_mean_hours", "repair_budget", "repair_cost")
_REPAIRED = ("full", "imperfect", "minimal")


def _entry(key: str, **settings: Any) -> CardInput:
    return CardInput(key, PositionRow.title_of(key), **settings)


POSITION = (
    NAME,
    _entry("count", blank=str(PositionRow.model_fields["count"].default)),
    _entry("max_repairs", blank="any", shown_by="repair", shown_for=_REPAIRED),
    *LAW,
    _entry("repair", choices=REPAIRS, double=True),
    _entry("life_factor", shown_by="repair", shown_for=("imperfect",)),
    *(_entry(key, shown_by="repair", shown_for=_REPAIRED, folded=True) for key in _FOLDED),
)


def register(site: Site) -> None:
    fields = [
        Field("age_hours", half=True),
        Field("mission_hours", half=True),
        Confidence("gamma"),
        CardsField(
            "positions",
            entries=POSITION,
            noun="position",
            most=MOST_POSITIONS,
            fold="History and limits",
        ),
        StructureField("structure", names_from="positions", noun="position", if_blank="All must work (in series)."),
        CardsField("equipment_law", fewest=0, advanced=True),
        Field("seed", advanced=True, half=True),
    ]

    def to_scenario(values: Values) -> Values:
        cards = values.pop("equipment_law", None)
        return values | {"equipment_law": cards[0]["law"]} if cards else values

    def from_scenario(given: Values) -> Values:
        return given | {"equipment_law": given.get("equipment_law") and [{"law": given["equipment_law"]}]}

    name = "residual-life"
    question = Question(
        name,
        fields,
        to_scenario=to_scenario,
        from_scenario=from_scenario,
        wide=True,
        on_example=True,
        example_note="The example's radar transceiver is synthetic.",
    )
    question.register(site)
    site.add(Page(name, "Residual life", SECTION, "clock-history", partial(question.layout, site)))
