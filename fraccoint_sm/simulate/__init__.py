"""Data-generating processes with long memory."""

from fraccoint_sm.simulate._arfima import arfima
from fraccoint_sm.simulate._fcvar import fcvar
from fraccoint_sm.simulate._level_shifts import level_shifts
from fraccoint_sm.simulate._systems import common_components, triangular
from fraccoint_sm.simulate._vecm import vecm

__all__ = ["arfima", "common_components", "fcvar", "level_shifts", "triangular", "vecm"]
