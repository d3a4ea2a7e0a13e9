"""What given parameters imply: residuals, paths, responses and roots."""

import numpy as np

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.filters import filter_weights, fractional_difference
from fraccoint_sm.fcvar.numerics.likelihood import term_weights
from fraccoint_sm.fcvar.numerics.moments import filtered_terms
from fraccoint_sm.fcvar.numerics.parameters import Parameters

# The recursion takes time in proportion to the square of the length.
LONGEST_PATH = 100_000


def residuals(p: Parameters, values: FloatArray) -> FloatArray:
    """The innovation of every row, the initial ones included."""
    d, b = p.memory
    terms = filtered_terms(fractional_difference(values - p.mu, d), b, len(p.gamma))
    filtered = np.hstack(terms) @ np.vstack(list(term_weights(p)))
    return filtered - _constants(p, _filters(p, len(values)))


def extend(p: Parameters, history: FloatArray, shocks: FloatArray) -> FloatArray:
    """The rows that follow `history`, which may be empty, under these shocks."""
    filters = _filters(p, len(history) + len(shocks))
    path = np.vstack([history - p.mu, shocks + _constants(p, filters)[len(history) :]])
    return _recurse(p, filters, path[..., None], len(history))[..., 0] + p.mu


def responses(p: Parameters, periods: int) -> FloatArray:
    """Moving-average matrices up to `periods`: period, response, impulse."""
    q = len(p.alpha)
    path = np.zeros((periods + 1, q, q))
    path[0] = np.eye(q)
    return _recurse(p, _filters(p, periods + 1), path, 0)


def other_roots(p: Parameters) -> ComplexArray:
    """
    Finite roots of the characteristic polynomial, without the q - r unit roots.

    They are the inverse eigenvalues of the companion matrix of the relations and
    the lagged differences, which has no unit root to tell apart from the others.
    """
    q, rank = p.alpha.shape
    size = rank + q * len(p.gamma)
    change = np.hstack([p.alpha, *p.gamma])
    relations = np.eye(rank, size) + p.beta[:q].T @ change
    companion = np.vstack([relations, change, np.eye(size, k=rank)])[:size]
    inverse = np.linalg.eigvals(companion).astype(complex)
    roots = 1 / inverse[np.abs(inverse) > 1e-12]
    return roots[np.lexsort((roots.imag, np.abs(roots)))]


def is_stable(roots: ComplexArray, b: float) -> bool:
    """Whether no root is in the image of the unit disk under ``1 - (1 - z)**b``."""
    angle = np.abs(np.angle(1 - roots)) / b
    # In polar coordinates about 1, the unit circle is radius = 2 cos(angle).
    edge = (2 * np.cos(np.minimum(angle, np.pi / 2))) ** b
    return not np.any((angle <= np.pi / 2) & (np.abs(1 - roots) <= edge))


def _filters(p: Parameters, length: int) -> FloatArray:
    """The lag coefficients of each filtered term, one term to a column."""
    d, b = p.memory
    return np.column_stack(filtered_terms(filter_weights(d, length), b, len(p.gamma)))


def _constants(p: Parameters, filters: FloatArray) -> FloatArray:
    rho = p.beta[len(p.alpha) :].sum(axis=0)
    return np.outer(filters[:, 1].cumsum(), p.alpha @ rho) + p.xi


def _recurse(
    p: Parameters, filters: FloatArray, path: FloatArray, first: int
) -> FloatArray:
    """From row `first` on, turn the shocks in `path` into the series."""
    length, q, width = path.shape
    backward = np.ascontiguousarray(filters[:0:-1].T)
    weights = np.vstack(list(term_weights(p))).T
    flat = np.ascontiguousarray(path).reshape(length, -1)
    with np.errstate(over="ignore", invalid="ignore"):
        for t in range(max(first, 1), length):
            terms = backward[:, -t:] @ flat[:t]
            flat[t] -= (weights @ terms.reshape(-1, width)).ravel()
    if not (np.abs(flat) < 1e100).all():
        raise ValueError(
            "The series overflow, because these parameters make the model explosive: "
            "a root of its characteristic polynomial lies in the unstable region."
        )
    return flat.reshape(length, q, width)[first:]
