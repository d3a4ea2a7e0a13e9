"""The contents of the FCVAR's summary."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fraccoint_sm._base.results import Facts
from fraccoint_sm._base.summary import FractionalSummary
from fraccoint_sm._numerics.wording import counted, quoted
from fraccoint_sm.fcvar.constraints import relation_names
from fraccoint_sm.fcvar.inference import CLOSE_PEAK
from fraccoint_sm.fcvar.numerics.parameters import DETERMINISTIC

if TYPE_CHECKING:
    from fraccoint_sm.fcvar.results import FCVARResults

_TITLES = {
    "memory": "Memory",
    "beta": "Cointegrating relations (beta)",
    "alpha": "Adjustment coefficients (alpha)",
    "mu": "Level (mu)",
    "xi": "Unrestricted constant (xi)",
    "gamma": "Short-run coefficients (gamma[equation,series])",
}


def facts(results: "FCVARResults") -> Facts:
    """The head of the summary."""
    moves = [row.any() for row in results._space.basis[:2]]
    b_kind = "b" if 1 in results._space.free else "b (tied to d)"
    return [
        ("Rank", results.coint_rank),
        ("Lags (k_ar_diff)", results.k_ar_diff),
        ("Deterministic", DETERMINISTIC[results.deterministic]),
        ("Initial rows", results.n_initial),
        ("d" if moves[0] else "d (fixed)", results.d),
        (b_kind if moves[1] else "b (fixed)", results.b),
        ("Free parameters", len(results.params)),
        ("Log-Likelihood", f"{results.llf:.3f}"),
        *((name.upper(), f"{value:.3f}") for name, value in results._criteria.items()),
        ("Converged", results.converged),
    ]


def add_tables(
    results: "FCVARResults", summary: FractionalSummary, parameters: pd.DataFrame
) -> None:
    """One table for each kind of free parameter, then the vectors and the roots."""
    layout, p = results.model._layout, results._p
    for name, title in _TITLES.items():
        if (inside := results._space.within(layout.span(name))).any():
            summary.add_frame(title, parameters[inside])
    if layout.rank:
        relations = relation_names(layout.rank)
        rows = [*results._sample.names, "constant (rho)"][: layout.beta_rows]
        alpha = np.vstack([p.alpha, np.full(layout.rank, np.nan)])[: len(rows)]
        columns = [f"{name}[{j}]" for name in ("beta", "alpha") for j in relations]
        vectors = pd.DataFrame(np.hstack([p.beta, alpha]), rows, columns)
        summary.add_frame("The long-run matrices, with their fixed elements", vectors)
    roots = results._roots
    table = {"real": roots.real, "imaginary": roots.imag, "modulus": np.abs(roots)}
    summary.add_frame(
        "Roots of the characteristic polynomial",
        pd.DataFrame(table, index=range(1, len(roots) + 1)),
    )
    if len(close := _close_peaks(results)) > 1:
        summary.add_frame("Peaks of the likelihood", close, "peak")


def notes(results: "FCVARResults") -> list[str]:
    """What the standard errors assume, and what is particular to this fit."""
    kind = "observed" if results._information == "observed" else "expected"
    found = [
        f"Standard errors invert the {kind} information. They assume the right rank "
        "and lags, and independent errors of constant variance."
    ]
    if 1 in results._space.free:
        found.append(
            "With b free, the intervals for b, alpha and beta are too narrow in "
            "samples of a few hundred rows, the more so the smaller b is."
        )
    if results.cov_type == "fixed-beta":
        found.append(
            "Those of the other parameters treat beta as known, which makes them too "
            "small unless b is well above 0.5."
        )
    if results.deterministic == "level" and results.d > 0.5:
        found.append(
            "For d > 0.5 the level is learnt from the first rows alone, so its "
            "intervals need normal errors."
        )
    if results._imposed:
        found.append(f"Restrictions: {', '.join(results._imposed)}.")
    elif results._rows != list(range(results.coint_rank)):
        chosen = quoted(results._sample.columns[results._rows])
        found.append(
            f"beta is normalised on {chosen}: its top block is nearly singular."
        )
    if results.coint_rank == results.k_ar_diff == 0:
        found.append("With rank 0 and no lags, b does not appear in the model.")
    if results._b_reached_d:
        found.append(
            "b is on its upper bound, d: the relations are I(0), and the estimates are "
            "those under d = b. The standard errors treat b as free; impose d = b for "
            "those of that model."
        )
    if results.is_stable():
        trends = counted(results._sample.n_endog - results.coint_rank, "unit root")
        found.append(
            f"The rank implies {trends}; no other root is in the unstable region, "
            "which is the unit disk only for b = 1."
        )
    if results.start is not None:
        found.append("This is the peak nearest to start; there may be a higher one.")
    if len(_close_peaks(results)) > 1:
        found.append(
            f"Another peak is within {CLOSE_PEAK:g} of the highest log-likelihood, and "
            "the standard errors do not allow for it. Too many lags can cause this. "
            "See it with fit(start=(d, b))."
        )
    return found


def _close_peaks(results: "FCVARResults") -> pd.DataFrame:
    peaks = results.peaks
    return peaks[peaks["llf"] > results.llf - CLOSE_PEAK]
