import numpy as np
import pytest
from scipy import special
from statsmodels.tsa.arima_process import arma_acovf

import fraccoint_sm as fc
from tests.support import literal_filter


def test_type2_is_the_filtered_innovations(rng):
    shocks = rng.standard_t(5, 60)
    x = fc.simulate.arfima(60, 0.7, ar=0.5, ma=0.3, cov=4.0, innovations=shocks)
    u = literal_filter(x, 0.7)
    np.testing.assert_allclose(
        u[1:] - 0.5 * u[:-1], 2 * (shocks[1:] + 0.3 * shocks[:-1])
    )


def stationary_draws(rng, *args, **options):
    return np.array(
        [
            fc.simulate.arfima(*args, method="stationary", rng=rng, **options)
            for _ in range(3000)
        ]
    )


def test_stationary_series_have_the_exact_covariance_from_the_first_row(rng):
    d, cov = np.array([0.3, -0.2]), np.array([[1.0, 0.5], [0.5, 1.0]])
    x = stationary_draws(rng, 6, d, cov=cov)
    # Moving-average weights, summed far enough for these memories.
    lags = np.arange(400_000)
    psi = [np.cumprod(np.r_[1, (lags[:-1] + v) / (lags[:-1] + 1)]) for v in d]
    for a, b, lag in [(0, 0, 0), (0, 0, 5), (1, 1, 1), (0, 1, 1), (1, 0, 1)]:
        expected = cov[a, b] * psi[a][lag:] @ psi[b][: len(lags) - lag]
        products = x[:, lag, a] * x[:, 0, b]
        assert abs(products.mean() - expected) < 3.5 * products.std() / np.sqrt(3000)
    assert x[:, 0, 0].var() == pytest.approx(
        special.gamma(0.4) / special.gamma(0.7) ** 2, rel=0.08
    )


def test_stationary_arma_has_forgotten_its_start(rng):
    x = stationary_draws(rng, 2, 0.0, ar=0.8, ma=0.5)
    assert x[:, 0].var() == pytest.approx(
        arma_acovf([1, -0.8], [1, 0.5], 1)[0], rel=0.08
    )


def test_triangular_has_the_stated_memory_and_correlation():
    data = fc.simulate.triangular(20_000, [2, -1], dx=[1, 0.6], de=0.3, rho=-0.8, rng=0)
    error = fc.fracdiff(data.y - 2 * data.x1 + data.x2, 0.3)
    shocks = fc.fracdiff(data[["x1", "x2"]], [1, 0.6])
    assert error.corr(shocks.sum(axis=1)) == pytest.approx(-0.8, abs=0.01)
    np.testing.assert_allclose([error.std(), *shocks.std()], 1, atol=0.02)


def test_common_components_mixes_the_components():
    components = fc.simulate.arfima(50, [1, 0.4], rng=5)
    mixed = fc.simulate.common_components(
        50, [1, 0.4], loadings=[[1, 0], [2, 3]], rng=5
    )
    np.testing.assert_allclose(mixed["y2"], components @ [2, 3])
    default = fc.simulate.common_components(50, [1, 0.4], rng=5)
    np.testing.assert_allclose(default.sum(axis=1), np.sqrt(2) * components[:, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.arfima(0, 0.3), "nobs must be an integer of at least 1"),
        (lambda s: s.arfima(9, np.nan), "d must be a finite number"),
        (lambda s: s.arfima(9, 0.5, method="stationary"), "-0.5 < d < 0.5"),
        (lambda s: s.arfima(9, 0, ar=1, method="stationary"), "stationary AR part"),
        (lambda s: s.arfima(9, [0, 0], cov=[[1, 2], [2, 1]]), "positive definite"),
        (lambda s: s.arfima(9, 0, innovations=np.ones(8)), r"shape \(9, 1\)"),
        (lambda s: s.triangular(9, rho=1), "rho must lie strictly"),
        (lambda s: s.triangular(9, [1, 1], dx=[1, 1, 1]), "dx must have 1 or 2"),
        (lambda s: s.common_components(9, [1, 0], loadings=np.eye(3)), "2 columns"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call(fc.simulate)


def test_one_component_is_a_fractional_noise():
    alone = fc.simulate.common_components(50, [0.4], rng=0)
    np.testing.assert_allclose(alone["y1"], fc.simulate.arfima(50, 0.4, rng=0))
