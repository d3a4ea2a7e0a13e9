"""Reduced-rank regression at given d, b and level, for a stack of models at once."""

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.fcvar.numerics.parameters import Layout, Parameters, transposed
from fraccoint_sm.fcvar.numerics.restrictions import Space

_MOST_SWITCHES = 30


class Regression:
    """
    The Cholesky factor of the moments of short-run terms, levels and responses.

    Its lower right blocks are those of the levels and the responses once the
    short-run terms have been partialled out.
    """

    def __init__(
        self, layout: Layout, moments: FloatArray, memory: FloatArray, mu: FloatArray
    ) -> None:
        self._layout, self._memory, self._mu = layout, memory, mu
        picks = _picks(layout, mu)
        self._factor = _cholesky(transposed(picks) @ moments @ picks)
        q, width = layout.neqs, layout.beta_rows
        self._short = picks.shape[-1] - q - width
        corner = self._factor[:, self._short :, self._short :]
        self._levels = corner[:, :width, :width]
        self._cross = corner[:, width:, :width]
        self._noise = corner[:, width:, width:]

    def independence(self) -> float:
        """The smallest share of a column that those before it do not explain."""
        squares = self._factor**2
        return float((squares.diagonal(0, 1, 2) / squares.sum(axis=2)).min())

    def unrestricted(self) -> tuple[Parameters, FloatArray]:
        """The estimates, and the log determinant of the residual covariance."""
        rank = self._layout.rank
        whitened = np.linalg.solve(self._noise, self._cross)
        _, singular, rotation = np.linalg.svd(whitened, full_matrices=False)
        leading = transposed(rotation[:, :rank])
        beta = np.linalg.solve(transposed(self._levels), leading)
        log_det = 2 * np.log(self._noise.diagonal(0, 1, 2)).sum(axis=1)
        log_det += np.log1p(singular[:, rank:] ** 2).sum(axis=1)
        return self._complete(beta, self._cross @ leading), log_det

    def restricted(
        self, space: Space, beta: FloatArray
    ) -> tuple[Parameters, FloatArray]:
        """The same within `space`, by GLS for alpha and beta in turn from `beta`."""
        alphas, betas = (space.part(self._layout.span(n)) for n in ("alpha", "beta"))
        levels, cross = self._levels, self._cross
        gram = levels @ transposed(levels)
        floor = self._noise @ transposed(self._noise)
        omega, log_det = floor, np.full(len(beta), np.inf)
        for _ in range(_MOST_SWITCHES):
            precision = np.linalg.inv(omega)
            spreads = transposed(levels) @ beta
            size = transposed(spreads) @ spreads
            alpha = _gls(alphas, size, precision, precision @ cross @ spreads)
            weighted = precision @ alpha
            size = transposed(alpha) @ weighted
            beta = _gls(betas, size, gram, levels @ transposed(cross) @ weighted)
            left = cross - alpha @ transposed(beta) @ levels
            omega = floor + left @ transposed(left)
            previous, log_det = log_det, np.linalg.slogdet(omega)[1]
            if (previous - log_det).max() < 1e-13:
                break
        return self._complete(beta, alpha), log_det

    def _complete(self, beta: FloatArray, alpha: FloatArray) -> Parameters:
        """Add the short-run coefficients, by least squares."""
        q, lags, short = self._layout.neqs, self._layout.lags, self._short
        below = transposed(self._factor[:, short:, :short])
        target = below[..., -q:] - below[..., :-q] @ beta @ transposed(alpha)
        slopes = np.linalg.solve(transposed(self._factor[:, :short, :short]), target)
        gamma = transposed(slopes[:, : lags * q].reshape(len(beta), lags, q, q))
        xi = slopes[:, lags * q :].sum(axis=1)
        return Parameters(self._memory, beta, alpha, gamma, xi, self._mu)


def _picks(layout: Layout, mu: FloatArray) -> FloatArray:
    """The regression's columns as combinations of those of the moments."""
    q, lags, _, kind = layout
    size = (lags + 2) * (q + 1) + 1
    picks = np.tile(np.eye(size), (len(mu), 1, 1))
    blocks = np.arange(size - 1).reshape(lags + 2, q + 1)
    picks[:, blocks[:, q:], blocks[:, :q]] = -mu[:, None]
    short = [*blocks[2:, :q].ravel(), *[size - 1] * (kind == "co")]
    return picks[:, :, [*short, *blocks[1, : layout.beta_rows], *blocks[0, :q]]]


def _cholesky(moments: FloatArray) -> FloatArray:
    """One singular matrix, far from any peak, must not stop the whole stack."""
    try:
        return np.linalg.cholesky(moments)
    except np.linalg.LinAlgError:
        if len(moments) > 1:
            return np.concatenate([_cholesky(matrix[None]) for matrix in moments])
        return np.linalg.cholesky(_ridged(moments))


def _ridged(matrices: FloatArray) -> FloatArray:
    identity = np.eye(matrices.shape[-1])
    return matrices + identity * (1e-13 * np.abs(matrices) + 1e-100)


def _gls(
    space: Space, outer: FloatArray, inner: FloatArray, target: FloatArray
) -> FloatArray:
    """Solve ``inner X outer = target`` by least squares, with X in `space`."""
    count, rows, rank = target.shape
    normal = outer[:, :, None, :, None] * inner[:, None, :, None, :]
    normal = normal.reshape(count, rank * rows, rank * rows)
    score = (
        transposed(target).reshape(count, -1) - normal @ space.offset
    ) @ space.basis
    reduced = _ridged(space.basis.T @ normal @ space.basis)
    values = np.linalg.solve(reduced, score[..., None])[..., 0]
    return transposed(space.point(values).reshape(count, rank, rows))
