"""
Simulate the one constant in the small-sample correction of WhittleRegression.

    python docs/calibration/correction.py --n-jobs -1

Every sample comes from a design of its own, drawn at random from wide ranges. None
is a cell of the calibration study, which therefore checks the constant afresh. Samples
that leave the slope unidentified are left out, since they never reject and would hide
the size among those that do.
"""

import argparse
import warnings
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
from scipy import signal, stats

import fraccoint_sm as fc
from fraccoint_sm.regression.whittle.short_run import correction

SEED = 1937
RESULTS = Path(__file__).parent / "results" / "correction.csv"
CRITICAL = stats.chi2.isf(0.05, 1)


def random_covariance(q: int, rng: np.random.Generator) -> np.ndarray:
    """Correlations of either sign, mostly under 0.8."""
    loadings = rng.standard_normal((q, q + 2))
    return loadings @ loadings.T / (q + 2)


def fractional(nobs: int, r: int, k: int, rng: np.random.Generator) -> np.ndarray:
    """Errors with 0.15 to 1 less memory than the regressors, some with a root."""
    dx = rng.uniform(0.35, 1.4)
    de = np.maximum(dx - rng.uniform(0.15, 1.0, r), 0)
    cov = random_covariance(r + k, rng)
    parts = fc.simulate.arfima(nobs, [*de, *[dx] * k], cov=cov, rng=rng)
    for i in np.flatnonzero(rng.random(r + k) < 0.4):
        parts[:, i] = signal.lfilter([1], [1, -rng.uniform(-0.3, 0.5)], parts[:, i])
    x = parts[:, r:]
    errors = parts[:, :r] @ rng.standard_normal((r, r))
    return np.column_stack([errors + x.sum(axis=1, keepdims=True), x])


def correcting(nobs: int, r: int, k: int, rng: np.random.Generator) -> np.ndarray:
    """A VECM whose relations would close 15 to 150 times over in the sample."""
    beta = np.vstack([np.eye(r), -np.ones((k, r))])
    speeds = np.minimum(15 * 10 ** rng.random(r) / nobs, 0.7)
    by_x = rng.uniform(-0.3, 0.8, (k, r)) / k * speeds
    alpha = np.vstack([by_x.sum(axis=0) - np.diag(speeds), by_x])
    gamma = rng.uniform(-0.2, 0.4) * np.eye(r + k)
    cov = random_covariance(r + k, rng)
    options = {"gamma": gamma, "burn": nobs // 4, "cov": cov, "rng": rng}
    return fc.simulate.vecm(nobs, alpha, beta, **options).to_numpy()


def trial(number: int) -> dict[str, float]:
    """The ratio for one true slope, with only the regression's factor; or nothing."""
    rng = np.random.default_rng([SEED, number])
    r, k = rng.choice([1, 1, 1, 1, 2, 3]), rng.choice([1, 1, 1, 2, 2, 3, 5])
    nobs = int(np.exp(rng.uniform(np.log(60 * (r + k - 0.5)), np.log(2000))))
    data = (fractional if rng.random() < 0.6 else correcting)(nobs, r, k, rng)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fc.FractionalWarning)
        profile = fc.WhittleRegression(data[:, :r], data[:, r:]).fit()._profile
    slope = np.eye(1, len(profile.params))
    applied = 1 + correction.WEAKNESS_WEIGHT * profile.weakness
    if profile.ceiling(slope[0]) * applied <= CRITICAL:  # unbounded whatever the weight
        return {}
    ratio = profile.ratio(profile.restricted(slope, np.ones(1)).deviance) * applied
    return {"weakness": profile.weakness, "ratio": ratio}


def rejects(trials: pd.DataFrame, weight: float) -> pd.Series:
    """Whether a 5% test rejects under this weight."""
    return trials["ratio"] / (1 + weight * trials["weakness"]) > CRITICAL


def main() -> None:
    """Find the least weight that puts the size significantly under 5%."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[1])
    parser.add_argument("--replications", type=int, default=5000)
    parser.add_argument("--n-jobs", type=int, default=1)
    arguments = parser.parse_args()
    tasks = map(joblib.delayed(trial), range(arguments.replications))
    trials = pd.DataFrame(joblib.Parallel(arguments.n_jobs)(tasks)).dropna()
    allowed = 0.05 - stats.norm.isf(0.05) * np.sqrt(0.05 * 0.95 / len(trials))
    weights = np.arange(0, 500) / 100
    weight = next(w for w in weights if rejects(trials, w).mean() <= allowed)
    print(f"weight {weight:g}; the package uses {correction.WEAKNESS_WEIGHT:g}")
    sizes = trials.assign(without=rejects(trials, 0), corrected=rejects(trials, weight))
    fifths = sizes.groupby(pd.qcut(sizes["weakness"], 5, labels=False))
    table = fifths[["weakness", "without", "corrected"]].mean().assign(weight=weight)
    table.round(4).to_csv(RESULTS, index=False)
    print(table)


if __name__ == "__main__":
    main()
