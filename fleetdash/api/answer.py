"""An answer as Python and notebooks see it. Everything that it hands out is a copy."""

import copy
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from fleetdash.analyses.due.analysis import ITEM_KEYS
from fleetdash.analyses.json_values import with_warnings
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.plotly_style import CONFIG, text
from fleetdash.reports.report import Report

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

NOTEBOOK_ROWS, NOTEBOOK_CHARTS = 30, 2


class Answer:
    """What a question returns. It prints as its headline and points, and shows as a report in a notebook."""

    def __init__(self, result: Any, report: Report) -> None:
        self._result = result
        self._report = report

    @property
    def warnings(self) -> list[str]:
        """What the command writes to standard error. Read these before acting on the answer."""
        return self._report.warnings

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--format json`."""
        return copy.deepcopy(with_warnings(self._result.to_json(), self.warnings))

    def to_frame(self) -> pd.DataFrame:
        """A ranking's `aircraft` or a due list's `items`, with their keys as columns; or else the first table."""
        values = self.to_dict()
        if values["analysis"] == "ranking":
            times: tuple[str, ...] = ("hours", "gamma_life", "median_life", "remaining", "chance_through_horizon")
            times += ("experience_level", "experience_age", "use_per_day")
            dates = dict.fromkeys(("last_date", "due_date"), "datetime64[s]")
            return pd.DataFrame(values["aircraft"]).astype({"rank": "Int64"} | dict.fromkeys(times, "float64") | dates)
        if values["analysis"] == "due":
            left = ("remaining_hours", "remaining_cycles", "remaining_days")
            kinds = dict.fromkeys(left, "float64") | dict.fromkeys(("due_date", "late_date"), "datetime64[s]")
            return pd.DataFrame(values["items"], columns=list(ITEM_KEYS)).astype(kinds)
        if (table := self._report.script_table) is None:
            return pd.DataFrame()
        headings, *rows = table.cells()
        return pd.DataFrame(rows, columns=headings)

    def figures(self) -> list["Figure"]:
        """The page's charts, in its order, as Plotly figures."""
        from plotly.graph_objects import Figure

        return [Figure(figure) for figure in self._figures()]

    def __repr__(self) -> str:
        return " ".join([self._report.answer, *(point.text for point in self._report.points)])

    def _repr_html_(self) -> str:
        from jinja2 import Environment, FileSystemLoader

        templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True)
        return templates.get_template("answer.html").render(report=self._report, most_rows=NOTEBOOK_ROWS)

    def _ipython_display_(self) -> None:
        """The notebook draws the charts with its own copy of Plotly, so nothing is fetched or embedded."""
        from IPython.display import display

        display({"text/plain": repr(self), "text/html": self._repr_html_()}, raw=True)
        for figure in self._figures(NOTEBOOK_CHARTS):
            display({"application/vnd.plotly.v1+json": figure | {"config": CONFIG}}, raw=True)

    def _figures(self, most: int | None = None) -> list[dict[str, Any]]:
        """With their titles, which the page prints above them."""
        figures = []
        for chart in self._report.charts[:most]:
            figure = copy.deepcopy(plotly_figure(chart))
            layout = figure["layout"]
            title = f"{chart.title} (synthetic data)" if self._report.synthetic else chart.title
            layout["title"] = {"text": text(title), "x": 0.01, "y": 1, "yanchor": "top", "pad": {"t": 12}}
            layout["margin"] = layout.get("margin", {}) | {"t": 80}
            layout["height"] += 70
            figures.append(figure)
        return figures
