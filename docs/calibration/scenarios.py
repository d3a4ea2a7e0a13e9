"""
Designs with short-run dynamics, noise or a changing variance. Every slope is one.

Those fitted to real series need the package arch, or the user's own downloads in the
folder that the environment variable CALIBRATION_DATA names.
"""

import os
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import signal
from statsmodels.tsa.vector_ar.vecm import VECM

import fraccoint_sm as fc

BURN = 300


def pair_shocks(nobs: int, rho: float, rng: np.random.Generator) -> np.ndarray:
    """The shocks of the error (or of y), and of x."""
    return rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], nobs)


def fractional(
    nobs: int,
    dx: float,
    de: float,
    rng: np.random.Generator,
    *,
    rho: float = 0.5,
    ar: tuple[float, ...] = (),
    ma: tuple[float, ...] = (),
    noise: tuple[float, float] = (0.0, 0.0),
    first_quarter: tuple[float, float] = (1.0, 1.0),
    season: float = 0.0,
) -> np.ndarray:
    """
    The ARMA filter is the error's alone, and the season, of period 12, is y's.

    `noise` is the standard deviation of white noise in y and in x. `first_quarter`
    multiplies the shocks of the error and of x early in the sample.
    """
    shocks = pair_shocks(nobs, rho, rng)
    shocks[: nobs // 4] *= first_quarter
    u = signal.lfilter([1, *ma], [1, *(-a for a in ar)], shocks[:, 0])
    x = 5 + fc.fracdiff(shocks[:, 1], -dx)
    y = 2 + x + fc.fracdiff(u, -de) + season * np.cos(2 * np.pi * np.arange(nobs) / 12)
    return np.column_stack([y, x]) + noise * rng.standard_normal((nobs, 2))


def correcting(
    nobs: int,
    alpha: list[float],
    rng: np.random.Generator,
    *,
    rho: float = 0.0,
    gamma: list[list[float]] | None = None,
) -> np.ndarray:
    """A VECM for y and x."""
    options = {"gamma": gamma, "rho": -2, "cov": [[1, rho], [rho, 1]], "burn": BURN}
    return fc.simulate.vecm(nobs, alpha, [1, -1], rng=rng, **options).to_numpy()


def system(nobs: int, r: int, k: int, rng: np.random.Generator) -> np.ndarray:
    """Relations that close by 10% to 30% a period, with lags, and adjusting x."""
    q, speeds = r + k, np.linspace(0.1, 0.3, r)
    beta = np.vstack([np.eye(r), -np.ones((k, r))])
    by_x = np.tile(0.3 * speeds / k, (k, 1))
    alpha = np.vstack([by_x.sum(axis=0) - np.diag(speeds), by_x])
    gamma = 0.2 * np.eye(q) + 0.15 * np.eye(q, k=1) - 0.1 * np.eye(q, k=-1)
    options = {"gamma": gamma, "cov": 0.5 + 0.5 * np.eye(q), "burn": BURN}
    return fc.simulate.vecm(nobs, alpha, beta, rng=rng, **options).to_numpy()


def real_series(name: str) -> np.ndarray:
    """The series to which a VECM is fitted, with the regressor last."""
    if name == "inflation":
        return sm.datasets.macrodata.load_pandas().data[["infl", "tbilrate"]].values[1:]
    if name == "oil":
        from arch.data import crude

        return np.log(crude.load()).to_numpy()
    folder = Path(os.environ["CALIBRATION_DATA"])
    if name == "variance":
        raw = pd.read_csv(folder / "sp500_rv_vix.csv")
        return np.log(np.column_stack([raw["rv5"], raw["vix"] ** 2 / 252]))
    yields = pd.read_csv(folder / "treasury_nielsen2010.csv", index_col=0).to_numpy()
    return yields[:, [0, 3]] if name == "two yields" else yields


@cache
def fitted_vecm(name: str, lags: int) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Least squares for a VECM whose slopes are all one, and its residuals."""
    levels = real_series(name)
    changes, r = np.diff(levels, axis=0), levels.shape[1] - 1
    beta = np.vstack([np.eye(r), -np.ones(r)])
    past = [changes[lags - lag : -lag] for lag in range(1, lags + 1)]
    design = sm.add_constant(np.hstack([levels[lags:-1] @ beta, *past]), prepend=False)
    found = np.linalg.lstsq(design, changes[lags:], rcond=None)[0]
    model = {"alpha": found[:r].T, "beta": beta, "gamma": found[r:-1].T}
    return model, changes[lags:] - design @ found


def like_real(
    name: str, lags: int, rng: np.random.Generator, *, own: bool = True
) -> np.ndarray:
    """A sample with the fit's `own` residuals, under random signs, or normal ones."""
    model, resid = fitted_vecm(name, lags)
    shocks = resid * rng.choice([-1, 1], (len(resid), 1))
    if not own:
        shocks = rng.multivariate_normal(0 * resid[0], np.cov(resid.T), len(resid))
    return fc.simulate.vecm(len(resid), innovations=shocks, **model).to_numpy()


class Recipe(NamedTuple):
    """How to draw a sample, its number of relations, and Johansen's lags for it."""

    draw: Callable[[np.random.Generator], np.ndarray]
    relations: int = 1
    lags: int = 0


# fmt: off
CORE = {
    "fractional 1, 0.4": Recipe(partial(fractional, 1000, 1, 0.4)),
    "fractional 1, 0.7": Recipe(partial(fractional, 1000, 1, 0.7)),
    "fractional 1, 0.4, n = 250": Recipe(partial(fractional, 250, 1, 0.4)),
    "stationary 0.4, 0.1": Recipe(partial(fractional, 1000, 0.4, 0.1)),
    "AR(0.8) error, n = 250": Recipe(partial(fractional, 250, 1, 0, rho=0.8, ar=(0.8,))),
    "AR(0.95) error": Recipe(partial(fractional, 1000, 1, 0, rho=-0.8, ar=(0.95,))),
    "y adjusts 10%": Recipe(partial(correcting, 1000, [-0.1, 0])),
    "y adjusts 5%, n = 5000": Recipe(partial(correcting, 5000, [-0.05, 0])),
    "x adjusts 10%": Recipe(partial(correcting, 1000, [0, 0.1], rho=0.5)),
    "both adjust 5%": Recipe(partial(correcting, 1000, [-0.05, 0.05], rho=-0.5)),
    "noise in the error": Recipe(partial(fractional, 1000, 1, 0.6, noise=(3, 0))),
    "variance falls ninefold": Recipe(partial(fractional, 1000, 1, 0.4, first_quarter=(3, 3))),
}
BEYOND = {
    "lagged differences": Recipe(partial(correcting, 1000, [-0.05, 0.02], rho=0.3, gamma=[[0.2, 0.4], [-0.1, 0.3]]), lags=1),
    "ARMA(1, 1) error": Recipe(partial(fractional, 1000, 1, 0, ar=(0.9,), ma=(-0.5,)), lags=3),
    "cyclical AR(2) error": Recipe(partial(fractional, 1000, 1, 0.2, ar=(1.2, -0.5)), lags=2),
    "noise in both series": Recipe(partial(fractional, 1000, 1, 0.4, noise=(2, 2)), lags=3),
    "only the error's variance falls": Recipe(partial(fractional, 1000, 1, 0.4, first_quarter=(3, 1))),
    "a season in y, n = 500": Recipe(partial(fractional, 500, 1, 0.4, season=1.5)),
    "no cointegration, n = 300": Recipe(partial(fractional, 300, 1, 1, rho=0.0)),
    "three regressors adjust": Recipe(partial(system, 1000, 1, 3), lags=1),
    "like inflation and the T-bill rate": Recipe(partial(like_real, "inflation", 2), lags=2),
    "like Brent and WTI": Recipe(partial(like_real, "oil", 1), lags=1),
    "like realized and implied variance": Recipe(partial(like_real, "variance", 4), lags=4),
    "like 3-month and 2-year yields": Recipe(partial(like_real, "two yields", 5), lags=5),
}
SYSTEMS = {
    "like four yields, normal shocks": Recipe(partial(like_real, "four yields", 2, own=False), 3, 2),
    "like four yields, own residuals": Recipe(partial(like_real, "four yields", 2), 3, 2),
    "two relations, two regressors": Recipe(partial(system, 1000, 2, 2), 2, 1),
    "three relations, three regressors": Recipe(partial(system, 1000, 3, 3), 3, 1),
}
# fmt: on
RECIPES = CORE | BEYOND | SYSTEMS


class Scenario(NamedTuple):
    """A cell of a study, by the name of its recipe."""

    design: str

    @property
    def relations(self) -> int:
        """How many of the first columns are dependent."""
        return RECIPES[self.design].relations

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """One sample: the dependent series, then the regressors."""
        return RECIPES[self.design].draw(rng)

    def johansen(self, data: np.ndarray) -> float:
        """Johansen's estimate of the first slope, with the right number of lags."""
        r, lags = self.relations, RECIPES[self.design].lags
        return (
            -VECM(data, k_ar_diff=lags, coint_rank=r, deterministic="ci")
            .fit()
            .beta[r, 0]
        )
