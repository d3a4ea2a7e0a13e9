"""The truncated (type II) fractional filter."""

import numpy as np
from scipy import fft

from fraccoint_sm._numerics.arrays import FloatArray

_LONG = 200_000
_BLOCKS = 8


def filter_weights(d: float, count: int) -> FloatArray:
    """The first `count` coefficients of the power series of (1 - L)**d."""
    weights = np.ones(count)
    weights[1:] -= (d + 1) / np.arange(1, count)
    return np.cumprod(weights, out=weights)


def integer_difference(x: FloatArray, order: int) -> FloatArray:
    """Difference (or, for a negative order, sum) with zeros before the sample."""
    for _ in range(-order):
        x = np.cumsum(x, axis=0)
    for _ in range(order):
        differenced = np.empty_like(x)
        differenced[0] = x[0]
        np.subtract(x[1:], x[:-1], out=differenced[1:])
        x = differenced
    return x


def fractional_difference(x: FloatArray, d: float) -> FloatArray:
    """
    Apply (1 - L)**d down the rows of `x`, with zeros before the sample.

    This is the filter in equation (1.1) of Robinson and Marinucci (1998).
    """
    # The FFT's rounding error scales with the largest value it sees, so whole
    # differences come before it and whole sums after it.
    whole = round(d)
    if d == whole:
        return integer_difference(x, whole) if whole else x.copy()
    x = integer_difference(x, max(whole, 0))
    convolve = _convolve if len(x) < _LONG else _convolve_in_blocks
    filtered = convolve(x.T, filter_weights(d - whole, len(x))).T
    return integer_difference(filtered, min(whole, 0))


def _convolve(rows: FloatArray, weights: FloatArray) -> FloatArray:
    nobs = len(weights)
    length = fft.next_fast_len(2 * nobs - 1, real=True)
    spectrum = fft.rfft(rows, length)
    spectrum *= fft.rfft(weights, length)
    return fft.irfft(spectrum, length, overwrite_x=True)[..., :nobs]


def _convolve_in_blocks(rows: FloatArray, weights: FloatArray) -> FloatArray:
    """The same by overlap-add, with transforms short enough to stay in the cache."""
    nobs = len(weights)
    size = fft.next_fast_len(-(-nobs // _BLOCKS), real=True)
    starts = range(0, nobs, size)
    kernels = [fft.rfft(weights[i : i + size], 2 * size) for i in starts]
    filtered = np.zeros(rows.shape)
    product = np.empty(size + 1, dtype=complex)
    for position in np.ndindex(rows.shape[:-1]):
        spectra = []
        for start in starts:
            spectra.append(fft.rfft(rows[position][start : start + size], 2 * size))
            total = np.zeros_like(product)
            for spectrum, kernel in zip(reversed(spectra), kernels, strict=False):
                total += np.multiply(spectrum, kernel, out=product)
            target = filtered[position][start : start + 2 * size]
            target += fft.irfft(total, 2 * size, overwrite_x=True)[: len(target)]
    return filtered
