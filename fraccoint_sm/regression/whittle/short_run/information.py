"""The curvature of the objective: a cheap positive approximation, and the Hessian."""

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.regression.whittle.short_run import penalties
from fraccoint_sm.regression.whittle.short_run.likelihood import (
    Filters,
    Likelihood,
    Shocks,
    invert,
)

_DIFFERENCE = 1e-4


def information(likelihood: Likelihood, point: FloatArray) -> FloatArray:
    """
    The Gauss-Newton approximation to the Hessian, which is positive definite.

    Each weight, d and partial autocorrelation changes the shock of one component.
    What counts is the part of that change which B and the covariances cannot absorb.
    """
    shocks, layout = likelihood.shocks(point), likelihood.layout
    r, q, rows = likelihood.series.r, likelihood.series.q, likelihood.sample.rows
    derivatives = _shock_derivatives(likelihood, shocks)
    each = derivatives.shape[1]
    flat, owner = derivatives.reshape(q * each, rows), np.repeat(np.arange(q), each)

    scale = np.sqrt(shocks.filters.precision)
    effect = np.hstack([np.eye(r), -shocks.loadings[:, : q - r]])
    fitted = np.concatenate([shocks.given, shocks.eta])
    matrix = (effect.T @ shocks.eta_inverse @ effect)[np.ix_(owner, owner)]
    matrix *= _residual_moments(flat * scale, fitted * scale)
    trends, trend = slice(r * each, None), owner[r * each :] - r
    in_trends = _residual_moments(flat[trends], shocks.given[: q - r])
    matrix[trends, trends] += shocks.trend_inverse[np.ix_(trend, trend)] * in_trends
    matrix *= 2 * likelihood.sample.effective_rows

    def to_point(by: FloatArray) -> FloatArray:
        by, width = by.reshape(len(by), q, each), likelihood.series.data.shape[1]
        parts = [
            layout.chain(shocks.components, by[..., :width]),
            by[..., width],
            by[..., width + 1 :].reshape(len(by), -1),
            np.zeros((len(by), min(likelihood.structure.order, 1))),
        ]
        return np.concatenate(parts, axis=1)

    matrix = to_point(to_point(matrix).T)
    _add_penalties(matrix, likelihood, shocks.filters)
    matrix[np.diag_indices(len(matrix))] *= 1 + 1e-10
    return matrix


def hessian(likelihood: Likelihood, point: FloatArray, scale: FloatArray) -> FloatArray:
    """Differences of the gradient, over a small share of each parameter's `scale`."""
    gradient, steps = likelihood.evaluate(point)[1], _DIFFERENCE * scale
    moved = [likelihood.evaluate(point + step)[1] for step in np.diag(steps)]
    matrix = (np.array(moved) - gradient) / steps[:, None]
    return (matrix + matrix.T) / 2


def persistence(
    likelihood: Likelihood, filters: Filters
) -> tuple[FloatArray, FloatArray]:
    """Each component's average memory over the band, and its derivatives in a point."""
    layout, weights = likelihood.layout, likelihood.sample.to_persistence
    q, order = filters.partial.shape
    by_partial = filters.log_gain_by_partial(weights) * (1 - filters.partial**2)
    derivatives = np.zeros((q, layout.size))
    derivatives[:, layout.memory] = np.eye(q)
    derivatives[:, layout.partial] = np.repeat(np.eye(q), order, 1) * by_partial.ravel()
    return filters.log_gain @ weights, derivatives


def scaled_inverse(matrix: FloatArray) -> FloatArray:
    """The inverse, whatever the units. Raises LinAlgError unless it is positive."""
    if not (matrix.diagonal() > 0).all():
        raise np.linalg.LinAlgError("The matrix is not positive definite.")
    unit = np.sqrt(matrix.diagonal())
    units = np.outer(unit, unit)
    return invert(matrix / units)[0] / units


def _shock_derivatives(likelihood: Likelihood, shocks: Shocks) -> FloatArray:
    """Components by their weights, d and partial autocorrelations by rows."""
    filters = shocks.filters
    by_weights_and_d = shocks.source.derivatives(filters.phi)
    presample = (
        filters.backcast[:, None] * filters.phi @ likelihood.sample.table.presample
    )
    by_weights_and_d[:, :-1] += likelihood.series.data[0, :, None] * presample[:, None]
    by_partial = filters.phi_by_partial @ shocks.lagged[:, 0]
    by_partial *= (1 - filters.partial**2)[..., None]
    return np.concatenate([by_weights_and_d, by_partial], axis=1)


def _residual_moments(rows: FloatArray, fitted: FloatArray) -> FloatArray:
    """Moments of `rows` given `fitted`, with one row's worth of the rest kept."""
    explained = rows @ np.linalg.qr(fitted.T)[0]
    # The mixing of components that have one filter would otherwise be quite flat.
    return rows @ rows.T - (1 - 1 / rows.shape[1]) * explained @ explained.T


def _add_penalties(
    matrix: FloatArray, likelihood: Likelihood, filters: Filters
) -> None:
    layout, r = likelihood.layout, likelihood.series.r
    stiffness = 2 * penalties.STIFFNESS * likelihood.sample.rows
    diagonal = np.zeros(layout.size)
    diagonal[layout.memory] = np.where(penalties.excess_memory(filters.d), stiffness, 0)
    roots = 2 * likelihood.root_weights * (1 - filters.partial**2)
    diagonal[layout.partial] = roots.ravel()
    share = 1 - filters.precision
    diagonal[layout.noise] = r * len(share) * share.var() + 0.1
    matrix += np.diag(diagonal)
    values, derivatives = persistence(likelihood, filters)
    errors, trends = np.nonzero(
        penalties.excess_persistence(values, likelihood.structure.is_trend)
    )
    gaps = derivatives[errors] - derivatives[r + trends]
    matrix += stiffness * gaps.T @ gaps
