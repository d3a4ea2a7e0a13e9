"""Results of FDLS."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fraccoint_sm.base.model import memory_labels
from fraccoint_sm.base.regression import RegressionResults, slope_positions
from fraccoint_sm.base.results import Facts
from fraccoint_sm.base.saving import saved_as
from fraccoint_sm.base.summary import FractionalSummary
from fraccoint_sm.base.wording import quoted
from fraccoint_sm.core.arrays import FloatArray
from fraccoint_sm.core.band_regression import (
    BandFit,
    band_least_squares,
    band_weights,
    long_memory_covariance,
    real_rows,
    split_spectrum,
    time_weights,
)
from fraccoint_sm.core.bandwidth import Band, Bandwidth
from fraccoint_sm.core.fourier import fourier_transform
from fraccoint_sm.core.subspaces import column_scale
from fraccoint_sm.core.whittle import Memory, exact_local_whittle

if TYPE_CHECKING:
    from fraccoint_sm.models.fdls.model import FDLS


@saved_as("FDLSResults")
class FDLSResults(RegressionResults):
    """
    Results of :class:`FDLS`.

    Attributes
    ----------
    params : Series or ndarray
        The coefficients, with `bse`, `conf_int`, `t_test` and the rest.
    resid, fittedvalues : Series or ndarray
        In levels; see also `predict` and `get_prediction`.
    memory, memory_bse : Series or ndarray
        Exact local Whittle memory of each regressor and of the residual
        (``d[resid]``), and its standard error.
    rsquared : float
        R-squared within the band; `band_table` has more.
    diff, bandwidth, trim, memory_bandwidth, method, cov_type
        The values that were used.
    """

    _title = "Frequency Domain Least Squares Results"
    model: "FDLS"

    def __init__(
        self,
        model: "FDLS",
        *,
        band: Band,
        memory_band: Band,
        method: str,
        cov_type: str,
    ) -> None:
        super().__init__(model)
        self.diff, self.method, self.cov_type = model.diff, method, cov_type
        self.bandwidth, self.trim = band
        self.memory_bandwidth = memory_band.bandwidth
        self.use_t = cov_type == "nonrobust"
        fit = self._band_fit()
        self._df_band = fit.df_resid
        self.params = self._with_constant(fit.slopes, self._means[0])

    @property
    def df_resid(self) -> float:
        """Twice the number of frequencies, less the number of slopes."""
        return self._df_band

    @cached_property
    def normalized_cov_params(self) -> FloatArray:
        """Covariance of `params`."""
        fit = self._band_fit()
        weights = time_weights(fit.influence, self._band, self.nobs, self.diff)
        weights = self._with_constant(weights, 1 / self.nobs)
        if self.cov_type == "nonrobust":
            return long_memory_covariance(
                weights, self.diff, 2 * np.pi * fit.resid_power
            )
        memory = self._memory
        return long_memory_covariance(
            weights, memory.d[-1], memory.long_run_variance[-1]
        )

    @property
    def memory(self) -> Any:
        """Memory of each regressor, and of the residual."""
        return self._sample.label(self._memory.d[1:], self._memory_labels[1:])

    @property
    def memory_bse(self) -> Any:
        """Standard errors of `memory`."""
        return self._sample.label(self._memory.bse[1:], self._memory_labels[1:])

    @property
    def rsquared(self) -> float:
        """R-squared of least squares within the band."""
        return float(self._own_band_table["rsquared"].iloc[0])

    def band_table(
        self, bandwidths: Sequence[Bandwidth] | Bandwidth = None
    ) -> pd.DataFrame:
        """
        The diagnostics of Robinson and Marinucci's section 7, for some bandwidths.

        Parameters
        ----------
        bandwidths : sequence of int or float, optional
            Counts or exponents. The default is the bandwidth of the fit, with a
            half and twice that.

        Returns
        -------
        DataFrame
            One row for each bandwidth, with these columns:

            - ``beta[x]``, ``beta_high[x]``: the least-squares slope in the band,
              and in the frequencies above it;
            - ``rsquared``, ``rsquared_high``: the fit of the band's slopes in each;
            - ``var_share[x]``, ``cov_share[x]``: the band's share of the variance
              of x, and of its covariance with y;
            - ``d[resid]``: the memory of the residual.

            The high-frequency columns are NaN if the band leaves none.
        """
        if bandwidths is None:
            fewest = self.trim + len(self._columns)
            near = [m for m in (self.bandwidth // 2, 2 * self.bandwidth) if m >= fewest]
            near = [m for m in near if m <= (self.nobs - self.diff) // 4]
            bandwidths = sorted([*near, self.bandwidth])
        wanted = list(bandwidths) if np.iterable(bandwidths) else [bandwidths]
        if not wanted:
            raise ValueError("bandwidths is empty; give at least one.")
        bands = [self.model._band(m, self.trim) for m in wanted]
        table = self._band_rows(bands)
        slopes = table.iloc[:, : len(self._columns) - 1].to_numpy()
        data = self._levels()
        table["d[resid]"] = self._memory_of(data[:, :1] - data[:, 1:] @ slopes.T).d
        return table

    @property
    def _band(self) -> Band:
        return Band(self.bandwidth, self.trim)

    @property
    def _columns(self) -> list[int]:
        """Positions in the sample of y and of the regressors that vary."""
        return [0, *(1 + i for i in slope_positions(self._sample))]

    @property
    def _names(self) -> list[str]:
        return [self._sample.names[i] for i in self._columns]

    @property
    def _memory_labels(self) -> list[str]:
        return memory_labels([*self._names, "resid"])

    @property
    def _slopes(self) -> FloatArray:
        return self.params[slope_positions(self._sample)]

    @cached_property
    def _means(self) -> FloatArray:
        return self._sample.values.mean(axis=0)

    def _levels(self) -> FloatArray:
        """y and the regressors that vary, demeaned."""
        data = self._sample.values.T[self._columns].T
        data -= self._means[self._columns]
        return data

    def _band_fit(self) -> BandFit:
        changes = np.diff(self._levels(), self.diff, axis=0)
        transform = fourier_transform(changes, self._band, self.diff)
        regressors = real_rows(transform[:, 1:]) / column_scale(changes[:, 1:])
        _, singular, directions = np.linalg.svd(regressors, full_matrices=False)
        if singular[-1] < 1e-12 * np.sqrt(len(changes)):
            idle = np.array(self._names[1:])[np.abs(directions[-1]) > 1e-3].tolist()
            raise ValueError(
                f"The regressors {quoted(idle)} do not vary, or are collinear, at the "
                f"frequencies {self._band}, as happens with seasonal dummies. Leave "
                "them out, or widen the band."
            )
        weights = band_weights(self._band, len(changes), self.diff)
        return band_least_squares(transform, weights)

    def _with_constant(self, slopes: FloatArray, mean: float) -> FloatArray:
        """Add the constant's coefficient along the last axis, if exog has one."""
        position = self._sample.constant
        if position is None:
            return slopes
        level = mean - slopes @ self._means[self._columns[1:]]
        return np.insert(slopes, position, level / self._means[1 + position], axis=-1)

    def _memory_of(self, series: FloatArray) -> Memory:
        return exact_local_whittle(series, Band(self.memory_bandwidth), self.diff + 1)

    @cached_property
    def _memory(self) -> Memory:
        """Memory of y, of the regressors and of the residual."""
        data = self._levels()
        resid = data[:, 0] - data[:, 1:] @ self._slopes
        memory = self._memory_of(np.vstack([data.T, resid]).T)
        self._warn_if_on_bound(memory, [*self._names, "resid"])
        return memory

    @cached_property
    def _own_band_table(self) -> pd.DataFrame:
        return self._band_rows([self._band])

    def _band_rows(self, bands: list[Band]) -> pd.DataFrame:
        changes = np.diff(self._levels(), self.diff, axis=0)
        rows = [np.hstack(split) for split in split_spectrum(changes, bands, self.diff)]

        def each(*kinds: str) -> list[str]:
            return [f"{kind}[{name}]" for kind in kinds for name in self._names[1:]]

        columns = [*each("beta", "beta_high"), "rsquared", "rsquared_high"]
        columns += each("var_share", "cov_share")
        index = pd.Index([band.bandwidth for band in bands], name="bandwidth")
        return pd.DataFrame(rows, index=index, columns=columns)

    def _facts(self) -> Facts:
        row = self._own_band_table.iloc[0]
        return [
            ("Method", self.method),
            ("Covariance Type", self.cov_type),
            ("Differences", self.diff),
            ("Frequencies", str(self._band)),
            ("Memory bandwidth", self.memory_bandwidth),
            ("R-squared, band", row["rsquared"]),
            ("R-squared, above", row["rsquared_high"]),
        ]

    def _add_tables(self, summary: FractionalSummary, parameters: pd.DataFrame) -> None:
        summary.add_frame("", parameters)
        row = self._own_band_table.iloc[0]
        headers = {
            "beta": "slope in band",
            "beta_high": "slope above",
            "var_share": "variance share",
            "cov_share": "covariance share",
        }
        names = self._names[1:]
        split = {h: [row[f"{k}[{name}]"] for name in names] for k, h in headers.items()}
        summary.add_frame(
            "Least squares in the band and above it", pd.DataFrame(split, index=names)
        )
        memory = pd.DataFrame(
            {"estimate": self._memory.d, "std err": self._memory.bse},
            index=self._memory_labels,
        )
        summary.add_frame("Memory (exact local Whittle)", memory)

    def _notes(self) -> list[str]:
        error = "has the residual's estimated memory"
        if self.cov_type == "nonrobust":
            error = f"is white noise in the band{' once differenced' * (self.diff > 0)}"
        notes = [
            f"Standard errors assume that the error {error}, and that it is not "
            "coherent with the regressors at low frequencies."
        ]
        d, margin = self._memory.d, 2 * self._memory.bse[-1]
        if d[-1] > d[1:-1].max() - margin:
            notes.append(
                "The residual's memory is not clearly below the regressors', so there "
                "may be no cointegration and the regression may be spurious."
            )
        return notes
