"""
Starting points, from a scan of each component alone over d and one root.

A persistent error fits either as a large d, or as a small d with a root near one.
The likelihood often has a peak of each kind, so the scan offers both.
"""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import BoolArray, FloatArray
from fraccoint_sm.regression.whittle.short_run import penalties
from fraccoint_sm.regression.whittle.short_run.likelihood import Likelihood
from fraccoint_sm.regression.whittle.short_run.sample import BandSample

_ROOTS = np.array(
    [-0.6, -0.4, -0.2, 0, 0.15, 0.3, 0.45, 0.7, 0.8, 0.86, 0.9, 0.93, 0.95, 0.97, 0.99]
)
LARGE_ROOT = 0.6
_STEP = 0.1
# The scan stops at the first of these that no component reaches.
_TOPS = (1.4, 2.4, 3.0)
# A trend starts with a large root only if that lowers its deviance by this much.
_CLEAR_ROOT = 6.0
_FIRST_LOG_KAPPA = -2.0


class Candidates(NamedTuple):
    """Each component's best filter with a small root (row 0) and a large one (1)."""

    deviance: FloatArray
    position: np.ndarray
    root: FloatArray


class Scan:
    """
    Moments of the data on a grid of d, with the deterministic terms projected out.

    Parameters
    ----------
    sample : BandSample
    memory : ndarray
        The d of each component that is held fixed, and NaN for the others.
    """

    def __init__(self, sample: BandSample, memory: FloatArray) -> None:
        self._sample, self._memory, series = sample, memory, sample.series
        self._roots = _ROOTS if sample.order > 0 else np.zeros(1)
        cosines = np.cos(sample.frequencies[1:])
        power = 1 + self._roots[:, None] * (self._roots[:, None] - 2 * cosines)
        weights = penalties.root_weights(series.r, series.k)
        self._root_cost = -np.log(power).sum(axis=1) - weights * np.log(
            1 - self._roots**2
        )
        for top in _TOPS:
            self._tabulate(np.arange(-0.2, top + _STEP / 2, _STEP))
            found = self.candidates(
                np.eye(*series.data[: series.q].shape), memory * np.nan
            )
            if self.grid[found.position[0]].max() < top - _STEP / 2:
                break

    def candidates(self, weights: FloatArray, memory: FloatArray) -> Candidates:
        """The best filters for these combinations, at `memory` where it is not NaN."""
        sample, roots = self._sample, self._roots
        q = len(weights)
        series = weights[:, :q]
        now, cross, lag = ((series @ self._moments) * series).sum(axis=-1)[..., None]
        squares = np.maximum(now - 2 * roots * cross + roots**2 * lag, 1e-300)
        deviance = sample.effective_rows * np.log(squares) + self._root_cost
        deviance -= (self.grid * sample.log_gain[1:].sum())[:, None, None]
        negative = np.minimum(self.grid, 0)[:, None, None] * roots
        deviance += penalties.NEGATIVE_MEMORY_WEIGHT * negative**2
        for i in np.flatnonzero(~np.isnan(memory)):
            nearest = np.abs(self.grid - memory[i]).argmin()
            deviance[np.arange(len(self.grid)) != nearest, i] = np.inf
        is_large = roots > LARGE_ROOT
        kinds = np.where(
            np.array([~is_large, is_large])[:, None, None], deviance, np.inf
        )
        flat = kinds.swapaxes(1, 2).reshape(2, q, -1)
        position, root = np.divmod(flat.argmin(axis=2), len(roots))
        return Candidates(flat.min(axis=2), position, roots[root])

    def persistence(self, weights: FloatArray) -> FloatArray:
        """The average memory of each combination's best filter."""
        sample, found = self._sample, self.candidates(weights, self._memory)
        best = found.deviance.argmin(axis=0), np.arange(len(weights))
        root = found.root[best][:, None]
        power = 1 + root * (root - 2 * np.cos(sample.frequencies))
        return self.grid[found.position[best]] + np.log(power) @ sample.to_persistence

    def starts(
        self,
        likelihood: Likelihood,
        point: FloatArray,
        margin: float,
        memory: FloatArray | None = None,
    ) -> list[FloatArray]:
        """
        `point` with new filters and levels: the best, and then the rivals.

        A rival gives every error a small root, or every error a large one, as far
        as that raises the error's deviance by less than `margin`.
        """
        r = likelihood.series.r
        memory = self._memory if memory is None else memory
        found = self.candidates(likelihood.layout.components(point).weights, memory)
        gain = found.deviance[0] - found.deviance[1]
        patterns = dict.fromkeys(
            (*(gain[:r] > needed), *(gain[r:] > _CLEAR_ROOT))
            for needed in (0, margin, -margin)
        )
        return [
            self._start(likelihood, point, found, np.array(pattern), memory)
            for pattern in patterns
        ]

    def _tabulate(self, grid: FloatArray) -> None:
        q, lags = self._sample.series.q, [0, min(self._sample.order, 1)]
        fixed = self._memory[~np.isnan(self._memory)]
        self.grid = np.union1d(grid.round(6), fixed)
        self._rows = np.array([self._sample.table.at(d)[:, lags] for d in self.grid])
        count, rows = len(self.grid), self._sample.rows
        terms = self._rows[:, q:, : lags[1] + 1].reshape(count, -1, rows)
        basis = np.linalg.qr(terms.swapaxes(1, 2))[0]
        now, lag = (
            series - series @ basis @ basis.swapaxes(1, 2)
            for series in (self._rows[:, :q, 0], self._rows[:, :q, 1])
        )
        pairs = (now, now), (now, lag), (lag, lag)
        self._moments = np.array([a @ b.swapaxes(1, 2) for a, b in pairs])

    def _start(
        self,
        likelihood: Likelihood,
        point: FloatArray,
        found: Candidates,
        has_large_root: BoolArray,
        memory: FloatArray,
    ) -> FloatArray:
        layout, r, q = likelihood.layout, likelihood.series.r, likelihood.series.q
        chosen = has_large_root.astype(int), np.arange(q)
        position, root = found.position[chosen], found.root[chosen]
        start = point.copy()
        start[layout.memory] = np.where(np.isnan(memory), self.grid[position], memory)
        start[layout.partial], start[layout.noise] = 0.0, _FIRST_LOG_KAPPA
        if likelihood.structure.order > 0:
            start[layout.partial].reshape(q, -1)[:, 0] = np.arctanh(root)

        # Least squares for the levels, under these filters.
        components, rows = layout.components(point), self._rows[position]
        filtered = rows[:, :, 0] - root[:, None, None] * rows[:, :, 1]
        terms, shocks = filtered[:, q:], components.weights[:, None] @ filtered
        moments = terms @ terms.swapaxes(1, 2) * (1 + 1e-7 * np.eye(terms.shape[1]))
        change = -np.linalg.solve(moments, terms @ shocks.swapaxes(1, 2))[..., 0]
        mixing = components.mixing @ likelihood.structure.base
        in_errors = np.linalg.solve(mixing[:r], change[:r])
        start[layout.coefficients].reshape(r, -1)[:, q - r :] += in_errors
        start[layout.levels] += (change[r:] - mixing[r:] @ in_errors).ravel()
        return start


def large_roots(likelihood: Likelihood, point: FloatArray) -> tuple[bool, ...]:
    """Which components have a large root: the kind of peak that a point belongs to."""
    partial = point[likelihood.layout.partial].reshape(likelihood.series.q, -1)
    return tuple(bool((np.tanh(first) > LARGE_ROOT).any()) for first in partial[:, :1])
