import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from fleetdash.models.forecast.fleet_life import FleetLife, any_of, gamma_life, mean_of
from fleetdash.models.forecast.time_to_limit import TimeToLimit


def law(rate, sd, upper=np.inf, lower=np.inf, origin=0.0, reached=np.inf):
    return TimeToLimit(*np.broadcast_arrays(*map(np.atleast_1d, (origin, upper, lower, rate, sd, reached))))


@pytest.mark.parametrize(("gamma", "printed"), [(0.8, 17.12), (0.9, 15.92), (0.95, 15.05)])
def test_lives_printed_by_buryak_2022(gamma, printed):
    assert gamma_life(law(0.5, 0.1, upper=10.0).probability, 1, gamma, 3)[0] == pytest.approx(printed, abs=0.005)


@given(st.floats(1e-3, 10), st.floats(0, 0.5), st.floats(0.1, 1e3), st.floats(0.5, 0.9999), st.booleans())
def test_the_solver_matches_the_closed_form_rising_or_falling(rate, spread, margin, gamma, falling):
    sd = rate * spread
    one = law(-rate, sd, lower=margin, origin=7.0) if falling else law(rate, sd, upper=margin, origin=7.0)
    expected = 7 + margin / (rate + sd * stats.norm.ppf(gamma))
    assert gamma_life(one.probability, 1, gamma, 100)[0] == pytest.approx(expected, rel=1e-9)


def test_drift_away_from_the_limit_has_no_life():
    assert gamma_life(law(-0.5, 0.1, upper=10.0).probability, 1, 0.9, 10)[0] == np.inf


def test_the_density_integrates_to_the_distribution_with_two_limits():
    both = law(0.1, 0.3, upper=10.0, lower=4.0, origin=2.0)
    area, _ = integrate.quad(lambda t: both.density(np.array([t]))[0], 0, 40, points=[2])
    assert area == pytest.approx(both.probability(np.array([40.0]))[0], rel=1e-7)


def test_a_reading_over_the_limit_overrules_the_line():
    assert gamma_life(law(0.001, 0.0001, upper=10.0, reached=300.0).probability, 1, 0.9, 300)[0] == pytest.approx(300)


def test_aircraft_and_groups_match_simulated_lines():
    random = np.random.default_rng(3)
    rate, sd = np.array([0.5, -0.1, 0.4, 0.45]), np.array([0.1, 0.2, 0.1, 0.05])
    upper, lower = np.array([10, 8, 9, 10.0]), np.array([np.inf, 5, np.inf, np.inf])
    fleet = FleetLife.independent(law(rate, sd, upper, lower), np.array([0, 0, 1, 1]), 2)
    level = random.normal(rate, sd, (200_000, 4)) * 19
    failed = ((level >= upper) | (level <= -lower)).reshape(-1, 2, 2).any(axis=2)

    each, whole = fleet.probability(np.full(2, 19.0)), np.zeros(2, dtype=np.intp)
    assert each == pytest.approx(failed.mean(axis=0), abs=0.004)
    assert mean_of(each, whole, 1)[0] == pytest.approx(failed.mean(), abs=0.004)
    assert any_of(each, whole, 1)[0] == pytest.approx(failed.any(axis=1).mean(), abs=0.004)
