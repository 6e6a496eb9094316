"""/maintenance: wear and spares, and the choice of action."""

from dash.development.base_component import Component

from fleetdash.analyses.maintenance.cost_scenario import Part
from fleetdash.analyses.maintenance.policy import Action
from fleetdash.errors import InputError
from fleetdash.phrases import figure
from fleetdash.web.file_field import DECIMAL, FileField
from fleetdash.web.form import Choice, Confidence, Field, Percent, TextField, switch
from fleetdash.web.parts import view_tabs
from fleetdash.web.question import Question, Values
from fleetdash.web.site import Page, Query, Site
from fleetdash.web.table_field import TableField

SECTION = "Parts"
TABS = {"wear-cost": "Wear and spares", "maintenance-policy": "Choice of action"}
TORSION = (
    "This is the example of Chinyuchin and Solov'ev (2020): the Ka-226 torsion, a pack of steel plates, six to a "
    "helicopter. Its damage is the number of broken plates."
)
COST_UNIT = TextField("cost_unit", advanced=True, half=True)


def register(site: Site) -> None:
    questions = {question.name: question for question in (_wear(site), _policy())}

    def layout(query: Query) -> Component:
        chosen = questions.get(query.get("analysis", ""), questions["wear-cost"])
        tabs = [(label, site.href("/maintenance", {"analysis": n}), n == chosen.name) for n, label in TABS.items()]
        return chosen.layout(site, query, above=view_tabs(tabs))

    site.add(Page("maintenance", "Maintenance", SECTION, "tools", layout))
    for question in questions.values():
        question.register(site)


TIMES = (Field("horizon_hours", half=True), Field("step_hours", half=True))


def _wear(site: Site) -> Question:
    parts = TableField(
        "installed",
        key="parts",
        answers_for=("parts",),
        headings=tuple(map(Part.title_of, ("damage", "age_hours", "count"))),
        only_without="parts",
    )
    damage = TableField(
        "damage",
        key="damage_probabilities",
        remark="What a row leaves of 1 is the chance of no damage.",
        row_noun="band",
        column_noun="level",
        band_field="band_hours",
        only_without="records",
        answers_for=("damage_probabilities", "damage_rates"),
    )
    fields = [
        *TIMES,
        Confidence("service_level", half=True),
        Field("stock", if_blank="optional", half=True),
        Field("replacement_cost", half=True),
        Field("planned_replacement_cost", if_blank="optional", half=True),
        parts,
        FileField("parts", suffix=", from a file", if_blank="As typed", site=site),
        Field("band_hours", half=True),
        Choice(
            "given_as",
            key="damage_rates",
            choices={"": "No: chances", "rates": "Yes: per hour"},
            half=True,
            only_without="records",
        ),
        Field("replace_at_damage", half=True, only_with="records"),
        damage,
        FileField("records", if_blank="As typed", site=site),
        Choice("method", choices={"": "Leave out", "paper": "Show beside"}, half=True),
        switch("simulate", half=True),
        Field("period_hours", if_blank="automatic", advanced=True, half=True),
        Field("seed", advanced=True, half=True),
        COST_UNIT,
        DECIMAL,
    ]

    def to_scenario(values: Values) -> Values:
        if rows := values.pop(parts.name, None):
            values["parts"] = [
                {
                    "damage": parts.number(n, row[0], 0),
                    "age_hours": parts.number(n, row[1], 0),
                    "count": parts.number(n, row[2]),
                }
                for n, row in enumerate(rows)
            ]
        as_rates = values.pop("given_as", None)
        if rows := values.pop(damage.name, None):
            bands = [[damage.number(n, cell, 0) for cell in row] for n, row in enumerate(rows)]
            values |= {"damage_rates": bands} if as_rates else {"damage_probabilities": _with_no_damage(bands)}
        return values

    def from_scenario(given: Values) -> Values:
        if isinstance(given["parts"], list):
            rows = [[part.get("damage", 0), part.get("age_hours", 0), part.get("count", 1)] for part in given["parts"]]
            given = given | {"parts": None, "installed": rows}
        if chances := given.get("damage_probabilities"):
            given = given | {"damage": [row[1:] for row in chances], "replace_at_damage": len(chances[0]) - 1}
        rates = {"damage": given["damage_rates"], "given_as": "rates"} if given.get("damage_rates") else {}
        return given | rates

    return Question(
        "wear-cost",
        fields,
        page="maintenance",
        to_scenario=to_scenario,
        from_scenario=from_scenario,
        wide=True,
        on_example=True,
        example_note=TORSION,
    )


def _with_no_damage(bands: list[list[float]]) -> list[list[float]]:
    for number, row in enumerate(bands, 1):
        if min(row) < 0 or sum(row) > 1 + 1e-9:
            raise InputError(
                f"Row {number} sums to {figure(sum(row), 6)}. Chances cannot be negative, or sum to over 1.", "damage"
            )
    return [[max(1 - sum(row), 0), *row] for row in bands]


def _policy() -> Question:
    actions = TableField(
        "actions",
        remark="Rename a state in its heading.",
        headings=tuple(map(Action.title_of, ("state", "name", "cost"))),
        text_columns=2,
        row_noun="action",
        column_noun="state",
        names_columns=True,
        answers_for=("states",),
    )
    fields = [
        *TIMES,
        TextField("start", if_blank="the first", half=True),
        Percent("discount_per_step", half=True),
        actions,
        COST_UNIT,
    ]

    def to_scenario(values: Values) -> Values:
        names, *typed = values.get("actions") or actions.parse("")
        values["states"] = names[len(actions.headings) :]
        values["actions"] = [
            {
                "state": state,
                "name": name,
                "cost": actions.number(n, cost),
                "next": [actions.number(n, c, 0) for c in cells],
            }
            for n, (state, name, cost, *cells) in enumerate(typed)
        ]
        return values

    def from_scenario(given: Values) -> Values:
        if given.get("strategies"):
            raise InputError("The page compares every fixed strategy. Take out the key strategies.")
        rows = [[action["state"], action["name"], action["cost"], *action["next"]] for action in given["actions"]]
        return given | {"actions": [["", "", "", *given["states"]], *rows]}

    return Question(
        "maintenance-policy",
        fields,
        page="maintenance",
        to_scenario=to_scenario,
        from_scenario=from_scenario,
        wide=True,
        on_example=True,
    )
