"""The bootstrap rank test in the designs where the limit with a level is poor."""

import numpy as np
import pytest

import fraccoint_sm as fc
from tests.support import assert_rate, quiet

SAMPLES = 800


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "b", "lags"), [(0.9, 0.35, 0), (0.4, 0.4, 0), (0.6, 0.6, 1), (0.8, 0.8, 0)]
)
def test_size_with_a_level(d, b, lags):
    """One draw for each sample, pooled, stands in for a full bootstrap of each."""
    rng, pairs = np.random.default_rng(0), []
    options = {"k_ar_diff": lags, "equal_db": d == b, "replications": 1, "signif": 0.5}
    gamma = 0.3 * np.eye(2) if lags else None
    with quiet():
        for _ in range(SAMPLES):
            data = fc.simulate.fcvar(
                500, [-0.5, 0.3], [1, -1], d=d, b=b, gamma=gamma, rng=rng
            )
            test = fc.select_fcvar_rank(data, rng=rng, **options).test_rank(1)
            pairs.append([test.statistic, test.critical_value])
    statistics, draws = np.transpose(pairs)
    size = np.mean(statistics > np.quantile(draws, 0.95))
    print(f"size {size:.3f}")
    assert_rate(size, 0.03, 0.08, SAMPLES)
