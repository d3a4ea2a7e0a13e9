"""Cointegrating rank from the eigenvalues of the spectrum at frequency zero."""

from numpy.typing import ArrayLike

from fraccoint_sm._base.model import FractionalModel, memory_labels
from fraccoint_sm._base.results import wrap
from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._data.sample import check_data
from fraccoint_sm._numerics.options import (
    check_choice,
    check_flag,
    check_integer,
    check_real,
)
from fraccoint_sm._spectral.bandwidth import (
    MEMORY_EXPONENT,
    Bandwidth,
)
from fraccoint_sm.memory.checks import (
    ROBUST_EXPONENT,
    ROBUST_START,
    parse_trimmed_band,
)
from fraccoint_sm.rank.spectral.criterion import criterion_rank
from fraccoint_sm.rank.spectral.estimation import RANGES, estimate_spectrum
from fraccoint_sm.rank.spectral.results import SpectralRankResults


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
    ) -> SpectralRankResults:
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
        if rank is not None:
            rank = check_integer(rank, "rank", 0, count - 1)
        if method is not None:
            method = check_choice(method, "method", RANGES)
        penalty = float(penalty)
        estimate = estimate_spectrum(self._sample, method, band, memory_band)
        results = SpectralRankResults(
            self,
            estimate,
            rank=criterion_rank(estimate.eigenvalues, penalty)
            if rank is None
            else rank,
            rank_is_given=rank is not None,
            penalty=penalty,
            robust=robust,
        )
        return wrap(results)
