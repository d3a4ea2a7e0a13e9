"""Newton's method on the profile likelihood of d, b and the level."""

import itertools
from typing import NamedTuple

import numpy as np
from scipy import linalg

from fraccoint_sm._numerics.arrays import BoolArray, FloatArray
from fraccoint_sm._numerics.curvature import positive_inverse
from fraccoint_sm._numerics.linear_algebra import normalize_on
from fraccoint_sm.distributions._fcvar_rank import MEMORY_BOUNDS
from fraccoint_sm.fcvar.numerics.likelihood import derivatives
from fraccoint_sm.fcvar.numerics.moments import Moments
from fraccoint_sm.fcvar.numerics.parameters import (
    ON_WALL,
    WALLS,
    Layout,
    Parameters,
    wall_distances,
)
from fraccoint_sm.fcvar.numerics.regression import Regression
from fraccoint_sm.fcvar.numerics.restrictions import Space, memory_limits, normalized

# A longer step in d or b could leap from one peak to another.
_LONGEST_STEP = 0.15
# Gains in log-likelihood that count as none, and that rounding can hide.
_NO_GAIN, _HIDDEN_GAIN = 1e-9, 1e-4
_HALVINGS = 12
_RESTARTS = 15


class Peak(NamedTuple):
    """Where a climb ended, in the units of `Moments`."""

    parameters: Parameters
    log_det: float
    converged: bool = False


def renormalized(p: Parameters, rows: list[int]) -> Parameters:
    """The same model with the identity in these rows of beta."""
    if not rows:
        return p
    return p._replace(beta=normalize_on(p.beta, rows), alpha=p.alpha @ p.beta[rows].T)


class Profile:
    """
    The likelihood of one model, with all but d, b and the level solved for.

    `memory` is the space of (d, b). `space`, if given, is that of the whole vector
    and restricts alpha or beta; it must identify them.
    """

    def __init__(
        self, moments: Moments, layout: Layout, memory: Space, space: Space | None
    ) -> None:
        self.moments, self.layout = moments, layout
        self.memory, self.space = memory, space

    def solve(
        self,
        moments: FloatArray,
        memory: FloatArray,
        mu: FloatArray,
        beta: FloatArray | None = None,
    ) -> tuple[Parameters, FloatArray]:
        """Estimates and log determinants for a stack; `beta` is only a start."""
        regression = Regression(self.layout, moments, memory, mu)
        if self.space is None:
            return regression.unrestricted()
        if beta is None:
            beta = self._nearest_allowed(regression.unrestricted()[0].beta, self.space)
        return regression.restricted(self.space, beta)

    def climb(self, memory: FloatArray, mu: FloatArray, maxiter: int) -> Peak:
        """The peak above a starting point."""
        value = self.moments.at(memory)
        point = self._start(value, memory, mu)
        for _ in range(maxiter):
            theta, step, gain = self._newton_step(point.parameters, value)
            for _ in range(_HALVINGS):
                trial, trial_value = self._visit(theta + step)
                loss = (trial.log_det - point.log_det) * self.moments.nobs / 2
                if loss < _NO_GAIN:
                    point, value = trial, trial_value
                    break
                if gain < _HIDDEN_GAIN:
                    break
                step /= 2
            if loss < -max(1.5 * gain, _NO_GAIN):
                point, value = self._stretched(theta, step, point, value)
            if gain < _NO_GAIN or loss >= _NO_GAIN:
                return point._replace(converged=gain < _HIDDEN_GAIN)
            if gain < _HIDDEN_GAIN and loss > -gain / 100:
                return point._replace(converged=True)
        return point

    def inside(self, memory: FloatArray) -> FloatArray:
        """(d, b) brought within the restrictions and the bounds."""
        free = memory[self.memory.free]
        if len(free) == 2:
            free = np.minimum.accumulate(free.clip(*MEMORY_BOUNDS))
        elif len(free) == 1:
            free = free.clip(*memory_limits(self.memory))
        return self.memory.point(free)

    def _nearest_allowed(self, beta: FloatArray, space: Space) -> FloatArray:
        """Each allowed relation that lies closest to the span of `beta`."""
        count, rows, rank = beta.shape
        betas = space.part(self.layout.span("beta"))
        outside = np.eye(rows) - beta @ np.linalg.pinv(beta)
        offset = outside @ betas.offset.reshape(rank, rows).T
        moves = outside[:, None] @ betas.basis.reshape(rank, rows, len(betas.free))
        inverse = np.linalg.pinv(moves.reshape(count, rank * rows, len(betas.free)))
        values = -inverse @ offset.swapaxes(1, 2).reshape(count, -1, 1)
        return betas.point(values[..., 0]).reshape(count, rank, rows).swapaxes(1, 2)

    def _start(self, value: FloatArray, memory: FloatArray, mu: FloatArray) -> Peak:
        best = _best(*self.solve(value[None], memory[None], mu[None]))
        if self.space is None:
            return best
        # A normalised beta cannot pass through infinity, so try it from all sides.
        shape = _RESTARTS, len(self.space.free)
        draws = np.random.default_rng(0).standard_cauchy(shape)
        betas = self.layout.unpack(self.space.point(draws)).beta
        stacks = (np.repeat(x[None], _RESTARTS, axis=0) for x in (value, memory, mu))
        other = _best(*self.solve(*stacks, beta=betas))  # type: ignore[misc]
        return min(best, other, key=lambda peak: peak.log_det)

    def _visit(self, theta: FloatArray) -> tuple[Peak, FloatArray]:
        p = self.layout.unpack(theta[None])
        memory = self.inside(theta[:2])
        value = self.moments.at(memory)
        return _best(*self.solve(value[None], memory[None], p.mu, p.beta)), value

    def _stretched(
        self, theta: FloatArray, step: FloatArray, point: Peak, value: FloatArray
    ) -> tuple[Peak, FloatArray]:
        """Go on while it pays: near b = 0, rounding makes Newton's steps too short."""
        for _ in range(_HALVINGS):
            step = 2 * step
            if np.abs(step[:2]).max() > _LONGEST_STEP:
                break
            trial, trial_value = self._visit(theta + step)
            if trial.log_det >= point.log_det:
                break
            point, value = trial, trial_value
        return point, value

    def _newton_step(
        self, p: Parameters, value: FloatArray
    ) -> tuple[FloatArray, FloatArray, float]:
        """The parameter vector, the step from it, and the gain that it promises."""
        layout, space = self.layout, self.space
        if space is None:
            rows = []
            if layout.rank:
                pivots = linalg.qr(p.beta.T, mode="r", pivoting=True)[1]
                rows = pivots[: layout.rank].tolist()
            p, space = renormalized(p, rows), normalized(layout, rows)
        theta, count = layout.pack(p), len(self.memory.free)
        basis = np.hstack(
            [np.zeros((len(theta), count)), space.basis[:, space.free > 1]]
        )
        basis[:2, :count] = self.memory.basis
        expansion = self.moments.around(p.memory, self.memory.basis, value)
        gradient, hessian = derivatives(layout, theta, expansion, basis)
        inner = np.zeros(len(gradient), dtype=bool)
        inner[count : len(gradient) - layout.sizes[-1]] = True
        walls, room = WALLS @ basis[:2], wall_distances(p.memory)
        step = _profile_step(gradient, hessian, inner, walls[room < ON_WALL])
        gain = -self.moments.nobs / 4 * gradient @ step
        excess = max(
            np.abs(basis[:2] @ step).max() / _LONGEST_STEP,
            np.max(walls @ step / np.maximum(room, ON_WALL)),
        )
        return theta, basis @ step / max(excess, 1.0), float(gain)


def _best(stack: Parameters, log_det: FloatArray) -> Peak:
    i = int(np.argmin(log_det))
    return Peak(Parameters(*(part[i] for part in stack)), float(log_det[i]))


def _profile_step(
    gradient: FloatArray, hessian: FloatArray, inner: BoolArray, walls: FloatArray
) -> FloatArray:
    """
    Newton's step, uphill even where the profile is not concave.

    `walls` are the normals of the bounds that have been reached. The step keeps to
    as few of them as it must.
    """
    outer = ~inner
    inverse = positive_inverse(hessian[inner][:, inner])[0]
    cross = hessian[inner][:, outer]
    response = inverse @ cross
    curvature = hessian[outer][:, outer] - cross.T @ response
    slope = gradient[outer] - response.T @ gradient[inner]
    walls = walls[walls.any(axis=1)][:, outer]
    for held in range(len(walls) + 1):
        moves = []
        for normals in itertools.combinations(walls, held):
            face = Space.whole(len(slope))
            for normal in normals:
                face = face.restricted(normal, 0.0) or face
            along = positive_inverse(face.basis.T @ curvature @ face.basis)[0]
            moves.append(-face.basis @ along @ face.basis.T @ slope)
        if allowed := [move for move in moves if (walls @ move < 1e-12).all()]:
            break
    step = np.zeros(len(gradient))
    step[outer] = min(allowed, key=lambda move: move @ slope)
    step[inner] = -inverse @ gradient[inner] - response @ step[outer]
    return step
