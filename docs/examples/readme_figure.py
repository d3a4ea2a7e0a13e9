"""Print the summary and draw the plot that the README shows. Needs the extra plot."""

from pathlib import Path

import statsmodels.api as sm

import fraccoint_sm as fc

macro = sm.datasets.macrodata.load_pandas().data.iloc[1:]  # no inflation in row 0
model = fc.WhittleRegression.from_formula("infl ~ tbilrate", macro)
results = model.fit()
print(results.summary())
results.plot_profile().savefig(Path(__file__).with_name("profile.png"), dpi=90)
