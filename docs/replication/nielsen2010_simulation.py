"""
Nielsen (2010), Tables 4 to 6: size and size-corrected power of the rank test.

    python docs/replication/nielsen2010_simulation.py > table.md

Each cell shows our value with the printed one in brackets. A star marks a gap of
more than three standard errors, beyond the rounding. The statistic is computed
for all replications at once, and checked against the model on the first.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.signal import lfilter

import fraccoint_sm as fc

HERE = Path(__file__).parent
PRINTED = pd.read_csv(HERE / "nielsen2010_rejections.csv", comment="#")
CRITICAL = pd.read_csv(
    HERE / "nielsen2010_critical_values.csv", comment="#", index_col=[0, 1, 2]
)


def summation(nobs: int, d: float) -> np.ndarray:
    """The matrix that applies ``Delta**-d`` to row vectors."""
    return linalg.toeplitz(fc.fracdiff(np.eye(1, nobs)[0], -d), np.zeros(nobs)).T


def draw(
    table: int, rho: float, parameter: float, shape: tuple, seed: list
) -> np.ndarray:
    """Models A, B and C (equations 23 to 28): replications by series by time."""
    first, second = np.random.default_rng(seed).standard_normal((2, *shape))
    shocks = np.array([first, rho * first + np.sqrt(1 - rho**2) * second])
    u1, u2 = lfilter([1], [1, -0.5], shocks) if table == 5 else shocks
    if table == 6:
        u2 = lfilter([1], [1, -parameter], u2)
    else:
        u2 = u2 @ summation(shape[1], 1 - parameter)
    return np.stack([u1.cumsum(axis=1), u1.cumsum(axis=1) + u2], axis=1)


def statistics(y: np.ndarray, d1: float) -> np.ndarray:
    """The statistic for rank 0 in each replication."""
    nobs = y.shape[2]
    summed = (y.reshape(-1, nobs) @ summation(nobs, d1)).reshape(y.shape)
    a, b = (z @ z.swapaxes(1, 2) for z in (y, summed))
    values = nobs ** (2 * d1) * np.trace(np.linalg.solve(b, a), axis1=1, axis2=2)
    model = fc.VarianceRatioRank(y[0].T, trend="n").fit(d1=d1, d=1.0)
    np.testing.assert_allclose(values[0], model.test_rank(0).statistic)
    return values


def compare(null: np.ndarray, draws: np.ndarray, d1: float, printed: float) -> str:
    """One cell: the size by his Table 1 if `draws` is `null`, or else the power."""
    count = len(draws)
    if draws is null:
        rate, spread = np.mean(null > CRITICAL.loc[("n", d1, 0.05), "2"]), 0.0
    else:
        # The simulated critical value adds to the error of a size-corrected power.
        levels = 0.95 + np.array([-1, 0, 1]) * np.sqrt(0.05 * 0.95 / count)
        high, rate, low = (np.mean(draws > q) for q in np.quantile(null, levels))
        spread = (high - low) / 2
    error = np.sqrt((rate * (1 - rate) / count + spread**2) * (1 + count / 100_000))
    is_beyond = abs(rate - printed) > 3 * error + 0.005
    return f"{rate:.3f} ({printed:.2f})" + r" \*" * int(is_beyond)


def main() -> None:
    """Print the three tables as Markdown."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[1])
    parser.add_argument("--replications", type=int, default=20_000)
    replications = parser.parse_args().replications
    warnings.simplefilter("ignore", fc.FractionalWarning)
    columns = " | ".join(f"n = {n}, d1 = {d1}" for n in (100, 250) for d1 in (0.1, 1))
    for table, rows in PRINTED.groupby("table"):
        name = "a" if table == 6 else "b"
        print(f"**Table {table}**\n\n| rho | {name} | {columns} |\n{'|---' * 6}|")
        for rho, panel in rows.groupby("rho"):
            nulls: dict[tuple, np.ndarray] = {}
            for parameter, row in panel.groupby("parameter", sort=False):
                cells = []
                for nobs, pair in row.groupby("nobs"):
                    seed = [table, nobs, round(10 * rho), round(10 * parameter)]
                    y = draw(table, rho, parameter, (replications, nobs), seed)
                    for d1, printed in zip(pair["d1"], pair["printed"], strict=True):
                        draws = statistics(y, d1)
                        null = nulls.setdefault((nobs, d1), draws)
                        cells.append(compare(null, draws, d1, printed))
                print(f"| {rho} | {parameter} | {' | '.join(cells)} |")
        print()


if __name__ == "__main__":
    main()
