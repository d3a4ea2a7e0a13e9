"""The inverse of a Hessian that may not be positive definite."""

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray

_FLAT = 1e-12


def positive_inverse(hessian: FloatArray) -> tuple[FloatArray, bool]:
    """
    The inverse with each curvature made positive, and whether all were so.

    The eigenvalues are those of the Hessian scaled to a unit diagonal, so that the
    units of the parameters do not matter. A flat direction gets a very large variance.
    """
    if hessian.size == 0:
        return hessian, True
    size = np.sqrt(np.abs(hessian.diagonal()))
    size[size < _FLAT] = 1.0
    values, vectors = np.linalg.eigh(hessian / size / size[:, None])
    vectors /= size[:, None]
    inverse = vectors / np.maximum(np.abs(values), _FLAT) @ vectors.T
    return inverse, bool(values[0] > _FLAT)
