"""Robinson's, Souza's and Breitung and Hassler's tests, against literal versions."""

import numpy as np
import pytest
from scipy import linalg, stats
from statsmodels.tsa.api import VAR

import fraccoint_sm as fc
from fraccoint_sm.stats import breitung_hassler, robinson_hausman, souza
from tests.memory.literal import assert_test, exact_whittle, macro, residuals
from tests.support import literal_filter, literal_transform, literal_whittle, quiet

RATES = macro("infl", "tbilrate", "unemp")


@pytest.fixture(autouse=True)
def _real_data_may_warn():
    with quiet():
        yield


def literal_hausman(x, m):
    """Robinson (2008): the statistic, the mean memory and the correlation matrix."""
    j = np.arange(1, m + 1)
    d = np.mean([literal_whittle(series, 1, m) for series in x.T])
    z, nu = literal_transform(x, j) * j[:, None] ** d, np.log(j) - np.log(j).mean()
    g, h = (z.T @ z.conj()).real, (z.T * nu @ z.conj()).real
    r = g / np.sqrt(np.outer(g.diagonal(), g.diagonal()))
    return m * np.trace(np.linalg.solve(g, h)) ** 2 / (np.trace(r @ r) - len(r)), d, r


@pytest.mark.parametrize(("count", "diff"), [(2, 0), (3, 0), (3, 1)])
def test_hausman_has_one_degree_of_freedom_for_any_number_of_series(count, diff):
    x = RATES[:, :count]
    statistic, d, _ = literal_hausman(np.diff(x, diff, axis=0), 31)
    test = robinson_hausman(x, diff=diff)
    assert_test(test, statistic, stats.chi2(1))
    assert test.d == pytest.approx(d + diff, abs=1e-6)


def test_hausman_warns_below_five_over_m_in_mean_squared_correlation():
    seen = set()
    for rho in np.arange(0.1, 0.6, 0.03):
        x = fc.simulate.arfima(300, [0.2] * 3, cov=rho + (1 - rho) * np.eye(3), rng=0)
        square = np.mean(literal_hausman(x, 40)[2][np.triu_indices(3, 1)] ** 2)
        is_weak = 40 * square < 5
        assert (
            f"(about {square**0.5:.2f})" in robinson_hausman(x).notes[-1]
        ) == is_weak
        seen.add(is_weak)
    assert len(seen) == 2


def test_hausman_gives_its_range_for_the_series_as_given():
    x = fc.simulate.arfima(300, [0.0, 0.0], rng=0)
    assert "range from 0.5 to 1.75" in " ".join(robinson_hausman(x, diff=1).notes)


def filtered(x, d, terms):
    powers = literal_filter(np.vander(np.arange(len(x)), terms), d)
    return residuals(literal_filter(x, d), powers) if terms else literal_filter(x, d)


@pytest.mark.parametrize(
    ("options", "terms", "block"),
    [({}, 1, 3), ({"trend": "ct", "half_width": 2}, 2, 5), ({"trend": "n"}, 0, 3)],
)
def test_souza_has_the_variance_of_a_wishart_determinant(options, terms, block):
    x, j = RATES[:, :2], np.arange(1, 42)
    d = np.mean([exact_whittle(series, j, terms) for series in x.T])
    blocks = j[: 41 // block * block].reshape(-1, block)
    w = [literal_transform(filtered(x, d, terms), each) for each in blocks]
    logs = [np.log(np.linalg.det(b.T @ b.conj()).real) for b in w]
    regressor = np.log(2 - 2 * np.cos(2 * np.pi * blocks.mean(axis=1) / 202))
    b = np.polyfit(regressor, logs, 1)[0]
    # Goodman (1963): a complex Wishart determinant is a product of gamma variables.
    variance = stats.loggamma(block).var() + stats.loggamma(block - 1).var()
    se = np.sqrt(variance / (len(blocks) * regressor.var()))
    test = souza(x, **options)
    np.testing.assert_allclose([test.d, test.b, test.std_err], [d, b, se], atol=1e-5)
    assert_test(test, b / se, stats.norm(), rtol=1e-3)


@pytest.mark.parametrize(
    ("trend", "terms", "d", "lags"),
    [("n", 0, 0.8, 0), ("c", 1, 0.8, 1), ("ct", 2, 1, 2)],
)
def test_breitung_hassler_has_the_square_of_the_trends_as_its_df(trend, terms, d, lags):
    x = filtered(RATES, d, terms)[min(terms, 1) :]
    e = x
    if lags:
        var = VAR(x).fit(lags, trend="n")
        e = var.resid
    sums = np.array([e[:t].T @ (1 / np.arange(t, 0, -1)) for t in range(len(e))])
    if lags:
        sums = residuals(sums, var.endog_lagged)
    s10, s11 = sums.T @ e, sums.T @ sums
    roots = linalg.eigvalsh(s10.T @ np.linalg.solve(s11, s10), e.T @ e / len(e))
    for rank, df in enumerate([9, 4, 1]):
        test = breitung_hassler(RATES, rank=rank, d=d, lags=lags, trend=trend)
        assert_test(test, roots[: 3 - rank].sum(), stats.chi2(df))


@pytest.mark.parametrize("nobs", [60, 90, 130, 170, 202])
def test_the_lags_are_those_that_statsmodels_chooses(nobs):
    changes = np.diff(RATES[:nobs], axis=0)
    most = int(nobs ** (1 / 3))
    orders = VAR(changes - changes.mean(axis=0)).select_order(most, trend="n")
    test = breitung_hassler(RATES[:nobs])
    assert test.lags == orders.aic and f"from 0 to {most}." in test.notes[1]


def test_a_rejection_within_the_inflation_from_lags_warns():
    statistic = breitung_hassler(RATES, lags=5).statistic
    # Three times 45 coefficients over 202 rows.
    for factor, warns in [(1.01, True), (0.99, False)]:
        signif = stats.chi2.sf(factor * statistic / (1 + 3 * 45 / 202), 9)
        test = breitung_hassler(RATES, lags=5, signif=signif)
        assert test.reject and ("With 45 lag coeff" in test.notes[-1]) == warns


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: breitung_hassler(RATES[:21]), "at least 22 are needed"),
        (lambda: breitung_hassler(RATES, rank=3), "from 0 to 2"),
        (lambda: breitung_hassler(RATES, d=4), "from -0.5 to 3"),
        (lambda: souza(RATES[:, :2], d=4), "from -0.5 to 3"),
        (lambda: souza(RATES[:, :2], bandwidth=8), "from 9 to 101"),
        (lambda: robinson_hausman(RATES, bandwidth=4), "from 5 to 100"),
        (lambda: robinson_hausman(RATES, diff=3), "from 0 to 2"),
    ],
)
def test_limits(call, message):
    with pytest.raises(ValueError, match=message):
        call()
