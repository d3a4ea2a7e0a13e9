"""
Fractional cointegration for statsmodels.

The public names are those listed in ``__all__`` here and in `distributions`,
`simulate` and `stats`. Every other module is internal.
"""

from fraccoint_sm import distributions, simulate, stats
from fraccoint_sm._version import __version__
from fraccoint_sm.base.functions import fracdiff, periodogram, subspace_distance
from fraccoint_sm.base.hypothesis import FractionalTestResult
from fraccoint_sm.base.saving import restore as _restore  # noqa: F401 - pickles name it
from fraccoint_sm.core.warnings import (
    ConvergenceWarning,
    FractionalWarning,
    InferenceWarning,
    MemoryRangeWarning,
    ScaleWarning,
    SpacingWarning,
    UnequalMemoryWarning,
)
from fraccoint_sm.models.fcvar import (
    FCVAR,
    FCVARForecast,
    FCVAROrderResults,
    FCVARRankResults,
    FCVARResponses,
    FCVARResults,
    select_fcvar_order,
    select_fcvar_rank,
)
from fraccoint_sm.models.fdls import FDLS, FDLSResults
from fraccoint_sm.models.fractional_cointegration import (
    FractionalCointegration,
    FractionalCointegrationResults,
)
from fraccoint_sm.models.variance_ratio import (
    VarianceRatioRank,
    VarianceRatioRankResults,
)

__all__ = [
    "FCVAR",
    "FDLS",
    "ConvergenceWarning",
    "FCVARForecast",
    "FCVAROrderResults",
    "FCVARRankResults",
    "FCVARResponses",
    "FCVARResults",
    "FDLSResults",
    "FractionalCointegration",
    "FractionalCointegrationResults",
    "FractionalTestResult",
    "FractionalWarning",
    "InferenceWarning",
    "MemoryRangeWarning",
    "ScaleWarning",
    "SpacingWarning",
    "UnequalMemoryWarning",
    "VarianceRatioRank",
    "VarianceRatioRankResults",
    "__version__",
    "distributions",
    "fracdiff",
    "periodogram",
    "select_fcvar_order",
    "select_fcvar_rank",
    "simulate",
    "stats",
    "subspace_distance",
]
