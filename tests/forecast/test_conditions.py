"""Operating conditions, on synthetic fleets whose true wear and true effects are known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fleetdash.analyses.forecast import backtest
from fleetdash.analyses.forecast.analysis import forecast
from fleetdash.analyses.forecast.conditions import corrected
from fleetdash.analyses.forecast.scenario import BacktestScenario, ForecastScenario
from fleetdash.models.forecast.conditions import effect as conditions
from fleetdash.models.forecast.conditions.stretches import Stretches
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import Condition
from tests.forecast.fleets import failing_fleet
from tests.support import by_name, ranked, read

HOVER, NOISE = 2.0, 0.05


def log(seed=0, aircraft=12, inspections=16):
    """Wear of about 1 in 200 h, read every 50 h, and 2 higher in hover."""
    random = np.random.default_rng(seed)
    count = aircraft * inspections
    number = np.repeat(np.arange(aircraft), inspections)
    hours = np.tile(50.0 * np.arange(1, inspections + 1), aircraft)
    wear = 1 + hours * random.lognormal(np.log(0.005), 0.2, aircraft)[number]
    frame = pd.DataFrame({"aircraft": [f"A{each:02}" for each in number], "hours": hours, "wear": wear})
    frame["mode"] = np.where(random.random(count) < 0.3, "hover", "cruise")
    frame["oat"] = random.uniform(-10, 30, count)
    frame["plain"] = wear + random.normal(0, NOISE, count)
    frame["reading"] = frame.plain + HOVER * (frame["mode"] == "hover")
    return frame


def data_of(frame, *names, limit=12, limits=None):
    columns = {"reading": "value"} | dict.fromkeys(names, "condition")
    content = frame[["aircraft", "hours", "reading", *names]].to_csv(index=False, float_format="%.6f")
    return read(content, limits, None if limits else limit, columns=columns)


def values(data):
    return corrected(data).data.readings.value


def said(data):
    return "\n".join(corrected(data).notes)


def lives(data):
    return {name: row["gamma_life"] for name, row in by_name(ranked(data)).items()}


def test_swings_are_what_a_polynomial_fit_leaves():
    random = np.random.default_rng(0)
    path, time, value = np.repeat([0, 1, 2], [1, 4, 20]), np.sort(random.uniform(0, 900, 25)), random.normal(size=25)
    expected = [0.0]
    for span, degree in ((slice(1, 5), 1), (slice(5, 15), 2), (slice(15, 25), 2)):
        expected += list(value[span] - np.polyval(np.polyfit(time[span], value[span], degree), time[span]))
    stretches = Stretches.of(path, time)
    assert stretches.swing(value) == pytest.approx(expected, abs=1e-9)
    assert stretches.freedom.tolist() == [0, 2, 7, 7]


@pytest.mark.parametrize(("limit", "shift", "mode"), [(12, HOVER, "hover"), (-5, 0, "cruise")])
def test_readings_go_to_the_condition_that_is_worst_for_their_limit(limit, shift, mode):
    frame = log()
    data = data_of(frame, "mode", limit=limit)
    assert values(data) == pytest.approx(frame.plain + shift, abs=0.03)
    assert f"as it would read at mode “{mode}”" in said(data)


def test_a_mix_of_groups_and_a_curved_number_is_recovered_under_wear_with_a_knee():
    frame = log(inspections=30)
    frame["plain"] += np.exp((frame.hours - 1500) / 150)
    frame["reading"] = frame.plain + HOVER * (frame["mode"] == "hover") + 0.002 * (frame.oat + 10) ** 2
    shift = values(data_of(frame, "mode", "oat", limit=30)) - frame.plain
    assert shift.std() < 0.03
    assert shift.mean() == pytest.approx(np.quantile(frame.reading - frame.plain, 0.98), abs=0.1)


def test_a_condition_that_scales_the_reading():
    frame = log()
    frame["reading"] = frame.plain * np.where(frame["mode"] == "hover", 1.6, 1)
    assert values(data_of(frame, "mode")) == pytest.approx(1.6 * frame.plain, rel=0.015, abs=0.08)


def test_noisy_settings_that_cluster_are_regimes():
    frame, random = log(), np.random.default_rng(1)
    regime = random.integers(0, 4, len(frame))
    frame["height"] = np.array([0, 10, 20, 20])[regime] + random.normal(0, 0.01, len(frame))
    frame["power"] = np.array([60, 100, 60, 100])[regime]
    frame["reading"] = frame.plain + np.array([0, 3, -2, 0.5])[regime]
    assert values(data_of(frame, "height", "power")) == pytest.approx(frame.plain + 3, abs=0.06)


def test_wild_readings_and_unmarked_replacements_do_not_bend_the_effect():
    frame = log()
    slips = np.zeros(len(frame))
    slips[[5, 70]], slips[107:112] = 900, -2.5
    frame["reading"] += slips
    assert values(data_of(frame, "mode")) == pytest.approx(frame.plain + HOVER + slips, abs=0.05)


@pytest.mark.parametrize(
    ("column", "words"),
    [
        (lambda frame: 7, "never varies"),
        (lambda frame: np.nan, "too few readings"),
        (lambda frame: frame.hours / 3, "moves with age"),
        (lambda frame: frame.wear**2, "moves with age"),
        (lambda frame: np.where(frame.hours > 400, "late", "early"), "moves with age"),
        (lambda frame: frame.groupby("aircraft").wear.transform("max"), "differences between aircraft"),
        (lambda frame: np.where(frame.aircraft < "A06", "north", "south"), "differences between aircraft"),
        (lambda frame: frame.hours / 20 + frame.oat, "no clear effect"),
    ],
)
def test_a_condition_that_teaches_nothing_changes_nothing_and_is_named(column, words):
    frame = log()
    frame = frame.assign(reading=frame.plain + frame.wear**2 / 10, extra=column(frame))
    data = data_of(frame, "extra")
    assert np.array_equal(values(data), data.readings.value)
    assert "No allowance is made for “extra”" in said(data)
    assert words in said(data)


def test_conditions_that_worsen_with_age_stay_in_the_rate():
    frame = log()
    frame["oat"] += frame.hours / 20
    frame["reading"] = frame.plain + 0.05 * frame.oat
    data = data_of(frame, "oat")
    rate = np.polyfit(frame.hours, values(data), 1)[0]
    assert rate == pytest.approx(np.polyfit(frame.hours, frame.reading, 1)[0], rel=0.02)
    assert "kept as wear" in said(data)


def test_an_aircraft_that_usually_meets_worse_than_the_fleet_is_forecast_at_its_own():
    frame = log(aircraft=120, inspections=8)
    is_hot = frame.aircraft == "A00"
    frame["oat"] += 30 * is_hot
    frame["reading"] = frame.plain + 0.05 * frame.oat
    shift = values(data_of(frame, "oat")) - frame.plain
    assert shift[~is_hot].mean() == pytest.approx(0.05 * 30, abs=0.08)
    assert shift[is_hot].mean() == pytest.approx(0.05 * frame.oat[is_hot].median(), abs=0.15)


@pytest.mark.parametrize("mode", ["", "autorotation"])
def test_a_latest_reading_under_unknown_conditions_can_alarm_but_not_reassure(mode):
    frame = log()
    without = lives(data_of(frame.drop(15), "mode"))["A00"]
    frame.loc[15, ["mode", "reading"]] = mode, frame.plain[15] - 1.5
    low = data_of(frame, "mode")
    frame.loc[15, "reading"] = frame.plain[15] + 3
    high = data_of(frame, "mode")
    assert lives(low)["A00"] == pytest.approx(without, rel=0.01)
    assert lives(high)["A00"] < 0.97 * without
    assert "the latest reading of A00" in said(low)


def test_a_lone_odd_regime_is_named_where_nothing_else_varies():
    frame = log().assign(mode="cruise", reading=lambda frame: frame.plain)
    frame.loc[15, "mode"] = "hover"
    assert "the latest reading of A00" in said(data_of(frame, "mode"))


def test_an_aircraft_with_no_condition_on_record_is_still_forecast():
    frame = log()
    whole = lives(data_of(frame, "mode"))["A00"]
    frame.loc[frame.aircraft == "A00", "mode"] = ""
    assert 0.5 * whole < lives(data_of(frame, "mode"))["A00"] < 1.1 * whole


def test_a_slip_in_a_number_is_not_corrected_for():
    frame = log()
    frame["reading"] = frame.plain + 0.05 * frame.oat
    frame.loc[5, "oat"] = 2500
    assert (values(data_of(frame, "oat")) - frame.plain.drop(5)).std() < 0.02


def test_exceedance_is_judged_on_raw_readings():
    frame = log()
    data = data_of(frame, "mode", limit=7)
    result = by_name(ranked(data))
    over = set(frame.aircraft[frame.reading >= 7])
    would_be = set(frame.aircraft[frame.plain + HOVER >= 7.1]) - over
    assert over
    assert would_be
    assert {name for name, row in result.items() if row["status"] == "exceeded"} == over
    assert all(result[name]["remaining"] < 25 for name in would_be)
    assert forecast(data, ForecastScenario()).data is data


def test_a_second_limit_is_met_under_the_opposite_conditions():
    data = data_of(log(), "mode", limits="parameter,nominal,lower,upper\nreading,1.6,-1,12")
    (limit,) = corrected(data).data.limits
    assert (limit.nominal, limit.lower, limit.upper) == pytest.approx((1 + HOVER, -1 + HOVER, 12), abs=0.1)


def test_a_nominal_that_the_reference_would_carry_past_the_limit_is_dropped():
    data = data_of(log(), "mode", limits="parameter,nominal,upper\nreading,1.6,2.5")
    assert corrected(data).data.limits == (Limit("reading", upper=2.5),)


def test_the_correction_owes_nothing_to_names_or_to_the_limits_value(monkeypatch):
    monkeypatch.setattr(conditions, "MOST_FITTED", 100)
    frame = log()
    frame["reading"] += 0.05 * frame.oat
    data = data_of(frame, "mode", "oat")
    assert np.array_equal(values(replace(data, limits=(Limit("reading", upper=500),))), values(data))
    renamed = frame.assign(aircraft=[f"B{99 - int(name[1:])}" for name in frame.aircraft])
    again = values(data_of(renamed, "mode", "oat")).reshape(12, -1)[::-1].ravel()
    assert again == pytest.approx(values(data), rel=1e-9)


def test_lives_hold_against_the_first_raw_reading_over_the_limit():
    outlived = []
    for seed in range(4):
        frame = log(seed, aircraft=20, inspections=90)
        crossed = frame[frame.reading >= 12].groupby("aircraft").hours.min()
        found = pd.Series(lives(data_of(frame[frame.hours <= 1000], "mode")))
        outlived += list(crossed / found[crossed.index])
    assert np.mean(np.array(outlived) >= 1) >= 0.87
    assert np.median(outlived) < 1.5


def test_the_track_record_replays_with_conditions():
    frame = log(inspections=60)
    with_them, without = (
        backtest.run(BacktestScenario(), data_of(frame, *names)).methods["fleet"] for names in (["mode"], [])
    )
    assert with_them.at_gamma.share >= 0.85
    assert not np.allclose(with_them.forecasts.gamma_life.median(), without.forecasts.gamma_life.median())


def test_the_papers_method_says_that_it_makes_no_allowance():
    warnings = ranked(data_of(log(), "mode"), method="paper")["warnings"]
    assert any("no allowance for “mode”" in each for each in warnings)


def test_a_health_index_sees_through_regimes():
    data, _ = failing_fleet(1, failed=20, running=15)
    readings = data.readings
    regime = np.random.default_rng(0).integers(0, 3, (35, 1000))[readings.aircraft, readings.time.astype(int)]
    value = readings.value * np.array([1, 0.6, 1.3])[regime] + 40 * regime * (readings.parameter - 2)
    under = Condition("regime", "", regime.astype(float), ("low", "middle", "high"))
    mixed = replace(data, readings=replace(readings, value=value, conditions=(under,)))
    plain, found = (forecast(each, ForecastScenario()).median_life[20:] for each in (data, mixed))
    assert found == pytest.approx(plain, rel=0.03)
