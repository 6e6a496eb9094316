from tests.due.support import LONG, fleet, result
from tests.report_checks import check_report, report_from

SOON = "A-1,Near,20,,,,990,\nA-2,Near,12,,,,490,\n"


def test_overdue_soon_and_unknown():
    unknown = "".join(f"A-2,Open {number},5,,,,,\n" for number in range(3))
    check_report(
        result(fleet(LONG + "A-1,Past,5,,,,990,\n" + SOON + unknown)),
        headline="1 item is overdue, and 2 more are due within 30 days; 3 are unknown.",
        figures=[
            ("Overdue", "1", "on 1 aircraft", "risk"),
            ("Due soon", "2", "on 2 aircraft", "warning"),
            ("Unknown", "3", "on 1 aircraft", "warning"),
            ("Next due", "16 Dec", "A-2, Near", None),
        ],
        caution="",
    )


def test_nothing_due():
    check_report(
        result(fleet(LONG + SOON), soon_days=1),
        headline="Nothing is overdue or due within 1 day.",
        figures=[("Overdue", "0", "", None), ("Due soon", "0", "", None), ("Next due", "16 Dec", "A-2, Near", None)],
        caution="",
    )


def test_no_status():
    check_report(
        result(fleet(LONG + SOON, None)),
        headline="The status of all 2 items is unknown.",
        points=["No aircraft's present hours are known."],
        figures=[("Overdue", "0", "", None), ("Due soon", "0", "", None), ("Unknown", "2", "on 2 aircraft", "warning")],
        caution="",
    )


def test_a_filter_says_what_it_hides():
    data = fleet(LONG + "A-1,Past,5,,,,990,\n" + SOON)
    points = [(point.text, point.risk) for point in report_from(result(data, base="Hills")).points]
    assert points == [("Listed for base Hills: 1 of 3 items. Of the rest, 1 is overdue.", "risk")]


def test_a_parked_aircraft_says_why_its_task_has_no_date():
    status = "Aircraft,Date,Hours,Hours per day\nA-1,2026-12-14,1000,0\n"
    (row,) = result(fleet(LONG + "A-1,Near,20,,,,990,\n", status)).rows()
    assert (row["due_date"], row["note"].startswith("At its present use")) == (None, True)
