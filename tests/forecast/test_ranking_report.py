"""The ranking's headline, points, key figures and tables, against its result."""

import re
from dataclasses import replace

import pytest

from fleetdash.analyses.forecast.cautions import PAPER_CAUTION
from fleetdash.errors import InputError
from fleetdash.phrases import figure
from fleetdash.tables.kinds.demo import DEMO_ID, demo_fleet
from fleetdash.tables.kinds.readings import NO_READINGS
from tests.forecast.small_fleet import (
    HEADER,
    SETTINGS,
    caution_of,
    fleet,
    headline_of,
    left,
    life_at,
    log,
    points_of,
    readings,
    result,
    young,
)
from tests.report_checks import check_report, report_from
from tests.support import both_methods, by_name, ranked, read


def due_and_life(printed, with_a_forecast):
    """The second and fourth figures."""
    due, life = printed["fleet"]["expected_due"], printed["fleet"]["random_aircraft_gamma_life"]
    return (
        ("Due within 350 h", figure(round(due, 1)), f"expected, of {with_a_forecast} with a forecast", None),
        ("80 % life (γ-resource)", life_at(life), "of an aircraft drawn at random", None),
    )


@both_methods
def test_a_sound_fleet(method):
    found = result("ranking", fleet(G=(2000, 800, "retired")), method=method, **SETTINGS)
    printed = found.to_json()
    least = left(by_name(printed)["A"]["remaining"])
    due, life = due_and_life(printed, 6)
    check_report(
        found,
        headline=f"A is first: with 80 % confidence it has about {least} left, limited by wear.",
        figures=[
            ("Least hours left", least, "A: due soon", "warning"),
            due,
            ("Over a limit", "0", "of 6 aircraft", None),
            life,
        ],
        caution=caution_of(found),
    )


@both_methods
def test_aircraft_over_a_limit_and_without_a_forecast(method):
    found = result("ranking", fleet("F,700,?,\n", G=(1300, 1400), H=(1400, 1700)), method=method, **SETTINGS)
    printed = found.to_json()
    due, life = due_and_life(printed, 7)
    least = left(by_name(printed)["A"]["remaining"])
    check_report(
        found,
        headline="2 aircraft are over a limit: H and G.",
        points=[
            f"A is next: with 80 % confidence it has about {least} left, limited by wear.",
            "There is no forecast for F.",
        ],
        figures=[
            ("Least hours left", "0 h", "H: over a limit", "risk"),
            due,
            ("Over a limit", "2", "1 more with no forecast", "risk"),
            life,
        ],
        caution=caution_of(found),
    )
    report = report_from(found)
    assert [point.control.aircraft for point in report.points] == ["A", "F"]
    assert [row["control"].action for row in report.tables[0].rows[:2]] == ["replacement"] * 2
    assert report.charts[0].series[0].alarms == [0, 1]


def test_the_ranking_where_nothing_can_be_forecast():
    check_report(
        result("ranking", read(HEADER + "A,100,1,\nB,100,2,", limit=10), method="paper", **SETTINGS),
        headline="No aircraft has a forecast; the table says why.",
        figures=[
            ("Least hours left", "—", "A: no forecast: few readings", "warning"),
            ("Due within 350 h", "—", "expected, of 0 with a forecast", None),
            ("Over a limit", "0", "2 more with no forecast", "warning"),
            ("80 % life (γ-resource)", "—", "of an aircraft drawn at random", None),
        ],
        caution=PAPER_CAUTION,
    )


def test_the_ranking_where_nothing_flies():
    found = result("ranking", read(HEADER + readings("A", 2000, 500, "retired"), limit=10))
    check_report(found, headline="Every aircraft is removed.", figures=[], caution="")


def test_the_ranking_counts_in_the_datas_own_unit():
    report = report_from(result("ranking", read(log().replace("hours", "cycles"), limit=10), **SETTINGS))
    assert [each.label for each in report.figures[:2]] == ["Least cycles left", "Due within 350 cycles"]
    assert f"it has about {report.figures[0].value} left" in report.answer
    assert report.figures[0].value.endswith(" cycles")


def test_a_fleet_without_readings_says_so():
    with pytest.raises(InputError, match="This fleet has no readings") as refusal:
        result("ranking", replace(demo_fleet(DEMO_ID), readings=NO_READINGS, limits=()))
    assert refusal.value.field == "readings"


def test_with_replaced_parts_the_resource_counts_from_today_and_the_table_has_dates():
    found = result("ranking", demo_fleet(DEMO_ID))
    printed, report = found.to_json(), report_from(found)
    resource = report.figures[3]
    assert resource.label == "90 % life from today (γ-resource)"
    assert resource.value == left(printed["fleet"]["random_aircraft_remaining"])
    assert "due_date" in [column.key for column in report.tables[0].shown_columns]
    assert re.fullmatch(
        r"H-03 is next: due for Swashplate play by \d+ \w+ \d{4}, at 90 % confidence.", report.points[0].text
    )


def test_so_it_does_where_records_began_at_very_different_ages():
    lines = [f"A{n},{3000 * n + at},{at / 100 + n / 10}," for n in range(4) for at in range(0, 600, 100)]
    assert "from today" in report_from(result("ranking", read(HEADER + "\n".join(lines), limit=10))).figures[3].label


def test_the_download_keeps_its_columns_and_digits_while_the_page_shows_fewer():
    found = result("ranking", fleet(), **SETTINGS)
    table, first = report_from(found).tables[0], found.to_json()["aircraft"][0]
    values = [first[key] for key in ("note", "basis", "hours", "gamma_life", "median_life")]
    assert table.cells()[1] == [
        1,
        "A",
        "Due soon",
        first["remaining"],
        "wear",
        first["chance_through_horizon"],
        *values,
    ]
    assert len(table.shown_columns) == 7


@both_methods
def test_points_name_doubtful_readings_and_parameters_with_no_forecast(method):
    wild = read(re.sub(r"C,600,[\d.]+", "C,600,9", log()), limit=10)
    assert points_of("ranking", wild, method=method) == ["Some readings of C do not fit their trend."]
    unlimited = read(log().replace("event", "rattle").replace(",\n", ",1\n"), "parameter,max\nwear,10")
    assert points_of("ranking", unlimited, method=method)[-1] == "Some parameters have no forecast on 6 aircraft."


def test_a_point_names_an_aircraft_that_wears_faster():
    assert points_of("ranking", fleet("F,700,3.8,\nF,800,5.1,\nF,900,6.4,\n")) == ["F has begun to wear faster."]


def test_a_young_fleet_is_told_when_to_inspect_again():
    within = left(ranked(young(8))["aircraft"][0]["remaining"])
    assert (
        headline_of("ranking", young(8))
        == f"A0 is first: inspect it again within about {within}, for wear, to be 90 % sure."
    )


@both_methods
def test_a_point_names_who_lost_most_since_the_last_version(method):
    later = replace(fleet(D=(1000, 900), F=(2100, 600)), version=2, previous=fleet)
    before, now = (by_name(ranked(each, method=method))["D"] for each in (fleet(), later))
    lost = figure(before["gamma_life"] - now["gamma_life"], 2)
    assert points_of("ranking", later, method=method) == [
        f"D lost most life since the last version: about {lost} h, from rank {before['rank']} to {now['rank']}."
    ]
    assert points_of("ranking", replace(fleet(), version=2, previous=fleet), method=method) == []


def test_who_moved_tells_gains_and_new_parts_from_losses_and_has_statuses_in_words():
    new_part = "A,1000,,replaced\nA,1100,1,\nA,1200,2.1,\nA,1300,3,\n"
    later = replace(fleet(new_part, B=(1500, 1600), D=(3000, 900), G=(2000, 500)), version=2, previous=fleet)
    report = report_from(result("ranking", later, method="paper"))
    rows = {row["aircraft"]: row for row in report.tables[1].rows}
    assert [rows[name]["standing"] for name in "BDAG"] == [
        "Went over a limit",
        "Longer life",
        "Part replaced",
        "New to the fleet",
    ]
    assert (rows["B"]["previous_status"], rows["B"]["status"]) == ("In limits", "Over a limit")
    assert not any("lost" in point.text for point in report.points)
