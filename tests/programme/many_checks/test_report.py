"""The report and the workbook, on fleets small enough for the plan to be worked out by hand."""

import datetime
import io
from dataclasses import replace

import openpyxl
import pytest

from fleetdash.analyses.files import Sources, no_files
from fleetdash.analyses.programme.many_checks.findings import Gap, Risk, SlotAdvice, Work
from fleetdash.briefing.briefing import Finding
from fleetdash.questions import ANALYSES
from fleetdash.reports.calendar_file import to_ics
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.programme.many_checks.grid import grid_rows, grid_totals
from fleetdash.reports.programme.many_checks.report import report
from fleetdash.reports.programme.many_checks.workbook import to_workbook
from fleetdash.tables.kinds.demo import demo_fleet
from tests.report_checks import check_report

# A has 5 h left, and B can fly only 14 h a week, so A must go in. Only the second week, of 6 h, can spare it.
PAIR = {
    "start_date": "2027-01-04",
    "periods": 4,
    "hours_per_period": [19, 6, 18, 20],
    "max_hours_per_aircraft": 14,
    "hangar_slots": 1,
    "checks": [{"name": "100 h check", "every_hours": 100, "takes_days": 9}],
    "aircraft": [{"name": "A"}, {"name": "=B"}],
    "due": [
        {"aircraft": "A", "check": "100 h check", "remaining_hours": 5},
        {"aircraft": "=B", "check": "100 h check", "remaining_hours": 90},
    ],
}
SOURCES = Sources(no_files, demo_fleet)


def planned(**changes):
    return ANALYSES["plan"].result(PAIR | changes, SOURCES)


def pin(date):
    return [{"aircraft": "A", "check": "100 h check", "date": date}]


def test_a_plan_that_flies_every_hour():
    check_report(
        replace(planned(), risk=Risk(unplanned_removals=1.26, chance_ready=1)),
        headline="Every hour is flown, and nothing runs overdue.",
        figures=[
            ("Hours not flown", "0", "", None),
            ("Fewest ready", "1 of 2", "week of 11 Jan", None),
            ("Days in the hangar", "9", "1 visit", None),
            ("Unplanned removals to expect", "about 1", "", None),
        ],
        caution="",
    )


def test_a_pin_says_what_it_cost():
    """In the first week B flies 14 of the 19 h alone."""
    result = planned(pins=pin("2027-01-04"))
    check_report(
        result,
        headline="5 of the 63 h are not flown, but nothing runs overdue.",
        figures=[
            ("Hours not flown", "5", "", "risk"),
            ("Fewest ready", "1 of 2", "week of 4 Jan", None),
            ("Days in the hangar", "9", "1 visit", None),
            ("Aircraft-weeks overdue", "0", "", None),
        ],
        caution="",
        points=[
            "With the pins, hours not flown go from 0 to 5.",
            "Visits changed: 1 moved.",
            *(cause.text for cause in result.causes),
        ],
    )
    moved = next(table for table in report(result).tables if table.key == "moved")
    assert moved.cells()[1:] == [["A", "100 h check", "Moved", datetime.date(2027, 1, 11), datetime.date(2027, 1, 4)]]


def test_a_pin_that_cannot_be_kept_is_the_first_point():
    first = report(planned(pins=pin("2027-01-25"))).points[0]
    assert ("cannot be kept" in first.text, first.risk, first.control.subject) == (True, "risk", "pins")


def test_what_must_be_known_before_trusting_a_plan_is_a_point():
    later = {"start_date": "2027-01-18", "kept_plan": planned().kept(), "plan_again": True}
    texts = [point.text for point in report(planned(**later)).points]
    assert "100 h check of A on 11 Jan 2027" in texts[0]
    assert texts[1].startswith("The start has moved")
    no_list = ANALYSES["plan"].answer({"data": "demo", "periods": 1, "hours_per_period": 50}, SOURCES)
    assert no_list.points[0].control.label == "Add a due list"


@pytest.mark.parametrize(
    ("left", "words"),
    [({"remaining_hours": -3}, "grounded until it is done"), ({}, "never fall due"), ({"remaining_days": 99}, "NOT")],
)
def test_a_grounded_aircraft_or_a_limit_left_out_is_a_point_and_reaches_a_csv(left, words):
    shown = report(planned(hours_per_period=1, due=[{"aircraft": "A", "check": "100 h check"} | left, PAIR["due"][1]]))
    assert words in shown.points[0].text
    assert shown.warnings.count(shown.points[0].text) == 1


def test_an_outdated_plan_leaves_out_what_its_pins_once_moved():
    shown = report(replace(planned(pins=pin("2027-01-04")), is_outdated=True))
    assert "moved" not in [table.key for table in shown.tables]
    assert not any("moved" in point.text for point in shown.points)


def test_an_aircraft_that_waits_past_its_date_is_grounded_and_named():
    due = [{"aircraft": "A", "check": "100 h check", "remaining_days": 10}, PAIR["due"][1]]
    result = planned(due=due, hangar_slots=0, hours_per_period=10, min_ready=2)
    shown = report(result)
    assert shown.answer == "Every hour is flown, but A runs overdue."
    cause = "From 11 Jan to 31 Jan 2027, “100 h check” is overdue on A, because the hangar “main” is shut."
    assert cause in [point.text for point in shown.points]
    assert [cell.state for cell in grid_rows(result)[0].cells] == [None, "grounded", "grounded", "grounded"]
    assert (grid_totals(result)[-1].values, grid_totals(result)[-1].misses) == ([2, 1, 1, 1], [False, True, True, True])
    assert "Fewer are ready than you asked in 3 weeks." in [point.text for point in shown.points]
    assert [figure.risk for figure in shown.figures] == [None, "warning", None, "risk"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "No plan can do better"),
        ({"proven_best": False}, ""),
        ({"proven_best": False, "gap": Gap(aim="hangar_days", value=104.1, bound=100)}, "Hangar days are within 5 %"),
        ({"proven_best": False, "gap": Gap(aim="hangar_days", value=300, bound=100)}, ""),
        ({"proven_best": False, "gap": Gap(aim="shortfall_hours", value=9, bound=4.6)}, "Any plan falls at least 4 h"),
    ],
)
def test_the_gap_is_said_only_where_it_says_something(changes, words):
    subtitle = report(replace(planned(), even=None, **changes)).subtitle
    assert subtitle.startswith(words) if words else subtitle == ""


def test_an_outdated_or_provisional_plan_says_so_and_advice_has_its_control():
    result = planned()
    assert report(replace(result, is_outdated=True)).answer == "This saved plan is out of date."
    assert "will replace this plan" in report(replace(result, is_provisional=True)).subtitle
    advice = SlotAdvice(hangar="main", aim="shortfall_hours", now=40, with_slot=0)
    (point,) = report(replace(result, slot_advice=(advice,))).points
    assert point.text == "With one more slot in hangar main, hours not flown go from 40 to 0."
    assert point.control.subject == "hangar_slots"


@pytest.mark.parametrize("days", [1, 3, 4, 7, 9, 14, 15])
def test_the_grid_has_every_period_and_every_hour(days):
    result = planned(checks=[PAIR["checks"][0] | {"takes_days": days}], pins=pin("2027-01-11"))
    for row in grid_rows(result):
        assert [hours for cell in row.cells for hours in [cell.hours] * cell.span] == result.hours[row.number].tolist()
    periods_in = sum(cell.span for cell in grid_rows(result)[0].cells if cell.visit)
    assert periods_in == (result.found.courses[0].hangar >= 0).sum()


def test_a_forecast_is_shown_as_one_also_alongside_a_check():
    result = planned()
    (visit,) = result.visits
    wear = Work(check="Play", kind="replacement", left={"hours": 7.9, "cycles": 1.2}, pinned=False)
    shown = report(replace(result, visits=(visit.model_copy(update={"work": (*visit.work, wear)}),)))
    assert [[row[key] for key in ("check", "days", "left", "remark")] for row in shown.tables[0].rows] == [
        ["100 h check", 9, "0 h", ""],
        ["Play", None, "7 h, 1 cycle", "Same visit. Forecast: replace"],
    ]
    assert [series.name for series in shown.charts[0].series if len(series.rows)] == ["From a wear forecast"]


def test_the_workbook_is_ready_to_print_and_holds_no_formula():
    result = planned()
    book = openpyxl.load_workbook(io.BytesIO(to_workbook(report(result))))
    assert book.sheetnames == ["Plan", "Visits", "Inputs", "Inputs by period", "Checks", "About"]
    for sheet in book:
        setup = sheet.page_setup
        assert (setup.orientation, sheet.sheet_properties.pageSetUpPr.fitToPage) == ("landscape", True)
        assert (setup.fitToHeight, bool(sheet.print_title_rows)) == (0, True)
        assert "f" not in {cell.data_type for row in sheet.iter_rows() for cell in row}
    dates, first, second, flown = ([cell.value for cell in book["Plan"][row]] for row in (5, 6, 7, 8))
    assert [each.date() for each in dates[1:]] == result.dates
    assert first[:3] == ["A", 5, "100 h"]
    assert book["Plan"]["C6"].fill.fgColor.rgb == "FF332288"
    assert second == ["=B", *result.hours[1]]
    assert flown == ["Flown", 19, 6, 18, 20]
    visit = [cell.value for cell in book["Visits"][2]]
    assert visit[:5] == ["A", "100 h check", datetime.datetime(2027, 1, 11), datetime.datetime(2027, 1, 19), 9]


def test_the_calendar_and_a_briefings_chart_have_the_real_dates():
    shown = report(planned())
    assert b"DTSTART;VALUE=DATE:20270111\r\nDURATION:P9D" in to_ics(shown.calendar, "", datetime.date(2027, 1, 1))
    assert shown.calendar[0].key == report(planned(pins=pin("2027-01-04"))).calendar[0].key
    (bars,) = plotly_figure(Finding.of(shown, {}).report.charts[0])["data"]
    assert (bars["base"], bars["x"], bars["y"]) == (["2027-01-11 00:00"], [9 * 86_400_000], [0])
