import numpy as np
import pytest
from scipy import linalg

import fraccoint_sm as fc
from fraccoint_sm._numerics.linear_algebra import fix_signs, normalizing_rows
from fraccoint_sm._spectral.directions import variance_ratio_eigenvectors
from fraccoint_sm._spectral.trends import detrend
from tests.support import literal_filter


@pytest.mark.parametrize("terms", [1, 2, 4])
def test_detrend_is_least_squares(terms, rng):
    x, design = rng.normal(size=(50, 2)), np.vander(np.arange(50.0), terms)
    expected = x - design @ np.linalg.lstsq(design, x, rcond=None)[0]
    np.testing.assert_allclose(detrend(x, terms), expected, atol=1e-9)


def test_variance_ratio_eigenproblem(rng):
    z = rng.normal(size=(80, 3)).cumsum(axis=0)
    summed = literal_filter(z, -0.3)
    values, vectors = variance_ratio_eigenvectors(z, 0.3)
    np.testing.assert_allclose(values, linalg.eigvalsh(z.T @ z, summed.T @ summed))
    np.testing.assert_allclose(
        vectors.T @ summed.T @ summed @ vectors, np.eye(3), atol=1e-9
    )


def test_a_tight_relation_among_very_persistent_series_is_found():
    z = fc.simulate.triangular(200_000, 2.0, dx=2.2, de=0.0, rng=0).to_numpy()
    values, vectors = variance_ratio_eigenvectors(detrend(z, 1), 0.1)
    assert values[1] == pytest.approx(0.98, abs=0.01)
    assert vectors[1, 1] / vectors[0, 1] == pytest.approx(-2, abs=1e-6)


@pytest.mark.parametrize("leg", [0.99, 1.01])
def test_a_spread_keeps_its_sign_when_its_legs_swap(leg):
    vectors = fix_signs(-np.array([[1.0, 1.0], [1.0, -leg]]), np.ones(2))
    np.testing.assert_array_equal(vectors, [[1, 1], [1, -leg]])


def test_normalizing_rows_do_not_depend_on_units():
    assert normalizing_rows(np.array([[1e-8], [1.0]]), np.array([1e8, 1.0])) == [0]
    assert normalizing_rows(np.array([[1e-8], [1.0]]), np.ones(2)) == [1]
