"""Forecasts, impulse responses and the test of whiteness."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fraccoint_sm as fc
from fraccoint_sm.fcvar.forecast import future_index
from tests.fcvar.support import estimates, literal_residuals, pair
from tests.support import assert_rate, simulate


@pytest.mark.parametrize("deterministic", ["level", "ci", "co"])
def test_forecasts_have_no_innovations(data, deterministic):
    r = fc.FCVAR(data, coint_rank=2, deterministic=deterministic).fit(d=0.9, b=0.6)
    resid = literal_residuals(pd.concat([data, r.predict(7)]), **estimates(r))
    assert_allclose(resid, np.vstack([r.resid, np.zeros((7, 3))]), atol=1e-9)


def test_responses_are_paths_after_one_innovation(fitted):
    responses = fitted.irf(6)
    p = estimates(fitted) | {"mu": None}
    innovations = literal_residuals(responses.irfs["y"], **p)
    assert_allclose(innovations, np.outer(np.eye(7)[0], [0, 1, 0]), atol=1e-12)
    impact = responses.orth_irfs.loc[0].unstack("impulse")
    assert_allclose(impact @ impact.T, fitted.sigma_u)
    assert_allclose(responses.cum_effects.loc[6], responses.irfs.sum())
    assert_allclose(responses.orth_cum_effects.loc[6], responses.orth_irfs.sum())


def test_forecast_object(data, fitted):
    forecast = pickle.loads(pickle.dumps(fitted.get_forecast(4)))
    table, parts = forecast.summary_frame(0.2).loc["y"], fitted.predict(4, alpha=0.2)
    for name, part in zip(
        ["mean", "mean_ci_lower", "mean_ci_upper"], parts, strict=True
    ):
        assert table[name].equals(part["y"])
    assert_allclose(forecast.se_mean.iloc[0] ** 2, np.diag(fitted.sigma_u))
    assert forecast.endog.equals(data) and list(table.index) == [300, 301, 302, 303]


def test_intervals_cover():
    def trial(rng):
        data = pair(rng, 210, d=0.9, b=0.6, mu=[3, 1]).to_numpy()
        r = fc.FCVAR(data[:200], k_ar_diff=0).fit(d=0.9, b=0.6)
        _, lower, upper = r.predict(10, alpha=0.2)
        return ((lower < data[200:]) & (data[200:] < upper))[[0, -1]]

    assert_rate(simulate(trial, 150), 0.77, 0.8, 150)


def test_whiteness_finds_a_missing_lag(data, fitted):
    assert not fitted.test_whiteness().reject
    assert fc.FCVAR(data, k_ar_diff=0, coint_rank=2).fit().test_whiteness().reject
    with pytest.raises(ValueError, match="nlags must be an integer from 2"):
        fitted.test_whiteness(1)


def test_after_remove_data(fitted):
    small = pickle.loads(pickle.dumps(fitted))
    small.remove_data()
    assert small.irf().irfs.equals(fitted.irf().irfs)
    for method in (small.predict, small.test_whiteness, lambda: small.lr_test("d = 1")):
        with pytest.raises(ValueError, match="remove_data"):
            method()


WEEKDAYS = pd.bdate_range(end="2024-03-01", periods=40).delete(35)
MONTHS = pd.date_range("2020-01-01", periods=40, freq="MS")


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (MONTHS, pd.Timestamp("2023-05-01")),
        (
            pd.DatetimeIndex(list(MONTHS)) + pd.Timedelta(days=14),
            pd.Timestamp("2023-05-15"),
        ),
        (MONTHS.strftime("%Y-%m-%d"), pd.Timestamp("2023-05-01")),
        (MONTHS.to_period("M"), pd.Period("2023-05")),
        (WEEKDAYS, pd.Timestamp("2024-03-04")),
        (WEEKDAYS.to_period("D"), pd.Period("2024-03-04")),
        (
            WEEKDAYS.tz_localize("Asia/Tokyo"),
            pd.Timestamp("2024-03-04", tz="Asia/Tokyo"),
        ),
        (pd.Index(range(1950, 2000)), 2000),
        (pd.RangeIndex(5, 105, 5), 105),
        (pd.Index(list("abcdefghij")), 10),
    ],
)
def test_index_is_continued(index, expected):
    later = future_index(index, 3)
    assert later[0] == expected and len(later) == 3 and later.is_monotonic_increasing
