"""The memory of each series, and the spectral matrix G at their mean memory."""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._data.sample import Sample
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.bandwidth import (
    Band,
)
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.memory.checks import (
    checked_transform,
    plain_memory,
)
from fraccoint_sm.memory.local_whittle import LevelFreeTransform, exact_local_whittle
from fraccoint_sm.rank.spectral.criterion import correlation_eigenvalues

STATIONARY, GENERAL = "robinson-yajima", "nielsen-shimotsu"
RANGES = {STATIONARY: (-0.5, 0.5), GENERAL: (-0.5, 2.0)}


class Estimate(NamedTuple):
    """The descending eigenvalues of G's correlation matrix, and how G was found."""

    eigenvalues: FloatArray
    memory: Memory
    method: str
    band: Band
    memory_band: Band


def estimate_spectrum(
    sample: Sample, method: str | None, band: Band, memory_band: Band
) -> Estimate:
    """Estimate d over `memory_band`, and then G over `band`."""
    x = sample.values
    memory = plain_memory(sample, memory_band)
    transform = checked_transform(x, sample.names, band)
    if method is None:
        method = STATIONARY if memory.d.max() < 0.5 else GENERAL
    if method == STATIONARY:
        # Robinson and Yajima (2002): G is the mean of Re I_j lambda_j**2d.
        whitened = transform * band.frequencies(len(x))[:, None] ** memory.d.mean()
    else:
        # Nielsen and Shimotsu (2007): G is the mean periodogram of Delta**d x.
        memory = exact_local_whittle(x, memory_band)
        whitened = LevelFreeTransform(x, band).over(np.array([memory.d.mean()]))[0]
    return Estimate(
        correlation_eigenvalues(whitened), memory, method, band, memory_band
    )
