"""The inputs that the ranking and the drift view share."""

from collections.abc import Callable
from contextlib import suppress

from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import DEMO_ID
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.web.form import Choice, Choices, Confidence, Field, Percent
from fleetdash.web.site import Query, Site

SECTION = "The fleet"

METHODS = {"": "From the fleet", "paper": "The paper's"}
GAMMA = Confidence("gamma")
METHOD = Choice("method", choices=METHODS)
RATE_TEST = (Field("recent_intervals", advanced=True), Percent("significance", advanced=True))
HORIZON = Field("horizon", if_blank="automatic")
SETTINGS = (GAMMA, METHOD, HORIZON, *RATE_TEST)
# The settings that follow the planner from page to page, with their usual texts. navigation.js is handed the names.
CARRIED = {field.name: field.described(ForecastScenario).default for field in SETTINGS}


def carried(query: Query) -> dict[str, str]:
    """What another page needs, to rest on the same forecasts."""
    usual = {"data": "", **CARRIED}
    return {name: query[name] for name in usual if query.get(name, usual[name]) != usual[name]}


def data_field(site: Site, *lapsing: str, none: str = "") -> Choice:
    """`lapsing` are the page's fields that name something in one data set, and so cannot outlast the choice of another.

    `none` is the label for going without data, where that is allowed.
    """

    def choices(query: Query) -> Choices:
        names = {entry.id: entry.name for entry in site.workspace.data_sets.entries()}
        with suppress(InputError):
            # An earlier version, or the first demo fleet, is listed only while it is shown.
            shown = site.workspace.data_sets.entry(query.get("data", DEMO_ID))
            is_latest = site.workspace.data_sets.latest(shown.id) == shown
            names[shown.id] = shown.name if is_latest else f"{shown.name}, version {shown.version}"
        return ({"": none} if none else {}) | names

    # The horizon is in the data's own unit of time.
    return Choice("data", choices=choices, resets=(HORIZON.name, *lapsing))


def from_data(site: Site, choices: Callable[[DataSet], Choices]) -> Callable[[Query], Choices]:
    def of_query(query: Query) -> Choices:
        try:
            return choices(site.workspace.data_sets.get(query.get("data") or DEMO_ID))
        except InputError:
            return {}

    return of_query
