"""Files as central banks serve them, read with the least effort."""

import numpy as np
import pandas as pd
import pytest

import fraccoint_sm as fc
from tests.conformance.cases import assert_same
from tests.support import notes_of, read_shared


@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_the_h15_release_gives_the_clean_result(t4, step):
    raw = read_shared("raw/fed_h15.csv", header=5, index_col=0)
    raw = raw.iloc[:, 1:5].loc["1982-01-04":"2005-09-23"][::step]
    expected = fc.VarianceRatioRank(t4, trend="ct").fit()
    formula = " + ".join(f'Q("{name}")' for name in raw)
    for model in (
        fc.VarianceRatioRank(raw, trend="ct"),
        fc.VarianceRatioRank.from_formula(formula, raw, trend="ct"),
    ):
        results = model.fit()
        assert_same(results, expected, rtol=0)
        assert results.rank_table.equals(expected.rank_table)


def test_the_h15_release_with_its_title_rows_is_refused():
    with pytest.raises(ValueError, match="skiprows"):
        fc.VarianceRatioRank(read_shared("raw/fed_h15.csv", index_col=0))


def fit_fred(style, names, **options):
    files = [f"raw/fred_{style}_{name}.csv" for name in names]
    results = fc.FDLS(*(read_shared(file, **options) for file in files)).fit()
    clean = [read_shared(file, index_col=0, na_values=".") for file in files]
    both = pd.concat(clean, axis=1).sort_index().dropna()
    assert_same(results, fc.FDLS(both.iloc[:, 0], both.iloc[:, 1]).fit())
    assert list(pd.to_datetime(results.resid.index)) == list(pd.to_datetime(both.index))
    return results


@pytest.mark.parametrize(
    "options", [{}, {"index_col": 0}, {"index_col": 0, "parse_dates": True}]
)
def test_fred_files_align(options):
    assert "holidays" in notes_of(fit_fred("blank", ["DGS10", "DGS3MO"], **options))
    with pytest.warns(fc.SpacingWarning, match="Dropped 1 day with only some"):
        results = fit_fred("dot", ["DGS1", "DGS3MO"], **options)
    assert "Cut to the common sample" in notes_of(results)


@pytest.mark.parametrize("options", [{}, {"skiprows": 9, "header": None}])
def test_the_bundesbank_file_names_the_decimal_comma(options):
    raw = read_shared("raw/bundesbank_b0.csv", sep=";", index_col=0, **options)
    with pytest.raises(ValueError, match='decimal comma.*decimal=","'):
        fc.VarianceRatioRank(raw)


def test_the_remedy_for_the_decimal_comma_works():
    options = {"sep": ";", "index_col": 0, "skiprows": 9, "header": None}
    raw = read_shared("raw/bundesbank_b0.csv", decimal=",", na_values=["."], **options)
    assert np.isfinite(fc.stats.variance_ratio(raw[1]).statistic)
