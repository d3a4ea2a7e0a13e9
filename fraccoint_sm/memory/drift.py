"""Detection of a linear trend in series of unknown memory."""

import numpy as np

from fraccoint_sm._numerics.arrays import BoolArray, FloatArray
from fraccoint_sm._spectral.bandwidth import parse_band
from fraccoint_sm._spectral.filters import filter_weights
from fraccoint_sm.memory.local_whittle import local_whittle

# The standard error depends steeply on an estimate of d, so the bar is high.
_CLEAR_Z = 4.0
_FEWEST_ROWS = 50


def has_drift(x: FloatArray) -> BoolArray:
    """Which columns move further, first row to last, than their memory explains."""
    nobs = len(x)
    if nobs < _FEWEST_ROWS:
        return np.zeros(x.shape[1], dtype=bool)
    # Differences turn a drift into a level, which leaves this estimate alone.
    memory = local_whittle(x, parse_band(None, 0, nobs, diff=1), diff=1)
    sd_factor = [np.linalg.norm(filter_weights(-d, nobs)) for d in memory.d]
    sd = np.maximum(
        np.sqrt(memory.long_run_variance) * sd_factor, np.diff(x, axis=0).std(axis=0)
    )
    return np.abs(x[-1] - x[0]) > _CLEAR_Z * sd
