"""Fractional differences of series with deterministic terms, for tests at one d."""

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.filters import fractional_difference

D_RANGE = (-0.5, 3.0)


def filtered_residuals(x: FloatArray, d: float, terms: int) -> FloatArray:
    """``Delta**d x``, less its fit on the same difference of `terms` powers of time."""
    if terms == 0:
        return fractional_difference(x, d)
    powers = np.vander(np.arange(len(x)) / len(x), terms, increasing=True)
    basis = np.linalg.qr(fractional_difference(powers, d))[0]
    # The level goes before the filter too, or its rounding error would stay.
    filtered = fractional_difference(x - x[0], d)
    return filtered - basis @ (basis.T @ filtered)
