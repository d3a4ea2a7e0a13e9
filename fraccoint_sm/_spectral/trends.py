"""Removal of polynomial trends."""

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray

TREND_TERMS = {"n": 0, "c": 1, "ct": 2}
TREND_NAMES = {"n": "none", "c": "constant", "ct": "constant, trend"}


def detrend(x: FloatArray, terms: int, out: FloatArray | None = None) -> FloatArray:
    """Residuals of each column on the first `terms` powers of time, as a copy."""
    level = x.mean(axis=0) if terms > 0 else 0.0
    residuals = np.subtract(x, level, out=out, order="F")
    if terms > 1:
        time = np.linspace(-1.0, 1.0, len(x))
        basis: list[FloatArray] = []
        for power in range(1, terms):
            term = time**power
            term -= term.mean()
            for lower in basis:
                term -= (lower @ term) * lower
            term /= np.sqrt(term @ term)
            basis.append(term)
            residuals -= np.multiply.outer(term @ residuals, term).T
    return residuals
