"""Joint local Whittle estimation of memory and cointegrating relations."""

from fraccoint_sm.memory.multivariate_local_whittle.model import (
    MultivariateLocalWhittle,
)
from fraccoint_sm.memory.multivariate_local_whittle.results import (
    MultivariateLocalWhittleResults,
)

__all__ = ["MultivariateLocalWhittle", "MultivariateLocalWhittleResults"]
