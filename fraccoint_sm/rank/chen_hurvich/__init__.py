"""Cointegrating subspaces from the averaged periodogram (Chen and Hurvich)."""

from fraccoint_sm.rank.chen_hurvich.model import FractionalCointegration
from fraccoint_sm.rank.chen_hurvich.results import FractionalCointegrationResults

__all__ = ["FractionalCointegration", "FractionalCointegrationResults"]
