"""The bias and covariance of FDLS, in samples from the fitted joint model."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fraccoint_sm.base.parallel import counter, replicate
from fraccoint_sm.base.saving import saved_as
from fraccoint_sm.core.arrays import FloatArray
from fraccoint_sm.core.bandwidth import Band
from fraccoint_sm.core.rotation import System
from fraccoint_sm.core.short_run.profile import ShortRunProfile
from fraccoint_sm.core.short_run.resampling import WildSampler, plausible_point
from fraccoint_sm.core.short_run.system import (
    Settings,
    default_bandwidth,
    fewest_frequencies,
    fit_system,
)


@saved_as("FDLSBootstrap")
class Bootstrap(NamedTuple):
    """The mean and covariance of the estimates' errors; the least gap's z."""

    bias: FloatArray
    cov: FloatArray
    gap_z: float


class Regression(NamedTuple):
    """
    The data of FDLS, as the joint model reads them.

    `stochastic` and `deterministic` are columns of `exog`, and leave out `constant`.
    """

    y: FloatArray
    exog: FloatArray
    stochastic: Sequence[int]
    deterministic: Sequence[int]
    constant: int | None
    diff: int


def bootstrap(
    regression: Regression,
    estimator: Callable[[FloatArray, FloatArray], FloatArray],
    trim: int,
    **options: Any,
) -> Bootstrap:
    """
    The errors of ``estimator(y, exog)``; `options` are those of `replicate`.

    Each sample has parameters of its own, drawn around the joint estimate. The bias
    of FDLS depends on them, so this carries the doubt about the bias into `cov`.
    """
    system = _joint_system(regression, trim)
    free = np.full(1 + len(regression.stochastic), np.nan)
    with counter("likelihood steps") as on_step:
        profile = fit_system(system, Settings(1, None, free, False), on_step)[1]
    trial = partial(_error, regression, estimator, profile)
    errors = np.array(replicate(trial, description="bootstrap samples", **options))
    cov = np.atleast_2d(np.cov(errors, rowvar=False))
    return Bootstrap(errors.mean(axis=0), cov, float(profile.gap_z.min()))


def _joint_system(regression: Regression, trim: int) -> System:
    y, exog, stochastic = regression[:3]
    if not stochastic:
        raise ValueError(
            "cov_type='bootstrap' needs a regressor that is not deterministic."
        )
    # What the differences remove is a trend that the joint model must allow for.
    powers = np.vander(np.linspace(-1, 1, len(y)), regression.diff + 1, increasing=True)
    terms = np.column_stack([powers[:, 0], exog[:, regression.deterministic]])
    for power in powers.T[1:]:
        wider = np.column_stack([terms, power])
        if np.linalg.matrix_rank(wider / np.abs(wider).max(axis=0)) > terms.shape[1]:
            terms = wider
    needed = trim + fewest_frequencies(1, len(stochastic), terms.shape[1], 1)
    if 2 * needed >= len(y):
        raise ValueError(
            f"Too few rows: cov_type='bootstrap' needs at least {2 * needed + 1} here; "
            f"got {len(y)}."
        )
    bandwidth = min(max(default_bandwidth(len(y)), needed), (len(y) - 1) // 2)
    return System(y[:, None], exog[:, stochastic], terms, Band(bandwidth, trim))


def _error(
    regression: Regression,
    estimator: Callable[[FloatArray, FloatArray], FloatArray],
    profile: ShortRunProfile,
    rng: np.random.Generator,
) -> FloatArray:
    point = plausible_point(profile, rng)
    y, x = WildSampler(profile.fit.likelihood, point).draw(rng)
    exog, k = regression.exog.copy(), x.shape[1]
    exog[:, regression.stochastic] = x
    joint, truth = profile.parameters(point), np.zeros(exog.shape[1])
    truth[regression.stochastic] = joint[:k]
    truth[regression.deterministic] = joint[k + 1 :][: len(regression.deterministic)]
    if regression.constant is not None:
        # The added powers of time have no coefficient, so their mean joins the level.
        terms = profile.fit.likelihood.series.deterministic
        added = slice(1 + len(regression.deterministic), terms.shape[1])
        level = joint[k] + terms[:, added].mean(axis=0) @ joint[k:][added]
        truth[regression.constant] = level / exog[0, regression.constant]
    return estimator(y[:, 0], exog) - truth
