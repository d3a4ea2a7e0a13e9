"""A simulated distribution, held as a smooth curve of its log quantiles."""

from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike
from scipy import special

from fraccoint_sm._numerics.arrays import FloatArray

# The curve is a polynomial in the normal score up to this limit (a tail
# probability of 0.00023), and a straight line beyond it.
_SCORE_LIMIT = 3.5
_DEGREE = 8
_SCORES = np.linspace(-_SCORE_LIMIT, _SCORE_LIMIT, 281)
_BASIS = chebyshev.chebvander(_SCORES / _SCORE_LIMIT, _DEGREE)
_TAIL_SPAN = 40
_FAR_SCORE = 37.0  # as far as the normal tail stays above zero in floating point
_ALL_SCORES = np.concatenate([[-_FAR_SCORE], _SCORES, [_FAR_SCORE]])


def fit_quantile_curves(draws: FloatArray) -> FloatArray:
    """Curve coefficients, one row for each column of positive `draws`."""
    probabilities = special.ndtr(_SCORES)
    positions = np.clip(probabilities * (len(draws) + 1) - 1, 0, len(draws) - 1)
    ranks = np.arange(len(draws))
    ordered = np.log(np.sort(draws.T))
    quantiles = np.column_stack([np.interp(positions, ranks, row) for row in ordered])
    precision = np.exp(-(_SCORES**2) / 2) / np.sqrt(probabilities * (1 - probabilities))
    return chebyshev.chebfit(_SCORES / _SCORE_LIMIT, quantiles, _DEGREE, w=precision).T


class SimulatedDistribution:
    """
    A frozen distribution on the positive numbers, with SciPy's method names.

    ``sf`` and ``isf`` are exact inverses, so a p-value and a critical value never
    disagree. Tail probabilities under 0.0002 are extrapolated: they show the
    order of magnitude at best, and are never zero.
    """

    def __init__(
        self, coefficients: FloatArray, description: str, blur: float = 0.0
    ) -> None:
        self._logs = _log_quantiles(coefficients, np.array(blur))
        self._description = description

    def __repr__(self) -> str:
        return self._description

    def sf(self, x: ArrayLike) -> Any:
        """Probability of a value above `x`: the p-value of a statistic."""
        return special.ndtr(-self._score(x))

    def cdf(self, x: ArrayLike) -> Any:
        """Probability of a value at or below `x`."""
        return special.ndtr(self._score(x))

    def isf(self, q: ArrayLike) -> Any:
        """Value exceeded with probability `q`: the critical value of a test."""
        return self._quantile(-_normal_score(q))

    def ppf(self, q: ArrayLike) -> Any:
        """Quantile at probability `q`."""
        return self._quantile(_normal_score(q))

    def _score(self, x: ArrayLike) -> Any:
        values = np.asarray(x, dtype=float)
        if np.isnan(values).any():
            raise ValueError("The statistic is NaN, which has no probability.")
        logs = np.log(np.maximum(values, np.finfo(float).tiny))
        return np.interp(logs, self._logs, _ALL_SCORES)

    def _quantile(self, score: Any) -> Any:
        logs = np.interp(score, _ALL_SCORES, self._logs)
        return np.exp(np.where(np.isinf(score), score, logs))[()]


def log_median(coefficients: FloatArray) -> float:
    """The middle of one curve."""
    return float(coefficients @ _BASIS[len(_SCORES) // 2])


def tail_probabilities(
    curves: FloatArray, blurs: FloatArray, x: FloatArray
) -> FloatArray:
    """`SimulatedDistribution.sf` of each positive value under its own curve."""
    pairs = zip(np.log(x), _log_quantiles(curves, blurs), strict=True)
    return special.ndtr([-np.interp(value, logs, _ALL_SCORES) for value, logs in pairs])


def _log_quantiles(coefficients: FloatArray, blur: FloatArray) -> FloatArray:
    """
    The curves at `_ALL_SCORES`, along the last axis.

    Each is widened about its median, as by a normal error of size `blur` in the log.
    """
    logs = np.sort(coefficients @ _BASIS.T)
    if blur.any():
        median = logs[..., [len(_SCORES) // 2]]
        spread = np.hypot(logs - median, blur[..., None] * _SCORES)
        logs = median + np.sign(_SCORES) * spread
    reach = (_FAR_SCORE - _SCORE_LIMIT) / (_SCORES[_TAIL_SPAN] - _SCORES[0])
    ends, inner = logs[..., [0, -1]], logs[..., [_TAIL_SPAN, -1 - _TAIL_SPAN]]
    far = ends + reach * (ends - inner)
    return np.concatenate([far[..., :1], logs, far[..., 1:]], axis=-1)


def _normal_score(q: ArrayLike) -> Any:
    probabilities = np.asarray(q, dtype=float)
    if not ((probabilities >= 0) & (probabilities <= 1)).all():
        raise ValueError(f"q must be a probability from 0 to 1; got {q!r}.")
    return special.ndtri(probabilities)
