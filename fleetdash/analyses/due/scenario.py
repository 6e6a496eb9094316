"""The inputs to the due list and the overview."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from fleetdash.analyses.due.items import DEFAULT_SOON_DAYS
from fleetdash.analyses.forecast.scenario import FleetScenario
from fleetdash.analyses.scenario import Today, Whole
from fleetdash.tables.kinds.demo import DEMO_ID

MOST_DAYS = 36_500


def _name(given: Any) -> Any:
    """An aircraft may go by a number."""
    return str(given) if type(given) is int else given


Days = Annotated[Whole, Field(ge=0, le=MOST_DAYS)]
Named = Annotated[str, BeforeValidator(_name)]


class CalendarScenario(FleetScenario):
    today: Today | None = Field(None, title="Today", description="The date to count from, if not the real one")
    soon_days: Days = Field(
        DEFAULT_SOON_DAYS, title="Due soon within (days)", description="How many days ahead an item counts as due soon"
    )
    base: Named | None = Field(None, title="Base", description="List only the aircraft of this base")


class OverviewScenario(CalendarScenario):
    analysis: Literal["overview"] = "overview"


class DueScenario(CalendarScenario):
    analysis: Literal["due"] = "due"
    data: str = Field(DEMO_ID, title="Fleet")
    aircraft: Named | None = Field(None, title="Aircraft", description="List only this aircraft")
    only: Literal["scheduled", "forecast", "unknown"] | None = Field(
        None, title="Show", description="List only one kind of item, or only those whose status is unknown"
    )
    within_days: Days | None = Field(
        None,
        title="Period",
        description="List only what is due within this many days, is overdue or has no date",
    )
