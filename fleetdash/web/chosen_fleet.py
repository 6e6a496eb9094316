"""The fleet that a page opens on. It is remembered in the workspace for a named user, and otherwise in a cookie."""

from contextlib import suppress
from datetime import timedelta

from flask import Response, after_this_request, g, request

from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import DEMO_ID, FIRST_DEMO_ID
from fleetdash.web.access import user_name
from fleetdash.web.site import Query, Site

PREFERENCE, COOKIE = "fleet", "fleetdash-fleet"
COOKIE_LIFE = timedelta(days=400)  # the most that browsers allow


def chosen_fleet(site: Site, query: Query) -> str:
    """The version in `data`; or the latest of the fleet in `fleet`; or the latest of the one remembered.

    A fleet that the query names is remembered in turn.
    """
    remembered = _remembered(site)
    data_id = query.get("data") or _latest(site, query.get("fleet", "")) or _latest(site, remembered) or DEMO_ID
    series = series_of(site, data_id)
    if series not in ("", FIRST_DEMO_ID, remembered) and (query.get("data") or query.get("fleet") == series):
        _remember(site, series)
    g.shown_fleet = data_id
    return data_id


def shown_fleet() -> str:
    """What `chosen_fleet` answered during this request, if it was asked."""
    return str(g.get("shown_fleet", ""))


def series_of(site: Site, data_id: str) -> str:
    """The fleet's id across its versions. Blank if there is no such fleet."""
    try:
        return site.workspace.data_sets.entry(data_id).series
    except InputError:
        return ""


def onward_query(site: Site, data_id: str) -> dict[str, str]:
    """How the side bar names this fleet: as a fleet, unless the planner has gone back to an older version."""
    latest = _latest(site, data_id)
    if not latest or data_id == FIRST_DEMO_ID:
        return {}
    return {"fleet": series_of(site, data_id)} if latest == data_id else {"data": data_id}


def _latest(site: Site, data_id: str) -> str:
    with suppress(InputError):
        return site.workspace.data_sets.latest(data_id).id
    return ""


def _remembered(site: Site) -> str:
    if name := user_name():
        return site.workspace.preferences.get(name, PREFERENCE) or ""
    return request.cookies.get(COOKIE, "")


def _remember(site: Site, series: str) -> None:
    if name := user_name():
        # A page must open even when nothing can be stored.
        with suppress(InputError):
            site.workspace.preferences.set(name, PREFERENCE, series)
        return

    @after_this_request
    def set_cookie(response: Response) -> Response:
        response.set_cookie(COOKIE, series, COOKIE_LIFE, path=site.href("/"), httponly=True, samesite="Lax")
        return response
