import numpy as np
import pytest

from fraccoint_sm._spectral.directions import (
    purging_weights,
    variance_ratio_eigenvectors,
)
from fraccoint_sm._spectral.memory import Memory, clearly_differ
from tests.support import literal_filter


def test_purging_is_least_squares_on_the_later_directions(rng):
    w = rng.normal(size=(10, 3)) + 1j * rng.normal(size=(10, 3))
    moments, expected = (w.conj().T @ w).real, np.eye(3)
    expected[1:, 0] = -np.linalg.solve(moments[1:, 1:], moments[1:, 0])
    expected[2, 1] = -moments[2, 1] / moments[2, 2]
    np.testing.assert_allclose(purging_weights(w), expected, atol=1e-12)


def test_eigenvectors_solve_nielsens_equation_15(rng):
    z = rng.normal(size=(60, 3)).cumsum(axis=0) * [1, 10, 0.1]
    summed = literal_filter(z, -0.1)
    a, b = z.T @ z, summed.T @ summed
    values, vectors = variance_ratio_eigenvectors(z, 0.1)
    np.testing.assert_allclose(
        values, np.sort(np.linalg.eigvals(np.linalg.solve(b, a)))
    )
    np.testing.assert_allclose(vectors.T @ b @ vectors, np.eye(3), atol=1e-10)
    np.testing.assert_allclose(vectors.T @ a @ vectors, np.diag(values), atol=1e-10)


def test_standard_errors_are_roots_of_the_diagonal():
    memory = Memory(np.zeros(2), np.array([[4.0, 1.0], [1.0, 9.0]]), None, None)
    assert memory.bse.tolist() == [2, 3]


@pytest.mark.parametrize(
    ("gap", "se", "expected"),
    [(0.25, 0.0, False), (-0.251, 0.0, True), (0.56, 0.1, False), (0.57, 0.1, True)],
)
def test_a_clear_gap_is_a_quarter_and_four_errors_of_a_difference(gap, se, expected):
    assert clearly_differ(gap, se) == expected
