"""The small-sample correction of the likelihood ratio."""

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.regression.whittle.conditioning import unknowns
from fraccoint_sm.regression.whittle.short_run.likelihood import Likelihood

# From docs/calibration/correction.py, which simulates designs of its own.
WEAKNESS_WEIGHT = 1.08
_LEAST_STRENGTH = 2.0


def weakness(likelihood: Likelihood, gaps: FloatArray) -> float:
    """
    How poorly the gaps in persistence (errors by trends) identify the slopes.

    A gap is known to about ``1 / sqrt(N)``. Where it is not large against that, the
    search over the filters finds slopes that fit by chance, once for each trend.
    """
    if likelihood.structure.order == 0:
        return 0.0
    gaps = np.maximum(gaps[:, likelihood.structure.is_trend], 0)
    strength = np.sqrt(likelihood.sample.rows * gaps**2 + _LEAST_STRENGTH**2)
    return float((1 / strength).sum(axis=1).max())


def bartlett_factor(likelihood: Likelihood, weakness: float) -> float:
    """What a likelihood ratio is divided by, to follow its chi-squared distribution."""
    series, rows = likelihood.series, likelihood.sample.effective_rows
    return (1 + WEAKNESS_WEIGHT * weakness) / (1 - unknowns(series.r, series.k) / rows)
