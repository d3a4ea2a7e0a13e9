"""
What is added to the deviance, so that the model's parts keep their meaning.

Apart from `ranges`, which is zero inside the model, each penalty is worth about one
observation, and so vanishes against the likelihood as the band grows. Each function
returns its value and adds its derivatives to `by`.
"""

import numpy as np

from fraccoint_sm._numerics.arrays import BoolArray, FloatArray
from fraccoint_sm.memory.local_whittle import EXACT_BOUNDS
from fraccoint_sm.regression.whittle.short_run.sample import BandSample

# Times N, this is five times the curvature that the data give a memory parameter.
STIFFNESS = 10.0
_TREND_ROOT_WEIGHT = 4.0
NEGATIVE_MEMORY_WEIGHT = 100.0
_NO_NOISE_WEIGHT = 0.25


class Gradient:
    """Derivatives of the objective in each intermediate result, as they add up."""

    def __init__(self, filtered: FloatArray, partial: FloatArray, r: int) -> None:
        q, _, rows = filtered.shape
        self.filtered = np.zeros(filtered.shape)
        self.log_gain = np.zeros((q, rows))
        self.log_precision = np.zeros(rows)
        self.d, self.partial = np.zeros(q), np.zeros(partial.shape)
        self.log_kappa = 0.0
        self.mixing = np.zeros((q, r))


def excess_persistence(persistence: FloatArray, is_trend: BoolArray) -> FloatArray:
    """By how much each error is more persistent than each trend, if it is."""
    r = len(persistence) - len(is_trend)
    return np.where(
        is_trend, np.maximum(persistence[:r, None] - persistence[r:], 0), 0.0
    )


def excess_memory(d: FloatArray) -> FloatArray:
    """How far each d lies above (positive) or below (negative) the bounds."""
    low, high = EXACT_BOUNDS
    return d - np.minimum(np.maximum(d, low), high)


def ranges(
    d: FloatArray,
    log_gain: FloatArray,
    is_trend: BoolArray,
    sample: BandSample,
    by: Gradient,
) -> float:
    """
    Keep d within its bounds, and the errors no more persistent than the trends.

    The likelihood treats all components alike. Without this order, an error and a
    trend could change places, and every slope would fit. It is on the whole filter,
    since a root near one is as persistent as d = 1.
    """
    weight, outside = STIFFNESS * sample.rows, excess_memory(d)
    excess = excess_persistence(log_gain @ sample.to_persistence, is_trend)
    value = weight * (outside @ outside + (excess * excess).sum())
    if value > 0:
        by.d += 2 * weight * outside
        each = np.concatenate([excess.sum(axis=1), -excess.sum(axis=0)])
        by.log_gain += 2 * weight * each[:, None] * sample.to_persistence
    return value


def root_weights(r: int, k: int) -> FloatArray:
    """An error may well have a root near one; a trend should have memory instead."""
    return np.array([1.0] * r + [_TREND_ROOT_WEIGHT] * k)[:, None]


def roots(
    d: FloatArray, partial: FloatArray, weights: FloatArray, by: Gradient
) -> float:
    """
    Prefer memory to a root near one, with which d - 1 would fit as well as d.

    The first part is the log variance of the autoregression. The second is against
    a negative d that only undoes a root.
    """
    squeeze = 1 - partial * partial
    by.partial += 2 * weights * partial / squeeze
    value = -(weights * np.log(squeeze)).sum()
    if d.min() < 0:
        negative, first = np.minimum(d, 0), partial[:, 0]
        value += NEGATIVE_MEMORY_WEIGHT * ((negative * first) ** 2).sum()
        by.d += 2 * NEGATIVE_MEMORY_WEIGHT * negative * first**2
        by.partial[:, 0] += 2 * NEGATIVE_MEMORY_WEIGHT * negative**2 * first
    return value


def noise(log_kappa: float, by: Gradient) -> float:
    """Keep kappa finite, where d would mean nothing, and a little above zero."""
    kappa, weight = np.exp(log_kappa), 1 + _NO_NOISE_WEIGHT
    by.log_kappa += weight * kappa / (1 + kappa) - _NO_NOISE_WEIGHT
    return weight * np.log1p(kappa) - _NO_NOISE_WEIGHT * log_kappa


def slopes(
    log_gain: FloatArray, precision: FloatArray, sample: BandSample, by: Gradient
) -> float:
    """
    Pay for the slopes as restricted maximum likelihood does.

    Fitted slopes absorb an error's lowest frequencies, which lowers its estimated
    memory. The trends stand in for the regressors, and each filter is scaled to a
    mean log gain of zero, so that the choice of dependent series does not matter.
    """
    trends, r = sample.trend_rows, sample.series.r
    whitening = log_gain[:r] + np.log(precision)
    solved, log_det = solve_moments(trends * np.exp(whitening)[:, None], trends)
    mean_leverage = len(trends) / sample.rows
    leverage = (solved * trends).sum(axis=1) - mean_leverage
    by.log_gain[:r] += leverage
    by.log_precision += leverage.sum(axis=0)
    return log_det - mean_leverage * whitening.sum()


def correlation(eps: FloatArray, precision: FloatArray, r: int, by: Gradient) -> float:
    """
    The log variances of the shocks, of which the log determinants are then taken off.

    The difference grows as the others come to explain any one shock, and so keeps
    two components from merging.
    """
    weighted = eps.copy()
    weighted[:r] *= precision
    shares = weighted / (weighted * eps).sum(axis=1)[:, None]
    by.filtered[:, 0] += 2 * shares
    by.log_precision += (shares[:r] * eps[:r]).sum(axis=0)
    return np.log((weighted * eps).sum(axis=1)).sum()


def solve_moments(
    weighted: FloatArray, rows: FloatArray, ridge: float = 0.0
) -> tuple[FloatArray, float]:
    """For a stack of ``M = weighted @ rows'``: M^-1 weighted, and sum log det M."""
    moments = weighted @ rows.swapaxes(-1, -2)
    if moments.shape[-1] == 1:  # the usual case, and several times as quick
        return weighted / moments, np.log(moments).sum()
    inflation = 1 + ridge * np.eye(moments.shape[-1])
    moments *= inflation
    solved = (np.linalg.inv(moments) * inflation) @ weighted
    return solved, np.linalg.slogdet(moments)[1].sum()
