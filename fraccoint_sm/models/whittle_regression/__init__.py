"""Cointegrating regression by a joint narrow-band likelihood."""

from fraccoint_sm.models.whittle_regression.model import WhittleRegression
from fraccoint_sm.models.whittle_regression.results import WhittleRegressionResults

__all__ = ["WhittleRegression", "WhittleRegressionResults"]
