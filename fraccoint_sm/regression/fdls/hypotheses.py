"""The tests of exogeneity and of cointegration on FDLS residuals."""

from functools import partial
from typing import Any

import numpy as np

from fraccoint_sm._base.hypothesis import ChiSquared, FractionalTestResult, make_test
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.fourier import fourier_transform
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.regression.fdls.estimation import Relation
from fraccoint_sm.regression.fdls.exogeneity import Endogeneity
from fraccoint_sm.regression.null_bootstrap import without_cointegration
from fraccoint_sm.regression.null_simulation import residual_gaps, whitened_factor


def is_classical(memory: Memory, stochastic: list[int]) -> bool:
    """Whether the `stochastic` regressors may be I(1), and the residual I(0)."""
    distance = np.abs(np.append(memory.d[stochastic] - 1, memory.d[-1]))
    return bool(distance.max() <= max(0.25, 3 * memory.bse[0]))


def exogeneity_test(
    relation: Relation,
    stochastic: list[int],
    endogeneity: Endogeneity | None,
    signif: float,
) -> FractionalTestResult:
    """The score test that the regressors' shocks do not explain the error's."""
    if endogeneity is None:
        raise ValueError(
            "The test needs a regressor that is not deterministic, and a "
            f"memory_bandwidth of at least {len(relation.variables.columns) + 1}."
        )
    return make_test(
        "Test of exogeneity",
        endogeneity.statistic,
        ChiSquared(len(stochastic)),
        signif,
        null="the regressors and the error are not coherent at frequency zero",
        alternative="they are, so narrow-band least squares is biased",
        df=len(stochastic),
        memory_bandwidth=relation.memory_bandwidth,
    )


def cointegration_test(
    relation: Relation,
    stochastic: list[int],
    memory: Memory,
    signif: float,
    **options: Any,
) -> FractionalTestResult:
    """The residual's loss of memory against a simulated null, set up by `options`."""
    method, nobs = relation.method, relation.variables.sample.nobs
    series, data = [0, *stochastic], relation.variables.demeaned()
    if not stochastic or relation.memory_bandwidth < len(series):
        raise ValueError(
            "The test needs a regressor that is not deterministic, and a "
            f"memory_bandwidth of at least {len(series)}."
        )
    # Under the null, y shares the memory of the most persistent regressor.
    d = memory.d[series]
    d[[0, 1 + int(np.argmax(d[1:]))]] = (d[0] + d[1:].max()) / 2
    order = max(int(d.max() + 0.4), method.diff)
    band = Band(min(relation.memory_bandwidth, (nobs - order) // 2))
    statistic = partial(
        residual_gaps,
        terms=np.delete(data, series, axis=1).T,
        band=method.band,
        diff=method.diff,
        memory_band=band,
        memory_diff=order,
    )
    w = fourier_transform(np.diff(data[:, series], order, axis=0), band)
    factor = whitened_factor(w, band.frequencies(nobs), d - order)
    return make_test(
        "Residual-based test for cointegration",
        statistic(data.T[None, series])[0],
        without_cointegration(statistic, nobs, d, factor, **options),
        signif,
        null="no cointegration: the residual has the memory of the data",
        alternative="the residual has less memory",
        d=float(d[0]),
        memory_bandwidth=band.bandwidth,
        replications=options["replications"],
    )
