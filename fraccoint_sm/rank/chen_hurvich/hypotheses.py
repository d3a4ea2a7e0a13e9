"""The three tests for cointegration on the Chen-Hurvich directions."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fraccoint_sm._base.hypothesis import (
    FractionalTestResult,
    Normal,
    NullDistribution,
    make_test,
)
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.fourier import taper_variance_factor
from fraccoint_sm.regression.null_bootstrap import without_cointegration
from fraccoint_sm.regression.null_simulation import eigenvector_gaps, whitened_factor

if TYPE_CHECKING:
    from fraccoint_sm.rank.chen_hurvich.results import FractionalCointegrationResults

FEWEST_FREQUENCIES = 4


def cointegration_test(
    results: "FractionalCointegrationResults",
    method: str,
    signif: float,
    **options: Any,
) -> FractionalTestResult:
    """Compare the first direction with the last; `options` are the bootstrap's."""
    band = (
        results._unused_band if method == "trimmed" else Band(results.memory_bandwidth)
    )
    if band.size < FEWEST_FREQUENCIES:
        raise ValueError(
            f"The trimmed test skips {band.trim} frequencies, so it needs a "
            f"memory_bandwidth of at least {band.trim + FEWEST_FREQUENCIES}; "
            f"got {band.bandwidth}."
        )
    memory = results._memory_on(band)
    d = memory.d
    null: NullDistribution
    notes = []
    if method == "bootstrap":
        statistic = d[0] - d[-1]
        null = _simulated_null(results, band, **options)
    elif method == "paper":
        statistic = np.sqrt(band.size) * (d[0] - d[-1])
        null = Normal(np.sqrt(taper_variance_factor(results.diff) / 2), sides=2)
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
        signif,
        null="no cointegration: every direction has the same memory",
        alternative="the last direction has less memory than the first",
        notes=notes,
        method=method,
        memory_gap=float(d[0] - d[-1]),
        memory_bandwidth=band.bandwidth,
        trim=band.trim,
    )


def _simulated_null(
    results: "FractionalCointegrationResults", band: Band, **options: Any
) -> NullDistribution:
    w = results._transform[: band.bandwidth] @ np.linalg.inv(
        results._eigenvectors * results._scale[:, None]
    )
    d = np.full(w.shape[1], results._memory_on(band, w).d.mean())
    frequencies = band.frequencies(results.nobs - results.diff, results.diff)
    factor = results._scale[:, None] * whitened_factor(w, frequencies, d - results.diff)
    if factor.shape[1] < len(d):
        raise ValueError(
            f"The bootstrap needs a memory_bandwidth of at least {(len(d) + 1) // 2}."
        )
    statistic = partial(
        eigenvector_gaps,
        bandwidth=results.bandwidth,
        band=band,
        diff=results.diff,
        standardize=results.standardize,
    )
    return without_cointegration(statistic, results.nobs, d, factor, **options)
