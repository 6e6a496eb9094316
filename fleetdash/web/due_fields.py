"""The inputs that the overview and the due list share."""

from dash.development.base_component import Component

from fleetdash.analyses.due.aircraft_status import present_status
from fleetdash.tables.kinds.demo import DEMO_NAMES
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.web.access import current_actor
from fleetdash.web.forecast_fields import from_data
from fleetdash.web.form import Choice, Choices, Date, Field
from fleetdash.web.parts import page_link
from fleetdash.web.site import Query, Site

TODAY = Date("today", advanced=True)
SOON = Field("soon_days", advanced=True)


def filter_field(site: Site, name: str) -> Choice:
    """For the aircraft or the base. A fleet that names no base has no such field."""

    def choices(data: DataSet) -> Choices:
        names = sorted(filter(None, present_status(data)[name].unique()))
        return {"": "All"} | {each: each for each in names} if names else {}

    return Choice(name, choices=from_data(site, choices))


def add_readings(site: Site, query: Query) -> Component | None:
    if not current_actor().is_planner:
        return None
    if query["data"] in DEMO_NAMES:
        return page_link("Load your own fleet", site.href("/data"), "btn btn-sm btn-primary")
    return page_link("Add readings", site.href("/data", {"data": query["data"], "add": "1"}), "btn btn-sm btn-primary")
