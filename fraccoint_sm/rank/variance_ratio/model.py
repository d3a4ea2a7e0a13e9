"""The variance ratio test of cointegrating rank (Nielsen 2010)."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fraccoint_sm._base.hypothesis import FractionalTestResult, make_test
from fraccoint_sm._base.model import FractionalModel, memory_labels
from fraccoint_sm._base.results import Facts, wrap
from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._base.summary import FractionalSummary
from fraccoint_sm._data.sample import check_data
from fraccoint_sm._numerics.linear_algebra import column_scale
from fraccoint_sm._numerics.options import (
    check_choice,
    check_integer,
    check_probability,
    check_real,
)
from fraccoint_sm._numerics.warnings import MemoryRangeWarning
from fraccoint_sm._spectral.bandwidth import Band, Bandwidth, parse_band
from fraccoint_sm._spectral.directions import (
    purging_weights,
    variance_ratio_eigenvectors,
)
from fraccoint_sm._spectral.fourier import fourier_transform
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm._spectral.trends import TREND_NAMES, TREND_TERMS, detrend
from fraccoint_sm.distributions._variance_ratio import (
    D1_RANGE,
    D_RANGE,
    MOST_TRENDS,
    SPARE_ROWS,
    excess_error,
    variance_ratio_near,
)
from fraccoint_sm.memory.deterministic import drift_notes
from fraccoint_sm.memory.local_whittle import exact_local_whittle, nonstationary_memory
from fraccoint_sm.rank.relations import RelationsResults
from fraccoint_sm.rank.system import direction_labels

# Narrower than elsewhere: short-run dynamics bias d upward, and a d that is too
# large makes the test reject too often.
MEMORY_EXPONENT = 0.58


@saved_as("VarianceRatioRank")
class VarianceRatioRank(FractionalModel):
    """
    Cointegrating rank and space by Nielsen's nonparametric variance ratio.

    Parameters
    ----------
    endog : array_like
        From 2 to 60 nonstationary series of equal memory, one in each column.
    trend : {"n", "c", "ct"}
        Deterministic terms, removed by least squares: none, a constant, or a
        constant and a linear trend.
    missing : {"auto", "drop", "raise", "none"}
        ``"auto"`` cuts to the common sample and drops holidays, ``"drop"`` also
        closes other gaps, and the last two refuse any missing value.

    See Also
    --------
    FractionalCointegration : Allows stationary series and several strengths.

    Notes
    -----
    With Z the detrended data and ``S = Delta**-d1 Z`` their fractional sum, the
    eigenvalues of ``|lambda S'S - Z'Z| = 0`` are small in the directions of the
    common trends. The statistic for rank r is ``n**(2 d1)`` times the sum of the
    q - r smallest. It needs no lags and no bandwidth, and is free of units.

    References
    ----------
    Nielsen, M. O. (2010). Nonparametric cointegration analysis of fractional
    systems with unknown integration orders. Journal of Econometrics 155, 170-187.

    Examples
    --------
    >>> data = fc.simulate.common_components(1000, [1.0, 0.2, 0.2], rng=0)
    >>> fc.VarianceRatioRank(data).fit().rank
    2
    """

    def __init__(
        self, endog: ArrayLike, *, trend: str = "c", missing: str = "auto"
    ) -> None:
        self.trend = check_choice(trend, "trend", TREND_TERMS)
        sample = check_data(
            endog,
            missing=missing,
            min_series=2,
            max_series=MOST_TRENDS,
            removed_terms=TREND_TERMS[trend],
        )
        super().__init__(sample, missing, direction_labels(sample.n_endog))

    def fit(
        self,
        *,
        rank: int | None = None,
        d1: float = 0.1,
        d: float | None = None,
        memory_bandwidth: Bandwidth = None,
        signif: float = 0.05,
    ) -> "VarianceRatioRankResults":
        """
        Test each rank, and estimate the cointegrating space.

        Parameters
        ----------
        rank : int, optional
            Impose this rank. By default it is the first that is not rejected.
        d1 : float
            Order of the fractional sum. 0.1 has good power; 1 is Breitung's test.
        d : float, optional
            Memory of the series, on which the p-values depend. The default is the
            mean of their local Whittle estimates: from first differences, or exact
            if one of those is outside 0.9 to 1.75 (0.5 to 1.75 with a trend). The
            p-values then allow for the error in that mean; a given `d` is taken as
            known.
        memory_bandwidth : int or float, optional
            Frequencies for every estimate of memory, as a count or an exponent of
            the number of rows. The default is ``n**0.58``.
        signif : float
            Level of each test.

        Returns
        -------
        VarianceRatioRankResults
        """
        nobs, count = self.nobs, self._sample.n_endog
        if nobs < count + SPARE_ROWS:
            raise ValueError(
                f"Too few rows: {count} series need at least {count + SPARE_ROWS}; "
                f"got {nobs}."
            )
        results = VarianceRatioRankResults(
            self,
            rank=None if rank is None else check_integer(rank, "rank", 0, count - 1),
            d1=check_real(d1, "d1", *D1_RANGE),
            d=None if d is None else check_real(d, "d", *D_RANGE),
            band=parse_band(
                memory_bandwidth,
                0,
                nobs,
                default=MEMORY_EXPONENT,
                name="memory_bandwidth",
            ),
            signif=check_probability(signif, "signif"),
        )
        return wrap(results)


@saved_as("VarianceRatioRankResults")
class VarianceRatioRankResults(RelationsResults):
    """
    Results of :class:`VarianceRatioRank`.

    Attributes
    ----------
    rank : int
        The rank imposed, or else the first that is not rejected (at most q - 1).
    rank_table : DataFrame
        ``statistic``, ``critical_value`` and ``pvalue`` for each null rank.
    beta : DataFrame or ndarray
        Cointegrating vectors; see also `normalize`, `resid` and `fit_relations`.
    eigenvalues, eigenvectors : Series, DataFrame or ndarray
        From the most persistent direction to the least, with ``V'S'SV = I``.
    params : Series or ndarray
        Memory of each direction, with `bse`, `conf_int`, `t_test` and the rest.
    memory : Series or ndarray
        Memory of each series.
    d, d1, trend, memory_bandwidth, signif
        The values that were used.
    """

    _title = "Variance Ratio Cointegration Rank Results"

    def __init__(
        self,
        model: VarianceRatioRank,
        *,
        rank: int | None,
        d1: float,
        d: float | None,
        band: Band,
        signif: float,
    ) -> None:
        terms = TREND_TERMS[model.trend]
        series = nonstationary_memory(model._sample.values, band, terms)
        z = detrend(model._sample.values, terms)
        values, vectors = variance_ratio_eigenvectors(z, d1)
        super().__init__(model, values, vectors, column_scale(np.diff(z, axis=0)))
        self.trend, self.d1, self.signif = model.trend, d1, signif
        self.memory_bandwidth = band.bandwidth
        self.d = float(series.d.mean()) if d is None else d
        self._series_memory = series
        self._d_is_given, self._rank_is_given = d is not None, rank is not None
        self._warn_if_on_bound(series, self._sample.names)
        self._warn_if_memory_differs(series)
        if self.d <= 0.5:
            self._warn(
                f"d = {self.d:.2f}, but the variance ratio test needs nonstationary "
                "series, with d > 0.5. Use FractionalCointegration or SpectralRank.",
                MemoryRangeWarning,
            )
        tests = [self.test_rank(r) for r in range(len(values))]
        self._table = np.array(
            [[t.statistic, t.critical_value, t.pvalue] for t in tests]
        )
        self._all_rejected = all(test.reject for test in tests)
        self.rank = _first_accepted(tests) if rank is None else rank
        if self._all_rejected and self._d_is_given:
            self._warn(
                f"{self._less_memory()} Leave d out, to estimate it.",
                MemoryRangeWarning,
            )

    @property
    def rank_table(self) -> pd.DataFrame:
        """The test of each null rank against a higher one."""
        return pd.DataFrame(
            self._table,
            index=pd.RangeIndex(len(self._table), name="rank"),
            columns=["statistic", "critical_value", "pvalue"],
            copy=True,
        )

    @property
    def memory(self) -> Any:
        """Local Whittle estimate of the memory of each series."""
        labels = memory_labels(self._sample.columns)
        return self._sample.label(self._series_memory.d, labels)

    def test_rank(self, r: int, *, signif: float | None = None) -> FractionalTestResult:
        """
        Test one rank against any higher rank.

        Parameters
        ----------
        r : int
            The rank under the null, from 0 to q - 1.
        signif : float, optional
            The level; that of the fit by default.

        Returns
        -------
        FractionalTestResult
            With ``d_error``, the error in `d` for which its distribution is widened.
        """
        r = check_integer(r, "r", 0, self._sample.n_endog - 1)
        return self._test(r, self.d, self.signif if signif is None else signif)

    def plot_rank(self, ax: Any = None) -> Any:
        """
        Plot the estimated rank against `d` and `signif`.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; a new figure by default.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from fraccoint_sm._plotting.systems import rank_map

        def rank_at(d: float, signif: float) -> int:
            return _first_accepted([self._test(r, d, signif) for r in range(count)])

        count, middle = len(self._eigenvalues), round(self.d, 1)
        near = [round(middle + step / 10, 1) for step in range(-3, 4)]
        return rank_map(
            self._sample,
            rank_at,
            (
                "d",
                [d for d in near if 0.5 <= d <= 2 and abs(d - self.d) > 0.02],
                self.d,
            ),
            ("signif", [0.001, 0.01, 0.05, 0.1], self.signif),
            ax,
        )

    def _test(self, r: int, d: float, signif: float) -> FractionalTestResult:
        trends, cov, error = self._sample.n_endog - r, self._series_memory.cov, 0.0
        if not self._d_is_given:
            error = float(excess_error(d, cov.mean(), cov[0, 0], trends))
        return make_test(
            "Variance ratio test of cointegrating rank",
            self.nobs ** (2 * self.d1) * self._eigenvalues[:trends].sum(),
            variance_ratio_near(trends, d, error, self.d1, self.trend, self.nobs),
            signif,
            null=f"the cointegrating rank is {r}",
            alternative=f"the rank is above {r}",
            d=d,
            d_error=error,
            d1=self.d1,
            trend=self.trend,
            nobs=self.nobs,
        )

    @property
    def _direction_band(self) -> Band:
        """Skips the lowest frequencies, which chose the directions."""
        count, last = len(self._eigenvalues), self.memory_bandwidth
        return Band(last, min(count, last // 3))

    @cached_property
    def _memory(self) -> Memory:
        terms = TREND_TERMS[self.trend]
        directions = (self._eigenvectors.T @ detrend(self._sample.values, terms).T).T
        band = self._direction_band
        if band.size > len(self._eigenvalues):
            changes = fourier_transform(np.diff(directions, axis=0), band)
            directions = (purging_weights(changes).T @ directions.T).T
        memory = exact_local_whittle(directions, band, terms)
        self._warn_if_on_bound(memory, self._directions)
        return memory

    def _less_memory(self) -> str:
        return (
            "Every null is rejected. The last row only checks d, so the rank is at "
            f"most {len(self._table) - 1}; the series may have less memory than "
            f"d = {self.d:.3g}."
        )

    def _facts(self) -> Facts:
        return [
            ("Trend", TREND_NAMES[self.trend]),
            ("Rank (imposed)" if self._rank_is_given else "Rank", self.rank),
            ("Signif. level", f"{self.signif:g}"),
            ("d (given)" if self._d_is_given else "d (estimated)", self.d),
            ("d1", f"{self.d1:g}"),
            ("Memory bandwidth", self.memory_bandwidth),
        ]

    def _add_tables(self, summary: FractionalSummary, parameters: pd.DataFrame) -> None:
        table = self.rank_table
        table.insert(0, "eigenvalue", self._eigenvalues[::-1])
        table["rejected"] = table["statistic"] > table["critical_value"]
        summary.add_frame("Tests of each rank against a higher one", table, "null rank")
        super()._add_tables(summary, parameters)

    def _notes(self) -> list[str]:
        allowance = "" if self._d_is_given else ", and allow for the error in d"
        notes = [
            f"The p-values are for this d and this number of rows{allowance}. The test "
            "assumes that all series have memory d, above 0.5.",
            *self._system_notes(),
            "Each direction's memory is estimated by exact local Whittle at the "
            f"frequencies {self._direction_band}, net of the directions after it. The "
            "standard errors assume no short-run dynamics there.",
        ]
        if self._all_rejected and not self._d_is_given:
            notes.append(self._less_memory())
        return notes + self._drift_notes

    @cached_property
    def _drift_notes(self) -> list[str]:
        if self.trend == "ct":
            return []
        return drift_notes(self._sample.values, self._sample.names, "Pass trend='ct'.")


def _first_accepted(tests: list[FractionalTestResult]) -> int:
    """The rank is at most q - 1, whatever the last test says."""
    return [*(test.reject for test in tests[:-1]), False].index(False)
