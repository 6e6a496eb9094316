"""The fleet that a page opens on."""

from fleetdash.tables.kinds.demo import DEMO_ID
from fleetdash.web.site import Query, Site


def chosen_fleet(site: Site, query: Query) -> str:
    return query.get("data") or DEMO_ID
