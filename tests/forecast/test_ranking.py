import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleetdash.analyses.forecast import one_aircraft, ranking
from fleetdash.analyses.forecast.scenario import OneAircraftScenario, RankingScenario
from fleetdash.errors import InputError
from fleetdash.reports.forecast import one_aircraft as aircraft_report
from fleetdash.reports.forecast import ranking as ranking_report
from fleetdash.reports.plotly_figure import plotly_figure
from tests.support import FILES, both_methods, by_name, ranked, read, three_aircraft

HEADER = "aircraft,hours,wear\n"


def straight(name, rate, until=400, extra=""):
    return "".join(f"{name},{hours},{rate * hours}{extra}\n" for hours in range(0, until + 1, 100))


def test_the_reference_three_aircraft():
    result = ranked(three_aircraft(), method="paper")
    first, second, third = result["aircraft"]
    assert (first["aircraft"], first["rank"], first["hours"], first["limiting_parameter"]) == (
        "A-102",
        1,
        800,
        "pressure",
    )
    assert (first["gamma_life"], first["remaining"]) == pytest.approx((2081.50, 1281.50), rel=1e-5)
    assert (second["gamma_life"], second["limiting_parameter"]) == (pytest.approx(2382.26, rel=1e-5), "play")
    assert (third["gamma_life"], third["median_life"]) == pytest.approx((3877.85, 4557.80), rel=1e-5)
    assert result["fleet"]["random_aircraft_gamma_life"] == pytest.approx(2155.96, rel=1e-5)
    assert result["fleet"]["first_failure_gamma_life"] == pytest.approx(2081.50, rel=1e-5)


def test_wear_that_triples_is_forecast_at_its_later_rate():
    data = read(FILES / "faster-wear.csv", limit=10)
    assert ranked(data, method="paper")["aircraft"][0]["median_life"] == pytest.approx(2333, rel=0.02)
    assert ranked(data, method="paper", significance=0)["aircraft"][0]["median_life"] > 3500


def test_awkward_aircraft_are_listed_and_never_shown_as_safe():
    result = ranked(read(FILES / "awkward-aircraft.csv", limit=10), method="paper")
    assert [(row["aircraft"], row["status"], row["rank"], row["remaining"]) for row in result["aircraft"]] == [
        ("over", "exceeded", 1, 0),
        ("007", "ok", 2, 700),
        ("gap", "ok", 3, 1600),
        ("single", "too-few-readings", None, None),
        ("flat", "no-drift", None, None),
    ]
    assert by_name(result)["flat"]["chance_through_horizon"] is None


@both_methods
def test_the_chance_of_lasting_the_hours_left_is_gamma(method):
    left = ranked(three_aircraft(), method=method, gamma=0.8)["aircraft"][0]["remaining"]
    first = ranked(three_aircraft(), method=method, gamma=0.8, horizon=left)["aircraft"][0]
    assert first["chance_through_horizon"] == pytest.approx(0.8)


def test_groups_and_the_number_due_with_known_lives():
    text = straight("A", 0.02, extra=",x") + straight("B", 0.01, 900, ",x") + straight("C", 0.005, extra=",y")
    result = ranked(read("aircraft,hours,wear,base\n" + text + "D,1,0,y", limit=10), method="paper", horizon=150)
    assert (result["fleet"]["expected_due"], result["fleet"]["no_forecast_count"]) == (2, 1)
    assert [
        (group["group"], group["expected_due"], group["first_failure_gamma_life"], group["first_failure_remaining"])
        for group in result["groups"]
    ] == [("x", 2, 500, 100), ("y", 0, 2000, 1600)]


@both_methods
def test_a_bad_cell_withholds_a_forecast_but_not_an_exceedance(method):
    text = HEADER + straight("A", 0.01) + straight("B", 0.01) + "B,500,1O.5\n" + straight("C", 0.03) + "C,500,?"
    result = by_name(ranked(read(text, limit=10), method=method))
    assert [result[name]["status"] for name in "ABC"] == ["ok", "too-few-readings", "exceeded"]
    assert "“1O.5” is not a number" in result["B"]["note"]


@both_methods
def test_an_earlier_reading_over_the_limit_is_not_forgotten(method):
    row = ranked(read(HEADER + "A,0,0\nA,100,11\nA,200,1\nA,300,2", limit=10), method=method)["aircraft"][0]
    assert (row["status"], row["remaining"], row["note"]) == ("exceeded", 0, "Was over the limit: wear.")


@both_methods
def test_parameters_with_no_forecast_are_named(method):
    text = "aircraft,hours,wear,leak,rattle\n" + straight("A", 0.01, extra=",,1")
    result = ranked(read(text, "parameter,max\nwear,10\nleak,5"), method=method)
    assert result["aircraft"][0]["not_forecast"] == ["leak", "rattle"]
    assert "want of a limit: “rattle”" in result["warnings"][0]


@both_methods
def test_no_limits_at_all_is_refused(method):
    with pytest.raises(InputError, match="No limit is set for “wear”"):
        ranked(read(HEADER + straight("A", 0.01)), method=method)


def test_the_replay_matches_rankings_of_the_earlier_readings():
    lines = (FILES / "faster-wear.csv").read_text().splitlines()
    scenario = OneAircraftScenario(method="paper", parameter="wear")
    replay = one_aircraft.run(scenario, read("\n".join(lines), limit=10)).wear.replay
    files = ["\n".join(lines[:end]) for end in range(4, len(lines) + 1)]
    earlier = [ranked(read(text, limit=10), method="paper")["aircraft"][0] for text in files]
    assert replay.times.tolist() == [row["hours"] for row in earlier]
    assert replay.gamma_life == pytest.approx([row["gamma_life"] for row in earlier])


READING = st.tuples(
    st.sampled_from("ABC"), st.sampled_from([0, 50, 100, 200, 300]), st.integers(-6, 11), st.integers(0, 9)
)


@given(st.lists(READING, min_size=1, max_size=20), st.sampled_from(["", "0"]), st.sampled_from([0.3, 0.5, 0.9]))
def test_any_fleet_gives_a_consistent_ranking_and_reports(readings, nominal, gamma):
    text = "aircraft,hours,wear,leak\n" + "\n".join(",".join(map(str, reading)) for reading in readings)
    data = read(text, f"parameter,nominal,min,max\nwear,{nominal},-5,10\nleak,{nominal},,12")
    result = ranking.run(RankingScenario(method="paper", gamma=gamma), data)
    rows, surer = result.to_json()["aircraft"], by_name(ranked(data, method="paper", gamma=0.99))
    left = [row["remaining"] for row in rows if row["rank"]]
    assert left == sorted(left)
    assert all(surer[row["aircraft"]]["remaining"] <= row["remaining"] for row in rows if row["rank"])
    assert all(row["remaining"] == 0 for row in rows if row["status"] == "exceeded")
    views = [
        one_aircraft.run(
            OneAircraftScenario(method="paper", gamma=gamma, aircraft=row["aircraft"], parameter=name), data
        )
        for row in rows
        for name in (None, "wear")
    ]
    for report in (ranking_report.report(result), *map(aircraft_report.report, views)):
        assert json.dumps([plotly_figure(chart) for chart in report.charts], allow_nan=False)


@both_methods
def test_the_unit_of_time_only_scales_the_lives(method):
    lines = [line.split(",") for line in (FILES / "three-aircraft.csv").read_text().splitlines()[1:]]
    text = "aircraft,megacycles,parameter,value\n" + "\n".join(f"{a},{float(t) / 1e4},{p},{v}" for a, t, p, v in lines)
    small = ranked(read(text, FILES / "three-aircraft-limits.csv"), method=method)
    usual = ranked(three_aircraft(), method=method)
    lives = np.array([[row["gamma_life"] for row in result["aircraft"]] for result in (small, usual)])
    assert lives[0] * 1e4 == pytest.approx(lives[1])
    assert (small["time_unit"], small["horizon"], usual["horizon"]) == ("megacycles", 0.05, 500)


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        ("A,3000,1\nA,3100,3\nA,3200,5\nA,3300,7\nA,3400,9", "far ahead of the line"),
        ("A,100,4\nA,200,7\nA,300,9\nA,310,1\nA,400,4", "as if replaced"),
    ],
)
def test_a_line_that_the_readings_contradict_is_flagged(readings, words):
    result = ranking.run(RankingScenario(method="paper"), read(HEADER + readings, "parameter,nominal,max\nwear,1,10"))
    assert words in result.to_json()["aircraft"][0]["note"]
    assert ranking_report.report(result).points[-1].text == "Some readings of A do not fit their trend."
