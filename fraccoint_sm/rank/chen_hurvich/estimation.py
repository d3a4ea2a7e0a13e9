"""Directions from the averaged periodogram, and their memory (Chen and Hurvich)."""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._numerics.linear_algebra import column_scale, fix_signs
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.directions import purging_weights
from fraccoint_sm._spectral.fourier import fourier_transform, real_rows
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.memory.local_whittle import whittle_from_transform

FEWEST_FREQUENCIES = 4


class Estimate(NamedTuple):
    """
    The directions, from the most persistent to the least, and how they were found.

    `transform` is the tapered transform of the differenced directions, from the
    first frequency on. `scale` is the size of each series' differences.
    """

    eigenvalues: FloatArray
    eigenvectors: FloatArray
    scale: FloatArray
    transform: ComplexArray
    memory: Memory
    series_memory: Memory
    nobs: int
    diff: int
    standardize: bool
    bandwidth: int
    memory_band: Band
    purge: bool

    @property
    def unused_band(self) -> Band:
        """The memory band less the frequencies behind the vectors (2006, Remark 2)."""
        last, trim = self.memory_band
        return Band(last, max(trim, self.bandwidth + self.diff))


def estimate_directions(
    y: FloatArray,
    *,
    diff: int,
    standardize: bool,
    bandwidth: int,
    memory_band: Band,
    purge: bool,
) -> Estimate:
    """Find the eigenvectors, and then the memory of `y` in the direction of each."""
    nobs, changes = len(y), np.diff(y, diff, axis=0)
    scale = column_scale(changes - changes.mean(axis=0))
    unit = scale if standardize else np.ones_like(scale)
    series = fourier_transform(
        changes, Band(max(bandwidth, memory_band.bandwidth)), diff
    )
    values, vectors = periodogram_eigenvectors(series[:bandwidth] / unit)
    vectors = fix_signs(vectors / unit[:, None], scale)
    directions = series @ vectors
    estimator = purged_memory if purge else tapered_memory
    return Estimate(
        eigenvalues=values,
        eigenvectors=vectors,
        scale=scale,
        transform=directions,
        memory=estimator(directions, memory_band, nobs, diff),
        series_memory=tapered_memory(series, memory_band, nobs, diff),
        nobs=nobs,
        diff=diff,
        standardize=standardize,
        bandwidth=bandwidth,
        memory_band=memory_band,
        purge=purge,
    )


def periodogram_eigenvectors(transform: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Eigenvalues (descending) and vectors of ``I_m = sum Re I_j`` (2003, eq. 5)."""
    # The SVD keeps small eigenvalues that forming the product would round away.
    _, singular, rotation = np.linalg.svd(real_rows(transform), full_matrices=False)
    return singular**2, rotation.T


def tapered_memory(transform: ComplexArray, band: Band, nobs: int, diff: int) -> Memory:
    """
    Equation 13 of the 2006 paper for each column, with the covariance of Theorem 4.

    `transform` starts at the first frequency, and `nobs` counts the levels.
    """
    w = transform[band.trim : band.bandwidth]
    return whittle_from_transform(w, band, nobs - diff, diff, taper=diff)


def purged_memory(transform: ComplexArray, band: Band, nobs: int, diff: int) -> Memory:
    """As `tapered_memory`, net of each column's regression on the later ones."""
    count = transform.shape[1]
    if band.size <= count:
        raise ValueError(
            f"purge=True needs more frequencies than series, so a memory_bandwidth "
            f"of at least {band.trim + count + 1}."
        )
    weights = purging_weights(transform[band.trim : band.bandwidth])
    return tapered_memory(transform @ weights, band, nobs, diff)
