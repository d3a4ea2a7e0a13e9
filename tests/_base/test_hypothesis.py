import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fraccoint_sm._base.hypothesis import ChiSquared, Normal, Resampled, make_test

NULLS = [Normal(), Normal(0.5, 2), ChiSquared(3), Resampled(np.arange(99) // 3 / 10)]


@pytest.mark.parametrize("null", NULLS, ids=repr)
@given(tenths=st.integers(-10, 60), signif=st.sampled_from([0.01, 0.05, 0.1, 0.29]))
def test_decision_and_pvalue_agree(null, tenths, signif):
    test = make_test("A test", tenths / 10, null, signif, null="A", alternative="B")
    assert test.reject == (test.pvalue <= signif)


def test_too_few_draws_for_the_level():
    with pytest.raises(ValueError, match="at least 99 are needed"):
        Resampled(np.arange(50)).isf(0.01)


def test_summary_details_and_pickle():
    test = make_test("A test", 99.0, Normal(), 0.05, null="A", alternative="B", lags=2)
    assert test.pvalue > 0 and test.lags == 2
    text = pickle.loads(pickle.dumps(test)).summary().as_text()
    assert "<0.001" in text and "Null: A. Alternative: B." in text
    assert "<0.001" in repr(test)
