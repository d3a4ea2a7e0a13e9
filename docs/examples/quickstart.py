"""Fit the three core models to US macroeconomic data that ship with statsmodels."""

import numpy as np
import pandas as pd
import statsmodels.api as sm

import fraccoint_sm as fc

macro = sm.datasets.macrodata.load_pandas().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")
spending = np.log(macro[["realgdp", "realcons", "realinv"]])

# Is there a long-run relation? 203 quarters are too few to show one at the 5% level.
print(fc.VarianceRatioRank(spending, trend="ct").fit().summary(), end="\n\n\n")

# How persistent is each combination of the series?
print(fc.FractionalCointegration(spending).fit().summary(), end="\n\n\n")

# One relation, with standard errors that allow for long memory.
# Both series drift, so the model differences them to remove their trends.
formula = "np.log(realcons) ~ np.log(realdpi)"
relation = fc.FDLS.from_formula(formula, macro, diff=1).fit()
print(relation.summary(), end="\n\n")
print(relation.t_test("np.log(realdpi) = 1"))
