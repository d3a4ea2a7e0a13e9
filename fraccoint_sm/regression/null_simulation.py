"""Statistics of our own tests for cointegration, on data and on simulated nulls."""

import numpy as np

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.filters import fractional_difference
from fraccoint_sm._spectral.fourier import fourier_transform, real_rows
from fraccoint_sm.memory.local_whittle import solve_local_whittle, whittle_bounds


def whitened_factor(
    transform: ComplexArray, frequencies: FloatArray, d: FloatArray
) -> FloatArray:
    """A square root of the long-run covariance of series whose memory is `d`."""
    rows = real_rows(transform * frequencies[:, None] ** d)
    return np.linalg.qr(rows)[1].T


def draw_null(
    nobs: int, d: FloatArray, factor: FloatArray, count: int, rng: np.random.Generator
) -> FloatArray:
    """Correlated fractional noise, not cointegrated: samples by series by time."""
    shocks = factor @ rng.standard_normal((count, len(d), nobs))
    for i, memory in enumerate(d):
        shocks[:, i] = fractional_difference(shocks[:, i].T, -memory).T
    return shocks


def eigenvector_gaps(
    samples: FloatArray, bandwidth: int, band: Band, diff: int, standardize: bool
) -> FloatArray:
    """Memory of the first direction of Chen and Hurvich (2006) less the last's."""
    changes = np.diff(samples, diff)
    w = _transforms(changes, Band(max(bandwidth, band.bandwidth)), diff)
    if standardize:
        w /= changes.std(axis=2)[:, None, :]
    vectors = np.linalg.svd(real_rows(w[:, :bandwidth]), full_matrices=False)[2]
    ends = w[:, band.trim : band.bandwidth] @ vectors[:, [0, -1]].swapaxes(1, 2)
    d = _memories(ends, band.frequencies(changes.shape[2], diff), diff)
    return d[:, 0] - d[:, 1]


def residual_gaps(
    samples: FloatArray,
    terms: FloatArray,
    band: Band,
    diff: int,
    memory_band: Band,
    memory_diff: int,
) -> FloatArray:
    """
    How far the memory of the FDLS residual falls below that of the data.

    The first series of each sample is regressed on the others and on the rows of
    `terms`. The data's memory is the lesser of y's and the most persistent
    regressor's, so that a y of little memory does not pass for a relation.
    """
    count = samples.shape[1]
    shared = np.broadcast_to(terms, (len(samples), *terms.shape))
    data = np.concatenate([samples, shared], axis=1)
    rows = real_rows(_transforms(np.diff(data, diff), band, diff))
    q, r = np.linalg.qr(rows[:, :, 1:])
    slopes = np.linalg.solve(r, q.swapaxes(1, 2) @ rows[:, :, :1])
    changes = np.diff(data, memory_diff)
    w = _transforms(changes, memory_band, 0)
    series = np.concatenate(
        [w[:, :, :count], w[:, :, :1] - w[:, :, 1:] @ slopes], axis=2
    )
    d = _memories(series, memory_band.frequencies(changes.shape[2]), memory_diff)
    return np.minimum(d[:, 0], d[:, 1:-1].max(axis=1)) - d[:, -1]


def _transforms(samples: FloatArray, band: Band, taper: int) -> ComplexArray:
    """Samples by frequencies by series."""
    w = fourier_transform(samples.reshape(-1, samples.shape[2]).T, band, taper)
    return w.reshape(band.size, *samples.shape[:2]).swapaxes(0, 1)


def _memories(w: ComplexArray, frequencies: FloatArray, diff: int) -> FloatArray:
    power = (w.real**2 + w.imag**2).swapaxes(0, 1).reshape(len(frequencies), -1)
    d = solve_local_whittle(power, frequencies, whittle_bounds(diff))
    return d.reshape(len(w), -1)
