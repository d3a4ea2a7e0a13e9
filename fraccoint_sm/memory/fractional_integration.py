"""The memory of each of one or more series, by six semiparametric methods."""

import itertools
import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fraccoint_sm._base.bandwidth_plot import BandwidthResults
from fraccoint_sm._base.hypothesis import ChiSquared, FractionalTestResult, Normal
from fraccoint_sm._base.model import FractionalModel, memory_labels
from fraccoint_sm._base.results import Facts, wrap
from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._data.sample import check_data
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.options import (
    check_choice,
    check_integer,
    check_probability,
)
from fraccoint_sm._numerics.warnings import InferenceWarning, MemoryRangeWarning, warn
from fraccoint_sm._numerics.wording import quoted
from fraccoint_sm._spectral.bandwidth import (
    MEMORY_EXPONENT,
    Band,
    Bandwidth,
    frequency_count,
)
from fraccoint_sm._spectral.filters import fractional_difference
from fraccoint_sm._spectral.fourier import fourier_transform, taper_variance_factor
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm._spectral.trends import TREND_NAMES, TREND_TERMS, detrend
from fraccoint_sm.memory.checks import (
    DOUBTFUL_REJECTION,
    PLAIN_RANGE,
    checked_transform,
    equal_memory_test,
    is_coherent,
    parse_trimmed_band,
    range_problem,
)
from fraccoint_sm.memory.equal_memory import common_estimate, equality_statistic
from fraccoint_sm.memory.hou_perron import hou_perron
from fraccoint_sm.memory.local_whittle import (
    exact_local_whittle,
    whittle_from_transform,
)
from fraccoint_sm.memory.log_periodogram import (
    LOG_VARIANCE,
    log_periodogram,
    plug_in_bandwidth,
    widest_bandwidth,
)


class _Method(NamedTuple):
    """A method's name in words, and the exponents of its default band."""

    description: str
    end: float = MEMORY_EXPONENT
    start: float | None = None
    is_regression: bool = False


_METHODS = {
    "exact": _Method("exact local Whittle"),
    "whittle": _Method("local Whittle"),
    "tapered": _Method("tapered local Whittle"),
    "log-periodogram": _Method("log-periodogram", is_regression=True),
    "hou-perron": _Method("Hou-Perron local Whittle", 0.8),
    "mccloskey-perron": _Method("trimmed log-periodogram", 0.8, 0.55, True),
}
_FEWEST_FREQUENCIES = 4
_TABLE_EXPONENTS = (0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8)


@saved_as("FractionalIntegration")
class FractionalIntegration(FractionalModel):
    """
    The memory d of each series, from the periodogram near frequency zero.

    Parameters
    ----------
    endog : array_like
        One series, or one in each column.
    diff : int, optional
        Differences to take first, from 0 to 3; they are added back to d. The
        default is one for ``method="tapered"`` and none for the others.
    trend : {"n", "c", "ct"}
        Deterministic terms of the series as given. Only ``method="exact"`` tells
        ``"n"``, a level known to be zero, from ``"c"``.
    missing : {"auto", "drop", "raise", "none"}
        ``"auto"`` cuts to the common sample and drops holidays, ``"drop"`` also
        closes other gaps, and the last two refuse any missing value.

    See Also
    --------
    MultivariateLocalWhittle : Estimates all d together, which is more efficient.
    fraccoint_sm.stats.qu : Tests whether the memory is that of level shifts.

    Notes
    -----
    The spectrum is taken to be ``G lambda**(-2 d)`` over the band. Each d is
    estimated from its own series, and the covariance of the estimates is joint.

    References
    ----------
    Shimotsu, K. (2010). Exact local Whittle estimation of fractional integration
    with unknown mean and time trend. Econometric Theory 26, 501-540.

    Examples
    --------
    >>> data = fc.simulate.arfima(4000, [0.3, 1.2], rng=0)
    >>> results = fc.FractionalIntegration(data).fit()
    >>> bool(np.allclose(results.params, [0.3, 1.2], atol=0.1))
    True
    >>> results.test_equal_memory().reject
    True
    """

    def __init__(
        self,
        endog: ArrayLike,
        *,
        diff: int | None = None,
        trend: str = "c",
        missing: str = "auto",
    ) -> None:
        self.diff = None if diff is None else check_integer(diff, "diff", 0, 3)
        self.trend = check_choice(trend, "trend", TREND_TERMS)
        terms = max(TREND_TERMS[trend], (self.diff or 0) + 1)
        sample = check_data(endog, missing=missing, removed_terms=terms)
        super().__init__(sample, missing, memory_labels(sample.names))

    def fit(
        self,
        *,
        method: str = "exact",
        bandwidth: Bandwidth | str = None,
        trim: Bandwidth = None,
    ) -> "FractionalIntegrationResults":
        """
        Estimate the memory of each series.

        Parameters
        ----------
        method : str
            - ``"exact"``: exact local Whittle with an unknown level, at its global
              minimum; for d from -0.5 to 2.
            - ``"whittle"``: local Whittle; for d from -0.5 to 0.75. With
              ``trim=0.5`` and a wide band it is robust to level shifts.
            - ``"tapered"``: local Whittle on tapered differences; for d from -0.5
              to 1.5, and unmoved by a linear trend.
            - ``"log-periodogram"``: least squares; for d from -0.5 to 0.75.
            - ``"hou-perron"``: local Whittle with a term for level shifts.
            - ``"mccloskey-perron"``: log-periodogram, trimmed against level shifts.
        bandwidth : int, float or "auto", optional
            The highest frequency, as a count or an exponent of the number of rows.
            The default is ``n**0.65``, and ``n**0.8`` for the last two methods.
            ``"auto"`` minimises an estimate of the mean squared error.
        trim : int or float, optional
            The number of lowest frequencies to skip. The default is none, but
            ``"mccloskey-perron"`` starts at frequency ``n**0.55``.

        Returns
        -------
        FractionalIntegrationResults
        """
        check_choice(method, "method", _METHODS)
        is_auto = isinstance(bandwidth, str)
        if isinstance(bandwidth, str):
            check_choice(bandwidth, "bandwidth, if not a number,", ["auto"])
            band = self._auto_band(method, trim)
        else:
            band = self._band(method, bandwidth, trim)
        return wrap(FractionalIntegrationResults(self, method, band, is_auto))

    def _diff(self, method: str) -> int:
        return int(method == "tapered") if self.diff is None else self.diff

    def _taper(self, method: str) -> int:
        return max(self._diff(method), 1) if method == "tapered" else 0

    def _band(self, method: str, bandwidth: Bandwidth, trim: Bandwidth) -> Band:
        return parse_trimmed_band(
            bandwidth,
            trim,
            self.nobs,
            _METHODS[method].start,
            default=_METHODS[method].end,
            minimum=_FEWEST_FREQUENCIES,
            diff=self._diff(method),
        )

    def _auto_band(self, method: str, trim: Bandwidth) -> Band:
        if method == "hou-perron":
            raise ValueError(
                "bandwidth='auto' would take level shifts for short-run dynamics, so "
                "it is not offered for method='hou-perron'. Compare bandwidths with "
                "band_table()."
            )
        diff = self._diff(method)
        rows = self.nobs - diff
        first = self._band(method, None, 0).bandwidth
        # The widest band checks trim, which may lie above the default bandwidth.
        skipped = self._band(method, rows // 2, trim).trim
        lowest = max(math.isqrt(self.nobs), 2 * skipped, skipped + _FEWEST_FREQUENCIES)
        lowest = min(lowest, rows // 2)
        pilot = Band(min(2 * max(widest_bandwidth(rows), lowest), rows // 2), skipped)
        d = self._estimate("exact", Band(first)).d
        x = detrend(self._sample.values, max(TREND_TERMS[self.trend], 1))
        x -= x[0] * (d > 0.5)
        flat = [fractional_difference(*pair) for pair in zip(x.T, d, strict=True)]
        noise = taper_variance_factor(self._taper(method))
        noise *= LOG_VARIANCE if _METHODS[method].is_regression else 1.0
        transform = fourier_transform(np.column_stack(flat)[diff:], pilot)
        return Band(plug_in_bandwidth(transform, pilot, rows, lowest, noise), skipped)

    def _estimate(self, method: str, band: Band) -> Memory:
        diff, taper = self._diff(method), self._taper(method)
        x, names, rows = self._sample.values, self._sample.names, self.nobs - diff
        terms = TREND_TERMS[self.trend]
        if terms - diff > 1:
            x = detrend(x, terms)
        transform = checked_transform(x, names, band, diff, taper)
        if method == "exact":
            left = max(terms - diff, min(terms, 1))
            memory = exact_local_whittle(np.diff(x, diff, axis=0), band, left)
            return memory._replace(d=memory.d + diff)
        if method == "hou-perron":
            return hou_perron(transform, band, rows, diff)
        if not _METHODS[method].is_regression:
            return whittle_from_transform(transform, band, rows, diff, taper)
        size = np.abs(transform)
        if (vanishing := size.min(axis=0) <= 1e-13 * size.max(axis=0)).any():
            raise ValueError(
                f"The periodogram of {quoted(np.array(names)[vanishing])} is zero at "
                "some frequency, so it has no logarithm. Use method='exact'."
            )
        return log_periodogram(transform, band, rows, diff)


@saved_as("FractionalIntegrationResults")
class FractionalIntegrationResults(BandwidthResults):
    """
    Results of :class:`FractionalIntegration`.

    Attributes
    ----------
    params : Series or ndarray
        The memory of each series, with `bse`, `conf_int`, `t_test` and the rest.
    method, bandwidth, trim, diff, trend
        The values that were used.
    """

    _title = "Fractional Integration Results"
    model: FractionalIntegration

    def __init__(
        self, model: FractionalIntegration, method: str, band: Band, is_auto: bool
    ) -> None:
        super().__init__(model)
        self.method, self.trend, self.diff = method, model.trend, model._diff(method)
        self.bandwidth, self.trim = band
        self._is_auto = is_auto
        self._memory = memory = model._estimate(method, band)
        names = self._sample.names
        self._warn_if_on_bound(memory, names)
        remedy = "Change diff." if method == "exact" else "Use method='exact', or diff."
        problem = range_problem(memory.d, memory.bse, names, self._range, remedy)
        if problem and not memory.on_bound.any():
            self._warn(problem, MemoryRangeWarning)

    @property
    def params(self) -> FloatArray:
        """The memory of each series as given."""
        return self._memory.d

    @property
    def normalized_cov_params(self) -> FloatArray:
        """The joint covariance of `params`."""
        return self._memory.cov

    def test_equal_memory(
        self, series: Sequence[Hashable] | None = None, *, signif: float = 0.05
    ) -> FractionalTestResult:
        """
        Test that the series have one memory, as cointegration requires.

        For the log-periodogram this is the Wald test of Robinson (1995).

        Parameters
        ----------
        series : sequence, optional
            Two or more series, by name or by position. The default is all.
        signif : float
            Level of the test.

        Returns
        -------
        FractionalTestResult
        """
        return equal_memory_test(
            "Wald test of equal memory",
            self._memory,
            self._sample,
            series,
            signif,
            method=self.method,
            bandwidth=self.bandwidth,
            trim=self.trim,
        )

    def pairwise_table(self) -> pd.DataFrame:
        """
        Test equal memory for every pair of series.

        Returns
        -------
        DataFrame
            ``difference``, ``std_err``, ``statistic`` and ``pvalue`` for each pair.
            The p-values are not adjusted for the number of pairs, and are too small
            for a cointegrated pair: one below 0.05 warns if the pair is coherent.
        """
        d, cov, columns = self._memory.d, self._memory.cov, self._sample.columns
        if len(d) < 2:
            raise ValueError("A test of equal memory needs at least 2 series; got 1.")
        rows, is_doubtful = {}, False
        for a, b in itertools.combinations(range(len(d)), 2):
            block = cov[np.ix_([a, b], [a, b])]
            statistic = equality_statistic(d[[a, b]], block)
            sd = np.sqrt(block.trace() - 2 * block[0, 1])
            row = d[a] - d[b], sd, statistic, ChiSquared(1).sf(statistic)
            rows[columns[a], columns[b]] = row
            is_doubtful |= row[-1] < 0.05 and is_coherent(block)
        if is_doubtful:
            warn(DOUBTFUL_REJECTION, InferenceWarning)
        return pd.DataFrame(
            list(rows.values()),
            index=pd.MultiIndex.from_tuples(rows, names=["first", "second"]),
            columns=["difference", "std_err", "statistic", "pvalue"],
        )

    def common_memory(
        self, series: Sequence[Hashable] | None = None, *, alpha: float = 0.05
    ) -> pd.Series:
        """
        The efficient estimate of a memory that the series share.

        It is the generalised least squares mean of their estimates.

        Parameters
        ----------
        series : sequence, optional
            The series, by name or by position. The default is all.
        alpha : float
            One less the coverage of the interval.

        Returns
        -------
        Series
            ``d``, ``std_err``, ``lower`` and ``upper``.
        """
        chosen = self._sample.positions(series, "series")
        if not chosen:
            raise ValueError("series must name different series; got none.")
        d, sd = common_estimate(
            self._memory.d[chosen], self._memory.cov[np.ix_(chosen, chosen)]
        )
        reach = Normal(sd, sides=2).isf(check_probability(alpha, "alpha"))
        values = {"d": d, "std_err": sd, "lower": d - reach, "upper": d + reach}
        return pd.Series(values, name="common memory")

    def band_table(
        self, bandwidths: Sequence[Bandwidth] | Bandwidth = None
    ) -> pd.DataFrame:
        """
        The estimates at several bandwidths, with the method and trim of the fit.

        Parameters
        ----------
        bandwidths : sequence of int or float, optional
            Counts or exponents. The default is that of the fit, and those of
            ``n**0.5``, ``n**0.55``, ..., ``n**0.8`` that are valid.

        Returns
        -------
        DataFrame
            One row for each bandwidth; ``d[name]`` and ``std_err[name]`` for each
            series.
        """
        if bandwidths is None:
            lowest = max(self.trim + _FEWEST_FREQUENCIES, 2 * self.trim)
            near = [frequency_count(a, self.nobs, "") for a in _TABLE_EXPONENTS]
            valid = [m for m in near if lowest <= m <= (self.nobs - self.diff) // 2]
            bandwidths = sorted({*valid, self.bandwidth})
        wanted = list(bandwidths) if np.iterable(bandwidths) else [bandwidths]
        if not wanted:
            raise ValueError("bandwidths is empty; give at least one.")
        bands = [self.model._band(self.method, m, self.trim) for m in wanted]
        fits = [self.model._estimate(self.method, band) for band in bands]
        names = self._sample.names
        return pd.DataFrame(
            [np.column_stack([fit.d, fit.bse]).ravel() for fit in fits],
            index=pd.Index([band.bandwidth for band in bands], name="bandwidth"),
            columns=[f"{part}[{name}]" for name in names for part in ("d", "std_err")],
        )

    def plot_periodogram(self, fig: Any = None) -> Any:
        """
        Plot the log periodogram of each series, with the slope that its d implies.

        For the exact method, a series with d above 0.75 is differenced first: the
        periodogram of its levels cannot be steeper than that of d = 1.

        Parameters
        ----------
        fig : matplotlib.figure.Figure, optional
            Where to draw; a new figure by default.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from fraccoint_sm._plotting.estimates import log_periodogram

        diff, taper = self.diff, self.model._taper(self.method)
        if self.method == "exact":
            diff = max(diff, int(self.params.max() + 1 - PLAIN_RANGE[1]))
        shown = Band(min(self.bandwidth, (self.nobs - diff) // 2))
        x = detrend(self._sample.values, TREND_TERMS[self.trend])
        return log_periodogram(
            fourier_transform(np.diff(x, diff, axis=0), shown, taper),
            shown.frequencies(self.nobs - diff, taper),
            Band(shown.bandwidth, self.trim),
            self.params,
            diff,
            self._sample.names,
            fig,
        )

    def _refit(self, bandwidth: Bandwidth) -> Any:
        return self.model.fit(method=self.method, bandwidth=bandwidth, trim=self.trim)

    @property
    def _range(self) -> tuple[float, float]:
        """Where the estimate is normal about the true d."""
        low, high = PLAIN_RANGE
        if self.method == "tapered":
            return low - (self.diff == 0), max(self.diff + 0.5, high)
        if self.method == "exact":
            high = {"n": 3.0, "c": 2.0, "ct": 2.0 if self.diff else 1.75}[self.trend]
        return low + self.diff, high + self.diff

    def _facts(self) -> Facts:
        return [
            ("Method", self.method),
            ("Frequencies", str(Band(self.bandwidth, self.trim))),
            ("Differences", self.diff),
            ("Trend", TREND_NAMES[self.trend]),
        ]

    def _notes(self) -> list[str]:
        low, high = self._range
        notes = [
            f"Standard errors are those of {_METHODS[self.method].description} "
            f"estimates. They assume d from {low:g} to {high:g}, and no short-run "
            "dynamics in the band; band_table() shows other bandwidths. The z "
            "statistics test d = 0."
        ]
        if self._is_auto:
            notes.append(
                "The bandwidth was chosen from the data for the least mean squared "
                "error. That leaves a bias which the intervals ignore."
            )
        return notes
