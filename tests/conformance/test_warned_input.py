"""Input that may mislead is answered, with a warning that the summary repeats."""

import numpy as np
import pandas as pd
import pytest

import fraccoint_sm as fc
from tests.conformance.cases import assert_same
from tests.support import notes_of


def fit_with_warning(fit, data, message):
    with pytest.warns(fc.SpacingWarning, match=message) as caught:
        results = fit(data)
    assert len(caught) == 1
    assert "tests" in caught[0].filename, "the warning points into the package"
    assert " ".join(str(caught[0].message).split()) in notes_of(results)
    return results


def test_different_holidays_are_dropped_and_counted(fit, frame):
    expected = fit(frame.drop(index=frame.index[[50, *range(100, 105)]]))
    frame.iloc[50, 0] = frame.iloc[100:105, 2] = np.nan
    results = fit_with_warning(fit, frame, "Dropped 6 days with only some")
    assert_same(results, expected)


@pytest.mark.parametrize("freq", ["M", "Q", "Y"])
def test_absent_periods(fit, frame, results, freq):
    index = pd.period_range("1700", periods=len(frame) + 2, freq=freq).delete([9, 10])
    assert_same(
        fit_with_warning(fit, frame.set_axis(index), "2 periods absent"), results
    )


def test_hole_of_weeks(fit, frame):
    holed = frame.drop(index=frame.index[100:120])
    fit_with_warning(fit, holed, "31 days, between 2001-05-18 and 2001-06-18")


def test_ambiguous_dates_are_taken_as_given(fit, frame, results):
    ambiguous = frame.set_axis(frame.index.strftime("%d/%m/%Y"))
    assert_same(fit_with_warning(fit, ambiguous, "not ISO dates"), results)
