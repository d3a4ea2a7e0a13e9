"""The parametric bootstrap of a test for cointegration."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from fraccoint_sm._base.hypothesis import Resampled
from fraccoint_sm._base.parallel import MOST_REPLICATIONS, replicate
from fraccoint_sm._numerics.arrays import FloatArray, Seed
from fraccoint_sm._numerics.options import check_integer
from fraccoint_sm.regression.null_simulation import draw_null

Statistic = Callable[[FloatArray], FloatArray]

_LARGEST_BATCH = 50
_VALUES_IN_BATCH = 1_000_000


def without_cointegration(
    statistic: Statistic,
    nobs: int,
    d: FloatArray,
    factor: FloatArray,
    *,
    replications: int,
    rng: Seed,
    n_jobs: int,
    progress: bool | None,
) -> Resampled:
    """
    Distribution of `statistic` for Gaussian fractional noise that is not cointegrated.

    `statistic` takes samples by series by time, and `factor` is a square root of
    the covariance of the innovations.
    """
    count = check_integer(replications, "replications", 1, MOST_REPLICATIONS)
    size = int(np.clip(_VALUES_IN_BATCH // (nobs * len(d)), 1, _LARGEST_BATCH))
    batches = replicate(
        partial(_batch, statistic, nobs, d, factor, size),
        math.ceil(count / size),
        rng,
        n_jobs=n_jobs,
        progress=progress,
        description="bootstrap batches",
    )
    return Resampled(np.concatenate(batches)[:count])


def _batch(
    statistic: Statistic,
    nobs: int,
    d: FloatArray,
    factor: FloatArray,
    size: int,
    rng: np.random.Generator,
) -> FloatArray:
    return statistic(draw_null(nobs, d, factor, size, rng))
