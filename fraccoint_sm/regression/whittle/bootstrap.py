"""The wild bootstrap of WhittleRegression's likelihood ratios."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from fraccoint_sm._base.hypothesis import Resampled
from fraccoint_sm._base.parallel import replicate
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.warnings import collect_warnings
from fraccoint_sm.regression.whittle.plain.rotation import System
from fraccoint_sm.regression.whittle.short_run.profile import ShortRunProfile
from fraccoint_sm.regression.whittle.short_run.resampling import WildSampler
from fraccoint_sm.regression.whittle.short_run.system import Settings, fit_system


def null_distributions(
    system: System,
    settings: Settings,
    profile: ShortRunProfile,
    point: FloatArray,
    matrices: Sequence[FloatArray],
    **options: Any,
) -> list[Resampled]:
    """
    For each matrix, the ratio's distribution in samples from the model at `point`.

    Each sample is fitted afresh, and tested at the values that generated it.
    `options` are those of `replicate`.
    """
    sampler = WildSampler(profile.fit.likelihood, point)
    trial = partial(_ratios, sampler, system, settings, matrices)
    draws = np.array(replicate(trial, description="bootstrap samples", **options))
    return [Resampled(column) for column in draws.T]


def _ratios(
    sampler: WildSampler,
    system: System,
    settings: Settings,
    matrices: Sequence[FloatArray],
    rng: np.random.Generator,
) -> list[float]:
    y, x = sampler.sample(sampler.signs(rng))
    profile = fit_system(system._replace(y=y, x=x), settings)[1]
    with collect_warnings():
        return [
            profile.statistic(matrix, matrix @ sampler.params) for matrix in matrices
        ]
