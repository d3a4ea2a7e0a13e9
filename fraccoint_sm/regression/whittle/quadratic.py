"""Wald inference on a cointegrating regression, guarded against weak relations."""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray


class Gaps(NamedTuple):
    """
    The evidence that a regression's slopes are identified.

    `z` is errors by regressors: the gap in persistence over its standard error.
    `regressors` has their places among each relation's coefficients.
    """

    z: FloatArray
    regressors: list[int]
    is_rotated: bool

    def ceiling(self, contrast: FloatArray) -> float:
        """
        The most that the statistic for one restriction can be.

        Without a gap in persistence every slope fits, and differences in the short
        run would pick one by chance. So no value of a coefficient is rejected more
        strongly than the absence of its gap. A constant rests on all of its slopes.
        """
        is_named = contrast[: -sum(self.z.shape)].reshape(len(self.z), -1) != 0
        has_term = np.delete(is_named, self.regressors, axis=1).any(axis=1)
        is_involved = is_named[:, self.regressors] | has_term[:, None]
        if self.is_rotated:
            is_involved[:] = is_involved.any(axis=0)
        return float(max(self.z[is_involved].min(initial=np.inf), 0.0) ** 2)


class Quadratic(NamedTuple):
    """Stands in for a profile likelihood, and needs no data."""

    params: FloatArray
    cov: FloatArray
    gaps: Gaps

    def statistic(self, matrix: FloatArray, values: FloatArray) -> float:
        """The Wald statistic for ``matrix @ params = values``."""
        cov = matrix @ self.cov @ matrix.T
        se = np.sqrt(cov.diagonal())
        z = (matrix @ self.params - values) / se
        wald = float(z @ np.linalg.solve(cov / se / se[:, None], z))
        return min(wald, self.gaps.ceiling(matrix[0])) if len(matrix) == 1 else wald

    def interval(self, contrast: FloatArray, z: float) -> tuple[float, float]:
        """The values of ``contrast @ params`` whose statistic is at most ``z**2``."""
        if self.gaps.ceiling(contrast) <= z**2:
            return -np.inf, np.inf
        centre = float(contrast @ self.params)
        margin = z * float(np.sqrt(contrast @ self.cov @ contrast))
        return centre - margin, centre + margin
