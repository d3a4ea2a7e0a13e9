"""Log-periodogram regressions: for memory, and for its bandwidth."""

import numpy as np

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.memory import Memory

# The variance of the log of a unit exponential variable.
LOG_VARIANCE = np.pi**2 / 6


def log_periodogram(
    transform: ComplexArray, band: Band, nobs: int, diff: int = 0
) -> Memory:
    """
    Regress each log periodogram on ``-2 log(lambda)`` (Robinson 1995).

    The covariance is that of the residuals over the regressor's sum of squares.
    """
    regressor = -2 * np.log(band.frequencies(nobs))
    centred = regressor - regressor.mean()
    logs = 2 * np.log(np.abs(transform))
    spread = centred @ centred
    d = centred @ logs / spread
    resid = logs - np.outer(regressor, d)
    intercept = resid.mean(axis=0)
    resid -= intercept
    return Memory(
        d + diff,
        resid.T @ resid / (band.size - 2) / spread,
        2 * np.pi * np.exp(intercept + np.euler_gamma),
        np.zeros(len(d), dtype=bool),
    )


def widest_bandwidth(nobs: int) -> int:
    """
    Where the search for a bandwidth starts, at the rate of Hurvich and Deo's pilot.

    Over a wider band one ``lambda**2`` term cannot describe strong dynamics, and
    its estimate can be near zero just when the bias is large.
    """
    return int(min(0.3 * nobs ** (6 / 7), nobs**0.8))


def plug_in_bandwidth(
    transform: ComplexArray, pilot: Band, nobs: int, lowest: int, noise: float
) -> int:
    """
    The bandwidth of least estimated mean squared error, summed over the series.

    The bias of a memory estimate comes from the ``lambda**2`` term of the log
    spectrum. That term is estimated over twice the bandwidth, the bandwidth is
    chosen for it, and both steps are repeated until the bandwidth stops falling.

    Parameters
    ----------
    transform : ndarray
        Over `pilot`, of series differenced to about zero memory.
    pilot : Band
        Up to twice the largest bandwidth allowed, or up to pi.
    nobs : int
        Rows behind the transform.
    lowest : int
        The smallest bandwidth allowed.
    noise : float
        The estimator's variance times ``4 sum(nu**2)``.
    """
    frequencies = pilot.frequencies(nobs)
    slope, quadratic = -2 * np.log(frequencies), frequencies**2
    count = np.arange(1.0, pilot.size + 1)

    def running_products(a: FloatArray, b: FloatArray) -> FloatArray:
        products = np.cumsum(a * b) - np.cumsum(a) * np.cumsum(b) / count
        return products[lowest - pilot.trim - 1 :]

    spread = running_products(slope, slope)
    unit_bias = running_products(slope, quadratic) / spread
    design = np.column_stack([np.ones(pilot.size), slope, quadratic])
    logs = np.log(np.maximum(np.abs(transform), np.finfo(float).tiny)) * 2
    chosen = max(pilot.bandwidth // 2, lowest)
    while True:
        used = slice(2 * chosen - pilot.trim)
        curvature = np.linalg.lstsq(design[used], logs[used], rcond=None)[0][-1]
        error = np.mean(curvature**2) * unit_bias**2 + noise / spread
        best = lowest + int(np.argmin(error))
        if best >= chosen:
            return chosen
        chosen = best
