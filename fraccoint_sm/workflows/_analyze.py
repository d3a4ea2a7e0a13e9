"""The whole semiparametric analysis of a system, in one call."""

import warnings
from collections.abc import Callable
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fraccoint_sm._base.hypothesis import FractionalTestResult
from fraccoint_sm._data.sample import Sample, check_data
from fraccoint_sm._numerics.keywords import lists_keywords
from fraccoint_sm._numerics.linear_algebra import column_scale
from fraccoint_sm._numerics.options import check_choice, check_probability
from fraccoint_sm._numerics.warnings import collect_warnings
from fraccoint_sm._spectral.trends import TREND_TERMS, detrend
from fraccoint_sm.memory.checks import PLAIN_RANGE, ROBUST_EXPONENT, ROBUST_START
from fraccoint_sm.memory.fractional_integration import FractionalIntegration
from fraccoint_sm.rank.chen_hurvich import FractionalCointegration
from fraccoint_sm.rank.spectral.model import SpectralRank
from fraccoint_sm.rank.variance_ratio.model import VarianceRatioRank
from fraccoint_sm.stats import mlws, qu
from fraccoint_sm.workflows._analysis import JOHANSEN, Analysis, JohansenRank

_MOST_SERIES = 30
_FEWEST_ROWS = 50
_JOHANSEN_SERIES = 12
_JOHANSEN_LEVELS = (0.1, 0.05, 0.01)


@lists_keywords
def analyze(
    data: ArrayLike, *, trend: str = "c", signif: float = 0.05, missing: str = "auto"
) -> Analysis:
    """
    Estimate memory, check the assumptions, find the rank and fit the relations.

    Parameters
    ----------
    data : array_like
        From 2 to 30 series, one in each column, with at least 50 rows.
    trend : {"n", "c", "ct"}
        Deterministic terms: none, a constant, or a constant and a linear trend.
    signif : float
        Level of every test.
    missing : {"auto", "drop", "raise", "none"}
        As for the models.

    Returns
    -------
    Analysis
        Print its ``summary()``. It keeps each underlying results object, and its
        notes take the place of their warnings.

    Notes
    -----
    The rank is that of the first valid method in this order: the trimmed spectral
    criterion if level shifts are found, the variance ratio if the series are
    nonstationary, and the spectral criterion. The Chen-Hurvich rank and Johansen's
    are shown beside it. Every model runs with its defaults, and Chen-Hurvich with
    ``standardize=True``.

    Examples
    --------
    >>> data = fc.simulate.common_components(2000, [1.0, 0.2, 0.2], rng=0)
    >>> analysis = fc.analyze(data)
    >>> analysis.rank, analysis.method
    (2, 'variance ratio')
    """
    terms = TREND_TERMS[check_choice(trend, "trend", TREND_TERMS)]
    signif = check_probability(signif, "signif")
    sample = check_data(
        data,
        missing=missing,
        min_series=2,
        max_series=_MOST_SERIES,
        removed_terms=terms,
    )
    fewest = max(_FEWEST_ROWS, 8 * sample.n_endog)
    if sample.nobs < fewest:
        raise ValueError(
            f"Too few rows: analyze needs at least {fewest} for {sample.n_endog} "
            f"series; got {sample.nobs}."
        )
    checked = sample.label_rows(sample.values, sample.columns)
    # The methods that know no trend get the data without it.
    level = sample.label_rows(detrend(sample.values, terms), sample.columns)
    with collect_warnings():
        memory = FractionalIntegration(checked, trend=trend).fit()
        d = np.asarray(memory.params)
        shifts = _shift_tests(np.asarray(level), d, signif / len(d))
        is_shifted = _has_level_shifts(level, d, shifts, signif)
        subspaces = partial(
            FractionalCointegration,
            checked,
            diff=2 if d.max() > 1.5 else 1,
            standardize=True,
        )
        ratio = partial(VarianceRatioRank, checked, trend=trend)
        methods: dict[str, Callable[[], Any]] = {
            "trimmed spectral": lambda: SpectralRank(level).fit(robust=True),
            "variance ratio": lambda: ratio().fit(signif=signif),
            "spectral": lambda: SpectralRank(level).fit(),
            "Chen-Hurvich": lambda: subspaces().fit(signif=signif),
            JOHANSEN: lambda: _johansen(sample, terms, signif),
        }
        if not is_shifted:
            del methods["trimmed spectral"]
        faults = _faults(memory, is_shifted)
        ranks = {}
        for name, fit in methods.items():
            if name == "variance ratio" and d.mean() <= 0.5:
                continue
            try:
                ranks[name] = fit()
            except ValueError as refusal:
                faults[name] = str(refusal)
        if not ranks.keys() & {"trimmed spectral", "spectral"}:
            raise ValueError(faults["spectral"])
        method = next(iter(ranks))
        spectral = ranks.get("trimmed spectral") or ranks["spectral"]
        relations = None
        if rank := ranks[method].rank:
            band: dict[str, Any] = (
                {"bandwidth": ROBUST_EXPONENT, "trim": ROBUST_START}
                if is_shifted
                else {}
            )
            system = (
                ranks[method]
                if method == "variance ratio"
                else subspaces().fit(rank=rank)
            )
            try:
                relations = system.fit_relations(trend=trend, **band)
            except ValueError as refusal:
                faults["relations"] = str(refusal)
        return Analysis(
            sample,
            trend=trend,
            signif=signif,
            memory=memory,
            equal_memory=spectral.test_equal_memory(signif=signif),
            level_shifts=dict(zip(sample.columns, shifts, strict=True)),
            ranks=ranks,
            faults={name: faults.get(name, "") for name in [*methods, "relations"]},
            method=method,
            relations=relations,
        )


def _shift_tests(
    level: np.ndarray, d: np.ndarray, signif: float
) -> list[FractionalTestResult]:
    """Qu's test of each series, or of its differences where it is too persistent."""
    pairs = zip(level.T, d, strict=True)
    return [
        qu(np.diff(x, max(int(v + 1 - PLAIN_RANGE[1]), 0)), signif=signif)
        for x, v in pairs
    ]


def _has_level_shifts(
    level: Any, d: np.ndarray, shifts: list[FractionalTestResult], signif: float
) -> bool:
    """A relation's error also makes Qu's test reject; the joint test allows for it."""
    is_exposed = d < PLAIN_RANGE[1]
    if not any(test.reject for test in compress(shifts, is_exposed)):
        return False
    if not is_exposed.all():
        return True
    try:
        rank = SpectralRank(level).fit(robust=True).rank
        return mlws(level, rank=rank, signif=signif).reject
    except ValueError:  # too many series for the joint test
        return True


def _faults(memory: Any, is_shifted: bool) -> dict[str, str]:
    """The assumption of each method that these data do not meet."""
    d, se = np.asarray(memory.params), np.asarray(memory.bse)
    faults = {JOHANSEN: "assumes d = 1 and relations of d = 0"}
    if is_shifted:
        faults |= dict.fromkeys(
            ["variance ratio", "spectral", "Chen-Hurvich"], "misled by level shifts"
        )
    if d.mean() <= 0.5:
        faults["variance ratio"] = "needs d > 0.5"
    if (np.abs(d - 1) > 3 * se).any():
        faults[JOHANSEN] = "assumes d = 1, which these series reject"
    return faults


def _johansen(sample: Sample, terms: int, signif: float) -> JohansenRank:
    """The trace test, with the lags that BIC chooses."""
    from statsmodels.tsa.vector_ar.var_model import VAR
    from statsmodels.tsa.vector_ar.vecm import select_coint_rank

    count = sample.n_endog
    if count > _JOHANSEN_SERIES:
        raise ValueError(f"has critical values for up to {_JOHANSEN_SERIES} series")
    values = detrend(sample.values, min(terms, 1))
    values /= column_scale(np.diff(values, axis=0))
    level = min(_JOHANSEN_LEVELS, key=lambda known: abs(known - signif))
    longest = int(np.clip(sample.nobs // (5 * count), 1, 6))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Casting complex values")
        lags = max(VAR(values).select_order(longest).bic - 1, 0)
        found = select_coint_rank(values, terms - 1, int(lags), signif=level)
    table = pd.DataFrame(
        {"statistic": found.test_stats, "critical_value": found.crit_vals}
    )
    return JohansenRank(int(found.rank), int(lags), level, table.rename_axis("rank"))
