"""The programme's headline, key figures and cautions, against its result."""

from dataclasses import replace

import pytest

from fleetdash.analyses.files import Sources, no_files
from fleetdash.phrases import figure
from fleetdash.questions import ANALYSES
from fleetdash.tables.kinds.demo import demo_fleet
from tests.forecast.fleets import wearing_fleet
from tests.report_checks import check_report, report_from, said
from tests.support import both_methods

PROVEN = "This plan is proven best."
AS_WELL = "Flying all aircraft equally would do as well."
SMALL = {"periods": 2, "max_hours_per_aircraft": 50, "hangar_slots": 1, "check_periods": 1, "life_after_check": 400}
NOTES = {"stranger": "Not in the fleet's readings", "renewed": "the life after a check replaces the hours typed"}


def planned(remaining, data=None, **changes):
    rows = [each if isinstance(each, dict) else {"remaining_hours": each} for each in remaining]
    aircraft = [{"name": f"T{number}"} | row for number, row in enumerate(rows)]
    values = SMALL | {"aircraft": aircraft, "data": data and "given"} | changes
    return ANALYSES["programme"].result(values, Sources(no_files, lambda _: data))


def test_a_plan_that_beats_even_flying():
    # The first must be checked at once, with 30 h left, to be back for the month that needs all three.
    check_report(
        planned([30, 200, 300], hours_per_period=[20, 150]),
        headline="This plan flies all 170 h asked for.",
        points=["Flying all aircraft equally would fall 27 h short."],
        figures=[
            ("Flying not done", "0 h", "if all fly equally: 27 h", None),
            ("Fewest aircraft ready", "2 of 3", "if all fly equally: 3", None),
            ("Life unused at checks", "30 h", "at 1 check", None),
            ("Fleet's life left at the end", "730 h", "today: 530 h", None),
        ],
        caution="",
    )


def test_a_plan_that_falls_short_of_hours():
    check_report(
        planned([0, 0, 90], hours_per_period=[10, 140], hangar_slots=[1, 0]),
        headline="This plan falls 40 h short of the 150 h asked for.",
        points=[AS_WELL, "One more hangar slot would let the fleet fly 40 h more."],
        figures=[
            ("Flying not done", "40 h", "if all fly equally: 40 h", "risk"),
            ("Fewest aircraft ready", "1 of 3", "if all fly equally: 1", "warning"),
            ("Life unused at checks", "0 h", "at 1 check", None),
            ("Fleet's life left at the end", "380 h", "today: 90 h", None),
        ],
        caution="",
    )


def test_a_plan_that_falls_short_of_readiness_and_of_hours_in_hand():
    check_report(
        planned([0, 0, 0, 300], hours_per_period=20, min_ready=[1, 4], hours_in_hand=1500),
        headline="This plan flies all 40 h, but has too few aircraft ready in 1 month.",
        points=[
            "Too few aircraft are ready in 1 month: 2 too few at worst.",
            "It ends 440 h short of the hours to keep for the end.",
            AS_WELL,
            "One more hangar slot would be worth one more aircraft ready for 1 month.",
        ],
        figures=[
            ("Flying not done", "0 h", "if all fly equally: 0 h", None),
            ("Fewest aircraft ready", "1 of 4", "if all fly equally: 1", "warning"),
            ("Life unused at checks", "0 h", "at 2 checks", None),
            ("Fleet's life left at the end", "1,060 h", "today: 300 h", None),
        ],
        caution="",
    )


def test_a_check_counts_once_however_long_and_one_under_way_is_not_counted():
    aircraft = [{"remaining_hours": 70, "pinned_checks": [1]}, {"in_hangar_periods": 1}, 500]
    report = report_from(planned(aircraft, hours_per_period=10, check_periods=2, hangar_slots=[2, 1]))
    assert (report.figures[2].value, report.figures[2].detail) == ("70 h", "at 1 check")


def test_more_hours_than_the_fleet_could_ever_fly():
    report = report_from(planned([900, 900], hours_per_period=[100, 130]))
    assert report.answer == "This plan falls 30 h short of the 230 h asked for."
    assert [point.text for point in report.points] == [
        "Even with no checks, 2 aircraft can fly only 100 hours a month.",
        AS_WELL,
        "One more hangar slot would not let the fleet fly more.",
    ]


@both_methods
def test_a_plan_from_forecasts_gives_their_risk_and_their_caution(method):
    data = wearing_fleet("straight", 1, 3, (0.4, 0.5))[0]
    found = planned([], data, method=method, gamma=0.6, periods=1, hours_per_period=1400, max_hours_per_aircraft=900)
    removals = found.to_json()["risk"]["unplanned_removals"]
    others = [each["unplanned_removals"] for each in found.to_json()["risk_by_gamma"] if each["gamma"] != 0.6]
    assert round(removals, 1) != round(others[-1], 1)
    report = report_from(found)
    assert report.points[-1].text.startswith(f"Expect about {figure(round(removals, 1))} unplanned removal")
    caution = ANALYSES["ranking"].answer({"method": method, "gamma": 0.6}, Sources(no_files, lambda _: data)).caution
    assert caution
    assert report.caution.endswith(caution)


@pytest.mark.parametrize(
    ("aim", "bound", "words"),
    [
        (0, 1.5, "flies more of the hours, by at most 49 h"),
        (1, 1.5, "has more aircraft ready, by at most one aircraft for 1 month"),
        (2, 1.5, "keeps more hours for the end, by at most 69 h"),
        (3, 1.5, "leaves fewer hours unused at checks, by at most 29 h"),
        (3, 0, "leaves fewer hours unused at checks"),
    ],
)
def test_a_plan_that_is_not_proven_best_names_its_gap(aim, bound, words):
    found = planned([30, 200, 300], hours_per_period=[20, 150])
    aims = found.best.found.aims._replace(shortfall=50, unready=2, short_in_hand=70)
    best = replace(found.best, found=replace(found.best.found, aims=aims), open_aim=aim, bound=bound)
    assert report_from(found).basis.endswith(PROVEN)
    assert PROVEN not in report_from(replace(found, best=best)).basis
    assert (
        report_from(replace(found, best=best)).caution
        == f"This plan is not proven best: there may be one that {words}."
    )


@pytest.mark.parametrize(
    ("bound", "advice"), [(0, []), (15, ["One more hangar slot would let the fleet fly at least 15 h more."])]
)
def test_a_slot_is_advised_only_for_what_no_plan_could_do_without_it(bound, advice):
    found = planned([0, 0, 90], hours_per_period=[10, 140], hangar_slots=[1, 0])
    unproven = replace(found, best=replace(found.best, open_aim=0, bound=bound))
    assert [point.text for point in report_from(unproven).points] == [AS_WELL, *advice]


@pytest.mark.parametrize(("flown", "in_hand", "drains"), [(50, 0, False), (51, 0, True), (51, 10, False)])
def test_the_fleet_is_said_to_drain_if_over_half_its_hours_go_and_none_were_asked_for(flown, in_hand, drains):
    caution = report_from(planned([100, 100], hours_per_period=flown, hours_in_hand=in_hand)).caution
    words = "It uses up over half of the fleet's hours. To keep some, set “Hours to keep for the end”."
    assert caution == (words if drains else "")


@pytest.mark.parametrize(
    ("left", "changes", "is_said"),
    [
        (4, {"min_ready": 2}, True),
        (400, {"min_ready": 2}, False),
        (4, {"min_ready": 1}, False),
        (4, {"min_ready": 2, "ready_hours": 2}, False),
    ],
)
def test_readiness_that_rests_on_a_few_hours_is_pointed_out(left, changes, is_said):
    caution = report_from(planned([left, 500], hours_per_period=10, **changes)).caution
    words = "In 2 months, aircraft with under 5 h left are counted as ready. "
    words += "To forbid that, set “Hours left to count as ready”."
    assert caution == (words if is_said else "")


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ({"name": "H-01", "remaining_hours": 90}, set()),
        ({"name": "H-99", "remaining_hours": 90}, {"stranger"}),
        ({"name": "H-01", "in_hangar_periods": 1}, set()),
        ({"name": "H-01", "in_hangar_periods": 1, "remaining_hours": 90}, {"renewed"}),
    ],
)
def test_each_note_appears_only_when_it_should(row, expected):
    assert (
        said(report_from(planned([row], demo_fleet("demo"), periods=1, hours_per_period=10)).notes, NOTES) == expected
    )
