import numpy as np
import pytest
from scipy import stats

from fleetdash.models.reliability.lattice import survival_of
from fleetdash.models.reliability.life_laws import (
    DN,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    TruncatedNormal,
    Uniform,
    Weibull,
)

IN_SCIPY = {
    Exponential(100): stats.expon(scale=100),
    Weibull(100, 0.4): stats.weibull_min(0.4, scale=100),
    Normal(100, 0.1): stats.norm(100, 10),
    TruncatedNormal(100, 2): stats.truncnorm(-0.5, np.inf, 100, 200),
    Lognormal(100, 1.5): stats.lognorm(1.5, scale=100),
    Gamma(100, 0.5): stats.gamma(0.5, scale=100),
    Uniform(100, 0.3): stats.uniform(30, 70),
    DN(100, 0.8): stats.invgauss(0.64, scale=100 / 0.64),
}


@pytest.mark.parametrize("law", IN_SCIPY, ids=lambda law: law.name)
def test_each_law_and_the_general_tools_match_scipy(law):
    peer, shares = IN_SCIPY[law], np.array([1e-6, 0.1, 0.5, 0.99])
    assert law.quantile(shares) == pytest.approx(peer.ppf(shares), rel=1e-6)
    assert law.log_survival(peer.ppf(shares)) == pytest.approx(np.log1p(-shares), rel=1e-6)
    assert (law.mean, law.mean * law.variation) == pytest.approx((peer.mean(), peer.std()))
    assert stats.kstest(law.draw(np.random.default_rng(1), (5000,)), peer.cdf).pvalue > 0.01
    for curve in (survival_of(law), survival_of(law).tabulated()):
        assert (curve.mean, curve.life(0.9)) == pytest.approx((peer.mean(), peer.isf(0.9)), rel=1e-4)


def test_the_gamma_tail_goes_on_past_the_range_of_floating_point():
    assert Gamma(1, 2).log_survival(np.array([2000.0]))[0] == pytest.approx(np.log(2001) - 2000, abs=1e-5)
