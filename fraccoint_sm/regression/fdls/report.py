"""The contents of the FDLS summary."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fraccoint_sm._base.results import Facts
from fraccoint_sm._base.summary import FractionalSummary, format_pvalue
from fraccoint_sm.regression.base import slope_positions
from fraccoint_sm.regression.fdls.bootstrap import Bootstrap

if TYPE_CHECKING:
    from fraccoint_sm.regression.fdls.results import FDLSResults

# A bias of this many standard errors takes a coverage of 95% down to 92%.
_HARMFUL_SHIFT = 0.5
_CLEAR_GAP_Z = 2.0


def facts(results: "FDLSResults") -> Facts:
    """The head of the summary."""
    row = results._own_band_table.iloc[0]
    exogeneity = "n/a"
    if results._low_frequencies[1] is not None:
        exogeneity = format_pvalue(results.test_exogeneity().pvalue)
    return [
        ("Method", results.method),
        ("Covariance Type", results.cov_type),
        ("Differences", results.diff),
        ("Frequencies", str(results._band)),
        ("Memory bandwidth", results.memory_bandwidth),
        ("R-squared, band", row["rsquared"]),
        ("R-squared, above", row["rsquared_high"]),
        ("Exogeneity p-value", exogeneity),
    ]


def add_tables(
    results: "FDLSResults", summary: FractionalSummary, parameters: pd.DataFrame
) -> None:
    """The coefficients, and the tables of the paper's section 7."""
    if results._bootstrap is not None:
        parameters.insert(1, "bias", results._bootstrap.bias)
    summary.add_frame("", parameters)
    row = results._own_band_table.iloc[0]
    headers = {
        "beta": "slope in band",
        "beta_high": "slope above",
        "var_share": "variance share",
        "cov_share": "covariance share",
    }
    names = results._names[1:]
    split = {h: [row[f"{k}[{name}]"] for name in names] for k, h in headers.items()}
    summary.add_frame(
        "Least squares in the band and above it", pd.DataFrame(split, index=names)
    )
    memory = pd.DataFrame(
        {
            "estimate": results._memory.d[results._shown],
            "std err": results._memory.bse[results._shown],
        },
        index=results._memory_labels,
    )
    summary.add_frame("Memory (exact local Whittle)", memory)


def _assumptions(results: "FDLSResults") -> str:
    if results.method == "fmols":
        return (
            "regressors of memory 1 that are not cointegrated, and an error of "
            f"memory 0 (Bartlett weights, {results.lags} lags)"
        )
    error = "has the residual's estimated memory"
    if results.cov_type == "nonrobust":
        error = f"is white noise in the band{' once differenced' * (results.diff > 0)}"
    if results.method == "fm":
        return (
            f"that the error {error}, and that the correction removes the bias. It "
            "is designed for stationary series; for others, use WhittleRegression"
        )
    return (
        f"that the error {error}, and that it is not coherent with the regressors "
        "at low frequencies. It usually is if the series error-correct; "
        "cov_type='bootstrap' allows for that"
    )


def _endogeneity_notes(results: "FDLSResults") -> list[str]:
    endogeneity = results._low_frequencies[1]
    if results.method != "nbls" or endogeneity is None:
        return []
    test = results.test_exogeneity()
    if not test.reject:
        return []
    bse = results.bse[slope_positions(results._sample)]
    shift = np.abs(endogeneity.shift / bse).max()
    rejected = f"Exogeneity is rejected (p {format_pvalue(test.pvalue)})"
    if shift > _HARMFUL_SHIFT:
        return [
            f"{rejected}, and allowing for that moves a slope by {shift:.1f} standard "
            "errors. These intervals are not reliable: use cov_type='bootstrap', or "
            "WhittleRegression."
        ]
    return [
        f"{rejected}, but allowing for that moves no slope by more than "
        f"{_HARMFUL_SHIFT:g} standard errors, so the bias seems small."
    ]


def _bootstrap_notes(bootstrap: Bootstrap, replications: int | None) -> list[str]:
    found = [
        f"The bias and the standard errors come from {replications} samples of a wild "
        "bootstrap, and assume the model of WhittleRegression, which allows for "
        "endogenous regressors. Intervals are centred on coef - bias, and z is that "
        "over the standard error."
    ]
    if bootstrap.gap_z < _CLEAR_GAP_Z:
        found.append(
            "In that model the error is not clearly less persistent than each "
            "regressor, so the bias is poorly determined and these intervals may be "
            "too narrow. See WhittleRegression, whose intervals can be unbounded."
        )
    return found


def notes(results: "FDLSResults") -> list[str]:
    """What the standard errors assume, and where the data say otherwise."""
    if results._bootstrap is None:
        found = [f"Standard errors assume {_assumptions(results)}."]
        found += _endogeneity_notes(results)
    else:
        found = _bootstrap_notes(results._bootstrap, results.replications)
    if results._own_band_table["rsquared_high"].iloc[0] < 0:
        found.append(
            "R-squared above the band uses the band's slopes. It is negative because "
            "the relation does not hold in the short run."
        )
    d, margin = results._memory.d, 2 * results._memory.bse[-1]
    if results._stochastic and d[-1] > d[results._stochastic].max() - margin:
        found.append(
            "The residual's memory is not clearly below the regressors', so there "
            "may be no cointegration and the regression may be spurious. See "
            "test_cointegration()."
        )
    return found + results._drift_notes
