"""A fleet's versions: who changed what and when, and the ways back."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash.development.base_component import Component

from fleetdash.phrases import NO_VALUE, counted, listed
from fleetdash.web.actions import button
from fleetdash.web.editing.paging import paged
from fleetdash.web.parts import card, page_link
from fleetdash.web.site import Query, Site
from fleetdash.workspace.data_sets import Entry


def versions_card(site: Site, query: Query) -> Component:
    versions = site.workspace.data_sets.versions(query["data"])

    def cells(at: int) -> list[Any]:
        entry = versions[at]
        name = f"Version {entry.version}"
        link = name if entry.id == query["data"] else page_link(name, site.href("/data", {**query, "data": entry.id}))
        when = f"{entry.created_at:%d %b %Y, %H:%M} UTC" if entry.created_at else NO_VALUE
        return [link, when, entry.made_by or "not recorded", entry.change or "The example", _way_back(versions, at)]

    headings = ["Version", "When", "Who", "What", "Change"]
    return card("Versions", paged(site, query, headings, np.arange(len(versions))[::-1], cells))


def _way_back(versions: Sequence[Entry], at: int) -> Component | None:
    latest, later = versions[-1], versions[at + 1 :]
    if not later:
        return button("Undo", "go-back", data=latest.id, version=latest.version - 1) if at else None
    changes = listed([f"“{each.change}”" for each in later], most=8)
    question = f"Go back to version {versions[at].version}? That takes back {counted(len(later), 'change')}: {changes}."
    return button("Go back to this", "go-back", data=latest.id, version=versions[at].version, confirm=question)
