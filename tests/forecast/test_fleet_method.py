import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetdash.analyses.due import overview
from fleetdash.analyses.due.scenario import OverviewScenario
from fleetdash.analyses.forecast import backtest, one_aircraft, ranking
from fleetdash.analyses.forecast.analysis import forecast
from fleetdash.analyses.forecast.scenario import (
    BacktestScenario,
    ForecastScenario,
    OneAircraftScenario,
    RankingScenario,
)
from fleetdash.errors import InputError
from fleetdash.models.forecast.fleet_life import FleetLife
from fleetdash.reports.due import overview as overview_report
from fleetdash.reports.forecast import backtest as backtest_report
from fleetdash.reports.forecast import one_aircraft as aircraft_report
from fleetdash.reports.forecast import ranking as ranking_report
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.tables.kinds.demo import demo_fleet
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import Event
from tests.forecast.fleets import WEAR, data_set, failing_fleet, wearing_fleet
from tests.support import by_name, ranked, read

GAMMAS = np.array([0.8, 0.9, 0.95])


def by_fleet(data, **settings):
    return ranked(data, method="fleet", **settings)


def shares_held(fleets):
    """A life holds where the forecast chance of having ended by the true life is above 1 − γ."""
    chances = []
    for data, lives in fleets:
        found = forecast(data, ForecastScenario())
        chances += found.life.probability(lives)[(found.status == "ok") & (lives > found.hours)].tolist()
    return (np.array(chances)[:, None] >= 1 - GAMMAS).mean(axis=0)


@pytest.mark.parametrize("kind", WEAR)
@pytest.mark.parametrize("ages", [(0.1, 1.5), (0.03, 0.6)], ids=["mature", "young"])
def test_stated_lives_hold_as_often_as_stated(kind, ages):
    held = shares_held(wearing_fleet(kind, seed, ages=ages, falling=seed % 2) for seed in range(12))
    assert (held > GAMMAS - 0.04).all()
    # Beyond a fleet's experience, and wherever wear slows down, lives are meant to be cautious.
    if ages[1] > 1 and kind != "slows down":
        assert (held < GAMMAS + np.array([0.14, 0.09, 0.05])).all()


@pytest.mark.parametrize(
    ("kind", "least"), [("straight", 0.75), ("speeds up", 0.8), ("slows down", 0.55), ("jumps", 0.55)]
)
@pytest.mark.parametrize("ages", [(0.1, 1.5), (0.3, 0.6)], ids=["mature", "young"])
def test_caution_leaves_most_of_each_life_to_be_flown(kind, least, ages):
    shares = []
    for data, lives in (wearing_fleet(kind, seed, ages=ages) for seed in range(3)):
        found = forecast(data, ForecastScenario())
        shares += (found.gamma_life / lives)[found.status == "ok"].tolist()
    assert np.median(shares) > least


def test_they_hold_for_lone_aircraft():
    held = shares_held(wearing_fleet("straight", seed, 1, (0.3, 0.7)) for seed in range(60))
    assert (held > GAMMAS - 0.04).all()


def test_they_hold_for_aircraft_with_one_or_two_readings():
    def with_newcomers(seed):
        data, lives = wearing_fleet("straight", seed, 80)
        r = data.readings
        kept = (r.aircraft < 20) | ((r.time > 0) & (r.time < 90))
        rows = zip(r.aircraft[kept], r.parameter[kept], r.time[kept], r.value[kept], strict=True)
        return data_set(rows, data.limits), np.where(np.arange(80) < 20, 0, lives)

    assert shares_held(map(with_newcomers, range(12))) == pytest.approx(GAMMAS, abs=0.05)


def test_they_hold_for_a_health_index_with_two_faults():
    assert shares_held(map(failing_fleet, range(6))) == pytest.approx(GAMMAS, abs=0.055)


def test_the_health_index_ignores_what_is_useless_and_needs_failures():
    result = by_fleet(failing_fleet(1)[0])
    assert [each["parameter"] for each in result["health_index"]["drivers"]] == ["s0", "s1"]
    assert result["health_index"]["ignored"] == ["s2", "s3", "s4"]
    assert [row["status"] for row in result["aircraft"]] == ["ok"] * 60 + ["removed"] * 40
    assert result["aircraft"][0]["basis"] == "a health index, learned from 40 failures"
    with pytest.raises(InputError, match="2 failures cannot teach"):
        by_fleet(failing_fleet(1, failed=2)[0])


@pytest.mark.parametrize(
    ("kind", "words"),
    [("straight", "shows no common change of pace"), ("speeds up", "speeds up"), ("slows down", "slows down")],
)
def test_the_basis_names_the_shape(kind, words):
    row = by_fleet(wearing_fleet(kind, 3, ages=(0.3, 1.2))[0])["aircraft"][-1]
    assert row["basis"] == f"30 aircraft, whose wear {words}"


@pytest.mark.parametrize(("count", "least"), [(1, 0.75), (30, 0.95)])
def test_six_gauges_of_one_wear_count_nearly_as_the_worst_of_them(count, least):
    found = forecast(wearing_fleet("straight", 5, count, (0.6, 0.6), copies=6)[0], ForecastScenario())
    worst = (found.path_life.reshape(count, 6).min(axis=1) - found.hours).sum()
    assert least < found.remaining.sum() / worst <= 1
    independent = FleetLife.independent(found.life.paths, found.life.aircraft, count)
    assert independent.probability(found.gamma_life).mean() > 0.17


def test_independent_parameters_are_not_taken_to_move_together():
    assert not any("together" in warning for warning in by_fleet(demo_fleet("demo"))["warnings"])


def log(changes=None, events=None):
    """Eight aircraft that wear by about 0.5 every 100 h, towards a limit of 10. Keys are A0's hours."""
    random, lines = np.random.default_rng(1), ["aircraft,hours,wear,oil,event"]
    for number in range(8):
        for hours in range(0, 1300, 100):
            wear, oil = hours / 200 * (1 + number / 50) + random.normal(0, 0.05), hours / 900 + random.normal(0, 0.05)
            own = number == 0
            wear, event = (changes(hours, wear) if own and changes else wear), (events or {}).get(hours, "") * own
            lines.append(f"A{number},{hours},{wear:.2f},{oil:.2f},{event}")
    return "\n".join(lines)


def first_aircraft(text, method="fleet"):
    result = ranked(read(text, "parameter,upper\nwear,10\noil,10"), method=method)
    return by_name(result)["A0"], " ".join(result["warnings"])


@pytest.mark.parametrize("method", ["fleet", "paper"])
@pytest.mark.parametrize("event", ["replaced", "Replaced: wear", "замена"])
@pytest.mark.parametrize("read_after_fitting", [True, False])
def test_a_replacement_restarts_that_parameter_alone(method, event, read_after_fitting):
    def renewed(hours, wear):
        return wear - 4 * (hours >= 800 if read_after_fitting else hours > 800)

    row, _ = first_aircraft(log(renewed, {800: event}), method)
    assert (row["median_life"], row["poor_fit"]) == (pytest.approx(2800, rel=0.05), False)


def test_a_part_replaced_at_its_limit_is_as_new_before_it_is_measured():
    row, _ = first_aircraft(log(lambda hours, wear: 1.7 * wear, {1200: "replaced wear"}))
    assert (row["status"], row["median_life"] > 2500) == ("ok", True)


@pytest.mark.parametrize("event", ["failed", "retired"])
def test_an_ended_record_is_removed_from_the_ranking_and_the_counts(event):
    result = by_fleet(read(log(events={1200: event}), "parameter,upper\nwear,10"))
    last = result["aircraft"][-1]
    assert (last["aircraft"], last["status"], last["rank"], last["remaining"]) == ("A0", "removed", None, None)
    assert [result["fleet"][key] for key in ("aircraft_count", "removed_count", "no_forecast_count")] == [7, 1, 0]


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ({500: "failed"}, "so that record goes on"),
        ({500: "not replaced"}, "“not replaced”"),
        ({500: "replaced"}, "steps back"),
    ],
)
def test_a_doubtful_event_changes_nothing_and_is_reported(events, words):
    row, warnings = first_aircraft(log(events=events))
    assert (row["gamma_life"], words in warnings) == (first_aircraft(log())[0]["gamma_life"], True)


def test_an_unmarked_reset_is_flagged_and_forecast_as_a_new_part():
    row, warnings = first_aircraft(log(lambda hours, wear: wear - 4 * (hours >= 800)))
    assert (row["poor_fit"], "unmarked reset" in warnings) == (True, True)
    assert row["median_life"] == pytest.approx(2800, rel=0.06)


@pytest.mark.parametrize(("at", "slip"), [(600, 4), (600, -2.5), (1200, -5)])
def test_a_wild_reading_is_flagged_and_does_not_move_the_forecast(at, slip):
    row, warnings = first_aircraft(log(lambda hours, wear: wear + slip * (hours == at)))
    assert (row["poor_fit"], f"wild reading: A0 (wear, {at:,} h)" in warnings) == (True, True)
    assert row["gamma_life"] == pytest.approx(first_aircraft(log())[0]["gamma_life"], rel=0.015)


@pytest.mark.parametrize(
    ("slip", "most"),
    [
        (lambda h, wear: 300 if h == 1200 else wear, 0.02),
        # It is then the only aircraft to have worn further, so it does teach a little caution.
        (lambda h, wear: wear + 3 * (h > 800), 0.08),
        (lambda h, wear: wear - 20 * (h < 200), 0.02),
    ],
    ids=["a typo", "a step", "placeholders"],
)
def test_one_odd_aircraft_leaves_the_others_nearly_alone(slip, most):
    clean, odd = (by_name(by_fleet(read(log(each), "parameter,upper\nwear,10")))["A7"] for each in (None, slip))
    assert clean["gamma_life"] * (1 - most) < odd["gamma_life"] < clean["gamma_life"] * 1.02


def test_a_leap_is_flagged_but_wear_that_has_long_been_speeding_up_is_not():
    assert "leaps ahead" in first_aircraft(log(lambda hours, wear: wear + 3 * (hours == 1200)))[1]
    assert "leaps ahead" not in first_aircraft(log(lambda hours, wear: 9 * 1.4 ** (hours / 100 - 12)))[1]


def test_a_stuck_gauge_earns_no_long_life():
    assert first_aircraft(log(lambda hours, wear: 0))[0]["remaining"] < 2200


@pytest.mark.parametrize(
    ("noise", "times"),
    [(1.2, [0, 450, 900]), (0.5, range(0, 600, 100)), (0.2, [0, 500]), (0.1, [0, 100, 200, 300] * 3)],
)
def test_noise_and_few_readings_are_not_taken_for_a_shape(noise, times):
    def fleet(seed):
        random = np.random.default_rng(seed)
        lives = random.lognormal(np.log(2000), 0.25, 60)
        rows = [(n, 0, t, 10 * t / life + random.normal(0, noise)) for n, life in enumerate(lives) for t in times]
        return data_set(rows, [Limit("wear", upper=10)]), lives

    # All these lives lie beyond the fleet's experience, so they are meant to be cautious.
    assert shares_held(map(fleet, range(6)))[1] > 0.87
    assert by_fleet(fleet(0)[0])["aircraft"][0]["basis"].endswith("no common change of pace")


ROW = st.tuples(st.integers(0, 3), st.integers(0, 1), st.integers(0, 8), st.sampled_from([0, 0.5, 1, 2, 3, 5, 12, -4]))
EVENT = st.builds(Event, st.just(0), st.integers(-1, 1), st.integers(0, 9), st.sampled_from(["replaced", "failed"]))
LIMITS = [Limit("a", upper=10), Limit("a", 0, -3, 10), Limit("a", lower=-1), Limit("a", 5, 0)]


@settings(max_examples=25)
@given(st.sets(ROW, min_size=1, max_size=30), st.sampled_from(LIMITS), st.lists(EVENT, max_size=2))
def test_any_readings_give_consistent_reports(rows, limit, events):
    data = data_set(rows, [limit, Limit("b", upper=4)], sorted(events))
    result = ranking.run(RankingScenario(), data)
    for row in result.to_json()["aircraft"]:
        assert row["status"] != "ok" or 0 <= row["gamma_life"] <= (row["median_life"] or np.inf)
    reports = [
        ranking_report.report(result),
        overview_report.report(overview.run(OverviewScenario(), data)),
        aircraft_report.report(one_aircraft.run(OneAircraftScenario(), data)),
        backtest_report.report(backtest.run(BacktestScenario(), data)),
    ]
    json.dumps([plotly_figure(chart) for report in reports for chart in report.charts], allow_nan=False)
