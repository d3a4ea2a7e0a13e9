"""Null distributions of the test statistics."""

from fraccoint_sm.distributions._variance_ratio import variance_ratio

__all__ = ["variance_ratio"]
