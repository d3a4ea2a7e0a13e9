import numpy as np
import pytest
from scipy import signal, special

from fraccoint_sm._spectral.filters import fractional_difference
from fraccoint_sm._spectral.trends import TREND_TERMS, detrend
from tests.support import literal_filter


@pytest.mark.parametrize("d", [-2.3, -0.7, -0.4, 0.0, 0.3, 0.5, 1.0, 1.6, 2.0])
@pytest.mark.parametrize("nobs", [2, 13, 41])
def test_the_filter_is_the_binomial_expansion(d, nobs, rng):
    x = rng.normal(size=(nobs, 2))
    filtered = fractional_difference(x, d)
    np.testing.assert_allclose(filtered, literal_filter(x, d), atol=1e-10)
    assert not np.shares_memory(filtered, x)


def test_whole_negative_orders_are_partial_sums(rng):
    x = rng.normal(size=9)
    np.testing.assert_allclose(fractional_difference(x, -2), np.tri(9) @ np.tri(9) @ x)


def test_a_long_series_matches_scipys_convolution(rng):
    x, lags = rng.normal(size=(200_003, 2)), np.arange(200_003)
    weights = special.binom(0.3, lags) * (-1.0) ** lags
    expected = signal.fftconvolve(x, weights[:, None], axes=0)[: len(x)]
    np.testing.assert_allclose(fractional_difference(x, 0.3), expected, atol=1e-9)


@pytest.mark.parametrize("terms", range(6))
def test_detrending_is_least_squares_on_powers_of_time(terms, rng):
    x = rng.normal(5, size=(30, 2)).cumsum(axis=0)
    powers = np.vander(np.arange(30) / 30, terms)
    expected = x - powers @ np.linalg.pinv(powers) @ x
    np.testing.assert_allclose(detrend(x, terms), expected, atol=1e-9)


def test_trends_are_named_as_in_statsmodels():
    assert TREND_TERMS == {"n": 0, "c": 1, "ct": 2}
