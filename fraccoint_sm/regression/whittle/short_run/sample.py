"""A system's data on a band, prepared once for every likelihood fitted to it."""

from functools import cached_property

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.directions import variance_ratio_eigenvectors
from fraccoint_sm.regression.whittle.conditioning import precondition
from fraccoint_sm.regression.whittle.short_run.table import (
    FilterTable,
    band_rows,
    row_frequencies,
)

_D1 = 0.1


class Series:
    """
    The series of a system, well scaled: r errors, k regressors and the terms.

    Parameters
    ----------
    y, x, deterministic : ndarray
        The normalising series, the stochastic regressors, and the deterministic
        terms, which begin with the constant.

    Attributes
    ----------
    data, mix : ndarray
        The new columns, with least-squares residuals for y; and the matrix that
        makes them from the old.
    """

    def __init__(self, y: FloatArray, x: FloatArray, deterministic: FloatArray) -> None:
        self.nobs, self.r = y.shape
        self.k, self.n_terms = x.shape[1], deterministic.shape[1]
        self.q = self.r + self.k
        self.data, self.mix = precondition(y, x, deterministic)
        self.deterministic = deterministic

    @cached_property
    def directions(self) -> FloatArray:
        """The variance ratio's combinations of the series, most persistent first."""
        return variance_ratio_eigenvectors(self.data[:, : self.q], _D1)[1]

    def pair_slope(self) -> float | None:
        """For two series, the variance ratio's slope in the data's units."""
        if self.q > 2:
            return None
        on_y, on_x = self.mix[:2, :2] @ self.directions[:, 1]
        return float(-on_x / on_y)

    def adjustment(self, errors: FloatArray) -> FloatArray:
        """
        The Gamma for which the last errors do not predict changes in x - Gamma e.

        In a VECM without lags those are the random walks of Granger's representation.
        """
        changes = np.diff(self.data[:, self.r : self.q], axis=0)
        own, others = errors[:-1].T @ np.diff(errors, axis=0), errors[:-1].T @ changes
        return np.linalg.lstsq(own, others, rcond=None)[0].T


class BandSample:
    """
    `Series` on a band, with what depends on the frequencies alone.

    Parameters
    ----------
    series : Series
    band : Band
        Frequencies below pi.
    order : int
        Lags of the autoregressions.
    weights : ndarray or None
        One over the volatility of each observation.

    Attributes
    ----------
    rows, effective_rows : int
        N = 2m + 1, and that less the number of deterministic terms.
    log_gain : ndarray
        ``log |1 - exp(i lambda)|**2`` for each row.
    to_persistence : ndarray
        Takes a filter's log squared gain to its slope on `log_gain`, with each
        octave weighted alike. For ``Delta**d`` that is d.
    trend_rows : ndarray
        The band's rows of the k most persistent directions, without the mean.
    """

    def __init__(
        self, series: Series, band: Band, order: int, weights: FloatArray | None
    ) -> None:
        self.series, self.band, self.order = series, band, order
        self.is_weighted = weights is not None
        self.weights = np.ones(series.nobs) if weights is None else weights
        self.table = FilterTable(series.data, band, order, self.weights)
        self.frequencies = row_frequencies(band, series.nobs)
        self.rows = len(self.frequencies)
        self.effective_rows = self.rows - series.n_terms
        self.log_gain = 2 * np.log(2 * np.sin(self.frequencies / 2))
        angles = np.arange(order + 1)[:, None] * self.frequencies
        self.cosines, self.sines = np.cos(angles), np.sin(angles)

        octaves = np.append(0.0, 1 / self.frequencies[1:])
        nu = self.log_gain - np.average(self.log_gain, weights=octaves)
        self.to_persistence = octaves * nu / (octaves @ nu**2)

        # Differences do not leak between frequencies, as levels of d >= 1 do.
        trends = series.data[:, : series.q] @ series.directions[:, : series.k]
        changes = np.diff(trends, axis=0, prepend=trends[:1]).T * self.weights
        self.trend_rows = band_rows(changes, band) * np.exp(-self.log_gain / 2)
        self.trend_rows[:, 0] = 0

        self._partner = np.append(0, (np.arange(self.rows - 1) ^ 1) + 1)
        signs = np.append(0, np.tile([1, -1], band.size))
        self._turn = np.cos(self.frequencies), signs * np.sin(self.frequencies)

    def shift(self, rows: FloatArray, lag: int) -> FloatArray:
        """The rows of a series lagged (1) or led (-1) round the circle."""
        cosine, sine = self._turn
        return rows * cosine + lag * sine * rows[:, self._partner]
