import numpy as np
import pytest
from statsmodels.tsa.vector_ar.vecm import VECM

import fraccoint_sm as fc

MODEL = {"alpha": [-0.2, 0.1], "beta": [1, -2], "gamma": [[0.3, 0.1], [-0.2, 0.0]]}


def test_statsmodels_recovers_the_coefficients():
    data = fc.simulate.vecm(20_000, rho=3, rng=0, **MODEL)
    found = VECM(data.to_numpy(), k_ar_diff=1, deterministic="ci").fit()
    for name, value in MODEL.items():
        np.testing.assert_allclose(getattr(found, name).squeeze(), value, atol=0.02)
    assert found.det_coef_coint[0, 0] == pytest.approx(3, abs=0.1)


def test_it_is_the_fcvar_with_memory_one():
    options = MODEL | {"xi": [0.1, -0.3], "cov": [[2, 1], [1, 1]], "rng": 4}
    np.testing.assert_allclose(
        fc.simulate.vecm(200, **options),
        fc.simulate.fcvar(200, d=1, **options),
        atol=1e-9,
    )


def test_burn_drops_the_first_rows():
    whole = fc.simulate.vecm(50, rng=0, **MODEL)
    np.testing.assert_array_equal(
        fc.simulate.vecm(30, burn=20, rng=0, **MODEL), whole[20:]
    )


def test_an_explosive_model_is_refused():
    with pytest.raises(ValueError, match="explosive.*1.1"):
        fc.simulate.vecm(50, [0.1, 0], [1, -1])
