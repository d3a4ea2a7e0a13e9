"""Slow formulas, written from the papers, that share no code with the package."""

import numpy as np
import statsmodels.api as sm
from scipy import optimize, special

import fraccoint_sm as fc
from tests.support import literal_transform


def regression(nobs, seed=0, **design):
    data = fc.simulate.triangular(nobs, [1.0, -0.5], rng=seed, **design)
    return data["y"] + 3, sm.add_constant(data[["x1", "x2"]])


def transform_matrix(nobs, first, last, diff):
    """Takes levels to the transform of their tapered differences."""
    changes = np.diff(np.eye(nobs), diff, axis=0)
    return literal_transform(changes, range(first, last + 1), diff)


def slope_map(x, first, last, diff=0):
    """Takes y to Fxx^-1 Fxy, equation (2.1) of Robinson and Marinucci (1998)."""
    operator = transform_matrix(len(x), first, last, diff)
    band_pass = (operator.conj().T @ operator).real
    return np.linalg.solve(x.T @ band_pass @ x, x.T @ band_pass)


def with_intercept(slopes, x):
    """Puts on top the map from y to mean(y) - beta' mean(x)."""
    return np.vstack([1 / len(x) - x.mean(axis=0) @ slopes, slopes])


def stacked(w):
    return np.concatenate([w.real, w.imag])


def whitened(x, d, m, terms=1):
    """Shimotsu's (2010) transform of the d-th difference, less a weighted level."""
    n = len(x)
    powers = np.vander(np.arange(n) / n, terms)
    x = x - powers @ np.linalg.lstsq(powers, x, rcond=None)[0]
    mean_weight = (1 + np.cos(4 * np.pi * np.clip(d, 0.5, 0.75))) / 2
    binomial = special.binom(d, np.arange(n)) * (-1.0) ** np.arange(n)
    filtered = np.convolve(binomial, x - (1 - mean_weight) * x[0])[:n]
    return np.fft.ifft(np.roll(filtered, 1))[1 : m + 1] * np.sqrt(n / (2 * np.pi))


def exact_whittle(x, m, terms=1):
    """Shimotsu's (2010) estimate of d, and the long-run variance 2 pi G(d)."""
    x = np.asarray(x)
    logs = np.log(2 * np.pi * np.arange(1, m + 1) / len(x))

    def g(d):
        return np.mean(np.abs(whitened(x, d, m, terms)) ** 2)

    def objective(d):
        return np.log(g(d)) - 2 * d * logs.mean()

    start = min(np.arange(-0.9, 2.5, 0.05), key=objective)
    d = optimize.minimize_scalar(
        objective, bounds=(start - 0.05, start + 0.05), options={"xatol": 1e-9}
    ).x
    return d, 2 * np.pi * g(d)
