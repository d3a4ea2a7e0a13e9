"""Global minimisation in one dimension."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from fraccoint_sm._numerics import newton
from fraccoint_sm._numerics.arrays import FloatArray

_TOLERANCE = 1e-7
_SPACING = 3e-4
_STENCIL = np.array([-_SPACING, 0.0, _SPACING])
# A few full steps and no line search, since Brent's method takes over if they fail.
_NEWTON = newton.Settings(
    maxiter=5,
    tolerance=0.0,
    stall_tolerance=0.0,
    trials=1,
    slack=np.inf,
    step_tolerance=_SPACING / 3,
)


class _Parabola(NamedTuple):
    """A function at `x`, with two derivatives from central differences."""

    x: FloatArray
    value: float
    slope: float
    curvature: float


def refine_grid_minimum(
    objective: Callable[[float], float],
    grid: FloatArray,
    values: FloatArray,
    vectorized: Callable[[FloatArray], FloatArray] | None = None,
) -> tuple[float, float]:
    """
    Global minimiser and minimum of a function already evaluated on a grid.

    Every valley of the grid is refined unless it cannot hold the minimum: a
    convex valley lies no further below its best point than its neighbours lie above.
    If the function also comes `vectorized`, Newton's method is tried first, as it
    needs a fifth of the calls.
    """
    left, right = _neighbours(values)
    best = int(np.argmin(values))
    location, minimum = float(grid[best]), float(values[best])
    for i in valleys(values):
        if 2 * values[i] - max(left[i], right[i]) > minimum:
            continue
        bracket = grid[max(i - 1, 0)], grid[min(i + 1, len(grid) - 1)]
        found = None
        if vectorized is not None:
            found = _newton_minimum(vectorized, vertex(grid, values, i), bracket)
        if found is None:
            brent = optimize.minimize_scalar(
                objective,
                bounds=bracket,
                method="bounded",
                options={"xatol": _TOLERANCE},
            )
            found = float(brent.x), float(brent.fun)
        if found[1] < minimum:
            location, minimum = found
    return location, minimum


def valleys(values: FloatArray) -> list[int]:
    """Positions of the local minima of a sequence, lowest first."""
    left, right = _neighbours(values)
    positions = np.flatnonzero((values <= left) & (values <= right))
    return positions[np.argsort(values[positions])].tolist()


def vertex(grid: FloatArray, values: FloatArray, i: int) -> float:
    """The turning point of the parabola through a valley and its two neighbours."""
    if i in (0, len(grid) - 1):
        return float(grid[i])
    a, b, c = grid[i - 1 : i + 2].tolist()
    fa, fb, fc = values[i - 1 : i + 2].tolist()
    fall, rise = (fa - fb) / (b - a), (fc - fb) / (c - b)
    if fall + rise == 0:
        return b
    return (a + b + (c - a) * fall / (fall + rise)) / 2


def _neighbours(values: FloatArray) -> tuple[FloatArray, FloatArray]:
    padded = np.concatenate([values[1:2], values, values[-2:-1]])
    return padded[:-2], padded[2:]


def _newton_minimum(
    objective: Callable[[FloatArray], FloatArray],
    start: float,
    bracket: tuple[float, float],
) -> tuple[float, float] | None:
    """The minimiser and minimum; None if Newton's method fails within the bracket."""

    def evaluate(x: FloatArray) -> _Parabola:
        below, value, above = objective(x + _STENCIL).tolist()
        slope = (above - below) / (2 * _SPACING)
        curvature = (above - 2 * value + below) / _SPACING**2
        return _Parabola(x, value, slope, curvature)

    def newton_step(at: _Parabola) -> newton.Step | None:
        if at.curvature <= 0:
            return None
        change = -at.slope / at.curvature
        if not bracket[0] <= at.x.item() + change <= bracket[1]:
            return None
        return newton.Step(at.x, np.array([change]), -at.slope * change / 2)

    first = evaluate(np.array([start]))
    found = newton.minimize(first, newton_step, lambda _, s: evaluate(s.end), _NEWTON)
    if found.last_step is None:
        return None
    return found.last_step.end.item(), found.iterate.value - found.last_step.decrease
