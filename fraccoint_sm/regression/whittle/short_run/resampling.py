"""The wild bootstrap: new samples from a fitted model and its own shocks."""

import numpy as np
from scipy import fft

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.filters import fractional_difference
from fraccoint_sm.regression.whittle.short_run.likelihood import Likelihood
from fraccoint_sm.regression.whittle.short_run.profile import ShortRunProfile

_MOST_HALVINGS = 10


class WildSampler:
    """
    Runs equations (1) to (4) backward, on shocks whose signs are drawn at random.

    Each date keeps the size of its shocks, and so the sample's changes in variance.
    The shocks are scaled to the covariance that was fitted within the band, since
    the model says nothing about higher frequencies.

    Attributes
    ----------
    series : Series
    params : ndarray
        The parameters that generate the samples, as `Layout` orders them.
    """

    def __init__(self, likelihood: Likelihood, point: FloatArray) -> None:
        series, fitted = likelihood.series, likelihood.shocks(point)
        self.series, self._filters = series, fitted.filters
        self._weights, self._loadings = fitted.components.weights, fitted.loadings
        self.params = likelihood.layout.offset + likelihood.layout.jacobian @ point
        r, k = series.r, series.k
        self._noise_gain = self._gain_of_noise()

        eps = self._filter(series.data @ self._weights.T)
        v = eps[:, r:]
        eta = self._recolour(eps[:, :r] - self._explained(v), 1 / self._noise_gain)
        shocks = np.hstack([v, eta])
        weighted = shocks * likelihood.sample.weights[:, None]
        found = np.linalg.cholesky(weighted.T @ weighted / series.nobs)
        wanted = np.zeros_like(found)
        wanted[:k, :k] = np.linalg.cholesky(np.linalg.inv(fitted.trend_inverse))
        wanted[k:, k:] = np.linalg.cholesky(np.linalg.inv(fitted.eta_inverse))
        wanted /= np.sqrt(likelihood.sample.effective_rows)
        self._shocks = shocks @ np.linalg.solve(found.T, wanted.T)

    def signs(self, rng: np.random.Generator) -> FloatArray:
        """A random sign for each date."""
        return rng.choice([-1.0, 1.0], self.series.nobs)

    def sample(self, signs: FloatArray) -> tuple[FloatArray, FloatArray]:
        """y and x, in the data's units."""
        series, (k, q) = self.series, (self.series.k, self.series.q)
        shocks = self._shocks * signs[:, None]
        v, eta = shocks[:, :k], self._recolour(shocks[:, k:], self._noise_gain)
        z = self._unfilter(np.hstack([eta + self._explained(v), v]))
        # z is also this matrix times the series and terms as they were given.
        weights = self._weights @ series.mix.T
        z -= series.deterministic @ weights[:, q:].T
        values = np.linalg.solve(weights[:, :q], z.T).T
        return values[:, : series.r], values[:, series.r :]

    def _gain_of_noise(self) -> FloatArray:
        """The root of S at every Fourier frequency."""
        nobs, r, filters = self.series.nobs, self.series.r, self._filters
        difference = np.maximum(np.abs(fft.rfft([1.0, -1.0], nobs)), 1 / nobs)
        log_gain = filters.d[:r, None] * np.log(difference)
        log_gain += np.log(np.abs(fft.rfft(filters.phi[:r], nobs)))
        return np.sqrt(1 + np.exp(filters.log_kappa + 2 * log_gain.mean(axis=0)))

    def _recolour(self, x: FloatArray, gain: FloatArray) -> FloatArray:
        return fft.irfft(fft.rfft(x.T) * gain, len(x)).T

    def _explained(self, v: FloatArray) -> FloatArray:
        """``B_0 v_t + B_1 v_(t-1)``."""
        given = np.hstack([v, np.roll(v, 1, axis=0)])
        return given[:, : self._loadings.shape[1]] @ self._loadings.T

    def _filter(self, z: FloatArray) -> FloatArray:
        eps, filters = np.empty_like(z), self._filters
        for a, phi in enumerate(filters.phi):
            u = fractional_difference(z[:, a], filters.d[a])
            presample = np.full(len(phi) - 1, filters.backcast[a] * u[0])
            eps[:, a] = np.convolve(np.concatenate([presample, u]), phi, "valid")
        return eps

    def _unfilter(self, eps: FloatArray) -> FloatArray:
        from scipy.signal import lfilter  # slow to import

        z, filters = np.empty_like(eps), self._filters
        for a, phi in enumerate(filters.phi):
            # What the presample adds to each of the first shocks, for a first u of one.
            added = filters.backcast[a] * (phi.sum() - np.cumsum(phi))
            own = eps[:, a].copy()
            own[: len(phi)] -= added * own[0] / (1 + added[0])
            z[:, a] = fractional_difference(lfilter([1.0], phi, own), -filters.d[a])
        return z


def plausible_point(profile: ShortRunProfile, rng: np.random.Generator) -> FloatArray:
    """
    A draw from the normal approximation to the estimate's distribution.

    Ridges in the likelihood curve, so a draw that fits far worse than that
    approximation promised is pulled back toward the estimate.
    """
    point, root = profile.best.point, profile.point_cov_root
    normal = rng.standard_normal(len(point))
    step, allowed = root @ normal, 2 * (normal @ normal + len(point))
    for _ in range(_MOST_HALVINGS):
        if profile.ratio(profile.fit.likelihood.evaluate(point + step)[0]) < allowed:
            return point + step
        step *= 0.7
    return point
