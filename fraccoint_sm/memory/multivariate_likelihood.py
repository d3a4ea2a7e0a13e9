"""
Joint local Whittle estimation of memory and of triangular cointegrating relations.

The first `rank` series less ``coef`` times the others are the errors. With u the
transform of the errors and the other series, ``z_j = Lambda_j(d)**-1 u_j`` and
``G = mean(Re z z*)``, the objective is ``log det G - 2 sum(d) mean(log lambda)``
(Shimotsu 2007 for rank 0; Robinson 2008).
"""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._numerics.curvature import positive_inverse
from fraccoint_sm._spectral.fourier import real_rows
from fraccoint_sm.memory.local_whittle import solve_local_whittle

MOST_SERIES = 50

_START_BOUNDS = (-2.0, 2.0)
_START_GAPS = (0.25, 0.75)
_LONGEST_STEP = 0.5
_MOST_STEPS = 100
_TOLERANCE = 1e-13


class JointFit(NamedTuple):
    """Estimates, in the units of the data; `cov` has `coef` by rows, then `d`."""

    coef: FloatArray
    d: FloatArray
    cov: FloatArray
    whitened: ComplexArray
    llf: float
    converged: bool


def log_filter(frequencies: FloatArray) -> ComplexArray:
    """The c for which ``Lambda(d)**-1 = exp(c d)``, in the papers' convention."""
    return np.log(frequencies) - 0.5j * (np.pi - frequencies)


def mean_real_product(a: ComplexArray, b: ComplexArray) -> FloatArray:
    """The mean over frequencies of ``Re(conj(a)' b)``: columns by columns."""
    return (a.conj().T @ b).real / len(a)


def correlation_of(matrix: FloatArray) -> FloatArray:
    """A covariance matrix scaled to a unit diagonal."""
    scale = np.sqrt(matrix.diagonal())
    return matrix / scale / scale[:, None]


class Objective:
    """The objective, with its gradient and Hessian in ``(coef.ravel(), d)``."""

    def __init__(
        self, transform: ComplexArray, frequencies: FloatArray, rank: int
    ) -> None:
        count = transform.shape[1]
        self._transform, self._rank = transform, rank
        # Centring the logs takes the place of the objective's second term.
        self._c = log_filter(frequencies)[:, None] - np.log(frequencies).mean()
        self._errors, others = np.divmod(np.arange(rank * (count - rank)), count - rank)
        self._regressors = transform[:, rank + others]
        # Each parameter moves one column of z.
        self._moved = np.concatenate([self._errors, np.arange(count)])

    def split(self, params: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The coefficients, errors by other series, and d."""
        count, rank = self._transform.shape[1], self._rank
        return params[:-count].reshape(rank, count - rank), params[-count:]

    def whiten(self, params: FloatArray) -> ComplexArray:
        """z, but for a constant factor in each column."""
        coef, d = self.split(params)
        u = self._transform.copy()
        u[:, : self._rank] -= u[:, self._rank :] @ coef.T
        return u * np.exp(self._c * d)

    def __call__(self, params: FloatArray) -> float:
        """The value; infinite where G is singular."""
        z = self.whiten(params)
        sign, value = np.linalg.slogdet(mean_real_product(z, z))
        return float(value) if sign > 0 else np.inf

    def derivatives(self, params: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The gradient and the Hessian."""
        z, moved = self.whiten(params), self._moved
        count, own = z.shape[1], np.arange(len(moved))
        filters = np.exp(self._c * params[-count:][self._errors])
        moves = np.hstack([-filters * self._regressors, self._c * z])
        inverse = np.linalg.inv(mean_real_product(z, z))
        cross = mean_real_product(moves, z)
        slopes = cross @ inverse
        turns = slopes[:, moved]
        unexplained = mean_real_product(moves, moves) - slopes @ cross.T
        hessian = inverse[moved][:, moved] * unexplained - turns * turns.T
        # z has second derivatives only in a column's d and that column's parameters.
        bends = np.zeros_like(hessian)
        bends[own, moved - count] = mean_real_product(self._c * moves, z @ inverse)[
            own, moved
        ]
        hessian += bends + np.triu(bends, 1).T
        return 2 * turns.diagonal(), 2 * hessian

    def best_coefficients(self, d: FloatArray) -> FloatArray:
        """Regress each filtered series on the others, filtered by its d and theirs."""
        rank, others = self._rank, self._transform[:, self._rank :]
        innovations = others * np.exp(self._c * d[rank:])
        rows = []
        for series, memory in zip(self._transform.T[:rank], d, strict=False):
            filtered = np.exp(self._c * memory) * np.column_stack([series, others])
            stacked = real_rows(np.hstack([filtered, innovations]))
            solution = np.linalg.lstsq(stacked[:, 1:], stacked[:, 0], rcond=None)[0]
            rows.append(solution[: others.shape[1]])
        return np.ravel(rows)


def multivariate_whittle(
    transform: ComplexArray, frequencies: FloatArray, rank: int = 0
) -> JointFit:
    """
    Minimise the objective from several starts.

    An optimum at which every error has less memory than every other series is
    preferred to a lower one at which it does not: only the first is cointegration.
    """
    size, count = transform.shape
    # Least squares residuals and unit scales make the search free of units.
    scale = np.sqrt(np.mean(np.abs(transform) ** 2, axis=0))
    standard = transform / scale
    stacked = real_rows(standard)
    pilot = np.linalg.lstsq(stacked[:, rank:], stacked[:, :rank], rcond=None)[0].T
    standard[:, :rank] -= standard[:, rank:] @ pilot.T
    pilot = pilot * scale[:rank, None] / scale[rank:]
    shrinkage = np.sqrt(np.mean(np.abs(standard) ** 2, axis=0))
    standard /= shrinkage
    scale *= shrinkage

    objective = Objective(standard, frequencies, rank)
    alone = solve_local_whittle(np.abs(standard) ** 2, frequencies, _START_BOUNDS)
    starts = [np.concatenate([np.zeros(pilot.size), alone])]
    for gap in _START_GAPS if rank else ():
        d = np.concatenate([np.full(rank, alone[rank:].min() - gap), alone[rank:]])
        starts.append(np.concatenate([objective.best_coefficients(d), d]))

    def merit(found: tuple[FloatArray, bool]) -> tuple[bool, bool, float]:
        d = found[0][-count:]
        ordered = d[:rank].max(initial=-np.inf) < d[rank:].min()
        return not found[1], not ordered, objective(found[0])

    params, converged = min((_newton(objective, s) for s in starts), key=merit)
    coef, d = objective.split(params)
    units = scale[:rank, None] / scale[rank:]
    stretch = np.concatenate([units.ravel(), np.ones(count)])
    cov = positive_inverse(size * objective.derivatives(params)[1])[0]
    value = objective(params) + 2 * np.log(scale).sum()
    return JointFit(
        pilot + coef * units,
        d,
        cov * np.outer(stretch, stretch),
        objective.whiten(params) * scale * np.exp(np.log(frequencies).mean() * d),
        float(-size * (value + count * (1 + np.log(np.pi)))),
        converged,
    )


def _newton(objective: Objective, params: FloatArray) -> tuple[FloatArray, bool]:
    """
    Newton's method with step halving; also whether it ended at a minimum.

    SciPy's methods stop on the size of the gradient, which says little on the
    flat ridge where the errors have nearly the memory of the other series.
    """
    value = objective(params)
    for _ in range(_MOST_STEPS):
        gradient, hessian = objective.derivatives(params)
        inverse, is_convex = positive_inverse(hessian)
        step = -inverse @ gradient
        if -gradient @ step < _TOLERANCE:
            return (params + step, True) if is_convex else (params, False)
        step /= max(np.abs(objective.split(step)[1]).max() / _LONGEST_STEP, 1.0)
        for _ in range(30):
            if (trial := objective(params + step)) < value:
                break
            step /= 2
        else:  # rounding error hides any further gain
            return params, is_convex and bool(gradient @ inverse @ gradient < 1e-7)
        params, value = params + step, trial
    return params, False
