"""
Simulate how often each test rejects a true null at a nominal 5%.

Run ``python docs/replication/simulated_sizes.py``. It prints the table of
docs/models/tests.md: the percentage of samples rejected and, in brackets where it
differs, the percentage rejected with no warning.
"""

import argparse
import warnings
from collections.abc import Callable

import numpy as np

import fraccoint_sm as fc

SEED = 2011
SAMPLE_SIZES = (250, 1000)


def series(
    d: float, count: int = 1, rho: float = 0.0, ar: float = 0.0
) -> tuple[str, Callable]:
    """Series of equal memory that are not cointegrated, and their description."""
    cov = rho + (1 - rho) * np.eye(count)
    words = f"d = {d:g}" + f", q = {count}, rho = {rho:g}" * (count > 1)
    return words + f", AR {ar:g}" * (ar != 0), lambda n, rng: fc.simulate.arfima(
        n, [d] * count, cov=cov, ar=[ar] if ar else [], rng=rng
    )


def related(dx: float, de: float) -> tuple[str, Callable]:
    """A cointegrated pair, and its description."""
    words = f"d = {dx:g}, error d = {de:g}"
    return words, lambda n, rng: fc.simulate.triangular(n, dx=dx, de=de, rng=rng).values


def shifted(d: float) -> tuple[str, Callable]:
    """A pair with separate level shifts, and its description."""
    draw = series(d, 2)[1]
    return (
        f"d = {d:g}, separate shifts",
        lambda n, rng: draw(n, rng) + fc.simulate.level_shifts(n, 2, rng=rng),
    )


def wald(method: str) -> Callable:
    """The test of equal memory after one method."""
    return lambda x: fc.FractionalIntegration(x).fit(method=method).test_equal_memory()


def robinson_yajima(robust: bool) -> Callable:
    """The test of equal memory that goes with the rank."""
    return lambda x: fc.SpectralRank(x).fit(robust=robust).test_equal_memory()


stats = fc.stats
PAIR = series(0.3, 2, 0.5)
TESTS = [
    ("qu", stats.qu, [series(0.0), series(0.4), series(0.4, ar=0.4)]),
    ("mlws", stats.mlws, [PAIR, series(0.3, 4, 0.5), series(0.3, 2, 0.5, 0.4)]),
    ("mlws, rank=1", lambda x: stats.mlws(x, rank=1), [related(0.4, 0.0)]),
    (
        "robinson_hausman",
        stats.robinson_hausman,
        [
            PAIR,
            series(1.0, 2, 0.5),
            series(0.3, 4, 0.5),
            series(0.3, 2, 0.5, 0.4),
            series(0.3, 2, 0.2),
            series(0.3, 2, 0.0),
        ],
    ),
    ("souza", stats.souza, [PAIR, series(1.0, 2, 0.5), series(1.0, 2, 0.5, 0.4)]),
    (
        "souza, d=1",
        lambda x: stats.souza(x, d=1),
        [series(1.0, 2, 0.5), series(1.0, 2, 0.5, 0.4), series(1.0, 2, 0.5, -0.4)],
    ),
    (
        "breitung_hassler",
        stats.breitung_hassler,
        [series(1.0, 2, 0.5), series(1.0, 4, 0.5), series(1.0, 2, 0.5, 0.4)],
    ),
    (
        "breitung_hassler, lags=0",
        lambda x: stats.breitung_hassler(x, lags=0),
        [series(1.0, 2, 0.5), series(1.0, 2, 0.5, 0.4)],
    ),
    (
        "breitung_hassler, lags=4",
        lambda x: stats.breitung_hassler(x, lags=4),
        [series(1.0, 2, 0.5, 0.4), series(1.0, 4, 0.5, 0.4)],
    ),
    (
        "breitung_hassler, rank=1",
        lambda x: stats.breitung_hassler(x, rank=1),
        [related(1.0, 0.4)],
    ),
    (
        "equal memory, exact",
        wald("exact"),
        [PAIR, series(1.0, 4, 0.5), related(0.4, 0.0), related(1.0, 0.4)],
    ),
    ("equal memory, whittle", wald("whittle"), [PAIR]),
    ("equal memory, tapered", wald("tapered"), [PAIR]),
    ("equal memory, log-periodogram", wald("log-periodogram"), [PAIR]),
    ("equal memory, hou-perron", wald("hou-perron"), [PAIR, shifted(0.2)]),
    ("equal memory, mccloskey-perron", wald("mccloskey-perron"), [shifted(0.2)]),
    ("Robinson-Yajima", robinson_yajima(False), [PAIR, related(0.4, 0.0)]),
    (
        "Robinson-Yajima, robust",
        robinson_yajima(True),
        [shifted(0.2), related(0.4, 0.0)],
    ),
]


def size(test: Callable, draw: Callable, nobs: int, replications: int) -> str:
    """One cell of the table."""
    rng = np.random.default_rng([SEED, nobs])
    outcomes = []
    for _ in range(replications):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", fc.FractionalWarning)
            reject = test(draw(nobs, rng)).reject
        outcomes.append([reject, reject and not caught])
    every, silent = (f"{rate:.1f}" for rate in 100 * np.mean(outcomes, axis=0))
    return every if every == silent else f"{every} ({silent})"


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--only", default="", help="tests whose name starts so")
    options = parser.parse_args()
    print("| test | data | n = 250 | n = 1000 |\n|---|---|---|---|")
    for name, test, designs in TESTS:
        for words, draw in designs if name.startswith(options.only) else []:
            cells = [size(test, draw, n, options.replications) for n in SAMPLE_SIZES]
            print(f"| {name} | {words} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
