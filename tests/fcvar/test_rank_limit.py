"""The parts from which the limit of the rank statistic is simulated."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate
from statsmodels.tsa.coint_tables import c_sjt

from fraccoint_sm.distributions import _fcvar_rank_draws as draws
from fraccoint_sm.distributions._quantile_curve import SimulatedDistribution
from tests.fcvar.support import partial_out
from tests.support import assert_rate


@pytest.mark.parametrize("b", [0.7, 1.4])
def test_kernel_by_quadrature(b):
    """The kernel (u - s)**(b - 1) on three steps, over its norm on the square."""

    def cell(i, j):
        def over_s(u):
            return (max(u - j / 3, 0) ** b - max(u - (j + 1) / 3, 0) ** b) / b

        return 3 * integrate.quad(over_s, i / 3, (i + 1) / 3)[0]

    square = integrate.quad(lambda v: (1 - v) * v ** (2 * b - 2), 0, 1)[0]
    expected = np.array([[cell(i, j) for j in range(3)] for i in range(3)])
    assert_allclose(draws._kernel(b, 3), expected / np.sqrt(square), rtol=1e-6)


@pytest.mark.parametrize("order", [-0.45, 0.0, 1.3])
def test_powers_by_quadrature(order):
    cells = [
        integrate.quad(lambda u: u**order, i / 4, (i + 1) / 4)[0] for i in range(4)
    ]
    norm = np.sqrt(integrate.quad(lambda u: u ** (2 * order), 0, 1)[0])
    assert_allclose(draws._power(order, 4), 2 * np.array(cells) / norm, rtol=1e-6)
    assert not draws._power(-0.7, 4).any()


@pytest.mark.parametrize("limit", ["n", "ci", "co"])
def test_statistic_is_an_explained_sum_of_squares(limit):
    rng = np.random.default_rng(0)
    f, shocks = rng.standard_normal((20, 6)), rng.standard_normal((20, 3))
    expected = []
    for m in (1, 2, 3):
        regressors = {
            "n": f[:, 3 : 3 + m],
            "ci": f[:, [0, *range(3, 3 + m)]],
            "co": partial_out(f[:, 2 : 2 + m], f[:, [1]]),
        }[limit]
        explained = shocks[:, :m] - partial_out(shocks[:, :m], regressors)
        expected.append(np.sum(explained**2))
    found = draws._statistics((f.T @ f)[None], (f.T @ shocks)[None], limit)
    assert_allclose(found[0], expected)


def test_moments_obey_the_ito_isometry_however_few_the_steps():
    """For F of unit norm, the elements of int F dW' are centred and orthonormal."""
    rng, kernel = np.random.default_rng(0), draws._kernel(0.8, 2)
    powers = draws._power(-0.3, 2)[None]
    batches = [draws._draw_moments(kernel, powers, 2, rng) for _ in range(200)]
    gram, score = (np.concatenate(part) for part in zip(*batches, strict=True))
    score = score.reshape(len(score), -1)
    products = score[:, :, None] * score[:, None]
    for values, mean in [(gram, np.eye(3)), (score, 0), (products, np.eye(6))]:
        error = values.std(axis=0) / np.sqrt(len(values))
        assert (np.abs(values.mean(axis=0) - mean) <= 4 * error + 1e-12).all()


def test_draws_at_unit_memory_give_johansens_tables():
    """The tabulated points are statsmodels' `c_sjt`."""
    curves = draws.simulate_curves(2, 1.0, ["n", "co"], 0.0, 10_000, 0)
    levels = np.array([0.1, 0.05, 0.01])
    for curve, order in zip(curves[:, 1], (-1, 0), strict=True):
        tails = SimulatedDistribution(curve, "").sf(c_sjt(2, order))
        assert_rate(tails, levels, levels, 10_000)
