"""Eigenproblems, and the sign and normalisation of the vectors they give."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from fraccoint_sm.core.arrays import ComplexArray, FloatArray
from fraccoint_sm.core.band_regression import real_rows
from fraccoint_sm.core.filters import fractional_difference

# Weights that are zero in truth lie well under this share, and those of a
# spread (1, -1) or a butterfly (1, -2, 1) well over it.
_LEADING_SHARE = 0.2
# An estimated block is never exactly singular. Under this smallest singular
# value of an orthonormal basis, its inverse is mostly sampling error.
_NEARLY_SINGULAR = 0.02


def column_scale(x: FloatArray) -> FloatArray:
    """Root mean square of each column."""
    return np.sqrt(np.einsum("tk,tk->k", x, x) / len(x))


def fix_signs(vectors: FloatArray, scale: FloatArray) -> FloatArray:
    """
    Make the first weight of each column that is not small positive.

    A weight is small if, times the `scale` of its series, it is under a fifth of
    the largest. Going by the largest would flip a spread whenever its legs swap.
    The first direction goes by the series' loadings on it instead: its weights
    are poorly determined, as any spread can be added to a common trend.
    """
    guide = vectors * scale[:, None]
    guide[:, 0] = np.linalg.inv(guide / np.abs(guide).max(axis=0))[0]
    size = np.abs(guide)
    leading = np.argmax(size >= _LEADING_SHARE * size.max(axis=0), axis=0)
    return vectors * np.sign(guide[leading, np.arange(len(guide))])


def normalize_on(basis: FloatArray, rows: Sequence[int]) -> FloatArray:
    """The basis of the same space that has the identity in `rows`."""
    chosen = list(rows)
    normalized = np.linalg.solve(basis[chosen].T, basis.T).T
    normalized[chosen] = np.eye(len(chosen))
    return normalized


def block_condition(basis: FloatArray, scale: FloatArray, rows: Sequence[int]) -> float:
    """From 0 if the space cannot be normalised on `rows`, to 1; free of units."""
    orthonormal = np.linalg.qr(basis * scale[:, None])[0]
    return float(np.linalg.svd(orthonormal[list(rows)], compute_uv=False).min())


def normalizing_rows(basis: FloatArray, scale: FloatArray) -> list[int]:
    """The top rows, or the best-conditioned ones if those are nearly singular."""
    top = list(range(basis.shape[1]))
    if not top or block_condition(basis, scale, top) > _NEARLY_SINGULAR:
        return top
    orthonormal = np.linalg.qr(basis * scale[:, None])[0]
    pivots = linalg.qr(orthonormal.T, mode="r", pivoting=True)[1]
    return sorted(pivots[: len(top)].tolist())


def purging_weights(transform: ComplexArray) -> FloatArray:
    """
    Weights that take from each direction its regression on the later ones.

    Adding less persistent directions does not change a direction's memory, but it
    biases the estimate downward. `transform` is of the differenced directions.
    """
    rows = real_rows(transform)[:, ::-1]
    r = np.linalg.qr(rows)[1]
    return linalg.solve_triangular(r, np.diag(r.diagonal()), check_finite=False)[
        ::-1, ::-1
    ]


def periodogram_eigenvectors(transform: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Eigenvalues (descending) and vectors of the summed real periodogram."""
    # The SVD keeps small eigenvalues that forming the product would round away.
    _, singular, rotation = np.linalg.svd(real_rows(transform), full_matrices=False)
    return singular**2, rotation.T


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
