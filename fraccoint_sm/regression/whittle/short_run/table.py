"""Filtered, lagged and weighted series on a band, as polynomials in d."""

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.filters import filter_weights, integer_difference

# The rows are entire functions of d. Within a half of a whole number, a Chebyshev
# series of this length holds them to about 1e-8.
_TERMS = 16
_ORDERS = np.arange(_TERMS)
_NODES = chebyshev.chebpts1(_TERMS)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))
_TO_DERIVATIVE = 2 * np.vstack([chebyshev.chebder(np.eye(_TERMS)), np.zeros(_TERMS)])
_VALUES_AT_ONCE = 2_000_000


def band_rows(x: FloatArray, band: Band) -> FloatArray:
    """Orthonormal coordinates along the last axis: the mean, then a pair for each j."""
    sums = fft.rfft(x) / np.sqrt(x.shape[-1])
    waves = np.sqrt(2) * sums[..., band.trim + 1 : band.bandwidth + 1]
    return np.concatenate([sums[..., :1].real, waves.view(float)], axis=-1)


def row_frequencies(band: Band, nobs: int) -> FloatArray:
    """
    The frequency of each of `band_rows`.

    The mean is placed at 1 / n. The gains of ``1 - L`` at all n frequencies then
    multiply to one, as the determinant of that filter does.
    """
    return np.append(2 * np.arcsin(0.5 / nobs), np.repeat(band.frequencies(nobs), 2))


class FilterTable:
    """
    The band's rows of ``w_t Delta**d x_(t-l)``, for any d and the lags 0 to `lags`.

    Parameters
    ----------
    x : ndarray
        Rows by series.
    band : Band
        Frequencies below pi.
    lags : int
        The longest lag.
    weights : ndarray
        The w_t.

    Attributes
    ----------
    presample : ndarray
        For each lag, the rows that a value of one before the sample would add.
    """

    def __init__(
        self, x: FloatArray, band: Band, lags: int, weights: FloatArray
    ) -> None:
        self._x, self._band, self._weights = x, band, weights
        is_presample = np.arange(len(x)) < np.arange(lags + 1)[:, None]
        self.presample = band_rows(weights * is_presample, band)
        self._pieces: dict[int, FloatArray] = {}

    def series(self, whole: int) -> FloatArray:
        """Chebyshev coefficients near a `whole` d: series by terms by lags * rows."""
        if whole not in self._pieces:
            self._pieces[whole] = self._tabulate(whole)
        return self._pieces[whole]

    def at(self, d: float) -> FloatArray:
        """The rows at one d: series by lags by rows."""
        rows = _polynomials(np.array([d]))[0] @ self.series(round(d))
        return rows.reshape(-1, *self.presample.shape)

    def _tabulate(self, whole: int) -> FloatArray:
        nobs, width = self._x.shape
        size = fft.next_fast_len(2 * nobs, real=True)
        spectra = fft.rfft(integer_difference(self._x, whole).T, size)
        values = np.empty((width, _TERMS, *self.presample.shape))
        step = max(_VALUES_AT_ONCE // (size * width), 1)
        for first in range(0, _TERMS, step):
            some = slice(first, first + step)
            filters = fft.rfft(
                [filter_weights(d, nobs) for d in _NODES[some] / 2], size
            )
            filtered = fft.irfft(spectra[:, None] * filters, size)
            for lag in range(len(self.presample)):
                lagged = np.zeros((*filtered.shape[:2], nobs))
                lagged[..., lag:] = filtered[..., : nobs - lag]
                values[:, some, lag] = band_rows(lagged * self._weights, self._band)
        return _TO_SERIES @ values.reshape(width, _TERMS, -1)


class FilteredRows:
    """
    The rows of q combinations of a table's series, each differenced by its own d.

    The series after the first q are the deterministic terms.

    Attributes
    ----------
    rows : ndarray
        Combinations by 1 + terms by lags by rows: each combination, and then each
        term under the same filter.
    """

    def __init__(self, table: FilterTable, weights: FloatArray, d: FloatArray) -> None:
        q, width = weights.shape
        self._weights, self._basis = weights, _polynomials(d)
        positions: dict[int, list[int]] = {}
        for i, value in enumerate(d.tolist()):
            positions.setdefault(round(value), []).append(i)
        self._groups = [
            (table.series(whole), _as_index(some)) for whole, some in positions.items()
        ]
        rows = np.empty((q, 1 + width - q, table.presample.size))
        products = (weights[:, :, None] * self._basis[:, None]).reshape(q, -1)
        for series, some in self._groups:
            rows[some, 0] = products[some] @ series.reshape(width * _TERMS, -1)
            rows[some, 1:] = (self._basis[some] @ series[q:]).swapaxes(0, 1)
        self.rows = rows.reshape(q, -1, *table.presample.shape)

    def gradient(self, by_rows: FloatArray) -> tuple[FloatArray, FloatArray]:
        """From derivatives in `rows` to those in the weights and in d."""
        q, width = self._weights.shape
        by_rows = by_rows.reshape(q, 1 + width - q, -1)
        by_products, by_basis = np.empty((q, width * _TERMS)), np.empty((q, _TERMS))
        for series, some in self._groups:
            by_products[some] = by_rows[some, 0] @ series.reshape(width * _TERMS, -1).T
            terms = by_rows[some, 1:].swapaxes(0, 1) @ series[q:].swapaxes(1, 2)
            by_basis[some] = terms.sum(axis=0)
        stacked = by_products.reshape(q, width, _TERMS)
        by_basis += (self._weights[:, None] @ stacked)[:, 0]
        by_d = (by_basis * (self._basis @ _TO_DERIVATIVE)).sum(axis=1)
        return (stacked @ self._basis[..., None])[..., 0], by_d

    def derivatives(self, phi: FloatArray) -> FloatArray:
        """
        Derivatives of each combination, once its lags are summed with weights `phi`.

        Combinations by 1 + series by rows: in each weight, and last in d.
        """
        (q, width), count = self._weights.shape, self.rows.shape[-1]
        found, slopes = np.empty((q, width + 1, count)), self._basis @ _TO_DERIVATIVE
        for series, some in self._groups:
            for i in np.arange(q)[some]:
                pair = np.array([self._basis[i], slopes[i]]) @ series
                value, slope = (phi[i] @ pair.reshape(width, 2, -1, count)).swapaxes(
                    0, 1
                )
                found[i, :-1], found[i, -1] = value, self._weights[i] @ slope
        return found


def _polynomials(d: FloatArray) -> FloatArray:
    """The Chebyshev polynomials at each d, on the piece that holds it."""
    return np.cos(np.arccos(2 * (d - np.rint(d)))[:, None] * _ORDERS)


def _as_index(positions: list[int]) -> slice | list[int]:
    """A slice where one will do, since it makes no copy."""
    if positions[-1] - positions[0] == len(positions) - 1:
        return slice(positions[0], positions[-1] + 1)
    return positions
