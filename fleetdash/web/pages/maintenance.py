"""/maintenance: wear and spares, and the choice of action."""

from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.tables.kinds.parts import read_inspections, read_installed
from fleetdash.web.file_field import DECIMAL, FileField
from fleetdash.web.form import Choice, Confidence, Field, Percent, TextField, switch
from fleetdash.web.parts import view_tabs
from fleetdash.web.question import Question, Values, on_example
from fleetdash.web.site import Page, Query, Site
from fleetdash.web.table_field import TableField

SECTION = "What will we need?"
TABS = {"wear-cost": "Wear and spares", "maintenance-policy": "Choice of action"}
COST_UNIT = TextField("cost_unit", "Unit of cost", if_blank="man-hours", advanced=True, half=True)


def register(site: Site) -> None:
    questions = {question.name: question for question in (_wear(site), _policy())}

    def layout(query: Query) -> Component:
        chosen = questions.get(query.get("analysis", ""), questions["wear-cost"])
        tabs = [(label, site.href("/maintenance", {"analysis": n}), n == chosen.name) for n, label in TABS.items()]
        return chosen.layout(site, query, above=view_tabs(tabs))

    site.add(Page("maintenance", "Maintenance", SECTION, "tools", layout))
    for question in questions.values():
        question.register(site)


TIMES = (Field("horizon_hours", "Horizon (h)", half=True), Field("step_hours", "Inspected every (h)", half=True))


def _wear(site: Site) -> Question:
    parts = TableField(
        "installed",
        "Installed parts",
        answers_for=("parts",),
        headings=("Damage", "Age (h)", "Count"),
        only_without="parts",
    )
    damage = TableField(
        "damage",
        "New damage, by age",
        hint="Damage adds up, and the last level means replacement. The chance of none is what remains.",
        row_noun="band",
        column_noun="level",
        band_field="band_hours",
        only_without="records",
        answers_for=("damage_probabilities", "damage_rates"),
    )
    fields = [
        *TIMES,
        Confidence("service_level", "Service level (%)", if_blank="95", half=True),
        Field("stock", "Spares in hand", if_blank="optional", half=True),
        Field("replacement_cost", "Cost of replacing", half=True),
        Field("planned_replacement_cost", "Cost if planned", if_blank="optional", half=True),
        parts,
        FileField("parts", "Or a file of parts", if_blank="As typed", site=site, read=read_installed),
        Field("band_hours", "Age band (h)", half=True),
        Choice(
            "given_as",
            "Damage is given as",
            choices={"": "Chances per step", "rates": "Rates per hour"},
            half=True,
            only_without="records",
        ),
        Field(
            "replace_at_damage",
            "Replace at damage",
            half=True,
            only_with="records",
        ),
        damage,
        FileField("records", "Or estimate it from inspections", if_blank="As typed", site=site, read=read_inspections),
        Choice(
            "method",
            "The paper's method",
            choices={"": "Leave out", "paper": "Show beside"},
            blank_is="exact",
            half=True,
        ),
        switch("simulate", "Check by simulation", half=True),
        Field("period_hours", "Period (h)", if_blank="automatic", advanced=True, half=True),
        Field("seed", "Simulation's seed", if_blank="1", advanced=True, half=True),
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

    return on_example(
        Question(
            "wear-cost", fields, page="maintenance", to_scenario=to_scenario, from_scenario=from_scenario, wide=True
        )
    )


def _with_no_damage(bands: list[list[float]]) -> list[list[float]]:
    for number, row in enumerate(bands, 1):
        if min(row) < 0 or sum(row) > 1 + 1e-9:
            raise InputError(
                f"Row {number} sums to {sum(row):.6g}. Chances cannot be negative, or sum to over 1.", "damage"
            )
    return [[max(1 - sum(row), 0), *row] for row in bands]


def _policy() -> Question:
    actions = TableField(
        "actions",
        "States and actions",
        hint="An action, its cost, and the chance of each state one step later. Rename a state in its heading.",
        headings=("When", "Action", "Cost"),
        text_columns=2,
        row_noun="action",
        column_noun="state",
        names_columns=True,
        answers_for=("states",),
    )
    fields = [
        *TIMES,
        TextField("start", "Starting state", if_blank="the first", half=True),
        Percent("discount_per_step", "Discount per step (%)", if_blank="none", half=True),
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

    return on_example(
        Question(
            "maintenance-policy",
            fields,
            page="maintenance",
            to_scenario=to_scenario,
            from_scenario=from_scenario,
            wide=True,
        )
    )
