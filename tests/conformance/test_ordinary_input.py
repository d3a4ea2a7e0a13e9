"""Untidy data give the result of the clean frame, in silence."""

import numpy as np
import pandas as pd
import pytest

from tests.conformance.cases import assert_same
from tests.support import notes_of


def with_weekends(frame):
    return frame.reindex(pd.date_range(frame.index[0], frame.index[-1]))


def as_text(frame):
    text = with_weekends(frame).apply(lambda column: column.map("{:.4f}".format))
    markers = np.resize([".", "ND", "NA", "#N/A", "-", "", " "], text.shape)
    return (" " + text + " ").mask(text == "nan", markers)


def with_ragged_ends(frame):
    before = pd.bdate_range(end="2000-12-29", periods=3)
    after = pd.bdate_range(frame.index[-1], periods=3)[1:]
    ragged = frame.reindex(before.append(frame.index).append(after))
    ragged.loc[before, "a"] = ragged.loc[after, "c"] = 1.0
    return ragged


def with_date_column(frame, as_strings=False):
    dates = frame.index.strftime("%Y-%m-%d") if as_strings else frame.index
    return frame.reset_index(drop=True).assign(date=dates)[::-1].reset_index(drop=True)


def arrow_backed(frame):
    pytest.importorskip("pyarrow")
    return with_weekends(frame).astype("float64[pyarrow]")


UNTIDY = {
    "text": (as_text, "Dropped 158 days with every series missing"),
    "nullable": (lambda f: with_weekends(f).astype("Float64"), "Dropped 158 days"),
    "arrow": (arrow_backed, "Dropped 158 days"),
    "ragged": (with_ragged_ends, "3 incomplete rows at the start and 2 at the end"),
    "newest first": (lambda f: f[::-1], "400 rows were newest first"),
    "shuffled": (lambda f: f.sample(frac=1, random_state=0), "out of order"),
    "date column": (with_date_column, "'date' is used as the index"),
    "ISO column": (lambda f: with_date_column(f, True), "'date' is used as the index"),
}


@pytest.mark.parametrize("kind", UNTIDY)
def test_untidy_frame_is_mended_counted_and_left_unchanged(fit, frame, results, kind):
    make, note = UNTIDY[kind]
    untidy = make(frame)
    before = untidy.copy(deep=True)
    mended = fit(untidy)
    assert_same(mended, results)
    assert note in notes_of(mended)
    pd.testing.assert_frame_equal(untidy, before)
    assert list(pd.to_datetime(mended.model._sample.index)) == list(frame.index)


INDEXES = {
    "no frequency": lambda n: pd.DatetimeIndex(list(pd.bdate_range("2001", periods=n))),
    "time zone": lambda n: pd.bdate_range("2001", periods=n, tz="America/New_York"),
    "periods": lambda n: pd.period_range("1950Q1", periods=n, freq="Q"),
    "years": lambda n: pd.Index(list(range(1600, 1600 + n))),
    "ISO": lambda n: pd.bdate_range("2001", periods=n).strftime("%Y-%m-%d"),
    "range": pd.RangeIndex,
}


@pytest.mark.parametrize("kind", INDEXES)
def test_index_is_kept(fit, frame, results, kind):
    index = INDEXES[kind](len(frame))
    direction = 1 if kind == "range" else -1
    fitted = fit(frame.set_axis(index)[::direction])
    assert_same(fitted, results)
    assert fitted.model._sample.index.equals(index)
    if hasattr(fitted, "resid"):
        assert fitted.resid.index.equals(index[-len(fitted.resid) :])


@pytest.mark.parametrize("dtype", ["int64", "Int32", "float32"])
def test_other_dtypes_become_float64(fit, frame, dtype):
    stored = (frame * 100).round().astype(dtype)
    assert_same(fit(stored), fit(stored.astype(float)))


@pytest.mark.parametrize("kind", ["list", "read-only", "strided", "masked"])
def test_arrays(case, frame, results, kind):
    values = frame.to_numpy(copy=True)
    values.flags.writeable = kind != "read-only"
    given = {
        "list": values.tolist(),
        "read-only": values,
        "strided": np.repeat(values, 2, axis=0)[::2],
        "masked": np.ma.masked_equal(np.vstack([[-9, -9, -9], values]), -9),
    }[kind]
    assert_same(case.fit(given), results)
    np.testing.assert_array_equal(values, frame)


def test_results_do_not_follow_later_changes_to_the_data(case, frame, results):
    values = np.asfortranarray(frame.to_numpy(copy=True))
    fitted = case.fit(values)
    values[:200] = 0
    assert_same(fitted, results)


def test_endog_and_exog_are_aligned_on_dates(regression, frame):
    endog, exog = frame["a"].iloc[5:], frame[["b", "c"]].iloc[:-7][::-1]
    aligned = regression.model(endog, exog).fit()
    assert_same(aligned, regression.fit(frame.iloc[5:-7]))
    assert aligned.resid.index.equals(frame.index[5:-7])


@pytest.mark.parametrize(
    "columns",
    [
        ["rate & yield", "é_100%", "<b>x"],
        [3, 1, 2],
        pd.MultiIndex.from_tuples([("us", "1y"), ("us", "2y"), ("de", 1)]),
    ],
    ids=["signs", "integers", "levels"],
)
def test_any_names(case, frame, results, columns):
    named = case.fit(frame.set_axis(columns, axis=1))
    assert_same(named, results)
    last = "de_1" if isinstance(columns, pd.MultiIndex) else str(columns[-1])
    assert last in named.summary().as_text()
    if hasattr(named, "eigenvectors"):
        assert list(named.eigenvectors.index) == list(columns)


def test_missing_drop_closes_a_gap(fit, frame):
    frame = frame.reset_index(drop=True)
    expected = fit(frame.drop(index=range(100, 110)))
    frame.iloc[100:110, 1] = np.nan
    closed = fit(frame, missing="drop")
    assert_same(closed, expected)
    assert "Dropped 10 rows" in notes_of(closed)
