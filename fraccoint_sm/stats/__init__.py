"""Tests that are functions of the data."""

from fraccoint_sm.memory.spurious_memory import mlws, qu
from fraccoint_sm.rank.other_tests import breitung_hassler, robinson_hausman, souza
from fraccoint_sm.rank.variance_ratio.one_series import variance_ratio

__all__ = [
    "breitung_hassler",
    "mlws",
    "qu",
    "robinson_hausman",
    "souza",
    "variance_ratio",
]
