"""Reading the coefficients of an error-correction model."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.options import check_numbers


def relation_matrices(
    alpha: ArrayLike, beta: ArrayLike
) -> tuple[FloatArray, FloatArray]:
    """Both as series by relations."""
    loadings, vectors = _matrix(alpha, "alpha"), _matrix(beta, "beta")
    if loadings.ndim != 2 or loadings.shape != vectors.shape or len(vectors) == 0:
        raise ValueError(
            "alpha and beta must have the same shape, series by relations; got "
            f"{loadings.shape} and {vectors.shape}."
        )
    q, rank = vectors.shape
    if rank > q:
        raise ValueError(
            f"alpha and beta have {rank} relations (columns) for {q} series (rows); "
            "the rank cannot exceed the number of series. Transpose them."
        )
    return loadings, vectors


def series_names(beta: Any) -> Any:
    """The row labels of a pandas `beta`, or else y1, y2, ..."""
    if isinstance(beta, pd.Series | pd.DataFrame):
        return beta.index
    return [f"y{i + 1}" for i in range(len(beta))]


def _matrix(values: ArrayLike, name: str) -> FloatArray:
    message = f"{name} must be a vector or a matrix of finite numbers; got {values!r}."
    try:
        matrix = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(message) from None
    if not np.isfinite(matrix).all():
        raise ValueError(message)
    return matrix[:, None] if matrix.ndim == 1 else matrix


def lag_matrices(gamma: ArrayLike | None, q: int) -> FloatArray:
    """The short-run matrices as a stack, from side by side or from a list."""
    given = np.empty((q, 0)) if gamma is None else _matrix(gamma, "gamma")
    if given.ndim == 2 and len(given) == q and given.shape[1] % q == 0:
        return given.reshape(q, given.shape[1] // q, q).swapaxes(0, 1)
    if given.shape[1:] != (q, q):
        raise ValueError(
            f"gamma must be {q} by {q} matrices, side by side or in a list; got shape "
            f"{given.shape}."
        )
    return given


def constants(values: ArrayLike | None, name: str, size: int) -> FloatArray:
    """One number for each of `size`, from None (zero), one number or all."""
    numbers = check_numbers(0.0 if values is None else values, name)
    if len(numbers) not in (1, size):
        raise ValueError(f"{name} must have 1 or {size} values; got {len(numbers)}.")
    return np.broadcast_to(numbers, size)
