"""Frequency domain least squares (Robinson and Marinucci 1998)."""

from fraccoint_sm.models.fdls.model import FDLS
from fraccoint_sm.models.fdls.results import FDLSResults

__all__ = ["FDLS", "FDLSResults"]
