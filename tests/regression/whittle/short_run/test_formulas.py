"""Each formula of the manual's page, against a literal version of it."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

import fraccoint_sm as fc
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm.regression.whittle.quadratic import Gaps, Quadratic
from fraccoint_sm.regression.whittle.short_run.sample import Series
from fraccoint_sm.regression.whittle.short_run.volatility import volatility_weights
from tests.support import quiet

NOBS, BANDWIDTH = 400, 120
FREQUENCIES = 2 * np.pi * np.arange(1, BANDWIDTH + 1) / NOBS


@pytest.fixture(scope="module")
def results():
    data = fc.simulate.triangular(NOBS, [1, -1], dx=1, de=0.3, rho=0.5, ar=0.3, rng=0)
    return fc.WhittleRegression.from_formula("y ~ x1 + x2", data).fit()


def average_memory(d, a):
    """The weighted slope of the log gain on that of the difference."""
    z = np.exp(1j * FREQUENCIES)
    gain, difference = np.log(abs(1 - z) ** d * abs(1 - a * z)), np.log(abs(1 - z))
    return sm.WLS(gain, sm.add_constant(difference), 1 / FREQUENCIES).fit().params[1]


def test_the_correction(results):
    memory = results.params.iloc[-3:]
    *trends, error = map(average_memory, memory, results.ar["L1"])
    rows, gaps = 2 * BANDWIDTH + 1, np.array(trends) - error
    factor = 1 + 1.08 * np.sum(1 / np.sqrt(rows * gaps**2 + 4))
    factor /= 1 - (3 * 2 + 1 + 0.5) / (rows - 1)
    profile = results._profile
    null = profile.restricted(np.eye(1, 6), np.array([1.03])).point
    objective = profile.fit.likelihood.evaluate
    rise = objective(null)[0] - objective(profile.best.point)[0]
    test = results.lr_test("x1 = 1.03")
    assert test.statistic == pytest.approx(rise / factor)
    assert test.pvalue == pytest.approx(stats.chi2.sf(rise / factor, 1))


def test_the_gap_over_its_standard_error_is_by_the_delta_method(results):
    profile = results._profile
    layout, point = profile.fit.likelihood.layout, profile.best.point

    def gaps(point):
        memory = map(
            average_memory, point[layout.memory], np.tanh(point[layout.partial])
        )
        error, *trends = memory
        return np.array(trends) - error

    steps = 1e-6 * np.eye(len(point))
    slopes = np.array([(gaps(point + step) - gaps(point)) / 1e-6 for step in steps])
    se = np.sqrt(np.diag(slopes.T @ profile.point_cov @ slopes))
    np.testing.assert_allclose(profile.gap_z[0], gaps(point) / se, rtol=1e-4)


def test_the_penalties(results):
    likelihood = results._profile.fit.likelihood
    layout, rows = likelihood.layout, 2 * BANDWIDTH + 1
    frequencies = np.r_[2 * np.arcsin(0.5 / NOBS), np.repeat(FREQUENCIES, 2)]
    z, trends = np.exp(1j * frequencies), likelihood.sample.trend_rows

    def literal(point):
        d, a = point[layout.memory], np.tanh(point[layout.partial])
        kappa, shocks = np.exp(point[-1]), likelihood.shocks(point)
        error, *others = map(average_memory, d, a)
        excess = [*np.maximum(error - np.array(others), 0), *(d - np.clip(d, -1, 3))]
        total = 10 * rows * np.sum(np.square(excess))
        total += 100 * np.sum((np.minimum(d, 0) * a) ** 2) - np.log(1 - a**2) @ [
            1,
            4,
            4,
        ]
        total += 1.25 * np.log(1 + kappa) - 0.25 * np.log(kappa)
        gain = abs(1 - z) ** (2 * d[0]) * abs(1 - a[0] * z) ** 2
        spectrum, (eps, *v) = 1 + kappa * gain, shocks.filtered[:, 0]
        total += np.log(np.sum(eps**2 / spectrum) / np.sum(shocks.eta**2 / spectrum))
        total -= np.log(1 - (v[0] @ v[1]) ** 2 / (v[0] @ v[0]) / (v[1] @ v[1]))
        whitening = gain / spectrum / stats.gmean(gain / spectrum)
        return total + np.linalg.slogdet(trends * whitening @ trends.T)[1]

    def penalty(point):
        return likelihood.evaluate(point)[0] + 2 * likelihood.loglike(point)

    best, far = results._profile.best.point, results._profile.best.point.copy()
    far[layout.memory], far[-1] = [0.8, -1.2, 3.1], 1.0
    assert penalty(far) - penalty(best) == pytest.approx(
        literal(far) - literal(best), abs=1e-6
    )


def test_the_specification_statistic(results):
    shocks = results._profile.fit.likelihood.shocks(results._profile.best.point)
    eta, v = shocks.eta[0] * np.sqrt(shocks.filters.precision), shocks.given[:2]
    eta, v = eta[1::2] + 1j * eta[2::2], v[:, 1::2] + 1j * v[:, 2::2]
    eta /= np.sqrt(np.mean(abs(eta) ** 2))
    inverse, statistic = np.linalg.inv((v @ v.conj().T).real / BANDWIDTH), 0.0
    # The edges lie at 120 (b / 6)**2, but no block has under ten frequencies.
    for block in np.split(np.arange(BANDWIDTH), [10, 20, 30, 53, 83]):
        cross = np.mean(eta[block] * v[:, block].conj(), axis=1)
        statistic += len(block) * (np.mean(abs(eta[block]) ** 2) - 1) ** 2
        statistic += 2 * len(block) * (cross @ inverse @ cross.conj()).real
    test = results.test_specification()
    # Five moments in each block, less the variance, B_0, B_1, d, a and Gamma.
    assert (test.statistic, test.df) == (pytest.approx(statistic), 30 - 9)


def test_the_weights_from_a_dense_kernel(rng):
    scale = np.where(np.arange(NOBS) < 100, 4, 1)[:, None]
    data = fc.simulate.vecm(
        NOBS, [-0.3, 0], [1, -1], innovations=scale * rng.normal(size=(NOBS, 2))
    ).to_numpy()
    series = Series(data[:, :1], data[:, 1:], np.ones((NOBS, 1)))
    error = series.data[:, :2] @ series.directions[:, 1]
    gamma = error[:-1] @ np.diff(data[:, 1]) / (error[:-1] @ np.diff(error))
    past = sm.tsa.lagmat(data, 4, "both")
    given = np.column_stack([(data[:, 1] - gamma * error)[4:], sm.add_constant(past)])
    squares = sm.OLS(error[4:], given).fit().resid ** 2
    squares = np.r_[np.ones(4), squares / squares.mean()]
    distance = abs(np.subtract.outer(np.arange(NOBS), np.arange(NOBS)))

    def variance(window, own):
        kernel = np.where(own | (distance > 0), np.maximum(window - distance, 0), 0)
        return 0.05 + 0.95 * kernel @ squares / kernel.sum(axis=1)

    def score(window):
        return np.sum(
            np.log(variance(window, False)) + squares / variance(window, False)
        )

    expected = variance(min([31, 63, 127], key=score), True) ** -0.5
    weights = volatility_weights(series, Band(BANDWIDTH), always=False)
    np.testing.assert_allclose(weights, expected / stats.gmean(expected), rtol=1e-6)


@pytest.mark.parametrize(
    ("position", "is_rotated", "ceiling"),
    [
        (1, False, 9),
        (2, False, 16),
        (0, False, 9),
        (4, False, 0),
        (2, True, 4),
        (6, False, np.inf),
    ],
)
def test_a_coefficient_rests_on_its_own_gaps(position, is_rotated, ceiling):
    """Two relations, each with a constant and two slopes."""
    gaps = Gaps(np.array([[3.0, 4.0], [-1.0, 2.0]]), [1, 2], is_rotated)
    row = np.eye(1, 10, position)
    assert gaps.ceiling(row[0]) == ceiling
    quadratic = Quadratic(np.full(10, 10.0), 4 * np.eye(10), gaps)
    assert quadratic.statistic(row, np.zeros(1)) == min(25, ceiling)
    expected = (5, 15) if ceiling > 2.5**2 else (-np.inf, np.inf)
    assert quadratic.interval(row[0], 2.5) == expected


def test_the_default_band_at_its_edges():
    def band(nobs):
        data = fc.simulate.triangular(nobs, dx=1, de=0, rng=0)
        with quiet():
            results = fc.WhittleRegression(data["y"], data["x"]).fit()
        return results.bandwidth, results.short_run

    assert [band(30), band(31), band(20_000)] == [(9, 0), (15, 1), (624, 1)]
