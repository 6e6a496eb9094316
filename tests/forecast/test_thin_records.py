"""Records as operators keep them: few readings, coarse gauges, old airframes, and wear that changes."""

import numpy as np
import pytest
from scipy import stats

from fleetdash.analyses.forecast.analysis import forecast
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.tables.kinds.limits import Limit
from tests.forecast.fleets import data_set, knee_fleet, logbook, wearing_fleet
from tests.support import by_name, ranked, read

NOMINAL = "parameter,nominal,upper\nplay,0,10"


def forecast_of(rows, nominal=0, limit=10):
    return forecast(data_set(rows, [Limit("play", nominal, upper=limit)]), ForecastScenario())


def rows_of(limits=NOMINAL, **aircraft):
    lines = [f"{name},{hours},{value}" for name, path in aircraft.items() for hours, value in path.items()]
    return by_name(ranked(read("\n".join(["aircraft,hours,play", *lines]), limits)))


def flat(value, first, count):
    return {first + 100 * step: value for step in range(count)}


COARSE = {"every": 100, "life": 14_000, "gauge": 0.5, "noise": 0.03}
SECOND = {"readings": 2, "noise": 0.05, "airframes": (6000, 9000)}


@pytest.mark.parametrize(
    ("kind", "nominal", "least_used"),
    [
        ({"airframes": (0, 15_000)}, 0, 0.65),
        (SECOND, 0, 0.6),
        (SECOND, None, 0.45),
        (COARSE, 0, 0.3),
        (COARSE, None, 0.25),
        (COARSE | {"readings": 25, "gauge": 2}, None, 0.25),
        ({"every": 100, "life": 14_000, "noise": 0.2}, None, 0.25),
    ],
    ids=["old airframes", "two readings", "and no nominal", "coarse", "and no nominal", "long and coarse", "noisy"],
)
def test_lives_hold_and_are_not_timid(kind, nominal, least_used):
    fleets = [logbook(seed, **kind) for seed in range(20)]
    used = np.concatenate([forecast_of(rows, nominal).remaining / left for rows, left in fleets])
    assert (used <= 1).mean() >= 0.88
    assert used.max() < 2
    assert np.median(used) >= least_used


@pytest.mark.parametrize("count", [5, 50])
def test_an_aircraft_that_has_begun_to_wear_fast_is_first_and_flagged(count):
    fleets = [logbook(seed, count, readings=9, every=100, noise=0.08, speeding=3) for seed in range(10)]
    for rows, left in fleets:
        found = forecast_of(rows)
        assert np.flatnonzero(found.paths.fleet.has_sped_up).tolist() == [0]
        # Now and then a steady aircraft truly has less left.
        assert found.order[0] in (0, left.argmin())
        assert 0.5 < found.remaining[0] / left[0] < 1.1
    row = ranked(data_set(fleets[0][0], [Limit("play", upper=10)]))["aircraft"][0]
    assert (row["wearing_faster"], row["poor_fit"], "Rate changed (faster): play" in row["note"]) == (True, True, True)


def test_two_fast_steps_are_enough():
    hours = (500, 1000, 1500, 2000)
    steady = {"A": (1.6, 3.1, 4.9, 6.4), "B": (1.2, 2.6, 3.7, 5.1), "C": (1.9, 3.5, 5.6, 7.2)}
    paths = {name: dict(zip(hours, values, strict=True)) for name, values in steady.items()}
    row = rows_of(**paths, D={500: 1.5, 1000: 3, 1500: 4.6, 1600: 6, 1700: 7.5})["D"]
    assert (row["rank"], 1 < row["remaining"] < 172) == (1, True)


def test_readings_that_do_not_move_near_the_limit_earn_no_long_life():
    rows = rows_of(A=flat(8, 8000, 4), B=flat(9.9, 9400, 3), C=flat(6, 6700, 4))
    assert 1 < rows["B"]["remaining"] < 500
    assert [(row["status"], row["thin_evidence"]) for row in rows.values()] == [("ok", True)] * 3


@pytest.mark.parametrize("limits", [NOMINAL, "parameter,upper\nplay,10"])
def test_a_coarse_gauge_that_has_not_moved_still_bounds_the_life(limits):
    rows = rows_of(limits, A=flat(8, 13_524, 4), B=flat(8, 9441, 3), C=flat(3, 6704, 5))
    # They were simulated with these hours left.
    assert 1 < rows["A"]["remaining"] < 3153
    assert 1 < rows["B"]["remaining"] < 2449


def test_rounded_readings_on_a_line_leave_the_gauges_doubt():
    line = {500: 1, 1000: 2, 1500: 3, 2000: 4}
    # Lines through those roundings leave 2,444 to 3,714 h.
    assert 1200 < rows_of(A=line, B=line, C=line)["A"]["remaining"] < 2800


def test_two_readings_are_not_stretched_over_the_airframes_hours():
    pairs = {"A": (2.9, 3.5), "B": (6.3, 6.8), "C": (8.5, 9.2), "D": (1.4, 2)}
    rows = rows_of(**{name: {8400: first, 8600: second} for name, (first, second) in pairs.items()})
    assert 1300 < rows["D"]["remaining"] < 2667


@pytest.mark.parametrize("value", [0, 0.3, 4])
@pytest.mark.parametrize("count", [2, 30])
def test_a_lone_aircraft_that_never_moves_gets_a_finite_time_to_inspect_again(value, count):
    row = rows_of("parameter,upper\nplay,10", A=flat(value, 5000, count))["A"]
    assert (row["status"], row["extrapolated"], row["thin_evidence"]) == ("ok", True, True)
    assert 0 < row["remaining"] < 1.5 * 100 * count


def test_one_reading_leans_on_the_fleet_and_with_no_fleet_the_reason_is_given():
    line = {hours: hours / 200 + 0.01 for hours in range(0, 1900, 300)}
    row = rows_of(A=line, B=line, C=line, D={7000: 6})["D"]
    assert (400 < row["remaining"] < 800, row["thin_evidence"]) == (True, True)
    row = rows_of(A={7000: 6}, B={300: 1}, C={900: 2}, D={1500: 4})["A"]
    assert (row["status"], row["remaining"], row["note"]) == ("too-few-readings", None, "Too few readings: play.")


@pytest.mark.parametrize(("finished", "least_used"), [(1, 0.25), (3, 0.45), (25, 0.65)])
def test_a_knee_is_learned_from_finished_paths(finished, least_used):
    used = []
    for seed in range(8):
        rows, lives = knee_fleet(seed, finished)
        found = forecast_of(rows, None, limit=1)
        used += (found.remaining / (lives - found.hours))[lives > 0].tolist()
    # A straight line would promise some five times the truth.
    assert np.mean(np.array(used) <= 1) >= 0.85
    assert np.median(used) > least_used


def test_a_knee_is_learned_from_parts_that_were_taken_off_just_short_of_the_limit():
    rows, lives = knee_fleet(1, 25, 40)
    found = forecast_of([row for row in rows if row[3] < 0.85], None, limit=1)
    assert (found.gamma_life <= lives)[lives > 0].mean() >= 0.85


def test_a_young_fleet_is_told_to_inspect_again_and_keeps_its_order():
    data, lives = wearing_fleet("straight", 1, 40, (0.3, 0.3))
    result = ranked(data)
    rows = [by_name(result)[f"A{number}"] for number in range(40)]
    third_furthest = sorted(data.readings.value[data.readings.aircraft == number].max() for number in range(40))[-3]
    assert {row["extrapolated"] for row in rows} == {True}
    assert [rows[0]["experience_level"], rows[0]["experience_age"]] == pytest.approx([third_furthest, 295], rel=0.03)
    assert rows[0]["note"].startswith("Inspect again within")
    assert 1.5 * 300 < np.median([row["gamma_life"] for row in rows]) < 2 * 300
    wear_rates = [
        np.polyfit(*np.array([data.readings.time, data.readings.value])[:, data.readings.aircraft == n], 1)[0]
        for n in range(40)
    ]
    assert stats.spearmanr([row["remaining"] for row in rows], wear_rates).statistic < -0.8
    assert len({row["remaining"] for row in rows}) == 40
    assert all(row["gamma_life"] < life for row, life in zip(rows, lives, strict=True))


def test_a_mature_fleet_is_seldom_extrapolated_or_thin():
    rows = [row for row in ranked(wearing_fleet("straight", 1, 60, (0.4, 2))[0])["aircraft"] if row["status"] == "ok"]
    assert np.mean([row["extrapolated"] for row in rows]) < 0.2
    assert not any(row["thin_evidence"] for row in rows)


def test_due_soon_and_not_measured_lately_go_by_the_inspections_and_not_by_the_airframes():
    def result(airframe):
        lines = [
            f"A{n},{airframe + hours},{hours / 300 + n / 10:.2f},{'' if n == 0 and hours > 400 else hours / 900:.4}"
            for n in range(4)
            for hours in range(0, 900, 100)
        ]
        return ranked(read("\n".join(["aircraft,hours,play,oil", *lines]), "parameter,upper\nplay,10\noil,10"))

    for each in (result(0), result(20_000)):
        assert each["horizon"] == 200
        assert [row["aircraft"] for row in each["aircraft"] if "Not measured lately: oil" in row["note"]] == ["A0"]


def straight(rate, until, start=0):
    return {hours: round(start + rate * hours + 0.02 * (-1) ** (hours // 100), 2) for hours in range(0, until + 1, 100)}


BOTH_SIDES = "parameter,nominal,lower,upper\nplay,50,40,60"


def test_between_two_limits_wear_either_way_is_forecast_alike_and_ranked_together():
    rising = {f"U{n}": straight(0.005, 1000, 50) for n in range(3)}
    falling = {f"D{n}": {at: 100 - value for at, value in straight(0.005, 1000, 50).items()} for n in range(3)}
    rows = rows_of(BOTH_SIDES, **rising, **falling)
    assert rows["D0"]["remaining"] == pytest.approx(rows["U0"]["remaining"], rel=1e-3)
    assert 600 < rows["U0"]["remaining"] < 1000
    more = rows_of(BOTH_SIDES, **rising, **falling, U3=straight(0.005, 300, 50), D3=straight(-0.007, 1000, 50))
    assert more["U0"]["remaining"] == pytest.approx(rows["U0"]["remaining"], rel=0.1)
    assert (more["D3"]["rank"], more["D3"]["remaining"] < 429) == (1, True)


def test_aircraft_that_do_not_wear_do_not_shorten_the_lives_of_those_that_do():
    rows = rows_of(A=straight(0.005, 1000), B=straight(0.005, 1000), C=straight(0, 1000), D=straight(0, 1000))
    assert 450 < rows["A"]["remaining"] < 1000 < rows["C"]["remaining"]


def test_one_reading_far_ahead_of_what_its_hours_allow_comes_first():
    fleet = {f"A{n}": straight(0.005 + n / 10_000, 1000) for n in range(5)}
    row = rows_of(**fleet, N={100: 3})["N"]
    assert (row["rank"], row["remaining"] < 300, row["thin_evidence"]) == (1, True, True)


def test_a_life_that_counts_on_wear_slowing_down_says_what_the_present_rate_leaves():
    run_in = {
        f"F{n}": {at: round(10 * (at / (1800 + 50 * n)) ** 0.5, 2) for at in range(0, 2400, 100)} for n in range(8)
    }
    rows = rows_of(**run_in, R=straight(0.01, 300))
    assert "At its present rate it has about 7" in rows["R"]["note"]
    assert rows["R"]["thin_evidence"]


def test_a_knee_that_has_begun_is_not_counted_twice():
    rows = knee_fleet(2, 12, 0)[0]
    life = max(row[2] for row in rows if row[0] == 0) / 1.05
    found = forecast_of([row for row in rows if row[0] > 0 or row[2] < 0.9 * life], None, limit=1)
    truly = forecast_of(rows, None, limit=1).paths.exceeded_at[0] - found.hours[0]
    assert 0.3 < found.remaining[0] / truly < 1


def test_a_latest_reading_that_shortens_a_life_without_proving_anything_is_named():
    def row(latest):
        fleet = {f"A{n}": straight(0.004 + n / 10_000, 1900) for n in range(6)}
        return rows_of(**fleet, N=straight(0.004, 900) | {1000: latest})["N"]

    rows = [row(latest) for latest in np.arange(4, 4.4, 0.02).round(2)]
    assert any("may show faster wear" in each["note"] for each in rows)
    assert all(each["poor_fit"] for each in rows if each["remaining"] < 0.6 * rows[0]["remaining"])
