"""The rank of the spectral matrix at frequency zero (Robinson and Yajima 2002)."""

import numpy as np

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm.memory.multivariate_likelihood import (
    correlation_of,
    mean_real_product,
)


def correlation_eigenvalues(whitened: ComplexArray) -> FloatArray:
    """Descending eigenvalues of the correlation matrix of ``mean(Re z z*)``."""
    correlation = correlation_of(mean_real_product(whitened, whitened))
    return np.maximum(np.linalg.eigvalsh(correlation)[::-1], 0.0)


def rank_criterion(eigenvalues: FloatArray, penalty: float) -> FloatArray:
    """
    For each rank u, ``penalty (q - u)`` less the q - u largest eigenvalues.

    This is L(u) of Becker, Leschinski and Sibbertsen (2019, section 3).
    """
    return np.cumsum(penalty - eigenvalues)[::-1]


def criterion_rank(eigenvalues: FloatArray, penalty: float) -> int:
    """The rank that minimises the criterion."""
    return int(np.argmin(rank_criterion(eigenvalues, penalty)))
