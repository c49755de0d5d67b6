import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from levtool.curves.normal import mixture_quantile, standard_normal


def test_the_standard_normal_is_scipys():
    z = np.append(np.random.default_rng(0).uniform(-10, 10, 10_000), [-np.inf, np.inf])
    below, density = standard_normal(z)
    np.testing.assert_allclose(below, norm.cdf(z), rtol=0, atol=1e-10)
    np.testing.assert_allclose(density, norm.pdf(z), rtol=0, atol=1e-6)


@pytest.mark.parametrize("share", [0.025, 0.975])
@pytest.mark.parametrize("narrowest", [1, 1e-3, 1e-12])
def test_quantiles_of_smooth_and_lumpy_mixtures(share, narrowest):
    rng = np.random.default_rng(1)
    weights = rng.dirichlet(np.ones(6) / 2)
    means, sds = rng.normal(size=(6, 20)), narrowest ** rng.random((6, 20))

    def miss(x, column):
        return weights @ norm.cdf(x, means[:, column], sds[:, column]) - share

    expected = [brentq(miss, -20, 20, args=(column,)) for column in range(20)]
    assert mixture_quantile(weights, means, sds, share) == pytest.approx(expected, abs=1e-7)


def test_a_mixture_with_no_spread_is_its_mean():
    assert mixture_quantile(np.array([0.5, 0.5]), np.zeros((2, 1)), np.zeros((2, 1)), 0.975) == pytest.approx(
        0
    )
