"""
Robinson and Marinucci (1998), Tables 1 and 2: bias and MSE of six estimators.

    python docs/replication/robinson_marinucci1998.py > table.md

Each cell shows our value with the printed one in brackets. A star marks a gap of
more than three standard errors of the two simulations, beyond the rounding.
"""

import argparse
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import fraccoint_sm as fc

PRINTED = pd.read_csv(Path(__file__).with_suffix(".csv"), comment="#", dtype=str)
THEIR_REPLICATIONS = 5000
BANDWIDTHS = {64: (3, 4, 5), 128: (3, 4, 6), 256: (6, 8, 10)}
HEADER = "n | AR | | m low | m middle | m high | OLS | FM | FM\\*"


def errors(table: int, nobs: int, phi: float, rng: np.random.Generator) -> list[float]:
    """The six estimates in one sample. The true slope is zero."""
    x, shocks = fc.simulate.arfima(nobs, [1, 0], cov=[[1, 1], [1, 2]], rng=rng).T
    y = lfilter([1], [1, -phi] if table == 1 else [1, -phi, 0.9], shocks)
    model, bandwidths = fc.FDLS(y, x), BANDWIDTHS[nobs]
    fits = [model.fit(bandwidth=m) for m in (*bandwidths, nobs - 1)]
    # The paper does not say which band gives FM* its residuals; we take the lowest.
    fits += [model.fit(bandwidth=m, method="fmols") for m in (nobs - 1, bandwidths[0])]
    return [results.params[0] for results in fits]


def compare(draws: np.ndarray, printed: str) -> str:
    """One cell of the table."""
    rounding = 10.0 ** Decimal(printed).as_tuple().exponent / 2
    error = draws.std() * np.sqrt(1 / len(draws) + 1 / THEIR_REPLICATIONS)
    is_beyond = abs(draws.mean() - float(printed)) > 3 * error + rounding
    digits = 5 if abs(draws.mean()) < 0.001 else 3
    return f"{draws.mean():.{digits}f} ({printed})" + r" \*" * int(is_beyond)


def main() -> None:
    """Print both tables as Markdown."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[1])
    parser.add_argument("--replications", type=int, default=2000)
    replications = parser.parse_args().replications
    rng = np.random.default_rng(1998)
    for table, rows in PRINTED.groupby("table"):
        print(f"**Table {table}**\n\n| {HEADER} |\n{'|---' * 9}|")
        for (nobs, phi), pair in rows.groupby(["nobs", "parameter"], sort=False):
            design = int(table), int(nobs), float(phi)
            draws = np.array([errors(*design, rng) for _ in range(replications)]).T
            for power, (_, row) in enumerate(pair.iterrows(), 1):
                cells = map(compare, draws**power, row.iloc[4:])
                print(f"| {nobs} | {phi} | {row['statistic']} | {' | '.join(cells)} |")
        print()


if __name__ == "__main__":
    main()
