"""/programme: who flies how much, and who goes into the hangar when."""

from contextlib import suppress

from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.questions import question_name
from fleetdash.web.forecast_fields import SECTION, carried
from fleetdash.web.parts import view_tabs
from fleetdash.web.plan import downloads
from fleetdash.web.plan.one_check import one_check_question
from fleetdash.web.plan.question import plan_question
from fleetdash.web.site import Page, Query, Site


def register(site: Site) -> None:
    plan, one_check = plan_question(site), one_check_question(site)
    one_check_keys = {field.name for field in one_check.fields} - {field.name for field in plan.fields}

    def view_of(query: Query) -> str:
        """Addresses from before there were two views may have nothing to tell them by but their keys."""
        if query.get("analysis") in (plan.name, one_check.name):
            return query["analysis"]
        with suppress(KeyError, InputError):
            if question_name(site.workspace.scenarios.get(query["saved"]).content) == one_check.name:
                return one_check.name
        return one_check.name if one_check_keys & set(query) else plan.name

    def layout(query: Query) -> Component:
        if view_of(query) == plan.name:
            return plan.layout(site, query)
        tabs = [
            (label, site.href("/programme", {"analysis": view.name}), view is one_check)
            for label, view in (("Every check, by week", plan), ("One kind of check, by month", one_check))
        ]
        return one_check.layout(site, query, above=view_tabs(tabs))

    plan.register(site)
    one_check.register(site)
    downloads.register(site, plan)
    site.add(Page("programme", "Programme", SECTION, "calendar3", layout, view_of))


def programme_address(site: Site, query: Query) -> str:
    """On these forecasts, with whatever the planner last typed there for this fleet."""
    return site.href("/programme", carried(query) | {"resume": "1"})
