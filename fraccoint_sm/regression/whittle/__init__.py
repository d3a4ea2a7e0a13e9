"""Cointegrating regression by a joint narrow-band likelihood."""

from fraccoint_sm.regression.whittle.model import WhittleRegression
from fraccoint_sm.regression.whittle.results import WhittleRegressionResults

__all__ = ["WhittleRegression", "WhittleRegressionResults"]
