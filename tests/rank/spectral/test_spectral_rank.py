import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import fraccoint_sm as fc
from tests.memory.literal import (
    assert_inference,
    assert_test,
    exact_whittle,
    whittle_cov,
)
from tests.support import (
    assert_rate,
    literal_filter,
    literal_transform,
    literal_whittle,
    notes_of,
    quiet,
    simulate,
)


def literal_eigenvalues(w):
    g = (w.T @ w.conj()).real
    return np.linalg.eigvalsh(g / np.sqrt(np.outer(g.diagonal(), g.diagonal())))[::-1]


def test_trimmed_estimator_and_test_are_the_literal_ones():
    x = fc.simulate.arfima(400, [0.1, 0.3], cov=[[1, 0.5], [0.5, 1]], rng=0)
    results = fc.SpectralRank(x).fit(robust=True, method="robinson-yajima")
    assert (results.trim, results.bandwidth, results.memory_bandwidth) == (19, 66, 89)
    d = np.array([literal_whittle(series, 20, 89) for series in x.T])
    np.testing.assert_allclose(results.params, d, atol=1e-6)
    j = np.arange(20, 67)
    roots = literal_eigenvalues(literal_transform(x, j) * j[:, None] ** d.mean())
    loss = [66**-0.2 * (2 - u) - roots[: 2 - u].sum() for u in (0, 1)]
    np.testing.assert_allclose(results.criterion, loss, atol=1e-6)
    assert results.rank == np.argmin(loss)
    j = np.arange(20, 90)
    a, b = (literal_transform(x, j) * j[:, None] ** d).T
    coherence = abs(np.vdot(a, b)) ** 2 / (np.vdot(a, a) * np.vdot(b, b)).real
    spread = np.sqrt((1 - coherence) / 2) + 1 / np.log(400)
    ratio = np.sqrt(len(j) * np.log(j).var()) * (d[0] - d[1]) / spread
    assert results.test_equal_memory().statistic == pytest.approx(ratio**2, rel=1e-4)


def test_nonstationary_estimator_is_the_literal_one():
    x = fc.simulate.common_components(300, [1.1, 1.1, 0.5], rng=0).to_numpy() + 40
    results = fc.SpectralRank(x).fit()
    assert results.method == "nielsen-shimotsu"
    d = [exact_whittle(series, np.arange(1, 41)) for series in x.T]
    np.testing.assert_allclose(results.params, d, atol=1e-5)
    filtered = literal_filter(x - x[0], results.params.mean())
    roots = literal_eigenvalues(literal_transform(filtered, np.arange(1, 31)))
    np.testing.assert_allclose(results.eigenvalues, roots, atol=1e-7)


def test_treasury_rank_moves_with_the_penalty_but_not_with_units(t4):
    results = fc.SpectralRank(t4).fit()
    assert (results.bandwidth, results.memory_bandwidth) == (183, 283)
    assert results.penalty_table["rank"].tolist() == [2, 2, 2, 2, 2, 3, 3]
    assert results.rank == fc.SpectralRank(100 * t4).fit().rank == 2


@pytest.mark.parametrize(("high", "low"), [(0.3, -0.4), (1.0, 0.2), (1.6, 0.6)])
@pytest.mark.parametrize("rank", [0, 1, 3])
def test_default_finds_the_rank(high, low, rank):
    def trial(rng):
        d = [high] * (4 - rank) + [low] * rank
        data = fc.simulate.common_components(4000, d, rng=rng).to_numpy()
        return fc.SpectralRank(data).fit().rank == rank

    assert simulate(trial, 5) == 1


@pytest.mark.parametrize(
    "replications", [40, pytest.param(1000, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("rho", [0.0, 0.5])
@pytest.mark.parametrize("d", [0.2, 0.4])
@pytest.mark.parametrize("rank", [0, 1])
def test_robust_rank_survives_level_shifts(rank, d, rho, replications):
    def trial(rng):
        cov = [[1, rho], [rho, 1]]
        data = fc.simulate.arfima(1000, [d * (1 - rank), d], cov=cov, rng=rng)
        data[:, 0] += rank * data[:, 1]
        data += fc.simulate.level_shifts(1000, 2, common=rank == 0, rng=rng)
        return fc.SpectralRank(data).fit(robust=True).rank == rank

    rate = simulate(trial, replications)
    print(f"rank {rank}, d = {d}, r = {rho}: {rate:.3f}")
    assert_rate(rate, 0.95, 1.0, replications)


@given(seed=st.integers(0, 999), penalty=st.floats(0.01, 0.99))
def test_rank_counts_the_eigenvalues_below_the_penalty(seed, penalty):
    data = fc.simulate.common_components(300, [0.4, 0.3, 0.0, -0.3], rng=seed)
    with quiet():
        results = fc.SpectralRank(data).fit(penalty=penalty)
    assert results.rank == (results.eigenvalues < penalty).sum()
    assert results.rank == results.criterion.idxmin()
    assert results.penalty_table["rank"].is_monotonic_increasing


def test_summary_and_warnings(rng):
    model = fc.SpectralRank(fc.simulate.triangular(500, dx=1.0, de=0.2, rng=0))
    text = notes_of(model.fit())
    assert "Criterion for each rank" in text and "Rank at the penalty" in text
    with pytest.warns(fc.MemoryRangeWarning, match="nielsen-shimotsu"):
        model.fit(method="robinson-yajima")
    with pytest.warns(fc.UnequalMemoryWarning):
        fc.SpectralRank(fc.simulate.arfima(1000, [0.1, 1.0], rng=0)).fit()
    with pytest.warns(fc.InferenceWarning, match="too few for 25 series"):
        fc.SpectralRank(rng.normal(size=(300, 25))).fit(memory_bandwidth=100)
    with pytest.raises(ValueError, match="penalty must lie strictly between 0 and 1"):
        model.fit(penalty=-0.3)
    with pytest.raises(ValueError, match="bandwidth must be from 24 to 250"):
        model.fit(robust=True, bandwidth=10)


def test_default_fit_has_the_literal_covariance_penalties_and_pvalue():
    x = fc.simulate.arfima(400, [0.1, 0.2, 0.3], cov=0.5 + 0.5 * np.eye(3), rng=0)
    results = fc.SpectralRank(x).fit()
    d = np.array([literal_whittle(series, 1, 49) for series in x.T])
    cov = whittle_cov(x, d, np.arange(1, 50))
    assert_inference(results, d, cov)
    assert results.method == "robinson-yajima"
    assert results.penalty == pytest.approx(36**-0.3)
    exponents = np.array([-0.45, -0.35, -0.3, -0.25, -0.2, -0.15, -0.05])
    np.testing.assert_allclose(results.penalty_table["penalty"], 36**exponents)
    # Robinson and Yajima's statistic, as in Becker et al. (2019, section 3).
    spread = np.sqrt((1 - cov[0, 2] / cov[0, 0]) / 2) + 1 / np.log(400)
    ratio = (d[0] - d[2]) / (2 * np.sqrt(cov[0, 0])) / spread
    assert_test(results.test_equal_memory([0, 2]), ratio**2, stats.chi2(1))
    assert results.test_equal_memory().distribution == "chi-squared(2)"
    assert results.test_equal_memory().title.startswith("Robinson")


@pytest.mark.parametrize("factor", [0.99, 1.01])
def test_a_penalty_above_the_marchenko_pastur_edge_warns(factor):
    x = fc.simulate.triangular(400, dx=1.0, de=0.2, rng=0)
    edge = (1 - np.sqrt(2 / 72)) ** 2
    with quiet():
        results = fc.SpectralRank(x).fit(penalty=factor * edge)
    assert ("too few for 2 series" in results.notes[-1]) == (factor > 1)
