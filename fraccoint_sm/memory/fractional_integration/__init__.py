"""The memory of each of one or more series, by six semiparametric methods."""

from fraccoint_sm.memory.fractional_integration.model import FractionalIntegration
from fraccoint_sm.memory.fractional_integration.results import (
    FractionalIntegrationResults,
)

__all__ = ["FractionalIntegration", "FractionalIntegrationResults"]
