"""The way in: from arrays and settings to a fit, and from a fit to plain numbers."""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.linear_algebra import column_scale
from fraccoint_sm._spectral.bandwidth import MEMORY_EXPONENT, frequency_count
from fraccoint_sm.regression.whittle.conditioning import unknowns
from fraccoint_sm.regression.whittle.plain.rotation import System
from fraccoint_sm.regression.whittle.short_run.estimation import Fit, estimate
from fraccoint_sm.regression.whittle.short_run.likelihood import Likelihood
from fraccoint_sm.regression.whittle.short_run.parameters import Structure
from fraccoint_sm.regression.whittle.short_run.profile import ShortRunProfile
from fraccoint_sm.regression.whittle.short_run.sample import BandSample, Series
from fraccoint_sm.regression.whittle.short_run.starts import Scan
from fraccoint_sm.regression.whittle.short_run.volatility import volatility_weights

_EXPONENT = 0.8
# This many frequencies fix the dynamics well. In a long series, more would add
# little but the daily effects that one lag cannot describe.
_ENOUGH_FREQUENCIES = 500
_ROWS_FOR_EACH_UNKNOWN = 3


class Settings(NamedTuple):
    """The options of a fit. `memory` has a value for each component, NaN if free."""

    order: int
    volatility: bool | None
    memory: FloatArray
    rotate: bool | None


class Solution(NamedTuple):
    """What a search found: with the data, enough to go on from without searching."""

    structure: Structure
    is_weighted: bool
    memory: FloatArray
    peaks: list[FloatArray]
    converged: bool

    @property
    def settings(self) -> Settings:
        """The options that fit the same model to other data."""
        structure = self.structure
        return Settings(
            structure.order, self.is_weighted, self.memory, structure.rotates
        )


class Dynamics(NamedTuple):
    """The nuisance parameters at the estimate, in the data's units."""

    rotation: FloatArray  # R', with the largest weight of each column one
    adjustment: FloatArray  # Gamma
    ar: FloatArray  # components by lags
    noise: float  # kappa
    coherence: FloatArray  # the multiple correlation of each error's shock with v
    persistence: FloatArray  # each component's average memory over the band


def default_bandwidth(nobs: int) -> int:
    """``n**0.8``, but past 500 frequencies no more than ``n**0.65``."""
    wide, usual = (frequency_count(p, nobs, "") for p in (_EXPONENT, MEMORY_EXPONENT))
    return min(wide, max(usual, _ENOUGH_FREQUENCIES))


def fewest_frequencies(r: int, k: int, terms: int, order: int) -> int:
    """The narrowest band in which the dynamics can be told from the memory."""
    count = unknowns(r, k) + k + 2 * order + 2
    return int(np.ceil((_ROWS_FOR_EACH_UNKNOWN * count + terms) / 2))


def fit_system(system: System, settings: Settings) -> tuple[Solution, ShortRunProfile]:
    """Maximise the likelihood."""
    sample = band_sample(system, settings.order, settings.volatility)
    fit = estimate(sample, settings.memory, settings.rotate)
    solution = Solution(
        fit.likelihood.structure,
        sample.is_weighted,
        fit.memory,
        fit.peaks,
        fit.converged,
    )
    return solution, ShortRunProfile(fit)


def resume(system: System, solution: Solution) -> ShortRunProfile:
    """The profile that `fit_system` gave with this solution."""
    sample = band_sample(system, solution.structure.order, solution.is_weighted)
    likelihood, memory = Likelihood(sample, solution.structure), solution.memory
    fit = Fit(
        likelihood, Scan(sample, memory), memory, solution.peaks, solution.converged
    )
    return ShortRunProfile(fit)


def band_sample(system: System, order: int, volatility: bool | None) -> BandSample:
    """The system's data, with weights if asked for or if the variance changes."""
    series, weights = Series(system.y, system.x, system.deterministic), None
    if volatility is not False:
        weights = volatility_weights(series, system.band, always=bool(volatility))
    return BandSample(series, system.band, order, weights)


def dynamics(system: System, profile: ShortRunProfile) -> Dynamics:
    """Read the nuisance parameters off the best point."""
    likelihood = profile.fit.likelihood
    series, shocks = likelihood.series, likelihood.shocks(profile.best.point)
    r, scales = series.r, series.mix.diagonal()[: series.q]
    on_y = shocks.components.weights[:, :r] * scales[:r]
    sizes = on_y[:r].T * column_scale(np.diff(system.y, axis=0))[:, None]
    rotation = on_y[:r].T / on_y[np.arange(r), np.abs(sizes).argmax(axis=0)]
    eps, v = shocks.filtered[:r, 0], shocks.filtered[r:, 0]
    explained = ((eps @ v.T @ shocks.trend_inverse) * (eps @ v.T)).sum(axis=1)
    return Dynamics(
        rotation + 0.0,
        -on_y[r:] / scales[r:, None] + 0.0,
        -shocks.filters.phi[:, 1:],
        float(np.exp(shocks.filters.log_kappa)),
        np.sqrt(explained / (eps * eps).sum(axis=1)),
        profile.persistence,
    )
