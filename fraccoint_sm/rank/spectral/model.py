"""Cointegrating rank from the eigenvalues of the spectrum at frequency zero."""

from collections.abc import Hashable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fraccoint_sm._base.hypothesis import FractionalTestResult
from fraccoint_sm._base.model import FractionalModel, memory_labels
from fraccoint_sm._base.results import Facts, FractionalResults, wrap
from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._base.summary import FractionalSummary
from fraccoint_sm._data.sample import check_data
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.options import (
    check_choice,
    check_flag,
    check_integer,
    check_real,
)
from fraccoint_sm._numerics.warnings import InferenceWarning, MemoryRangeWarning
from fraccoint_sm._spectral.bandwidth import (
    MEMORY_EXPONENT,
    Band,
    Bandwidth,
    frequency_count,
)
from fraccoint_sm.memory.checks import (
    ROBUST_EXPONENT,
    ROBUST_START,
    checked_transform,
    equal_memory_test,
    parse_trimmed_band,
    plain_memory,
    range_problem,
)
from fraccoint_sm.memory.local_whittle import LevelFreeTransform, exact_local_whittle
from fraccoint_sm.rank.spectral.criterion import correlation_eigenvalues, rank_criterion

_STATIONARY, _GENERAL = "robinson-yajima", "nielsen-shimotsu"
_RANGES = {_STATIONARY: (-0.5, 0.5), _GENERAL: (-0.5, 2.0)}
_TABLE_EXPONENTS = (-0.45, -0.35, -0.3, -0.25, -0.2, -0.15, -0.05)


@saved_as("SpectralRank")
class SpectralRank(FractionalModel):
    """
    Cointegrating rank by a model selection criterion, robust to shifts if asked.

    Parameters
    ----------
    endog : array_like
        Two or more series of equal memory, one in each column.
    missing : {"auto", "drop", "raise", "none"}
        ``"auto"`` cuts to the common sample and drops holidays, ``"drop"`` also
        closes other gaps, and the last two refuse any missing value.

    See Also
    --------
    VarianceRatioRank : A test of the rank, for nonstationary series.
    MultivariateLocalWhittle : Estimates the relations, given the rank.

    Notes
    -----
    Near frequency zero the spectrum is ``G lambda**(-2 d)``, and each relation
    takes one from the rank of G. The criterion counts the eigenvalues of G's
    correlation matrix that are below the penalty. It is not a test: series that
    are strongly correlated but not cointegrated can be counted too.

    References
    ----------
    Becker, J., Leschinski, C. and Sibbertsen, P. (2019). Robust multivariate local
    Whittle estimation and spurious fractional cointegration. Hannover Economic
    Papers 660.

    Examples
    --------
    Shifts that two unrelated series share do not pass for a relation:

    >>> data = fc.simulate.arfima(1000, [0.2, 0.2], rng=0)
    >>> data += fc.simulate.level_shifts(1000, 2, common=True, rng=1)
    >>> fc.SpectralRank(data).fit(robust=True).rank
    0
    """

    def __init__(self, endog: ArrayLike, *, missing: str = "auto") -> None:
        sample = check_data(endog, missing=missing, min_series=2)
        super().__init__(sample, missing, memory_labels(sample.names))

    def fit(
        self,
        *,
        rank: int | None = None,
        method: str | None = None,
        bandwidth: Bandwidth = None,
        memory_bandwidth: Bandwidth = None,
        trim: Bandwidth = None,
        penalty: float | None = None,
        robust: bool = False,
    ) -> "SpectralRankResults":
        """
        Estimate the memory of each series, and the rank.

        Parameters
        ----------
        rank : int, optional
            Impose this rank. By default it minimises the criterion.
        method : {"robinson-yajima", "nielsen-shimotsu"}, optional
            The first uses local Whittle estimates and needs d < 0.5. The second
            uses exact ones and fractional differences, and holds up to d = 2. The
            default is the first if every local Whittle estimate is below 0.5.
        bandwidth : int or float, optional
            The highest frequency for G, as a count or an exponent of the number of
            rows. The default is ``n**0.6``, or ``n**0.7`` if `robust`.
        memory_bandwidth : int or float, optional
            The same for d. The default is ``n**0.65``, or ``n**0.75`` if `robust`.
        trim : int or float, optional
            The number of lowest frequencies to skip, in both bands. The default is
            none; if `robust`, the bands start at frequency ``n**0.5``.
        penalty : float, optional
            Between 0 and 1; a larger one gives a higher rank. The default is
            ``bandwidth**-0.3``, or ``bandwidth**-0.2`` if `robust`.
        robust : bool
            Use the defaults of Becker, Leschinski and Sibbertsen (2019), which skip
            the frequencies that level shifts and smooth trends dominate.

        Returns
        -------
        SpectralRankResults
        """
        count = self._sample.n_endog
        robust = check_flag(robust, "robust")
        start = ROBUST_START if robust else None
        band = parse_trimmed_band(
            bandwidth,
            trim,
            self.nobs,
            start,
            default=0.7 if robust else 0.6,
            minimum=max(count, 3),
        )
        memory_band = parse_trimmed_band(
            memory_bandwidth,
            trim,
            self.nobs,
            start,
            default=ROBUST_EXPONENT if robust else MEMORY_EXPONENT,
            name="memory_bandwidth",
        )
        if penalty is None:
            penalty = band.bandwidth ** (-0.2 if robust else -0.3)
        elif not 0 < check_real(penalty, "penalty") < 1:
            raise ValueError(
                "penalty must lie strictly between 0 and 1, such as bandwidth**-0.3 = "
                f"{band.bandwidth**-0.3:.3f}; got {penalty!r}."
            )
        results = SpectralRankResults(
            self,
            rank=None if rank is None else check_integer(rank, "rank", 0, count - 1),
            method=None if method is None else check_choice(method, "method", _RANGES),
            band=band,
            memory_band=memory_band,
            penalty=float(penalty),
            robust=robust,
        )
        return wrap(results)


@saved_as("SpectralRankResults")
class SpectralRankResults(FractionalResults):
    """
    Results of :class:`SpectralRank`.

    Attributes
    ----------
    rank : int
        The rank imposed, or else the one with the least criterion.
    eigenvalues : Series or ndarray
        Of the correlation matrix of G, descending. They sum to q.
    criterion : Series or ndarray
        For each rank from 0 to q - 1.
    penalty_table : DataFrame
        The ``rank`` at each ``penalty``, by exponent of the bandwidth.
    params : Series or ndarray
        Memory of each series, with `bse`, `conf_int`, `t_test` and the rest.
    d : float
        Their mean, at which G is estimated.
    method, bandwidth, memory_bandwidth, trim, penalty, robust
        The values that were used.
    """

    _title = "Spectral Cointegration Rank Results"

    def __init__(
        self,
        model: SpectralRank,
        *,
        rank: int | None,
        method: str | None,
        band: Band,
        memory_band: Band,
        penalty: float,
        robust: bool,
    ) -> None:
        super().__init__(model)
        x, names = self._sample.values, self._sample.names
        memory = plain_memory(self._sample, memory_band)
        transform = checked_transform(x, names, band)
        self.method = method or (_STATIONARY if memory.d.max() < 0.5 else _GENERAL)
        if self.method == _GENERAL:
            memory = exact_local_whittle(x, memory_band)
        self._memory, self.d = memory, float(memory.d.mean())
        if self.method == _GENERAL:
            whitened = LevelFreeTransform(x, band).over(np.array([self.d]))[0]
        else:
            whitened = transform * band.frequencies(self.nobs)[:, None] ** self.d
        self._eigenvalues = correlation_eigenvalues(whitened)
        self.bandwidth, self.trim = band
        self.memory_bandwidth = memory_band.bandwidth
        self.penalty, self.robust = penalty, robust
        self._rank_is_given = rank is not None
        self.rank = self._rank_at(penalty) if rank is None else rank
        self._warn_of_doubts(band)

    @property
    def params(self) -> FloatArray:
        """Memory of each series."""
        return self._memory.d

    @property
    def normalized_cov_params(self) -> FloatArray:
        """Covariance of `params`."""
        return self._memory.cov

    @property
    def eigenvalues(self) -> Any:
        """Eigenvalues of the correlation matrix of G, descending."""
        order = pd.RangeIndex(1, len(self._eigenvalues) + 1)
        return self._sample.label(self._eigenvalues, order)

    @property
    def criterion(self) -> Any:
        """``penalty (q - u)`` less the q - u largest eigenvalues, for each rank u."""
        values = rank_criterion(self._eigenvalues, self.penalty)
        return self._sample.label(values, pd.RangeIndex(len(values), name="rank"))

    @property
    def penalty_table(self) -> pd.DataFrame:
        """The rank at the penalties ``bandwidth**exponent``."""
        penalties = [self.bandwidth**exponent for exponent in _TABLE_EXPONENTS]
        return pd.DataFrame(
            {"penalty": penalties, "rank": list(map(self._rank_at, penalties))},
            index=pd.Index(_TABLE_EXPONENTS, name="exponent"),
        )

    def test_equal_memory(
        self, series: Sequence[Hashable] | None = None, *, signif: float = 0.05
    ) -> FractionalTestResult:
        """
        Test that the series have one memory, on the frequencies of the fit.

        This is the test of Robinson and Yajima (2002), with ``h(n) = 1 / log(n)``
        added to the spread of each difference. That keeps the statistic finite under
        cointegration, and makes the test conservative without it.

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
            f"{'Trimmed ' * bool(self.trim)}Robinson-Yajima test of equal memory",
            self._memory,
            self._sample,
            series,
            signif,
            guard=1 / np.log(self.nobs),
            bandwidth=self.memory_bandwidth,
            trim=self.trim,
        )

    def plot_rank(self, ax: Any = None) -> Any:
        """
        Plot the estimated rank against `bandwidth` and `penalty`.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; a new figure by default.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from fraccoint_sm._plotting.systems import rank_map

        @cache
        def refit(bandwidth: int) -> Any:
            return self.model.fit(
                method=self.method,
                bandwidth=bandwidth,
                memory_bandwidth=self.memory_bandwidth,
                trim=self.trim,
            )

        exponents = (0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75)
        bandwidths = [frequency_count(a, self.nobs, "") for a in exponents]
        return rank_map(
            self._sample,
            lambda bandwidth, penalty: refit(bandwidth)._rank_at(penalty),
            ("bandwidth", bandwidths, self.bandwidth),
            ("penalty", self.penalty_table["penalty"].tolist(), self.penalty),
            ax,
        )

    def _rank_at(self, penalty: float) -> int:
        return int(np.argmin(rank_criterion(self._eigenvalues, penalty)))

    def _warn_of_doubts(self, band: Band) -> None:
        memory, names = self._memory, self._sample.names
        self._warn_if_on_bound(memory, names)
        self._warn_if_memory_differs(memory)
        remedy = "Difference or sum the series."
        if self.method == _STATIONARY and memory.d.max() > 0.5:
            remedy = f"Use method={_GENERAL!r}."
        problem = range_problem(
            memory.d, memory.bse, names, _RANGES[self.method], remedy
        )
        if problem and not memory.on_bound.any():
            self._warn(problem, MemoryRangeWarning)
        # The lower edge of the Marchenko-Pastur law, for 2m real observations.
        noise_floor = (1 - np.sqrt(len(names) / (2 * band.size))) ** 2
        if self.rank and not self._rank_is_given and noise_floor < self.penalty:
            self._warn(
                f"{band.size} frequencies are too few for {len(names)} series: even "
                f"independent ones give eigenvalues down to {noise_floor:.2f}, below "
                "the penalty, so the rank may be too high. Raise the bandwidth or "
                "lower the penalty.",
                InferenceWarning,
            )

    def _headline(self) -> str:
        return f"rank {self.rank}"

    def _facts(self) -> Facts:
        return [
            ("Method", self.method),
            ("Rank (imposed)" if self._rank_is_given else "Rank", self.rank),
            ("Penalty", self.penalty),
            ("Frequencies, G", str(Band(self.bandwidth, self.trim))),
            ("Frequencies, d", str(Band(self.memory_bandwidth, self.trim))),
            ("Mean d", self.d),
        ]

    def _add_tables(self, summary: FractionalSummary, parameters: pd.DataFrame) -> None:
        criterion = rank_criterion(self._eigenvalues, self.penalty)
        table = {
            "smallest eigenvalue kept": self._eigenvalues[::-1],
            "criterion": criterion,
            "least": criterion == criterion.min(),
        }
        summary.add_frame("Criterion for each rank", pd.DataFrame(table), "rank")
        across = self.penalty_table.rename(index="{:g}".format).astype(object).T
        summary.add_frame("Rank at the penalty bandwidth**exponent", across, "exponent")
        summary.add_frame("Memory of each series", parameters)

    def _notes(self) -> list[str]:
        shifts = (
            f"The lowest {self.trim} frequencies are skipped, against level shifts."
            if self.trim
            else "Level shifts can imitate or hide a relation; robust=True allows "
            "for them."
        )
        return [
            "The rank is the number of eigenvalues below the penalty. It assumes equal "
            "memory and is not a test: strong correlation can pass for cointegration, "
            "most of all in short samples.",
            shifts,
            f"Standard errors are those of {'exact ' * (self.method == _GENERAL)}local "
            "Whittle estimates, and assume no short-run dynamics in the band. The z "
            "statistics test d = 0.",
        ]
