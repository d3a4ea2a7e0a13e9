import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import fraccoint_sm as fc
from tests.fcvar.support import ALPHA, BETA, GAMMA, literal_residuals


@given(d=st.floats(0.1, 1.6), share=st.floats(0.2, 1))
def test_the_model_filter_returns_the_innovations(d, share):
    shocks = np.random.default_rng(0).standard_normal((25, 3))
    p = {"d": d, "b": d * share, "gamma": np.hstack([GAMMA, GAMMA.T / 3])}
    p |= {"mu": [1, 2, 3], "rho": [0.5, -1], "xi": [0.1, 0, -0.2]}
    data = fc.simulate.fcvar(25, ALPHA, BETA, innovations=shocks, **p)
    resid = literal_residuals(data, alpha=ALPHA, beta=BETA, **p)
    assert_allclose(resid, shocks, atol=1e-6)


def test_no_adjustment_is_fractional_noise():
    cov = [[1, 0.5], [0.5, 2]]
    data = fc.simulate.fcvar(100, [0, 0], [1, -1], d=0.7, cov=cov, rng=1)
    assert_allclose(data, fc.simulate.arfima(100, [0.7, 0.7], cov=cov, rng=1))


def test_lags_side_by_side_or_in_a_list():
    lags = [GAMMA, GAMMA.T / 3]
    one, other = (
        fc.simulate.fcvar(50, ALPHA, BETA, gamma=g, rng=0)
        for g in (lags, np.hstack(lags))
    )
    assert one.equals(other)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"alpha": [1, 0]}, "same shape"),
        ({"alpha": ALPHA.T, "beta": BETA.T}, "Transpose"),
        ({"gamma": np.eye(2)}, "3 by 3"),
        ({"rho": [1, 2, 3]}, "rho must have 1 or 2"),
        ({"beta": BETA * np.nan}, "finite"),
        ({"alpha": -20 * ALPHA}, "explosive"),
        ({"nobs": 10**6}, "nobs.*100000"),
    ],
)
def test_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        fc.simulate.fcvar(**{"nobs": 500, "alpha": ALPHA, "beta": BETA} | changes)
