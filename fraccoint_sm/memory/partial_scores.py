"""Score statistics: for spurious memory, and for cointegration."""

import math

import numpy as np

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.fourier import real_rows


def memory_scores(whitened: ComplexArray, frequencies: FloatArray) -> FloatArray:
    """
    ``nu_j (z_j* G**-1 z_j - q)``: each frequency's score for a change in every d.

    The quadratic forms are leverages, which need no inverse of G.
    """
    size, count = whitened.shape
    basis = np.linalg.qr(real_rows(whitened))[0]
    forms = size * np.sum(basis.reshape(2, size, count) ** 2, axis=(0, 2))
    logs = np.log(frequencies)
    return (logs - logs.mean()) * (forms - count)


def largest_partial_score(
    whitened: ComplexArray, frequencies: FloatArray, epsilon: float
) -> float:
    """
    The statistic of Qu (2011) for one series, and the MLWS one for several, signed.

    It is negative where the lowest frequencies have more power than d explains.
    """
    first = max(math.floor(epsilon * len(frequencies)), 1)
    sums = np.cumsum(memory_scores(whitened, frequencies))[first - 1 :]
    variance = whitened.size * np.log(frequencies).var()
    return float(sums[np.argmax(np.abs(sums))] / np.sqrt(variance))
