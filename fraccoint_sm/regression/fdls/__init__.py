"""Frequency domain least squares (Robinson and Marinucci 1998)."""

from fraccoint_sm.regression.fdls.model import FDLS
from fraccoint_sm.regression.fdls.results import FDLSResults

__all__ = ["FDLS", "FDLSResults"]
