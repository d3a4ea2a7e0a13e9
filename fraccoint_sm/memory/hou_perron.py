"""Local Whittle estimation with a term for level shifts (Hou and Perron 2014)."""

import numpy as np
from scipy import optimize

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.memory.local_whittle import solve_local_whittle

# At d = 1 memory and shifts have one spectrum, and cannot be told apart.
_BOUNDS = (-1.0, 0.99)
_D_GRID = np.linspace(-0.9, 0.9, 10)
_LOG_RATIO_BOUNDS = (-25.0, 12.0)
_LOG_RATIO_GRID = np.arange(-14.0, 4.0, 2.0)


def hou_perron(transform: ComplexArray, band: Band, nobs: int, diff: int = 0) -> Memory:
    """
    Fit the spectrum ``G (lambda**-2d + theta lambda**-2 / n)`` to each column.

    The covariance allows for the estimation of theta, even where it is zero.
    """
    frequencies = band.frequencies(nobs)
    logs = np.log(frequencies / frequencies[-1])
    power = transform.real**2 + transform.imag**2
    plain = solve_local_whittle(power, frequencies, _BOUNDS)
    fits = [_fit(p / p.mean(), logs, d) for p, d in zip(power.T, plain, strict=True)]
    d = np.array([fit[0] for fit in fits])
    shapes = np.column_stack([_shape(*fit, logs) for fit in fits])
    whitened = transform / np.sqrt(shapes)
    level = np.mean(np.abs(whitened) ** 2, axis=0)
    whitened /= np.sqrt(level * band.size)
    coherence = np.abs(whitened.T @ whitened.conj()) ** 2
    influence = np.column_stack([_influence(*fit, logs) for fit in fits])
    return Memory(
        d + diff,
        coherence * (influence.T @ influence),
        2 * np.pi * level * frequencies[-1] ** (2 * d),
        (d <= _BOUNDS[0] + 1e-6) | (d >= _BOUNDS[1] - 1e-6),
    )


def _shape(d: float, ratio: float, logs: FloatArray) -> FloatArray:
    """The spectrum, with `ratio` that of shifts to memory at the top frequency."""
    return np.exp(-2 * d * logs) + ratio * np.exp(-2 * logs)


def _fit(power: FloatArray, logs: FloatArray, plain: float) -> tuple[float, float]:
    """The best d and ratio: from the best point of a grid, or with no shifts."""
    shifts = np.exp(-2 * logs)

    def value(shape: FloatArray) -> FloatArray:
        return np.log(np.mean(power / shape, axis=-1)) + np.log(shape).mean(axis=-1)

    def objective(point: FloatArray) -> tuple[float, FloatArray]:
        memory, rest = np.exp(-2 * point[0] * logs), np.exp(point[1]) * shifts
        shape = memory + rest
        scaled = power / shape
        score = (1 - scaled / scaled.mean()) / shape / len(logs)
        return float(value(shape)), np.array([-2 * score * logs @ memory, score @ rest])

    terms = np.outer(np.exp(_LOG_RATIO_GRID), shifts)
    scan = np.array([value(np.exp(-2 * d * logs) + terms) for d in _D_GRID])
    row, column = np.unravel_index(np.argmin(scan), scan.shape)
    # The second start finds a shallow minimum beside the plain estimate, which
    # the grid is too coarse to see.
    starts = [
        (_D_GRID[row], _LOG_RATIO_GRID[column]),
        (plain, 2 * (1 - plain) * logs[0]),
    ]
    candidates = [(plain, 0.0)]
    for start in starts:
        found = optimize.minimize(
            objective,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=[_BOUNDS, _LOG_RATIO_BOUNDS],
            options={"ftol": 1e-15, "gtol": 1e-10},
        )
        candidates.append((found.x[0], np.exp(found.x[1])))
    return min(candidates, key=lambda fit: float(value(_shape(fit[0], fit[1], logs))))


def _influence(d: float, ratio: float, logs: FloatArray) -> FloatArray:
    """
    The weight of each standardised periodogram ordinate in the error of d.

    It is the efficient score: the derivative of the log spectrum in d, net of
    those in G (a constant) and in theta, over its sum of squares.
    """
    shape = _shape(d, ratio, logs)
    d_score = -2 * logs * np.exp(-2 * d * logs) / shape
    theta_score = np.exp(-2 * logs) / shape
    d_score -= d_score.mean()
    theta_score -= theta_score.mean()
    d_score -= theta_score * (theta_score @ d_score) / (theta_score @ theta_score)
    return d_score / (d_score @ d_score)
