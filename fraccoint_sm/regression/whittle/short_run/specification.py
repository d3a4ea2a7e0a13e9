"""A test that the fitted shocks are white across the band."""

import numpy as np

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm.regression.whittle.short_run.likelihood import Likelihood

_BLOCKS = 6
_SMALLEST_BLOCK = 10


def block_statistic(likelihood: Likelihood, point: FloatArray) -> tuple[float, int]:
    """
    The score statistic for one spectral matrix in every block, and its df.

    It takes the errors' own spectrum and their cross-spectrum with the trends, on
    which the slopes depend. The blocks are narrowest at the low frequencies. The df
    are zero or less if the band is too narrow to test.
    """
    shocks, r, k = likelihood.shocks(point), likelihood.series.r, likelihood.series.k
    eta = _whitened(shocks.eta * np.sqrt(shocks.filters.precision))
    trends = _whitened(shocks.given[:k])
    blocks = _blocks(likelihood.sample.band.size)
    statistic = 0.0
    for block in blocks:
        own, count = eta[:, block], block.stop - block.start
        spectrum = own @ own.conj().T / count - np.eye(r)
        cross = own @ trends[:, block].conj().T / count
        statistic += count * (np.sum(abs(spectrum) ** 2) + 2 * np.sum(abs(cross) ** 2))

    # The slopes bear on a few low frequencies, and take up no whole block.
    structure = likelihood.structure
    fitted = r * (r + 1) // 2 + r * len(shocks.given) + r * (1 + structure.order)
    fitted += int(likelihood.layout.is_free.sum())
    return float(statistic), len(blocks) * (r * r + 2 * r * k) - fitted


def _whitened(rows: FloatArray) -> ComplexArray:
    """The transforms at the frequencies above zero, with the identity as covariance."""
    waves = rows[:, 1:]
    root = np.linalg.cholesky(2 * waves @ waves.T / waves.shape[1])
    return np.ascontiguousarray(np.linalg.solve(root, waves)).view(complex)


def _blocks(size: int) -> list[slice]:
    blocks, start = [], 0
    for number in range(1, _BLOCKS):
        stop = max(round(size * (number / _BLOCKS) ** 2), start + _SMALLEST_BLOCK)
        if size - stop >= _SMALLEST_BLOCK:
            blocks.append(slice(start, stop))
            start = stop
    return [*blocks, slice(start, size)]
