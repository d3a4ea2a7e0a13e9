"""The table of diagnostics in section 7 of Robinson and Marinucci (1998)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fraccoint_sm._spectral.bandwidth import Band, Bandwidth
from fraccoint_sm.memory.local_whittle import exact_local_whittle
from fraccoint_sm.regression.fdls.band_regression import split_spectrum
from fraccoint_sm.regression.fdls.estimation import Relation
from fraccoint_sm.regression.fdls.variables import regression_band


def band_table(
    relation: Relation, bandwidths: Sequence[Bandwidth] | Bandwidth
) -> pd.DataFrame:
    """`split_table` at the user's bandwidths, with the memory of each residual."""
    variables, method = relation.variables, relation.method
    if bandwidths is None:
        bandwidths = _default_bandwidths(relation)
    wanted = list(bandwidths) if np.iterable(bandwidths) else [bandwidths]
    if not wanted:
        raise ValueError("bandwidths is empty; give at least one.")
    bands = [
        regression_band(variables.sample, method.diff, bandwidth, method.band.trim)
        for bandwidth in wanted
    ]
    table = split_table(relation, bands)
    slopes = table.iloc[:, : len(method.names)].to_numpy()
    data = variables.demeaned()
    resid = data[:, :1] - data[:, 1:] @ slopes.T
    memory_band = Band(relation.memory_bandwidth)
    memory = exact_local_whittle(resid, memory_band, method.diff + 1)
    return table.assign(**{"d[resid]": memory.d})


def split_table(relation: Relation, bands: list[Band]) -> pd.DataFrame:
    """Least squares in each band and above it, one row a band."""
    method = relation.method
    changes = np.diff(relation.variables.demeaned(), method.diff, axis=0)
    rows = [np.hstack(split) for split in split_spectrum(changes, bands, method.diff)]

    def each(*kinds: str) -> list[str]:
        return [f"{kind}[{name}]" for kind in kinds for name in method.names]

    columns = [*each("beta", "beta_high"), "rsquared", "rsquared_high"]
    columns += each("var_share", "cov_share")
    index = pd.Index([band.bandwidth for band in bands], name="bandwidth")
    return pd.DataFrame(rows, index=index, columns=columns)


def _default_bandwidths(relation: Relation) -> list[int]:
    """The fit's own, with a half and twice that where they make a narrow band."""
    method = relation.method
    own, trim = method.band
    fewest = trim + len(method.names) + 1
    most = (relation.variables.sample.nobs - method.diff) // 4
    return sorted([own, *(m for m in (own // 2, 2 * own) if fewest <= m <= most)])
