"""Combinations of series in order of persistence, which several methods start from."""

import numpy as np
from scipy import linalg

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.filters import fractional_difference
from fraccoint_sm._spectral.fourier import real_rows


def purging_weights(transform: ComplexArray) -> FloatArray:
    """
    Weights that take from each direction its regression on the later ones.

    Adding less persistent directions does not change a direction's memory, but it
    biases the estimate downward. `transform` is of the differenced directions.
    """
    rows = real_rows(transform)[:, ::-1]
    r = np.linalg.qr(rows)[1]
    weights = linalg.solve_triangular(r, np.diag(r.diagonal()), check_finite=False)
    return weights[::-1, ::-1]


def variance_ratio_eigenvectors(
    z: FloatArray, d1: float
) -> tuple[FloatArray, FloatArray]:
    """
    Solve ``|lambda B - A| = 0`` for detrended data (Nielsen 2010, equation 15).

    Eigenvalues ascend, and the vectors satisfy ``V'BV = I``.
    """
    gram = z.T @ z
    scale = np.sqrt(gram.diagonal())
    # On principal axes the moment matrices stay well conditioned, however tight
    # the cointegration and whatever the units.
    axes = np.linalg.eigh(gram / scale / scale[:, None])[1] / scale[:, None]
    rotated = (axes.T @ z.T).T
    summed = fractional_difference(rotated, -d1)
    a, b = rotated.T @ rotated, summed.T @ summed
    unit = 1 / np.sqrt(b.diagonal())
    units = np.outer(unit, unit)
    values, vectors = linalg.eigh(a * units, b * units, check_finite=False)
    return values, axes * unit @ vectors
