import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import fraccoint_sm as fc
from fraccoint_sm.memory.multivariate_likelihood import Objective, multivariate_whittle
from tests.support import literal_transform

INDICES = np.arange(3, 41)
FREQUENCIES = 2 * np.pi * INDICES / 300


def literal_objective(params, w, rank):
    """Section 4 of Becker et al. (2019), with the inverse of Lambda."""
    q = w.shape[1]
    d, b = params[-q:], np.eye(q)
    b[:rank, rank:] = -params[:-q].reshape(rank, q - rank)
    omega = np.zeros((q, q))
    for row, freq in zip(w, FREQUENCIES, strict=True):
        inverse = np.diag(1 / (freq**-d * np.exp(1j * (np.pi - freq) * d / 2)))
        omega += (inverse @ b @ np.outer(row, row.conj()) @ b.T @ inverse.conj()).real
    return (
        np.log(np.linalg.det(omega / len(w))) - 2 * d.sum() * np.log(FREQUENCIES).mean()
    )


@given(seed=st.integers(0, 999), rank=st.integers(0, 3))
def test_value_and_derivatives(seed, rank):
    rng = np.random.default_rng(seed)
    w = literal_transform(rng.normal(size=(300, 4)), INDICES)
    params = rng.uniform(-0.5, 0.5, rank * (4 - rank) + 4)
    objective = Objective(w, FREQUENCIES, rank)
    assert objective(params) == pytest.approx(literal_objective(params, w, rank))
    gradient, hessian = objective.derivatives(params)
    for step, slope, row in zip(np.eye(len(params)), gradient, hessian, strict=True):
        up, down = params + 1e-5 * step, params - 1e-5 * step
        assert (objective(up) - objective(down)) / 2e-5 == pytest.approx(
            slope, abs=1e-7
        )
        change = objective.derivatives(up)[0] - objective.derivatives(down)[0]
        np.testing.assert_allclose(change / 2e-5, row, atol=1e-6)


@pytest.mark.parametrize("rank", [0, 1, 2])
def test_fit_is_the_minimum_of_the_literal_objective(rank):
    coef = np.array([[2.0, -1.0], [0.5, 3.0]])[:rank, : 3 - rank]
    truth = np.r_[coef.ravel(), [-0.2] * rank, [0.45] * (3 - rank)]
    data = fc.simulate.arfima(300, truth[-3:], cov=0.3 + 0.7 * np.eye(3), rng=0)
    if rank:
        data[:, :rank] += data[:, rank:] @ coef.T
    w = literal_transform(data, INDICES)
    expected = optimize.minimize(literal_objective, truth, (w, rank))
    fit = multivariate_whittle(w, FREQUENCIES, rank)
    assert fit.converged
    np.testing.assert_allclose(np.r_[fit.coef.ravel(), fit.d], expected.x, atol=1e-4)
    assert fit.llf == pytest.approx(-len(w) * (expected.fun + 3 * np.log(np.pi * np.e)))
