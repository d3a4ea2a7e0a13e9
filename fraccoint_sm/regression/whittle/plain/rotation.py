"""
Combinations of several relations that separate the strong from the weak.

The joint likelihood gives each error one memory. If the relations differ in
strength, every normalised error has the memory of the weakest, and the stronger
ones appear only as combinations. Those combinations are what it must be given.
They are the R of equation (2) in docs/models/whittle_regression.md, transposed.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.linear_algebra import column_scale
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.directions import (
    purging_weights,
    variance_ratio_eigenvectors,
)
from fraccoint_sm._spectral.fourier import fourier_transform
from fraccoint_sm.regression.whittle.plain.likelihood import JointLikelihood, Optimum

_SIGNIF = 0.05
_ROUNDS = 2
_D1 = 0.1
_LARGEST_CONDITION = 1e8


class RotatedFit(NamedTuple):
    """The fit of ``y @ rotation``, with the log-likelihood of y itself."""

    rotation: FloatArray
    likelihood: JointLikelihood
    optimum: Optimum
    loglike: float


class System(NamedTuple):
    """The arguments of `JointLikelihood`."""

    y: FloatArray
    x: FloatArray
    deterministic: FloatArray
    band: Band

    def fit(self, rotation: FloatArray) -> RotatedFit:
        """Maximise the likelihood for given combinations."""
        likelihood = JointLikelihood(self.y @ rotation, *self[1:])
        optimum = likelihood.fit()
        # The term in det R of equation (5).
        jacobian = likelihood.effective_rows * np.linalg.slogdet(rotation)[1]
        loglike = likelihood.loglike(optimum.deviance) + jacobian
        return RotatedFit(rotation, likelihood, optimum, float(loglike))

    def best_fit(self, rotate: bool | None) -> RotatedFit:
        """With `rotate` None, rotate if the likelihood ratio rejects y as it is."""
        count = self.y.shape[1]
        plain = self.fit(np.eye(count))
        if count == 1 or rotate is False:
            return plain
        rotated = self._try(self._first_rotation()) or plain
        for _ in range(_ROUNDS):
            step = rotated.likelihood.rotation_step(rotated.optimum.point)
            trial = self._try(rotated.rotation @ step)
            if trial is None or trial.loglike <= rotated.loglike:
                break
            rotated = trial
        critical = special.chdtri(count * (count - 1), _SIGNIF)
        is_needed = 2 * (rotated.loglike - plain.loglike) > critical
        return rotated if rotate or is_needed else plain

    def _first_rotation(self) -> FloatArray:
        """The weights of y in the least persistent directions of the variance ratio."""
        count, data = self.y.shape[1], np.hstack([self.y, self.x])
        terms = self.deterministic / column_scale(self.deterministic)
        data -= data.mean(axis=0)
        data -= terms @ np.linalg.lstsq(terms, data, rcond=None)[0]
        vectors = variance_ratio_eigenvectors(data, _D1)[1][:, -count:]
        changes = fourier_transform(np.diff(data @ vectors, axis=0), self.band)
        return (vectors @ purging_weights(changes))[:count]

    def _try(self, rotation: FloatArray) -> RotatedFit | None:
        """The fit, with the largest weight of each column one; None if singular."""
        sizes = rotation * column_scale(np.diff(self.y, axis=0))[:, None]
        each, largest = np.arange(len(sizes)), np.abs(sizes).argmax(axis=0)
        if np.linalg.cond(sizes / sizes[largest, each]) > _LARGEST_CONDITION:
            return None
        fit = self.fit(rotation / rotation[largest, each])
        return fit if np.isfinite(fit.loglike) else None
