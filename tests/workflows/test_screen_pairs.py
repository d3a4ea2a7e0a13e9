import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import fraccoint_sm as fc
from tests.support import assert_rate


@pytest.fixture
def prices():
    walks = fc.simulate.arfima(600, [1.0] * 5, rng=0)
    frame = pd.DataFrame(walks, pd.bdate_range("2010", periods=600), list("abcde"))
    return frame.assign(f=2 * frame["b"] + fc.simulate.arfima(600, 0.1, rng=1))


@pytest.mark.parametrize(
    "options", [{}, {"d1": 1.0, "d": 0.9}, {"memory_bandwidth": 20}]
)
def test_each_row_is_the_test_of_that_pair_on_its_own_sample(prices, options):
    prices.iloc[:100, 2] = prices.iloc[-50:, 4] = np.nan
    table = fc.screen_pairs(prices, trend="ct", **options)
    assert len(table) == 15 and table["pvalue"].is_monotonic_increasing
    for row in table.itertuples():
        model = fc.VarianceRatioRank(prices[[row.first, row.second]], trend="ct")
        results = model.fit(**options)
        test, vector = results.test_rank(0), results.eigenvectors["v2"].to_numpy()
        expected = [
            model.nobs,
            results.d,
            -vector[1] / vector[0],
            test.statistic,
            test.pvalue,
        ]
        np.testing.assert_allclose(row[3:8], expected, rtol=1e-6)


def test_the_relation_is_found_and_the_correction_is_that_of_statsmodels(prices):
    table = fc.screen_pairs(prices, correction="holm")
    assert table.query("reject")[["first", "second"]].to_numpy().tolist() == [
        ["b", "f"]
    ]
    assert table["slope"][0] == pytest.approx(0.5, abs=0.02)
    expected = multipletests(table["pvalue"], method="holm")[1]
    np.testing.assert_allclose(table["pvalue_adjusted"], expected)


def test_bad_pairs_are_reported_in_their_rows(prices, rng):
    data = prices[["a", "b"]].assign(
        flat=1.0, twin=3 * prices["a"] + 1, noise=rng.normal(size=600)
    )
    data["holed"] = prices["c"].mask((np.arange(600) // 20) == 5)
    data["infinite"] = prices["d"].mask(np.arange(600) == 7, np.inf)
    errors = fc.screen_pairs(data).set_index(["first", "second"])["error"]["a"]
    causes = {
        "flat": "constant",
        "twin": "collinear",
        "holed": "gap",
        "infinite": "infinite",
    }
    assert all(cause in errors[name] for name, cause in causes.items())
    assert "differ in memory" in errors["noise"] and errors["b"] == ""


def test_independent_walks_are_rejected_at_the_level():
    table = fc.screen_pairs(fc.simulate.arfima(500, [1.0] * 230, rng=0))
    assert len(table) == 230 * 229 // 2
    assert not table[["first", "second"]].duplicated().any()
    # Pairs share series, so they count for about as many draws as there are series.
    assert_rate(np.mean(table["pvalue"] < 0.05), 0.05, 0.05, 230)
    assert table["reject"].mean() < 0.001


def test_one_series_is_refused(prices):
    with pytest.raises(ValueError, match="from 2 to 2000 series"):
        fc.screen_pairs(prices["a"])
