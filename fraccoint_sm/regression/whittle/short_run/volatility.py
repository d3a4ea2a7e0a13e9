"""Weights against a changing variance of the errors' own shocks."""

import numpy as np
from scipy import ndimage

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm.regression.whittle.short_run.sample import Series

_LAGS = 4
_SHORTEST_WINDOW = 31
# Weights that change faster than this many of the band's shortest cycles would
# carry frequencies from outside the band into it.
_CYCLES = 4
# No stretch counts for more than 20 average ones, however calm or stale it is.
_FLOOR = 0.05
# A constant variance is given up for this fall in the cross-validated deviance.
_EVIDENCE = 6.0


def volatility_weights(series: Series, band: Band, always: bool) -> FloatArray | None:
    """
    One over a smoothed standard deviation, with a geometric mean of one.

    The window is chosen by leaving out each observation in turn. Unless `always`,
    the answer is None if a constant variance predicts about as well.
    """
    squares, nobs = _squared_shocks(series), series.nobs
    window = max(_SHORTEST_WINDOW, _CYCLES * nobs // band.bandwidth) | 1
    scores: dict[int, float] = {}
    while window < nobs / 2 or not scores:
        total, mass = _smooth(squares, window), _smooth(np.ones(nobs), window)
        others = _floored((total - squares / window) / (mass - 1 / window))
        scores[window] = series.r * (np.log(others) + squares / others - 1).sum()
        window = 2 * window + 1
    best = min(scores, key=scores.__getitem__)
    if scores[best] > -_EVIDENCE and not always:
        return None
    # Each observation must share in its own weight. If only its neighbours did,
    # a filter that shifts the shocks in time would seem to shrink them.
    log_variance = np.log(
        _floored(_smooth(squares, best) / _smooth(np.ones(nobs), best))
    )
    return np.exp((log_variance.mean() - log_variance) / 2)


def _squared_shocks(series: Series) -> FloatArray:
    """
    The squared length of eta_t, with a mean of one, from a VAR in levels.

    The errors' innovations are taken given those of the trends. That is the variance
    on which the slopes' precision depends, and it is the same whichever series of a
    pair is on the left.
    """
    levels, nobs = series.data[:, : series.q], series.nobs
    errors = levels @ series.directions[:, series.k :]
    trends = levels[:, series.r :] - errors @ series.adjustment(errors).T
    lags = int(np.clip(nobs // (10 * series.q), 1, _LAGS))
    past = [levels[lags - lag : -lag] for lag in range(1, lags + 1)]
    given = np.hstack([trends[lags:], *past, series.data[lags:, series.q :]])
    shocks = errors[lags:] - given @ np.linalg.lstsq(given, errors[lags:], None)[0]
    squares = (np.linalg.qr(shocks)[0] ** 2).sum(axis=1)
    return np.concatenate([np.ones(lags), squares / squares.mean()])


def _smooth(x: FloatArray, window: int) -> FloatArray:
    """A triangular kernel that reaches `window` each way, with zeros outside."""
    once = ndimage.uniform_filter1d(np.pad(x, window), window)
    return ndimage.uniform_filter1d(once, window)[window:-window]


def _floored(variance: FloatArray) -> FloatArray:
    return _FLOOR + (1 - _FLOOR) * np.maximum(variance, 0)
