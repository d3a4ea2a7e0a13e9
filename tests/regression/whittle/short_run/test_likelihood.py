import numpy as np
import pytest
from statsmodels.tools.numdiff import approx_fprime
from statsmodels.tsa.stattools import levinson_durbin_pacf

import fraccoint_sm as fc
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm.regression.whittle.plain.rotation import System
from fraccoint_sm.regression.whittle.short_run.information import hessian, information
from fraccoint_sm.regression.whittle.short_run.parameters import lag_polynomials
from fraccoint_sm.regression.whittle.short_run.resampling import WildSampler
from fraccoint_sm.regression.whittle.short_run.system import Settings, fit_system
from fraccoint_sm.regression.whittle.short_run.table import FilterTable, band_rows
from tests.support import literal_filter


def profile_of(data, r, order=1, terms=1, bandwidth=100, volatility=None):
    values, nobs = np.asarray(data), len(data)
    time = np.vander(np.arange(float(nobs)), terms, increasing=True)
    system = System(values[:, :r], values[:, r:], time, Band(bandwidth))
    free = np.full(values.shape[1], np.nan)
    return fit_system(system, Settings(order, volatility, free, r > 1))[1]


@pytest.mark.parametrize("d", [-0.7, 0.0, 0.49, 1.0, 1.5, 2.3])
def test_the_table_is_the_weighted_and_lagged_filter(d, rng):
    x, weights = rng.normal(size=(200, 2)).cumsum(axis=0), rng.uniform(1, 2, 200)
    band = Band(40, 3)
    filtered = np.vstack([np.zeros((2, 2)), literal_filter(x, d)])
    expected = band_rows(weights * filtered[:-2].T, band)
    actual = FilterTable(x, band, 2, weights).at(d)[:, 2]
    np.testing.assert_allclose(actual, expected, atol=1e-8 * np.abs(expected).max())


def test_lag_polynomials_are_those_of_statsmodels():
    partial = np.array([0.8, -0.5, 0.3])
    expected = levinson_durbin_pacf(np.append(1, partial))[0]
    np.testing.assert_allclose(-lag_polynomials(partial[None])[0][0, 1:], expected)


@pytest.mark.parametrize(("r", "order", "terms"), [(1, 1, 1), (2, 3, 2), (2, 0, 1)])
@pytest.mark.parametrize(
    "memory", [None, [1.3, -1.1, 0.2, 3.1]], ids=["near", "outside"]
)
def test_the_gradient(r, order, terms, memory, rng):
    data = fc.simulate.common_components(300, [1, 1, 0.5, 0.1], rng=0)
    profile = profile_of(data, r, order, terms, volatility=True)
    likelihood = profile.fit.likelihood
    point = profile.best.point + 0.003 * rng.normal(size=len(profile.best.point))
    if memory:  # where every penalty is at work
        point[likelihood.layout.memory] = memory
    gradient = likelihood.evaluate(point)[1]
    numeric = approx_fprime(
        point, lambda p: likelihood.evaluate(p)[0], 2e-5, centered=True
    )
    np.testing.assert_allclose(gradient, numeric, rtol=1e-4, atol=1e-3)


def test_the_information_is_near_the_hessian_for_the_slopes():
    data = fc.simulate.triangular(2000, [1, 1], dx=1, de=0.2, rho=0.5, rng=0)
    profile = profile_of(data, 1, bandwidth=400)
    likelihood, point = profile.fit.likelihood, profile.best.point
    approximate = information(likelihood, point)
    exact = hessian(likelihood, point, approximate.diagonal() ** -0.5)
    variances = [
        np.linalg.inv(matrix).diagonal()[:2] for matrix in (approximate, exact)
    ]
    np.testing.assert_allclose(*variances, rtol=0.25)


def test_a_wild_sample_without_changes_of_sign_is_nearly_the_data():
    """Only the rescaling of the shocks to the band's covariance separates them."""
    data = fc.simulate.vecm(601, [-0.1, 0.1], [1, -2], rho=5, rng=0).to_numpy() * [
        1,
        100,
    ]
    profile = profile_of(data, 1, order=2, bandwidth=300)
    y, x = WildSampler(profile.fit.likelihood, profile.best.point).sample(np.ones(601))
    assert (np.abs(np.hstack([y, x]) - data) < 0.02 * data.std(axis=0)).all()
