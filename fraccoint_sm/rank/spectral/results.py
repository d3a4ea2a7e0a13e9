"""Results of SpectralRank."""

from collections.abc import Hashable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fraccoint_sm._base.hypothesis import FractionalTestResult
from fraccoint_sm._base.model import FractionalModel
from fraccoint_sm._base.results import Facts, FractionalResults
from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._base.summary import FractionalSummary
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.warnings import InferenceWarning, MemoryRangeWarning
from fraccoint_sm._spectral.bandwidth import (
    Band,
    frequency_count,
)
from fraccoint_sm.memory.checks import (
    equal_memory_test,
    range_problem,
)
from fraccoint_sm.rank.spectral.criterion import (
    criterion_rank,
    rank_criterion,
)
from fraccoint_sm.rank.spectral.estimation import (
    GENERAL,
    RANGES,
    STATIONARY,
    Estimate,
)

_TABLE_EXPONENTS = (-0.45, -0.35, -0.3, -0.25, -0.2, -0.15, -0.05)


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
        model: FractionalModel,
        estimate: Estimate,
        *,
        rank: int,
        rank_is_given: bool,
        penalty: float,
        robust: bool,
    ) -> None:
        super().__init__(model)
        self.method, self._eigenvalues = estimate.method, estimate.eigenvalues
        self._memory, self.d = estimate.memory, float(estimate.memory.d.mean())
        self.bandwidth, self.trim = estimate.band
        self.memory_bandwidth = estimate.memory_band.bandwidth
        self.penalty, self.robust = penalty, robust
        self.rank, self._rank_is_given = rank, rank_is_given
        self._warn_of_doubts(estimate.band)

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
        title = "Robinson-Yajima test of equal memory"
        return equal_memory_test(
            f"Trimmed {title}" if self.trim else title,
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
        return criterion_rank(self._eigenvalues, penalty)

    def _warn_of_doubts(self, band: Band) -> None:
        memory, names = self._memory, self._sample.names
        self._warn_if_on_bound(memory, names)
        self._warn_if_memory_differs(memory)
        remedy = "Difference or sum the series."
        if self.method == STATIONARY and memory.d.max() > 0.5:
            remedy = f"Use method={GENERAL!r}."
        problem = range_problem(
            memory.d, memory.bse, names, RANGES[self.method], remedy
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
        estimator = "exact local Whittle" if self.method == GENERAL else "local Whittle"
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
            f"Standard errors are those of {estimator} estimates, and assume no "
            "short-run dynamics in the band. The z statistics test d = 0.",
        ]
