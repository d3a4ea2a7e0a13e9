"""
Replicate Tables 1 to 3 of Becker, Leschinski and Sibbertsen (2019).

Run ``python docs/replication/becker2019.py``. Each cell shows the simulated value
and, in brackets, the printed one. A star marks a difference of more than rounding
plus three standard errors of the two simulations together.
"""

import argparse
import itertools
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import fraccoint_sm as fc

SEED = 2019
PAPER_REPLICATIONS = 5000
PRINTED = pd.read_csv(
    Path(__file__).with_name("becker2019_printed.csv"),
    index_col=["r", "d", "n", "breaks"],
    comment="#",
)


def draw(
    r: float,
    d: float,
    n: int,
    breaks: str,
    cointegrated: bool,
    rng: np.random.Generator,
) -> np.ndarray:
    """Equations 5 to 9; without cointegration, x is left out of equation 5."""
    memory = [0.0 if cointegrated else d, d]
    data = fc.simulate.arfima(n, memory, cov=[[1, r], [r, 1]], rng=rng)
    data[:, 0] += cointegrated * data[:, 1]
    if breaks != "NO":
        data += fc.simulate.level_shifts(n, 2, common=breaks == "COB", rng=rng)
    return data


def ranks(design: tuple, rng: np.random.Generator) -> dict[str, int]:
    """One replication of Table 1."""
    row = {}
    for cointegrated, truth in ((True, "TRUE"), (False, "FALSE")):
        model = fc.SpectralRank(draw(*design, cointegrated, rng))
        for name, robust in (("TRE", True), ("RY02", False)):
            results = model.fit(method="robinson-yajima", robust=robust)
            row[f"{truth} {name}"] = results.rank
    return row


def errors(design: tuple, rng: np.random.Generator, rank: int) -> dict[str, float]:
    """One replication of Table 2 (rank 0) or of Table 3 (rank 1)."""
    d = design[1]
    model = fc.MultivariateLocalWhittle(draw(*design, rank == 1, rng), diff=0)
    truth = {"de": 0.0, "dx": d} if rank else {"d1": d, "d2": d}
    row = {}
    for name, robust in (("TMLW", True), ("GSE", False)):
        memory = model.fit(rank=rank, bandwidth=0.75, robust=robust).params[-2:]
        for (label, value), estimate in zip(truth.items(), memory, strict=True):
            row[f"{name} {label}"] = estimate - value
    return row


def compare(table: int, design: tuple, replications: int) -> pd.DataFrame:
    """One row of a table: the simulated and printed values, and if they differ."""
    rng = np.random.default_rng([SEED, table, PRINTED.index.get_loc(design)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fc.FractionalWarning)
        draws = pd.DataFrame(
            ranks(design, rng) if table == 1 else errors(design, rng, table - 2)
            for _ in range(replications)
        )
    if table == 1:
        value = draws.mean()
        # The share of both simulations together, as ours alone can be 0 or 1.
        share = value + (PRINTED.loc[design, value.index] - value) * (
            PAPER_REPLICATIONS / (PAPER_REPLICATIONS + replications)
        )
        spread = np.sqrt(share * (1 - share))
    else:
        rmse = np.sqrt((draws**2).mean())
        parts = {"bias": draws.mean(), "RMSE": rmse}
        value = pd.concat([part.add_suffix(f" {k}") for k, part in parts.items()])
        spread = np.concatenate([draws.std(), (draws**2).std() / (2 * rmse)])
    printed = PRINTED.loc[design, value.index]
    error = spread * np.sqrt(1 / replications + 1 / PAPER_REPLICATIONS)
    differs = (value - printed).abs() > 0.005 + 3 * error
    return pd.DataFrame({"simulated": value, "printed": printed, "differs": differs})


def main() -> None:
    """Print the three tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=400)
    parser.add_argument("--tables", type=int, nargs="+", default=[1, 2, 3])
    options = parser.parse_args()
    for table in options.tables:
        rows = [compare(table, key, options.replications) for key in PRINTED.index]
        header = [*PRINTED.index.names, *rows[0].index]
        print(f"\nTable {table}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
        for design, row in zip(PRINTED.index, rows, strict=True):
            cells = (
                f"{round(ours, 2) + 0:.2f} ({theirs:.2f}){'*' * differs}"
                for ours, theirs, differs in row.itertuples(index=False)
            )
            print(f"| {' | '.join(itertools.chain(map(str, design), cells))} |")
        count = sum(row["differs"].sum() for row in rows)
        print(f"\n{count} of {len(rows) * len(rows[0])} cells differ.", flush=True)


if __name__ == "__main__":
    main()
