"""From a sample to a fitted relation; and its covariance and memory, on demand."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fraccoint_sm._data.sample import Sample
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.memory.deterministic import deterministic_positions
from fraccoint_sm.memory.local_whittle import (
    LevelFreeTransform,
    minimize_exact_objective,
)
from fraccoint_sm.regression.base import slope_positions
from fraccoint_sm.regression.fdls.band_regression import long_memory_covariance
from fraccoint_sm.regression.fdls.bootstrap import Bootstrap, Regression, bootstrap
from fraccoint_sm.regression.fdls.estimators import Method
from fraccoint_sm.regression.fdls.exogeneity import Endogeneity, measure_endogeneity
from fraccoint_sm.regression.fdls.variables import Variables


class Relation(NamedTuple):
    """The coefficients of ``y = beta'x + e``, with their data and settings."""

    variables: Variables
    method: Method
    memory_bandwidth: int
    params: FloatArray


class Fit(NamedTuple):
    """What ``FDLS.fit`` computes. The last three are None without a bootstrap."""

    relation: Relation
    df_resid: float
    bias_bandwidth: int | None
    bootstrap: Bootstrap | None = None
    replications: int | None = None
    seed: int | None = None


def fit_relation(
    variables: Variables,
    method: Method,
    memory_bandwidth: int,
    resampling: dict[str, Any] | None,
) -> Fit:
    """Estimate the coefficients, and bootstrap them if `resampling` says how."""
    estimate = method.estimate(variables.demeaned())
    params = variables.with_constant(estimate.slopes, variables.means[0])
    used = method._replace(gap_band=estimate.gap_band, lags=estimate.lags)
    relation = Relation(variables, used, memory_bandwidth, params)
    fit = Fit(relation, estimate.df_resid, estimate.bias_bandwidth)
    if resampling is None:
        return fit
    return fit._replace(
        bootstrap=_resample(variables.sample, used, resampling),
        replications=resampling["replications"],
        seed=resampling["rng"] if isinstance(resampling["rng"], int) else None,
    )


def covariance(relation: Relation, memory: Memory | None) -> FloatArray:
    """
    Covariance of the coefficients, which are linear in the error.

    The error has the last `memory`. Without one it is white once differenced.
    """
    variables = relation.variables
    estimate = relation.method.estimate(variables.demeaned())
    weights = variables.with_constant(estimate.weights(), 1 / variables.sample.nobs)
    if memory is None:
        d, variance = float(relation.method.diff), estimate.white_variance
    else:
        d, variance = memory.d[-1], memory.long_run_variance[-1]
    return long_memory_covariance(weights, d, variance)


def memory_and_endogeneity(
    relation: Relation, stochastic: list[int]
) -> tuple[Memory, Endogeneity | None]:
    """
    Memory of y, the regressors that vary and the residual; and how they cohere.

    The second needs a `stochastic` regressor, and more frequencies than series.
    """
    data = relation.variables.demeaned()
    slopes = relation.params[slope_positions(relation.variables.sample)]
    series = np.vstack([data.T, data[:, 0] - data[:, 1:] @ slopes]).T
    band = Band(relation.memory_bandwidth)
    transform = LevelFreeTransform(series, band, relation.method.diff + 1)
    memory = minimize_exact_objective(transform)
    if not stochastic or band.size <= data.shape[1]:
        return memory, None
    return memory, measure_endogeneity(transform, memory.d, stochastic)


def _resample(sample: Sample, method: Method, options: dict[str, Any]) -> Bootstrap:
    fixed = deterministic_positions(sample)
    stochastic = [i for i in slope_positions(sample) if i not in fixed]
    regression = Regression(
        sample.endog[:, 0], sample.exog, stochastic, fixed, sample.constant, method.diff
    )
    estimator = partial(method.coefficients, sample.constant)
    return bootstrap(regression, estimator, method.band.trim, **options)
