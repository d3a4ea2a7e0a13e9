"""
Make the table behind `partial_score`.

Run ``python -m fraccoint_sm.distributions._make_partial_score_table``.

With ``nu(s) = 1 + log(s)``, the limit process is the integral of ``nu dW`` up to
r, less its projection on the two scores that estimation sets to zero: those of
G, ``W(1)``, and of d, the whole integral.
"""

import numpy as np
from scipy import special

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.distributions._partial_score import EPSILONS, TABLE
from fraccoint_sm.distributions._quantile_curve import fit_quantile_curves

SEED = 2011
DRAWS = 400_000
STEPS = 1000
_BATCH = 2000


def draw_suprema(
    draws: int, rng: np.random.Generator, steps: int = STEPS
) -> FloatArray:
    """Draws of the supremum: one column for each of `EPSILONS`."""
    r = np.unique(np.concatenate([np.geomspace(min(EPSILONS), 1, steps), EPSILONS]))
    # The integrals up to r of nu and of its square.
    mean, energy = r * np.log(r), r * (1 + np.log(r) ** 2)
    variance, covariance = np.diff(energy, prepend=0), np.diff(mean, prepend=0)
    loading = covariance / variance
    unexplained = np.sqrt(1 - loading @ covariance)
    sums = rng.standard_normal((draws, len(r))) * np.sqrt(variance)
    level = sums @ loading + unexplained * rng.standard_normal(draws)
    sums = np.cumsum(sums, axis=1)
    size = np.abs(sums - np.outer(level, mean) - np.outer(sums[:, -1], energy))
    columns = []
    for first in np.searchsorted(r, EPSILONS):
        # Brownian motion peaks -zeta(1/2) / sqrt(2 pi) = 0.58 steps' standard
        # deviations above the highest point of a grid.
        overshoot = -(special.zetac(0.5) + 1) * np.sqrt(variance / (2 * np.pi))
        overshoot[0] = overshoot[1]
        columns.append((size[:, first:] + overshoot[first:]).max(axis=1))
    return np.column_stack(columns)


def main() -> None:
    """Simulate, and write the table."""
    rng = np.random.default_rng(SEED)
    draws = np.concatenate([draw_suprema(_BATCH, rng) for _ in range(DRAWS // _BATCH)])
    np.savez(TABLE, curves=fit_quantile_curves(draws))


if __name__ == "__main__":
    main()
