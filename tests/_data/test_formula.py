import numpy as np
import pandas as pd
import pytest

import fraccoint_sm as fc
from tests.conformance.cases import assert_same, clean_frame

pytestmark = pytest.mark.usefixtures("engine")


@pytest.fixture
def frame():
    return clean_frame().assign(regime=np.repeat(["early", "late"], 200))


def test_text_becomes_dummies_only_when_asked(frame):
    with pytest.raises(ValueError, match=r"'regime'.*'early'.*C\(name\)"):
        fc.FDLS.from_formula("a ~ b + regime", frame)
    late = (frame["regime"] == "late").to_numpy()
    for term in ("C(regime)", "I(regime == 'late')"):
        model = fc.FDLS.from_formula(f"a ~ b + {term}", frame[::-1])
        assert any(np.array_equal(column, late) for column in model.exog.T)
        np.testing.assert_allclose(
            model.fit().predict(frame[-3:]), model.fit().fittedvalues[-3:]
        )


def test_lags_are_taken_after_sorting(frame):
    lagged = fc.FDLS.from_formula("a ~ 0 + b.shift(1)", frame[::-1]).fit()
    assert_same(lagged, fc.FDLS(frame["a"][1:], frame["b"].shift(1)[1:]).fit())


def test_a_variable_of_the_caller_is_sorted_with_the_data(frame):
    outside = frame["b"].to_numpy()[::-1]
    model = fc.FDLS.from_formula("a ~ 0 + outside", frame[::-1])
    np.testing.assert_array_equal(model.exog[:, 0], outside[::-1])


def test_values_that_a_transform_spoils_are_refused(frame):
    frame.iloc[100, 1] = 0
    with pytest.raises(ValueError, match=r"'np.log\(b\)' has 1 infinite.*2001-05-21"):
        fc.FDLS.from_formula("a ~ np.log(b)", frame)
    with pytest.raises(ValueError, match="gap inside.*2001-05-21"):
        fc.FDLS.from_formula("a ~ np.log(b - 1)", frame)


def test_unused_columns_cost_no_rows(frame):
    assert fc.FDLS.from_formula("a ~ b", frame.assign(c=np.nan)).nobs == 400


def test_subset_drop_cols_and_eval_env(frame):
    early = frame["regime"] == "early"
    model = fc.FDLS.from_formula(
        "a ~ f(b) + c", frame, subset=early, drop_cols=["c"], eval_env={"f": np.sqrt}
    )
    assert model.nobs == 200 and model.exog_names == ["Intercept", "f(b)"]
    assert len(model.fit().predict(frame)) == 400
    with pytest.raises(
        ValueError, match="(?s)cannot be evaluated.*clean_frame.* not (defined|present)"
    ):
        fc.FDLS.from_formula("a ~ clean_frame(b)", frame, eval_env=-1)


def test_a_misspelt_column_is_named(frame):
    with pytest.raises(ValueError, match="bb"):
        fc.FDLS.from_formula("a ~ bb", frame)


@pytest.mark.parametrize("term", ["I(outside.b)", "matrix", "I(labelled.b)"])
def test_frames_and_matrices_of_the_caller_are_sorted_too(frame, term):
    outside = frame[::-1].rename_axis("date").reset_index()
    names = {"outside": outside, "matrix": outside[["b"]].to_numpy()}
    names["labelled"] = outside[::-1]
    late = outside["regime"] == "late"
    model = fc.FDLS.from_formula(f"a ~ 0 + {term}", outside, late, eval_env=names)
    np.testing.assert_array_equal(model.exog[:, 0], frame["b"][200:])


def test_a_formula_sees_the_dates(frame):
    model = fc.FDLS.from_formula("a ~ 0 + b + I(1.0 * (b.index.year > 2001))", frame)
    np.testing.assert_array_equal(model.exog[:, 1], frame.index.year > 2001)


def test_a_categorical_column_is_not_taken_for_numbers(frame):
    frame["group"] = pd.Categorical(np.arange(400) // 140)
    with pytest.raises(ValueError, match=r"Write C\(group\)"):
        fc.FDLS.from_formula("a ~ b + group", frame)
    assert fc.FDLS.from_formula("a ~ b + C(group)", frame).exog.shape == (400, 4)


@pytest.mark.parametrize("layout", ["%m/%d/%Y", "%Y%m%d"])
def test_an_unused_column_of_dates_that_runs_backwards_warns(frame, layout):
    dates = frame.index.strftime(layout)
    dates = dates if "/" in layout else dates.astype(int)
    plain = frame.reset_index(drop=True).assign(date=dates)
    fc.FDLS.from_formula("a ~ b", plain)
    with pytest.warns(fc.SpacingWarning, match="from 2002 back to 2001"):
        fc.FDLS.from_formula("a ~ b", plain[::-1])


def test_of_two_date_columns_the_one_that_tells_rows_apart_is_used(frame):
    both = frame.rename_axis("date").reset_index().assign(release="2020-01-01")
    model = fc.FDLS.from_formula("a ~ b", both[::-1])
    np.testing.assert_array_equal(model.endog, frame["a"])
