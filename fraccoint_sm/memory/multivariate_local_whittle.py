"""Joint local Whittle estimation of memory and cointegrating relations."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fraccoint_sm._base.bandwidth_plot import BandwidthResults
from fraccoint_sm._base.model import FractionalModel, memory_labels
from fraccoint_sm._base.results import Facts, wrap
from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._base.summary import FractionalSummary
from fraccoint_sm._data.sample import check_data
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.options import check_flag, check_integer
from fraccoint_sm._numerics.warnings import (
    ConvergenceWarning,
    InferenceWarning,
    MemoryRangeWarning,
)
from fraccoint_sm._spectral.bandwidth import MEMORY_EXPONENT, Band, Bandwidth
from fraccoint_sm._spectral.fourier import taper_variance_factor
from fraccoint_sm.memory.checks import (
    PLAIN_RANGE,
    ROBUST_EXPONENT,
    ROBUST_START,
    checked_transform,
    differences_needed,
    parse_trimmed_band,
    range_problem,
    refuse_collinear,
)
from fraccoint_sm.memory.multivariate_likelihood import (
    MOST_SERIES,
    mean_real_product,
    multivariate_whittle,
)

# A gap in memory of fewer standard errors leaves the coefficients ill determined.
_CLEAR_GAP_Z = 3.0


@saved_as("MultivariateLocalWhittle")
class MultivariateLocalWhittle(FractionalModel):
    """
    Memory of several series, and relations among them, by one local likelihood.

    Parameters
    ----------
    endog : array_like
        From 2 to 50 series, one in each column. With `rank` relations, the first
        `rank` columns are explained by the others.
    diff : int, optional
        Differences to take first, from 0 to 2; they are tapered, and are added back
        to d. The default is one if every series has a local Whittle estimate above
        0.75, and otherwise none.
    missing : {"auto", "drop", "raise", "none"}
        ``"auto"`` cuts to the common sample and drops holidays, ``"drop"`` also
        closes other gaps, and the last two refuse any missing value.

    See Also
    --------
    SpectralRank : Estimates the rank.

    Notes
    -----
    With B the matrix that turns the first series into the relations' errors, the
    estimates minimise ``log det G - 2 sum(d) mean(log lambda)``. G is the mean of
    ``Re(L B I B' L*)``, with ``L = diag(lambda**d exp(-i (pi - lambda) d / 2))``.
    Errors and other series may be correlated.

    References
    ----------
    Becker, J., Leschinski, C. and Sibbertsen, P. (2019). Robust multivariate local
    Whittle estimation and spurious fractional cointegration. Hannover Economic
    Papers 660.

    Examples
    --------
    >>> data = fc.simulate.triangular(4000, 2.0, dx=0.45, de=0.0, rho=0.5, rng=0)
    >>> results = fc.MultivariateLocalWhittle(data).fit(rank=1)
    >>> list(results.params.index)
    ['y:x', 'd[y:resid]', 'd[x]']
    >>> round(float(results.params["y:x"]), 1)
    2.0
    """

    def __init__(
        self, endog: ArrayLike, *, diff: int | None = None, missing: str = "auto"
    ) -> None:
        self.diff = None if diff is None else check_integer(diff, "diff", 0, 2)
        sample = check_data(
            endog,
            missing=missing,
            min_series=2,
            max_series=MOST_SERIES,
            removed_terms=(self.diff or 0) + 1,
        )
        super().__init__(sample, missing, memory_labels(sample.names))

    def fit(
        self,
        *,
        rank: int = 0,
        bandwidth: Bandwidth = None,
        trim: Bandwidth = None,
        robust: bool = False,
    ) -> "MultivariateLocalWhittleResults":
        """
        Maximise the local likelihood.

        Parameters
        ----------
        rank : int
            The number of cointegrating relations, from 0 to q - 1.
        bandwidth : int or float, optional
            The highest frequency, as a count or an exponent of the number of rows.
            The default is ``n**0.65``, or ``n**0.75`` if `robust`.
        trim : int or float, optional
            The number of lowest frequencies to skip. The default is none; if
            `robust`, the band starts at frequency ``n**0.5``.
        robust : bool
            Use the defaults of Becker, Leschinski and Sibbertsen (2019), which skip
            the frequencies that level shifts and smooth trends dominate.

        Returns
        -------
        MultivariateLocalWhittleResults
        """
        names = self._sample.names
        rank = check_integer(rank, "rank", 0, len(names) - 1)
        robust = check_flag(robust, "robust")
        band = parse_trimmed_band(
            bandwidth,
            trim,
            self.nobs,
            ROBUST_START if robust else None,
            default=ROBUST_EXPONENT if robust else MEMORY_EXPONENT,
            minimum=len(names) + 2,
            diff=1 if self.diff is None else self.diff,
        )
        diff = self.diff
        if diff is None:
            diff = differences_needed(self._sample, band)
        labels = [f"{y}:{x}" for y in names[:rank] for x in names[rank:]]
        model = self._with_param_names(labels + memory_labels(_parts(names, rank)))
        return wrap(MultivariateLocalWhittleResults(model, rank, band, diff, robust))


def _parts(names: list[str], rank: int) -> list[str]:
    """Names of what has a memory parameter: the errors, then the other series."""
    return [f"{name}:resid" for name in names[:rank]] + names[rank:]


@saved_as("MultivariateLocalWhittleResults")
class MultivariateLocalWhittleResults(BandwidthResults):
    """
    Results of :class:`MultivariateLocalWhittle`.

    Attributes
    ----------
    params : Series or ndarray
        ``y:x``, the coefficient of x in the relation for y; ``d[y:resid]``, the
        memory of that relation's error; and ``d[x]`` for each other series.
    beta : DataFrame or ndarray
        Cointegrating vectors: the identity above minus the coefficients.
    resid : DataFrame or ndarray
        The spreads ``data @ beta``.
    G : DataFrame or ndarray
        The spectral matrix at zero of the errors and other series, once filtered.
    llf : float
        The Whittle log-likelihood of the band. It compares fits with the same
        frequencies and differences.
    converged : bool
        Whether the search ended at a maximum.
    rank, bandwidth, trim, robust, diff
        The values that were used.
    """

    _title = "Multivariate Local Whittle Results"

    def __init__(
        self,
        model: MultivariateLocalWhittle,
        rank: int,
        band: Band,
        diff: int,
        robust: bool,
    ) -> None:
        super().__init__(model)
        self.rank, self.diff, self.robust = rank, diff, robust
        self.bandwidth, self.trim = band
        sample = self._sample
        transform = checked_transform(sample.values, sample.names, band, diff, diff)
        refuse_collinear(transform, band)
        frequencies = band.frequencies(self.nobs - diff, diff)
        fit = multivariate_whittle(transform, frequencies, rank)
        self._coef, self._d = fit.coef, fit.d + diff
        self._cov = taper_variance_factor(diff) * fit.cov
        self._spectrum = mean_real_product(fit.whitened, fit.whitened)
        self._llf, self.converged = fit.llf, fit.converged
        self._warn_of_doubts()

    @property
    def params(self) -> FloatArray:
        """The coefficients, relation by relation, and then the memory."""
        return np.concatenate([self._coef.ravel(), self._d])

    @property
    def normalized_cov_params(self) -> FloatArray:
        """The inverse of the observed information, with a factor for any taper."""
        return self._cov

    @property
    def llf(self) -> float:
        """The Whittle log-likelihood of the band."""
        return self._llf

    @property
    def G(self) -> Any:
        """The spectral matrix at frequency zero, once the memory is filtered out."""
        parts = _parts(self._sample.names, self.rank)
        return self._sample.label(self._spectrum, parts, parts)

    @property
    def beta(self) -> Any:
        """Cointegrating vectors, series by relations: ``data @ beta`` gives spreads."""
        columns = self._sample.columns
        return self._sample.label(self._vectors, columns, columns[: self.rank])

    @property
    def resid(self) -> Any:
        """The spreads ``data @ beta``, with their levels left in."""
        if self._sample.stored is None:
            return None
        spreads = self._sample.values @ self._vectors
        return self._sample.label_rows(spreads, self._sample.columns[: self.rank])

    @property
    def _vectors(self) -> FloatArray:
        return np.vstack([np.eye(self.rank), -self._coef.T])

    @property
    def _range(self) -> tuple[float, float]:
        return (PLAIN_RANGE[0], self.diff + 0.5) if self.diff else PLAIN_RANGE

    @property
    def _plotted(self) -> range:
        return range(self._coef.size or len(self._d))

    def _refit(self, bandwidth: Bandwidth) -> Any:
        model = self.model._copy(diff=self.diff)
        return model.fit(rank=self.rank, bandwidth=bandwidth, trim=self.trim)

    def _warn_of_doubts(self) -> None:
        d, rank = self._d, self.rank
        cov = self._cov[-len(d) :, -len(d) :]
        parts = _parts(self._sample.names, rank)
        if not self.converged:
            self._warn(
                "The search did not end at a maximum of the likelihood, so the "
                "standard errors do not hold. Try a lower rank or more frequencies.",
                ConvergenceWarning,
            )
        remedy = "Change diff, or fit series of like memory together."
        if problem := range_problem(
            d, cov.diagonal() ** 0.5, parts, self._range, remedy
        ):
            self._warn(problem, MemoryRangeWarning)
        if rank == 0:
            return
        error, other = int(np.argmax(d[:rank])), rank + int(np.argmin(d[rank:]))
        variance = cov[error, error] + cov[other, other] - 2 * cov[error, other]
        if d[other] - d[error] < _CLEAR_GAP_Z * np.sqrt(variance):
            self._warn(
                f"The memory of {parts[error]!r} ({d[error]:.2f}) is not clearly below "
                f"that of {parts[other]!r} ({d[other]:.2f}). Only that gap identifies "
                "the coefficients, so they and their intervals may be far off. Check "
                "the rank with SpectralRank, or use more frequencies.",
                InferenceWarning,
            )

    def _facts(self) -> Facts:
        return [
            ("Rank", self.rank),
            ("Frequencies", str(Band(self.bandwidth, self.trim))),
            ("Differences", self.diff),
            ("Log-Likelihood", self.llf),
        ]

    def _add_tables(self, summary: FractionalSummary, parameters: pd.DataFrame) -> None:
        if self.rank:
            summary.add_frame("Coefficients", parameters.iloc[: self._coef.size])
        summary.add_frame("Memory", parameters.iloc[self._coef.size :])

    def _notes(self) -> list[str]:
        low, high = self._range
        relations = f"rank {self.rank}" if self.rank else "no cointegration"
        notes = [
            f"Standard errors come from the observed information. They assume "
            f"{relations}, d from {low:g} to {high:g}, and no short-run dynamics in "
            "the band. The z statistics test for zero."
        ]
        if self.rank:
            notes.append(
                "y:x is the coefficient of x in the relation for y, and y:resid is "
                "that relation's error."
            )
        if self.diff:
            notes.append(
                "The differences are tapered, which widens the standard errors. The "
                "memory is that of the series as given."
            )
        return notes
