"""Local Whittle estimation of memory: plain, tapered, trimmed and exact."""

import numpy as np

from fraccoint_sm._numerics.arrays import BoolArray, ComplexArray, FloatArray
from fraccoint_sm._numerics.newton import increasing_roots
from fraccoint_sm._numerics.search import refine_grid_minimum
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.filtered_transform import Columns, FilteredTransform
from fraccoint_sm._spectral.fourier import fourier_transform, taper_variance_factor
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm._spectral.trends import detrend

EXACT_BOUNDS = (-1.0, 3.0)
MEMORY_GRID = np.arange(EXACT_BOUNDS[0], EXACT_BOUNDS[1] + 0.1, 0.125)
# Finer where the estimate of the level changes, which can make a narrow local minimum.
_GRID = np.union1d(MEMORY_GRID, [0.5625, 0.6875])


def memory_variance(band: Band, taper: int = 0) -> float:
    """
    Finite-sample variance of a local Whittle estimate, ``Phi / (4 sum nu**2)``.

    Theorem 3 of Chen and Hurvich (2006) has m in place of the sum, its limit; see
    their Remark 2.
    """
    logs = np.log(band.indices + taper / 2)
    return taper_variance_factor(taper) / float(4 * band.size * logs.var())


def whittle_bounds(diff: int) -> tuple[float, float]:
    """Bounds for the differences: well outside the valid range, so they seldom bind."""
    return -1.5 - diff, 2.0


def solve_local_whittle(
    power: FloatArray, frequencies: FloatArray, bounds: tuple[float, float]
) -> FloatArray:
    """
    Minimise the local Whittle objective for each column of a periodogram.

    With nu the centred log frequencies, the objective (Chen and Hurvich 2006,
    equation 13) is ``R(d) = log mean(exp(2 d nu) I)``. It is convex, so its minimum is
    the one root of R'. Under the weights ``exp(2 d nu) I``, R' is twice the mean of nu
    and R'' four times its variance.
    """
    nu = np.log(frequencies)
    nu -= nu.mean()
    powers_of_nu = np.stack([np.ones_like(nu), nu, nu**2])

    def derivatives(d: FloatArray) -> tuple[FloatArray, FloatArray]:
        weights = np.exp(np.multiply.outer(2 * d, nu))
        weights *= power.T
        total, first, second = powers_of_nu @ weights.T
        mean = first / total
        variance = np.maximum(second / total - mean**2, 1e-12)
        return 2 * mean, 4 * variance

    # The bracket is wider than the bounds so that a corner is reached exactly.
    low = np.full(power.shape[1], bounds[0] - 0.5)
    high = np.full(power.shape[1], bounds[1] + 0.5)
    return np.clip(increasing_roots(derivatives, low, high), *bounds)


def whittle_from_transform(
    transform: ComplexArray, band: Band, nobs: int, diff: int = 0, taper: int = 0
) -> Memory:
    """Estimates from the transform of `nobs` differenced rows, with `diff` added."""
    frequencies = band.frequencies(nobs, taper)
    bounds = whittle_bounds(diff)
    power = transform.real**2 + transform.imag**2
    d = solve_local_whittle(power, frequencies, bounds)
    whitened = transform * np.exp(np.multiply.outer(np.log(frequencies), d))
    on_bound = (d <= bounds[0]) | (d >= bounds[1])
    return _memory(d + diff, whitened, memory_variance(band, taper), on_bound)


def local_whittle(x: FloatArray, band: Band, diff: int = 0, taper: int = 0) -> Memory:
    """Local Whittle estimates for the columns of `x`, from tapered differences."""
    differenced = np.diff(x, diff, axis=0)
    transform = fourier_transform(differenced, band, taper)
    return whittle_from_transform(transform, band, len(differenced), diff, taper)


def level_weight(d: FloatArray | float) -> FloatArray:
    """
    Weight of the first value, against the mean, as the estimate of the level.

    The mean is the better estimate up to d = 1/2 and the first value from
    d = 3/4; between them the weight rises smoothly (Shimotsu 2010).
    """
    return np.sin(2 * np.pi * np.minimum(np.maximum(d - 0.5, 0.0), 0.25)) ** 2


class LevelFreeTransform:
    """
    Transforms of fractional differences of series whose level is unknown.

    Parameters
    ----------
    x : ndarray
        Rows by series.
    band : Band
        The frequencies wanted.
    terms : int
        Powers of time to remove first; 0 takes the level to be zero.
    """

    def __init__(self, x: FloatArray, band: Band, terms: int = 1) -> None:
        self.band, self.nobs = band, len(x)
        centred = np.empty((len(x), x.shape[1] + 1), order="F")
        centred[:, -1] = 1.0
        detrend(x, terms, out=centred[:, :-1])
        self._first = centred[0].copy() if terms > 0 else np.zeros(centred.shape[1])
        self._transform = FilteredTransform(centred, band)

    def __call__(self, d: float, column: int) -> ComplexArray:
        """One series' transform at one d."""
        series, constant = self._transform(d, [column, -1]).T
        return series - level_weight(d) * self._first[column] * constant

    def over(self, grid: FloatArray, column: int | None = None) -> ComplexArray:
        """Transforms on a grid, of all series or one: grid by frequencies by series."""
        columns: Columns = slice(None) if column is None else [column, -1]
        both = self._transform.over(grid, columns).swapaxes(1, 2)
        series, first = both[:, :-1], self._first[columns][:-1]
        if grid.max() > 0.5:
            series -= (
                np.multiply.outer(level_weight(grid), first)[..., None] * both[:, -1:]
            )
        return series.swapaxes(1, 2)


def exact_local_whittle(x: FloatArray, band: Band, terms: int = 1) -> Memory:
    """Exact local Whittle estimates, after removing `terms` powers of time."""
    return minimize_exact_objective(LevelFreeTransform(x, band, terms))


def minimize_exact_objective(transform: LevelFreeTransform) -> Memory:
    """
    Exact local Whittle estimates (Shimotsu 2010), at the global minimum.

    The first step scans the whole range of d, and the second refines each
    local minimum that could be the lowest.
    """
    band = transform.band
    jacobian = 2 * np.log(band.frequencies(transform.nobs)).mean()

    def objective(grid: FloatArray, column: int | None = None) -> FloatArray:
        power = _total_power(transform.over(grid, column))
        return np.log(power) - grid[:, None] * jacobian

    def refine(column: int, values: FloatArray) -> float:
        return refine_grid_minimum(
            lambda d: objective(np.array([d]), column).item(),
            _GRID,
            values,
            vectorized=lambda grid: objective(grid, column)[:, 0],
        )[0]

    # Blocks of the grid keep the working arrays smaller than the data.
    pieces = np.array_split(_GRID, min(1 + band.size // 1000, len(_GRID)))
    scan = np.concatenate([objective(piece) for piece in pieces])
    d = np.array([refine(i, values) for i, values in enumerate(scan.T)])
    whitened = np.column_stack([transform(value, i) for i, value in enumerate(d)])
    on_bound = (d < EXACT_BOUNDS[0] + 1e-5) | (d > EXACT_BOUNDS[1] - 1e-5)
    return _memory(d, whitened, memory_variance(band), on_bound)


def differences_serve(d: FloatArray, terms: int) -> BoolArray:
    """
    Whether estimates from first differences are as good as exact ones.

    Well below d = 1 they are noisier. That is still the lesser evil where a trend
    has to be removed, which biases the exact estimates downward.
    """
    return (d > (0.5 if terms > 1 else 0.9)) & (d < 1.75)


def nonstationary_memory(x: FloatArray, band: Band, terms: int) -> Memory:
    """Quick estimates from first differences if all serve, and otherwise exact ones."""
    if 2 * band.bandwidth < len(x):
        memory = local_whittle(x, band, diff=1)
        if differences_serve(memory.d, terms).all():
            return memory
    return exact_local_whittle(x, band, terms)


def _total_power(transforms: ComplexArray) -> FloatArray:
    parts = transforms.swapaxes(1, 2).view(float)
    return np.maximum(np.einsum("gsj,gsj->gs", parts, parts), np.finfo(float).tiny)


def _memory(
    d: FloatArray, whitened: ComplexArray, variance: float, on_bound: BoolArray
) -> Memory:
    """
    Two estimates are correlated by the squared coherence of their series.

    This is Theorem 4 of Chen and Hurvich (2006).
    """
    spectrum = whitened.T @ whitened.conj() / len(whitened)
    power = spectrum.diagonal().real
    scale = np.sqrt(power)
    coherence = np.abs(spectrum / scale / scale[:, None]) ** 2
    return Memory(d, variance * coherence, 2 * np.pi * power, on_bound)
