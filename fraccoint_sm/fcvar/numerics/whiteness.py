"""The multivariate portmanteau statistic."""

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray


def portmanteau(resid: FloatArray, nlags: int, adjusted: bool) -> float:
    """n times the sum of the squared autocorrelations of the whitened residuals."""
    nobs = len(resid)
    white = np.linalg.qr(resid)[0]
    white -= white.mean(axis=0)
    lags = np.arange(1, nlags + 1)
    squares = np.array([np.sum((white[lag:].T @ white[:-lag]) ** 2) for lag in lags])
    return float(nobs * np.sum(squares * nobs / (nobs - adjusted * lags)))
