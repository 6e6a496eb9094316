import hashlib
import json
import runpy

import numpy as np
import plotly.graph_objects as go
import pytest

from fleetdash.analyses.forecast import one_aircraft, ranking
from fleetdash.analyses.forecast import paper as drift_paper
from fleetdash.analyses.forecast.scenario import OneAircraftScenario, RankingScenario
from fleetdash.phrases import chance, figure
from fleetdash.reports.chart import Band, Bars, Bundle
from fleetdash.reports.forecast import one_aircraft as aircraft_report
from fleetdash.reports.forecast import paper as paper_report
from fleetdash.reports.forecast import ranking as ranking_report
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.tables.kinds.demo import DEMO_ID, demo_files, demo_fleet
from tests.support import FILES, ROOT, both_methods, ranked, read, three_aircraft


def ranking_of(data, **settings):
    return ranking_report.report(ranking.run(RankingScenario(**settings), data))


def drift_of(data, **settings):
    return aircraft_report.report(one_aircraft.run(OneAircraftScenario(**settings), data))


def series_of(report, key, kind):
    chart = next(chart for chart in report.charts if chart.key == key)
    return next(series for series in chart.series if isinstance(series, kind))


def test_the_answer_is_a_sentence():
    answer = "A-102 is first: with 90 % confidence it has about 1,200 h left, limited by pressure."
    assert ranking_of(three_aircraft(), method="paper").answer == answer


def test_the_answer_names_aircraft_over_a_limit_or_without_a_forecast():
    report = ranking_of(read(FILES / "awkward-aircraft.csv", limit=10), method="paper")
    assert report.answer == "over is over its limit for wear."
    assert report.points[0].text.startswith("No. 007 is next")
    assert report.points[-1].text == "There is no forecast for single and flat."


def test_the_bands_edge_meets_the_limit_at_the_gamma_life():
    report = drift_of(read(FILES / "figure-2.csv", limit=5), method="paper", parameter="wear")
    band = series_of(report, "readings", Band)
    # The paper has 15.92 for twice this margin, which is further ahead than so short a record is drawn.
    assert np.interp(5, band.high, band.x) == pytest.approx(15.92 / 2, abs=0.005)


def test_three_thousand_aircraft_are_thinned_in_charts_and_whole_in_the_table():
    lines = (f"A-{n},{t},{t * (1 + n / 3000) / 1000 + t % 200 / 1e4}" for n in range(3000) for t in range(0, 500, 100))
    report = ranking_of(read("aircraft,hours,wear\n" + "\n".join(lines), limit=10), method="paper")
    assert series_of(report, "hours-left", Bars).labels == [f"A-{2999 - n}" for n in range(25)]
    assert len(series_of(report, "by-age", Bundle).members) == 60
    assert len(report.tables[0].rows) == 3000


@both_methods
def test_every_figure_is_valid_plotly(method):
    whole, one = (
        ranking_of(demo_fleet("demo"), method=method),
        drift_of(demo_fleet("demo"), method=method, aircraft="H-07"),
    )
    dated = demo_fleet(DEMO_ID)
    closer = drift_of(dated, method=method, aircraft="H-03", parameter="Swashplate play")
    for report in (whole, one, ranking_of(dated, method=method), closer, paper_report.report()):
        assert all(go.Figure(plotly_figure(chart)).data for chart in report.charts)


@both_methods
def test_users_text_is_escaped_in_figures(method):
    text = (FILES / "figure-2.csv").read_text().replace("A,", "<b>A</b>,").replace("wear", "<a href=x>wear</a>")
    data = read(text, limit=10)
    reports = ranking_of(data, method=method), drift_of(data, method=method)
    figures = json.dumps([plotly_figure(chart) for report in reports for chart in report.charts])
    assert "&lt;b&gt;A" in figures
    assert "<" not in figures


def test_the_papers_table_agrees_and_explains_the_misprint():
    table = paper_report.report().tables[0]
    assert [row["verdict"] for row in table.rows] == ["Agrees"] * 3
    assert "24.05, 26.89 and 29.8" in table.caption


def test_figure_3_does_narrow():
    assert np.all(np.diff(drift_paper.narrowing().rate_sd) < 0)


def test_the_demo_is_what_its_script_writes(tmp_path):
    runpy.run_path(str(ROOT / "data" / "make_demo.py"))["write"](tmp_path)
    shipped = demo_files(DEMO_ID)
    assert [(tmp_path / file.name).read_bytes() for file in shipped] == [file.content for file in shipped]


def test_the_first_demo_fleet_never_changes():
    """Saved scenarios rest on it."""
    digest = hashlib.sha256(b"".join(file.content for file in demo_files("demo"))).hexdigest()
    assert digest.startswith("d336a81be115fbb8")


@both_methods
def test_the_demo_is_synthetic_with_one_aircraft_near_its_limit(method):
    result = ranked(demo_fleet("demo"), method=method)
    assert (result["synthetic"], len(result["aircraft"]), result["warnings"]) == (True, 24, [])
    assert [row["aircraft"] for row in result["aircraft"] if row["remaining"] < 150] == ["H-03"]


def test_the_papers_method_finds_the_demos_one_change_of_rate():
    rows = ranked(demo_fleet("demo"), method="paper")["aircraft"]
    assert [row["aircraft"] for row in rows if "Rate changed" in row["note"]] == ["H-07"]


def test_figures_keep_four_digits_and_chances_never_round_to_certainty():
    assert [figure(value) for value in (1281.5, 123456, 0.012346, 700.0, None)] == [
        "1,282",
        "123,500",
        "0.01235",
        "700",
        "—",
    ]
    assert [chance(value) for value in (1.0, 0.99996, 0.5, 0.0)] == ["> 99.9 %", "> 99.9 %", "50 %", "< 0.1 %"]
