"""What may mislead in a fitted FCVAR, as the text and category of warnings."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.warnings import (
    ConvergenceWarning,
    FractionalWarning,
    InferenceWarning,
    MemoryRangeWarning,
)
from fraccoint_sm.fcvar.numerics.dynamics import is_stable, other_roots
from fraccoint_sm.fcvar.numerics.estimation import Estimate
from fraccoint_sm.fcvar.numerics.parameters import (
    BOUND_NORMALS,
    ON_BOUND,
    bound_distances,
)

# Half the 95% point of chi-squared(2): no test of d and b tells such peaks apart.
CLOSE_PEAK = 3.0
_LARGE_JUMP = 8.0
# Next to b = 0.01 the likelihood is too flat to tell whether the bound binds.
_NEAR_BOUNDS = np.array([0.02, 10 * ON_BOUND, 10 * ON_BOUND])


Problem = tuple[str, type[FractionalWarning]]


class ActiveBounds(NamedTuple):
    """Which of the bounds ``0.01 <= b <= d <= 2`` stopped the search."""

    lowest_b: bool
    b_at_d: bool
    highest_d: bool


def active_bounds(fit: Estimate) -> ActiveBounds:
    """The bounds at the estimate, but for those that restrictions put it on."""
    is_near = bound_distances(fit.peaks[0].parameters.memory) < _NEAR_BOUNDS
    can_leave = (BOUND_NORMALS @ fit.space.basis[:2]).any(axis=1)
    return ActiveBounds(*(is_near & can_leave).tolist())


def problems(fit: Estimate, subject: str) -> Iterator[Problem]:
    """What may mislead in a fit, as warnings that start with `subject`."""
    peak = fit.peaks[0]
    d, b = peak.parameters.memory
    if not peak.converged:
        yield (
            f"{subject} did not converge; it stopped at d = {d:.3f}, b = {b:.3f}. "
            "Raise maxiter in fit, or use fewer lags, n_initial=0 or equal_db=True.",
            ConvergenceWarning,
        )
    bounds = active_bounds(fit)
    if bounds.lowest_b or bounds.highest_d:
        yield (
            f"{subject} ends on or next to a bound (d = {d:.3g}, b = {b:.3g}), so "
            "standard errors and p-values do not hold. Use fewer lags, a lower rank "
            "or equal_db=True, or fix b.",
            MemoryRangeWarning,
        )


def origin_problems(fit: Estimate) -> Iterator[Problem]:
    """Without a level or initial rows, the first row is itself a residual."""
    jump = np.abs(fit.moments.series[0]).max()
    if fit.moments.n_initial == 0 and jump > _LARGE_JUMP:
        yield (
            f"The model starts from zero, but the first row is {jump:.0f} typical "
            "changes away from it, and that jump distorts the estimates. Use "
            "deterministic='level', or set n_initial.",
            InferenceWarning,
        )


def stability_problems(fit: Estimate, subject: str) -> Iterator[Problem]:
    """As `problems`, for a fit whose dynamics will be used."""
    p = fit.peaks[0].parameters
    if not is_stable(other_roots(p), p.memory[1]):
        yield (
            f"{subject} is explosive: a root of its characteristic polynomial lies in "
            "the unstable region, so inference and forecasts do not hold. Use a lower "
            "rank or fewer lags, or look at another peak.",
            InferenceWarning,
        )


def information_problems(information: str) -> Iterator[Problem]:
    """As `problems`, for the kind of information that `Estimate.covariance` used."""
    if information == "singular":
        yield (
            "The information matrix is singular, so some parameters are not "
            "identified at the estimate and the standard errors do not hold. Use "
            "fewer lags, a lower rank or n_initial=0.",
            InferenceWarning,
        )
