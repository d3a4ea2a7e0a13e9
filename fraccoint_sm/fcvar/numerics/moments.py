"""
The filtered data of the FCVAR, and their moments.

Each filter is applied to the series and to a constant, so that at given d and b
one moment matrix serves every rank, level and restriction. Its columns are blocks
of q + 1, one for each filter, and last an unfiltered constant.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.linear_algebra import column_scale
from fraccoint_sm._spectral.filters import fractional_difference
from fraccoint_sm.fcvar.numerics.parameters import transposed

_STEP = 5e-4
_LONG_STEP = 5e-3
_MOST_CELLS = 4_000_000


def filtered_terms(differenced: FloatArray, b: float, lags: int) -> list[FloatArray]:
    """From ``D^d x``: itself, ``D^(d-b) L_b x``, and ``D^d L_b^i x`` for each lag."""
    terms = [differenced, fractional_difference(differenced, -b) - differenced]
    lagged = differenced
    for _ in range(lags):
        lagged = lagged - fractional_difference(lagged, b)
        terms.append(lagged)
    return terms


class Expansion(NamedTuple):
    """The moment matrix, and its derivatives in the free directions of (d, b)."""

    value: FloatArray
    first: FloatArray
    second: FloatArray


class Moments:
    """The data in units of their changes, ready to be filtered at any d and b."""

    def __init__(
        self, values: FloatArray, lags: int, deterministic: str, n_initial: int
    ) -> None:
        self.lags, self.n_initial = lags, n_initial
        self.nobs = len(values) - n_initial
        self.scale = column_scale(np.diff(values, axis=0))
        # Only the level parameter makes the model free of the origin.
        self.origin = (
            values[0] if deterministic == "level" else np.zeros(values.shape[1])
        )
        self._data = np.ones((len(values), values.shape[1] + 1), order="F")
        self._data[:, :-1] = (values - self.origin) / self.scale

    @property
    def series(self) -> FloatArray:
        """The data, less `origin` and over `scale`."""
        return self._data[:, :-1]

    def on_grid(self, ds: ArrayLike, bs: ArrayLike) -> FloatArray:
        """Moment matrices for every pair of a d and a b."""
        ds, bs = np.asarray(ds), np.asarray(bs)
        most = max(_MOST_CELLS // (self._data.size * (self.lags + 2)), 1)
        if len(ds) > most:
            starts = range(0, len(ds), most)
            return np.concatenate([self.on_grid(ds[i : i + most], bs) for i in starts])
        width = self._data.shape[1]
        size = width * (self.lags + 2) + 1
        differenced = np.vstack([fractional_difference(self._data, d).T for d in ds]).T
        moments = np.empty((len(ds), len(bs), size, size))
        rows = np.ones((len(ds), size, self.nobs))
        for j, b in enumerate(bs):
            for i, term in enumerate(filtered_terms(differenced, b, self.lags)):
                kept = term.T[:, self.n_initial :].reshape(len(ds), width, -1)
                rows[:, i * width : (i + 1) * width] = kept
            moments[:, j] = rows @ transposed(rows)
        return moments / self.nobs

    def at(self, memory: FloatArray) -> FloatArray:
        """The moment matrix at one pair (d, b)."""
        return self.on_grid(memory[:1], memory[1:])[0, 0]

    def around(
        self,
        memory: FloatArray,
        directions: FloatArray,
        value: FloatArray,
        step: float = _STEP,
    ) -> Expansion:
        """Central differences in the `directions` (columns), about `value`."""
        count = directions.shape[1]
        # The lags shrink in proportion to b, and so must the step.
        steps = step * np.array([1.0, min(memory[1], 1.0)])
        first = np.empty((count, *value.shape))
        second = np.empty((count, count, *value.shape))
        sides = []
        if count == 2:
            m = self.on_grid(*(memory[:, None] + np.outer(steps, [-1, 0, 1])))
            sides = [(m[0, 1], m[2, 1], steps[0]), (m[1, 0], m[1, 2], steps[1])]
            mixed = m[2, 2] - m[2, 0] - m[0, 2] + m[0, 0]
            second[0, 1] = second[1, 0] = mixed / (4 * steps.prod())
        elif count == 1:
            h = 1 / np.abs(directions[:, 0] / steps).max()
            shift = h * directions[:, 0]
            sides = [(self.at(memory - shift), self.at(memory + shift), h)]
        for i, (below, above, h) in enumerate(sides):
            first[i] = (above - below) / (2 * h)
            second[i, i] = (above - 2 * value + below) / h**2
        return Expansion(value, first, second)

    def closely_around(self, memory: FloatArray, directions: FloatArray) -> Expansion:
        """The same for standard errors: longer steps round less, and extrapolate."""
        value = self.at(memory)
        near, far = (
            self.around(memory, directions, value, times * _LONG_STEP)
            for times in (1, 2)
        )
        return Expansion(*(x + (x - y) / 3 for x, y in zip(near, far, strict=True)))
