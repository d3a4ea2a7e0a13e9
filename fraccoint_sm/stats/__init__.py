"""Tests that are functions of the data."""

from fraccoint_sm.stats._variance_ratio import variance_ratio

__all__ = ["variance_ratio"]
