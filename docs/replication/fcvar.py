"""
The FCVAR on Canadian voting data, and in seeded simulations.

    python docs/replication/fcvar.py voting path/to/voting.csv
    python docs/replication/fcvar.py recovery
    python docs/replication/fcvar.py size
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import fraccoint_sm as fc

NOBS = 500
ALPHA, BETA = [-0.5, 0.3], [1.0, -1.0]
# d, b, lags and the options of the test; d = b is imposed where it is true.
SIZE_DESIGNS = [
    (0.9, 0.35, 0, {"deterministic": "n"}),
    (1.0, 0.8, 0, {"deterministic": "n"}),
    (0.8, 0.8, 0, {"deterministic": "ci"}),
    (0.9, 0.35, 0, {}),
    (0.8, 0.8, 0, {}),
    (0.8, 0.8, 0, {"limit": "n"}),
    (0.4, 0.4, 0, {}),
    (0.6, 0.6, 1, {}),
    (0.6, 0.6, 1, {"limit": "n"}),
]


def voting(path: str) -> None:
    """The three-series model of Jones, Nielsen and Popiel (2014)."""
    data = pd.read_csv(path)[["lib", "ir_can", "un_can"]]
    print(fc.select_fcvar_order(data, maxlags=3, equal_db=True).summary())
    print(fc.select_fcvar_rank(data, k_ar_diff=2, equal_db=True).summary())
    model = fc.FCVAR(data, k_ar_diff=2, coint_rank=1, equal_db=True)
    results = model.fit()
    print(results.summary())
    print("Standard errors with beta held fixed")
    print(model.fit(cov_type="fixed-beta").bse.filter(regex="^d|alpha").round(3))
    for null in ("d = b = 1", "beta[lib,ec1] = 0", "alpha[ir_can,ec1] = 0"):
        test = results.lr_test(null)
        print(f"{null}: log-likelihood {test.llf_restricted:.3f}, p {test.pvalue:.3f}")


def repeat(trial: Callable[..., Any], replications: int) -> np.ndarray:
    """The outcomes of a trial, from the same seed for every design."""
    rng = np.random.default_rng(0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fc.FractionalWarning)
        return np.array([trial(rng) for _ in range(replications)], dtype=float)


def draw(d: float, b: float, lags: int, rng: np.random.Generator) -> pd.DataFrame:
    """Two series of rank 1."""
    gamma = 0.3 * np.eye(2) if lags else None
    return fc.simulate.fcvar(NOBS, ALPHA, BETA, d=d, b=b, gamma=gamma, rng=rng)


def fit_once(d: float, b: float, rng: np.random.Generator) -> np.ndarray:
    """The first five estimates, and their standard errors."""
    results = fc.FCVAR(draw(d, b, 0, rng), k_ar_diff=0).fit()
    return np.array([results.params[:5], results.bse[:5]])


def recovery(replications: int = 500) -> None:
    """Estimates with d and b free, and the coverage of 95% intervals."""
    for d, b in [(0.9, 0.35), (1.0, 0.8)]:
        params, bse = repeat(partial(fit_once, d, b), replications).swapaxes(0, 1)
        truth = np.array([d, b, BETA[1], *ALPHA])
        low, median, high = np.quantile(params, [0.25, 0.5, 0.75], axis=0)
        covered = np.mean(np.abs(params - truth) < 1.96 * bse, axis=0)
        table = {"true": truth, "median": median, "IQR": high - low, "cover": covered}
        print(pd.DataFrame(table, ["d", "b", "beta2", "alpha1", "alpha2"]).round(3))


def rejects(design: tuple, rng: np.random.Generator) -> list[bool]:
    """Whether the false rank 0 and the true rank 1 are rejected at 5%."""
    d, b, lags, options = design
    data = draw(d, b, lags, rng)
    ranks = fc.select_fcvar_rank(data, k_ar_diff=lags, equal_db=d == b, **options)
    return [ranks.test_rank(r).reject for r in (0, 1)]


def size(replications: int = 800) -> None:
    """Rejection rates with p-values from the limit."""
    for design in SIZE_DESIGNS:
        power, level = repeat(partial(rejects, design), replications).mean(axis=0)
        print(f"{design}: size {level:.3f}, power {power:.3f}", flush=True)


if __name__ == "__main__":
    studies = {"recovery": recovery, "size": size}
    parser = argparse.ArgumentParser(description="Replications for the FCVAR.")
    parser.add_argument("study", choices=["voting", *studies])
    parser.add_argument("path", nargs="?", help="the voting data, as a CSV file")
    arguments = parser.parse_args()
    if arguments.study != "voting":
        studies[arguments.study]()
    elif arguments.path is None:
        parser.error("voting needs the path of the data")
    else:
        voting(arguments.path)
