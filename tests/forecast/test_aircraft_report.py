"""One aircraft's headline, points, key figures and due items, against its result."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from fleetdash.phrases import chance
from fleetdash.tables.kinds.demo import DEMO_ID, demo_fleet
from fleetdash.tables.kinds.readings import NO_READINGS
from tests.forecast.small_fleet import (
    FLEET,
    HEADER,
    SETTINGS,
    caution_of,
    fleet,
    headline_of,
    hours,
    left,
    life_at,
    log,
    points_of,
    result,
    young,
)
from tests.report_checks import check_report, report_from
from tests.support import both_methods, by_name, ranked, read


def latest(age):
    return f"Its latest reading was at {hours(age)}."


def life_figure(row):
    return (
        "80 % life (γ-resource)",
        life_at(row["gamma_life"]),
        f"best guess (median) {life_at(row['median_life'])}",
        None,
    )


@both_methods
@pytest.mark.parametrize(
    ("name", "rank", "rounded", "standing", "colour"),
    [("B", "2", math.ceil, "Due soon", "warning"), ("C", "3", math.floor, "In limits", None)],
)
def test_on_either_side_of_the_horizon(method, name, rank, rounded, standing, colour):
    data = fleet("F,700,?,\n")
    row = by_name(ranked(data, method=method, gamma=0.8))[name]
    horizon = rounded(row["remaining"])
    found = result("drift", data, method=method, aircraft=name, gamma=0.8, horizon=horizon)
    lasts = chance(found.to_json()["chance_through_horizon"])
    check_report(
        found,
        headline=f"With 80 % confidence {name} has about {left(row['remaining'])} left, limited by wear.",
        points=[latest(FLEET[name][1])],
        figures=[
            ("Hours left by wear", left(row["remaining"]), f"{standing}; age {hours(FLEET[name][1])}", colour),
            life_figure(row),
            (f"Chance of lasting {horizon} h", lasts, "from the latest reading", None),
            ("Rank", rank, "of 5; 1 is the most urgent", None),
        ],
        caution=caution_of(found.wear),
    )
    (item,) = report_from(found).tables[0].rows
    assert (item["remaining"], item["standing"]) == (row["remaining"], standing)


@both_methods
def test_over_its_limit(method):
    found = result("drift", fleet(G=(1250, 1400)), method=method, **SETTINGS)
    check_report(
        found,
        headline="G was found over its limit for wear at 1,300 h.",
        points=["wear counts as over its limit until a replacement is recorded.", latest(1400)],
        figures=[
            ("Hours left by wear", "0 h", "Over a limit; age 1,400 h", "risk"),
            life_figure(found.to_json()),
            ("Chance of lasting 350 h", "< 0.1 %", "from the latest reading", None),
            ("Rank", "1", "of 7; 1 is the most urgent", None),
        ],
        caution=caution_of(found.wear),
    )


@both_methods
def test_once_over_its_limit(method):
    report = report_from(result("drift", fleet("A,1100,10.2,\nA,1200,9,\n"), method=method))
    assert report.answer == "A was found over its limit for wear at 1,100 h."
    assert report.points[0].text == "wear is back within its limit, but no replacement is recorded."
    assert report.points[0].control.action == "replacement"


@pytest.mark.parametrize(
    ("more", "headline", "standing", "colour"),
    [
        ("G,300,1,retired\n", "G is out of service. {note}", "Removed", None),
        ("G,300,1,\nG,400,?,\n", "G has no forecast. {note}", "No forecast: bad cell", "warning"),
        (
            "G,0,1,\nG,100,1,\nG,200,1,\nG,300,1,\n",
            "G has no forecast: nothing drifts towards a limit. That does not show it to be safe.",
            "No forecast: no drift",
            "warning",
        ),
        (
            "G,300,1,\n",
            "G has no forecast: a parameter needs a limit, a start value and two later readings.",
            "No forecast: few readings",
            "warning",
        ),
    ],
    ids=["removed", "bad cell", "no drift", "few readings"],
)
def test_one_aircraft_with_no_forecast_shows_no_number(more, headline, standing, colour):
    found = result("drift", fleet(more), method="paper", aircraft="G", **SETTINGS)
    check_report(
        found,
        headline=headline.format(**found.to_json()),
        points=[latest(300)],
        figures=[
            ("Hours left by wear", "—", f"{standing}; age 300 h", colour),
            ("80 % life (γ-resource)", "—", "best guess (median) —", None),
            ("Chance of lasting 350 h", "—", "from the latest reading", None),
            ("Rank", "—", "of 6; 1 is the most urgent", None),
        ],
        caution=caution_of(found.wear),
    )


def test_an_aircraft_whose_life_has_run_out_within_its_limit_is_due_now():
    data = read(HEADER + "A,0,0,\nA,100,4,\nA,200,9,\nA,300,9.9,", limit=10)
    whole, one = (report_from(result(name, data, method="paper")) for name in ("ranking", "drift"))
    assert "it has no hours left" in whole.answer
    assert "A has no hours left" in one.answer
    assert [(each.figures[0].detail, each.figures[0].risk) for each in (whole, one)] == [
        ("A: due now", "risk"),
        ("Due now; age 300 h", "risk"),
    ]


@both_methods
def test_points_name_doubtful_readings_and_parameters_with_no_forecast(method):
    wild = read(re.sub(r"C,600,[\d.]+", "C,600,9", log()), limit=10)
    assert [len(points_of("drift", wild, method=method, aircraft=name)) for name in "BC"] == [1, 2]
    unlimited = read(log().replace("event", "rattle").replace(",\n", ",1\n"), "parameter,max\nwear,10")
    point = report_from(result("drift", unlimited, method=method, aircraft="A")).points[0]
    assert (point.text, point.control.action) == ("There is no forecast for rattle.", "limits")


def test_a_young_aircraft_is_told_when_to_inspect_again():
    within = left(ranked(young(8))["aircraft"][0]["remaining"])
    assert headline_of("drift", young(8)) == f"Inspect A0 again within about {within}, for wear, to be 90 % sure."
    standings = [report_from(result("drift", young(8), horizon=each)).figures[0] for each in (100, 5000)]
    assert [(each.detail, each.risk) for each in standings] == [
        ("Inspect again; age 600 h", None),
        ("Inspect soon; age 600 h", "warning"),
    ]


def test_wearing_faster():
    report = report_from(result("drift", fleet("F,700,3.8,\nF,800,5.1,\nF,900,6.4,\n"), aircraft="F"))
    assert report.points[0].text == "It has begun to wear faster: wear."
    assert (report.figures[0].detail, report.figures[0].risk) == ("Wearing faster; age 900 h", "warning")


def test_it_has_its_own_share_of_the_fleets_notes_and_no_other():
    """Five have a wild reading, and the fleet's note names only four."""
    data = read(re.sub(r"([A-E]),300,[\d.]+", r"\1,300,9", log()), limit=10)
    assert "and 1 more" in " ".join(ranked(data)["warnings"])
    own = {name: result("drift", data, aircraft=name).warnings for name in "EF"}
    assert own == {"E": ("Left out of the forecast as a wild reading: E (wear, 300 h). Check it.",), "F": ()}


def test_on_the_demo_each_headline_names_the_first_due_item_and_no_note_another_aircraft():
    data, kinds = demo_fleet(DEMO_ID), set()
    for name in ("H-03", "H-05", "H-07", "H-11", "H-20"):
        report = report_from(result("drift", data, aircraft=name))
        due = report.tables[0].rows
        assert due[0]["check"] in report.answer
        assert set(re.findall(r"H-\d+", " ".join(report.notes))) <= {name}
        kinds |= {(row["kind"], row["control"].label) for row in due}
    assert kinds == {("scheduled", "Mark as done"), ("forecast", "Record a replacement")}


def test_hours_flown_since_the_latest_reading_come_off_the_key_figure():
    data = demo_fleet(DEMO_ID)
    found = result("drift", data, aircraft="H-03")
    row, status = found.to_json(), data.status.rows.set_index("aircraft")
    flown = status.hours["H-03"] - row["hours"]
    assert flown > 10
    assert report_from(found).figures[0].value == left(row["remaining"] - flown)


def test_a_forecast_that_has_run_out_leaves_no_hours():
    lines = [f"2026-{month:02}-15,A,{100 * month},{month}" for month in range(1, 9)]
    data = read("date,aircraft,hours,wear\n" + "\n".join(lines), limit=10)
    report = report_from(result("drift", data, method="paper", today="2027-01-01"))
    assert report.answer == "Inspect A now: the time forecast for wear has run out."
    assert (report.figures[0].value, report.figures[0].risk) == ("0 h", "risk")


def test_a_later_today_makes_tasks_overdue():
    assert headline_of("drift", demo_fleet(DEMO_ID), aircraft="H-07", today="2027-03-01").startswith(
        "H-07 is overdue for"
    )


def test_an_aircraft_that_only_the_status_table_names_can_be_chosen():
    data = demo_fleet(DEMO_ID)
    data = replace(data, readings=data.readings.of_aircraft(np.arange(1, 6)))
    report = report_from(result("drift", data, aircraft="H-01", method="paper"))
    assert report.answer.startswith("H-01 is due for ")
    assert not report.charts


def test_a_fleet_without_readings_still_has_its_tasks():
    report = report_from(
        result("drift", replace(demo_fleet(DEMO_ID), readings=NO_READINGS, limits=()), aircraft="H-07")
    )
    assert report.answer.startswith("H-07 is due for ")
    assert (report.points[-1].text, report.points[-1].control.action) == (
        "It has no readings, so wear is not forecast.",
        "add-readings",
    )
    assert {row["kind"] for row in report.tables[0].rows} == {"scheduled"}
