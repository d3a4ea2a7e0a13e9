import numpy as np
import pytest

from fraccoint_sm.simulate import level_shifts

KINDS = ["cumulative", "non-cumulative", "smooth"]


@pytest.mark.parametrize(
    ("kind", "final_variance"), [("cumulative", 5.0), ("non-cumulative", 1.0)]
)
def test_number_and_size_of_shifts(kind, final_variance):
    paths = level_shifts(200, 4000, kind=kind, scale=2.0, rng=0)
    counts = np.count_nonzero(np.diff(paths, axis=0, prepend=0), axis=0)
    assert counts.mean() == pytest.approx(5, abs=0.15)
    assert paths[-1].var() == pytest.approx(4 * final_variance, rel=0.1)


def test_smooth_trend_is_the_cosine_series():
    eta, k = np.random.default_rng(0).standard_normal(3), np.arange(1, 4)
    expected = (
        np.sqrt(2) * np.cos(np.pi * np.outer(np.arange(1, 51), k) / 50) @ (eta / k)
    )
    actual = level_shifts(50, kind="smooth", n_shifts=3, rng=0)
    np.testing.assert_allclose(actual, expected, atol=1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_common_shifts_have_rank_one(kind):
    for common, rank in ((True, 1), (False, 3)):
        paths = level_shifts(300, 3, kind=kind, common=common, scale=[1, 2, -3], rng=1)
        assert np.linalg.matrix_rank(paths) == rank
    assert not level_shifts(30, kind=kind, n_shifts=0).any()


@pytest.mark.parametrize(
    "options", [{"kind": "step"}, {"n_shifts": 11}, {"scale": [1, 2]}, {"n_series": 0}]
)
def test_refusals(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must"):
        level_shifts(10, **options)
