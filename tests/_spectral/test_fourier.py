import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, special

from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.filtered_transform import FilteredTransform
from fraccoint_sm._spectral.fourier import (
    fourier_adjoint,
    fourier_transform,
    real_rows,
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


@pytest.mark.parametrize("nobs", [10_007, 12_283, 65_536, 100_003])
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
def test_filtered_transform_of_a_long_series_matches_scipy(bandwidth, rng):
    x, grid = rng.normal(size=(65_000, 2)).cumsum(axis=0), [-0.9, 0.4, 0.75, 1.6]
    transforms = FilteredTransform(x, Band(bandwidth)).over(grid)
    lags = np.arange(len(x))
    for d, actual in zip(grid, transforms, strict=True):
        weights = special.binom(d, lags) * (-1.0) ** lags
        filtered = signal.fftconvolve(x, weights[:, None], axes=0)[: len(x)]
        expected = np.fft.ifft(np.roll(filtered, 1, axis=0), axis=0)[1 : bandwidth + 1]
        expected *= np.sqrt(len(x) / (2 * np.pi))
        np.testing.assert_allclose(actual, expected, atol=1e-7 * np.abs(expected).max())


def test_a_grid_of_chosen_columns_follows_the_definition(rng):
    x, grid = rng.normal(3, size=(400, 3)), [-0.99, -0.5, 0.0, 0.3, 0.74, 1.0]
    transforms = FilteredTransform(x, Band(20)).over(grid, [2, 0])
    for d, actual in zip(grid, transforms, strict=True):
        expected = literal_transform(literal_filter(x[:, [2, 0]], d), range(1, 21))
        np.testing.assert_allclose(actual, expected, atol=1e-8 * np.abs(expected).max())


def test_the_quadrature_holds_at_a_whole_sum(rng):
    x = rng.normal(3, size=(50, 1))
    expected = literal_transform(x.cumsum(axis=0), range(1, 11))
    np.testing.assert_allclose(
        FilteredTransform(x, Band(10))(-1.0), expected, rtol=1e-7
    )


def test_without_a_taper_the_adjoint_is_a_sum_of_waves():
    weights = fourier_adjoint(np.ones((1, 1), dtype=complex), Band(1), 8)
    wave = np.cos(np.pi / 4 * np.arange(1, 9)) / np.sqrt(16 * np.pi)
    np.testing.assert_allclose(weights[:, 0], wave, atol=1e-15)


def test_real_rows_stack_each_sample_of_a_batch():
    batch = np.array([[[1 + 2j, 3 + 4j]], [[5 + 6j, 7 + 8j]]])
    assert real_rows(batch).tolist() == [[[1, 3], [2, 4]], [[5, 7], [6, 8]]]
