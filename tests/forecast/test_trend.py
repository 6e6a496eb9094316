"""The parts of the fleet method, each against the same mathematics written another way."""

import numpy as np
import pytest
from scipy import stats

from fleetdash.models.forecast.fleet_life import gamma_life, path_lives
from fleetdash.models.forecast.fleet_trend import fit_fleet_trend, positive_mean
from fleetdash.models.forecast.gauge import gauge_step
from fleetdash.models.forecast.histories import EXTRA_RATE, weigh_histories
from fleetdash.models.forecast.path_trend import path_trends
from fleetdash.models.forecast.time_left import NEVER, SCORES, TimeLeft, quantiles_of_draws, quantiles_of_law
from fleetdash.models.forecast.trend_filter import Models, filter_part_way, run_filter
from fleetdash.models.forecast.wear_paths import WearPaths

AGE = np.array([7.0, 8.1, 8.9, 10.5, 11.0, 12.2])
WEAR = np.array([0.12, 0.2, 0.33, 0.41, 0.58, 0.8])
PATH = WearPaths(AGE[:, None], WEAR[:, None], np.ones((6, 1)))


def models(growth=0.0, scatter=0.0, wander=0.0):
    return Models(*np.array([growth, scatter, wander], dtype=float)[:, None, None])


def generalised_least_squares(scatter, wander, *more_columns):
    """Counted back from the latest reading, the level and rate there are two coefficients of a regression."""
    back = AGE[-1] - AGE
    near, far = np.minimum.outer(back, back), np.maximum.outer(back, back)
    precision = np.linalg.inv(np.eye(len(AGE)) + scatter * near + wander * near**2 * (3 * far - near) / 6)
    design = np.column_stack([np.ones_like(back), -back, *more_columns])
    covariance = np.linalg.inv(design.T @ precision @ design)
    coefficients = covariance @ design.T @ precision @ WEAR
    misses = WEAR - design @ coefficients
    return coefficients, covariance, misses @ precision @ misses


@pytest.mark.parametrize(("scatter", "wander"), [(0, 0), (4, 0), (0, 1), (0.3, 0.05)])
def test_the_filter_is_generalised_least_squares(scatter, wander):
    found = run_filter(PATH, models(0, scatter, wander), ramps=(2,))
    coefficients, covariance, squares = generalised_least_squares(scatter, wander)
    assert [found.level[0].item(), found.rate[0].item()] == pytest.approx(coefficients, rel=1e-5)
    spreads = [found.level_variance.item(), found.covariance.item(), found.rate_variance.item()]
    assert spreads == pytest.approx(covariance.ravel()[[0, 1, 3]], rel=1e-5)
    assert found.squares[0].item() == pytest.approx(squares, rel=1e-4)

    with_ramp = generalised_least_squares(scatter, wander, np.maximum(AGE - AGE[-3], 0))[0]
    assert (found.products[1] / found.squares[1]).item() == pytest.approx(with_ramp[2], rel=1e-4)


def test_a_speed_up_is_the_ridge_estimate():
    found, noise, usual = run_filter(PATH, models(), ramps=(2,)), 0.03**2, 0.2
    histories = weigh_histories(found, np.array([4]), np.array([[noise]]), np.array([[usual]]))
    prior = EXTRA_RATE * usual
    design = np.vstack([np.column_stack([np.ones(6), AGE, np.maximum(AGE - AGE[-3], 0)]), [0, 0, noise**0.5 / prior]])
    coefficients, (squares,), *_ = np.linalg.lstsq(design, np.append(WEAR, noise**0.5))
    assert [histories.extra[1].item(), histories.squares[1].item()] == pytest.approx(
        [coefficients[2], squares], rel=1e-4
    )


def test_growth_straightens_the_wear_that_it_describes():
    wear, course = 0.0, [0.0]
    for _ in range(10_000):
        course.append(wear := wear + 1e-4 * 0.5 * (1 + 1.2 * wear) ** 2)
    levels = models(1.2).straightened(np.array(course))
    assert levels[0] == pytest.approx(np.linspace(0, 0.5, 10_001), abs=1e-3)
    assert models(1.2).wear_at(levels)[0] == pytest.approx(course)


def test_the_mean_of_a_positive_normal_is_scipys():
    means = np.array([-8, -1, 0, 0.5, 9.0])
    assert positive_mean(means, np.full(5, 4.0)) == pytest.approx(stats.truncnorm(-means / 2, np.inf, means, 2).mean())


def simulated(count=150, readings=8):
    random = np.random.default_rng(1)
    age, rates = np.arange(readings)[:, None] + random.uniform(0, 50, count), random.normal(0.1, 0.02, count)
    wear = rates * (age - age[0]) + random.normal(0, 0.03, age.shape)
    return WearPaths(age, wear, np.ones_like(age)), rates


def test_the_fleets_noise_and_rates_are_recovered():
    fleet = fit_fleet_trend(simulated()[0], 0)
    best = fleet.weight.argmax()
    assert [each[best, 0] for each in vars(fleet.models).values()] == [0, 0, 0]
    assert fleet.mean_rate[best, 0] == pytest.approx(0.1, rel=0.04)
    # A Student law of 6 degrees of freedom has 1.5 times the variance of its scale.
    assert [fleet.noise[best, 0] ** 0.5, (1.5 * fleet.rate_spread[best, 0]) ** 0.5] == pytest.approx(
        [0.03, 0.02], rel=0.15
    )


def test_the_drawn_rates_cover_the_true_ones():
    paths, rates = simulated(600, 4)
    fleet = fit_fleet_trend(paths, 0)
    draws = path_trends(fleet, paths).draws(np.zeros((len(fleet.weight), paths.size)))
    below = (draws.rate < rates).mean(axis=0)
    assert [(below < share).mean() for share in (0.1, 0.5, 0.9)] == pytest.approx([0.1, 0.5, 0.9], abs=0.07)


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([3, 3, 8, 8], 1),
        ([0.5, 1, 3.5, 8], 0.5),
        ([6, 8, 9.9], 0.1),
        ([0.07, 0.12, 0.33], 0.01),
        ([200, 200], 1),
        ([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.25], 0.25),
        ([120, 140, 180, 160, 260], 20),
        ([*np.arange(20) / 2, 3.17], 0.5),
        (0.0254 * np.array([1, 2, 3, 4, 7]), 0.0254),
        ([0, 0], 0),
    ],
)
def test_the_gauges_step(values, step):
    assert gauge_step(np.array(values, dtype=float)) == pytest.approx(step)


def test_values_that_are_not_rounded_have_no_step_to_speak_of():
    assert gauge_step(np.random.default_rng(1).uniform(0, 10, 30)) < 1e-6


def test_a_table_of_quantiles_gives_back_its_law():
    law, today = stats.lognorm(0.4, scale=700), np.array([1000.0])
    from_draws = quantiles_of_draws(law.ppf((np.arange(509) + 0.5) / 509)[::-1, None])
    times = law.ppf([0.02, 0.1, 0.5, 0.9])[:, None]
    for quantiles in (from_draws, quantiles_of_law(law.cdf, 1, 500)):
        table = TimeLeft(today, quantiles, today * np.inf)
        assert quantiles[2:-2, 0] == pytest.approx(law.ppf(stats.norm.cdf(SCORES[2:-2])), rel=0.01)
        assert table.probability(today + times) == pytest.approx(law.cdf(times), abs=0.003)
        assert table.density(today + times[1:]) == pytest.approx(law.pdf(times[1:]), rel=0.06)
        chances = table.probability(np.geomspace(1, 1e6, 500)[:, None])[:, 0]
        assert (chances[0], chances[-1], (np.diff(chances) >= 0).all()) == (0, pytest.approx(1), True)


@pytest.mark.parametrize("gamma", [1e-4, 0.01, 0.1, 0.5, 0.9, 0.99, 0.9999])
def test_a_life_read_from_the_table_is_the_one_that_a_search_finds(gamma):
    random = np.random.default_rng(3)
    quantiles = np.sort(random.lognormal(6, 1, (len(SCORES), 6)), axis=0)
    quantiles[:, 0] = NEVER
    today = random.uniform(100, 5000, 6)
    reached_at = np.where(np.arange(6) == 1, today - 50, np.inf)
    table = TimeLeft(today, quantiles, reached_at)
    assert path_lives(table, gamma, 1000) == pytest.approx(gamma_life(table.probability, 6, gamma, 1000), rel=1e-9)


@pytest.mark.parametrize("jumps", [[], [300.0, 812.5, 4000.0]])
@pytest.mark.parametrize("gamma", [0.001, 0.5, 0.9, 0.999])
def test_the_search_for_a_life_finds_quantiles_jumps_and_the_start_of_a_level_stretch(gamma, jumps):
    law = stats.weibull_min(np.array([0.3, 1, 8, 200]), scale=900)

    def probability(time):
        level_from_700 = (1 - gamma) * np.minimum(time[5] / 700, 1)
        return np.array([*law.cdf(time[:4]), time[4] >= 812.5, level_from_700, 0, 1])

    expected = [*np.where(law.isf(gamma) > 1e-6, law.isf(gamma), 0), 812.5, 700, np.inf, 0]
    assert gamma_life(probability, 8, gamma, 1000, np.array(jumps)) == pytest.approx(expected, rel=1e-10)


def test_paths_of_unlike_lengths_are_filtered_as_each_would_be_alone():
    lengths = np.array([1, 2, 5, 8, 7])
    paths, model = simulated(5)[0].first(lengths), models(0.5, 0.3, 0.05)
    together = run_filter(paths, model)
    path, known = np.array([3, 3, 4, 2, 0]), np.array([2, 8, 4, 1, 1])
    part_way = filter_part_way(paths, model, path, known)
    for at in range(5):
        alone = run_filter(paths.take(np.array([at])), model)
        cut_short = run_filter(paths.take(path[[at]]).first(known[[at]]), model, ramps=())
        for name in vars(alone):
            assert getattr(together, name)[..., [at]] == pytest.approx(getattr(alone, name))
            assert getattr(part_way, name)[..., [at]] == pytest.approx(getattr(cut_short, name))
