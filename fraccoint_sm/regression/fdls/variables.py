"""Where y, the regressors and the constant of FDLS lie in a sample."""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._data.sample import Sample
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.bandwidth import (
    Band,
    Bandwidth,
    frequency_count,
    parse_band,
)
from fraccoint_sm.memory.deterministic import deterministic_positions
from fraccoint_sm.regression.base import slope_positions

_BANDWIDTH_EXPONENT = 0.4


class Variables(NamedTuple):
    """A sample, and the mean of each of its columns."""

    sample: Sample
    means: FloatArray

    @property
    def columns(self) -> list[int]:
        """Positions in the sample of y and of the regressors that vary."""
        return [0, *(1 + i for i in slope_positions(self.sample))]

    @property
    def names(self) -> list[str]:
        """Names of y and of the regressors that vary."""
        names = self.sample.names
        return [names[i] for i in self.columns]

    def demeaned(self) -> FloatArray:
        """y and the regressors that vary, less their means."""
        columns = self.columns
        data = self.sample.values.T[columns].T
        data -= self.means[columns]
        return data

    def stochastic(self) -> list[int]:
        """Columns of `demeaned` that are regressors, but not trends or dummies."""
        fixed = {1 + i for i in deterministic_positions(self.sample)}
        return [k for k, i in enumerate(self.columns) if k > 0 and i not in fixed]

    def with_constant(self, slopes: FloatArray, mean: float) -> FloatArray:
        """Add ``mean - slopes @ mean(x)`` on the last axis, if exog has a constant."""
        position = self.sample.constant
        if position is None:
            return slopes
        level = mean - slopes @ self.means[self.columns[1:]]
        return np.insert(slopes, position, level / self.means[1 + position], axis=-1)


def regression_band(
    sample: Sample, diff: int, bandwidth: Bandwidth, trim: Bandwidth
) -> Band:
    """The band that the user asks for, if it can determine the slopes."""
    rows = sample.nobs - diff
    if bandwidth == rows - 1:  # the upper half mirrors the lower
        bandwidth = rows // 2
    count = len(slope_positions(sample))
    default = max(frequency_count(_BANDWIDTH_EXPONENT, sample.nobs, ""), count + 1)
    return parse_band(
        bandwidth, trim, sample.nobs, default=default, minimum=count // 2 + 1, diff=diff
    )
