"""The thresholds of the warnings."""

import numpy as np
import pytest

import fraccoint_sm as fc
from fraccoint_sm.fcvar.resampling import Resampling
from tests.fcvar.support import pair
from tests.support import notes_of, quiet


def run_with_failures(count):
    """Twenty draws of 3, of which the first `count` do not converge."""
    converged = iter(np.arange(20) >= count)
    resampling = Resampling.requested(20, 0, 1, False, 0.05)
    statistics, notes = resampling.run(lambda rng: (3.0, next(converged)), "Rank 0")
    assert statistics.tolist() == [3] * 20
    return " ".join(notes)


def test_failed_draws_are_noted_and_warned_of_above_one_in_twenty():
    assert run_with_failures(0) == ""
    assert "did not converge in 1 of 20" in run_with_failures(1)
    with pytest.warns(fc.ConvergenceWarning, match="2 of 20.*fewer lags"):
        run_with_failures(2)


@pytest.mark.parametrize(("first", "is_far"), [(7.5, False), (-8.6, True)])
def test_a_first_row_is_far_from_eight_typical_changes(first, is_far):
    changes = np.column_stack([np.resize([1, -1], 40), np.resize([1, 1, -1, -1], 40)])
    x = np.vstack([[first, 0], changes]).cumsum(axis=0)
    x[-1] += 0.01
    with quiet():
        r = fc.FCVAR(x, k_ar_diff=0, coint_rank=0, deterministic="n").fit(d=0.9)
    assert ("starts from zero" in notes_of(r)) == is_far


def test_a_bound_that_the_user_chose_is_no_warning():
    model = fc.FCVAR(pair(0, 100), k_ar_diff=0, coint_rank=0)
    assert "bound" not in notes_of(model.fit(d=2, b=0.01))
