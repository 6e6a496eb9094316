"""The one dialog in which a fleet is changed, and the buttons that open it."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from fleetdash.web.access import current_actor


def edit_button(
    label: str, change: str, data_id: str, *, aircraft: str = "", subject: str = "", at: float | None = None
) -> Component | None:
    """Viewers see none. `subject` is the parameter or task, and `at` a clock to propose."""
    if not current_actor().is_planner:
        return None
    asked = {"change": change, "data": data_id, "aircraft": aircraft, "subject": subject, "at": at}
    data: dict[str, Any] = {"data-edit": json.dumps(asked)}
    return html.Button(label, className="as-link", type="button", **data)
