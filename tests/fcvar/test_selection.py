"""The tables for the rank and for the lags."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.vector_ar.vecm import coint_johansen

import fraccoint_sm as fc
from tests.fcvar.support import pair, system
from tests.support import assert_rate, notes_of, quiet, simulate


def test_voting_ranks(vote):
    ranks = fc.select_fcvar_rank(vote, k_ar_diff=2, equal_db=True)
    fits, tests = ranks.fit_table, ranks.rank_table
    assert_allclose(fits["d"], [0.643, 0.569, 0.576, 0.581], atol=0.002)
    assert_allclose(fits["llf"], [440.040, 451.174, 452.707, 452.767], atol=0.002)
    assert_allclose(tests["statistic"], [25.454, 3.186, 0.120], atol=0.002)
    assert_allclose(tests["pvalue"], [0.043, 0.820, 0.947], atol=0.015)
    assert ranks.rank == 1 and "conservative" in notes_of(ranks)


def test_voting_lags(vote):
    order = fc.select_fcvar_order(vote, equal_db=True)
    assert_allclose(order.fit_table["llf"][:3], [413.97, 442.47, 452.77], atol=0.005)
    assert order.fit_table["llf"][3] > 456.42
    assert order.selected_orders == {"aic": 2, "bic": 1, "hqic": 1}


def test_unit_memory_gives_johansens_trace():
    data = system(d=1, b=1)
    ranks = fc.select_fcvar_rank(data, deterministic="co", n_initial=2, d=1, b=1)
    theirs = coint_johansen(data.to_numpy(), 0, 1)
    assert_allclose(ranks.rank_table["statistic"], theirs.lr1, atol=1e-6)
    assert_allclose(ranks.rank_table["critical_value"], theirs.cvt[:, 1], rtol=0.01)


def test_tables_are_those_of_the_single_fits(data, fitted):
    with quiet():  # the models that are too small end on a bound
        ranks, order = (
            fc.select_fcvar_rank(data),
            fc.select_fcvar_order(data, coint_rank=2),
        )
    assert ranks.rank == 2 and order.bic == 1
    expected = [getattr(fitted, name) for name in ranks.fit_table]
    assert_allclose(ranks.fit_table.loc[2], expected, rtol=1e-6)
    assert_allclose(order.fit_table.loc[1][:-1], expected, rtol=1e-6)
    white = fitted.test_whiteness(order.nlags, adjusted=True).pvalue
    assert order.fit_table["pvalue"][1] == pytest.approx(white, rel=1e-4)
    assert order.order_table["pvalue"][1] < 0.001
    for table in (ranks, order):
        text = table.summary().as_text()
        assert max(map(len, text.splitlines())) <= 80
        assert pickle.loads(pickle.dumps(table)).summary().as_text() == text


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"d": 0.9, "b": 0.4}, "chi-squared(1)"),
        ({"d": 0.9, "b": 0.4, "deterministic": "ci"}, "chi-squared(2)"),
        ({"d": 0.9, "b": 0.7}, "deterministic='ci')"),
        ({"d": 0.9, "b": 0.7, "limit": "n"}, "deterministic='n')"),
        ({"d": 0.9, "b": 0.7, "deterministic": "ci"}, "d-b=0.2)"),
    ],
)
def test_which_limit(options, name):
    ranks = fc.select_fcvar_rank(pair(0, 100), k_ar_diff=0, **options)
    assert ranks.test_rank(1).distribution.endswith(name)


def test_null_without_b_is_tested_with_b_at_d():
    data = pair(0, 200, d=1.0, b=0.6)
    free, tied = (
        fc.select_fcvar_rank(data, k_ar_diff=0, equal_db=e) for e in (False, True)
    )
    assert free.test_rank(0).statistic == pytest.approx(tied.test_rank(0).statistic)
    assert "b does not appear" in notes_of(free)


def test_bootstrap_is_the_same_for_any_workers_and_shows_progress(capsys):
    joblib = pytest.importorskip("joblib")
    pytest.importorskip("tqdm")
    data = pair(0, 100, d=0.8)
    options = {"k_ar_diff": 0, "d": 0.8, "b": 0.8, "replications": 19}
    one = fc.select_fcvar_rank(data, rng=1, progress=True, **options)
    assert "19/19" in capsys.readouterr().err
    with joblib.parallel_config("threading"):
        two = fc.select_fcvar_rank(data, rng=1, n_jobs=2, **options)
    assert one.rank_table.equals(two.rank_table)
    assert one.rank == 1 and one.rank_table["pvalue"][0] == 0.05


def test_bootstrap_approaches_the_limit():
    options = {"k_ar_diff": 0, "d": 1, "b": 1, "deterministic": "ci", "n_initial": 1}
    data = pair(0, 120) + 10
    limit = fc.select_fcvar_rank(data, signif=0.5, **options)
    drawn = fc.select_fcvar_rank(data, signif=0.5, replications=99, rng=0, **options)
    medians = [table.rank_table["critical_value"] for table in (drawn, limit)]
    assert_allclose(*medians, rtol=0.25)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"replications": 9}, "too few for signif=0.05"),
        ({"limit": "co"}, "limit must be one of 'n', 'ci'"),
        ({"limit": "n", "deterministic": "co"}, "only with deterministic='level'"),
        ({"lags": 2}, "valid are k_ar_diff"),
    ],
)
def test_refused(data, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        fc.select_fcvar_rank(data, **options)


def test_too_few_rows_for_the_longest_lag(data):
    with pytest.raises(ValueError, match="Too few rows.*k_ar_diff=6"):
        fc.select_fcvar_order(data[:30], maxlags=6)


@pytest.mark.slow
@pytest.mark.parametrize(("d", "b"), [(0.9, 0.35), (1.0, 0.8)])
def test_size(d, b):
    def trial(rng):
        data = pair(rng, d=d, b=b)
        return fc.select_fcvar_rank(data, k_ar_diff=0, deterministic="n").rank > 1

    assert_rate(simulate(trial, 300), 0.03, 0.08, 300)


@pytest.mark.slow
def test_size_of_the_bootstrap_when_the_variance_shifts():
    def trial(rng):
        shocks = rng.standard_normal((100, 2)) * np.repeat([1, 4], [80, 20])[:, None]
        data = pair(rng, 100, alpha=(0, 0), d=0.8, innovations=shocks)
        options = {"k_ar_diff": 0, "d": 0.8, "b": 0.8, "deterministic": "n"}
        ranks = fc.select_fcvar_rank(data, replications=19, rng=rng, **options)
        return ranks.test_rank(0).reject

    assert_rate(simulate(trial, 200), 0.04, 0.06, 200)
