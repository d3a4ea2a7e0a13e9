"""The bootstrap rank test in the designs where the limit with a level is poor."""

import numpy as np
import pytest

import fraccoint_sm as fc
from tests.support import assert_rate, quiet

SAMPLES = 800


@pytest.mark.slow
@pytest.mark.parametrize("d", [0.4, 0.8])
def test_size_with_a_level(d):
    """One draw for each sample, pooled, stands in for a full bootstrap of each."""
    rng, pairs = np.random.default_rng(0), []
    options = {"k_ar_diff": 0, "equal_db": True, "replications": 1, "signif": 0.5}
    with quiet():
        for _ in range(SAMPLES):
            data = fc.simulate.fcvar(
                250, alpha=[-0.5, 0.3], beta=[1, -1], d=d, b=d, rng=rng
            )
            test = fc.select_fcvar_rank(data, rng=rng, **options).test_rank(1)
            pairs.append([test.statistic, test.critical_value])
    statistics, draws = np.transpose(pairs)
    size = np.mean(statistics > np.quantile(draws, 0.95))
    print(f"size {size:.3f}")
    assert_rate(size, 0.03, 0.08, SAMPLES)
