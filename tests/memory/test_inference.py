"""Standard errors, degrees of freedom and p-values, against independent values."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_fprime, approx_hess

import fraccoint_sm as fc
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm.memory.hou_perron import hou_perron
from fraccoint_sm.memory.local_whittle import local_whittle
from fraccoint_sm.memory.log_periodogram import log_periodogram
from tests.memory.literal import (
    assert_inference,
    assert_test,
    detrended,
    difference,
    exact_transform,
    exact_whittle,
    macro,
    squared_coherence,
    taper_factor,
    whittle_cov,
    whittle_variance,
)
from tests.support import literal_transform, literal_whittle, quiet

RATES = macro("infl", "tbilrate", "unemp")
NILE = sm.datasets.nile.load_pandas().data["volume"].to_numpy()


@pytest.fixture(autouse=True)
def _real_data_may_warn():
    with quiet():
        yield


@pytest.mark.parametrize(
    ("method", "diff", "order"),
    [("whittle", None, 0), ("tapered", None, 1), ("tapered", 2, 2)],
)
def test_local_whittle_has_the_covariance_of_chen_and_hurvich(method, diff, order):
    model = fc.FractionalIntegration(RATES, diff=diff)
    results = model.fit(method=method, bandwidth=40, trim=2)
    d = np.array([literal_whittle(x, 3, 40, order) for x in RATES.T])
    assert_inference(results, d, whittle_cov(RATES, d, np.arange(3, 41), order))


def test_tapered_levels_have_the_variance_of_a_first_order_taper():
    results = fc.FractionalIntegration(NILE, diff=0).fit(method="tapered")
    assert results.bse**2 == pytest.approx(whittle_variance(np.arange(1, 20), 1))


@pytest.mark.parametrize(
    ("trend", "diff", "terms"),
    [("n", 0, 0), ("c", 0, 1), ("ct", 0, 2), ("n", 1, 0), ("c", 1, 1), ("ct", 1, 1)],
)
def test_exact_local_whittle_is_shimotsus(trend, diff, terms):
    data, j = RATES[:, :2], np.arange(1, 32)
    x = np.diff(data, diff, axis=0).T
    d = np.array([exact_whittle(series, j, terms) for series in x])
    z = [exact_transform(*pair, j, terms) for pair in zip(x, d, strict=True)]
    cov = whittle_variance(j) * squared_coherence(np.transpose(z))
    results = fc.FractionalIntegration(data, trend=trend, diff=diff).fit()
    assert_inference(results, d + diff, cov)


@pytest.mark.parametrize(
    ("method", "first", "last"),
    [("log-periodogram", 1, 31), ("mccloskey-perron", 18, 69)],
)
def test_log_periodogram_is_statsmodels_least_squares(method, first, last):
    # 202**0.65 = 31.5, 202**0.55 = 18.5 and 202**0.8 = 69.9.
    j = np.arange(first, last + 1)
    w = literal_transform(RATES, j)
    design = sm.add_constant(-2 * np.log(2 * np.pi * j / 202))
    fits = [sm.OLS(y, design).fit() for y in np.log(np.abs(w.T) ** 2)]
    cov = np.cov([f.resid for f in fits], ddof=2) * fits[0].normalized_cov_params[1, 1]
    results = fc.FractionalIntegration(RATES).fit(method=method)
    assert_inference(results, np.array([f.params[1] for f in fits]), cov)
    # The log of a unit exponential variable has the mean digamma(1).
    levels = [2 * np.pi * np.exp(f.params[0] - stats.loggamma(1).mean()) for f in fits]
    memory = log_periodogram(w, Band(last, first - 1), 202)
    np.testing.assert_allclose(memory.long_run_variance, levels)


def test_long_run_variance_is_two_pi_times_g():
    memory, j = local_whittle(RATES, Band(30)), np.arange(1, 31)
    power = np.abs(literal_transform(RATES, j)) ** 2
    g = np.mean(power * (2 * np.pi * j[:, None] / 202) ** (2 * memory.d), axis=0)
    np.testing.assert_allclose(memory.long_run_variance, 2 * np.pi * g)


def test_hou_perron_has_the_inverse_information_of_its_spectrum():
    x = fc.simulate.arfima(300, [0.1, 0.3], cov=[[1, 0.7], [0.7, 1]], rng=0)
    x[100:] += 2.0
    j = np.arange(1, 96)
    freq, w = 2 * np.pi * j / 300, literal_transform(x, j)

    def log_spectrum(p):
        """Hou and Perron (2014), in d, log theta and log G."""
        return p[2] + np.log(freq ** (-2 * p[0]) + np.exp(p[1]) / freq**2 / 300)

    def objective(p, power):
        return np.mean(log_spectrum(p) + power / np.exp(log_spectrum(p)))

    fits = [
        optimize.minimize(objective, [0.2, 1, -2], (power,), tol=1e-8).x
        for power in np.abs(w.T) ** 2
    ]
    slopes = [approx_fprime(p, log_spectrum, centered=True) for p in fits]
    weights = np.array([np.linalg.pinv(s)[0] for s in slopes])
    z = w / np.exp([log_spectrum(p) / 2 for p in fits]).T
    d, _, log_g = np.transpose(fits)
    results = fc.FractionalIntegration(x).fit(method="hou-perron")
    assert_inference(results, d, squared_coherence(z) * (weights @ weights.T), 1e-4)
    memory = hou_perron(w, Band(95), 300)
    np.testing.assert_allclose(
        memory.long_run_variance, 2 * np.pi * np.exp(log_g), 1e-3
    )
    assert not memory.on_bound.any()


@pytest.mark.parametrize(("d", "bound"), [(-1.6, -1.0), (1.6, 0.99)])
def test_hou_perron_flags_its_bounds(d, bound):
    freq = 2 * np.pi * np.arange(1, 41)[:, None] / 300
    memory = hou_perron(freq**-d + 0j, Band(40), 300)
    assert memory.d == pytest.approx(bound) and memory.on_bound.all()


def test_equal_memory_is_the_wald_test_of_the_literal_covariance():
    results = fc.FractionalIntegration(RATES).fit(method="tapered")
    d = np.array([literal_whittle(x, 1, 31, 1) for x in RATES.T])
    cov = whittle_cov(RATES, d, np.arange(1, 32), 1)
    r = np.array([[1, -1, 0], [1, 0, -1], [0, 1, -1]])
    gaps, spread = r @ d, r @ cov @ r.T
    wald = gaps[:2] @ np.linalg.solve(spread[:2, :2], gaps[:2])
    assert_test(results.test_equal_memory(), wald, stats.chi2(2))
    assert results.test_equal_memory().df == 2
    se = np.sqrt(spread.diagonal())
    pair = results.test_equal_memory([0, 2], signif=0.1)
    assert_test(pair, (gaps[1] / se[1]) ** 2, stats.chi2(1), 0.1)
    expected = [gaps, se, (gaps / se) ** 2, 2 * stats.norm.sf(abs(gaps / se))]
    np.testing.assert_allclose(results.pairwise_table().T, expected, 1e-4)
    gls = sm.GLS(d, np.ones(3), cov).fit()
    mean, sd = gls.params[0], np.sqrt(gls.normalized_cov_params[0, 0])
    expected = [mean, sd, *stats.norm(mean, sd).interval(0.95)]
    np.testing.assert_allclose(results.common_memory(), expected, 1e-5)


def test_tables_are_labelled_by_the_series():
    frame = sm.datasets.macrodata.load_pandas().data[["infl", "unemp"]]
    results = fc.FractionalIntegration(frame).fit(method="whittle")
    assert results.pairwise_table().index.tolist() == [("infl", "unemp")]
    row = results.band_table(0.5).loc[14]
    assert row.index.tolist() == [
        "d[infl]",
        "std_err[infl]",
        "d[unemp]",
        "std_err[unemp]",
    ]
    assert row["d[unemp]"] == pytest.approx(
        literal_whittle(frame["unemp"], 1, 14), 1e-5
    )


def test_band_table_has_the_literal_estimates():
    table = fc.FractionalIntegration(NILE).fit(method="whittle", trim=6).band_table()
    # Of 100**0.5, 100**0.55, ..., 100**0.8, those of at least twice the trim.
    assert table.index.tolist() == [12, 15, 19, 25, 31, 39]
    for m, (d, se) in table.iterrows():
        assert d == pytest.approx(literal_whittle(NILE, 7, m), abs=1e-6)
        assert se**2 == pytest.approx(whittle_variance(np.arange(7, m + 1)))


@pytest.mark.parametrize(
    ("method", "diff", "noise"),
    [("whittle", 0, 1), ("tapered", 1, 1.5), ("log-periodogram", 0, np.pi**2 / 6)],
)
@pytest.mark.parametrize(("d", "ar", "trim"), [(0.2, 0.5, 0), (0.7, 0.3, 3), (0, 0, 0)])
def test_auto_bandwidth_minimises_the_literal_error(method, diff, noise, d, ar, trim):
    x = fc.simulate.arfima(600, d, ar=ar, rng=0)
    pilot = exact_whittle(x, np.arange(1, 64))
    x0 = x - (x[0] if pilot > 0.5 else x.mean())
    rows, lowest = 600 - diff, 24
    chosen = int(0.3 * rows ** (6 / 7))
    j = np.arange(trim + 1, 2 * chosen + 1)
    logs = np.log(np.abs(np.fft.fft(difference(x0, pilot)[diff:])[j]) ** 2)
    freq = 2 * np.pi * j / rows
    design = np.column_stack([np.ones(len(j)), -2 * np.log(freq), freq**2])

    def error(m, curvature):
        cov = np.cov(design[j <= m, 1:].T, ddof=0)
        bias = curvature * cov[0, 1] / cov[0, 0]
        return bias**2 + noise / (cov[0, 0] * (m - trim))

    while True:
        used = j <= 2 * chosen
        curvature = np.linalg.lstsq(design[used], logs[used], rcond=None)[0][2]
        best = lowest + np.argmin([error(m, curvature) for m in j[j >= lowest]])
        if best >= chosen:
            break
        chosen = best
    model = fc.FractionalIntegration(x)
    assert model.fit(method=method, bandwidth="auto", trim=trim).bandwidth == chosen


def test_the_nile_against_pyelw():
    pyelw = pytest.importorskip("pyelw")
    model = fc.FractionalIntegration(NILE)
    for method, peer in [("whittle", pyelw.LW()), ("tapered", pyelw.LW(taper="hc"))]:
        expected = peer.fit(NILE, m=19).d_hat_
        assert model.fit(method=method).params == pytest.approx(expected, abs=1e-4)
    trending = fc.FractionalIntegration(NILE, trend="ct").fit(method="whittle")
    expected = pyelw.LW().fit(detrended(NILE, 2), m=19).d_hat_
    assert trending.params == pytest.approx(expected, abs=1e-4)


def test_the_standard_error_printed_by_chen_and_hurvich():
    """Their 2003 paper prints 0.146 for 30 frequencies and one difference."""
    results = fc.FractionalIntegration(NILE).fit(method="tapered", bandwidth=30)
    assert results.bse.round(3) == 0.146


def joint_whitened(params, w, freq, rank):
    """Becker et al. (2019, section 4), with the inverse of Lambda."""
    q = w.shape[1]
    d, b = params[-q:], np.eye(q)
    b[:rank, rank:] = -params[:-q].reshape(rank, q - rank)
    return w @ b.T * freq[:, None] ** d * np.exp(-0.5j * np.outer(np.pi - freq, d))


def joint_objective(params, w, freq, rank):
    z = joint_whitened(params, w, freq, rank)
    jacobian = 2 * params[-w.shape[1] :].sum() * np.log(freq).mean()
    return np.log(np.linalg.det((z.T @ z.conj()).real / len(z))) - jacobian


@pytest.mark.parametrize(("rank", "diff"), [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_joint_covariance_is_the_inverse_of_a_numerical_hessian(rank, diff):
    dx = 0.4 + 0.6 * diff
    x = fc.simulate.triangular(400, [1.0, -2.0], dx=dx, de=dx - 0.6, rng=0).to_numpy()
    results = fc.MultivariateLocalWhittle(x).fit(rank=rank)
    j = np.arange(1, 50)
    w = literal_transform(np.diff(x, diff, axis=0), j, diff)
    args = w, 2 * np.pi * (j + diff / 2) / (400 - diff), rank
    added = np.r_[[0] * 2 * rank, [diff] * 3]
    best = optimize.minimize(joint_objective, results.params - added + 0.02, args).x
    cov = np.linalg.inv(49 * approx_hess(best, joint_objective, args=args))
    assert_inference(results, best + added, taper_factor(diff) * cov, 1e-4)
    assert f"d from -0.5 to {[0.75, 1.5][diff]}," in results.notes[0]


def test_robust_joint_band_is_that_of_becker_et_al():
    results = fc.MultivariateLocalWhittle(RATES).fit(robust=True)
    assert (results.trim + 1, results.bandwidth) == (int(202**0.5), int(202**0.75))


def test_the_gap_in_memory_must_be_three_standard_errors():
    seen = set()
    for de in np.arange(-0.15, 0.3, 0.03):
        x = fc.simulate.triangular(600, dx=0.45, de=de, rng=0)
        results = fc.MultivariateLocalWhittle(x).fit(rank=1)
        is_small = results.t_test("d[x] = d[y:resid]").tvalue.item() < 3
        assert ("not clearly below" in results.notes[-1]) == is_small
        seen.add(is_small)
    assert len(seen) == 2


@pytest.mark.parametrize(("rank", "epsilon"), [(0, 0.02), (0, 0.05), (1, 0.05)])
def test_mlws_is_the_partial_score_of_the_literal_objective(rank, epsilon):
    x = fc.simulate.triangular(400, dx=0.45, de=0.0, rho=0.4, rng=0).to_numpy()
    j = np.arange(1, 67)
    args = literal_transform(x, j), 2 * np.pi * j / 400, rank
    best = optimize.minimize(joint_objective, [1.0] * rank + [0.1, 0.4], args).x
    z = joint_whitened(best, *args)
    inverse = np.linalg.inv((z.T @ z.conj()).real / 66)
    nu = np.log(j) - np.log(j).mean()
    scores = nu * [(row.conj() @ inverse @ row).real - 2 for row in z]
    sums = [abs(scores[:k].sum()) for k in range(int(66 * epsilon), 67)]
    test = fc.stats.mlws(x, rank=rank, epsilon=epsilon)
    assert test.statistic == pytest.approx(max(sums) / np.sqrt(2 * nu @ nu), 1e-3)
    np.testing.assert_allclose(test.d, best[-2:], atol=1e-4)
    assert test.rank == rank and f"cointegrating rank of {rank}." in test.notes[0]


@pytest.mark.parametrize(
    ("nobs", "published"), [(499, [1.022, 1.155, 1.426]), (500, [1.118, 1.252, 1.517])]
)
def test_critical_values_are_those_published_by_qu(nobs, published):
    x = fc.simulate.arfima(nobs, 0.2, rng=0)
    for function in (fc.stats.qu, fc.stats.mlws):
        found = [function(x, signif=level).critical_value for level in (0.1, 0.01)]
        found.insert(1, function(x).critical_value)
        np.testing.assert_allclose(found, published, rtol=0.015)
    test = fc.stats.qu(x)
    assert test.d == pytest.approx(literal_whittle(x, 1, 77), abs=1e-6)
    assert "rank" not in test.details and test.notes[0].endswith("in the band.")
