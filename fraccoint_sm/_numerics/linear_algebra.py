"""Eigenproblems, and the sign and normalisation of the vectors they give."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from fraccoint_sm._numerics.arrays import FloatArray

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
