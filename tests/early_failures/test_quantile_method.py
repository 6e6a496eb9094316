import numpy as np
import pytest
from scipy import stats

from fleetdash.models.early_failures.quantile_method import (
    accuracy,
    lives_at,
    mean_first_failures,
    quantile_mttf,
    reduced_lives,
)


def test_the_papers_listing_1():
    assert reduced_lives(3, 50, 0.8) == pytest.approx([0.196125, 0.233761, 0.263144], abs=1e-6)
    assert quantile_mttf(np.array([3000.0, 2010, 2580]), 50, 0.8) == pytest.approx(10895.4, rel=1e-5)


@pytest.mark.parametrize(("failures", "units", "variation"), [(3, 50, 0.8), (1, 10, 0.3), (8, 9, 1.5), (2, 400, 0.8)])
def test_whole_simulated_fleets_confirm_the_coverage_bias_and_scatter(failures, units, variation):
    """These fleets are drawn in full by NumPy's own generator, and sorted."""
    first = np.sort(np.random.default_rng(units).wald(1, variation**-2, (20_000, units)))[:, :failures]
    estimates, found = (
        (first / reduced_lives(failures, units, variation)).mean(axis=1),
        accuracy(failures, units, variation, 0.9),
    )
    assert 0.88 <= np.mean((estimates / found.high <= 1) & (estimates / found.low >= 1)) <= 0.92
    assert (1 - estimates.mean(), estimates.std()) == pytest.approx((found.bias, found.scatter), abs=0.01)
    assert mean_first_failures(failures, units, variation) == pytest.approx(first.mean(axis=0), rel=0.02)


@pytest.mark.parametrize("variation", [0.01, 0.8, 10])
def test_the_generator_inverts_scipys_distribution(variation):
    scores = np.linspace(-6, 4, 23)
    shares = stats.invgauss(variation**2, scale=variation**-2).cdf(lives_at(scores, variation))
    assert stats.norm.ppf(shares) == pytest.approx(scores, abs=1e-4)
