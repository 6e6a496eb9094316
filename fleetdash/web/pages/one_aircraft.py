"""/drift: one aircraft, parameter by parameter."""

from functools import partial

from fleetdash.analyses.forecast.health_index import NAME, needs_index
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.web.forecast_fields import SECTION, SETTINGS, data_field, from_data
from fleetdash.web.form import Choice, Choices
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Site


def register(site: Site) -> None:
    fields = (
        data_field(site, "aircraft", "parameter"),
        Choice("aircraft", choices=from_data(site, _aircraft)),
        Choice("parameter", choices=from_data(site, _parameters)),
        *SETTINGS,
    )
    question = Question("drift", fields, ("drift", "parameter"))
    question.register(site)
    site.add(Page(question.name, "One aircraft", SECTION, "graph-up", partial(question.layout, site)))


def _aircraft(data: DataSet) -> Choices:
    return {"": "First in the ranking", **{name: name for name in data.readings.aircraft_names}}


def _parameters(data: DataSet) -> Choices:
    names = [NAME] if needs_index(data) else data.readings.parameter_names
    return {"": "The limiting one", **{name: name for name in names}}
