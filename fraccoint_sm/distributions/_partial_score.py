"""The limit of Qu's statistic and of the MLWS statistic, from a simulated table."""

from functools import cache
from pathlib import Path

import numpy as np

from fraccoint_sm.distributions._quantile_curve import SimulatedDistribution

EPSILONS = (0.02, 0.05)
TABLE = Path(__file__).parent / "tables" / "partial_score.npz"


@cache
def partial_score(epsilon: float) -> SimulatedDistribution:
    """The supremum over [epsilon, 1] of the limit of the partial score."""
    with np.load(TABLE) as table:
        curve = table["curves"][EPSILONS.index(epsilon)]
    return SimulatedDistribution(curve, f"Qu's limit (epsilon={epsilon:g}), simulated")
