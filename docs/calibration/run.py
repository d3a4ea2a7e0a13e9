"""
Run the calibration study, and write its page.

    python docs/calibration/run.py --n-jobs -1
    python docs/calibration/run.py fdls --replications 200 --output trial

Each cell has its own seed, so the numbers do not depend on the workers or on
which other studies run. Needs the extra ``parallel``; scenarios.py says which
real series two of the studies need.
"""

import argparse
import warnings
import zlib
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
from designs import Design
from page import write_page
from scenarios import Scenario
from studies import STUDIES
from tqdm import tqdm

import fraccoint_sm as fc

SEED = 2026
RESULTS = Path(__file__).parent / "results"


def run_cell(
    name: str, design: Design | Scenario, replications: int
) -> dict[str, object]:
    """Repeat one study's trial in one cell."""
    rng = np.random.default_rng([SEED, zlib.crc32(f"{name}{tuple(design)}".encode())])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fc.FractionalWarning)
        trials = [STUDIES[name].trial(design, rng) for _ in range(replications)]
    outcomes = pd.DataFrame(trials, dtype=float)
    row = design._asdict() | {"replications": replications}
    for column in outcomes.filter(like="median_"):
        row[column] = outcomes.pop(column).median()
    if "length" in outcomes:
        central = np.ptp(outcomes.pop("estimate").quantile([0.025, 0.975]).to_numpy())
        lengths = outcomes.pop("length").dropna()
        row["length_ratio"] = lengths.median() / central if len(lengths) else np.nan
    return row | outcomes.mean().to_dict()


def main() -> None:
    """Run the studies named on the command line."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[1])
    parser.add_argument("studies", nargs="*", help=f"any of {', '.join(STUDIES)}")
    parser.add_argument("--replications", type=int, help="each study has a default")
    parser.add_argument("--n-jobs", type=int, default=1)
    parser.add_argument("--output", type=Path, default=RESULTS)
    arguments = parser.parse_args()
    if unknown := set(arguments.studies) - set(STUDIES):
        parser.error(f"unknown study {', '.join(unknown)}")
    arguments.output.mkdir(exist_ok=True)
    for name in arguments.studies or STUDIES:
        cells = STUDIES[name].cells
        replications = arguments.replications or STUDIES[name].replications
        finished = joblib.Parallel(arguments.n_jobs, return_as="generator")(
            joblib.delayed(run_cell)(name, cell, replications) for cell in cells
        )
        rows = []
        for row in tqdm(finished, desc=name, total=len(cells), unit="cell"):
            rows.append(row)
            table = pd.DataFrame(rows).round(4)
            table.to_csv(arguments.output / f"{name}.csv", index=False)
    if arguments.output == RESULTS:
        write_page()


if __name__ == "__main__":
    main()
