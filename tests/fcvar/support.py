"""Simulated systems, and the likelihood written out as in the model's definition."""

from functools import lru_cache

import numpy as np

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
