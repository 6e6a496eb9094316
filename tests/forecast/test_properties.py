"""What a planner expects of any forecast, on seeded fleets of every kind."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleetdash.analyses.forecast.analysis import forecast
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.tables.kinds.limits import Limit
from tests.forecast.fleets import WEAR, data_set, knee_fleet, logbook, wearing_fleet
from tests.support import read

LOGBOOKS = {
    "old airframes": {"airframes": (0, 15_000)},
    "two readings": {"readings": 2, "airframes": (6000, 9000)},
    "coarse": {"every": 100, "life": 14_000, "gauge": 0.5},
    "noisy": {"count": 8, "readings": 8, "noise": 0.5},
    "speeding": {"readings": 9, "every": 100, "speeding": 4},
}
every_kind = pytest.mark.parametrize("kind", [*LOGBOOKS, *WEAR, "knee", "untidy"])


def fleet(kind, seed, count=12):
    """Rows of wear towards a limit of 10."""
    if kind in LOGBOOKS:
        return np.array(logbook(seed, **LOGBOOKS[kind])[0])
    if kind == "knee":
        return np.array(knee_fleet(seed, 4)[0]) * [1, 1, 1, 10]
    readings = wearing_fleet("straight" if kind == "untidy" else kind, seed, count)[0].readings
    value = 10 * readings.value
    if kind == "untidy":
        value += np.random.default_rng(seed).standard_cauchy(len(value)).clip(-30, 30) / 10
    return np.column_stack([readings.aircraft, readings.parameter, readings.time, value.round(2)])


def left(rows, gamma=0.9, **limit):
    limits = [Limit(f"p{number}", **(limit or {"upper": 10})) for number in range(int(rows[:, 1].max()) + 1)]
    return forecast(data_set(rows.tolist(), limits), ForecastScenario(gamma=gamma)).remaining


def assert_names_do_not_matter(rows):
    renamed = np.random.default_rng(1).permutation(int(rows[:, 0].max()) + 1)
    shuffled = np.column_stack([renamed[rows[:, 0].astype(int)], rows[:, 1:]])
    assert left(shuffled)[renamed] == pytest.approx(left(rows), rel=1e-7)


@every_kind
def test_renaming_aircraft_changes_nothing(kind):
    assert_names_do_not_matter(fleet(kind, 1))


def test_nor_does_it_where_the_fleet_is_so_large_that_it_is_sampled():
    rows = fleet("straight", 1, 340)
    again = rows + np.outer(np.random.default_rng(2).normal(0, 0.3, len(rows)), [0, 0, 0, 1]) + [0, 1, 0, 0]
    assert_names_do_not_matter(np.vstack([rows, again]))


@every_kind
@pytest.mark.parametrize("nominal", [None, 0])
def test_a_tighter_limit_never_lengthens_a_life(kind, nominal):
    rows = fleet(kind, 2 if nominal is None else 3)
    limits = [{"upper": each} for each in (40, 12, 10, 9.99, 9.5, 8, 6)] + [{"upper": 6, "lower": -2}]
    lives = np.array([left(rows, nominal=nominal, **limit) for limit in limits])
    assert (np.diff(lives, axis=0) <= 1e-6).all()


@every_kind
def test_a_higher_confidence_never_lengthens_a_life_and_every_life_is_finite(kind):
    lives = np.array([left(fleet(kind, 4), gamma) for gamma in (0.5, 0.9, 0.999999)])
    assert np.isfinite(lives).all()
    assert (np.diff(lives, axis=0) <= 1e-6).all()


@every_kind
def test_one_ordinary_reading_on_another_aircraft_moves_a_life_little(kind):
    moves = []
    for seed in range(4):
        rows = fleet(kind, seed)
        aircraft = int(np.bincount(rows[:, 0].astype(int))[1:].argmax()) + 1
        own = np.flatnonzero(rows[:, 0] == aircraft)
        if len(own) == 2:
            later = 2 * rows[own[rows[own, 2].argmax()]] - rows[own[rows[own, 2].argmin()]]
            before, after = left(rows), left(np.vstack([rows, later]))
        else:
            before, after = left(np.delete(rows, own[rows[own, 2].argmax()], axis=0)), left(rows)
        # A life of a few hours may move by a large share of itself.
        moves += np.delete(np.abs(after - before) / np.maximum(before, 200), aircraft).tolist()
    # In the logbooks of five aircraft, one reading is a twentieth of all that is known.
    assert np.median(moves) < (0.1 if kind in LOGBOOKS else 0.02)
    assert max(moves) < 0.25


@pytest.mark.parametrize("kind", ["two readings", "coarse", "speeds up", "knee"])
def test_units_and_the_gauges_direction_only_scale_the_lives(kind):
    rows = fleet(kind, 5)
    assert left(rows * [1, 1, 60, -1000], lower=-10_000) == pytest.approx(60 * left(rows), rel=1e-5, abs=1e-3)


def test_the_airframes_hours_do_not_lengthen_a_life_once_they_exceed_the_parts():
    rows = np.array(logbook(1, airframes=(5000, 9000))[0])
    assert left(rows + np.array([0, 0, 30_000, 0]), nominal=0, upper=10) == pytest.approx(
        left(rows, nominal=0, upper=10), rel=0.02
    )


@given(
    st.integers(1, 6),
    st.integers(3, 8),
    st.sampled_from([0, 0.3, 1]),
    st.sampled_from([10, 10.5, 12, 40, 999, -50]),
    st.sampled_from([1, -1]),
    st.integers(0, 99),
)
def test_one_odd_first_reading_never_turns_a_bare_limit_to_the_wrong_side(count, readings, rate, odd, sign, seed):
    random = np.random.default_rng(seed)
    values = 1 + rate * np.arange(readings) + random.normal(0, 0.05, (count, readings))
    values[0, 0] = odd
    lines = [f"A{aircraft},{100 * step},{sign * value:.2f}" for (aircraft, step), value in np.ndenumerate(values)]
    (limit,) = read("\n".join(["aircraft,hours,wear", *lines]), limit=10 * sign).limits
    assert (limit.upper, limit.lower)[::sign] == (10 * sign, None)
