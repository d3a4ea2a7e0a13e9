"""Likelihood-ratio tests and profile intervals for the joint Whittle likelihood."""

from functools import partial

import numpy as np
from scipy import optimize

from fraccoint_sm._numerics.arrays import BoolArray, FloatArray
from fraccoint_sm._numerics.curvature import positive_inverse
from fraccoint_sm.regression.whittle.conditioning import unknowns
from fraccoint_sm.regression.whittle.plain.likelihood import JointLikelihood, Optimum

# A coefficient this many standard errors away is as good as infinite.
_FAR = 300.0
# A gap in memory of this many standard errors leaves no doubt of its sign.
_CLEAR_GAP = 6.0
# A likelihood ratio under this rejects at no usual level, so a search for a
# still smaller one could change no decision.
_HARMLESS = 1.5
# With clear gaps, only a likelihood ratio above this can hide a second valley.
_SUSPECT = 25.0
# The quadratic approximation is no guide beyond this change in d.
_TRUSTED_MEMORY_CHANGE = 0.5


class Profile:
    """
    Inference on linear functions of the parameters, by restricted optimisation.

    A slope is identified by the gap between the memory of its regressor and that
    of the error. As for a ratio whose denominator may be zero, the values that
    the likelihood ratio accepts can then be two half-lines, one for each sign of
    the gap. If the estimated gap is positive, restricted fits keep it from turning
    negative, as cointegration requires, which leaves one half-line. If it is not,
    no value is rejected more strongly than infinity is, which leaves the whole line.

    Parameters
    ----------
    likelihood : JointLikelihood
    optimum : Optimum
        Its unrestricted optimum.
    """

    def __init__(self, likelihood: JointLikelihood, optimum: Optimum) -> None:
        self._likelihood, self._optimum = likelihood, optimum
        self.params = likelihood.offset + likelihood.jacobian @ optimum.point
        self.converged = optimum.converged
        count, relations = likelihood.n_series, likelihood.n_relations
        # Bartlett's factor, under "Inference" in docs/models/whittle_regression.md.
        n_unknowns = unknowns(relations, count - relations)
        self._factor = 1 - n_unknowns / likelihood.effective_rows
        # The observed information is half the Hessian of the deviance.
        self._point_cov = 2 * positive_inverse(optimum.hessian)[0] / self._factor
        self.cov = likelihood.jacobian @ self._point_cov @ likelihood.jacobian.T
        cov = self.cov[-count:, -count:]
        variance = np.add.outer(cov.diagonal(), cov.diagonal()) - 2 * cov
        gap_se = np.sqrt(variance[:relations, relations:])
        self.gap_z = likelihood.gaps(optimum.point) / gap_se
        self._far_ratios: dict[bytes, list[float]] = {}

    def statistic(self, matrix: FloatArray, values: FloatArray) -> float:
        """The corrected likelihood ratio for ``matrix @ params = values``."""
        ratio = self._ratio(self._restricted(matrix, values))
        return min(ratio, self._ceiling(matrix[0])) if len(matrix) == 1 else ratio

    def interval(self, contrast: FloatArray, z: float) -> tuple[float, float]:
        """The values of ``contrast @ params`` whose statistic is at most ``z**2``."""
        if self._ceiling(contrast) <= z**2:
            return -np.inf, np.inf
        se = float(np.sqrt(contrast @ self.cov @ contrast))
        centre = float(contrast @ self.params)
        lower, upper = (
            self._distance_to_limit(contrast, centre, step, z) for step in (-se, se)
        )
        return centre - se * lower, centre + se * upper

    def _distance_to_limit(
        self, contrast: FloatArray, centre: float, se: float, z: float
    ) -> float:
        """How many times `se` can be added before the statistic reaches ``z**2``."""
        solved = {0.0: self._optimum}
        excess = partial(self._excess_root, contrast, centre, se, z, solved)
        inside, outside = 0.0, z
        while (value := excess(outside)) < 0:
            if outside > _FAR:
                return np.inf
            growth = 3.0
            if inside == 0:
                # Aim a little past the point where a straight root would reach z.
                growth = min(1.05 * z / max(value + z, 1e-3 * z), growth)
            inside, outside = outside, outside * growth
        return optimize.brentq(excess, inside, outside, xtol=1e-5, rtol=1e-5)

    def _excess_root(
        self,
        contrast: FloatArray,
        centre: float,
        se: float,
        z: float,
        solved: dict[float, Optimum],
        steps: float,
    ) -> float:
        """The root of the statistic at `steps` times `se` from the centre, less z."""
        if steps not in solved:
            nearest = solved[min(solved, key=lambda known: abs(known - steps))]
            value = np.array([centre + steps * se])
            solved[steps] = self._restricted(contrast[None], value, nearest)
        return float(np.sqrt(self._ratio(solved[steps]))) - z

    def _ratio(self, restricted: Optimum) -> float:
        return self._factor * max(restricted.deviance - self._optimum.deviance, 0.0)

    def _slopes_in(self, matrix: FloatArray) -> BoolArray:
        """Which slopes a restriction bears on; a constant bears on all of its own."""
        likelihood = self._likelihood
        relations, regressors = self.gap_z.shape
        used = matrix[:, : -likelihood.n_series].any(axis=0).reshape(relations, -1)
        return used[:, :regressors] | used[:, regressors:].any(axis=1, keepdims=True)

    def _ceiling(self, contrast: FloatArray) -> float:
        """The most that the statistic can be, because a slope may be infinite."""
        slopes = self._slopes_in(contrast[None]) & (np.abs(self.gap_z) < _CLEAR_GAP)
        coefficients = contrast[: -self._likelihood.n_series].reshape(len(slopes), -1)
        if coefficients[:, slopes.shape[1] :].any():
            # An infinite slope of either sign can make up for any constant.
            relation, regressor = np.nonzero(slopes)
            positions = relation * coefficients.shape[1] + regressor
            rows = np.eye(len(contrast))[positions]
            return min((min(self._at_infinity(row)) for row in rows), default=np.inf)
        if (slopes & (self.gap_z <= 0)).any():
            return max(self._at_infinity(contrast))
        return np.inf

    def _at_infinity(self, contrast: FloatArray) -> list[float]:
        """The statistic far below the estimate, and far above it."""
        key = contrast.tobytes()
        if key not in self._far_ratios:
            far = _FAR * np.sqrt(contrast @ self.cov @ contrast)
            values = contrast @ self.params + np.array([[-far], [far]])
            fits = [self._restricted(contrast[None], value) for value in values]
            self._far_ratios[key] = [self._ratio(fit) for fit in fits]
        return self._far_ratios[key]

    def _restricted(
        self, matrix: FloatArray, values: FloatArray, near: Optimum | None = None
    ) -> Optimum:
        """The optimum given ``matrix @ params = values``; no positive gap may turn."""
        likelihood = self._likelihood
        rows = matrix @ likelihood.jacobian
        targets = values - matrix @ likelihood.offset
        best = self._search(rows, targets, near)
        kept = self._slopes_in(matrix) & (self.gap_z > 0)
        while (turned := kept & (likelihood.gaps(best.point) < -1e-9)).any():
            kept &= ~turned
            identity = np.eye(rows.shape[1])
            closed = np.array([likelihood.gaps(unit)[turned] for unit in identity]).T
            rows = np.concatenate([rows, closed])
            targets = np.concatenate([targets, np.zeros(len(closed))])
            scaled = rows / np.abs(rows).max(axis=1)[:, None]
            if np.linalg.matrix_rank(scaled) < len(rows):
                break  # the restriction itself fixes that gap
            best = likelihood.minimize(self._project(best.point, rows, targets), rows)
        return best

    def _search(
        self, rows: FloatArray, targets: FloatArray, near: Optimum | None
    ) -> Optimum:
        """
        The restricted optimum, from the quadratic approximation if that can be trusted.

        Far from the estimate a residual takes on the memory of the regressors, which
        makes a second valley; the search then also starts there.
        """
        likelihood, point = self._likelihood, (near or self._optimum).point
        split, relations = likelihood.n_weights, likelihood.n_relations
        gain = self._point_cov @ rows.T
        unit = np.sqrt(np.einsum("ri,ir->r", rows, gain))
        distance = (targets - rows @ point) / unit
        correlation = rows @ gain / unit / unit[:, None]
        start = point + gain / unit @ np.linalg.solve(correlation, distance)
        is_close = np.abs(start - point)[split:].max() < _TRUSTED_MEMORY_CHANGE
        if not is_close:
            start = self._project(point, rows, targets)
        best = likelihood.minimize(start, rows)
        is_weak = np.abs(self.gap_z).min() < _CLEAR_GAP / 2
        threshold = _HARMLESS if is_weak else _SUSPECT
        if self._ratio(best) > threshold and rows[:, :split].any():
            spurious = best.point.copy()
            memory = self._optimum.point[split + relations :]
            spurious[split : split + relations] = memory.max()
            spurious[split + relations :] = memory
            other = likelihood.minimize(self._project(spurious, rows, targets), rows)
            best = min(best, other, key=lambda optimum: optimum.deviance)
        return best

    def _project(
        self, point: FloatArray, rows: FloatArray, targets: FloatArray
    ) -> FloatArray:
        """Meet the restriction by changing only the coordinates that it names."""
        sd = np.sqrt(self._point_cov.diagonal())
        unit = np.linalg.norm(rows * sd, axis=1)
        scaled, distance = rows * sd / unit[:, None], (targets - rows @ point) / unit
        return point + sd * np.linalg.lstsq(scaled, distance, rcond=None)[0]
