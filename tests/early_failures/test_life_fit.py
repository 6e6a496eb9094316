import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from fleetdash.models.early_failures.empirical import empirical_steps
from fleetdash.models.early_failures.life_fit import fit_life
from fleetdash.models.early_failures.lives import Lives, Tally, expected_failures
from fleetdash.models.reliability.life_laws import DN, FITTABLE, Exponential, Lognormal, Weibull


def in_scipy(law):
    if isinstance(law, DN):
        return stats.invgauss(law.shape**2, scale=law.scale / law.shape**2)
    return (stats.lognorm if isinstance(law, Lognormal) else stats.weibull_min)(law.shape, scale=law.scale)


def censored_sample(law, size, cut, seed):
    random = np.random.default_rng(seed)
    life, watched = in_scipy(law).rvs(size, random_state=random), random.uniform(0.2 * cut, cut, size)
    return np.minimum(life, watched), life <= watched


def lives_of(time, failed, count=None):
    return Lives.of(
        np.array(time, float), np.array(failed), np.ones(len(time)) if count is None else np.array(count, float)
    )


def mean(law):
    return law.mean


@pytest.mark.parametrize(
    "law", [DN(900, 0.8), DN(900, 0.03), DN(900, 4), Weibull(900, 0.7), Lognormal(900, 1.2), Exponential(900)], ids=repr
)
def test_the_laws_match_scipy(law):
    shares, reference = np.array([1e-8, 0.02, 0.5, 0.99]), in_scipy(law)
    time = law.quantile(shares)
    assert reference.cdf(time) == pytest.approx(shares, rel=1e-6)
    assert law.log_survival(time) == pytest.approx(np.log1p(-shares), rel=1e-6)
    assert law.log_failed(time) == pytest.approx(np.log(shares), rel=1e-5)
    assert law.log_density(time) == pytest.approx(reference.logpdf(time))
    assert law.mean == pytest.approx(reference.mean())


@pytest.mark.parametrize("truth", [DN(1000, 0.6), Weibull(1000, 2), Lognormal(1000, 0.7)], ids=repr)
@pytest.mark.parametrize("size", [60, 5000])
def test_a_censored_fit_matches_a_direct_search_on_scipys_likelihood(truth, size):
    time, failed = censored_sample(truth, size, 1500, seed=size)

    def minus_log_likelihood(logs):
        law = in_scipy(type(truth)(*np.exp(logs)))
        return -law.logpdf(time[failed]).sum() - law.logsf(time[~failed]).sum()

    start = np.log([truth.scale, truth.shape])
    best = optimize.minimize(minus_log_likelihood, start, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9})
    fit = fit_life(lives_of(time, failed), type(truth), 0.9)
    assert (fit.law.scale, fit.law.shape) == pytest.approx(np.exp(best.x), rel=1e-5)
    assert fit.log_likelihood == pytest.approx(-best.fun)


def test_a_complete_dn_sample_has_tweedies_closed_form():
    time = np.random.default_rng(5).wald(3.6, 1.7, 46)
    law = fit_life(lives_of(time, np.ones(46, bool)), DN, 0.9).law
    assert (law.mean, law.shape**2) == pytest.approx((time.mean(), time.mean() * np.mean(1 / time) - 1), rel=1e-5)


def test_the_bounds_on_a_lognormal_median_are_students():
    logs = np.random.default_rng(6).normal(5, 0.5, 12)
    half_width = stats.sem(logs) * stats.t.ppf(0.95, 11)
    found = fit_life(lives_of(np.exp(logs), np.ones(12, bool)), Lognormal, 0.9).bounds(lambda law: law.scale)
    assert (found.low, found.high) == pytest.approx(np.exp(logs.mean() + np.array([-1, 1]) * half_width), rel=1e-3)


def test_90_percent_likelihood_bounds_cover_88_to_92_percent():
    held = []
    for seed in range(1500):
        found = fit_life(lives_of(*censored_sample(Weibull(1000, 2), 40, 800, seed)), Weibull, 0.9, shape=2).bounds(
            mean
        )
        held.append(found.low <= Weibull(1000, 2).mean <= (found.high or np.inf))
    assert 0.88 <= np.mean(held) <= 0.92


def test_they_do_so_too_where_five_failures_must_fix_the_shape():
    held = []
    for seed in range(500):
        lives = np.sort(np.random.default_rng(seed).weibull(2, 30))
        found = fit_life(lives_of(np.minimum(lives, lives[4]), np.arange(30) < 5), Weibull, 0.9).bounds(mean)
        held.append((found.low or 0) <= Weibull(1, 2).mean <= (found.high or np.inf))
    assert 0.86 <= np.mean(held) <= 0.93


def test_with_no_failures_the_lower_bound_is_the_success_run_formula():
    lives = lives_of([1000], [False], [50])
    exponential, dn = fit_life(lives, Exponential, 0.9).bounds(mean), fit_life(lives, DN, 0.9, 0.8).bounds(mean)
    assert (exponential.estimate, exponential.low, exponential.high) == (
        None,
        pytest.approx(50_000 / math.log(10)),
        None,
    )
    assert in_scipy(DN(dn.low, 0.8)).sf(1000) ** 50 == pytest.approx(0.1)


def test_a_mean_that_runs_off_with_the_shape_is_declared_open():
    fit = fit_life(lives_of([200, 400, 1500, 1500], [True, True, True, False], [1, 1, 1, 5000]), DN, 0.9)
    assert not fit.shape_is_known
    assert fit.bounds(mean).high is None
    assert fit.bounds(lambda law: law.quantile(0.001)).high < 1e4


ROW = st.tuples(st.sampled_from([0.01, 1, 99, 100, 101, 5e4]), st.booleans(), st.sampled_from([1, 2, 100_000]))


@given(st.lists(ROW, min_size=1, max_size=4), st.sampled_from(list(FITTABLE.values())), st.sampled_from([None, 0.2, 3]))
def test_awkward_samples_give_ordered_finite_bounds_and_true_probabilities(rows, family, shape):
    fit = fit_life(lives_of(*zip(*rows, strict=True)), family, 0.9, shape)
    found = fit.bounds(mean)
    values = [value for value in (found.low, found.estimate, found.high) if value is not None]
    assert values == sorted(values)
    assert all(0 < value < math.inf for value in values)
    assert all(((law.survival(np.array([0, 1, 1e9])) * 2 - 1) ** 2 <= 1).all() for law in fit.edge)


def test_plotting_positions_lie_half_way_up_scipys_kaplan_meier_steps():
    time, failed = censored_sample(Weibull(10, 2), 40, 15, seed=1)
    lives = lives_of(np.ceil(time), failed)
    curve = stats.ecdf(stats.CensoredData.right_censored(np.ceil(time), ~failed)).cdf.evaluate
    ages, surviving = empirical_steps(lives).plotting_positions()
    assert ages.tolist() == lives.exact.time.tolist()
    assert 1 - surviving == pytest.approx((curve(ages) + curve(ages - 0.5)) / 2)


def test_failures_among_survivors_match_simulated_lives():
    life = in_scipy(DN(1000, 0.5)).rvs(400_000, random_state=2)
    simulated = sum(count * np.mean(life[life > age] <= age + 300) for age, count in ((200, 30), (900, 10)))
    survivors = Tally(np.array([200.0, 900]), np.array([30.0, 10]))
    assert expected_failures(survivors, DN(1000, 0.5), np.array([300.0]))[0] == pytest.approx(simulated, rel=0.01)
