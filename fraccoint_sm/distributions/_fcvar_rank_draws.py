"""
Draws from the limit of the FCVAR rank statistic when b > 1/2.

The limit is ``tr[int dW F' (int F F')^-1 int F dW']``, where F holds the
fractional integral of order b of dW, and any deterministic term. A random walk
of n steps approaches it only as ``n**(1 - 2b)``. So the integral operator is split
into its projection on step functions, which is drawn exactly, and a remainder of
known norm: a sum of many small terms, drawn as a Gaussian matrix.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.distributions._quantile_curve import fit_quantile_curves

# The error of the remainder grows with the square of trends over steps.
_FEWEST_STEPS, _STEPS_PER_TREND = 100, 32
_BATCH = 250
# The deterministic regressors come first: u**-(d - b), 1 and u**b.
_POWERS = {"n": [], "ci": [0], "co": [1, 2]}


def simulate_curves(
    n_trends: int, b: float, limits: Sequence[str], gap: float, count: int, seed: int
) -> FloatArray:
    """Quantile curves by limit and by number of trends; `gap` is d - b."""
    steps = max(_FEWEST_STEPS, _STEPS_PER_TREND * n_trends)
    kernel = _kernel(b, steps)
    powers = np.array([_power(order, steps) for order in (-gap, 0.0, b)])
    rng = np.random.default_rng(seed)
    batches = []
    for _ in range(count // _BATCH):
        gram, score = _draw_moments(kernel, powers, n_trends, rng)
        batches.append([_statistics(gram, score, limit) for limit in limits])
    return np.array([fit_quantile_curves(x) for x in np.concatenate(batches, axis=1)])


def _draw_moments(
    kernel: FloatArray, powers: FloatArray, n_trends: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """One batch of ``int F F'`` and ``int F dW'``."""
    fixed, steps = powers.shape
    # The whole operator has norm one, and its square has no trace.
    rest = 1 - np.sum(kernel**2)
    rest_trace = -np.sum(kernel * kernel.T)
    missed = np.maximum(1 - np.sum(powers**2, axis=1), 0)
    shocks = rng.standard_normal((_BATCH, n_trends, steps))
    noise = rng.standard_normal((_BATCH, fixed + n_trends, n_trends))
    f = np.empty((_BATCH, fixed + n_trends, steps))
    f[:, :fixed] = powers
    f[:, fixed:] = (shocks.reshape(-1, steps) @ kernel.T).reshape(shocks.shape)
    gram = f @ f.swapaxes(1, 2) + np.diag(np.r_[missed, np.full(n_trends, rest)])
    score = f @ shocks.swapaxes(1, 2)
    square, mirrored = noise[:, fixed:], noise[:, fixed:].swapaxes(1, 2)
    score[:, :fixed] += np.sqrt(missed)[:, None] * noise[:, :fixed]
    score[:, fixed:] += (
        np.sqrt(max(rest + rest_trace, 0)) * (square + mirrored) / 2
        + np.sqrt(rest - rest_trace) * (square - mirrored) / 2
        - np.trace(kernel) * np.eye(n_trends)  # the integral is Ito's
    )
    return gram, score


def _statistics(gram: FloatArray, score: FloatArray, limit: str) -> FloatArray:
    """The statistic for each leading number of trends."""
    size, n_trends = score.shape[1:]
    rows = [*_POWERS[limit], *range(size - n_trends, size)]
    factor = np.linalg.cholesky(gram[:, rows][:, :, rows])
    squares = np.linalg.solve(factor, score[:, rows]) ** 2
    if limit == "co":
        # The constant is partialled out, and the drift replaces one trend.
        squares = squares[:, 1:-1]
    return squares.cumsum(axis=1).cumsum(axis=2)[:, -n_trends:].diagonal(0, 1, 2)


def _kernel(b: float, steps: int) -> FloatArray:
    """The fractional integral on step functions, over the norm of all of it."""
    twice_summed = np.r_[0.0, np.arange(steps + 1.0) ** (b + 1)]
    weights = np.diff(twice_summed, 2) / (b * (b + 1) * steps**b)
    return linalg.toeplitz(weights, np.zeros(steps)) * np.sqrt(2 * b * (2 * b - 1))


def _power(order: float, steps: int) -> FloatArray:
    """``u**order`` on step functions, over its norm; from -1/2 down, all is missed."""
    if order <= -0.5:
        return np.zeros(steps)
    integrals = np.diff(np.linspace(0, 1, steps + 1) ** (order + 1)) / (order + 1)
    return integrals * np.sqrt(steps * (2 * order + 1))
