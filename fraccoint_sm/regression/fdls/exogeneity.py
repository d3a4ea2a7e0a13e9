"""A score test that the regressors' shocks are not coherent with the error's."""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.fourier import real_rows
from fraccoint_sm.memory.local_whittle import LevelFreeTransform


@saved_as("Endogeneity")
class Endogeneity(NamedTuple):
    """A chi-squared statistic, and the change in the slopes that allowing it makes."""

    statistic: float
    shift: FloatArray


def measure_endogeneity(
    transform: LevelFreeTransform, d: FloatArray, stochastic: list[int]
) -> Endogeneity:
    """
    Regress the whitened residual on the regressors, with and without their shocks.

    `transform` and `d` are of y, the regressors and the residual, in that order;
    `stochastic` lists the columns that have shocks. The regressors stay in both
    regressions because the residual was fitted to them. The test is our own.
    """
    last = len(d) - 1
    columns = [transform(d[last], i) for i in (last, *range(1, last))]
    columns += [transform(d[i], i) for i in stochastic]
    rows = real_rows(np.column_stack(columns))
    unit = np.linalg.norm(rows, axis=0) + np.finfo(float).tiny
    rows /= unit

    def fit(count: int) -> tuple[FloatArray, float]:
        slopes = np.linalg.lstsq(rows[:, 1:count], rows[:, 0], rcond=1e-10)[0]
        resid = rows[:, 0] - rows[:, 1:count] @ slopes
        return slopes, max(float(resid @ resid), np.finfo(float).eps)

    (_, restricted), (slopes, free) = fit(last), fit(len(columns))
    # Bartlett's correction, with one degree of freedom for the residual's memory.
    weight = max(len(rows) - len(columns) + len(stochastic) / 2 - 1, 0)
    shift = slopes[: last - 1] * unit[0] / unit[1:last]
    return Endogeneity(weight * float(np.log(restricted / free)), shift)
