"""/data: add a fleet, or look after what is stored."""

from datetime import datetime

from dash import html
from dash.development.base_component import Component

from fleetdash.web.access import current_actor
from fleetdash.web.chosen_fleet import chosen_fleet, series_of
from fleetdash.web.editing import schedule_tab
from fleetdash.web.importer import new_data, stored_data, stored_dates, stored_file, table_upload
from fleetdash.web.parts import entry_link, icon
from fleetdash.web.site import Page, Query, Site


def register(site: Site) -> None:
    def layout(query: Query) -> Component:
        fleets = site.workspace.data_sets.entries()
        files = site.workspace.attachments.entries()
        file = next((each for each in files if each.id == query.get("file")), None)
        chosen = file.id if file else chosen_fleet(site, query)
        marked = next((each.id for each in fleets if each.series == series_of(site, chosen)), chosen)

        def link(key: str, entry_id: str, name: str, created_at: datetime | None) -> Component:
            date = f"{created_at:%d %b %Y, %H:%M} UTC" if created_at else "Synthetic example"
            return entry_link(name, date, site.href("/data", {key: entry_id}), entry_id == marked)

        adding = (
            new_data.add_data_panel(site, "" if file else chosen, "add" in query) if current_actor().is_planner else []
        )
        side = [*adding, html.H2("Fleets")]
        side += [link("data", each.id, each.name, each.created_at) for each in fleets]
        side += [html.H2("Other files")] * bool(files) + [link("file", f.id, f.name, f.created_at) for f in files]
        saved = html.P([icon("check-circle"), "Changes saved."], className="saved") if "saved" in query else None
        if file:
            view = stored_file.file_view(site, file)
        elif "columns" in query and current_actor().is_planner:
            view = new_data.stored_draft(site, chosen)
        elif "new" in query and current_actor().is_planner:
            view = stored_data.new_fleet_view(site, query)
        else:
            view = stored_data.stored_view(site, chosen, query)
        main = html.Div([saved, view], id=new_data.MAIN, className="results")
        return html.Div([html.Aside(side, className="panel inputs"), main], className="question data-page")

    site.add(Page("data", "Data", "Sources", "table", layout))
    for part in (new_data, stored_data, stored_dates, stored_file, table_upload, schedule_tab):
        part.register(site)
