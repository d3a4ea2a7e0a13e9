"""
Make the shipped table of the limit of the FCVAR rank statistic.

Run ``python -m fraccoint_sm.distributions._make_fcvar_rank_table``. Every cell
uses the same random numbers, so the table is smooth in b.
"""

import numpy as np

from fraccoint_sm.distributions._fcvar_rank import LIMITS, MOST_SERIES, TABLE_PATH
from fraccoint_sm.distributions._fcvar_rank_draws import simulate_curves

SEED = 2012
B_GRID = (0.5, 0.51, 0.54, 0.59, 0.66, 0.75, 0.87, 1.0, 1.25, 1.6, 2.0)
# Few trends have the longest tails, and so get more replications.
FEW_TRENDS, FEW_REPLICATIONS, REPLICATIONS = 3, 400_000, 50_000


def main() -> None:
    """Simulate every cell and write the table."""
    curves = []
    for b in B_GRID:
        print(f"b = {b}", flush=True)
        cell = simulate_curves(MOST_SERIES, b, LIMITS, 0.0, REPLICATIONS, SEED)
        few = simulate_curves(FEW_TRENDS, b, LIMITS, 0.0, FEW_REPLICATIONS, SEED)
        cell[:, :FEW_TRENDS] = few
        curves.append(cell)
    np.savez_compressed(TABLE_PATH, b=B_GRID, curves=np.array(curves, np.float32))


if __name__ == "__main__":
    main()
