from fleetdash.reports.spares.report import report
from tests.report_checks import check_report
from tests.spares.support import MIXED, WEAR_OUT, aged, spares


def test_a_part_that_is_thrown_away():
    costs = {"replacement_cost": 5, "planned_replacement_cost": 1}
    check_report(
        spares(law=WEAR_OUT, parts=MIXED, horizon_hours=700, stock=20, lead_time_hours=200, **costs),
        headline="To be 95 % sure for 700 h, stock 26 spares.",
        figures=[
            ("Spares to stock", "26", "enough with a chance of 97 %", None),
            ("Expected removals", "21", "on average", None),
            ("Chance that 20 spares are enough", "40 %", "you asked for 95 %", "warning"),
            ("Order within", "330 h", "6 more", None),
        ],
        points=[
            "Order 6 more within 330 h: with 20 in hand, you keep to 95 % for 530 h.",
            "Replacing parts at about 490 h would save 39 % of the cost in the long run. "
            "It would take a stock of 48, counting 16 parts already past that age.",
        ],
        caution="",
    )


def test_a_repaired_part_that_is_short_from_the_start():
    asked = {"mtbr_hours": 1000, "parts": aged([0] * 40), "horizon_hours": 600, "hours_per_day": 2}
    check_report(
        spares(**asked, today="2027-01-01", turnaround_days=50, stock=5, lead_time_days=30),
        headline="To meet 95 % of demands at once until 27 Oct 2027, own 9 spares.",
        figures=[
            ("Spares to stock", "9", "meet 98 % of demands", None),
            ("Expected removals", "24", "on average", None),
            ("Demands met with 5 spares", "63 %", "you asked for 95 %", "warning"),
            ("Order by", "Now", "4 more", "warning"),
        ],
        points=[
            "Order 4 more now: with 5 in hand, you are below 95 % from the start.",
            "The spares to own include those that are away for repair.",
            "Removals are taken to come at random, whatever a part's age, and their mean time as exact.",
        ],
        caution="",
    )


def test_enough_spares_are_not_said_to_put_off_an_order_that_takes_longer_than_the_horizon():
    points = report(spares(mtbr_hours=900, parts=30, horizon_hours=500, stock=25, lead_time_hours=1000)).points
    assert "which is enough" in points[0].text
    assert points[0].text.endswith("look further ahead.")
