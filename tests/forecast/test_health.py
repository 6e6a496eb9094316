import numpy as np
import pytest
from scipy.stats import multivariate_normal

from fleetdash.models.forecast import health
from fleetdash.models.forecast.paths import Paths
from fleetdash.models.forecast.wear_paths import WearPaths


def test_integrating_out_the_levels_agrees_with_the_joint_normal_law():
    age, index, count = np.array([10.0, 40, 70, 90]), np.array([0.05, 0.1, 0.3, 0.45]), np.array([3.0, 2, 1, 1])
    mean, covariance, noise = np.array([0.02, 0.9]), np.array([[0.02, 0.004], [0.004, 0.01]]), 0.003
    lives, bend = np.array([100.0, 130, 200]), 2.5
    likelihoods, levels = [], []
    for life in lives:
        used = np.expm1(bend * age / life) / np.expm1(bend)
        design = np.column_stack([1 - used, used])
        joint = design @ covariance @ design.T + np.diag(noise / count)
        likelihoods.append(multivariate_normal(design @ mean, joint).logpdf(index))
        levels.append(mean + covariance @ design.T @ np.linalg.solve(joint, index - design @ mean))

    paths, grid = WearPaths(age[:, None], index[:, None], count[:, None]), np.ones((1, 3, 1))
    found, start, end = health.integrate_levels(
        paths, noise, lives[None, :, None], bend * grid, mean[0] * grid, mean[1] * grid, np.linalg.inv(covariance)
    )
    assert np.diff(found.ravel()) == pytest.approx(np.diff(likelihoods))
    assert np.column_stack([start.ravel(), end.ravel()]) == pytest.approx(np.array(levels))


def test_what_is_learned_does_not_depend_on_the_units_order(monkeypatch):
    monkeypatch.setattr(health, "MOST_FITTED", 8)
    random = np.random.default_rng(0)
    lives = random.integers(18, 24, 20) * 10.0
    share = np.tile(np.linspace(0.1, 1, 10), 20)
    unit = np.repeat(np.arange(20), 10)
    index = np.expm1(4 * share) / np.expm1(4) + random.normal(0, 0.03, 200)
    paths, order = WearPaths.of(Paths(unit, share * lives[unit], index)), random.permutation(20)
    one, other = health.learn_health(paths, lives), health.learn_health(paths.take(order), lives[order])
    assert one.mean == pytest.approx(other.mean, rel=1e-12)
    assert (one.noise, one.caution) == pytest.approx((other.noise, other.caution), rel=1e-12)
