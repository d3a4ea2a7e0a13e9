"""The fractionally cointegrated VAR."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fraccoint_sm.core.arrays import FloatArray, Seed
from fraccoint_sm.core.fcvar.dynamics import LONGEST_PATH, extend
from fraccoint_sm.core.fcvar.parameters import MEMORY_BOUNDS, Parameters
from fraccoint_sm.core.options import check_integer, check_numbers, check_real
from fraccoint_sm.simulate._arfima import arfima


def fcvar(
    nobs: int,
    alpha: ArrayLike,
    beta: ArrayLike,
    *,
    d: float = 1.0,
    b: float | None = None,
    gamma: ArrayLike | None = None,
    mu: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    xi: ArrayLike | None = None,
    cov: ArrayLike | None = None,
    innovations: ArrayLike | None = None,
    rng: Seed = None,
) -> pd.DataFrame:
    """
    Simulate the model of :class:`~fraccoint_sm.FCVAR`, from rest before the sample.

    Parameters
    ----------
    nobs : int
        Number of rows, at most 100,000. The time grows with its square.
    alpha, beta : array_like
        Adjustment coefficients and cointegrating vectors, series by relations, or
        one vector each. An `alpha` of zeros means no cointegration.
    d : float
        Memory of the series, from 0.01 to 2.
    b : float, optional
        By how much the relations reduce the memory; `d` by default.
    gamma : array_like, optional
        The short-run matrices side by side, as in the results, or a list of them.
    mu, rho, xi : array_like, optional
        The level (one for each series), the restricted constant (one for each
        relation) and the unrestricted constant (one for each series).
    cov, innovations, rng
        As in :func:`arfima`.

    Returns
    -------
    DataFrame
        Columns ``y1``, ``y2``, ..., or the row labels of a pandas `beta`.

    Examples
    --------
    >>> fc.simulate.fcvar(500, [-0.4, 0.2], [1, -1], d=0.9, b=0.6, rng=0).shape
    (500, 2)
    """
    nobs = check_integer(nobs, "nobs", 1, LONGEST_PATH)
    d = check_real(d, "d", *MEMORY_BOUNDS)
    b = d if b is None else check_real(b, "b", *MEMORY_BOUNDS)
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
    p = Parameters(
        memory=np.array([d, b]),
        beta=np.vstack([vectors, _constant(rho, "rho", rank)]),
        alpha=loadings,
        gamma=_lag_matrices(gamma, q),
        xi=_constant(xi, "xi", q),
        mu=_constant(mu, "mu", q),
    )
    shocks = arfima(nobs, np.zeros(q), cov=cov, innovations=innovations, rng=rng)
    names: Any = [f"y{i + 1}" for i in range(q)]
    if isinstance(beta, pd.Series | pd.DataFrame):
        names = beta.index
    return pd.DataFrame(extend(p, np.empty((0, q)), shocks), columns=names)


def _matrix(values: ArrayLike, name: str) -> FloatArray:
    message = f"{name} must be a vector or a matrix of finite numbers; got {values!r}."
    try:
        matrix = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(message) from None
    if not np.isfinite(matrix).all():
        raise ValueError(message)
    return matrix[:, None] if matrix.ndim == 1 else matrix


def _lag_matrices(gamma: ArrayLike | None, q: int) -> FloatArray:
    given = np.empty((q, 0)) if gamma is None else _matrix(gamma, "gamma")
    if given.ndim == 2 and len(given) == q and given.shape[1] % q == 0:
        return given.reshape(q, given.shape[1] // q, q).swapaxes(0, 1)
    if given.shape[1:] != (q, q):
        raise ValueError(
            f"gamma must be {q} by {q} matrices, side by side or in a list; got shape "
            f"{given.shape}."
        )
    return given


def _constant(values: ArrayLike | None, name: str, size: int) -> FloatArray:
    numbers = check_numbers(0.0 if values is None else values, name)
    if len(numbers) not in (1, size):
        raise ValueError(f"{name} must have 1 or {size} values; got {len(numbers)}.")
    return np.broadcast_to(numbers, size)
