"""What follows a change: the same page on the new version, a notice, and Undo."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import parse_qsl

from dash import html, set_props
from dash.development.base_component import Component

from fleetdash.phrases import quoted
from fleetdash.tables.kinds.demo import DEMO_NAMES
from fleetdash.web.actions import Done, button
from fleetdash.web.shell import NOTICE
from fleetdash.web.site import Site

# These name another fleet or version, or a step that is now over.
_LAPSED = ("fleet", "resume", "add", "new", "columns")


def same_page(site: Site, place: Mapping[str, Any], data_id: str) -> str:
    """`place` has the page's path and query. A saved scenario stays open, with this version as an unsaved edit."""
    query = dict(parse_qsl(place["query"], keep_blank_values=True))
    query = {name: text for name, text in query.items() if name not in _LAPSED} | {"data": data_id}
    return site.href(f"/{site.app.strip_relative_path(place['path'])}", query)


def change_notice(site: Site, data_id: str, began_on: str = "", remarks: Sequence[str] = ()) -> Component:
    entry = site.workspace.data_sets.entry(data_id)
    words = " ".join([f"{entry.change}.", *remarks])
    if began_on in DEMO_NAMES:
        words += f" The demo fleet itself never changes, so you are now on your own copy, {quoted(entry.name)}."
    undo = button("Undo", "go-back", data=data_id, version=entry.version - 1) if entry.version > 1 else None
    return html.Div([html.Span(words), undo], className="changed-notice")


def announce(site: Site, data_id: str, began_on: str = "", remarks: Sequence[str] = ()) -> None:
    set_props(NOTICE, {"children": change_notice(site, data_id, began_on, remarks), "is_open": True})


def register(site: Site) -> None:
    def go_back(values: dict[str, Any]) -> Done:
        data_id = site.workspace.data_sets.go_back(values["data"], int(values["version"]))
        return Done(f"{site.workspace.data_sets.entry(data_id).change}.", same_page(site, values, data_id))

    site.actions["go-back"] = go_back
