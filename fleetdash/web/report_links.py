"""Where a report's downloads, names and controls lead."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from fleetdash.reports.report import Control, ReportTable
from fleetdash.web.access import current_actor
from fleetdash.web.answers import TOKEN
from fleetdash.web.forecast_fields import carried
from fleetdash.web.site import Query, Site

CHANGES = ("reading", "replacement", "task-done")
# For each other action: its page, and the part of the query that chooses the view.
VIEWS: dict[str, tuple[str, dict[str, str]]] = {
    "aircraft": ("/drift", {}),
    "readings": ("/data", {"view": "readings"}),
    "add-readings": ("/data", {"add": "1"}),
    "limits": ("/data", {"view": "limits"}),
    "status": ("/data", {"view": "status"}),
    "tasks": ("/data", {"view": "tasks"}),
    "due": ("/due", {}),
    "unknown": ("/due", {"only": "unknown"}),
    "track-record": ("/ranking", {"analysis": "backtest"}),
    "programme": ("/programme", {}),
}


@dataclass(frozen=True)
class Links:
    site: Site
    page: str
    query: Query
    drill_down: tuple[str, str] | None = None
    onward: Sequence[tuple[str, str]] = ()  # labels and addresses
    token: str = ""  # of the answer
    is_provisional: bool = False

    def file(self, path: str) -> str:
        """The query goes along, in case the answer has to be worked out again."""
        return self.site.href(path, {**self.query, TOKEN: self.token} if self.token else self.query)

    def download(self, table: ReportTable, extension: str) -> str:
        return self.file(f"/_download/table/{self.page}/{table.key}.{extension}")

    @property
    def drill_prefix(self) -> str:
        """An address that lacks only the name at its end."""
        if self.drill_down is None:
            return ""
        page, field = self.drill_down
        return self.site.href(f"/{page}", {key: text for key, text in self.query.items() if key != field} | {field: ""})

    def control(self, control: Control) -> Component | None:
        if (attributes := self.attributes(control)) is None:
            return None
        return html.A(control.label, **attributes) if "href" in attributes else html.Button(control.label, **attributes)

    def attributes(self, control: Control) -> dict[str, Any] | None:
        """Of the control's link or button. A viewer gets none for a change."""
        if control.action in (*CHANGES, "add-readings") and not current_actor().is_planner:
            return None
        if control.action in ("input", "table"):
            return None  # Only a page that has them can lead there.
        data_id = self.query.get("data", "")
        if control.action in CHANGES:
            edit = {"change": control.action, "data": data_id, "aircraft": control.aircraft, "subject": control.subject}
            return {"type": "button", "className": "as-link", "data-edit": json.dumps(edit | {"at": control.at})}
        path, view = VIEWS[control.action]
        settings = {} if path == "/data" else carried(self.query) | {"today": self.query.get("today", "")}
        query = settings | {"data": data_id, **view, "aircraft": control.aircraft, "parameter": control.subject}
        return {"className": "page-link-to", "href": self.site.href(path, {k: v for k, v in query.items() if v})}


class PageLinks(Links):
    """On the question's own page, where its inputs and tables are at hand."""

    def attributes(self, control: Control) -> dict[str, Any] | None:
        if control.action == "table":
            return {"type": "button", "className": "as-link", "data-shows": f"table-{control.subject}"}
        if control.action == "input":
            field = next(f for f in self.site.questions[self.page].fields if control.subject in (f.key, f.name))
            return {"type": "button", "className": "as-link", "data-opens": f"{self.page}-{field.name}"}
        return super().attributes(control)
