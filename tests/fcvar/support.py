"""Simulated systems, and the likelihood written out as in the model's definition."""

from functools import lru_cache

import numpy as np
from numpy.testing import assert_allclose
from scipy import linalg, stats
from statsmodels.tools import eval_measures

import fraccoint_sm as fc
from tests.support import literal_filter

ALPHA = np.array([[-0.5, 0.1], [0.2, -0.6], [0.1, 0.2]])
BETA = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, -0.5]])
GAMMA = np.array([[0.3, 0.2, 0.0], [0.0, -0.4, 0.1], [0.2, 0.0, -0.3]])


def system(nobs=300, rng=0, **changes):
    """Three series of rank 2, with one lag."""
    options = {"d": 0.95, "b": 0.7, "gamma": GAMMA, "mu": [1, -2, 3]} | changes
    data = fc.simulate.fcvar(nobs, ALPHA, BETA, rng=rng, **options)
    return data.set_axis(["x", "y", "z"], axis=1)


def pair(rng, nobs=500, alpha=(-0.5, 0.3), **options):
    """Two series of rank 1, with no lag."""
    return fc.simulate.fcvar(nobs, alpha, [1, -1], rng=rng, **options)


@lru_cache(maxsize=64)
def filter_matrix(nobs, d):
    return literal_filter(np.eye(nobs), d)


def literal_residuals(x, d, b, alpha, beta, gamma, mu=None, rho=None, xi=None):
    def lag(z):
        return z - filter_matrix(len(z), b) @ z

    z = np.asarray(x) - (0 if mu is None else np.asarray(mu))
    spreads = z @ np.asarray(beta) + (0 if rho is None else np.asarray(rho))
    term = filter_matrix(len(z), d) @ z
    resid = term - filter_matrix(len(z), d - b) @ lag(spreads) @ np.asarray(alpha).T
    gamma, q = np.asarray(gamma), z.shape[1]
    for first in range(0, gamma.shape[1], q):
        term = lag(term)
        resid = resid - term @ gamma[:, first : first + q].T
    return resid - (0 if xi is None else np.asarray(xi))


def estimates(results):
    names = ("d", "b", "alpha", "beta", "gamma", "mu", "rho", "xi")
    return {name: getattr(results, name) for name in names}


def gaussian_llf(resid):
    nobs, q = resid.shape
    log_det = np.linalg.slogdet(resid.T @ resid / nobs)[1]
    return -nobs / 2 * (log_det + q * (1 + np.log(2 * np.pi)))


def literal_llf(data, results):
    """The log-likelihood at the estimates."""
    resid = literal_residuals(data, **estimates(results))
    return gaussian_llf(resid[results.n_initial :])


def residual_function(data, results):
    """The residuals as a function of a vector that is labelled as `results.params`."""
    p = {k: np.array(v) for k, v in estimates(results).items() if v is not None}
    position = {name: i for i, name in enumerate(data.columns)}
    position |= {f"ec{j + 1}": j for j in range(results.coint_rank)}
    places = []
    for name in results.params.index:
        block, _, labels = name.removesuffix("]").partition("[")
        index = tuple(position[label] for label in labels.split(",") if label)
        places.append((block.replace("gamma1", "gamma"), index))
    x = data.to_numpy()

    def residuals(values):
        for (block, index), value in zip(places, values, strict=True):
            p[block][index] = value
        d = float(p["d"])
        b = d if results.equal_db else float(p["b"])
        return literal_residuals(x, **p | {"d": d, "b": b})[results.n_initial :]

    return residuals


def literal_regressors(x, d, b, lags):
    """D^d x, D^(d-b) L_b x, and D^d L_b^i x side by side for i up to `lags`."""
    x = np.asarray(x)
    lag = np.eye(len(x)) - filter_matrix(len(x), b)
    z0 = filter_matrix(len(x), d) @ x
    z1 = filter_matrix(len(x), d - b) @ lag @ x
    z2 = [np.linalg.matrix_power(lag, i + 1) @ z0 for i in range(lags)]
    return z0, z1, np.hstack([x[:, :0], *z2])


def partial_out(z, given):
    return z - given @ np.linalg.pinv(given) @ z


def reduced_rank_llf(z0, z1, rank):
    """Johansen's maximum, from canonical correlations."""
    angles = np.sort(linalg.subspace_angles(z0, z1))[:rank]
    return gaussian_llf(z0) - len(z0) * np.log(np.sin(angles)).sum()


def literal_path(history, shocks, **p):
    """The rows after `history` whose residuals are `shocks`, by one linear solve."""

    def residuals(rows):
        x = np.vstack([history, rows.reshape(shocks.shape)])
        return literal_residuals(x, **p)[len(history) :].ravel()

    constant = residuals(np.zeros(shocks.size))
    matrix = np.column_stack([residuals(e) - constant for e in np.eye(shocks.size)])
    return np.linalg.solve(matrix, shocks.ravel() - constant).reshape(shocks.shape)


def literal_portmanteau(u, nlags, adjusted):
    """Hosking's sum of traces; as in statsmodels' VECM, C0 is not centred."""
    n = len(u)
    inverse, u = np.linalg.inv(u.T @ u / n), u - u.mean(axis=0)
    total = 0.0
    for h in range(1, nlags + 1):
        c = u[h:].T @ u[:-h] / n
        weight = n**2 / (n - h) if adjusted else n
        total += weight * np.trace(c.T @ inverse @ c @ inverse)
    return total


def literal_criteria(llf, count, nobs):
    """AIC, BIC and HQIC, from statsmodels' `eval_measures`."""
    measures = eval_measures.aic, eval_measures.bic, eval_measures.hqic
    return [measure(llf, nobs, count) for measure in measures]


def assert_chi_squared(test, statistic, df, signif=0.05):
    """The statistic, with SciPy's p-value and critical value."""
    assert_allclose(test.statistic, statistic, atol=1e-5)
    assert_allclose(test.pvalue, stats.chi2.sf(statistic, df), rtol=1e-4)
    assert_allclose(test.critical_value, stats.chi2.isf(signif, df))
