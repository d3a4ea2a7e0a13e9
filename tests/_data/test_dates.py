import pickle

import numpy as np
import pandas as pd
import pytest

import fraccoint_sm as fc
from fraccoint_sm._data.sample import check_data

QUARTERS = pd.period_range("1990Q1", periods=40, freq="Q")
DAYS = pd.bdate_range("2020-03-01", periods=40)
INDEXES = {
    "quarters": QUARTERS,
    "annual periods": pd.period_range("1990", periods=40, freq="Y"),
    "quarters as text": QUARTERS.astype(str),
    "months as text": QUARTERS.strftime("%Y-%m"),
    "months with M": QUARTERS.strftime("%YM%m"),
    "yyyymm": QUARTERS.strftime("%Y%m").astype(int),
    "yyyymm as text": QUARTERS.strftime("%Y%m"),
    "float year and quarter": pd.MultiIndex.from_arrays(
        [1.0 * QUARTERS.year, 1.0 * QUARTERS.quarter]
    ),
    "yyyymmdd": DAYS.strftime("%Y%m%d").astype(int),
    "years as text": pd.Index([str(year) for year in range(1950, 1990)]),
    "fractional years": pd.Index(1990 + np.arange(40) / 4),
    "year and quarter": pd.MultiIndex.from_arrays([QUARTERS.year, QUARTERS.quarter]),
    "date objects": pd.Index(DAYS.date),
    "time zone": DAYS.tz_localize("Europe/Berlin").rename("when"),
    "offsets": pd.Index([str(day) for day in DAYS.tz_localize("Europe/Berlin")]),
}


@pytest.fixture
def values(rng):
    return rng.normal(size=(40, 2)).cumsum(axis=0)


@pytest.mark.parametrize("kind", INDEXES)
def test_dates_are_sorted_kept_and_saved(kind, values):
    frame = pd.DataFrame(values, INDEXES[kind]).sample(frac=1, random_state=0)
    model = fc.FDLS(frame[0], frame[1])
    np.testing.assert_array_equal(model.endog, values[:, 0])
    for copy in (model, pickle.loads(pickle.dumps(model))):
        index = copy.fit().resid.index
        assert index.equals(INDEXES[kind]) and index.names == INDEXES[kind].names


def test_a_reversed_default_index_is_taken_as_given(values):
    np.testing.assert_array_equal(
        check_data(pd.DataFrame(values)[::-1]).values, values[::-1]
    )


def test_a_footer_is_dropped_only_if_it_holds_no_numbers(values):
    frame = pd.DataFrame(values, DAYS.strftime("%Y-%m-%d"))
    frame.loc["Source: a bank"] = np.nan
    assert check_data(frame).nobs == 40
    frame.loc["Total"] = 1.0
    with pytest.raises(ValueError, match="'Total', is not one"):
        check_data(frame)


def test_text_dates_align_with_timestamps(values):
    endog = pd.Series(values[:, 0], DAYS.strftime("%Y-%m-%d"))[2:]
    sample = check_data(endog, pd.Series(values[:, 1], DAYS))
    np.testing.assert_array_equal(sample.values, values[2:])


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (DAYS.tz_localize("UTC"), "same time zone"),
        (pd.RangeIndex(40), "cannot be aligned"),
        (DAYS + pd.Timedelta(days=900), "no dates in common"),
    ],
)
def test_indexes_that_cannot_be_aligned(values, other, message):
    with pytest.raises(ValueError, match=message):
        check_data(pd.Series(values[:, 0], DAYS), pd.Series(values[:, 1], other))


def test_arrays_of_different_lengths(values):
    with pytest.raises(ValueError, match="endog has 39 rows and exog has 40"):
        check_data(values[1:, 0], values[:, 1])


def test_a_column_of_ambiguous_dates_is_refused_with_the_remedy(values):
    frame = pd.DataFrame(values).assign(when=DAYS.strftime("%d/%m/%Y"))
    with pytest.raises(ValueError, match="'when'.*parse_dates"):
        check_data(frame)


@pytest.mark.parametrize("layout", ["%Y %b", "%Y:%m", "%b-%y"])
def test_other_ways_to_write_a_month_warn(values, layout):
    with pytest.warns(fc.SpacingWarning, match="not ISO dates"):
        check_data(pd.DataFrame(values, QUARTERS.to_timestamp().strftime(layout)))


def test_endog_and_exog_may_share_a_name(values):
    y, x = (pd.Series(series, DAYS, name="Close") for series in values.T)
    assert fc.FDLS(y, x).fit().params.index.tolist() == ["Close"]
