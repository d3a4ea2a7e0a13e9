"""Print the summary and draw the plot that the README shows. Needs the extra plot."""

from pathlib import Path

import numpy as np
import statsmodels.api as sm

import fraccoint_sm as fc

macro = sm.datasets.macrodata.load_pandas().data
data = np.log(macro[["realcons", "realdpi"]]).assign(trend=range(len(macro)))
model = fc.WhittleRegression.from_formula("realcons ~ realdpi + trend", data)
results = model.fit()
print(results.summary())
results.plot_profile().savefig(Path(__file__).with_name("profile.png"), dpi=90)
