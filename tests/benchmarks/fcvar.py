"""
Time the FCVAR against its targets, and against statsmodels' VECM on the same data.

Run ``python tests/benchmarks/fcvar.py voting.csv treasury.csv``. The first file has
the columns lib, ir_can and un_can; the second has dates and then four yields.
"""

import argparse
import time
import timeit
from functools import partial

import pandas as pd
from statsmodels.tsa.vector_ar.vecm import VECM

import fraccoint_sm as fc


def seconds(function, number=1):
    """The median processor time of three runs."""
    runs = timeit.repeat(function, timer=time.process_time, number=number, repeat=3)
    return sorted(runs)[1] / number


def fit_vecms(data, ranks):
    for rank in ranks:
        VECM(data.to_numpy(), k_ar_diff=2, coint_rank=rank, deterministic="ci").fit()


def fit_fcvar(data, rank):
    fc.FCVAR(data, k_ar_diff=2, coint_rank=rank).fit()


def report(name, target, ours, theirs):
    own, other = seconds(ours), seconds(theirs)
    print(
        f"{name}: {own:.3f} s (target {target} s); VECM {other:.4f} s; "
        f"ratio {own / other:.1f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voting")
    parser.add_argument("treasury")
    paths = parser.parse_args()
    vote = pd.read_csv(paths.voting)[["lib", "ir_can", "un_can"]]
    yields = pd.read_csv(paths.treasury, index_col=0, parse_dates=True)
    table = partial(fc.select_fcvar_rank, vote, k_ar_diff=2, equal_db=True)
    report("Voting, four ranks", 0.7, table, partial(fit_vecms, vote, range(4)))
    for rank in (1, 3):
        ours, theirs = (
            partial(fit_fcvar, yields, rank),
            partial(fit_vecms, yields, [rank]),
        )
        report(f"Treasury, rank {rank}", 3, ours, theirs)


if __name__ == "__main__":
    main()
