"""
A quasi-Newton search under linear restrictions.

SciPy's BFGS can neither hold restrictions nor go on from the curvature that an
earlier search learnt, and a profile interval is a chain of such short searches.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.steps import count_step
from fraccoint_sm.regression.whittle.short_run.information import (
    information,
    scaled_inverse,
)
from fraccoint_sm.regression.whittle.short_run.likelihood import Likelihood

_MOST_ITERATIONS = 1000  # for every 250 parameters
_MOST_HALVINGS = 15
# After a fall in deviance of this many times the number of parameters, the
# curvature that was learnt on the way no longer describes the place.
_STALE = 2.0


class Optimum(NamedTuple):
    """Where a search ended, with its estimate of the inverse Hessian."""

    point: FloatArray
    deviance: float
    gradient: FloatArray
    inverse: FloatArray
    converged: bool


class Restriction(NamedTuple):
    """``rows @ point = targets``."""

    rows: FloatArray
    targets: FloatArray

    def __and__(self, other: "Restriction") -> "Restriction":
        return Restriction(
            np.concatenate([self.rows, other.rows]),
            np.concatenate([self.targets, other.targets]),
        )

    def correction(self, point: FloatArray, inverse: FloatArray) -> FloatArray:
        """The step onto the restriction that is shortest in the metric of a Hessian."""
        return _shortest(self.rows, self.targets - self.rows @ point, inverse)

    def project(self, point: FloatArray) -> FloatArray:
        """Meet the restriction by moving only the coordinates that it names."""
        if len(self.rows) == 0:
            return point
        unit = np.linalg.norm(self.rows, axis=1)
        distance = (self.targets - self.rows @ point) / unit
        return point + np.linalg.lstsq(self.rows / unit[:, None], distance, None)[0]


def minimize(
    likelihood: Likelihood,
    start: FloatArray,
    rows: FloatArray,
    tolerance: float,
    inverse: FloatArray | None = None,
) -> Optimum:
    """
    BFGS from `start`, holding ``rows @ point`` at its value there.

    It stops when the next step promises less than `tolerance`. Without an `inverse`
    Hessian to begin with, it takes that of `information`.
    """
    point, (deviance, gradient) = start, likelihood.evaluate(start)
    if not np.isfinite(deviance):
        return Optimum(point, np.inf, gradient, np.eye(len(point)), False)
    inverse = _fresh(likelihood, point) if inverse is None else inverse.copy("F")
    learnt_from, has_failed = deviance, False
    for _ in range(_MOST_ITERATIONS * (1 + len(point) // 250)):
        count_step()
        step: FloatArray = -inverse @ gradient
        step -= _shortest(rows, rows @ step, inverse)
        promise = float(-gradient @ step / 2)
        if abs(promise) < tolerance:
            return Optimum(point, deviance, gradient, inverse, True)
        found = _line_search(likelihood, point, deviance, step, promise)
        if found is None:
            if has_failed:
                return Optimum(point, deviance, gradient, inverse, abs(promise) < 0.05)
            inverse, has_failed = _fresh(likelihood, point), True
            continue
        step, deviance, new_gradient = found
        point, change, gradient = point + step, new_gradient - gradient, new_gradient
        has_failed = False
        if learnt_from - deviance > _STALE * len(point):
            inverse, learnt_from = _fresh(likelihood, point), deviance
        else:
            inverse = _update(inverse, step, change)
    return Optimum(point, deviance, gradient, inverse, False)


def _shortest(
    rows: FloatArray, distance: FloatArray, inverse: FloatArray
) -> FloatArray:
    if len(rows) == 0:
        return np.zeros(len(inverse))
    gain = inverse @ rows.T
    if len(rows) == 1:
        return gain[:, 0] * (distance / (rows @ gain)[0])
    return gain @ np.linalg.solve(rows @ gain, distance)


def _fresh(likelihood: Likelihood, point: FloatArray) -> FloatArray:
    matrix = information(likelihood, point)
    try:
        return np.asfortranarray(scaled_inverse(matrix))
    except np.linalg.LinAlgError:  # rounding, far out where a slope is all but infinite
        return np.diag(1 / (np.abs(matrix.diagonal()) + 1e-12)).T


def _line_search(
    likelihood: Likelihood,
    point: FloatArray,
    deviance: float,
    step: FloatArray,
    promise: float,
) -> tuple[FloatArray, float, FloatArray] | None:
    """A step that lowers the deviance, with the deviance and gradient there."""
    if not promise > 0:
        return None
    length = 1 / max(np.abs(step / likelihood.longest_step).max(), 1.0)
    for _ in range(_MOST_HALVINGS):
        value, gradient = likelihood.evaluate(point + length * step)
        linear = 2 * length * promise
        if value < deviance - 1e-4 * linear:
            return length * step, value, gradient
        # The vertex of the parabola through both ends, within safe limits.
        length *= min(max(linear / (2 * (value - deviance + linear)), 0.1), 0.5)
    return None


def _update(inverse: FloatArray, step: FloatArray, change: FloatArray) -> FloatArray:
    """The BFGS update of the inverse Hessian, in place."""
    curvature = step @ change
    if curvature <= 0:
        # The surface bends down, so a longer step would have done better.
        return inverse
    mapped = inverse @ change
    other = ((1 + change @ mapped / curvature) / 2 * step - mapped) / curvature
    inverse = blas.dger(1.0, step, other, a=inverse, overwrite_a=True)
    return blas.dger(1.0, other, step, a=inverse, overwrite_a=True)
