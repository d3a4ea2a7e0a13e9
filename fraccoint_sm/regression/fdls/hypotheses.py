"""The tests of exogeneity and of cointegration on FDLS residuals."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fraccoint_sm._base.hypothesis import ChiSquared, FractionalTestResult, make_test
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.fourier import fourier_transform
from fraccoint_sm.regression.null_bootstrap import without_cointegration
from fraccoint_sm.regression.null_simulation import residual_gaps, whitened_factor

if TYPE_CHECKING:
    from fraccoint_sm.regression.fdls.results import FDLSResults


def exogeneity_test(results: "FDLSResults", signif: float) -> FractionalTestResult:
    """The score test that the regressors' shocks do not explain the error's."""
    endogeneity = results._low_frequencies[1]
    if endogeneity is None:
        raise ValueError(
            "The test needs a regressor that is not deterministic, and a "
            f"memory_bandwidth of at least {len(results._columns) + 1}."
        )
    return make_test(
        "Test of exogeneity",
        endogeneity.statistic,
        ChiSquared(len(results._stochastic)),
        signif,
        null="the regressors and the error are not coherent at frequency zero",
        alternative="they are, so narrow-band least squares is biased",
        df=len(results._stochastic),
        memory_bandwidth=results.memory_bandwidth,
    )


def cointegration_test(
    results: "FDLSResults", signif: float, **options: Any
) -> FractionalTestResult:
    """The residual's loss of memory against a simulated null, set up by `options`."""
    stochastic, data = [0, *results._stochastic], results._levels()
    if len(stochastic) == 1 or results.memory_bandwidth < len(stochastic):
        raise ValueError(
            "The test needs a regressor that is not deterministic, and a "
            f"memory_bandwidth of at least {len(stochastic)}."
        )
    d = results._memory.d[stochastic]
    d[[0, 1 + int(np.argmax(d[1:]))]] = (d[0] + d[1:].max()) / 2
    order = max(int(d.max() + 0.4), results.diff)
    band = Band(min(results.memory_bandwidth, (results.nobs - order) // 2))
    statistic = partial(
        residual_gaps,
        terms=np.delete(data, stochastic, axis=1).T,
        band=results._band,
        diff=results.diff,
        memory_band=band,
        memory_diff=order,
    )
    w = fourier_transform(np.diff(data[:, stochastic], order, axis=0), band)
    factor = whitened_factor(w, band.frequencies(results.nobs), d - order)
    return make_test(
        "Residual-based test for cointegration",
        statistic(data.T[None, stochastic])[0],
        without_cointegration(statistic, results.nobs, d, factor, **options),
        signif,
        null="no cointegration: the residual has the memory of the data",
        alternative="the residual has less memory",
        d=float(d[0]),
        memory_bandwidth=band.bandwidth,
        replications=options["replications"],
    )
