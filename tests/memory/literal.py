"""Slow, literal versions of the formulas for memory, and data to try them on."""

import numpy as np
import statsmodels.api as sm
from scipy import optimize, special, stats

from tests.support import literal_transform


def macro(*columns):
    """US quarterly series that statsmodels ships, less a first row of zeros."""
    return sm.datasets.macrodata.load_pandas().data[list(columns)].to_numpy()[1:]


def taper_factor(diff):
    """Phi_p of Chen and Hurvich (2006, Theorem 3), with p = diff + 1."""
    p = diff + 1
    return special.gamma(4 * p - 3) * (special.gamma(p) / special.gamma(2 * p - 1)) ** 4


def whittle_variance(j, taper=0):
    """Phi_p / (4 sum nu**2), the finite-sample variance of Hurvich and Chen (2000)."""
    nu = np.log(j + taper / 2) - np.log(j + taper / 2).mean()
    return taper_factor(taper) / (4 * np.sum(nu**2))


def squared_coherence(z):
    """|G_ab|**2 / (G_aa G_bb), with G the sum of z z* over the rows."""
    g = sum(np.outer(row, row.conj()) for row in z)
    return np.abs(g) ** 2 / np.outer(g.diagonal(), g.diagonal()).real


def whittle_cov(x, d, j, diff=0):
    """Theorem 4 of Chen and Hurvich (2006), with the finite-sample variance."""
    w = literal_transform(np.diff(x, diff, axis=0), j, diff)
    z = w * (j[:, None] + diff / 2) ** (d - diff)
    return whittle_variance(j, diff) * squared_coherence(z)


def difference(x, d):
    """The binomial expansion of (1 - L)**d, for one series."""
    lag = np.arange(len(x))
    return np.convolve(special.binom(d, lag) * (-1.0) ** lag, x)[: len(x)]


def residuals(y, x):
    return y - x @ np.linalg.lstsq(x, y, rcond=None)[0]


def detrended(x, terms):
    return residuals(x, np.vander(np.arange(len(x)), terms)) if terms else x


def exact_transform(x, d, j, terms=1):
    """Shimotsu (2010): the level is the mean to d = 1/2, the first value from 3/4."""
    x = detrended(x, terms)
    if terms:
        x = x - x[0] * (1 - np.cos(4 * np.pi * np.clip(d, 0.5, 0.75))) / 2
    return (np.fft.fft(difference(x, d))[j]).conj() / np.sqrt(2 * np.pi * len(x))


def exact_whittle(x, j, terms=1):
    """The global minimum of Shimotsu's (2010) objective, for one series."""

    def objective(d):
        power = np.abs(exact_transform(x, d, j, terms)) ** 2
        return np.log(power.mean()) - 2 * d * np.log(2 * np.pi * j / len(x)).mean()

    best = min(np.arange(-0.5, 2.2, 0.05), key=objective)
    near = best - 0.05, best + 0.05
    return optimize.minimize_scalar(objective, bounds=near, options={"xatol": 1e-9}).x


def assert_test(test, statistic, null, signif=0.05, rtol=1e-4):
    """Statistic, p-value, critical value and decision, under a SciPy distribution."""
    np.testing.assert_allclose(test.statistic, statistic, rtol)
    np.testing.assert_allclose(test.pvalue, null.sf(test.statistic), 1e-8)
    np.testing.assert_allclose(test.critical_value, null.isf(signif), 1e-8)
    assert test.reject == (null.sf(statistic) < signif)


def assert_inference(results, params, cov, atol=1e-5):
    """Estimates, covariance, and the normal p-values and intervals that follow."""
    se = np.sqrt(np.diag(cov))
    np.testing.assert_allclose(results.params, params, atol=atol)
    np.testing.assert_allclose(results.cov_params(), cov, atol=10 * atol * cov.max())
    np.testing.assert_allclose(
        results.pvalues, 2 * stats.norm.sf(np.abs(params) / se), atol=100 * atol
    )
    limits = np.column_stack(stats.norm(params, se).interval(0.95))
    np.testing.assert_allclose(results.conf_int(), limits, atol=10 * atol)
