"""The parameters of the likelihood, and their places in one vector."""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import BoolArray, FloatArray
from fraccoint_sm.regression.whittle.conditioning import coefficient_map
from fraccoint_sm.regression.whittle.short_run.sample import Series

# With more regressors than this, B_1 costs more precision than it buys.
_MOST_LAGGED_SHOCKS = 4


class Structure(NamedTuple):
    """
    Which model is fitted.

    R is `base` (in the scaled units) times a matrix of unit diagonal, which is
    free if `rotates`. A regressor that `is_trend` may adjust to the errors, and is
    at least as persistent as they are. An `order` of zero leaves out Gamma, B_1,
    the noise and the penalties.
    """

    order: int
    base: FloatArray
    rotates: bool
    is_trend: BoolArray

    @property
    def has_lagged_shocks(self) -> bool:
        """Whether (4) has B_1."""
        return self.order > 0 and len(self.is_trend) <= _MOST_LAGGED_SHOCKS


class Components(NamedTuple):
    """``z = weights @ data``, by way of ``errors @ data = base @ e``."""

    weights: FloatArray
    mixing: FloatArray
    errors: FloatArray


class Layout:
    """
    The slices of a point.

    Attributes
    ----------
    coefficients, levels : slice
        Minus (beta, delta) for each relation, and minus mu for each regressor.
    mixing : slice
        The free elements of R and of minus Gamma, relative to the structure's base.
    memory, partial, noise : slice
        Each d; the inverse hyperbolic tangents of each component's partial
        autocorrelations, so that any value is stationary; and log kappa.
    offset, jacobian : ndarray
        ``offset + jacobian @ point`` holds, for each relation, the slopes and the
        deterministic coefficients in the data's units; then the q values of d.
    """

    def __init__(self, series: Series, structure: Structure) -> None:
        r, k, q, terms = series.r, series.k, series.q, series.n_terms
        self._r, self._q, self._base = r, q, structure.base
        self.is_free = np.zeros((q, r), dtype=bool)
        if structure.rotates:
            self.is_free[:r] = ~np.eye(r, dtype=bool)
        if structure.order > 0:
            self.is_free[r:] = structure.is_trend[:, None]
        sizes = [r * (k + terms), k * terms, int(self.is_free.sum()), q]
        sizes += [q * structure.order, min(structure.order, 1)]
        ends = np.cumsum(sizes).tolist()
        slices = [slice(end - size, end) for end, size in zip(ends, sizes, strict=True)]
        self.coefficients, self.levels, self.mixing = slices[:3]
        self.memory, self.partial, self.noise = slices[3:]
        self.size = ends[-1]
        self._own, self._unmixed = np.eye(q, q + terms), np.eye(q, r)

        start, slopes = coefficient_map(series.mix, r)
        self.offset = np.concatenate([start, np.zeros(q)])
        self.jacobian = np.zeros((len(self.offset), self.size))
        self.jacobian[: len(start), self.coefficients] = slopes
        self.jacobian[len(start) :, self.memory] = np.eye(q)

    def components(self, point: FloatArray) -> Components:
        """Equations (1) and (2)."""
        r, q = self._r, self._q
        weights, mixing = self._own.copy(), self._unmixed.copy()
        weights[:r, r:] = point[self.coefficients].reshape(r, -1)
        weights[r:, q:] = point[self.levels].reshape(q - r, -1)
        mixing[self.is_free] = point[self.mixing]
        errors = self._base @ weights[:r]
        weights[:r] = 0
        return Components(weights + mixing @ errors, mixing, errors)

    def chain(
        self, at: Components, by_weights: FloatArray, by_mixing: FloatArray | float = 0
    ) -> FloatArray:
        """From derivatives in the weights (the last two axes) to those in a point."""
        r, q, stack = self._r, self._q, by_weights.shape[:-2]
        parts = [
            ((at.mixing @ self._base).T @ by_weights[..., r:]).reshape(*stack, -1),
            by_weights[..., r:, q:].reshape(*stack, -1),
            (by_weights @ at.errors.T + by_mixing)[..., self.is_free],
        ]
        return np.concatenate(parts, axis=-1)


def lag_polynomials(partial: FloatArray) -> tuple[FloatArray, FloatArray]:
    """
    ``(1, -a_1, ..., -a_p)`` from each row of partial autocorrelations.

    This is the Durbin-Levinson recursion. The derivatives come second: components
    by partial autocorrelations by lags.
    """
    count, order = partial.shape
    phi, derivative = np.zeros((count, order + 1)), np.zeros((count, order, order + 1))
    phi[:, 0] = 1
    for lag in range(1, order + 1):
        latest, mirrored = partial[:, lag - 1, None], phi[:, lag::-1].copy()
        if lag > 1:
            derivative[..., : lag + 1] -= latest[..., None] * derivative[..., lag::-1]
        derivative[:, lag - 1, : lag + 1] = -mirrored
        phi[:, : lag + 1] -= latest * mirrored
    return phi, derivative
