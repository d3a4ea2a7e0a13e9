import numpy as np
import pytest
import statsmodels.api as sm

import fraccoint_sm as fc
from fraccoint_sm._numerics.search import refine_grid_minimum
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm.memory.local_whittle import (
    exact_local_whittle,
    local_whittle,
    nonstationary_memory,
)
from tests.support import assert_rate, literal_filter, literal_whittle


@pytest.mark.parametrize(("diff", "trim"), [(0, 0), (1, 0), (2, 0), (0, 5), (1, 5)])
def test_local_whittle_minimises_the_literal_objective(diff, trim):
    x = fc.simulate.arfima(300, [0.3, 0.8], rng=1)
    expected = [literal_whittle(series, trim + 1, 40, diff) for series in x.T]
    actual = local_whittle(x, Band(40, trim), diff, diff)
    np.testing.assert_allclose(actual.d, expected, atol=1e-6)


def test_reference_values(rv):
    x = rv[["rv"]].to_numpy()
    estimates = [
        local_whittle(x, Band(240)),
        local_whittle(x, Band(240), 1, 1),
        exact_local_whittle(x, Band(240)),
        local_whittle(x, Band(558, 66)),
    ]
    expected = [0.583456, 0.606056, 0.590652, 0.546629]
    np.testing.assert_allclose([e.d[0] for e in estimates], expected, atol=1e-6)


@pytest.mark.parametrize("d", [-0.3, 0.62, 1.0, 1.9])
def test_exact_estimate_is_the_global_minimum_of_the_literal_objective(d):
    x = fc.simulate.arfima(80, d, rng=2) + 50

    def objective(d):
        weight = 0.5 * (1 + np.cos(4 * np.pi * np.clip(d, 0.5, 0.75)))
        filtered = literal_filter(x - weight * x.mean() - (1 - weight) * x[0], d)
        power = np.abs(np.fft.fft(filtered)[1:21]) ** 2
        return (
            np.log(power.mean()) - 2 * d * np.log(np.arange(1, 21) * np.pi / 40).mean()
        )

    estimate = exact_local_whittle(x[:, None], Band(20)).d[0]
    assert objective(estimate) <= min(map(objective, np.arange(-0.995, 3, 0.02)))


def test_the_level_of_the_nile_makes_no_false_minimum():
    nile = sm.datasets.nile.load_pandas().data[["volume"]].to_numpy()
    # With the level left in, the objective has its minima near 0 and near 1.
    estimate = exact_local_whittle(nile, Band(19)).d
    assert 0.4 < estimate[0] < 0.65
    np.testing.assert_allclose(
        exact_local_whittle(nile - 900, Band(19)).d, estimate, 1e-6
    )


@pytest.mark.parametrize(
    ("estimator", "d"),
    [
        (lambda x: local_whittle(x, Band(60, 4)), 0.3),
        (lambda x: local_whittle(x, Band(60), 1, 1), 1.2),
        (lambda x: exact_local_whittle(x, Band(60)), 1.6),
    ],
    ids=["trimmed", "tapered", "exact"],
)
def test_intervals_cover(estimator, d):
    memory = estimator(fc.simulate.arfima(600, [d] * 400, rng=3))
    assert_rate(np.mean(np.abs(memory.d - d) < 1.96 * memory.bse), 0.95, 0.95, 400)


def test_joint_covariance_matches_the_simulated_correlation(rng):
    cov = [[1, 0.8], [0.8, 1]]
    fits = [
        local_whittle(
            fc.simulate.arfima(500, [1, 0.7], cov=cov, rng=rng), Band(60), 1, 1
        )
        for _ in range(400)
    ]
    simulated = np.corrcoef([fit.d for fit in fits], rowvar=False)[0, 1]
    stated = np.mean([fit.cov[0, 1] / fit.cov[0, 0] for fit in fits])
    assert stated == pytest.approx(0.64, abs=0.03)
    assert simulated == pytest.approx(stated, abs=0.1)


def test_a_bound_is_flagged():
    x = np.diff(fc.simulate.arfima(500, [0.0, 3.2], rng=0), 3, axis=0)
    assert exact_local_whittle(x, Band(200)).on_bound.tolist() == [True, False]


@pytest.mark.parametrize("d", [0.1, 1.0, 2.3])
def test_nonstationary_memory_is_right_outside_the_range_of_differences(d):
    x = fc.simulate.arfima(4000, [d], rng=4) + 10
    assert nonstationary_memory(x, Band(200), 1).d == pytest.approx(d, abs=0.11)


def test_search_finds_a_deeper_valley_than_the_best_grid_point():
    def objective(x):
        return np.minimum((x - 1) ** 2, 4 * (x - 3.5) ** 2 - 0.1)

    grid = np.arange(6.0)
    assert refine_grid_minimum(objective, grid, objective(grid)) == pytest.approx(
        (3.5, -0.1)
    )
