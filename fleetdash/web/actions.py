"""Buttons that do something once. actions.js sends the button's values, with the named inputs around it."""

import json
from dataclasses import dataclass
from typing import Any

from dash import Input, Output, html, no_update
from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.web.access import current_actor
from fleetdash.web.parts import problem
from fleetdash.web.shell import ACTION, GO_TO, NOTICE
from fleetdash.web.site import Site


@dataclass(frozen=True)
class Done:
    notice: Any = None
    address: str | None = None  # where to go; "" shows the same page anew


def button(label: Any, action: str, style: str = "btn-outline-secondary", **values: Any) -> Component | None:
    """Viewers see none. A value named `confirm` is asked first, and one named `hint` explains the button."""
    data: dict[str, Any] = {"data-action": json.dumps({"action": action, **values})}
    shown = html.Button(label, className=f"btn btn-sm {style}", title=values.get("hint"), **data)
    return shown if current_actor().is_planner else None


def register(site: Site) -> None:
    @site.app.callback(
        Output(NOTICE, "children"),
        Output(NOTICE, "is_open"),
        Output(GO_TO, "data", allow_duplicate=True),
        Input(ACTION, "data"),
        prevent_initial_call=True,
    )
    def act(values: dict[str, Any]) -> tuple[Any, ...]:
        try:
            current_actor().require_planner()
            done = site.actions[values["action"]](values)
        except InputError as error:
            return problem(str(error)), True, no_update
        # The time makes a second visit to one address count as a change.
        return done.notice, bool(done.notice), no_update if done.address is None else [done.address, values["at"]]
