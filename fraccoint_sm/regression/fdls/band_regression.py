"""Least squares on a band of frequencies (Robinson and Marinucci 1998)."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.filters import fractional_difference
from fraccoint_sm._spectral.fourier import fourier_adjoint, fourier_transform, real_rows


class BandFit(NamedTuple):
    """Slopes, and the coefficients C with ``slopes = Re(C^H w_y)``."""

    slopes: FloatArray
    influence: ComplexArray
    resid_power: float  # mean periodogram of the residuals, per degree of freedom
    df_resid: float


def band_weights(band: Band, nobs: int, taper: int = 0) -> FloatArray:
    """One for each frequency, but a half for pi, which has no mirror image."""
    weights = np.ones(band.size)
    if 2 * band.bandwidth == nobs and taper == 0:
        weights[-1] = 0.5
    return weights


def band_least_squares(transform: ComplexArray, weights: FloatArray) -> BandFit:
    """
    Regress the first column of a transform on the others, with real slopes.

    These are ``Fxx^-1 Fxy`` of equation (2.1), found by QR and not from the moments.
    """
    root = np.sqrt(weights)[:, None]
    stacked = real_rows(transform * root)
    q, r = np.linalg.qr(stacked[:, 1:])
    pseudo_inverse = linalg.solve_triangular(r, q.T, check_finite=False)
    slopes = pseudo_inverse @ stacked[:, 0]
    resid = stacked[:, 0] - stacked[:, 1:] @ slopes
    real, imaginary = np.split(pseudo_inverse.T, 2)
    df_resid = float(2 * weights.sum() - len(slopes))
    power = float(2 * resid @ resid / df_resid)
    return BandFit(slopes, root * (real + 1j * imaginary), power, df_resid)


def time_weights(
    influence: ComplexArray, band: Band, nobs: int, diff: int
) -> FloatArray:
    """The weights A with which the slopes are ``A'y``, for `nobs` rows of levels."""
    weights = fourier_adjoint(influence, band, nobs - diff, diff)
    for _ in range(diff):
        weights = -np.diff(weights, axis=0, prepend=0.0, append=0.0)
    return weights


def long_memory_covariance(
    weights: FloatArray, d: float, variance: float
) -> FloatArray:
    """
    Covariance of ``A'e``, where e is ``Delta**-d`` of white noise.

    It is ``variance * B'B``, with B that filter applied to A in reversed time. This
    formula is our own; the paper gives no standard errors.
    """
    filtered = fractional_difference(weights[::-1], -d)
    return variance * (filtered.T @ filtered)


class BandSplit(NamedTuple):
    """One row of the paper's section 7; the arrays have one value a regressor."""

    slopes: FloatArray
    high_slopes: FloatArray
    rsquared: float
    high_rsquared: float
    variance_shares: FloatArray
    covariance_shares: FloatArray


def split_spectrum(data: FloatArray, bands: list[Band], taper: int) -> list[BandSplit]:
    """
    Compare each band with the frequencies above it and below pi.

    `data` holds y and then the regressors. What concerns the high frequencies is
    NaN where too few remain.
    """
    nobs, count = data.shape[0], data.shape[1] - 1
    top = (nobs - 1) // 2
    widest = Band(max(band.bandwidth for band in bands))
    transform, below_pi = (
        fourier_transform(data, widest, taper),
        _all_moments(data, taper),
    )
    splits = []
    for band in bands:
        weights = band_weights(band, nobs, taper)
        used = transform[band.trim : band.bandwidth]
        slopes = band_least_squares(used, weights).slopes
        low = _moments(used * np.sqrt(weights)[:, None])
        high = below_pi - _moments(transform[: min(band.bandwidth, top)])
        total = low + high + _moments(transform[: band.trim])
        high_slopes, high_rsquared = np.full(count, np.nan), np.nan
        if 2 * (top - band.bandwidth) > count:
            high_slopes, high_rsquared = _slopes(high), _rsquared(high, slopes)
        splits.append(
            BandSplit(
                slopes,
                high_slopes,
                _rsquared(low, slopes),
                high_rsquared,
                low.diagonal()[1:] / total.diagonal()[1:],
                low[0, 1:] / total[0, 1:],
            )
        )
    return splits


def _moments(transform: ComplexArray) -> FloatArray:
    """The real averaged periodogram F of equation (2.1), without its ``2 pi / n``."""
    return transform.real.T @ transform.real + transform.imag.T @ transform.imag


def _all_moments(data: FloatArray, taper: int) -> FloatArray:
    """The sum over every frequency below pi: from equation (2.3), if untapered."""
    nobs = len(data)
    if taper:
        return _moments(fourier_transform(data, Band((nobs - 1) // 2), taper))
    centred = data - data.mean(axis=0)
    moments = centred.T @ centred
    if nobs % 2 == 0:
        at_pi = centred[::2].sum(axis=0) - centred[1::2].sum(axis=0)
        moments -= np.outer(at_pi, at_pi) / nobs
    return moments / (4 * np.pi)


def _slopes(moments: FloatArray) -> FloatArray:
    unit = np.sqrt(np.abs(moments.diagonal()[1:])) + np.finfo(float).tiny
    scaled = moments[1:, 1:] / unit / unit[:, None]
    return np.linalg.pinv(scaled, hermitian=True) @ (moments[1:, 0] / unit) / unit


def _rsquared(moments: FloatArray, slopes: FloatArray) -> float:
    weights = np.append(1.0, -slopes)
    return float(1 - weights @ moments @ weights / moments[0, 0])
