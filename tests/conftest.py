import os

# The matrices are small: BLAS threads only fight with the test workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula
from hypothesis import settings

from tests.support import read_shared

settings.register_profile(
    "quick", max_examples=20, derandomize=True, deadline=None, database=None
)
settings.load_profile("quick")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def t4():
    """Nielsen's four Treasury yields."""
    return read_shared("treasury_nielsen2010.csv", index_col=0, parse_dates=True)


@pytest.fixture
def t8():
    """Chen and Hurvich's eight log yields."""
    name = "treasury_chen_hurvich2003.csv"
    return np.log(read_shared(name, index_col=0, parse_dates=True))


@pytest.fixture
def rv():
    """Log realized and log implied variance."""
    raw = read_shared("sp500_rv_vix.csv", index_col=0, parse_dates=True)
    return pd.DataFrame({"rv": np.log(raw["rv5"]), "iv": np.log(raw["vix"] ** 2 / 252)})


@pytest.fixture(params=["patsy", "formulaic"])
def engine(request, monkeypatch):
    """Run the test under each of statsmodels' formula engines."""
    options = getattr(statsmodels.formula, "options", None)
    if options is not None:
        pytest.importorskip(request.param)
        monkeypatch.setattr(options, "formula_engine", request.param)
    elif request.param != "patsy":
        pytest.skip("statsmodels before 0.15 has one formula engine")
    return request.param
