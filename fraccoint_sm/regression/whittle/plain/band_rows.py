"""Filtered series as real rows of a regression, with derivatives in d."""

import math
from functools import lru_cache

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.filtered_transform import FilteredTransform
from fraccoint_sm._spectral.filters import filter_weights

# The rows are entire functions of d, so on each piece of this width one
# polynomial holds them to about 1e-8.
_WIDTH = 0.5
_POWERS = np.arange(13)
_NODES = -np.cos(np.pi * _POWERS / _POWERS[-1])
_TO_COEFFICIENTS = np.linalg.inv(np.vander(_NODES, increasing=True))
# Derivative k in d of t**p is _FACTORS[k, p] * t**_EXPONENTS[k, p], where t runs
# from -1 to 1 over a piece.
_EXPONENTS = np.maximum(_POWERS - np.arange(3)[:, None], 0)
_FACTORS = np.array([_POWERS**0, _POWERS, _POWERS * (_POWERS - 1)])
_FACTORS = _FACTORS * (2 / _WIDTH) ** np.arange(3)[:, None]


class BandRows:
    """
    Coordinates of ``Delta**d x`` on the cosines and sines of a band.

    Frequency zero is kept, which identifies the level. The rows are divided by
    the filter's mean gain over the band, which accounts for the Jacobian: the
    Gaussian likelihood of d is then that of the rows' sum of squares. This
    stands for the sum of log gains in equation (5) of
    docs/models/whittle_regression.md.

    Parameters
    ----------
    x : ndarray
        Rows by series, ending with the deterministic terms.
    band : Band
        Frequencies below pi.
    n_deterministic : int
        How many of the last columns are deterministic.
    """

    def __init__(self, x: FloatArray, band: Band, n_deterministic: int) -> None:
        self.count = 2 * band.size + 1
        self._x, self._n_deterministic = x, n_deterministic
        self._transform = FilteredTransform(x, band)
        # The gains at all n frequencies multiply to one if that at zero is 1 / n.
        gains = 2 * np.sin(band.frequencies(len(x)) / 2)
        self._log_gain = (2 * np.log(gains).sum() - np.log(len(x))) / self.count
        self._pieces: dict[float, FloatArray] = {}

    def over(self, grid: FloatArray) -> tuple[FloatArray, FloatArray]:
        """
        The rows (grid by series by row), and the cost of the deterministic terms.

        The cost, the log determinant of their moments, is the last term of (5). It
        turns the profile likelihood into that of the data with those terms
        projected out.
        """
        nobs, width = self._x.shape
        rows = np.empty((len(grid), width, self.count))
        rows[:, :, 1:] = self._transform.over(grid).swapaxes(1, 2).view(float)
        rows[:, :, 1:] *= np.sqrt(4 * np.pi)
        weights = _remembered_weights if nobs < 10_000 else _sum_weights
        rows[:, :, 0] = [weights(d, nobs) @ self._x for d in grid.tolist()]
        rows *= np.exp(-self._log_gain * grid)[:, None, None]
        terms = rows[:, width - self._n_deterministic :]
        # Two terms can coincide at a whole d, as a staircase does with the constant.
        ridge = 1 + 1e-7 * np.eye(self._n_deterministic)
        return rows, np.linalg.slogdet(terms @ terms.swapaxes(1, 2) * ridge)[1]

    def with_derivatives(self, d: FloatArray) -> tuple[FloatArray, FloatArray]:
        """As `over`, with a second axis for the value and two derivatives in d."""
        pieces = np.rint(d / _WIDTH)
        powers = _FACTORS * (2 * (d / _WIDTH - pieces))[:, None, None] ** _EXPONENTS
        pairs = zip(powers, pieces.tolist(), strict=True)
        values = np.array([power @ self._polynomial(piece) for power, piece in pairs])
        return values[..., :-1].reshape(len(d), 3, -1, self.count), values[..., -1]

    def _polynomial(self, piece: float) -> FloatArray:
        if piece not in self._pieces:
            rows, cost = self.over(_WIDTH * (piece + _NODES / 2))
            values = np.column_stack([rows.reshape(len(rows), -1), cost])
            self._pieces[piece] = _TO_COEFFICIENTS @ values
        return self._pieces[piece]


def _sum_weights(d: float, nobs: int) -> FloatArray:
    """The weights that give the scaled sum of ``Delta**d x``: frequency zero."""
    return filter_weights(d - 1, nobs)[::-1] / math.sqrt(nobs)


_remembered_weights = lru_cache(maxsize=128)(_sum_weights)
