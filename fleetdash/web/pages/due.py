"""/due: every scheduled task and wear forecast, by date."""

from dataclasses import replace
from functools import partial

from dash import html
from dash.development.base_component import Component

from fleetdash.web.due_fields import SOON, TODAY, filter_field
from fleetdash.web.forecast_fields import GAMMA, SECTION, data_field
from fleetdash.web.form import Choice, Choices
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Query, Site

PERIODS = {"7": "7 days", "30": "30 days", "90": "90 days", "180": "180 days", "365": "A year"}
KINDS = {"": "Everything", "scheduled": "Scheduled", "forecast": "Wear", "unknown": "Unknown"}


def register(site: Site) -> None:
    fields = (
        data_field(site, "aircraft", "base", "today"),
        filter_field(site, "base"),
        filter_field(site, "aircraft"),
        Choice("within_days", choices=_periods),
        Choice("only", choices=KINDS),
        replace(GAMMA, advanced=True),
        TODAY,
        SOON,
    )

    def calendar_file(_query: Query) -> Component:
        address = site.href("/_download/calendar/due.ics")
        return html.A(
            "Calendar file", href=address, className="btn btn-sm btn-primary with-query", title="An .ics file"
        )

    question = Question("due", fields, ("drift", "aircraft"), bar=True, main_action=calendar_file)
    question.register(site)
    site.add(Page(question.name, "Due list", SECTION, "calendar-check", partial(question.layout, site)))


def _periods(query: Query) -> Choices:
    """A link or a saved scenario may have any number of days."""
    given = query.get("within_days", "")
    own = {given: f"{given} days"} if given.isdecimal() else {}
    return {"": "All"} | own | PERIODS
