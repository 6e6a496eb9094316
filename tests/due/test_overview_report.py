"""The overview of a small synthetic fleet, whose dates can be worked out by hand: all fly 2 h a day."""

import datetime
from dataclasses import replace
from functools import cache

import pytest

from fleetdash.analyses.files import Sources, no_files
from fleetdash.analyses.forecast.backtest import Held
from fleetdash.errors import InputError
from fleetdash.questions import ANALYSES
from fleetdash.reports.due.overview import UNTESTED
from fleetdash.tables.kinds.readings import NO_READINGS, DataSet
from fleetdash.tables.kinds.schedule.status import read_status
from fleetdash.tables.kinds.schedule.tasks import read_tasks
from fleetdash.tables.options import ReadOptions
from tests.report_checks import check_report, report_from
from tests.support import read, source

TODAY = datetime.date(2027, 3, 1)
# Each aircraft's life and age; the limit is 10. With the retired behind it, the fleet needs no caution.
FLEET = {"A": (1500, 1000), "B": (1900, 1200), "C": (2200, 1400), "D": (2000, 900), "E": (1700, 700), "F": (2400, 600)}
RETIRED = {"X": (2550, 2500), "Y": (2650, 2600), "Z": (2750, 2700)}
TASKS = "Aircraft,Task,Interval hours,Last done hours\n"
STATUS = "Aircraft,Date,Hours,Hours per day\nA,2027-03-01,1000,2\nB,2027-03-01,1200,2\n"
ADD_TASKS = "Scheduled checks are not in this list."


def rows_of(name, life, age, days_ago=0):
    for hours in range(0, age + 1, 100):
        date = TODAY - datetime.timedelta(days_ago + (age - hours) // 2)
        event = "retired" if name in RETIRED and hours == age else ""
        wear = 10 * hours / life + 0.04 * (-1) ** (hours // 100)
        yield f"{date},{name},{'North' if name < 'C' else 'South'},{5000 + hours},{wear:.3f},{event}\n"


@cache
def fleet(more="", dated=True, **changes):
    log = "".join(row for name, each in (FLEET | RETIRED | changes).items() for row in rows_of(name, *each))
    columns = {} if dated else {"Date": "ignore"}
    return read("Date,Aircraft,Base,Hours,Play (mm),Event\n" + log + more, limit=10, columns=columns)


def with_tasks(data, tasks):
    return replace(data, tasks=read_tasks(source(TASKS + tasks), ReadOptions()).table)


def overview(data, **settings):
    return ANALYSES["overview"].result({"today": TODAY} | settings, Sources(no_files, lambda _: data))


def with_record(found, held, tested_on="limits"):
    record = replace(found.record.methods["fleet"], at_gamma=Held(0.9, *held))
    return replace(found, record=replace(found.record, methods={"fleet": record}, tested_on=tested_on))


def first_items(report):
    return {row["aircraft"]: row for row in report.tables[0].rows}


def changes(now, before):
    report = report_from(overview(replace(now, before_latest_readings=lambda: before)))
    return report.tables[1].title, [row["change"] for row in report.tables[1].rows]


@pytest.mark.parametrize(
    ("held", "tested_on", "record"),
    [
        ((0.93, 0.8, 0.98), "limits", ("93 %", "", None)),
        ((0.66, 0.5, 0.8), "lower levels", ("66 %", "overconfident, tested short of the limits", "risk")),
        ((None, None, None), "limits", ("—", "too few to tell yet", None)),
    ],
)
def test_a_morning_with_something_of_every_kind(held, tested_on, record):
    tasks = "B,100 h check,100,6120\nC,100 h check,100,6350\nD,Overhaul,3000,\n"
    found = overview(with_tasks(fleet(G=(1350, 1400), F=(2400, 600, 74)), tasks))
    check_report(
        with_record(found, held, tested_on),
        headline="G is over a limit, and 2 more fall due by 31 March.",
        figures=[
            ("Within limits today", "5 of 7", "1 more cannot be judged", None),
            ("Aircraft due in 30 days", "2", "", "warning"),
            ("No reading in 60 days", "1", "", None),
            ("Past 90 % forecasts that held", *record),
        ],
        caution="",
        points=[
            "G is over its limit for Play.",
            "1 task cannot be judged, on D.",
            "F has had no reading for 74 days.",
            "B: 100 h check is due by 11 Mar.",
            "C: 100 h check is due by 26 Mar.",
        ],
    )
    report = report_from(found)
    assert [point.control.action for point in report.points] == [
        *("replacement", "unknown", "reading", "task-done", "task-done")
    ]
    rows = first_items(report)
    assert [(name, row["standing"]) for name, row in rows.items()][:4] == [
        *(("G", "Over a limit"), ("B", "Due soon"), ("C", "Due soon"), ("D", "Partly unknown"))
    ]
    assert (rows["B"]["shown"], rows["G"]["shown"]["due_date"]) == ({"due_date": "11 Mar", "left": "20"}, "now")


@pytest.mark.parametrize(
    ("tasks", "headline"),
    [
        ("A,Check,100,5880\n", "A is overdue; no other is due by 31 March."),
        ("A,Check,100,5880\nB,Check,100,6000\n", "2 aircraft are overdue; no other is due by 31 March."),
        ("A,Check,100,5880\nB,Check,100,\n", "A is overdue, and 1 more cannot be judged."),
        ("A,Check,100,5920\n", "A falls due by 11 March, for Check."),
        ("A,Check,100,5940\nB,Check,100,6120\n", "2 aircraft fall due by 31 March, and B is first."),
        ("A,Check,100,\n", "Nothing is known to fall due by 31 March, but 1 aircraft cannot be judged."),
        ("A,Check,100,5980\n", "Nothing falls due by 31 March; A is next, on 10 April."),
    ],
)
def test_the_headline_is_one_line_and_never_calls_the_unknown_safe(tasks, headline):
    assert report_from(overview(with_tasks(fleet(), tasks))).answer == headline


def test_a_wear_item_has_the_rankings_date_and_a_range_around_the_true_one():
    found = overview(fleet())
    row, ranked = first_items(report_from(found))["A"], found.to_json()["ranking"]["aircraft"][0]
    assert (ranked["aircraft"], ranked["due_date"]) == ("A", row["due_date"])
    truly = str(TODAY + datetime.timedelta(500 // 2))
    assert row["due_date"] < truly < row["late_date"]
    assert 0 < row["span"][0] < row["span"][1] <= 1
    assert (row["trend"]["limit"], row["trend"]["y"][-1]) == (1, pytest.approx(2 / 3, abs=0.01))


def test_without_dates_all_is_in_hours():
    report = report_from(overview(fleet(dated=False, A=(1150, 1000))))
    assert report.answer == "A falls due within 200 h, for Play."
    assert [each.label for each in report.figures][:2] == ["Within limits today", "Aircraft due within 200 h"]
    assert "due_date" not in [column.key for column in report.tables[0].columns]
    assert first_items(report)["A"]["span"][0] > 0


def test_a_due_list_alone_makes_an_overview_and_nothing_at_all_is_refused():
    data = DataSet("Fleet", NO_READINGS, (), status=read_status(source(STATUS), ReadOptions()).table)
    found = overview(with_tasks(data, "A,Check,100,920\n"))
    report = report_from(found)
    assert (report.answer, found.to_json()["ranking"]) == ("A falls due by 11 March, for Check.", None)
    assert report.points[-1].control.action == "add-readings"
    with pytest.raises(InputError, match="No limit is set"):
        overview(read("Aircraft,Hours,Play\nA,100,1\nA,200,2\n"))


def without_use(tasks):
    status = read_status(source("Aircraft,Date,Hours\nA,2027-03-01,1000\n"), ReadOptions()).table
    tasks = read_tasks(source("Aircraft,Task,Next due hours,Next due date\n" + tasks), ReadOptions()).table
    return report_from(overview(DataSet("Fleet", NO_READINGS, (), status=status, tasks=tasks)))


def test_a_task_with_few_hours_and_no_date_is_not_hidden_by_a_distant_dated_one():
    report = without_use("A,Annual,,2027-12-01\nA,Check,1005,\n")
    assert (report.answer, first_items(report)["A"]["standing"]) == ("A falls due soon, for Check.", "Due soon")
    assert [point.text for point in report.points[:2]] == [
        *("A: Check is due soon.", "Without daily use, there is no date for 1 task on A.")
    ]


def test_no_period_is_called_clear_while_a_task_has_no_date():
    assert without_use("A,Annual,,2027-12-01\nA,Check,1050,\n").answer == (
        "Nothing is known to fall due by 31 March; 1 aircraft cannot be dated without daily use."
    )
    assert without_use("A,Check,1050,\n").answer == "Nothing falls due soon; A is next."


def test_a_reading_dated_after_today_is_queried():
    report = report_from(overview(fleet(A=(1500, 1000, -40))))
    assert "A has a reading dated after today." in [point.text for point in report.points]
    assert any(note.startswith("The latest reading of A is dated after today") for note in report.notes)


def test_one_leap_may_be_a_slip():
    points = report_from(overview(fleet("2027-03-01,D,South,5910,9.4,\n"))).points
    assert ("D: Play is wearing faster, or a reading is mistyped.", "readings") in [
        (point.text, point.control.action) for point in points
    ]


def test_a_base_shows_only_its_own():
    report = report_from(overview(fleet(G=(1350, 1400), F=(2400, 600, 74)), base="north"))
    assert (list(first_items(report)), [point.text for point in report.points]) == (["A", "B"], [ADD_TASKS])


def test_a_part_that_went_back_to_new_can_be_marked_at_that_reading():
    more = "2027-02-01,H,South,6000,0.1,\n2027-03-01,H,South,6100,0.6,\n"
    point = report_from(overview(fleet(more, H=(1100, 900, 80)))).points[0]
    assert point.text == "H: Play went back to new on 1 Feb."
    assert (point.control.action, point.control.subject, point.control.at) == ("replacement", "Play", 6000)


def test_a_forecast_that_has_run_out_asks_for_a_reading():
    report = report_from(overview(fleet(A=(1100, 1000, 59))))
    assert report.answer.startswith("A is due for inspection")
    assert (report.points[0].control.action, report.points[0].risk) == ("reading", "risk")
    assert first_items(report)["A"]["shown"] == {"due_date": "now", "left": "0"}


def test_changes_tell_losses_from_gains_and_flying_alone_is_none():
    assert changes(fleet(), fleet(A=(1500, 900, 50), G=(3000, 100, 9)))[1] == []
    before = fleet(G=(1350, 1400, 10), H=(2000, 1000, 10), J=(1200, 1100, 10), K=(1150, 1000, 10))
    more = (
        "2027-03-01,G,South,6420,0.1,replaced\n2027-03-01,H,South,6020,7.5,\n"
        "2027-03-01,J,South,6120,10.2,\n2027-03-01,K,South,6020,0.1,replaced\n"
    )
    now = fleet(more, G=(1350, 1400, 10), H=(2000, 1000, 10), J=(1200, 1100, 10), K=(1150, 1000, 10))
    title, (over, back, sooner, *_, later) = changes(now, before)
    assert title == "Since 1 March"
    assert over == "J has gone over its limit for Play."
    assert back == "G is back within its limits, with a new part for Play."
    assert sooner.startswith("H is due about") and sooner.endswith("sooner for Play.")
    assert later.startswith("K is due about") and later.endswith("later for wear, with a new part for Play.")


def test_many_of_a_kind_are_counted():
    tasks = "".join(f"A,Task {number},100,5800\n" for number in range(30))
    points = report_from(overview(with_tasks(fleet(), tasks))).points
    assert (len(points), points[-1].text, points[-1].control.action) == (9, "22 more are overdue.", "due")


def test_the_outlook_never_counts_an_aircraft_that_is_already_over_a_limit():
    (chart,) = ANALYSES["overview"].report(overview(fleet(A=(900, 1000)))).charts
    band, expected = chart.series
    assert max(band.high) == expected.y[0] == len(FLEET) - 1


def test_before_the_track_record_is_known_the_overview_says_so():
    found = overview(with_tasks(fleet(G=(1350, 1400)), "B,100 h check,100,6120\n"))
    check_report(
        replace(found, record=None, changes=None, is_provisional=True),
        headline="G is over a limit, and 1 more falls due by 31 March.",
        figures=[
            ("Within limits today", "6 of 7", "", None),
            ("Aircraft due in 30 days", "1", "", "warning"),
            ("No reading in 60 days", "0", "", None),
            ("Past 90 % forecasts that held", "—", "being worked out", None),
        ],
        caution=UNTESTED,
        points=["G is over its limit for Play.", "B: 100 h check is due by 11 Mar."],
    )
