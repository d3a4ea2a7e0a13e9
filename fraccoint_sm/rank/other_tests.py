"""Tests of no cointegration that need no estimate of the relations."""

import numpy as np
from numpy.typing import ArrayLike

from fraccoint_sm._base.hypothesis import (
    ChiSquared,
    FractionalTestResult,
    Normal,
    make_test,
)
from fraccoint_sm._data.sample import check_data
from fraccoint_sm._numerics.keywords import lists_keywords
from fraccoint_sm._numerics.linear_algebra import column_scale
from fraccoint_sm._numerics.options import check_choice, check_integer, check_real
from fraccoint_sm._numerics.warnings import InferenceWarning, MemoryRangeWarning, warn
from fraccoint_sm._spectral.bandwidth import Bandwidth, parse_band
from fraccoint_sm._spectral.trends import TREND_TERMS
from fraccoint_sm.memory.checks import (
    PLAIN_RANGE,
    checked_transform,
    differences_needed,
    range_problem,
    refuse_collinear,
)
from fraccoint_sm.memory.local_whittle import (
    exact_local_whittle,
    whittle_from_transform,
)
from fraccoint_sm.memory.log_periodogram import determinant_slope
from fraccoint_sm.rank.scores import (
    filtered_residuals,
    hausman_statistic,
    select_lags,
    trace_roots,
)

_D_RANGE = (-0.5, 3.0)
# The bandwidth times the mean squared correlation is near 1/2 for independent
# series; Robinson's limit needs it far above that.
_CLEAR_CORRELATION = 5.0
_MOST_SERIES = 100
_MOST_REGRESSORS = 2000
_MOST_SELECTED_LAGS = 24
# Estimated lags inflate the trace by a share that grows with the coefficients per
# row. In simulations, this multiple of that ratio covers it.
_LAG_INFLATION = 3.0


@lists_keywords
def robinson_hausman(
    endog: ArrayLike,
    *,
    bandwidth: Bandwidth = None,
    diff: int | None = None,
    signif: float = 0.05,
    missing: str = "auto",
) -> FractionalTestResult:
    """
    Test for no cointegration by comparing two estimates of a common memory.

    Parameters
    ----------
    endog : array_like
        Two or more correlated series of equal memory, one in each column.
    bandwidth : int or float, optional
        The highest frequency, as a count or an exponent of the number of rows. The
        default is ``n**0.65``.
    diff : int, optional
        Differences to take first, from 0 to 2. The default is one if every series
        has a local Whittle estimate above 0.75, and otherwise none.
    signif : float
        Level of the test.
    missing : {"auto", "drop", "raise", "none"}
        As for the models.

    Returns
    -------
    FractionalTestResult
        With the mean local Whittle estimate as ``d``.

    Notes
    -----
    Robinson's (2008) statistic is the squared score of the multivariate local
    Whittle objective at the mean of the univariate estimates. It divides by the
    squared correlations of the series, and warns where they are near zero.

    Examples
    --------
    >>> data = fc.simulate.triangular(2000, dx=1.0, de=0.3, rng=0)
    >>> fc.stats.robinson_hausman(data).reject
    True
    """
    diff = None if diff is None else check_integer(diff, "diff", 0, 2)
    sample = check_data(
        endog,
        missing=missing,
        min_series=2,
        max_series=_MOST_SERIES,
        removed_terms=(diff or 0) + 1,
    )
    lost = 1 if diff is None else diff
    band = parse_band(bandwidth, 0, sample.nobs, minimum=sample.n_endog + 2, diff=lost)
    diff = differences_needed(sample, band) if diff is None else diff
    transform = checked_transform(sample.values, sample.names, band, diff)
    refuse_collinear(transform, band)
    memory = whittle_from_transform(transform, band, sample.nobs - diff, diff)
    d, frequencies = float(memory.d.mean()), band.frequencies(sample.nobs - diff)
    whitened = transform * frequencies[:, None] ** (d - diff)
    statistic, correlation = hausman_statistic(whitened, frequencies)
    notes = [
        "The test assumes equal memory and no short-run dynamics in the band.",
        *sample.notes,
    ]
    limits = PLAIN_RANGE[0] + diff, PLAIN_RANGE[1] + diff
    remedy = "Change diff, or test series of like memory together."
    if problem := range_problem(memory.d, memory.bse, sample.names, limits, remedy):
        notes.append(warn(problem, MemoryRangeWarning))
    if band.size * correlation < _CLEAR_CORRELATION:
        message = (
            f"The series are barely correlated at low frequencies (about "
            f"{correlation**0.5:.2f}), and there this test rejects far too often. "
            "Cointegrated series would be strongly correlated; use another test."
        )
        notes.append(warn(message, InferenceWarning))
    return make_test(
        "Robinson's Hausman-type test of no cointegration",
        statistic,
        ChiSquared(1),
        signif,
        null="the series are not cointegrated",
        alternative="they are cointegrated",
        notes=notes,
        d=d,
        bandwidth=band.bandwidth,
        diff=diff,
        nobs=sample.nobs,
    )


@lists_keywords
def souza(
    endog: ArrayLike,
    *,
    d: float | None = None,
    bandwidth: Bandwidth = None,
    half_width: int = 1,
    trend: str = "c",
    signif: float = 0.05,
    missing: str = "auto",
) -> FractionalTestResult:
    """
    Test two series for no cointegration by the determinant of their spectrum.

    Parameters
    ----------
    endog : array_like
        Two series of equal memory.
    d : float, optional
        Their memory. The default is the mean of their exact local Whittle
        estimates, which makes the test conservative.
    bandwidth : int or float, optional
        The highest frequency, as a count or an exponent of the number of rows. The
        default is ``n**0.7``.
    half_width : int
        The periodogram is averaged over blocks of ``2 half_width + 1`` frequencies.
    trend : {"n", "c", "ct"}
        Deterministic terms of the levels, removed after the filter.
    signif : float
        Level of the test.
    missing : {"auto", "drop", "raise", "none"}
        As for the models.

    Returns
    -------
    FractionalTestResult
        With ``b``, the fall in memory that the relation brings, and its ``std_err``.
        The statistic is their ratio.

    Notes
    -----
    Souza et al. (2018) regress the log determinant of the averaged periodogram of
    ``Delta**d`` of the series on ``log(2 - 2 cos lambda)``. The slope is b.

    Examples
    --------
    >>> test = fc.stats.souza(fc.simulate.triangular(2000, dx=1.0, de=0.3, rng=0))
    >>> test.reject, 0.5 < test.b < 0.9
    (True, True)
    """
    block = 2 * check_integer(half_width, "half_width", 1) + 1
    terms = TREND_TERMS[check_choice(trend, "trend", TREND_TERMS)]
    sample = check_data(
        endog, missing=missing, min_series=2, max_series=2, removed_terms=terms
    )
    band = parse_band(bandwidth, 0, sample.nobs, default=0.7, minimum=3 * block)
    refuse_collinear(checked_transform(sample.values, sample.names, band), band)
    notes = [
        "The test assumes that both series have memory d, and no short-run dynamics "
        "in the band.",
        *sample.notes,
    ]

    def estimated_memory() -> float:
        return float(exact_local_whittle(sample.values, band, terms).d.mean())

    def slope_at(memory: float) -> tuple[float, float]:
        filtered = filtered_residuals(sample.values, memory, terms)
        transform = checked_transform(filtered, sample.names, band)
        return determinant_slope(transform, band, sample.nobs, block)

    is_given = d is not None
    d = estimated_memory() if d is None else check_real(d, "d", *_D_RANGE)
    b, std_err = slope_at(d)
    test = make_test(
        "Souza et al. test of no cointegration",
        b / std_err,
        Normal(),
        signif,
        null="the series are not cointegrated (b = 0)",
        alternative="they are cointegrated (b > 0)",
        notes=notes,
        b=b,
        std_err=std_err,
        d=d,
        bandwidth=band.bandwidth,
        half_width=half_width,
        trend=trend,
        nobs=sample.nobs,
    )
    if is_given and test.reject:
        estimate = estimated_memory()
        if slope_at(estimate)[0] / std_err <= test.critical_value:
            message = (
                f"The rejection rests on d = {d:g}, and does not hold at the estimate "
                f"{estimate:.2f}. Too large a d, or short-run dynamics, can cause it. "
                "Leave d out unless it is known."
            )
            test.notes.append(warn(message, InferenceWarning))
    return test


@lists_keywords
def breitung_hassler(
    endog: ArrayLike,
    *,
    rank: int = 0,
    d: float = 1.0,
    lags: int | None = None,
    trend: str = "ct",
    signif: float = 0.05,
    missing: str = "auto",
) -> FractionalTestResult:
    """
    Test a cointegrating rank against a higher one, for series of known memory.

    Parameters
    ----------
    endog : array_like
        The series, one in each column. For one series this is a test of `d`.
    rank : int
        The rank under the null, from 0 to q - 1.
    d : float
        The memory of the series. An estimate in its place changes the distribution.
    lags : int, optional
        The order of the autoregression of ``Delta**d`` of the series. The default
        is chosen by Akaike's criterion, up to ``n**(1/3)`` and at most 24.
    trend : {"n", "c", "ct"}
        Deterministic terms of the levels. For d = 1, ``"ct"`` demeans the
        differences.
    signif : float
        Level of the test.
    missing : {"auto", "drop", "raise", "none"}
        As for the models.

    Returns
    -------
    FractionalTestResult

    Notes
    -----
    The trace test of Breitung and Hassler (2002) asks whether the innovations e can
    be predicted from ``sum_j e[t - j] / j``. The statistic is the sum of the
    q - rank smallest roots, and is chi-squared with ``(q - rank)**2`` degrees of
    freedom. A wrong d, or too few lags, also makes it large.

    Examples
    --------
    >>> data = fc.simulate.triangular(500, dx=1.0, de=0.3, rng=0)
    >>> [fc.stats.breitung_hassler(data, rank=r, lags=0).reject for r in (0, 1)]
    [True, False]
    """
    terms = TREND_TERMS[check_choice(trend, "trend", TREND_TERMS)]
    sample = check_data(
        endog, missing=missing, max_series=_MOST_SERIES, removed_terms=terms
    )
    nobs, count = sample.nobs, sample.n_endog
    rank = check_integer(rank, "rank", 0, count - 1)
    d = check_real(d, "d", *_D_RANGE)
    if nobs < 4 * count + 10:
        raise ValueError(
            f"Too few rows: at least {4 * count + 10} are needed for {count} series; "
            f"got {nobs}."
        )
    most = min((nobs - 4 * count) // (2 * count + 1), _MOST_REGRESSORS // count)
    # The first row went into the level, so it holds no innovation.
    x = filtered_residuals(sample.values, d, terms)[min(terms, 1) :]
    x = x / column_scale(x)
    notes = [
        f"The test assumes that the series have memory d = {d:g}, and that the lags "
        "capture their short-run dynamics.",
        *sample.notes,
    ]
    searched = min(int(np.cbrt(nobs)), _MOST_SELECTED_LAGS, most // 2)
    is_given = lags is not None
    if lags is None:
        lags = select_lags(x, searched)
        notes.insert(1, f"Akaike's criterion chose the lags, from 0 to {searched}.")
    lags = check_integer(lags, "lags", 0, most)

    def trace(order: int) -> float:
        return float(trace_roots(x, order)[: count - rank].sum())

    test = make_test(
        "Breitung-Hassler test of cointegrating rank",
        trace(lags),
        ChiSquared((count - rank) ** 2),
        signif,
        null=f"the cointegrating rank is {rank}",
        alternative=f"the rank is above {rank}",
        notes=notes,
        rank=rank,
        d=d,
        lags=lags,
        trend=trend,
        nobs=nobs,
    )
    if not test.reject:
        return test
    needed = select_lags(x, searched) if is_given else lags
    inflation = 1 + _LAG_INFLATION * lags * count**2 / nobs
    if needed > lags and trace(needed) <= test.critical_value:
        message = (
            f"The rejection does not hold with lags={needed}, which Akaike's criterion "
            "prefers. Short-run dynamics can cause it: compare other lags."
        )
        test.notes.append(warn(message, InferenceWarning))
    elif test.statistic / inflation <= test.critical_value:
        message = (
            f"With {lags * count**2} lag coefficients in {nobs} rows this test rejects "
            "too often, and this rejection is within that error. Confirm it with "
            "VarianceRatioRank, which needs no lags."
        )
        test.notes.append(warn(message, InferenceWarning))
    return test
