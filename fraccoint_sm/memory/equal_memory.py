"""Whether several series have one memory, and its efficient estimate if they do."""

import numpy as np
from scipy import linalg

from fraccoint_sm._numerics.arrays import FloatArray


def equality_statistic(d: FloatArray, cov: FloatArray, guard: float = 0.0) -> float:
    """
    The Wald statistic for equal values of `d`, with ``len(d) - 1`` restrictions.

    Cointegration makes the variance of a difference vanish in the limit. `guard`
    is the h(n) that Robinson and Yajima (2002) add to its root, in units of twice
    a standard error; here it is added along each axis of the differences.
    """
    contrasts = linalg.helmert(len(d))
    variances, axes = np.linalg.eigh(contrasts @ cov @ contrasts.T)
    _refuse_singular(variances, cov)
    spread = np.sqrt(variances) + guard * np.sqrt(2 * cov.diagonal().mean())
    return float(np.sum((axes.T @ contrasts @ d / spread) ** 2))


def common_estimate(d: FloatArray, cov: FloatArray) -> tuple[float, float]:
    """The generalised least squares mean of `d`, and its standard error."""
    variances, axes = np.linalg.eigh(cov)
    _refuse_singular(variances, cov)
    weights = axes @ (axes.sum(axis=0) / variances)
    return float(weights @ d / weights.sum()), float(weights.sum() ** -0.5)


def _refuse_singular(variances: FloatArray, cov: FloatArray) -> None:
    if variances[0] <= 1e-13 * cov.diagonal().max():
        raise ValueError(
            "The covariance of the memory estimates is singular: there are too few "
            "frequencies for so many series, or two series are all but the same. "
            "Raise the bandwidth, or use fewer series."
        )
