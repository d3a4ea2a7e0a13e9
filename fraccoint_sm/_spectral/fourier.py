"""
The tapered discrete Fourier transform, in the papers' convention.

``w_j = sum_t h_t x_t exp(+i lambda_j t) / sqrt(2 pi sum_t |h_t|**2)``, with t
from 1 to n. This is the definition in section 2 of Chen and Hurvich (2003), whose
p is ``taper + 1``. NumPy's transform has the opposite sign and starts
at t = 0.
"""

from functools import lru_cache
from math import comb

import numpy as np
from scipy import fft

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.bandwidth import Band

# Decimation keeps a rate of 6 samples per cycle of the highest frequency; a
# Kaiser kernel of 14 such samples then holds aliasing near rounding error.
_SAMPLES_PER_CYCLE = 6
_KERNEL_SAMPLES = 14
_SMALLEST_STRIDE = 8


def fourier_transform(x: FloatArray, band: Band, taper: int = 0) -> ComplexArray:
    """
    Transform of each column of `x`, one row for each frequency of `band`.

    The taper of Hurvich and Chen (2000) is ``h_t**taper``, with
    ``h_t = (1 - exp(2 pi i (t - 1/2) / n)) / 2``. It mixes ``taper + 1``
    adjacent ordinates of the plain transform, and ignores the level as that does.
    """
    nobs = len(x)
    last = band.bandwidth + taper
    sums = _leading_sums(x.T, last)[..., band.trim + 1 :]
    plain = sums.conj() * _phase(nobs, band.trim + 1, last)
    if taper == 0:
        return plain.T
    weights = _taper_weights(taper, nobs)
    terms = [w * plain[..., k : k + band.size] for k, w in enumerate(weights)]
    return np.sum(terms, axis=0).T


def fourier_adjoint(
    coefficients: ComplexArray, band: Band, nobs: int, taper: int = 0
) -> FloatArray:
    """The weights A for which ``A'x = Re(coefficients^H fourier_transform(x))``."""
    spectrum = np.zeros((coefficients.shape[1], nobs // 2 + 1), dtype=complex)
    for k, weight in enumerate(_taper_weights(taper, nobs)):
        first, last = band.trim + 1 + k, band.bandwidth + k
        term = weight * _phase(nobs, first, last) * coefficients.T.conj() * (nobs / 2)
        # Only the real part is wanted, so frequencies from pi up fold back.
        index = np.arange(first, last + 1)
        below, above = 2 * index <= nobs, 2 * index >= nobs
        spectrum[:, index[below]] += term[:, below]
        spectrum[:, nobs - index[above]] += term[:, above].conj()
    return fft.irfft(spectrum, nobs, overwrite_x=True).T


def taper_variance_factor(taper: int) -> float:
    """Hurvich and Chen's (2000) Phi_p: how a taper inflates the variance of d."""
    return comb(4 * taper, 2 * taper) / comb(2 * taper, taper) ** 2


def _taper_weights(taper: int, nobs: int) -> ComplexArray:
    """The binomial expansion of the taper, over Chen and Hurvich's (2003) root c_p."""
    half_step = -np.exp(-1j * np.pi / nobs)
    weights = [comb(taper, k) * half_step**k for k in range(taper + 1)]
    return np.array(weights) / np.sqrt(comb(2 * taper, taper))


def _phase(nobs: int, first: int, last: int) -> ComplexArray:
    angles = 2 * np.pi / nobs * np.arange(first, last + 1)
    return np.exp(1j * angles) / np.sqrt(2 * np.pi * nobs)


def _leading_sums(rows: FloatArray, last: int) -> ComplexArray:
    """NumPy's transform of each demeaned row at the indices 0 to `last`."""
    nobs = rows.shape[-1]
    stride = nobs // (_SAMPLES_PER_CYCLE * last)
    smooth = fft.next_fast_len(nobs, real=True) == nobs
    if stride >= _SMALLEST_STRIDE and nobs > (30_000 if smooth else 10_000):
        strides = range(min(stride, 256), _SMALLEST_STRIDE - 1, -1)
        stride = next((s for s in strides if smooth and nobs % s == 0), strides[0])
        return _decimated_sums(rows, last, stride)
    sums = fft.rfft(rows - rows.mean(axis=-1, keepdims=True))
    if last <= nobs // 2:
        return sums[..., : last + 1]
    mirrored = nobs - np.arange(nobs // 2 + 1, last + 1)
    return np.concatenate([sums, sums[..., mirrored].conj()], axis=-1)


def _decimated_sums(rows: FloatArray, last: int, stride: int) -> ComplexArray:
    """
    Low frequencies alone, at a cost that does not depend on the factors of n.

    Smooth the series, keep every `stride`-th value, transform that short series
    and divide by the smoother's own transform.
    """
    nobs = rows.shape[-1]
    kernel, gain = _smoother(nobs, last, stride)
    blocks = -(-nobs // stride)
    padded = np.zeros(blocks * stride)
    smoothed = np.zeros((*rows.shape[:-1], blocks + _KERNEL_SAMPLES - 1))
    for position in np.ndindex(rows.shape[:-1]):
        np.subtract(rows[position], rows[position].mean(), out=padded[:nobs])
        pieces = kernel @ padded.reshape(blocks, stride).T
        for lag, piece in enumerate(pieces[::-1]):
            smoothed[position][lag : lag + blocks] += piece
    if nobs % stride == 0 and fft.next_fast_len(blocks, real=True) == blocks:
        # The frequencies are then the short series' own, once its tail wraps round.
        smoothed[..., : _KERNEL_SAMPLES - 1] += smoothed[..., blocks:]
        return fft.rfft(smoothed[..., :blocks])[..., : last + 1] * gain
    return _chirp_sums(smoothed, last, stride, nobs) * gain


@lru_cache(maxsize=8)
def _smoother(nobs: int, last: int, stride: int) -> tuple[FloatArray, ComplexArray]:
    """The kernel, one row a block, and the factor that undoes it."""
    length = _KERNEL_SAMPLES * stride
    kernel = np.kaiser(length, np.pi * _KERNEL_SAMPLES * (1 - 1 / _SAMPLES_PER_CYCLE))
    delay = np.exp(2j * np.pi * (1 - stride) / nobs * np.arange(last + 1))
    gain = stride * delay / _chirp_sums(kernel, last, 1, nobs)
    return kernel.reshape(_KERNEL_SAMPLES, stride), gain


def _chirp_sums(rows: FloatArray, last: int, stride: int, nobs: int) -> ComplexArray:
    """``sum_k x_k exp(-2 pi i j k stride / nobs)`` by Bluestein's convolution."""
    count = rows.shape[-1]
    steps = np.arange(max(count, last + 1), dtype=np.int64)
    # scipy.signal.czt raises a rounded number to the power k**2 / 2 and loses
    # half its digits at these lengths; integer arithmetic keeps the phase exact.
    chirp = np.exp(-1j * np.pi / nobs * (steps**2 % (2 * nobs) * stride % (2 * nobs)))
    length = fft.next_fast_len(count + last)
    response = np.zeros(length, dtype=complex)
    response[: last + 1] = chirp[: last + 1].conj()
    response[length - count + 1 :] = chirp[count - 1 : 0 : -1].conj()
    spectrum = fft.fft(rows * chirp[:count], length) * fft.fft(response)
    return fft.ifft(spectrum, overwrite_x=True)[..., : last + 1] * chirp[: last + 1]


def real_rows(transform: ComplexArray) -> FloatArray:
    """Real parts over imaginary parts, so that ``X'X`` is ``Re(W^H W)``."""
    return np.concatenate([transform.real, transform.imag], axis=-2)
