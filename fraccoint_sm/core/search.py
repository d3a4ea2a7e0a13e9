"""Global minimisation in one dimension."""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from fraccoint_sm.core.arrays import FloatArray


def refine_grid_minimum(
    objective: Callable[[float], float],
    grid: FloatArray,
    values: FloatArray,
    tolerance: float = 1e-7,
) -> tuple[float, float]:
    """
    Global minimiser and minimum of a function already evaluated on a grid.

    Every valley of the grid is refined unless it cannot hold the minimum: a
    convex valley lies no further below its best point than its walls rise above.
    """
    padded = np.pad(values, 1, mode="reflect")
    left, right = padded[:-2], padded[2:]
    valleys = np.flatnonzero((values <= left) & (values <= right))
    best = int(np.argmin(values))
    location, minimum = float(grid[best]), float(values[best])
    for i in valleys[np.argsort(values[valleys])]:
        if 2 * values[i] - max(left[i], right[i]) > minimum:
            continue
        bracket = grid[max(i - 1, 0)], grid[min(i + 1, len(grid) - 1)]
        found = optimize.minimize_scalar(
            objective, bounds=bracket, method="bounded", options={"xatol": tolerance}
        )
        if found.fun < minimum:
            location, minimum = float(found.x), float(found.fun)
    return location, minimum
