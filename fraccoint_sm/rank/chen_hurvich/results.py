"""Results of FractionalCointegration."""

from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fraccoint_sm._base.hypothesis import FractionalTestResult, Normal
from fraccoint_sm._base.model import memory_labels
from fraccoint_sm._base.results import Facts
from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._base.summary import FractionalSummary, format_pvalue
from fraccoint_sm._numerics.arrays import Seed
from fraccoint_sm._numerics.linear_algebra import column_scale
from fraccoint_sm._numerics.options import check_choice, check_probability, check_real
from fraccoint_sm._numerics.warnings import MemoryRangeWarning, ScaleWarning
from fraccoint_sm._numerics.wording import quoted
from fraccoint_sm._spectral.bandwidth import Band, frequency_count
from fraccoint_sm._spectral.directions import purging_weights
from fraccoint_sm._spectral.fourier import fourier_transform
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.memory.local_whittle import whittle_from_transform
from fraccoint_sm.rank.chen_hurvich.eigenvectors import periodogram_eigenvectors
from fraccoint_sm.rank.chen_hurvich.hypotheses import (
    FEWEST_FREQUENCIES,
    cointegration_test,
)
from fraccoint_sm.rank.relations import RelationsResults

if TYPE_CHECKING:
    from fraccoint_sm.rank.chen_hurvich.model import FractionalCointegration

_UNEQUAL_SCALE = 100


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
        model: "FractionalCointegration",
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
        later = [edge for edge in _edges(self._memory, self.signif) if edge > trends]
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
            return _gap_rank(self._memory, level)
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
        return cointegration_test(
            self,
            check_choice(method, "method", ("trimmed", "bootstrap", "paper")),
            self.signif if signif is None else signif,
            replications=replications,
            rng=rng,
            n_jobs=n_jobs,
            progress=progress,
        )

    def plot_periodogram(self, fig: Any = None) -> Any:
        """
        Plot the log periodogram of each direction, with its fitted slope.

        This is Figure 2 of the 2003 paper.

        Parameters
        ----------
        fig : matplotlib.figure.Figure, optional
            Where to draw; a new figure by default.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from fraccoint_sm._plotting.estimates import log_periodogram

        last = self.memory_bandwidth
        band, transform = Band(last, self.trim), self._transform[:last]
        if self.purge:
            transform = transform @ purging_weights(transform[self.trim :])
        frequencies = Band(last).frequencies(self.nobs - self.diff, self.diff)
        return log_periodogram(
            transform, frequencies, band, self.params, self.diff, self._directions, fig
        )

    def plot_rank(self, ax: Any = None) -> Any:
        """
        Plot the estimated rank against `bandwidth` and `memory_bandwidth`.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; a new figure by default.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from fraccoint_sm._plotting.systems import rank_map

        trim = None if self.trim == self.bandwidth + self.diff else self.trim
        options = {"trim": trim, "signif": self.signif, "purge": self.purge}
        count = self._sample.n_endog
        exponents = (0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8)
        wide = [frequency_count(a, self.nobs, "") for a in exponents]
        return rank_map(
            self._sample,
            lambda last, m: (
                self.model.fit(bandwidth=m, memory_bandwidth=last, **options).rank
            ),
            ("memory_bandwidth", wide, self.memory_bandwidth),
            ("bandwidth", [count + k for k in (2, 4, 8, 12, 20)], self.bandwidth),
            ax,
        )

    @property
    def _dimensions(self) -> list[int]:
        return self.subspaces["dimension"].tolist()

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
        is_possible = self._unused_band.size >= FEWEST_FREQUENCIES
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
            ("Cointegration test z", test.statistic if test else "n/a"),
            ("Test p-value", format_pvalue(test.pvalue) if test else "n/a"),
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
            notes += self._purge_notes()
        if self.trim < self.bandwidth + self.diff:
            notes.append(
                "The memory estimates reuse frequencies that chose the eigenvectors, "
                "which widens their gaps and overstates the rank. The test does not."
            )
        return notes

    def _purge_notes(self) -> list[str]:
        purged = self._purged_memory()
        bias = (purged.d - self._memory.d) / self._memory.bse
        rank = _gap_rank(purged, self.signif)
        moves_rank = not self._rank_is_given and rank != self.rank
        if bias.max() <= 1 and not moves_rank:
            return []
        advice = f"Net of them the rank is {rank}: see" if moves_rank else "Compare"
        return [
            "Less persistent components lower the estimate of "
            f"d[v{np.argmax(bias) + 1}] by {bias.max():.1f} standard errors. {advice} "
            "fit(purge=True)."
        ]


def _edges(memory: Memory, signif: float) -> list[int]:
    """Numbers of directions before each significant fall in memory."""
    falls = -np.diff(memory.d)
    null = Normal(np.sqrt(2) * memory.bse[0])
    return (np.flatnonzero(falls > null.isf(signif / len(falls))) + 1).tolist()


def _gap_rank(memory: Memory, signif: float) -> int:
    """The directions after the first such fall."""
    count = len(memory.d)
    return count - min(_edges(memory, signif), default=count)
