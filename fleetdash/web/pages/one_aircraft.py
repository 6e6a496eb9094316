"""/drift: one aircraft, with all its parameters and what falls due on it."""

from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import quote

from dash import html, set_props
from dash.development.base_component import Component

from fleetdash.analyses.forecast.health_index import NAME, needs_index
from fleetdash.analyses.forecast.one_aircraft import aircraft_of
from fleetdash.reports.chart import Chart, Panels
from fleetdash.reports.report import Control, Report
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.web.forecast_fields import GAMMA, HORIZON, METHOD, RATE_TEST, SECTION, data_field, from_data
from fleetdash.web.form import Choice, Choices, Date
from fleetdash.web.parts import page_link
from fleetdash.web.question import Question
from fleetdash.web.report_links import Links
from fleetdash.web.report_view import report_parts
from fleetdash.web.site import Page, Site

MAIN_ACTION = "drift-main-action"


def register(site: Site) -> None:
    fields = (
        data_field(site, "aircraft", "parameter", "axis"),
        Choice("aircraft", choices=from_data(site, _aircraft)),
        Choice("parameter", choices=from_data(site, _parameters)),
        Choice("axis", choices=from_data(site, _axes), blank_is="date"),
        GAMMA,
        *(replace(each, advanced=True) for each in (METHOD, HORIZON, Date("today"), *RATE_TEST)),
    )
    question = Question(
        "drift", fields, ("drift", "parameter"), bar=True, main_action=lambda _: html.Div(id=MAIN_ACTION), render=_parts
    )
    question.register(site)
    site.add(Page(question.name, "One aircraft", SECTION, "graph-up", partial(question.layout, site)))


def _parts(report: Report, links: Links) -> list[Component]:
    # Only the answer knows which aircraft is first in the ranking.
    set_props(MAIN_ACTION, {"children": _main_button(report, links)})
    parts = report_parts(report, links)
    for chart, card in zip(report.charts, parts[1:], strict=False):
        _add_links(chart, card, links)
    return parts


def _main_button(report: Report, links: Links) -> Component | None:
    last = report.points[-1].control
    if last is None or (attributes := links.attributes(Control("", "reading", last.aircraft))) is None:
        return None
    if last.action == "add-readings" and not links.site.workspace.data_sets.get(links.query["data"]).has_readings:
        return None  # There is no parameter to give a reading of.
    attributes["className"] = "btn btn-sm btn-primary"
    return html.Button("Add a reading", **attributes)


def _add_links(chart: Chart, card: Any, links: Links) -> None:
    """What a click on a small chart does, for the keyboard; and the way back."""
    if isinstance(panels := chart.series[0], Panels):
        each = [page_link(panel.title, links.drill_prefix + quote(panel.title, safe="")) for panel in panels.charts]
        card.children.append(html.P(["Click a chart for its distributions:", *each], className="caption chart-links"))
        card.className += " small-charts clickable"
    elif chart.key == "readings":
        card.children.append(html.P(page_link("Back to all parameters", links.drill_prefix), className="caption"))


def _aircraft(data: DataSet) -> Choices:
    return {"": "Most urgent", **{name: name for name in aircraft_of(data)}}


def _parameters(data: DataSet) -> Choices:
    names = [NAME] if needs_index(data) else data.readings.parameter_names
    return {"": "All", **{name: name for name in names}} if names else {}


def _axes(data: DataSet) -> Choices:
    if data.readings.days is None:
        return {}
    unit = data.readings.time_unit
    return {"": "Date", "hours": "Hours" if unit == "h" else unit.capitalize()}
