"""A well-scaled copy of a regression's data, and the way back to its units."""

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.linear_algebra import column_scale


def precondition(
    y: FloatArray, x: FloatArray, deterministic: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """
    Sweep the later blocks out of the earlier ones, and scale every column.

    Returns the new columns, and the matrix that makes them from the old. A tight
    relation then never has to be found as the difference of two large numbers.
    """
    data = np.concatenate([y.T, x.T, deterministic.T]).T
    count, width = y.shape[1] + x.shape[1], data.shape[1]
    mix = np.eye(width)

    def sweep(targets: slice | list[int], by: slice) -> None:
        unit = column_scale(data[:, by])
        slopes = np.linalg.lstsq(data[:, by] / unit, data[:, targets], rcond=None)[0]
        slopes /= unit[:, None]
        data[:, targets] -= data[:, by] @ slopes
        mix[:, targets] -= mix[:, by] @ slopes

    varying = [i for i in range(width) if i != count]
    means = data[:, varying].mean(axis=0)
    data[:, varying] -= means
    mix[count, varying] = -means / data[0, count]
    if width > count + 1:
        sweep(slice(count), slice(count + 1, None))
    sweep(slice(y.shape[1]), slice(y.shape[1], count))
    scale = column_scale(data)
    return data / scale, mix / scale


def coefficient_map(mix: FloatArray, relations: int) -> tuple[FloatArray, FloatArray]:
    """
    The coefficients in the data's units, as ``offset + matrix @ weights``.

    The weights are those of the later new columns in each error, relation by
    relation; zero weights give least squares.
    """
    scales = mix.diagonal()[:relations]
    offset = -mix[relations:, :relations] / scales
    return offset.T.ravel(), np.kron(np.diag(-1 / scales), mix[relations:, relations:])


def unknowns(r: int, k: int) -> float:
    """
    What Bartlett's factor for a regression counts.

    For each regressor: the slope, the shock conditioned on, and the memory.
    """
    return 3 * k + r + 0.5
