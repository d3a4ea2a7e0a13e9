"""The statistics of Robinson (2008), and of Breitung and Hassler (2002)."""

import numpy as np
from scipy import fft, linalg

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.filters import fractional_difference
from fraccoint_sm.memory.multivariate_likelihood import (
    correlation_of,
    mean_real_product,
)
from fraccoint_sm.memory.partial_scores import memory_scores


def hausman_statistic(
    whitened: ComplexArray, frequencies: FloatArray
) -> tuple[float, float]:
    """Robinson's (2008) statistic, and the mean squared correlation of the pairs."""
    size, count = whitened.shape
    correlation = correlation_of(mean_real_product(whitened, whitened))
    squares = 2 * np.sum(np.triu(correlation, 1) ** 2)
    score = memory_scores(whitened, frequencies).mean()
    statistic = size * score**2 / max(squares, 1e-30)
    return float(statistic), float(squares / (count * (count - 1)))


def filtered_residuals(x: FloatArray, d: float, terms: int) -> FloatArray:
    """``Delta**d x``, less its fit on the same difference of `terms` powers of time."""
    if terms == 0:
        return fractional_difference(x, d)
    powers = np.vander(np.arange(len(x)) / len(x), terms, increasing=True)
    basis = np.linalg.qr(fractional_difference(powers, d))[0]
    # The level goes before the filter too, or its rounding error would stay.
    filtered = fractional_difference(x - x[0], d)
    return filtered - basis @ (basis.T @ filtered)


def select_lags(x: FloatArray, most: int) -> int:
    """The order of a vector autoregression by Akaike's criterion, from 0 to `most`."""
    count, rows = x.shape[1], len(x) - most
    # The orders are nested, so one factorisation holds all their residuals.
    factor = linalg.qr(np.hstack([_lagged(x, most), x[most:]]), mode="raw")[1]
    tails = [factor[lags * count :, -count:] for lags in range(most + 1)]
    fits = np.array([np.linalg.slogdet(tail.T @ tail)[1] for tail in tails])
    return int(np.argmin(fits + 2 * count**2 * np.arange(most + 1) / rows))


def trace_roots(x: FloatArray, lags: int) -> FloatArray:
    """
    Ascending roots of ``|lambda Sigma - S10' S11**-1 S10|`` (Breitung and Hassler).

    They are the number of rows times the squared canonical correlations of the
    innovations e with ``sum_j e[t - j] / j``, given the lags of `x`.
    """
    past = linalg.orth(_lagged(x, lags)) if lags else x[:, :0]
    shocks = x[lags:] - past @ (past.T @ x[lags:])
    rows = len(shocks)
    if np.linalg.svd(shocks, compute_uv=False)[-1] < 1e-9 * np.linalg.norm(x):
        raise ValueError(
            "A series, or a combination of them, is an exact function of time and the "
            "past, so it has no innovations to test. Leave it out."
        )
    length = fft.next_fast_len(2 * rows, real=True)
    weights = fft.rfft(np.concatenate([[0.0], 1 / np.arange(1, rows)]), length)
    sums = fft.irfft(fft.rfft(shocks.T, length) * weights, length)[:, :rows].T
    sums = sums - past @ (past.T @ sums)
    overlap = np.linalg.qr(sums)[0].T @ np.linalg.qr(shocks)[0]
    return rows * np.linalg.svd(overlap, compute_uv=False)[::-1] ** 2


def _lagged(x: FloatArray, lags: int) -> FloatArray:
    """Lags 1 to `lags` side by side, for the rows that have them all."""
    columns = [x[lags - k : len(x) - k] for k in range(1, lags + 1)]
    return np.hstack([x[lags:, :0], *columns])
