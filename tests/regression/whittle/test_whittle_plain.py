"""WhittleRegression with short_run=0, the likelihood of release 0.1.0."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize
from statsmodels.tools.numdiff import approx_fprime, approx_hess

import fraccoint_sm as fc
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm.regression.whittle.plain import likelihood as joint_whittle
from tests.support import assert_rate, literal_filter, simulate


def fit(data, **options):
    formula = f"y ~ {' + '.join(data.columns[1:])}"
    return fc.WhittleRegression.from_formula(formula, data).fit(short_run=0, **options)


@pytest.fixture(scope="module")
def data():
    return fc.simulate.triangular(400, [1, -1], dx=1.0, de=0.3, rho=0.5, rng=0) + 5


def test_the_numbers_in_the_readme_of_the_first_release():
    macro = sm.datasets.macrodata.load_pandas().data.iloc[1:]
    results = fit(macro[["infl", "tbilrate"]].rename(columns={"infl": "y"}))
    table = np.column_stack(
        [results.params, results.bse, results.pvalues, results.conf_int()]
    )
    printed = (
        [1.8626, 1.5438, 0.191, -0.9237, 6.3122],
        [0.4014, 0.2405, 0.221, -0.5365, 0.7978],
    )
    np.testing.assert_allclose(table[:2], printed, atol=5e-4)
    assert results.llf == pytest.approx(-294.6542, abs=5e-5)
    assert (results.bandwidth, results.volatility) == (31, False)


def test_holding_a_memory_at_its_estimate_changes_nothing(data):
    """That fit is by the other program, so each checks the other."""
    free = fit(data)
    held = fit(data, memory={"d[x1]": free.params["d[x1]"]})
    np.testing.assert_allclose(held.params, free.params, atol=1e-5)
    assert held.llf == pytest.approx(free.llf, abs=1e-6)


def literal_deviance(y, x, bandwidth, trim, constant, slope, dx, de, level):
    """Minus twice the log-likelihood, from dense matrices in the time domain."""
    n, j = len(y), np.arange(trim + 1, bandwidth + 1)
    angles = 2 * np.pi * np.outer(j, np.arange(n)) / n
    basis = np.vstack([np.full(n, 0.5**0.5), np.cos(angles), np.sin(angles)])
    basis *= np.sqrt(2 / n)
    pairs = [(y - constant - slope * x, de), (x - level, dx)]
    u = np.array([basis @ literal_filter(series, d) for series, d in pairs])
    ones = np.array([basis @ literal_filter(np.ones(n), d) for _, d in pairs])
    rows = len(basis) - 1
    log_gain = 2 * np.log(2 * np.sin(np.pi * j / n)).sum() - np.log(n)
    return (
        rows * (np.linalg.slogdet(2 * np.pi * u @ u.T / rows)[1] + 2)
        + np.log(np.sum(ones**2, axis=1)).sum()
        - 2 * (dx + de) * log_gain
    )


@pytest.mark.parametrize("trim", [0, 2])
def test_fit_and_ratio_match_a_literal_likelihood(trim):
    sample = fc.simulate.triangular(60, dx=1.0, de=0.2, rho=0.5, rng=1)
    results = fit(sample, bandwidth=20, trim=trim)
    y, x = sample.to_numpy().T

    def deviance(p):
        return literal_deviance(y, x, 20, trim, *p)

    free = optimize.minimize(deviance, [0, 1, 0.9, 0.3, 0])
    np.testing.assert_allclose(results.params, free.x[:4], atol=1e-4)
    assert -2 * results.llf == pytest.approx(free.fun, abs=1e-5)
    held = optimize.minimize(lambda p: deviance([p[0], 1.2, *p[1:]]), [0, 0.9, 0.3, 0])
    factor = 1 - 4.5 / (2 * (20 - trim))
    expected = factor * (held.fun - free.fun)
    assert results.lr_test("x = 1.2").statistic == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("trim", [0, 2])
def test_covariance_is_the_inverse_information_of_a_literal_likelihood(trim):
    """Source: statsmodels' numerical Hessian, at SciPy's optimum, of that above."""
    sample = fc.simulate.triangular(60, dx=1.0, de=0.2, rho=0.5, rng=1)
    results = fit(sample, bandwidth=20, trim=trim)
    y, x = sample.to_numpy().T

    def minus_loglike(p):
        return literal_deviance(y, x, 20, trim, *p) / 2

    optimum = optimize.minimize(minus_loglike, [0, 1, 0.9, 0.3, 0]).x
    # The manual's 1 - (3k + r + 1/2) / (N - t), with k = r = t = 1.
    bartlett = 1 - 4.5 / (2 * (20 - trim))
    # The regressor's level, which comes last, is estimated but not reported.
    expected = np.linalg.inv(approx_hess(optimum, minus_loglike))[:4, :4] / bartlett
    se = np.sqrt(expected.diagonal())
    np.testing.assert_allclose(results.bse, se, rtol=1e-3)
    np.testing.assert_allclose(
        results.cov_params() / np.outer(se, se), expected / np.outer(se, se), atol=1e-3
    )


@pytest.mark.parametrize("last_d", [None, -1.2, 3.2])
def test_derivatives(data, rng, last_d):
    values, terms = data.to_numpy(), np.vander(np.arange(400.0), 2, increasing=True)
    likelihood = joint_whittle.JointLikelihood(
        values[:, :2], values[:, 2:], terms, Band(40)
    )
    point = likelihood.starting_points()[0]
    point += 0.02 * rng.normal(size=len(point))
    if last_d is not None:  # beyond a bound, where the penalty counts
        point[-1] = last_d
    at = likelihood.evaluate(point)
    for order, analytic in enumerate([at.gradient, at.hessian]):
        numeric = approx_fprime(
            point, lambda p, k=order: likelihood.evaluate(p)[k], centered=True
        )
        np.testing.assert_allclose(
            analytic, numeric, atol=1e-5 * np.abs(analytic).max()
        )


@pytest.mark.parametrize(
    "design",
    [
        {"dx": 0.4, "de": 0.2, "rho": 0.5},
        {"dx": 1.0, "de": 0.4, "rho": -0.8, "ar": 0.4},
        {"dx": 1.4, "de": 0.6, "rho": 0.5, "beta": [1, 1, 1]},
    ],
    ids=str,
)
@pytest.mark.slow
def test_tests_hold_their_level_with_endogenous_regressors(design):
    def trial(rng):
        values = fc.simulate.triangular(250, rng=rng, **design).to_numpy()
        results = fc.WhittleRegression(
            values[:, 0], sm.add_constant(values[:, 1:])
        ).fit(short_run=0)
        slopes = np.eye(values.shape[1] - 1, len(results.params), 1)
        return results.lr_test((slopes, np.ones(len(slopes)))).reject

    assert_rate(simulate(trial, 150), 0.02, 0.08, 150)


@pytest.mark.slow
def test_size_across_two_relations():
    def trial(rng):
        cov = 0.4 + 0.6 * np.eye(3)
        parts = fc.simulate.arfima(250, [0.4, 0.1, 1.0], cov=cov, rng=rng)
        x = parts[:, 2:]
        results = fc.WhittleRegression(x + parts[:, :2], x).fit(short_run=0)
        return results.lr_test((np.eye(2, 5), [1, 1])).reject

    assert_rate(simulate(trial, 150), 0.04, 0.07, 150)


def test_a_failed_optimisation_warns(data, monkeypatch):
    one_step = joint_whittle._NEWTON._replace(maxiter=1)
    monkeypatch.setattr(joint_whittle, "_NEWTON", one_step)
    with pytest.warns(fc.ConvergenceWarning, match="did not converge"):
        assert not fit(data).converged


def test_memory_on_a_bound_warns():
    with pytest.warns(fc.MemoryRangeWarning, match=r"'d\[x\]' is on a bound"):
        fit(fc.simulate.triangular(300, dx=3.6, de=2.0, rng=0))


@pytest.mark.parametrize(
    ("seed", "limits", "statistic", "is_weak"),
    [
        (0, [-np.inf, np.inf], 3.63407, True),
        (1, [0.69425, 1.46719], 8.00903, False),
        (3, [-np.inf, np.inf], 0.05127, True),
        (5, [-2.30075, 1.62164], 8.29122, True),
    ],
)
def test_weak_relations_have_the_numbers_of_the_first_release(
    seed, limits, statistic, is_weak
):
    results = fit(fc.simulate.triangular(250, dx=1, de=0.85, rho=0.5, rng=seed))
    np.testing.assert_allclose(results.conf_int().loc["x"], limits, atol=1e-3)
    assert results.lr_test("x = 3").statistic == pytest.approx(statistic, abs=1e-4)
    assert ("weakly identified" in " ".join(results.notes)) == is_weak
