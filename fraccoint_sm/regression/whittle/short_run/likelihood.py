"""
The penalised deviance and its gradient.

With the shocks on the N rows of the band, t deterministic terms D, and B and the
covariances concentrated out, the deviance is

    (N - t) (log det V V' + log det eta S^-1 eta' - 2 log |det R|)
    + sum_j (r log S_j - sum_a log |F_aj|**2) + sum_a log det D_a D_a',        (5)

where D_a is D filtered as component a is. The last term pays for the levels, as in
restricted maximum likelihood. `penalties` has the rest of the objective.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.regression.whittle.short_run import penalties
from fraccoint_sm.regression.whittle.short_run.parameters import (
    Components,
    Layout,
    Structure,
    lag_polynomials,
)
from fraccoint_sm.regression.whittle.short_run.sample import BandSample
from fraccoint_sm.regression.whittle.short_run.table import FilteredRows

# Past these the exponentials lose all precision; the penalties keep fits far inside.
_LARGEST_MEMORY = 5.0
_LARGEST_PARTIAL = 9.0
_LARGEST_LOG_NOISE = 40.0


class Filters(NamedTuple):
    """The F_a of (3), one a row, and the noise of (4)."""

    d: FloatArray
    partial: FloatArray
    phi: FloatArray
    phi_by_partial: FloatArray
    log_gain: FloatArray  # log |F_a|**2 on each row of the band
    log_gain_by_phi: FloatArray  # components by lags by rows
    backcast: FloatArray  # presample values, as a share of the first
    log_kappa: float
    precision: FloatArray  # 1 / S

    def log_gain_by_partial(self, by_log_gain: FloatArray) -> FloatArray:
        """From derivatives in `log_gain` to those in the partial autocorrelations."""
        by_phi = self.log_gain_by_phi @ by_log_gain[..., None]
        return (self.phi_by_partial @ by_phi)[..., 0]


class Shocks(NamedTuple):
    """
    Equations (3) and (4) on the band.

    In `lagged` and `filtered`, the second axis has the component itself and then
    each deterministic term under that component's filter.
    """

    components: Components
    filters: Filters
    source: FilteredRows
    first: FloatArray  # the first observation: components by 1 + t
    lagged: FloatArray  # Delta**d z: components by 1 + t by lags by rows
    filtered: FloatArray  # eps: components by 1 + t by rows
    given: FloatArray  # v, and then its lag if the model has it
    loadings: FloatArray  # B
    eta: FloatArray
    eta_inverse: FloatArray  # of eta S^-1 eta'
    trend_inverse: FloatArray  # of V V'
    log_det: float  # of both

    def no_gradient(self) -> penalties.Gradient:
        """Zeros, to which the terms of the objective add their derivatives."""
        return penalties.Gradient(self.filtered, self.filters.partial, len(self.eta))


class Likelihood:
    """The objective for one sample and one structure, as a function of a point."""

    def __init__(self, sample: BandSample, structure: Structure) -> None:
        self.sample, self.structure = sample, structure
        self.series = sample.series
        self.layout = Layout(self.series, structure)
        self.root_weights = penalties.root_weights(self.series.r, self.series.k)
        # The most that one step of a search may change each parameter.
        self.longest_step = np.full(self.layout.size, np.inf)
        self.longest_step[self.layout.memory] = 0.3
        self.longest_step[self.layout.partial] = 0.6
        self.longest_step[self.layout.noise] = 2.0
        self._limits = np.full(self.layout.size, np.inf)
        self._limits[self.layout.memory] = _LARGEST_MEMORY
        self._limits[self.layout.partial] = _LARGEST_PARTIAL
        self._limits[self.layout.noise] = _LARGEST_LOG_NOISE

    def filters(self, point: FloatArray) -> Filters:
        """Each component's filter, and its gain on the band."""
        sample, layout, r = self.sample, self.layout, self.series.r
        d = point[layout.memory]
        partial = np.tanh(point[layout.partial]).reshape(len(d), -1)
        phi, phi_by_partial = lag_polynomials(partial)
        real, imaginary = phi @ sample.cosines, phi @ sample.sines
        power = real * real + imaginary * imaginary
        log_gain = d[:, None] * sample.log_gain + np.log(power)
        by_phi = (2 * real / power)[:, None] * sample.cosines
        by_phi += (2 * imaginary / power)[:, None] * sample.sines
        backcast, log_kappa, precision = np.zeros(len(d)), -np.inf, np.ones(sample.rows)
        if self.structure.order > 0:
            # For one lag this scales the first shock as Prais and Winsten do.
            backcast = partial[:, 0] / (1 + np.sqrt(1 - partial[:, 0] ** 2))
            log_kappa = point[-1]
            precision = 1 / (1 + np.exp(log_kappa + log_gain[:r].sum(axis=0) / r))
        return Filters(
            d,
            partial,
            phi,
            phi_by_partial,
            log_gain,
            by_phi,
            backcast,
            log_kappa,
            precision,
        )

    def shocks(self, point: FloatArray) -> Shocks:
        """The shocks at a point. Raises LinAlgError if they are collinear."""
        sample, data = self.sample, self.series.data
        r, q = self.series.r, self.series.q
        components, filters = self.layout.components(point), self.filters(point)
        source = FilteredRows(sample.table, components.weights, filters.d)
        first = np.empty((q, 1 + self.series.n_terms))
        first[:, 0], first[:, 1:] = components.weights @ data[0], data[0, q:]
        presample = (filters.backcast[:, None] * first)[..., None, None]
        lagged = source.rows + presample * sample.table.presample
        filtered = (filters.phi[:, None, None] @ lagged)[:, :, 0]

        errors, trends = filtered[:r, 0], filtered[r:, 0]
        given = trends
        if self.structure.has_lagged_shocks:
            given = np.concatenate([trends, sample.shift(trends, 1)])
        weighted = given * filters.precision
        loadings = errors @ weighted.T @ invert(weighted @ given.T)[0]
        eta = errors - loadings @ given
        eta_inverse, eta_log_det = invert((eta * filters.precision) @ eta.T)
        trend_inverse, trend_log_det = invert(trends @ trends.T)
        return Shocks(
            components,
            filters,
            source,
            first,
            lagged,
            filtered,
            given,
            loadings,
            eta,
            eta_inverse,
            trend_inverse,
            eta_log_det + trend_log_det,
        )

    def evaluate(self, point: FloatArray) -> tuple[float, FloatArray]:
        """The penalised deviance and its gradient; infinite outside the model."""
        if not (np.abs(point) < self._limits).all():
            return np.inf, point
        try:
            shocks = self.shocks(point)
            gradient = shocks.no_gradient()
            # The penalty on correlation takes one off the determinants' weight.
            weight = self.sample.effective_rows - min(self.structure.order, 1)
            value = self._log_determinants(shocks, weight, gradient)
            value += self._jacobians(shocks, gradient) + self._penalty(shocks, gradient)
        except np.linalg.LinAlgError:
            return np.inf, point
        if not np.isfinite(value):
            return np.inf, point
        return value, self._gradient(shocks, gradient)

    def loglike(self, point: FloatArray) -> float:
        """The log-likelihood without the penalties, in the data's own units."""
        shocks, q, rows = self.shocks(point), self.series.q, self.sample.effective_rows
        deviance = rows * shocks.log_det + self._jacobians(shocks, shocks.no_gradient())
        log_units = np.log(self.series.mix.diagonal()[:q]).sum()
        constant = q * (1 + np.log(2 * np.pi / rows)) - 2 * log_units
        return float(-(deviance + rows * constant) / 2)

    def _log_determinants(
        self, shocks: Shocks, weight: int, by: penalties.Gradient
    ) -> float:
        """The first two terms of (5), times `weight`. Derivatives are added to `by`."""
        r, k = self.series.r, self.series.k
        standardised = (
            weight * shocks.eta_inverse @ shocks.eta * shocks.filters.precision
        )
        by_given = -2 * shocks.loadings.T @ standardised
        by.filtered[:r, 0] += 2 * standardised
        by.filtered[r:, 0] += 2 * weight * shocks.trend_inverse @ shocks.given[:k]
        by.filtered[r:, 0] += by_given[:k]
        if self.structure.has_lagged_shocks:
            by.filtered[r:, 0] += self.sample.shift(by_given[k:], -1)
        by.log_precision += (standardised * shocks.eta).sum(axis=0)
        return weight * shocks.log_det

    def _jacobians(self, shocks: Shocks, by: penalties.Gradient) -> float:
        """The rest of (5). Derivatives are added to `by`."""
        r, rows = self.series.r, self.sample.effective_rows
        precision = shocks.filters.precision
        value = -shocks.filters.log_gain.sum() - r * np.log(precision).sum()
        by.log_gain -= 1
        by.log_precision -= r
        if r > 1:
            rotation = shocks.components.mixing[:r]
            value -= 2 * rows * np.linalg.slogdet(rotation @ self.structure.base)[1]
            by.mixing[:r] -= 2 * rows * np.linalg.inv(rotation).T

        terms = shocks.filtered[:, 1:]
        weighted = terms.copy()
        weighted[:r] *= precision
        # Two terms can coincide at a whole d, as a staircase does with the constant.
        solved, log_det = penalties.solve_moments(weighted, terms, ridge=1e-7)
        by.filtered[:, 1:] += 2 * solved
        by.log_precision += (solved[:r] * terms[:r]).sum(axis=(0, 1))
        return float(value + log_det)

    def _penalty(self, shocks: Shocks, by: penalties.Gradient) -> float:
        filters, sample = shocks.filters, self.sample
        value = penalties.ranges(
            filters.d, filters.log_gain, self.structure.is_trend, sample, by
        )
        if self.structure.order > 0:
            value += penalties.roots(filters.d, filters.partial, self.root_weights, by)
            value += penalties.noise(filters.log_kappa, by)
            value += penalties.slopes(filters.log_gain, filters.precision, sample, by)
            eps, r = shocks.filtered[:, 0], self.series.r
            value += penalties.correlation(eps, filters.precision, r, by)
        return value

    def _gradient(self, shocks: Shocks, by: penalties.Gradient) -> FloatArray:
        """The chain rule, back through `shocks` and `filters`."""
        sample, filters, r = self.sample, shocks.filters, self.series.r
        by_noise = by.log_precision * (filters.precision - 1)
        by.log_gain[:r] += by_noise / r
        by_lagged = by.filtered[:, :, None] * filters.phi[:, None, :, None]
        by_presample = (by.filtered @ sample.table.presample.T) @ filters.phi[..., None]
        by_weights, by_d = shocks.source.gradient(by_lagged)
        by_first = filters.backcast[:, None] * by_presample[:, 0]
        by_weights += by_first * self.series.data[0]
        parts = [
            self.layout.chain(shocks.components, by_weights, by.mixing),
            by_d + by.d + by.log_gain @ sample.log_gain,
        ]
        if self.structure.order > 0:
            by_phi = (shocks.lagged @ by.filtered[..., None]).sum(axis=1)
            by.partial += (filters.phi_by_partial @ by_phi)[..., 0]
            by.partial += filters.log_gain_by_partial(by.log_gain)
            squeeze = 1 - filters.partial**2
            root = np.sqrt(squeeze[:, 0])
            by_backcast = (by_presample[..., 0] * shocks.first).sum(axis=1)
            by.partial[:, 0] += by_backcast / (root * (1 + root))
            parts += [(by.partial * squeeze).ravel(), [by.log_kappa + by_noise.sum()]]
        return np.concatenate(parts)


def invert(moments: FloatArray) -> tuple[FloatArray, float]:
    """The inverse of a positive definite matrix, and its log determinant."""
    factor, inverse, failed = lapack.dposv(moments, np.eye(len(moments)))
    if failed:
        raise np.linalg.LinAlgError("The matrix is not positive definite.")
    return inverse, 2 * np.log(factor.diagonal()).sum()
