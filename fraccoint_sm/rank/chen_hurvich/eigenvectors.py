"""The eigenvectors of the averaged periodogram (Chen and Hurvich 2003)."""

import numpy as np

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.fourier import real_rows


def periodogram_eigenvectors(transform: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Eigenvalues (descending) and vectors of the summed real periodogram."""
    # The SVD keeps small eigenvalues that forming the product would round away.
    _, singular, rotation = np.linalg.svd(real_rows(transform), full_matrices=False)
    return singular**2, rotation.T
