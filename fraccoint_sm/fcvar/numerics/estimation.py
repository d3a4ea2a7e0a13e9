"""Maximum likelihood estimates of the FCVAR in the units of the data."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.curvature import positive_inverse
from fraccoint_sm._numerics.linear_algebra import normalizing_rows
from fraccoint_sm.fcvar.numerics.dynamics import residuals
from fraccoint_sm.fcvar.numerics.likelihood import derivatives, log_likelihood
from fraccoint_sm.fcvar.numerics.moments import Moments
from fraccoint_sm.fcvar.numerics.parameters import Layout, Parameters
from fraccoint_sm.fcvar.numerics.profile import Peak, renormalized
from fraccoint_sm.fcvar.numerics.regression import Regression
from fraccoint_sm.fcvar.numerics.restrictions import Space, identify
from fraccoint_sm.fcvar.numerics.search import MAXITER, Search

# Under this share, a Cholesky factor keeps fewer than four digits.
_COLLINEAR = 1e-12
_RESIDUAL_STEP = 1e-5


class Estimate(NamedTuple):
    """
    The highest peak, identified, with the others that were found.

    `space` holds the restrictions and the normalisation, whose default is the
    identity in `rows`. `peaks` are in the units of `moments`, highest first.
    """

    layout: Layout
    moments: Moments
    space: Space
    rows: list[int]
    peaks: list[Peak]

    @property
    def llfs(self) -> FloatArray:
        """The log-likelihood at each peak."""
        log_det = np.array([peak.log_det for peak in self.peaks])
        log_det += 2 * np.log(self.moments.scale).sum()
        return log_likelihood(log_det, self.moments.nobs, self.layout.neqs)

    @property
    def theta(self) -> FloatArray:
        """The parameter vector, which meets its restrictions exactly."""
        theta = self.layout.pack(self.peaks[0].parameters) * self._units
        if self.layout.deterministic == "level":
            theta[self.layout.span("mu")] += self.moments.origin
        return self.space.point(theta[self.space.free])

    @property
    def parameters(self) -> Parameters:
        """`theta` as matrices."""
        return self.layout.unpack(self.theta)

    def covariance(self, fixed_beta: bool) -> tuple[FloatArray, str]:
        """
        Covariance of the free parameters, and the information that it inverts.

        That is ``"observed"``; or ``"expected"`` where the observed is not positive
        definite, as can happen on a bound; or ``"singular"`` if neither is.
        With `fixed_beta`, the variances of the other parameters treat beta as known.
        """
        p, space = self.peaks[0].parameters, self.space.in_units(self._units)
        theta, memory = self.layout.pack(p), space.part(self.layout.span("memory"))
        expansion = self.moments.closely_around(p.memory, memory.basis)
        hessian = derivatives(self.layout, theta, expansion, space.basis)[1]
        information: FloatArray = hessian * self.moments.nobs / 2
        cov, is_positive = positive_inverse(information)
        kind = "observed"
        if not is_positive:
            information = self._information(theta, space.basis)
            cov, is_positive = positive_inverse(information)
            kind = "expected" if is_positive else "singular"
        if fixed_beta:
            in_beta = space.within(self.layout.span("beta"))
            others = np.ix_(~in_beta, ~in_beta)
            cov *= np.outer(in_beta, in_beta)
            cov[others] = positive_inverse(information[others])[0]
        units = self._units[space.free]
        return (cov + cov.T) / 2 * np.outer(units, units), kind

    @property
    def _units(self) -> FloatArray:
        return self.layout.units(self.moments.scale, self.rows)

    def _information(self, theta: FloatArray, basis: FloatArray) -> FloatArray:
        """Cross products of the derivatives of the whitened residuals."""

        def errors(at: FloatArray) -> FloatArray:
            all_rows = residuals(self.layout.unpack(at), self.moments.series)
            return all_rows[self.moments.n_initial :]

        root = np.linalg.qr(errors(theta) / np.sqrt(self.moments.nobs), mode="r")
        whiten = np.linalg.inv(root) / (2 * _RESIDUAL_STEP)
        slopes = np.array(
            [
                ((errors(theta + step) - errors(theta - step)) @ whiten).ravel()
                for step in _RESIDUAL_STEP * basis.T
            ]
        )
        return slopes @ slopes.T


def make_search(
    values: FloatArray, layout: Layout, n_initial: int, space: Space
) -> Search:
    """A search under the restrictions on d and b in `space`, for any rank."""
    moments = Moments(values, layout.lags, layout.deterministic, n_initial)
    return Search(moments, space.part(layout.span("memory")))


def estimate(
    search: Search,
    layout: Layout,
    space: Space,
    *,
    rows: list[int] | None = None,
    also: Sequence[Peak] = (),
    start: FloatArray | None = None,
    maxiter: int = MAXITER,
) -> Estimate:
    """Maximise the likelihood within `space`, which need not normalise beta."""
    moments = search.moments
    peaks = search.peaks(layout, also=also, start=start, maxiter=maxiter)
    best = peaks[0].parameters
    _refuse_collinear(moments, layout, best)
    if rows is None:
        rows = normalizing_rows(best.beta[: layout.neqs], np.ones(layout.neqs))
    identified = identify(layout, space, rows)
    if np.sum(space.free > 1) == len(space.offset) - 2:
        peaks[0] = peaks[0]._replace(parameters=renormalized(best, rows))
    else:
        scaled = identified.in_units(layout.units(moments.scale, rows))
        also = [*peaks, *also]
        peaks = search.peaks(layout, scaled, also=also, start=start, maxiter=maxiter)
    return Estimate(layout, moments, identified, rows, peaks)


def _refuse_collinear(moments: Moments, layout: Layout, p: Parameters) -> None:
    value = moments.at(p.memory)[None]
    if (
        Regression(layout, value, p.memory[None], p.mu[None]).independence()
        < _COLLINEAR
    ):
        raise ValueError(
            f"At d = {p.memory[0]:.3g} and b = {p.memory[1]:.3g} the filtered series "
            "and their lags are collinear in floating point. A series may be an exact "
            "function of past values, explosive, or far from zero in a model without "
            "a level: use deterministic='level', fewer lags, or other series."
        )
