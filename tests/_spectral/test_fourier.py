import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.filtered_transform import FilteredTransform
from fraccoint_sm._spectral.filters import fractional_difference
from fraccoint_sm._spectral.fourier import (
    fourier_adjoint,
    fourier_transform,
    taper_variance_factor,
)
from tests.support import literal_filter, literal_transform


@given(nobs=st.integers(12, 90), taper=st.integers(0, 3), trim=st.integers(0, 2))
def test_transform_and_adjoint_follow_the_definition(nobs, taper, trim):
    rng = np.random.default_rng(nobs)
    x, band = rng.normal(size=(nobs, 2)), Band(nobs // 2, trim)
    expected = literal_transform(x, band.indices.astype(int), taper)
    np.testing.assert_allclose(fourier_transform(x, band, taper), expected, atol=1e-12)
    c = rng.normal(size=expected.shape) + 1j * rng.normal(size=expected.shape)
    weights = fourier_adjoint(c, band, nobs, taper)
    np.testing.assert_allclose(weights.T @ x, (c.conj().T @ expected).real, atol=1e-10)


@pytest.mark.parametrize("nobs", [10_007, 65_536, 100_003])
@pytest.mark.parametrize("bandwidth", [7, 200])
def test_long_series_match_a_plain_fft(nobs, bandwidth, rng):
    noise = rng.normal(size=nobs + 1)
    x = np.column_stack([np.diff(noise), noise[1:], noise[1:].cumsum()])
    full = np.fft.ifft(np.roll(x, 1, axis=0), axis=0) * np.sqrt(nobs / (2 * np.pi))
    actual = fourier_transform(x, Band(bandwidth))
    np.testing.assert_allclose(actual, full[1 : bandwidth + 1], rtol=1e-9)


def test_taper_variance_factor():
    assert [taper_variance_factor(p) for p in range(3)] == [1, 1.5, 70 / 36]


@given(d=st.floats(-2.5, 3.0), nobs=st.integers(8, 150))
def test_filtered_transform_is_the_transform_of_the_filtered_series(d, nobs):
    x = np.random.default_rng(nobs).normal(3, size=(nobs, 2)).cumsum(axis=0)
    band = Band(nobs // 2, 1)
    expected = literal_transform(
        literal_filter(x, round(d, 6)), range(2, nobs // 2 + 1)
    )
    actual = FilteredTransform(x, band)(round(d, 6))
    np.testing.assert_allclose(actual, expected, atol=1e-7 * np.abs(expected).max())


@pytest.mark.parametrize("bandwidth", [500, 31_000])
def test_filtered_transform_of_a_long_series(bandwidth, rng):
    x, band = rng.normal(size=(70_001, 2)).cumsum(axis=0), Band(bandwidth)
    grid = [-1.0, 0.4, 0.75, 1.6]
    for d, actual in zip(grid, FilteredTransform(x, band).over(grid), strict=True):
        expected = fourier_transform(fractional_difference(x, d), band)
        np.testing.assert_allclose(actual, expected, atol=1e-7 * np.abs(expected).max())
