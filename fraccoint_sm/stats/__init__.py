"""Tests that are functions of the data."""

from fraccoint_sm.stats._cointegration import breitung_hassler, robinson_hausman, souza
from fraccoint_sm.stats._spurious_memory import mlws, qu
from fraccoint_sm.stats._variance_ratio import variance_ratio

__all__ = [
    "breitung_hassler",
    "mlws",
    "qu",
    "robinson_hausman",
    "souza",
    "variance_ratio",
]
