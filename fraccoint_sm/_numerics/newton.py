"""
Newton's method with a backtracking line search (Nocedal and Wright 2006, chapter 3).

A model supplies the Newton step, which is where its bounds, restrictions and repair
of an indefinite Hessian enter. SciPy's methods stop on the size of the gradient,
which says little in the flat valleys of weak cointegration. `minimize` stops on the
decrease that the step predicts, which does not depend on the parameters' units.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray

# A step that achieves less than this share of its predicted decrease has stalled.
_LEAST_PROGRESS = 0.01
_MOST_ROOT_STEPS = 100
_ROOT_TOLERANCE = 1e-9


class Iterate(Protocol):
    """A point, with whatever its model wants to keep from evaluating it."""

    @property
    def value(self) -> float:
        """The objective there."""


IterateT = TypeVar("IterateT", bound=Iterate)


class Step(NamedTuple):
    """
    The Newton step from `origin`, for gradient g and Hessian H.

    `direction` is ``-inv(H) g``, and the predicted `decrease` is ``g' inv(H) g / 2``.
    `length` is the share of the direction to take. `is_convex` is False if a zero
    gradient here would not be a minimum.
    """

    origin: FloatArray
    direction: FloatArray
    decrease: float
    length: float = 1.0
    is_convex: bool = True

    @property
    def end(self) -> FloatArray:
        """Where the step leads."""
        return self.origin + self.length * self.direction


class Settings(NamedTuple):
    """
    When to stop, and how to backtrack.

    Attributes
    ----------
    maxiter : int
        Most Newton steps.
    tolerance : float
        A predicted decrease under this is convergence.
    stall_tolerance : float
        The same, where the line search finds nothing lower.
    trials : int
        Most step lengths in one line search.
    contraction : float
        Each length over the one before.
    noise : float
        Rounding can hide a decrease under this. If a step predicts less and does
        not deliver it, the search has stalled, and no shorter step is tried.
    slack : float
        A rise under this is accepted, so that a tiny step can reach a bound.
    step_tolerance : float
        If given, a step shorter than this in every parameter is convergence too.
    """

    maxiter: int
    tolerance: float
    stall_tolerance: float
    trials: int
    contraction: float = 0.5
    noise: float = 0.0
    slack: float = 0.0
    step_tolerance: float | None = None


@dataclass
class Solution(Generic[IterateT]):
    """
    The last point evaluated, and whether it is at a minimum.

    `last_step` is the step that met the tolerance, if one did. It has not been
    evaluated; taking it about doubles the correct digits.
    """

    iterate: IterateT
    converged: bool
    last_step: Step | None = None


def minimize(
    start: IterateT,
    newton_step: Callable[[IterateT], Step | None],
    take_step: Callable[[IterateT, Step], IterateT],
    settings: Settings,
) -> Solution[IterateT]:
    """
    The local minimum below `start`.

    `newton_step` gives None where there is no step, which ends the search.
    `take_step` evaluates the end of a step, or a better point that it finds from there.
    """
    current = start
    for _ in range(settings.maxiter):
        step = newton_step(current)
        if step is None:
            break
        if _is_negligible(step, settings):
            if not step.is_convex:
                break
            return Solution(current, True, step)
        current, stalled = _line_search(current, step, take_step, settings)
        if stalled:
            is_close = step.decrease < settings.stall_tolerance
            return Solution(current, step.is_convex and is_close)
    return Solution(current, False)


def length_within(change: FloatArray, limit: float) -> float:
    """The longest step length, up to one, that keeps all of `change` within `limit`."""
    return limit / max(float(np.abs(change).max()), limit)


def increasing_roots(
    function: Callable[[FloatArray], tuple[FloatArray, FloatArray]],
    low: FloatArray,
    high: FloatArray,
) -> FloatArray:
    """
    The roots of many increasing functions at once, each within its own bracket.

    `function` gives their values and derivatives. A Newton step that leaves its
    bracket gives way to bisection, so a function with no root there leads to the
    nearer end. SciPy's vectorised Newton method has no bracket.
    """
    x = (low + high) / 2
    for _ in range(_MOST_ROOT_STEPS):
        value, derivative = function(x)
        low = np.where(value < 0, x, low)
        high = np.where(value > 0, x, high)
        previous, newton = x, x - value / derivative
        x = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
        if np.abs(x - previous).max() < _ROOT_TOLERANCE:
            break
    return x


def _is_negligible(step: Step, settings: Settings) -> bool:
    if step.decrease < settings.tolerance:
        return True
    if settings.step_tolerance is None:
        return False
    return bool(np.abs(step.direction).max() < settings.step_tolerance)


def _line_search(
    current: IterateT,
    step: Step,
    take_step: Callable[[IterateT, Step], IterateT],
    settings: Settings,
) -> tuple[IterateT, bool]:
    """The first acceptable point, or else `current`; and whether the search stalled."""
    is_noisy = step.decrease < settings.noise
    for _ in range(1 if is_noisy else settings.trials):
        trial = take_step(current, step)
        achieved = current.value - trial.value
        if achieved > -settings.slack:
            return trial, is_noisy and achieved < _LEAST_PROGRESS * step.decrease
        step = step._replace(length=step.length * settings.contraction)
    return current, True
