import json
from dataclasses import replace

import numpy as np
import pytest
from plotly.utils import PlotlyJSONEncoder
from scipy.stats import norm

from fleetdash.briefing.briefing import Finding
from fleetdash.models.forecast.time_to_limit import TimeToLimit
from fleetdash.reports.forecast import paper
from fleetdash.reports.terminal import as_text
from fleetdash.web.report_links import Links
from fleetdash.web.report_view import report_parts

DOI = "10.17587/mau.23.496-503"


@pytest.fixture(scope="module")
def report():
    return paper.report()


def test_the_printed_lives_are_the_papers(report):
    rows = report.tables[0].rows
    assert [(row["source"], row["printed"]) for row in rows] == [("printed", life) for life in (17.12, 15.92, 15.05)]
    assert [row["recomputed"] for row in rows] == pytest.approx(10 / norm.ppf([0.8, 0.9, 0.95], 0.5, 0.1))


def test_a_broken_law_is_noticed(monkeypatch):
    real = TimeToLimit.probability
    monkeypatch.setattr(TimeToLimit, "probability", lambda law, time: real(law, 1.01 * time))
    assert paper.report().answer.startswith("0 of the paper's 3")


def test_only_figure_2_claims_the_papers_inputs(report):
    assert [chart.key for chart in report.charts if "ours" not in chart.caption] == ["figure-2a", "figure-2b"]


def test_figure_4s_aircraft_fails_with_any_of_its_parameters(report):
    *parameters, aircraft = next(chart for chart in report.charts if chart.key == "figure-4b").series
    assert aircraft.y == pytest.approx(1 - np.prod([1 - line.y for line in parameters], axis=0), abs=1e-12)


def test_the_citation_heads_the_page_and_the_terminal_and_reaches_a_briefing(report):
    heading = report_parts(replace(report, tables=()), Links(None, "papers", {}))[0]
    assert DOI in json.dumps(heading, cls=PlotlyJSONEncoder)
    assert DOI in as_text(report).split("\n\n")[0]
    assert DOI in Finding.of(report, {"analysis": "papers"}).source
