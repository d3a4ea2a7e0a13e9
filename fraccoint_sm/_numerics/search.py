"""Global minimisation in one dimension."""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from fraccoint_sm._numerics.arrays import FloatArray

_TOLERANCE = 1e-7
_STENCIL = np.array([-3e-4, 0.0, 3e-4])


def refine_grid_minimum(
    objective: Callable[[float], float],
    grid: FloatArray,
    values: FloatArray,
    vectorized: Callable[[FloatArray], FloatArray] | None = None,
) -> tuple[float, float]:
    """
    Global minimiser and minimum of a function already evaluated on a grid.

    Every valley of the grid is refined unless it cannot hold the minimum: a
    convex valley lies no further below its best point than its walls rise above.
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
        found = vectorized and _newton(vectorized, vertex(grid, values, i), bracket)
        if not found:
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
    (a, b, c), (fa, fb, fc) = (
        grid[i - 1 : i + 2].tolist(),
        values[i - 1 : i + 2].tolist(),
    )
    fall, rise = (fa - fb) / (b - a), (fc - fb) / (c - b)
    return b if fall + rise == 0 else (a + b + (c - a) * fall / (fall + rise)) / 2


def _neighbours(values: FloatArray) -> tuple[FloatArray, FloatArray]:
    padded = np.concatenate([values[1:2], values, values[-2:-1]])
    return padded[:-2], padded[2:]


def _newton(
    objective: Callable[[FloatArray], FloatArray],
    x: float,
    bracket: tuple[float, float],
) -> tuple[float, float] | None:
    for _ in range(5):
        below, middle, above = objective(x + _STENCIL).tolist()
        slope, bend = (above - below) / 2, above - 2 * middle + below
        if bend <= 0:
            break
        x -= _STENCIL[2] * slope / bend
        if not bracket[0] <= x <= bracket[1]:
            break
        if abs(slope) < bend / 3:
            return float(x), middle - slope**2 / (2 * bend)
    return None
