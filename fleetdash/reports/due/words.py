"""How an item of the due list stands, in words."""

from collections.abc import Mapping
from typing import Any

from fleetdash.reports.report import Column, Risk

PLANNING_AID = "FleetDash is a planning aid, not the airworthiness record."
_FORECAST_LEFT = Column("left", "", "left", digits=2)


def wear_left(item: Mapping[str, Any], left: float | None) -> str:
    """A forecast is good to two figures. One that has run out has nothing left, whatever it had at its reading."""
    return _FORECAST_LEFT.shown(0 if left and item["status"] == "overdue" else left)


def standing(item: Mapping[str, Any]) -> tuple[str, Risk | None]:
    """The words and their colour. Colour never stands alone."""
    if item["exceeded"]:
        return "Over a limit", "risk"
    if item["status"] == "overdue":
        # A forecast that has run out is no finding: only a new reading can tell.
        return "Inspect now" if item["kind"] == "forecast" else "Overdue", "risk"
    if item["status"] == "unknown":
        return "Unknown", "warning"
    if item["status"] == "due-soon":
        return "Inspect by" if item["extrapolated"] else "Due soon", "warning"
    return "Inspect by" if item["extrapolated"] else "In limits", None
