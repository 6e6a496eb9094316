"""What pages share: the app, the workspace, and the list of pages."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

from dash import Dash
from dash.development.base_component import Component

from fleetdash.web.importer.uploads import Uploads
from fleetdash.web.jobs import Jobs
from fleetdash.workspace.store import Workspace

if TYPE_CHECKING:
    from fleetdash.web.actions import Done
    from fleetdash.web.question import Question

LONGEST_QUERY = 1500
Query = Mapping[str, str]
ChoicesOf = Callable[[Query], dict[str, str]]


@dataclass(frozen=True)
class Page:
    name: str  # the route, without its slash
    title: str
    section: str
    icon: str
    layout: Callable[[Query], Component]
    view_of: Callable[[Query], str] | None = None  # the question that an address asks, where `analysis` may not say


@dataclass(frozen=True)
class Site:
    app: Dash
    workspace: Workspace
    pages: dict[str, Page] = field(default_factory=dict)
    questions: dict[str, "Question"] = field(default_factory=dict)
    actions: dict[str, Callable[[dict[str, Any]], "Done"]] = field(default_factory=dict)
    jobs: Jobs = field(default_factory=Jobs)
    uploads: Uploads = field(default_factory=Uploads)

    def add(self, page: Page) -> None:
        self.pages[page.name] = page

    def href(self, path: str, query: Query | None = None) -> str:
        """An address for the browser, under any URL prefix. See navigation.js on long queries."""
        text = urlencode(query or {})
        return self.app.get_relative_path(path) + (text and ("#" if len(text) > LONGEST_QUERY else "?") + text)

    def route(self, path: str) -> str:
        """The same address as the server sees it."""
        return self.app.config.routes_pathname_prefix + path.lstrip("/")
