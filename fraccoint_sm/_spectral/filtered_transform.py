"""
The Fourier transform of a fractionally differenced series, as a function of d.

Exact likelihoods need it at many values of d and at low frequencies only. With
z = exp(i lambda) it is ``(1 - z)**d`` times the plain transform, less the part
of the filtered series that falls after the last row. The filter's weights are a
mixture of geometric sequences,

    pi_k(d) = -sin(pi d) / pi * integral_0^1 r**(k - d - 1) (1 - r)**d dr,

and for one such sequence that part is a discounted sum of the data over
``1 - r z``. The discounted sums do not depend on d, so after one pass over the
data each d costs a small matrix product and no FFT. The integral is taken by the
trapezoid rule in ``log((1 - r) / r)``, to a relative error near 1e-9.
"""

import math
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import ArrayLike
from scipy import special

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.filters import fractional_difference, integer_difference
from fraccoint_sm._spectral.fourier import fourier_transform

_STEP = 0.4
_MARGIN = 18.0
# Past this many frequencies the quadrature's matrix outweighs the data.
_WIDEST_BAND = 30_000
# A discount that outlasts this many blocks of rows is so slow that, within each
# older block, a polynomial of this degree holds it to rounding error.
_RECENT_BLOCKS = 16
_DEGREE = 13
_VALUES_AT_ONCE = 1_000_000

Columns = slice | list[int]


class FilteredTransform:
    """
    Evaluate ``fourier_transform(fractional_difference(x, d), band)`` for any d.

    Parameters
    ----------
    x : ndarray
        Rows by series. The level matters, as it does to the filter.
    band : Band
        The frequencies wanted.
    """

    def __init__(self, x: FloatArray, band: Band) -> None:
        self._x = x
        self._band = band
        self._by_order: dict[int, tuple[ComplexArray, FloatArray]] = {}

    def __call__(self, d: float, columns: Columns = slice(None)) -> ComplexArray:
        """Transforms at one d: frequencies by series."""
        if self._band.size > _WIDEST_BAND:
            filtered = fractional_difference(self._x[:, columns], d)
            return fourier_transform(filtered, self._band)
        order = _whole_part(d)
        return self._by_quadrature((d - order,), order, columns)[0].T

    def over(self, grid: ArrayLike, columns: Columns = slice(None)) -> ComplexArray:
        """Transforms at each d of a grid: grid by frequencies by series."""
        values = np.asarray(grid, dtype=float).tolist()
        if self._band.size > _WIDEST_BAND:
            transforms = np.array([self(d, columns).T for d in values])
            return transforms.swapaxes(1, 2)
        parts = [
            self._by_quadrature(tuple(d - order for d in run), order, columns)
            for order, run in groupby(values, _whole_part)
        ]
        return (parts[0] if len(parts) == 1 else np.concatenate(parts)).swapaxes(1, 2)

    def _summarise(
        self, order: int, rule: "_Quadrature"
    ) -> tuple[ComplexArray, FloatArray]:
        """The plain transform and the discounted sums of the whole differences."""
        transforms, sums = [], []
        # Long series go one at a time, so that their working copies are reused.
        width = max(_VALUES_AT_ONCE // len(self._x), 1)
        for start in range(0, self._x.shape[1], width):
            series = integer_difference(self._x[:, start : start + width], order)
            transforms.append(fourier_transform(series, self._band).T)
            sums.append(_discounted_sums(series, rule))
        return np.concatenate(transforms), np.concatenate(sums)

    def _by_quadrature(
        self, fractions: tuple[float, ...], order: int, columns: Columns
    ) -> ComplexArray:
        rule = _quadrature(len(self._x), self._band)
        if order not in self._by_order:
            self._by_order[order] = self._summarise(order, rule)
        plain, sums = self._by_order[order]
        plain, sums = plain[columns], sums[columns]
        # Grids recur from one fit to the next; the points of a search do not.
        is_grid = len(fractions) > 3 and self._band.size < 2000
        weights, gains = (_grid_terms if is_grid else _terms)(
            fractions, len(self._x), self._band
        )
        loads = weights * sums
        overhang = (loads.reshape(-1, sums.shape[1]) @ rule.kernel).view(complex)
        result = gains * plain
        result -= overhang.reshape(result.shape)
        return result


class _Quadrature(NamedTuple):
    nodes: FloatArray
    measure: FloatArray
    kernel: FloatArray  # nodes by frequencies, real and imaginary parts interleaved
    log_gain: ComplexArray
    within_block: FloatArray
    across_blocks: FloatArray
    polynomials: FloatArray  # with the next, a factorisation of within_block
    in_polynomials: FloatArray


def _whole_part(d: float) -> int:
    """Whole differences that leave a fraction in [-1, 0.75), where the rule holds."""
    return math.floor(d + 0.25) if d >= 0 else math.floor(d) + 1


@lru_cache(maxsize=4)
def _quadrature(nobs: int, band: Band) -> _Quadrature:
    nodes = np.arange(-math.log(nobs) - _MARGIN, _MARGIN, _STEP)
    root, rest = special.expit(-nodes), special.expit(nodes)
    gain = -np.expm1(1j * band.frequencies(nobs))
    scaled_z = (1 - gain) / np.sqrt(2 * np.pi * nobs)
    kernel = scaled_z / (rest[:, None] + root[:, None] * gain)
    rate = np.logaddexp(0, nodes)
    block = math.isqrt(nobs)

    def discount(ages: FloatArray) -> FloatArray:
        exponent = np.multiply.outer(ages[::-1], rate)
        # Subnormal numbers would slow every product they enter.
        return np.exp(-np.minimum(exponent, 100.0))

    within_block = discount(np.arange(float(block)))
    polynomials = np.linalg.qr(chebvander(np.linspace(-1, 1, block), _DEGREE))[0]
    return _Quadrature(
        nodes,
        _STEP * root * rest,
        kernel.view(float),
        np.log(gain),
        within_block,
        discount(block * np.arange(nobs // block + 1.0)),
        polynomials,
        polynomials.T @ within_block,
    )


def _discounted_sums(x: FloatArray, rule: _Quadrature) -> FloatArray:
    """``sum_t r**(n - t) x_t``: series by nodes."""
    block = len(rule.within_block)
    head = len(x) % block
    sums = x[:head].T @ rule.within_block[block - head :] * rule.across_blocks[0]
    for total, series in zip(sums, x.T, strict=True):
        blocks = series[head:].reshape(-1, block)
        old = blocks[:-_RECENT_BLOCKS] @ rule.polynomials @ rule.in_polynomials
        partial = np.concatenate([old, blocks[-_RECENT_BLOCKS:] @ rule.within_block])
        total += np.einsum("bn,bn->n", partial, rule.across_blocks[1:])
    return sums


def _terms(
    fractions: tuple[float, ...], nobs: int, band: Band
) -> tuple[FloatArray, ComplexArray]:
    """What depends on d and not on the data: the mixture, and ``(1 - z)**d``."""
    d, rule = np.array(fractions), _quadrature(nobs, band)
    return _mixture_weights(d, rule)[:, None], np.exp(d[:, None, None] * rule.log_gain)


_grid_terms = lru_cache(maxsize=32)(_terms)


def _mixture_weights(d: FloatArray, rule: _Quadrature) -> FloatArray:
    """Trapezoid weights for each d; the end nodes carry the geometric tails."""
    weights = np.exp(d[:, None] * rule.nodes) * rule.measure
    weights[:, 1:] *= np.sin(-np.pi * d)[:, None] / np.pi
    weights[:, -1] /= -np.expm1((d - 1) * _STEP)
    # The same factor and tail for the first node, in a form that is finite at -1.
    weights[:, 0] *= np.sinc(d + 1) / (_STEP * special.exprel(-(d + 1) * _STEP))
    return weights
