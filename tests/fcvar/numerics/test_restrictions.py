import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from fraccoint_sm.fcvar.numerics.parameters import Layout
from fraccoint_sm.fcvar.numerics.restrictions import Space, identified_count, identify


@given(seed=st.integers(0, 1000), count=st.integers(1, 5))
def test_a_space_meets_its_equations(seed, count):
    rng = np.random.default_rng(seed)
    rows, values = rng.standard_normal((count, 6)), rng.standard_normal(count)
    space = Space.whole(6)
    for row, value in zip(rows, values, strict=True):
        space = space.restricted(row, value)
    free = rng.standard_normal(6 - count)
    assert_allclose(rows @ space.point(free), values, atol=1e-9)
    assert_allclose(space.point(free)[space.free], free)
    assert space.restricted(rows.sum(axis=0), values.sum()) is space
    assert space.restricted(rows.sum(axis=0), values.sum() + 1) is None


@given(q=st.integers(2, 6), rank=st.integers(0, 6), kind=st.sampled_from(["n", "ci"]))
def test_count_of_a_matrix_of_reduced_rank(q, rank, kind):
    layout = Layout(q, 0, min(rank, q), kind)
    whole = Space.whole(sum(layout.sizes))
    expected = 2 + layout.rank * (q + layout.beta_rows - layout.rank)
    assert identified_count(layout, whole) == expected
    assert len(identify(layout, whole, list(range(layout.rank))).free) == expected
