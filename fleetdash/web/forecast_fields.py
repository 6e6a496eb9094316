"""The inputs that the ranking and the drift view share."""

from collections.abc import Callable
from contextlib import suppress

from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import DEMO_ID
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.web.form import Choice, Choices, Confidence, Field, Percent
from fleetdash.web.site import Query, Site

SECTION = "Who runs out first?"

METHODS = {"": "From the fleet", "paper": "The paper's"}
GAMMA = Confidence("gamma", "Confidence γ (%)", "90", if_blank="90", hint="The chance of lasting the stated life.")
METHOD = Choice("method", "Method", choices=METHODS, blank_is="fleet")
RATE_TEST = (
    Field(
        "recent_intervals",
        "Recent intervals",
        "5",
        if_blank="5",
        hint="The paper's method tests these for a change of rate.",
        advanced=True,
    ),
    Percent("significance", "Significance (%)", "5", if_blank="5", hint="Of that test; 0 turns it off.", advanced=True),
)
HORIZON = Field(
    "horizon", "Look ahead", if_blank="automatic", hint="In the data's unit of time, from the latest reading."
)
SETTINGS = (GAMMA, METHOD, HORIZON, *RATE_TEST)


def carried(query: Query) -> dict[str, str]:
    """What another page needs, to rest on the same forecasts."""
    usual = {"data": DEMO_ID} | {field.name: field.default for field in SETTINGS}
    return {name: query[name] for name, default in usual.items() if query.get(name, default) != default}


def data_field(site: Site, none: str = "") -> Choice:
    """`none` is the label for going without data, where that is allowed."""

    def choices(query: Query) -> Choices:
        entries = site.workspace.data_sets.entries()
        with suppress(InputError):
            entries.append(site.workspace.data_sets.entry(query.get("data", DEMO_ID)))  # It may be an earlier version.
        return ({"": none} if none else {}) | {entry.id: entry.label for entry in entries}

    return Choice("data", "Data set", DEMO_ID, choices=choices)


def from_data(site: Site, choices: Callable[[DataSet], Choices]) -> Callable[[Query], Choices]:
    def of_query(query: Query) -> Choices:
        try:
            return choices(site.workspace.data_sets.get(query.get("data") or DEMO_ID))
        except InputError:
            return {}

    return of_query
