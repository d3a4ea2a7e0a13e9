"""Defaults, and the edges of what FDLS accepts."""

import numpy as np
import pytest

import fraccoint_sm as fc
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.regression.fdls.hypotheses import is_classical
from tests.regression.fdls.literal import regression


def fit(nobs, diff=0, **options):
    return fc.FDLS(*regression(nobs), diff=diff).fit(**options)


def test_defaults_are_recorded():
    results = fit(1000)
    assert (results.bandwidth, results.trim, results.memory_bandwidth) == (15, 0, 89)
    assert (results.diff, results.method, results.cov_type) == (
        0,
        "nbls",
        "long-memory",
    )
    unused = ("gap_bandwidth", "bias_bandwidth", "lags", "replications", "rng", "bias")
    assert [getattr(results, name) for name in unused] == [None] * 6


def test_the_band_has_room_for_the_regressors(rng):
    model = fc.FDLS(rng.normal(size=40), rng.normal(size=(40, 6)))
    assert model.fit().bandwidth == 7
    with pytest.raises(ValueError, match="from 4 to 20"):
        model.fit(bandwidth=3)
    assert fit(41, diff=1, bandwidth=39).bandwidth == 20


@pytest.mark.parametrize(
    ("nobs", "options", "expected"),
    [
        (64, {"bandwidth": 8}, [4, 8, 16]),
        (64, {"bandwidth": 8, "diff": 1}, [4, 8]),
        (64, {"bandwidth": 8, "trim": 1}, [4, 8, 16]),
        (64, {"bandwidth": 8, "trim": 2}, [8, 16]),
    ],
)
def test_default_rows_of_the_band_table(nobs, options, expected):
    assert fit(nobs, **options).band_table().index.tolist() == expected


@pytest.mark.parametrize(("nobs", "last"), [(40, 17), (41, 18)])
def test_the_high_band_needs_more_ordinates_than_slopes(nobs, last):
    table = fit(nobs).band_table([last, last + 1])
    for column in ("rsquared_high", "beta_high[x2]"):
        assert table[column].isna().tolist() == [False, True]
    with pytest.raises(ValueError, match="empty"):
        fit(nobs).band_table([])


@pytest.mark.parametrize(
    ("nobs", "diff", "upper"), [(30, 0, 14), (31, 0, 15), (31, 1, 14)]
)
def test_fm_keeps_its_bias_band_below_pi(nobs, diff, upper):
    assert fit(nobs, diff, method="fm", bandwidth=upper - 3).bias_bandwidth == upper
    with pytest.raises(ValueError, match=f"at most {upper - 3};"):
        fit(nobs, diff, method="fm", bandwidth=upper - 2)


def test_ranges_of_the_integer_options():
    with pytest.raises(ValueError, match="from 0 to 48"):
        fit(50, method="fmols", lags=49)
    with pytest.raises(ValueError, match="diff must be .*from 0"):
        fit(50, diff=-1)
    with pytest.raises(ValueError, match=r"replications must be .*\b19\b"):
        fit(50, cov_type="bootstrap", replications=18)
    wide = np.random.default_rng(0).normal(size=(50, 12))
    with pytest.raises(ValueError, match=r"replications must be .*\b22\b"):
        fc.FDLS(wide[:, 0], wide[:, 1:]).fit(cov_type="bootstrap", replications=21)


def test_a_regressor_must_outlast_the_differences():
    y, x = regression(50)
    x = x.assign(t=np.arange(50.0))
    for model in (fc.FDLS(y, x), fc.FDLS(*regression(50), diff=1)):
        with pytest.raises(ValueError, match="takes diff=0"):
            model.fit(method="fmols")
    with pytest.raises(ValueError, match="'t' is no more than the trend"):
        fc.FDLS(y, x, diff=1)
    assert fc.FDLS(y, x.assign(t=x["t"] ** 2), diff=1).nobs == 50


def test_the_tests_need_a_stochastic_regressor_and_enough_frequencies(rng):
    on_time = fc.FDLS(rng.normal(size=60), np.arange(60.0)).fit()
    for test in (on_time.test_exogeneity, on_time.test_cointegration):
        with pytest.raises(ValueError, match="not deterministic"):
            test()
    assert fit(200, memory_bandwidth=4).test_exogeneity().df == 2
    with pytest.raises(ValueError, match="at least 4"):
        fit(200, memory_bandwidth=3).test_exogeneity()
    for given, used in ((3, 3), (100, 99)):
        test = fit(200, memory_bandwidth=given).test_cointegration(replications=19)
        assert test.memory_bandwidth == used


@pytest.mark.parametrize(
    ("d", "se", "expected"),
    [
        ([9, 1.24, 9, -0.24], 0.01, True),
        ([9, 0.74, 9, 0.0], 0.01, False),
        ([9, 1.0, 9, 0.26], 0.01, False),
        ([9, 1.0, 9, 0.59], 0.2, True),
        ([9, 1.0, 9, 0.61], 0.2, False),
    ],
)
def test_fmols_tolerates_a_quarter_or_three_standard_errors(d, se, expected):
    memory = Memory(np.array(d), se**2 * np.eye(4), np.ones(4), np.zeros(4, bool))
    assert is_classical(memory, [1]) is expected


@pytest.mark.parametrize(
    "options",
    [
        {"trim": 1, "memory_bandwidth": 30, "cov_type": "nonrobust"},
        {"method": "fm"},
        {"method": "fm", "memory_bandwidth": 30},
        {"method": "fmols", "lags": 2},
    ],
)
def test_the_bandwidth_plot_refits_with_the_same_options(options):
    again, direct = fit(200, **options)._refit(12), fit(200, bandwidth=12, **options)
    assert again.conf_int().equals(direct.conf_int())
