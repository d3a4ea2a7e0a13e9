"""
Make the shipped table of the variance ratio distribution.

Run ``python -m fraccoint_sm.distributions._make_variance_ratio_table``. Every
cell uses the same random numbers, so the table is smooth in d and in n.
"""

import itertools

import numpy as np

from fraccoint_sm._spectral.trends import TREND_TERMS
from fraccoint_sm.distributions._variance_ratio import TABLE_PATH, TABLE_TRENDS
from fraccoint_sm.distributions._variance_ratio_draws import (
    draw_shocks,
    quadratic_forms,
    simulate_curves,
)

SEED = 2010
REPLICATIONS = 50_000
D1_GRID = (0.1, 1.0)
# Dense near d = 1/2, where long samples converge only as n**(1 - 2d).
D_GRID = (0.5, 0.53, 0.57, 0.62, 0.7, 0.8, 0.9, 1.0, 1.2, 1.45, 1.7, 2.0)
NOBS_GRID = (30, 37, 50, 80, 160, 400, 1000, 3000, 10**4, 10**5, 10**6, 10**7, 10**8)


def main() -> None:
    """Simulate every cell and write the table."""
    shocks = list(draw_shocks(TABLE_TRENDS, REPLICATIONS, SEED))
    axes = (D1_GRID, tuple(TREND_TERMS.values()), D_GRID, NOBS_GRID)
    curves = []
    for d1, terms, d in itertools.product(*axes[:3]):
        print(f"d1 = {d1}, deterministic terms = {terms}, d = {d}", flush=True)
        for nobs in NOBS_GRID:
            forms = quadratic_forms(TABLE_TRENDS, d, d1, int(terms), nobs)
            curves.append(simulate_curves(forms, shocks))
    shape = (*map(len, axes), *curves[0].shape)
    np.savez_compressed(
        TABLE_PATH,
        d1=D1_GRID,
        d=D_GRID,
        nobs=NOBS_GRID,
        curves=np.reshape(curves, shape).astype(np.float32),
    )


if __name__ == "__main__":
    main()
