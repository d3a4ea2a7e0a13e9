"""
Rerun the cells that differ from the paper, with the choices that it leaves open.

Run ``python docs/replication/becker2019_variants.py``. The package does not offer
these variants, so they are built from its internal parts.
"""

from collections.abc import Callable

import numpy as np
from becker2019 import PRINTED, SEED, draw
from scipy import optimize

from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.fourier import fourier_transform
from fraccoint_sm.memory.local_whittle import local_whittle
from fraccoint_sm.memory.multivariate_likelihood import (
    Objective,
    log_filter,
    multivariate_whittle,
)
from fraccoint_sm.rank.spectral.criterion import correlation_eigenvalues


def ranks(data: np.ndarray) -> np.ndarray:
    """RY02 with G at the mean d, and at each series' own d."""
    n = len(data)
    d, band = local_whittle(data, Band(int(n**0.65))).d, Band(int(n**0.6))
    w, c = fourier_transform(data, band), log_filter(band.frequencies(n))[:, None]
    smallest = [correlation_eigenvalues(w * np.exp(c * v))[1] for v in (d.mean(), d)]
    return np.array(smallest) < band.bandwidth**-0.3


def error_memory(data: np.ndarray, d: float) -> tuple[float, float, float]:
    """TMLW as it is here; with |beta| <= 10; and with the divisor m - l as well."""
    n = len(data)
    band = Band(int(n**0.75), int(n**0.5) - 1)
    w, frequencies = fourier_transform(data, band), band.frequencies(n)
    objective = Objective(w, frequencies, 1)

    def bounded(tilt: np.ndarray) -> float:
        return optimize.minimize(
            lambda p: objective(p) - tilt @ p,
            [1.0, 0.0, d],
            jac=lambda p: objective.derivatives(p)[0] - tilt,
            bounds=[(-10, 10), (-1, 1), (-1, 1)],
        ).x[1]

    tilt = 2 * np.log(frequencies).mean() / (band.size - 1) * np.array([0, 1, 1])
    return (
        multivariate_whittle(w, frequencies, 1).d[0],
        bounded(0 * tilt),
        bounded(tilt),
    )


def report(column: str, n: int, replications: int, estimate: Callable) -> None:
    """Print the mean of each variant, under cointegration and separate shifts."""
    rng = np.random.default_rng(SEED)
    for r, d in ((0.0, 0.2), (0.0, 0.4), (0.5, 0.2), (0.5, 0.4)):
        samples = (draw(r, d, n, "DIS", True, rng) for _ in range(replications))
        means = np.mean([estimate(data, d) for data in samples], axis=0)
        printed = PRINTED.loc[(r, d, n, "DIS"), column]
        print(f"{column}, r={r}, d={d}, n={n}: {means.round(3)}, printed {printed}")


if __name__ == "__main__":
    report("TRUE RY02", 250, 2000, lambda data, d: ranks(data))
    report("TMLW de bias", 1000, 300, error_memory)
