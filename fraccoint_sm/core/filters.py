"""The truncated (type II) fractional filter."""

import numpy as np
from scipy import fft

from fraccoint_sm.core.arrays import FloatArray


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
    """Apply (1 - L)**d down the rows of `x`, with zeros before the sample."""
    # The FFT's rounding error scales with the largest value it sees, so whole
    # differences come before it and whole sums after it.
    whole = round(d)
    if d == whole:
        return integer_difference(x, whole) if whole else x.copy()
    x = integer_difference(x, max(whole, 0))
    nobs = len(x)
    length = fft.next_fast_len(2 * nobs - 1, real=True)
    spectrum = fft.rfft(x.T, length)
    spectrum *= fft.rfft(filter_weights(d - whole, nobs), length)
    filtered = fft.irfft(spectrum, length, overwrite_x=True)[..., :nobs].T
    return integer_difference(filtered, min(whole, 0))
