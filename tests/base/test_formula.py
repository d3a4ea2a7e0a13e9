import numpy as np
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
