"""Chen and Hurvich's two rules for the rank, and the edges of the subspaces."""

import numpy as np
from scipy import special

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.rank.chen_hurvich.estimation import Estimate


def significant_falls(memory: Memory, signif: float) -> list[int]:
    """
    Numbers of directions before each significant fall in memory (2006, section 8).

    The paper leaves the threshold open. Ours is the Bonferroni point for the q - 1
    differences, with their largest variance (Corollary 2).
    """
    falls = -np.diff(memory.d)
    z = -special.ndtri(signif / len(falls))
    return (np.flatnonzero(falls > z * np.sqrt(2) * memory.bse[0]) + 1).tolist()


def gap_rank(memory: Memory, signif: float) -> int:
    """The number of directions after the first significant fall."""
    count = len(memory.d)
    return count - min(significant_falls(memory, signif), default=count)


def criterion_rank(eigenvalues: FloatArray, penalty: float) -> int:
    """
    The u from 1 to q - 1 that minimises L(u) (2003, equation 21).

    L falls for as long as the next smallest eigenvalue is under the penalty V(n).
    """
    return int(np.clip(np.sum(eigenvalues < penalty), 1, len(eigenvalues) - 1))


def default_penalty(estimate: Estimate) -> float:
    """Our V(n), which follows the units of the data; the paper leaves it open."""
    share = np.sqrt(estimate.bandwidth / estimate.nobs)
    return float(estimate.eigenvalues.mean() * share)
