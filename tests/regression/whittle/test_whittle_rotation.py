"""WhittleRegression for several relations that differ in strength."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

import fraccoint_sm as fc
from tests.support import assert_rate, notes_of, quiet, simulate

MIX = np.array([[1.0, 0.5], [1.0, -1.0]])
SLOPES = {"a:x": 2.0, "b:x": -1.0}


def draw(nobs, rng):
    """Both errors hold a component of memory 0.6; only their difference does not."""
    parts = fc.simulate.arfima(
        nobs, [0.6, 0.0, 1.0], cov=0.3 + 0.7 * np.eye(3), rng=rng
    )
    y = parts[:, 2:] * list(SLOPES.values()) + parts[:, :2] @ MIX.T
    return pd.DataFrame(y, columns=["a", "b"]), pd.Series(parts[:, 2], name="x")


@pytest.fixture(scope="module")
def data():
    return draw(2000, 0)


@pytest.fixture(scope="module")
def results(data):
    return fc.WhittleRegression(data[0], sm.add_constant(data[1])).fit()


def test_it_finds_the_combinations_and_their_memory(results):
    truth = pd.Series(SLOPES | {"d[v1:resid]": 0.6, "d[v2:resid]": 0.0})
    assert results.rotate and "d[a:resid]" not in results.params
    assert ((results.params - truth).abs() / results.bse)[truth.index].max() < 3
    assert fc.subspace_distance(results.rotation["v2"], [1, -1]) < 0.05
    assert "Combinations of the residuals" in notes_of(results)


def test_without_dynamics_it_is_the_plain_fit_of_the_combined_series(data):
    y, x = data
    results = fc.WhittleRegression(y, sm.add_constant(x)).fit(short_run=0)
    rotation = results.rotation
    plain = fc.WhittleRegression(y @ rotation, sm.add_constant(x)).fit(
        rotate=False, short_run=0
    )
    slopes = results.params[list(SLOPES)].to_numpy() @ rotation
    np.testing.assert_allclose(plain.params[["v1:x", "v2:x"]], slopes, rtol=1e-6)
    combined = np.array(list(SLOPES.values())) @ rotation
    assert results.lr_test(SLOPES).statistic == pytest.approx(
        plain.lr_test({"v1:x": combined["v1"], "v2:x": combined["v2"]}).statistic,
        abs=1e-4,
    )


@settings(max_examples=5)
@given(st.floats(-3, 3), st.floats(-6, 6))
def test_the_choice_of_dependent_series_does_not_matter(data, results, weight, power):
    y, x = data
    mix = np.array([[1.0, weight], [0.0, 1.0]]) * [1, 10**power]
    other = fc.WhittleRegression(y @ mix + 50, sm.add_constant(x)).fit(rotate=True)
    slopes = other.params[["0:x", "1:x"]].to_numpy() @ np.linalg.inv(mix)
    np.testing.assert_allclose(slopes, results.params[list(SLOPES)], atol=1e-4)
    rows = 2 * results.bandwidth
    assert other.llf + rows * power * np.log(10) == pytest.approx(results.llf, abs=1e-3)


@pytest.mark.slow
def test_without_dynamics_rotating_restores_most_of_the_coverage():
    def trial(rng):
        model = fc.WhittleRegression(*draw(600, rng))
        fits = model.fit(short_run=0), model.fit(rotate=False, short_run=0)
        return [not fit.lr_test("a:x = 2").reject for fit in fits]

    rotated, plain = simulate(trial, 120)
    assert_rate(rotated, 0.92, 0.96, 120)
    assert plain < 0.8


@pytest.mark.slow
def test_the_joint_region_covers():
    def trial(rng):
        return fc.WhittleRegression(*draw(600, rng)).fit().lr_test(SLOPES).reject

    assert_rate(simulate(trial, 400), 0.03, 0.07, 400)


def test_the_rotation_is_profiled_out(data, results):
    """A known rotation can only make a restriction harder to meet."""
    y, x = data
    known = fc.WhittleRegression(y @ results.rotation, sm.add_constant(x))
    known = known.fit(rotate=False)
    assert known.llf == pytest.approx(
        results.llf - 2 * results.bandwidth * np.linalg.slogdet(results.rotation)[1],
        abs=1e-3,
    )
    assert known.bse["v2:x"] < 0.99 * np.sqrt(
        results.cov_params().loc[list(SLOPES), list(SLOPES)]
        @ results.rotation["v2"].to_numpy()
        @ results.rotation["v2"].to_numpy()
    )


def test_memory_is_named_for_residuals_or_for_combinations(data):
    model = fc.WhittleRegression(data[0][:500], data[1][:500])
    combined = model.fit(memory={"d[v2:resid]": 0})
    assert combined.rotate and combined.memory == {"d[v2:resid]": 0}
    with quiet():
        assert not model.fit(memory={"d[a:resid]": 0.6}).rotate
        common = model.fit(memory={"d[a:resid]": 0, "d[b:resid]": 0}, rotate=True)
    assert common.memory == {"d[v1:resid]": 0, "d[v2:resid]": 0}
    with pytest.raises(ValueError, match="must name 'd.v1:resid.'"):
        model.fit(memory={"d[a:resid]": 0}, rotate=True)
    with pytest.raises(ValueError, match="not both"):
        model.fit(memory={"d[a:resid]": 0, "d[v1:resid]": 0})


@pytest.mark.slow
def test_errors_that_are_not_cointegrated_keep_their_names():
    def trial(rng):
        parts = fc.simulate.arfima(400, [0.4, 0.4, 1.0], rng=rng)
        x = parts[:, 2:]
        return fc.WhittleRegression(x + parts[:, :2], x).fit().rotate

    assert_rate(simulate(trial, 40), 0.0, 0.08, 40)


def test_a_refit_without_rotation_names_the_residuals_again(results):
    with pytest.warns(fc.InferenceWarning, match="does not fit"):
        names = results.model.fit(rotate=False).params.index[-2:]
    assert names.tolist() == ["d[a:resid]", "d[b:resid]"]


def test_a_saved_fit_gives_the_same_tests(results):
    loaded = pickle.loads(pickle.dumps(results))
    assert loaded.rotation.equals(results.rotation)
    assert loaded.lr_test(SLOPES).statistic == pytest.approx(
        results.lr_test(SLOPES).statistic
    )


def test_analyze_labels_the_combinations(data):
    text = fc.analyze(data[0].join(data[1])).summary().as_text()
    assert "d[v2:resid]" in text and "d[a resid]" not in text


def test_one_relation_cannot_be_rotated(data):
    model = fc.WhittleRegression(data[0]["a"], data[1])
    assert not model.fit().rotate
    with pytest.raises(ValueError, match="needs several relations"):
        model.fit(rotate=True)
