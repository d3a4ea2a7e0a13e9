"""
Draws of the variance ratio statistic under the null, at any sample size.

Both moment matrices are quadratic forms in the innovations, A = e'Pe and
B = e'Qe. In the eigenbasis of Q a few leading directions carry nearly all of the
variation. They are drawn exactly. The rest is a sum of many small terms, drawn
as a pair of Gaussian symmetric matrices with the same means and covariances.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import linalg

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.filters import filter_weights, fractional_difference
from fraccoint_sm._spectral.trends import detrend
from fraccoint_sm.distributions._quantile_curve import fit_quantile_curves

# Past this length the leading directions have converged, and a longer sample
# only adds high frequencies to the remainder.
_LONGEST_EXACT = 1000
_BATCH = 250
# Few trends have the longest tails, so they are drawn from every block of this
# many columns and not from the first alone.
_FEW_TRENDS = 3


class QuadraticForms(NamedTuple):
    """P and Q in the eigenbasis of Q, split into a head and a remainder."""

    p_head: FloatArray
    p_cross: FloatArray  # a square root of P12 P21
    q_head: FloatArray
    rest_moments: FloatArray  # traces of P, Q, PP, PQ and QQ over the remainder


def quadratic_forms(
    n_trends: int, d: float, d1: float, terms: int, nobs: int
) -> QuadraticForms:
    """The forms for `nobs` rows, scaled so that tr(A / B) is the statistic."""
    length = min(nobs, _LONGEST_EXACT)
    forms = _exact_forms(_head_size(n_trends), d, d1, terms, length)
    if nobs == length:
        return forms
    head = len(forms.q_head)
    powers = 2 * np.array([d, d + d1, 2 * d, 2 * d + d1, 2 * (d + d1)])
    added = _power_sums(powers, head, nobs) - _power_sums(powers, head, length)
    return forms._replace(rest_moments=forms.rest_moments + added)


@lru_cache(maxsize=16)
def _exact_forms(
    head: int, d: float, d1: float, terms: int, length: int
) -> QuadraticForms:
    weights = filter_weights(-d, length) / length**d
    levels = detrend(linalg.toeplitz(weights, np.zeros(length)), terms)
    sums = fractional_difference(levels, -d1) / length**d1
    _, singular, rotation = linalg.svd(sums)
    # Fixed signs let neighbouring table cells share their random numbers.
    rotation *= np.copysign(1, rotation[:, :1])
    rotated = levels @ rotation.T
    p, q = rotated.T @ rotated, singular**2
    if length < 2 * head:
        head = length
    p_rest, q_rest = p[head:, head:], q[head:]
    cross = np.zeros((head, 0))
    if head < length:
        left, spread, _ = linalg.svd(p[:head, head:], full_matrices=False)
        cross = left * np.copysign(spread, left[0])
    moments = np.array(
        [
            np.trace(p_rest),
            q_rest.sum(),
            np.sum(p_rest**2),
            p_rest.diagonal() @ q_rest,
            q_rest @ q_rest,
        ]
    )
    return QuadraticForms(p[:head, :head], cross, q[:head], moments)


def _head_size(n_trends: int) -> int:
    return max(60, 4 * n_trends)


def _power_sums(powers: FloatArray, first: int, nobs: int) -> FloatArray:
    """Sums over j > `first` of ``(2 n sin(pi j / 2n))**-power``, as integrals."""
    nodes, weights = np.polynomial.legendre.leggauss(200)
    half_width = np.log(nobs / first) / 2
    index = first * np.exp(half_width * (nodes + 1))
    gain = 2 * nobs * np.sin(np.pi * index / (2 * nobs))
    return half_width * (gain ** -powers[:, None]) @ (weights * index)


class Shocks(NamedTuple):
    """Standard normal numbers for one batch of draws."""

    head: FloatArray
    cross: FloatArray
    rest: FloatArray


def draw_shocks(
    n_trends: int, replications: int, seed: int, nobs: int = _LONGEST_EXACT
) -> Iterator[Shocks]:
    """Batches of random numbers, enough for this many trends and up to `nobs` rows."""
    rng = np.random.default_rng(seed)
    head = _head_size(n_trends)
    for _ in range(replications // _BATCH):
        square = rng.standard_normal((2, _BATCH, n_trends, n_trends))
        yield Shocks(
            rng.standard_normal((_BATCH, n_trends, min(nobs, 2 * head))),
            rng.standard_normal((_BATCH, n_trends, head if nobs >= 2 * head else 0)),
            (square + square.swapaxes(2, 3)) / np.sqrt(2),
        )


def simulate_curves(forms: QuadraticForms, shocks: Iterable[Shocks]) -> FloatArray:
    """Quantile curves of the statistic, one row for each number of trends."""
    batches = [_draw_statistics(forms, batch) for batch in shocks]
    groups = [np.concatenate(group) for group in zip(*batches, strict=True)]
    return np.concatenate([fit_quantile_curves(g) for g in groups if g.size])


def _draw_statistics(
    forms: QuadraticForms, shocks: Shocks
) -> tuple[FloatArray, FloatArray]:
    """
    One batch of statistics, with one column for each number of trends.

    Returns the draws for up to `_FEW_TRENDS` trends, and those for more.
    """
    head = len(forms.q_head)
    n_trends = shocks.head.shape[1]
    e = np.ascontiguousarray(shocks.head[:, :, :head])
    mapped = e.reshape(-1, head) @ forms.p_head
    mean_p, mean_q, var_p, cov, var_q = forms.rest_moments
    b = (e * forms.q_head) @ e.swapaxes(1, 2)
    has_rest = var_q > 0
    if has_rest:
        mapped += shocks.cross.reshape(-1, head) @ (2 * forms.p_cross.T)
    a = mapped.reshape(e.shape) @ e.swapaxes(1, 2)
    if has_rest:
        shared, own = shocks.rest
        a += mean_p * np.eye(n_trends) + cov / np.sqrt(var_q) * shared
        a += np.sqrt(max(var_p - cov**2 / var_q, 0.0)) * own
        b += mean_q * np.eye(n_trends) + np.sqrt(var_q) * shared
    blocks = [
        slice(i - _FEW_TRENDS, i) for i in range(_FEW_TRENDS, n_trends + 1, _FEW_TRENDS)
    ]
    blocks = blocks or [slice(None)]
    few = np.concatenate([_nested_traces(a[:, i, i], b[:, i, i]) for i in blocks])
    return few, _nested_traces(a, b)[:, _FEW_TRENDS:]


def _nested_traces(a: FloatArray, b: FloatArray) -> FloatArray:
    """tr(A / B) for every leading block; an antisymmetric part of A drops out."""
    factor = np.linalg.cholesky(b)
    inverse = np.zeros_like(factor)
    for i in range(b.shape[1]):
        inverse[:, i] = -np.einsum("bj,bjk->bk", factor[:, i, :i], inverse[:, :i])
        inverse[:, i, i] += 1
        inverse[:, i] /= factor[:, i, i, None]
    return np.einsum("bij,bij->bi", inverse @ a, inverse).cumsum(axis=1)
