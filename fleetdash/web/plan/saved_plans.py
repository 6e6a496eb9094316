"""A fleet's saved plans."""

from contextlib import suppress

from fleetdash.errors import InputError
from fleetdash.web.chosen_fleet import series_of
from fleetdash.web.site import Query, Site
from fleetdash.workspace.documents import Document


def latest_saved_plan(site: Site, data_id: str) -> Document | None:
    """Of any version of that fleet."""
    if series := series_of(site, data_id):
        for saved in site.workspace.scenarios.entries(with_content=True):
            if "kept_plan" in saved.content and series_of(site, saved.content.get("data", "")) == series:
                return saved
    return None


def saved_plan_in(site: Site, query: Query) -> Document | None:
    """The one that the page's inputs are laid over."""
    with suppress(KeyError, InputError):
        saved = site.workspace.scenarios.get(query["source"])
        return saved if "kept_plan" in saved.content else None
    return None


def latest_version(site: Site, data_id: str) -> str:
    with suppress(InputError):
        return site.workspace.data_sets.latest(data_id).id
    return data_id
