import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fleetdash.models.forecast.line_fit import fit_line
from fleetdash.models.forecast.paths import Paths

NO_NOMINAL = np.array([np.nan])


def one_path(time, value):
    return Paths(np.zeros(len(time), dtype=np.intp), np.array(time, float), np.array(value, float))


def least_squares(design, drift):
    solution, scatter, *_ = np.linalg.lstsq(design, drift)
    return solution, scatter[0] / (len(drift) - design.shape[1]) * np.linalg.inv(design.T @ design)


def test_the_papers_figure_2_has_rate_half_and_spread_a_tenth():
    fit = fit_line(one_path([0, 1, 2, 3], [0, 0.805505, 1.305505, 1.194495]), NO_NOMINAL)
    assert (fit.rate[0], fit.rate_sd[0]) == pytest.approx((0.5, 0.1), rel=1e-5)


def test_the_start_is_the_nominal_or_else_the_first_reading():
    path = one_path([100, 200, 300], [3, 5, 7])
    assert fit_line(path, np.array([1.0])).rate[0] == pytest.approx(0.02)
    from_reading = fit_line(path, NO_NOMINAL)
    assert (from_reading.start_time[0], from_reading.start_value[0], from_reading.rate[0]) == (100, 3, 0.02)


@pytest.mark.parametrize(
    ("time", "nominal"), [([100], 0), ([0, 100], 0), ([100, 100, 100], 0), ([0, 100], np.nan), ([50, 50, 90], np.nan)]
)
def test_one_inspection_after_the_start_gives_no_fit(time, nominal):
    assert not fit_line(one_path(time, np.arange(len(time))), np.array([float(nominal)])).fitted[0]


@given(st.integers(0, 10_000))
def test_many_paths_at_once_match_lstsq_on_each(seed):
    random = np.random.default_rng(seed)
    times = [np.cumsum(random.uniform(50, 150, random.integers(2, 16))) for _ in range(5)]
    drifts = [
        0.01 * t + random.choice([0, 0.02]) * np.maximum(t - 600, 0) + random.normal(0, 0.2, len(t)) for t in times
    ]
    paths = Paths(np.repeat(np.arange(5), list(map(len, times))), np.concatenate(times), np.concatenate(drifts))
    fit = fit_line(paths, np.zeros(5))
    for index, (time, drift) in enumerate(zip(times, drifts, strict=True)):
        (rate,), ((variance,),) = least_squares(time[:, None], drift)
        p_value = np.nan
        if len(time) >= 9:
            (early, change), cov = least_squares(np.column_stack([time, np.maximum(time - time[-6], 0)]), drift)
            p_value = 2 * stats.t.sf(abs(change) / np.sqrt(cov[1, 1]), len(time) - 2)
            if p_value < 0.05:
                rate, variance = early + change, cov.sum()
                assert (fit.origin_time[index], fit.origin_value[index]) == pytest.approx((time[-6], early * time[-6]))
        assert fit.change_p_value[index] == pytest.approx(p_value, nan_ok=True, rel=1e-6)
        assert (fit.rate[index], fit.rate_sd[index]) == pytest.approx((rate, np.sqrt(variance)))


def test_steady_wear_is_taken_for_a_change_one_time_in_twenty():
    count, time = 8000, np.arange(1.0, 13)
    value = np.tile(time, count) + np.random.default_rng(1).normal(0, 0.3, count * len(time))
    fit = fit_line(Paths(np.repeat(np.arange(count), len(time)), np.tile(time, count), value), np.zeros(count))
    assert fit.rate_changed.mean() == pytest.approx(0.05, abs=0.007)


@given(st.floats(1e-4, 10), st.floats(-1e4, 1e4))
def test_rounding_error_is_no_change_of_rate(rate, start):
    time = np.arange(20) * 33.3
    assert not fit_line(one_path(time, start + rate * time), NO_NOMINAL).rate_changed[0]
