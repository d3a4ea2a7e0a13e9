"""Tests that are functions of the data."""

from fraccoint_sm.memory.spurious_memory import mlws, qu
from fraccoint_sm.rank.breitung_hassler import breitung_hassler
from fraccoint_sm.rank.robinson_hausman import robinson_hausman
from fraccoint_sm.rank.souza import souza
from fraccoint_sm.rank.variance_ratio.one_series import variance_ratio

__all__ = [
    "breitung_hassler",
    "mlws",
    "qu",
    "robinson_hausman",
    "souza",
    "variance_ratio",
]
