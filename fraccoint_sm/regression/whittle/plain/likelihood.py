"""
The exact local Whittle likelihood of a triangular cointegrated system.

Each of the q series has one equation: a relation's residual or a regressor, less
its deterministic terms, differenced by its own d. With U those q columns over the
band, the deviance is ``(rows - terms) log det(U'U)`` plus the cost of the
deterministic terms. Estimating the covariance U'U is what allows for regressors
that are correlated with the errors.

This is equation (5) of docs/models/whittle_regression.md without dynamics. The
equations are its (1) to (3) with Gamma = 0 and phi = 1; with S = 1, its two
determinants multiply to det(U'U). `BandRows` takes care of the gains and the cost,
and the module `rotation` of R.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import linalg

from fraccoint_sm._numerics import newton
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
_NEWTON = newton.Settings(
    maxiter=60, tolerance=1e-6, stall_tolerance=1e-3, trials=10, contraction=0.25
)
# A steep quadratic penalty keeps d near its bounds and the deviance smooth.
_BOUND_PENALTY = 100.0
# A gap in memory that changes by this share of itself changes the best slopes.
_LARGE_GAP_CHANGE = 0.1
# A relation's scan starts a search from its lowest valleys, within this deviance.
_MOST_VALLEYS, _VALLEY_MARGIN = 3, 10.0
# Nothing tells apart the combinations of errors that have one memory.
_ROTATION_RIDGE = 1e-3


class Optimum(NamedTuple):
    """A point in the likelihood's own coordinates, and the deviance there."""

    point: FloatArray
    deviance: float
    hessian: FloatArray
    converged: bool


class Evaluation(NamedTuple):
    """
    The deviance at a point, and its derivatives.

    `gauss_newton` is a positive semidefinite approximation to the Hessian. Where the
    deviance is infinite, the derivatives are zero.
    """

    value: float
    gradient: FloatArray
    hessian: FloatArray
    gauss_newton: FloatArray
    point: FloatArray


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
        free: list[tuple[int, int]] = []
        for equation in range(count):
            # A relation has slopes; a regressor has only deterministic terms.
            first = self.n_relations if equation < self.n_relations else count
            free += [(column, equation) for column in range(first, width)]
        self._columns, self._equations = np.array(free).T
        # The one equation that each coordinate of a point enters.
        self._owner = np.concatenate([self._equations, np.arange(count)])
        self._fixed_weights = np.eye(count, width)
        self._identity = np.eye(count)
        self._same_equation = self._owner[:, None] == self._owner
        self.n_weights = len(free)
        size = self.n_weights + count
        self._diagonal_of_d = slice(self.n_weights * (size + 1), None, size + 1)
        self._scales = mix.diagonal()[: self.n_relations]
        start, slopes = coefficient_map(mix, self.n_relations)
        self.jacobian = np.zeros((len(start) + count, size))
        self.jacobian[: len(start), : len(start)] = slopes
        self.jacobian[len(start) :, self.n_weights :] = self._identity
        self.offset = np.concatenate([start, np.zeros(count)])
        self._log_units = float(np.log(mix.diagonal()[:count]).sum())

    def loglike(self, deviance: float) -> float:
        """The log-likelihood in the data's own units."""
        rows = self.effective_rows
        constant = self.n_series * (1 + np.log(2 * np.pi / rows))
        return float(-(deviance + rows * (constant - 2 * self._log_units)) / 2)

    def evaluate(self, point: FloatArray) -> Evaluation:
        """
        The deviance (5), with the penalty on d, and its derivatives.

        Here u has a row for each equation, and ``M = u u'``. Coordinate p enters only
        row e(p), with derivative du_p. With ``C = du u' inv(M)``, the coefficients of
        du on u, and ``r = du - C u``, the derivatives of ``log det(M) / 2`` are::

            gradient[p]   = C[p, e(p)]
            hessian[p, q] = inv(M)[e(p), e(q)] r_p r_q' - C[p, e(q)] C[q, e(p)]
                            + d2u_pq (inv(M) u)[e(p)]'
        """
        columns, equations, owner = self._columns, self._equations, self._owner
        split, memory = self.n_weights, point[self.n_weights :]
        rows, cost = self._rows.with_derivatives(memory)
        filtered = (self._weights(point)[:, None, None, :] @ rows)[:, :, 0]
        u, du_dd, d2u_dd2 = filtered.swapaxes(0, 1)
        moments = u @ u.T
        cholesky, precision, failed = linalg.lapack.dposv(moments, self._identity)
        if failed:
            zeros = np.zeros((len(point), len(point)))
            return Evaluation(np.inf, zeros[0], zeros, zeros, point)
        log_det = 2 * np.log(cholesky.diagonal()).sum()

        weighted_u = precision @ u
        du = np.concatenate([rows[equations, 0, columns], du_dd])
        slopes = du @ weighted_u.T
        resid = du - slopes @ u
        paired = slopes.take(owner, 1)
        products = paired * paired.T
        gauss_newton = precision.take(owner, 0).take(owner, 1) * (resid @ resid.T)
        hessian = gauss_newton - products
        # With this term, a step in one equation's weights is exact least squares.
        gauss_newton += np.where(self._same_equation, products, 0.0)

        # d2u_pq is zero unless one of p and q is the d of the other's equation.
        each_weight, own_d = np.arange(split), split + equations
        mixed = (rows[:, 1] @ weighted_u[:, :, None])[equations, columns, 0]
        hessian[each_weight, own_d] += mixed
        hessian[own_d, each_weight] += mixed
        second_order = (d2u_dd2 * weighted_u).sum(axis=1)
        information = (du_dd * du_dd).sum(axis=1) / moments.diagonal()

        scale, each_d = 2 * self.effective_rows, self._diagonal_of_d
        low, high = EXACT_BOUNDS
        penalty, cost_slope = 0.0, cost[:, 1].copy()
        for i, d in enumerate(memory.tolist()):
            if d < low or d > high:
                excess = d - min(max(d, low), high)
                penalty += _BOUND_PENALTY * excess**2
                cost_slope[i] += scale * _BOUND_PENALTY * excess
                second_order[i] += _BOUND_PENALTY
                information[i] += _BOUND_PENALTY

        deviance = scale / 2 * (log_det + penalty) + cost[:, 0].sum()
        gradient = scale * paired.diagonal()
        gradient[split:] += cost_slope
        hessian.flat[each_d] += second_order + cost[:, 2] / scale
        gauss_newton.flat[each_d] += information
        return Evaluation(
            float(deviance), gradient, scale * hessian, scale * gauss_newton, point
        )

    def minimize(self, start: FloatArray, fixed: FloatArray | None = None) -> Optimum:
        """Newton's method from `start`, holding ``fixed @ point`` as it is there."""
        fixed = np.empty((0, len(start))) if fixed is None else fixed
        basis = _free_directions(fixed, np.arange(len(start)))
        relation_weights = np.flatnonzero(self._equations < self.n_relations)
        weights_only = _free_directions(fixed, relation_weights)
        found = newton.minimize(
            self.evaluate(start),
            partial(self._newton_step, basis),
            partial(self._take_step, weights_only),
            _NEWTON,
        )
        at, step = found.iterate, found.last_step
        if step is None:
            return Optimum(at.point, at.value, at.hessian, found.converged)
        point, deviance = at.point + step.direction, at.value - step.decrease
        return Optimum(point, deviance, at.hessian, True)

    def _newton_step(self, basis: FloatArray, at: Evaluation) -> newton.Step | None:
        if not math.isfinite(at.value):
            return None
        direction = _newton_direction(basis, at.gradient, at.hessian, at.gauss_newton)
        decrease = float(-at.gradient @ direction / 2)
        length = newton.length_within(direction[self.n_weights :], _LONGEST_MEMORY_STEP)
        return newton.Step(at.point, direction, decrease, length)

    def _take_step(
        self, weights_only: FloatArray, at: Evaluation, step: newton.Step
    ) -> Evaluation:
        """
        The end of a step, with the relations' weights solved for afresh if need be.

        As a gap in memory closes, the best slope runs off to infinity and comes back
        with the other sign. Straight steps cannot follow that valley, so least squares
        returns to it after a step that changes a gap by much.
        """
        trial = self.evaluate(step.end)
        if not math.isfinite(trial.value):
            return trial
        before, after = self.gaps(at.point), self.gaps(trial.point)
        if (np.abs(after - before) <= _LARGE_GAP_CHANGE * np.abs(before)).all():
            return trial
        correction = _newton_direction(
            weights_only, trial.gradient, trial.gauss_newton, trial.gauss_newton
        )
        return self.evaluate(trial.point + correction)

    def _weights(self, point: FloatArray) -> FloatArray:
        """The weight of each column of the data: equations by columns."""
        weights = self._fixed_weights.copy()
        weights[self._equations, self._columns] = point[: self.n_weights]
        return weights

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
        relations, weights = self.n_relations, self._weights(point)
        rows = self._rows.with_derivatives(point[self.n_weights :])[0][:, 0]
        shocks, step = np.einsum("ec,ecr->er", weights, rows), np.eye(relations)
        for i in range(relations):
            others = np.arange(relations) != i
            errors = weights[:relations][others] @ rows[i]
            given = [rows[i, relations:], np.delete(shocks, i, axis=0)]
            regressors = np.concatenate([errors, *given])
            ridge = np.zeros(len(regressors))
            ridge[: len(errors)] = _ROTATION_RIDGE
            slopes = _regress(shocks[[i]], regressors[None], ridge)[0]
            step[others, i] = -slopes[0, : len(errors)]
        return step * self._scales[:, None] / self._scales

    def starting_points(self) -> list[FloatArray]:
        """
        Scan d for each regressor alone, then for each relation given the regressors.

        Each further valley in a relation's scan adds a starting point.
        """
        count, relations = self.n_series, self.n_relations
        # Blocks of the grid keep the working arrays smaller than the data.
        n_pieces = min(1 + self._rows.count // 2000, len(MEMORY_GRID))
        pieces = np.array_split(MEMORY_GRID, n_pieces)
        scans = [self._rows.over(piece) for piece in pieces]
        rows, cost = (np.concatenate(part) for part in zip(*scans, strict=True))
        weights, memory = self._fixed_weights.copy(), np.zeros(count)
        shocks = np.empty((count - relations, self._rows.count))
        for i in range(relations, count):
            slopes, squares = _regress(rows[:, i], rows[:, count:])
            values = self.effective_rows * np.log(squares) + cost
            best = int(np.argmin(values))
            weights[i, count:] = -slopes[best]
            memory[i] = vertex(MEMORY_GRID, values, best)
            filtered, _ = self._rows.with_derivatives(memory[[i]])
            shocks[i - relations] = weights[i] @ filtered[0, 0]
        given = np.broadcast_to(shocks, (len(MEMORY_GRID), *shocks.shape))
        regressors = np.concatenate([rows[:, relations:], given], axis=1)
        others = []
        for i in range(relations):
            slopes, squares = _regress(rows[:, i], regressors)
            values = self.effective_rows * np.log(squares) + cost
            found = [
                (i, -slopes[j, : -len(shocks)], MEMORY_GRID[j])
                for j in valleys(values)[:_MOST_VALLEYS]
                if values[j] < values.min() + _VALLEY_MARGIN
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


def _free_directions(fixed: FloatArray, free: np.ndarray) -> FloatArray:
    """
    A basis of the null space of `fixed`, within the `free` coordinates.

    Each direction changes one coordinate and the few pivots that must follow it,
    so coordinates of very different scales are never mixed.
    """
    basis = np.eye(fixed.shape[1])[:, free]
    for row in fixed:
        effect = row @ basis
        if np.abs(effect).max(initial=0) > 1e-14 * np.abs(row).max():
            pivot = np.argmax(np.abs(effect))
            basis -= np.outer(basis[:, pivot], effect / effect[pivot])
            basis = np.delete(basis, pivot, axis=1)
    return basis


def _newton_direction(
    basis: FloatArray, gradient: FloatArray, hessian: FloatArray, fallback: FloatArray
) -> FloatArray:
    """Within the span of `basis`; by `fallback` if the Hessian is indefinite there."""
    if basis.size == 0:
        return np.zeros_like(gradient)
    descent = -gradient @ basis
    _, solution, failed = linalg.lapack.dposv(basis.T @ hessian @ basis, descent)
    if failed:
        damped = basis.T @ fallback @ basis
        damped += np.diag(1e-12 * damped.diagonal() + 1e-300)
        _, solution, failed = linalg.lapack.dposv(damped, descent)
    if failed:
        return np.zeros_like(gradient)
    return basis @ solution
