"""Cointegrating subspaces from the averaged periodogram (Chen and Hurvich)."""

from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fraccoint_sm.base.bootstrap import without_cointegration
from fraccoint_sm.base.functions import MOST_DIFFERENCES
from fraccoint_sm.base.hypothesis import (
    FractionalTestResult,
    Normal,
    NullDistribution,
    make_test,
)
from fraccoint_sm.base.model import FractionalModel, memory_labels
from fraccoint_sm.base.results import Facts, wrap
from fraccoint_sm.base.sample import check_data
from fraccoint_sm.base.saving import saved_as
from fraccoint_sm.base.summary import FractionalSummary, format_pvalue
from fraccoint_sm.base.system import direction_labels
from fraccoint_sm.base.wording import quoted
from fraccoint_sm.core.arrays import Seed
from fraccoint_sm.core.bandwidth import (
    MEMORY_EXPONENT,
    Band,
    Bandwidth,
    frequency_count,
    parse_band,
)
from fraccoint_sm.core.fourier import fourier_transform, taper_variance_factor
from fraccoint_sm.core.null_simulation import eigenvector_gaps, whitened_factor
from fraccoint_sm.core.options import (
    check_choice,
    check_flag,
    check_integer,
    check_probability,
    check_real,
)
from fraccoint_sm.core.subspaces import (
    column_scale,
    periodogram_eigenvectors,
    purging_weights,
)
from fraccoint_sm.core.warnings import MemoryRangeWarning, ScaleWarning
from fraccoint_sm.core.whittle import Memory, whittle_from_transform
from fraccoint_sm.models.relations import RelationsResults

_UNEQUAL_SCALE = 100
_FEWEST_FREQUENCIES = 4


@saved_as("FractionalCointegration")
class FractionalCointegration(FractionalModel):
    """
    Cointegrating subspaces and their memory, after Chen and Hurvich.

    Parameters
    ----------
    endog : array_like
        Two or more series of equal memory, one in each column.
    diff : int
        Differences to take, and the order of the taper (the papers' p - 1). The
        method holds for memory from -1/2 to ``diff + 1/2``, and ignores polynomial
        trends of degree `diff`.
    standardize : bool
        Divide each differenced series by its standard deviation first, so that
        the answer is free of units. Vectors are still in the data's own units.
    missing : {"auto", "drop", "raise", "none"}
        ``"auto"`` cuts to the common sample and drops holidays, ``"drop"`` also
        closes other gaps, and the last two refuse any missing value.

    See Also
    --------
    VarianceRatioRank : A sequence of rank tests, with more power in short samples.

    Notes
    -----
    The eigenvectors of the periodogram matrix, summed over a few low frequencies,
    order the directions from the most persistent to the least. The memory of each
    is then estimated by tapered local Whittle, and directions of equal memory are
    grouped into subspaces. All but the first group are cointegrating.

    References
    ----------
    Chen, W. W. and Hurvich, C. M. (2003). Semiparametric estimation of multivariate
    fractional cointegration. Journal of the American Statistical Association 98,
    629-642.

    Chen, W. W. and Hurvich, C. M. (2006). Semiparametric estimation of fractional
    cointegrating subspaces. Annals of Statistics 34, 2939-2979.

    Examples
    --------
    >>> data = fc.simulate.common_components(4000, [1.2, 0.6, 0.0], rng=0)
    >>> fc.FractionalCointegration(data).fit().subspaces["dimension"].tolist()
    [1, 1, 1]
    """

    def __init__(
        self,
        endog: ArrayLike,
        *,
        diff: int = 1,
        standardize: bool = False,
        missing: str = "auto",
    ) -> None:
        self.diff = check_integer(diff, "diff", 0, MOST_DIFFERENCES)
        self.standardize = check_flag(standardize, "standardize")
        sample = check_data(
            endog, missing=missing, min_series=2, removed_terms=diff + 1
        )
        super().__init__(sample, missing, direction_labels(sample.n_endog))

    def fit(
        self,
        *,
        rank: int | None = None,
        bandwidth: Bandwidth = None,
        memory_bandwidth: Bandwidth = None,
        trim: Bandwidth = None,
        signif: float = 0.05,
        purge: bool = False,
    ) -> "FractionalCointegrationResults":
        """
        Estimate the directions, their memory, the rank and the subspaces.

        Parameters
        ----------
        rank : int, optional
            Impose this rank. By default the first significant fall in memory from
            one direction to the next ends the common trends.
        bandwidth : int or float, optional
            Frequencies for the eigenvectors, as a count or an exponent of the
            number of rows; at least q. The default is q + 4, the fewest that the
            2006 paper's theory allows.
        memory_bandwidth : int or float, optional
            Highest frequency for the memory. The default is ``n**0.65``, or three
            times ``bandwidth + diff`` if that is more.
        trim : int or float, optional
            Lowest frequencies left out of the memory estimates. The default,
            ``bandwidth + diff``, skips those that chose the eigenvectors; 0 gives
            the estimates of the 2003 paper.
        signif : float
            Level for the rank, the subspaces and the test.
        purge : bool
            Estimate each direction's memory net of its regression on the later
            ones. The papers do not, but it removes the downward bias that arises
            when the components load on the series in similar ways.

        Returns
        -------
        FractionalCointegrationResults
        """
        nobs, count, diff = self.nobs, self._sample.n_endog, self.diff
        fewest = count + 4 + diff + _FEWEST_FREQUENCIES
        if bandwidth is None and (nobs - diff) // 2 < fewest:
            raise ValueError(
                f"Too few rows: {count} series need at least {2 * fewest + diff} with "
                f"the default bandwidth; got {nobs}."
            )
        band = parse_band(
            bandwidth, 0, nobs, default=count + 4, minimum=count, diff=diff
        )
        used = band.bandwidth + diff
        skipped = used if trim is None else frequency_count(trim, nobs, "trim")
        wide = max(frequency_count(MEMORY_EXPONENT, nobs, ""), 3 * max(used, skipped))
        memory_band = parse_band(
            memory_bandwidth,
            skipped,
            nobs,
            default=wide,
            minimum=_FEWEST_FREQUENCIES,
            diff=diff,
            name="memory_bandwidth",
        )
        results = FractionalCointegrationResults(
            self,
            rank=None if rank is None else check_integer(rank, "rank", 0, count - 1),
            bandwidth=band.bandwidth,
            memory_band=memory_band,
            signif=check_probability(signif, "signif"),
            purge=check_flag(purge, "purge"),
        )
        return wrap(results)


@saved_as("FractionalCointegrationResults")
class FractionalCointegrationResults(RelationsResults):
    """
    Results of :class:`FractionalCointegration`.

    Attributes
    ----------
    rank : int
        The rank imposed, or else that of ``select_rank("gap")``.
    subspaces : DataFrame
        Groups of directions of equal memory; row 0 holds the common trends.
    beta : DataFrame or ndarray
        Cointegrating vectors; see also `normalize`, `resid` and `fit_relations`.
    eigenvalues, eigenvectors : Series, DataFrame or ndarray
        From the most persistent direction to the least. The vectors are
        orthonormal (in standardised units, if ``standardize``).
    params : Series or ndarray
        Memory of each direction, with `bse`, `conf_int`, `t_test` and the rest.
    memory : Series or ndarray
        Memory of each series, on the same frequencies.
    diff, standardize, bandwidth, memory_bandwidth, trim, signif, purge
        The values that were used.
    """

    _title = "Fractional Cointegration Results (Chen-Hurvich)"

    def __init__(
        self,
        model: FractionalCointegration,
        *,
        rank: int | None,
        bandwidth: int,
        memory_band: Band,
        signif: float,
        purge: bool,
    ) -> None:
        self.diff, self.standardize = model.diff, model.standardize
        self.bandwidth, self.signif, self.purge = bandwidth, signif, purge
        self.memory_bandwidth, self.trim = memory_band
        changes = np.diff(model._sample.values, self.diff, axis=0)
        scale = column_scale(changes - changes.mean(axis=0))
        unit = scale if self.standardize else np.ones_like(scale)
        widest = Band(max(bandwidth, self.memory_bandwidth))
        transform = fourier_transform(changes, widest, self.diff)
        values, vectors = periodogram_eigenvectors(transform[:bandwidth] / unit)
        super().__init__(model, values, vectors / unit[:, None], scale)
        self._transform = transform @ self._eigenvectors
        self._memory = self._purged_memory() if purge else self._memory_on(memory_band)
        self._series_memory = self._memory_on(memory_band, transform)
        self._rank_is_given = rank is not None
        self.rank = self.select_rank() if rank is None else rank
        self._check_assumptions()

    @property
    def memory(self) -> Any:
        """Tapered local Whittle estimate of the memory of each series."""
        labels = memory_labels(self._sample.columns)
        return self._sample.label(self._series_memory.d, labels)

    @property
    def subspaces(self) -> pd.DataFrame:
        """
        The groups of directions of equal memory (2006, section 8).

        Row 0 spans the common trends, and the later rows the cointegrating
        subspaces, weakest first. The columns are ``dimension``, ``memory`` (the
        mean over the group), its ``std_err``, and ``directions``, the group's
        columns of `eigenvectors`.
        """
        count = self._sample.n_endog
        trends = count - self.rank
        later = [edge for edge in self._edges(self.signif) if edge > trends]
        rows = [
            {
                "dimension": stop - start,
                "memory": self._memory.d[start:stop].mean(),
                "std_err": np.sqrt(self._memory.cov[start:stop, start:stop].mean()),
                "directions": self._directions[start:stop],
            }
            for start, stop in pairwise(sorted({0, trends, *later, count}))
        ]
        return pd.DataFrame(rows).rename_axis("subspace")

    def select_rank(
        self,
        method: str = "gap",
        *,
        signif: float | None = None,
        penalty: float | None = None,
    ) -> int:
        """
        Estimate the rank by either paper's rule.

        Parameters
        ----------
        method : {"gap", "criterion"}
            ``"gap"`` (2006, section 8) ends the common trends at the first fall in
            memory above ``z(1 - signif / (q - 1)) sqrt(2)`` standard errors.
            ``"criterion"`` (2003, equation 21) counts the eigenvalues under
            `penalty`. It assumes cointegration, so it gives from 1 to q - 1.
        signif : float, optional
            The level for ``"gap"``; that of the fit by default.
        penalty : float, optional
            V(n) for ``"criterion"``, in the units of `eigenvalues`. The default is
            their mean times ``sqrt(bandwidth / n)``.

        Returns
        -------
        int
        """
        count = self._sample.n_endog
        is_gap = check_choice(method, "method", ("gap", "criterion")) == "gap"
        if (penalty if is_gap else signif) is not None:
            raise ValueError("signif is for method='gap', and penalty for 'criterion'.")
        if is_gap:
            level = (
                self.signif if signif is None else check_probability(signif, "signif")
            )
            return count - min(self._edges(level), default=count)
        if penalty is None:
            penalty = self._eigenvalues.mean() * np.sqrt(self.bandwidth / self.nobs)
        small = np.sum(self._eigenvalues < check_real(penalty, "penalty", 0))
        return int(np.clip(small, 1, count - 1))

    def test_cointegration(
        self,
        method: str = "trimmed",
        *,
        signif: float | None = None,
        replications: int = 499,
        rng: Seed = 0,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> FractionalTestResult:
        """
        Test for cointegration: has the last direction less memory than the first?

        Parameters
        ----------
        method : {"trimmed", "bootstrap", "paper"}
            ``"trimmed"`` skips the frequencies that chose the eigenvectors, whatever
            the fit's `trim`, and uses the finite-sample variance; it holds its
            level. ``"bootstrap"`` uses all frequencies and simulates the null
            distribution, which gives much more power. ``"paper"`` is section 7 of
            the 2006 paper as printed, which rejects a true null far too often.
        signif : float, optional
            The level; that of the fit by default.
        replications : int
            Samples that the bootstrap simulates: fractional noise with the series'
            mean memory and their long-run covariance.
        rng : int or numpy.random.Generator
            Source of random numbers; the default gives the same answer every time.
        n_jobs : int
            Workers, as in joblib. The answer does not depend on them.
        progress : bool, optional
            Show a progress bar. By default one appears on a long run.

        Returns
        -------
        FractionalTestResult
            ``"trimmed"`` and ``"paper"`` reject above the normal's ``1 - signif / 2``
            point, as the paper does.
        """
        check_choice(method, "method", ("trimmed", "bootstrap", "paper"))
        band = self._unused_band if method == "trimmed" else Band(self.memory_bandwidth)
        if band.size < _FEWEST_FREQUENCIES:
            raise ValueError(
                f"The trimmed test skips {band.trim} frequencies, so it needs a "
                f"memory_bandwidth of at least {band.trim + _FEWEST_FREQUENCIES}; "
                f"got {band.bandwidth}."
            )
        memory = self._memory_on(band)
        d = memory.d
        null: NullDistribution
        notes = []
        if method == "bootstrap":
            statistic = d[0] - d[-1]
            null = self._simulated_null(
                band,
                replications=replications,
                rng=rng,
                n_jobs=n_jobs,
                progress=progress,
            )
        elif method == "paper":
            statistic = np.sqrt(band.size) * (d[0] - d[-1])
            null = Normal(np.sqrt(taper_variance_factor(self.diff) / 2), sides=2)
            notes = [
                "This test reuses the frequencies that chose the eigenvectors, and "
                "rejects a true null far more often than its level. Use it to "
                "replicate, and the default method to decide."
            ]
        else:
            statistic, null = (
                (d[0] - d[-1]) / (np.sqrt(2) * memory.bse[0]),
                Normal(sides=2),
            )
        return make_test(
            "Chen-Hurvich test for cointegration",
            statistic,
            null,
            self.signif if signif is None else signif,
            null="no cointegration: every direction has the same memory",
            alternative="the last direction has less memory than the first",
            notes=notes,
            method=method,
            memory_gap=float(d[0] - d[-1]),
            memory_bandwidth=band.bandwidth,
            trim=band.trim,
        )

    def _simulated_null(self, band: Band, **options: Any) -> NullDistribution:
        w = self._transform[: band.bandwidth] @ np.linalg.inv(
            self._eigenvectors * self._scale[:, None]
        )
        d = np.full(w.shape[1], self._memory_on(band, w).d.mean())
        frequencies = band.frequencies(self.nobs - self.diff, self.diff)
        factor = self._scale[:, None] * whitened_factor(w, frequencies, d - self.diff)
        if factor.shape[1] < len(d):
            raise ValueError(
                "The bootstrap needs a memory_bandwidth of at least "
                f"{(len(d) + 1) // 2}."
            )
        statistic = partial(
            eigenvector_gaps,
            bandwidth=self.bandwidth,
            band=band,
            diff=self.diff,
            standardize=self.standardize,
        )
        return without_cointegration(statistic, self.nobs, d, factor, **options)

    @property
    def _unused_band(self) -> Band:
        return Band(self.memory_bandwidth, max(self.trim, self.bandwidth + self.diff))

    def _memory_on(self, band: Band, transform: Any = None) -> Memory:
        """Memory of the directions, or of the series whose transform is given."""
        w = (self._transform if transform is None else transform)[: band.bandwidth]
        rows = self.nobs - self.diff
        return whittle_from_transform(w[band.trim :], band, rows, self.diff, self.diff)

    def _purged_memory(self) -> Memory:
        band = Band(self.memory_bandwidth, self.trim)
        if band.size <= self._sample.n_endog:
            raise ValueError(
                f"purge=True needs more frequencies than series, so a memory_bandwidth "
                f"of at least {self.trim + self._sample.n_endog + 1}."
            )
        weights = purging_weights(self._transform[band.trim : band.bandwidth])
        return self._memory_on(band, self._transform @ weights)

    def _edges(self, signif: float) -> list[int]:
        """Numbers of directions before each significant fall in memory."""
        falls = -np.diff(self._memory.d)
        null = Normal(np.sqrt(2) * self._memory.bse[0])
        return (np.flatnonzero(falls > null.isf(signif / len(falls))) + 1).tolist()

    def _check_assumptions(self) -> None:
        self._warn_if_on_bound(self._memory, self._directions)
        self._warn_if_memory_differs(self._series_memory)
        small, large = np.argmin(self._scale), np.argmax(self._scale)
        ratio = self._scale[large] / self._scale[small]
        if ratio >= _UNEQUAL_SCALE and not self.standardize:
            columns = self._sample.columns
            self._warn(
                f"{quoted([columns[large]])} varies {ratio:.3g} times as much as "
                f"{quoted([columns[small]])}, and the eigenvectors depend on units. "
                "Pass standardize=True, or rescale the series.",
                ScaleWarning,
            )
        top, margin = self.diff + 0.5, 3 * self._memory.bse[0]
        d = self._memory.d
        if d.max() - margin > top or d.min() + margin < -0.5:
            remedy = f"diff={self.diff + 1}" if d.max() > top else "the data's sums"
            self._warn(
                f"The directions have memory from {d.min():.2f} to {d.max():.2f}, but "
                f"with diff={self.diff} the method holds from -0.5 to {top:g}. Use "
                f"{remedy}.",
                MemoryRangeWarning,
            )

    @cached_property
    def _default_test(self) -> FractionalTestResult | None:
        is_possible = self._unused_band.size >= _FEWEST_FREQUENCIES
        return self.test_cointegration() if is_possible else None

    def _facts(self) -> Facts:
        test = self._default_test
        return [
            ("Differences", self.diff),
            ("Standardized", self.standardize),
            ("Rank (imposed)" if self._rank_is_given else "Rank", self.rank),
            ("Signif. level", f"{self.signif:g}"),
            ("Bandwidth", self.bandwidth),
            ("Memory frequencies", str(Band(self.memory_bandwidth, self.trim))),
            ("Cointegration z", test.statistic if test else "n/a"),
            ("P(no cointegration)", format_pvalue(test.pvalue) if test else "n/a"),
        ]

    def _add_tables(self, summary: FractionalSummary, parameters: pd.DataFrame) -> None:
        parameters.insert(0, "eigenvalue", [f"{v:.2e}" for v in self._eigenvalues])
        super()._add_tables(summary, parameters)
        table = self.subspaces
        table["directions"] = [
            " to ".join(dict.fromkeys([names[0], names[-1]]))
            for names in table["directions"]
        ]
        table.index = ["common trends", *(f"relations {i}" for i in table.index[1:])]
        summary.add_frame("Subspaces of equal memory", table)

    def _notes(self) -> list[str]:
        notes = [
            *self._system_notes(),
            "Standard errors are those of tapered local Whittle estimates, with the "
            "covariance of Theorem 4 (2006). They assume no short-run dynamics in the "
            "band, and gaps in memory that are zero or above 0.5.",
            "The rank can move with bandwidth and memory_bandwidth: try several. The "
            f"2003 criterion, which assumes cointegration, gives "
            f"{self.select_rank('criterion')}.",
        ]
        test = self._default_test
        if test and not self._rank_is_given and test.reject != (self.rank > 0):
            notes.append(
                "The test and the rank disagree, so the evidence is weak. The test "
                "compares the first direction with the last, and the rank compares "
                "neighbours."
            )
        if self.purge:
            notes.append("Each direction's memory is net of the directions after it.")
        elif self.memory_bandwidth - self.trim > 3 * self._sample.n_endog:
            bias = (self._purged_memory().d - self._memory.d) / self._memory.bse
            if bias.max() > 1:
                notes.append(
                    "Less persistent components lower the estimate of "
                    f"d[v{np.argmax(bias) + 1}] by {bias.max():.1f} standard errors, "
                    "which can also move the rank. Compare fit(purge=True)."
                )
        if self.trim < self.bandwidth + self.diff:
            notes.append(
                "The memory estimates reuse frequencies that chose the eigenvectors, "
                "which widens their gaps and overstates the rank. The test does not."
            )
        return notes
