"""Slides mean what the page means: its numbers, dates, marker lines and colours."""

import datetime
from dataclasses import replace

import pytest

from fleetdash.briefing import fitted_charts
from fleetdash.briefing.text import clipped, told_apart
from fleetdash.reports.chart import Bars, Chart, Columns, Line, Points, Rule
from fleetdash.reports.plotly_style import TONES
from fleetdash.reports.report import Report
from fleetdash.tables.cells.dates import day_of
from tests.briefing.support import briefing_of, page_of, report_on, slides_of, texts_of, usual_report, words_on
from tests.support import read

RED = TONES["risk"][1:].upper()


def drawn(*series, **settings):
    """The slide, and the shape of its chart."""
    report = Report("Title", "Answer.", "", charts=[Chart("chart", "Chart", "Across", "Up", series, **settings)])
    slide = slides_of(briefing_of(report))[1]
    return slide, next(shape for shape in slide.shapes if shape.has_chart)


def across(shape, left):
    """Where that is in the chart's plot, from 0 to 1."""
    start, width = (float(shape.chart._chartSpace.xpath(f"//c:plotArea/c:layout//c:{k}/@val")[0]) for k in "xw")
    return ((left - shape.left) / shape.width - start) / width


def tick_names(shape):
    labels = next(series for series in shape.chart.series if series.name == "Axis labels")._element
    places = map(float, labels.xpath("c:xVal//c:v/text()"))
    return dict(zip(labels.xpath(".//a:t/text()"), places, strict=True))


def test_bars_are_native_hold_the_reports_numbers_and_keep_over_a_limit_red():
    bars = usual_report("ranking").charts[0].series[0]
    bars = replace(bars, tones=["risk", *bars.tones[1:]], texts=["Over a limit", *bars.texts[1:]], alarms=[0])
    slide, shape = drawn(bars)
    (series,) = shape.chart.series
    kept = [bars.labels.index(name) for name in shape.chart.plots[0].categories]
    assert series.values == pytest.approx([bars.values[row] for row in kept])
    assert str(series.points[0].format.fill.fore_color.rgb) == RED
    assert slide._element.xpath(".//a:r[a:t='◆ Over a limit']//a:srgbClr/@val") == [RED]


def test_over_a_limit_is_red_in_a_table_in_both_media():
    briefing = briefing_of(report_on("overview", read("aircraft,hours,play\nA,100,4\nA,200,8\nA,300,11\n", limit=10)))
    assert slides_of(briefing)[1]._element.xpath(".//a:tc//a:r[a:t='Over a limit']//a:srgbClr/@val") == [RED]
    assert texts_of(page_of(briefing), "//td/b[@class='risk']") == ["Over a limit"]


def test_months_keep_their_names():
    months = {0: "Jan 2027", 6: "Jul 2027", 12: "Jan 2028"}
    _, shape = drawn(Line("Ready", range(19), [5] * 19), x_ticks=months)
    assert tick_names(shape) == {name: at for at, name in months.items()}
    slide = slides_of(briefing_of(usual_report("programme")))[1]
    assert set(usual_report("programme").charts[0].x_ticks.values()) <= set(words_on(slide))


def test_dates_are_ticked_on_the_first_of_a_month():
    days = [day_of(datetime.date(2027, month, 15)) for month in (1, 4)]
    _, shape = drawn(Line("Wear", days, [1, 2]), x_is_date=True)
    firsts = [datetime.date(2027, month, 1) for month in (2, 3, 4)]
    assert tick_names(shape) == {f"{first:%b %Y}": day_of(first) for first in firsts}


def test_a_marker_line_stands_on_its_column_and_simulated_points_are_kept():
    spares = [10, 11, 12, 13]
    slide, shape = drawn(Columns("Chance", spares, [1, 4, 3, 2]), Points("Runs", [11], [5]), Rule("You hold", "x", 12))
    (upright,) = [each for each in slide.shapes if each.width == 0 and each.height > shape.height / 2]
    assert across(shape, upright.left) == pytest.approx(2.5 / 4, abs=1e-3)
    assert {"You hold", "Runs"} <= set(words_on(slide))
    dot = [each for each in slide.shapes if each.name.startswith("Oval")][-1]
    assert across(shape, dot.left + dot.width / 2) == pytest.approx(1.5 / 4, abs=1e-3)
    assert shape.chart.category_axis.axis_title.text_frame.text == "Across"


def test_a_limit_is_a_red_line_across_the_whole_chart():
    _, shape = drawn(Line("Wear", [0, 100], [1, 2]), Rule("Limit", "y", 3, "risk"))
    limit = next(series for series in shape.chart.series if series.name == "Limit")
    assert (list(limit.values), str(limit.format.line.color.rgb)) == ([3, 3], RED)
    assert shape.chart.value_axis.maximum_scale >= 3


def test_a_chart_that_is_cut_keeps_the_rows_to_act_on_and_says_so():
    names = [f"A{number}" for number in range(40)]
    chart = Chart("", "", "", "", [Bars(names, range(40), names, [*[0] * 39, "warning"])])
    part, is_whole = fitted_charts.first_part(chart, 4)
    assert (is_whole, part.series[0].labels[-1], part.series[0].tones[-1]) == (False, "A39", "warning")
    assert "of these 40" in part.caption
    assert [name for page in fitted_charts.pages_of(chart, 4) for name in page.series[0].labels] == names


@pytest.mark.parametrize(
    "pattern", ["Вертолёт Ми-8 номер RA-2540{} (северная эскадрилья)", "直升机" * 9 + "{}" + "号" * 20]
)
def test_long_names_that_differ_in_the_middle_stay_distinct(pattern):
    names = [*map(pattern.format, range(3)), "H-01"]
    shown = [clipped(name, 12, 2.5) for name in told_apart(names, 12, fitted_charts.NARROWEST_NAME)]
    assert len({clipped(name, 12, 2.5) for name in names}) == 2
    assert (len(set(shown)), shown[-1]) == (4, "H-01")
