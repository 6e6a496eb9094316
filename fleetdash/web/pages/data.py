"""/data: add a data set, or look after a stored one."""

from dash import html
from dash.development.base_component import Component

from fleetdash.tables.demo import DEMO_ID
from fleetdash.web.importer import new_data, stored_data
from fleetdash.web.parts import icon, page_link
from fleetdash.web.site import Page, Query, Site


def register(site: Site) -> None:
    def layout(query: Query) -> Component:
        chosen = query.get("data") or DEMO_ID
        entries = [
            page_link(
                [
                    entry.name,
                    html.Small(f"{entry.created_at:%d %b %Y, %H:%M} UTC" if entry.created_at else "Synthetic example"),
                ],
                site.href("/data", {"data": entry.id}),
                "entry" + " chosen" * (entry.id == chosen),
            )
            for entry in site.workspace.entries()
        ]
        side = html.Aside([*new_data.add_data_panel(site), html.H2("Data sets"), *entries], className="panel inputs")
        saved = html.P([icon("check-circle"), "Changes saved."], className="saved") if "saved" in query else None
        main = html.Div([saved, stored_data.stored_view(site, chosen)], id=new_data.MAIN, className="results")
        return html.Div([side, main], className="question data-page")

    site.add(Page("data", "Data", "Sources", "table", layout))
    new_data.register(site)
    stored_data.register(site)
