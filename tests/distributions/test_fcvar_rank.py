"""The limit of the rank statistic, against known cases and a literal simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.coint_tables import c_sjt

from fraccoint_sm.distributions._fcvar_rank import LIMITS, strong_limit, weak_degrees
from fraccoint_sm.distributions._fcvar_rank_draws import simulate_curves
from fraccoint_sm.distributions._quantile_curve import SimulatedDistribution
from tests.support import assert_rate, literal_filter

LEVELS = np.array([0.1, 0.05, 0.01])


@pytest.mark.parametrize(("limit", "order"), [("n", -1), ("co", 0)])
def test_johansens_critical_values(limit, order):
    for trends in range(1, 13):
        ours = strong_limit(trends, 1.0, limit).isf(LEVELS)
        assert_allclose(ours, c_sjt(trends, order), rtol=0.01)


def test_johansens_critical_values_with_a_restricted_constant():
    # MacKinnon, Haug and Michelis (1999), at 5%.
    ours = [strong_limit(trends, 1.0, "ci").isf(0.05) for trends in range(1, 6)]
    assert_allclose(ours, [9.16, 20.26, 35.19, 54.08, 76.97], rtol=0.01)


@pytest.mark.parametrize("limit", LIMITS)
def test_it_joins_the_chi_squared_at_one_half(limit):
    for trends in (1, 2, 5, 12):
        points = stats.chi2.isf(LEVELS, weak_degrees(trends, limit))
        tails = strong_limit(trends, 0.5, limit).sf(points)
        assert_rate(tails, LEVELS, LEVELS, 50_000)


@pytest.mark.parametrize(
    ("b", "gap"), [(0.85, 0.0), (1.4, 0.0), (0.9, 0.2), (0.95, 1.0)]
)
def test_against_fractional_random_walks(rng, b, gap):
    steps, count = 300, 3000
    shocks = rng.standard_normal((steps, count * 2))
    walks = literal_filter(shocks, -b) - shocks
    e, f = (x.reshape(steps, count, 2).swapaxes(0, 1) for x in (shocks, walks))
    constant = np.tile(literal_filter(np.ones((steps, 1)), gap), (count, 1, 1))
    basis = np.linalg.qr(np.concatenate([f, constant], axis=2))[0]
    draws = np.sum((basis.swapaxes(1, 2) @ e) ** 2, axis=(1, 2))
    levels = np.array([0.5, 0.05])
    rates = np.mean(draws[:, None] > strong_limit(2, b, "ci", gap).isf(levels), axis=0)
    assert_rate(rates, levels, levels, count)


def test_table_between_its_nodes_is_what_the_generator_gives():
    curves = simulate_curves(2, 0.56, LIMITS, 0.0, 30_000, seed=1)
    for limit, curve in zip(LIMITS, curves, strict=True):
        points = strong_limit(2, 0.56, limit).isf(LEVELS)
        tails = SimulatedDistribution(curve[1], "").sf(points)
        assert_rate(tails, LEVELS, LEVELS, 30_000)


@pytest.mark.parametrize(("trends", "b"), [(13, 1.0), (2, 2.1), (2, 0.4)])
def test_past_the_edge_is_refused(trends, b):
    with pytest.raises(ValueError, match="must be"):
        strong_limit(trends, b, "n")
