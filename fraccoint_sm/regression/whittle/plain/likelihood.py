"""
The exact local Whittle likelihood of a triangular cointegrated system.

Each of the q series has one equation: a relation's residual or a regressor, less
its deterministic terms, differenced by its own d. With U those q columns over the
band, the deviance is ``(rows - terms) log det(U'U)`` plus the cost of the
deterministic terms. Estimating the covariance U'U is what allows for regressors
that are correlated with the errors.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.search import valleys, vertex
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm.memory.local_whittle import EXACT_BOUNDS, MEMORY_GRID
from fraccoint_sm.regression.whittle.conditioning import (
    coefficient_map,
    precondition,
)
from fraccoint_sm.regression.whittle.plain.band_rows import BandRows

_LONGEST_MEMORY_STEP = 0.3
_MOST_ITERATIONS = 60
# Nothing tells apart the combinations of errors that have one memory.
_ROTATION_RIDGE = 1e-3


class Optimum(NamedTuple):
    """A point in the likelihood's own coordinates, and the deviance there."""

    point: FloatArray
    deviance: float
    hessian: FloatArray
    converged: bool


class JointLikelihood:
    """
    The deviance as a function of all coefficients and memory parameters.

    It works on a well-scaled copy of the data. A point holds the free weights,
    equation by equation, and then the q values of d; the model's parameters are
    ``offset + jacobian @ point``. They are, for each relation, the slopes and
    then the deterministic coefficients, followed by the q values of d.

    Parameters
    ----------
    y, x, deterministic : ndarray
        The normalising series, the stochastic regressors, and the deterministic
        terms, which begin with the constant and enter every equation.
    band : Band
        Frequencies below pi.
    """

    def __init__(
        self, y: FloatArray, x: FloatArray, deterministic: FloatArray, band: Band
    ) -> None:
        self.n_relations, self.n_terms = y.shape[1], deterministic.shape[1]
        self.n_series = count = self.n_relations + x.shape[1]
        data, mix = precondition(y, x, deterministic)
        self._rows = BandRows(data, band, self.n_terms)
        self.effective_rows = self._rows.count - self.n_terms
        width = data.shape[1]
        free = [
            (column, equation)
            for equation in range(count)
            for column in range(
                self.n_relations if equation < self.n_relations else count, width
            )
        ]
        self._columns, self._equations = np.array(free).T
        self._owner = np.concatenate([self._equations, np.arange(count)])
        self._fixed_weights = np.eye(count, width)
        self._identity = np.eye(count)
        self._same_equation = self._owner[:, None] == self._owner
        self.n_weights = len(free)
        self._scales = mix.diagonal()[: self.n_relations]
        start, slopes = coefficient_map(mix, self.n_relations)
        self.jacobian = np.zeros((len(start) + count, self.n_weights + count))
        self.jacobian[: len(start), : len(start)] = slopes
        self.jacobian[len(start) :, self.n_weights :] = self._identity
        self.offset = np.concatenate([start, np.zeros(count)])
        self._log_units = float(np.log(mix.diagonal()[:count]).sum())

    def loglike(self, deviance: float) -> float:
        """The log-likelihood in the data's own units."""
        rows = self.effective_rows
        constant = self.n_series * (1 + np.log(2 * np.pi / rows))
        return float(-(deviance + rows * (constant - 2 * self._log_units)) / 2)

    def evaluate(
        self, point: FloatArray
    ) -> tuple[float, FloatArray, FloatArray, FloatArray]:
        """The deviance, its gradient, its Hessian, and a positive stand-in for that."""
        columns, equations, owner = self._columns, self._equations, self._owner
        split, memory = self.n_weights, point[self.n_weights :]
        weights = self._fixed_weights.copy()
        weights[equations, columns] = point[:split]
        rows, cost = self._rows.with_derivatives(memory)
        u, du, ddu = (weights[:, None, None, :] @ rows)[:, :, 0].swapaxes(0, 1)
        moments = u @ u.T
        factor, inverse, failed = linalg.lapack.dposv(moments, self._identity)
        if failed:
            return np.inf, point, moments, moments
        log_det = 2 * np.log(factor.diagonal()).sum()
        dual = inverse @ u
        moves = np.concatenate([rows[equations, 0, columns], du])
        along = moves @ dual.T
        across = moves - along @ u
        positive = inverse.take(owner, 0).take(owner, 1) * (across @ across.T)
        paired = along.take(owner, 1)
        products = paired * paired.T
        hessian = positive - products
        # With this term, a step in one equation's weights is exact least squares.
        positive += self._same_equation * products
        each_weight = np.arange(split)
        mixed = (rows[:, 1] @ dual[:, :, None])[equations, columns, 0]
        hessian[each_weight, split + equations] += mixed
        hessian[split + equations, each_weight] += mixed
        # A steep wall keeps d near its bounds and the deviance smooth.
        low, high = EXACT_BOUNDS
        excess = np.maximum(memory - high, 0) + np.minimum(memory - low, 0)
        wall, scale = 100.0 * (excess != 0), 2 * self.effective_rows
        each_d = slice(split * (len(point) + 1), None, len(point) + 1)
        hessian.flat[each_d] += (ddu * dual).sum(axis=1) + wall + cost[:, 2] / scale
        positive.flat[each_d] += (du * du).sum(axis=1) / moments.diagonal() + wall
        gradient = scale * paired.diagonal()
        gradient[split:] += cost[:, 1] + scale * wall * excess
        deviance = scale / 2 * (log_det + wall @ excess**2) + cost[:, 0].sum()
        return float(deviance), gradient, scale * hessian, scale * positive

    def minimize(self, start: FloatArray, fixed: FloatArray | None = None) -> Optimum:
        """
        Newton's method from `start`, holding ``fixed @ point`` at its value there.

        As a gap in memory closes, the best slope runs off to infinity and comes back
        with the other sign. Straight steps cannot follow that valley, so after a
        step that changes a gap by much, the relations' weights are solved for afresh.
        """
        fixed = np.empty((0, len(start))) if fixed is None else fixed
        basis = _free_directions(fixed, np.arange(len(start)))
        relation_weights = np.flatnonzero(self._equations < self.n_relations)
        weights_only = _free_directions(fixed, relation_weights)
        point, state = start, self.evaluate(start)
        for _ in range(_MOST_ITERATIONS):
            deviance, gradient, hessian, positive = state
            if not np.isfinite(deviance):
                break
            step = _newton_step(basis, gradient, hessian, positive)
            decrease = float(-gradient @ step / 2)
            if decrease < 1e-6:
                return Optimum(point + step, deviance - decrease, hessian, True)
            longest = np.abs(step[self.n_weights :]).max()
            step *= _LONGEST_MEMORY_STEP / max(longest, _LONGEST_MEMORY_STEP)
            for _ in range(10):
                trial, state = point + step, self.evaluate(point + step)
                if np.isfinite(state[0]) and self._gap_moved(point, trial):
                    trial += _newton_step(weights_only, state[1], state[3], state[3])
                    state = self.evaluate(trial)
                if state[0] < deviance:
                    break
                step /= 4
            else:
                return Optimum(point, deviance, hessian, bool(decrease < 1e-3))
            point = trial
        return Optimum(point, state[0], state[2], False)

    def gaps(self, point: FloatArray) -> FloatArray:
        """Each regressor's memory less each relation's: relations by regressors."""
        d = point[-self.n_series :]
        return d[self.n_relations :] - d[: self.n_relations, None]

    def rotation_step(self, point: FloatArray) -> FloatArray:
        """
        Combinations of the relations that should fit better: relations by those.

        Each filtered error is regressed on the other errors under its own filter,
        given its regressors and the other equations' shocks.
        """
        relations, weights = self.n_relations, self._fixed_weights.copy()
        weights[self._equations, self._columns] = point[: self.n_weights]
        rows = self._rows.with_derivatives(point[self.n_weights :])[0][:, 0]
        shocks, step = np.einsum("ec,ecr->er", weights, rows), np.eye(relations)
        for i in range(relations):
            others = np.arange(relations) != i
            errors = weights[:relations][others] @ rows[i]
            given = [rows[i, relations:], np.delete(shocks, i, axis=0)]
            regressors = np.concatenate([errors, *given])
            ridge = np.where(
                np.arange(len(regressors)) < len(errors), _ROTATION_RIDGE, 0
            )
            slopes = _regress(shocks[[i]], regressors[None], ridge)[0]
            step[others, i] = -slopes[0, : len(errors)]
        return step * self._scales[:, None] / self._scales

    def _gap_moved(self, before: FloatArray, after: FloatArray) -> bool:
        old = self.gaps(before)
        return bool((np.abs(self.gaps(after) - old) > 0.1 * np.abs(old)).any())

    def starting_points(self) -> list[FloatArray]:
        """
        Scan d for each regressor alone, then for each relation given the regressors.

        Each further valley in a relation's scan adds a starting point.
        """
        count, relations = self.n_series, self.n_relations
        pieces = np.array_split(
            MEMORY_GRID, min(1 + self._rows.count // 2000, len(MEMORY_GRID))
        )
        scans = [self._rows.over(piece) for piece in pieces]
        rows, cost = (np.concatenate(part) for part in zip(*scans, strict=True))
        weights, memory = self._fixed_weights.copy(), np.zeros(count)
        shocks = np.empty((count - relations, self._rows.count))
        for i in range(relations, count):
            slopes, squares = _regress(rows[:, i], rows[:, count:])
            values = self.effective_rows * np.log(squares) + cost
            best = int(np.argmin(values))
            weights[i, count:], memory[i] = (
                -slopes[best],
                vertex(MEMORY_GRID, values, best),
            )
            shocks[i - relations] = (
                weights[i] @ self._rows.with_derivatives(memory[[i]])[0][0, 0]
            )
        given = np.broadcast_to(shocks, (len(MEMORY_GRID), *shocks.shape))
        regressors = np.concatenate([rows[:, relations:], given], axis=1)
        others = []
        for i in range(relations):
            slopes, squares = _regress(rows[:, i], regressors)
            values = self.effective_rows * np.log(squares) + cost
            found = [
                (i, -slopes[j, : -len(shocks)], MEMORY_GRID[j])
                for j in valleys(values)[:3]
                if values[j] < values.min() + 10
            ]
            weights[i, relations:], memory[i] = found[0][1:]
            others += found[1:]
        points = [np.concatenate([weights[self._equations, self._columns], memory])]
        for i, slopes, d in others:
            points.append(points[0].copy())
            points[-1][self._owner == i] = [*slopes, d]
        return points

    def fit(self) -> Optimum:
        """The best optimum over the starting points."""
        optima = map(self.minimize, self.starting_points())
        return min(optima, key=lambda optimum: optimum.deviance)


def _regress(
    target: FloatArray, regressors: FloatArray, ridge: FloatArray | float = 0.0
) -> tuple[FloatArray, FloatArray]:
    """Slopes and sums of squares for a stack of regressions, which may be singular."""
    gram = regressors @ regressors.swapaxes(1, 2)
    each = np.arange(gram.shape[1])
    gram[:, each, each] *= 1 + 1e-10 + ridge
    slopes = np.linalg.solve(gram, regressors @ target[:, :, None])[:, :, 0]
    resid = target - np.einsum("gk,gkj->gj", slopes, regressors)
    return slopes, np.einsum("gj,gj->g", resid, resid)


def _free_directions(fixed: FloatArray, movable: np.ndarray) -> FloatArray:
    """
    A basis of the moves of the `movable` coordinates that `fixed` does not see.

    Each direction moves one coordinate and the few pivots that must follow it,
    so coordinates of very different scales are never mixed.
    """
    basis = np.eye(fixed.shape[1])[:, movable]
    for row in fixed:
        effect = row @ basis
        if np.abs(effect).max(initial=0) > 1e-14 * np.abs(row).max():
            pivot = np.argmax(np.abs(effect))
            basis -= np.outer(basis[:, pivot], effect / effect[pivot])
            basis = np.delete(basis, pivot, axis=1)
    return basis


def _newton_step(
    basis: FloatArray, gradient: FloatArray, hessian: FloatArray, positive: FloatArray
) -> FloatArray:
    if basis.size == 0:
        return np.zeros_like(gradient)
    downhill = -gradient @ basis
    _, step, failed = linalg.lapack.dposv(basis.T @ hessian @ basis, downhill)
    if failed:
        damped = basis.T @ positive @ basis
        damped += np.diag(1e-12 * damped.diagonal() + 1e-300)
        _, step, failed = linalg.lapack.dposv(damped, downhill)
    return np.zeros_like(gradient) if failed else basis @ step
