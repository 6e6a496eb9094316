"""One aircraft's charts hold what its record does, in every medium."""

import io
import json
from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest
from pptx import Presentation

from fleetdash.briefing.briefing import Briefing, Finding
from fleetdash.briefing.slides import to_pptx
from fleetdash.briefing.snapshot import pack_report, unpack
from fleetdash.reports.chart import Band, Points, Rule
from fleetdash.reports.plotly_figure import plotly_figure
from tests.forecast.fleets import failing_fleet
from tests.forecast.small_fleet import result
from tests.report_checks import report_from
from tests.support import both_methods, read

# An old airframe, flying 100 h a month. Its play was put right at 9,300 h, and its leak will last for ever.
LOG = "date,aircraft,hours,leak,play,event\n" + "".join(
    f"2026-{month + 1:02}-15,{name},{9000 + 100 * month},{month / 100},{play},{'replaced play' if month == 3 else ''}\n"
    for name in "AB"
    for month, play in enumerate([6, 7.1, 8, 0, 1.1, 2, 3.1, 4, 5.1, 6, 7.1])
)
LIMITS = "parameter,max\nleak,10\nplay,10"


@cache
def old_airframes():
    return read(LOG, LIMITS)


def report_on(data=None, **settings):
    return report_from(result("drift", data or old_airframes(), **settings))


def panels_of(report):
    return [panel for chart in report.charts for panel in chart.series[0].charts]


def of_kind(chart, kind):
    return [series for series in chart.series if isinstance(series, kind)]


@both_methods
def test_each_parameter_has_every_reading_its_limit_its_replacement_and_its_forecast(method):
    play, leak = panels_of(report_on(method=method, axis="hours"))
    assert (play.title, leak.title) == ("play", "leak")
    assert list(of_kind(play, Points)[0].y) == [6, 7.1, 8, 0, 1.1, 2, 3.1, 4, 5.1, 6, 7.1]
    assert [(rule.name, rule.at) for rule in of_kind(play, Rule)[:2]] == [("Limit", 10), ("Replaced", 9300)]
    assert "Replaced" not in [rule.name for rule in of_kind(leak, Rule)]
    assert all(of_kind(each, Band) for each in (play, leak))


@both_methods
def test_charts_span_the_readings_however_old_the_airframe_or_long_the_forecast(method):
    for panel in panels_of(report_on(method=method, axis="hours")):
        assert 8900 < panel.x_range[0] < 9000
        assert 10_000 < panel.x_range[1] <= 10_750
    readings, *others = report_on(method=method, axis="hours", parameter="leak").charts
    assert readings.x_range[1] <= 12_000
    assert [chart.key for chart in others] == ["density", "distribution", "narrowing", "aircraft"]
    assert min(others[-1].series[0].x) > 9000


def test_dates_are_dates_in_plotly_after_storing_and_on_slides():
    report = report_on()
    stored = unpack(json.loads(json.dumps(pack_report(report))))
    figure = plotly_figure(stored.charts[0])
    assert json.dumps(figure) == json.dumps(plotly_figure(report.charts[0]))
    drawn = go.Figure(figure)
    assert (drawn.layout.xaxis.type, drawn.layout.xaxis2.type) == ("date", "date")
    assert next(drawn.select_traces({"name": "Readings"})).x[:2] == ("2026-01-15 00:00", "2026-02-15 00:00")
    assert next(drawn.select_shapes({"name": "Replaced"})).x0 == "2026-04-15 00:00"
    deck = Presentation(io.BytesIO(to_pptx(Briefing("Title", "2026-12-01", [Finding.of(report, {})]))))
    charts = [shape.chart for shape in deck.slides[1].shapes if shape.has_chart]
    assert [chart.category_axis.tick_labels.number_format for chart in charts] == ["d mmm yy"] * 2


def test_the_density_by_date_is_per_day():
    line = report_on(parameter="play", method="paper").charts[1].series[0]
    assert np.trapezoid(line.y, line.x) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(("count", "sizes"), [(1, [1]), (8, [6, 2]), (50, [6] * 8)])
def test_many_parameters_come_six_to_a_figure_and_fit_the_page(count, sizes):
    lines = [f"A,{at},p{n},{at * (n + 1) / 1e4}" for n in range(count) for at in range(0, 500, 100)]
    limits = "parameter,max\n" + "\n".join(f"p{n},10" for n in range(count))
    report = report_on(read("aircraft,hours,parameter,value\n" + "\n".join(lines), limits), method="paper")
    assert [len(chart.series[0].charts) for chart in report.charts] == sizes
    assert panels_of(report)[0].title == f"p{count - 1}"
    assert len(report.script_table.rows) == count


def test_a_health_index_is_the_one_parameter():
    (panel,) = panels_of(report_on(failing_fleet(1, 12, running=6)[0]))
    assert (panel.title, of_kind(panel, Rule)[0].name) == ("health index", "Usual failure level")
