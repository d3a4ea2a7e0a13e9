"""Cointegrating subspaces from the averaged periodogram (Chen and Hurvich)."""

from fraccoint_sm.models.fractional_cointegration.model import FractionalCointegration
from fraccoint_sm.models.fractional_cointegration.results import (
    FractionalCointegrationResults,
)

__all__ = ["FractionalCointegration", "FractionalCointegrationResults"]
