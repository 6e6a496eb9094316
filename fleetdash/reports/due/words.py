"""How an item of the due list stands, in words."""

from collections.abc import Mapping
from typing import Any

from fleetdash.reports.report import Risk

PLANNING_AID = "FleetDash is a planning aid, not the airworthiness record."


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
