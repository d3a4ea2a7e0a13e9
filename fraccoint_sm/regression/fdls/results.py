"""Results of FDLS."""

from collections.abc import Sequence
from functools import cached_property, partial, wraps
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fraccoint_sm._base.hypothesis import FractionalTestResult
from fraccoint_sm._base.model import memory_labels
from fraccoint_sm._base.results import Facts
from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._base.summary import FractionalSummary
from fraccoint_sm._numerics.arrays import FloatArray, Seed
from fraccoint_sm._numerics.warnings import MemoryRangeWarning
from fraccoint_sm._spectral.bandwidth import Band, Bandwidth
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.memory.deterministic import (
    deterministic_positions,
    drift_notes,
    has_trend,
)
from fraccoint_sm.memory.local_whittle import (
    LevelFreeTransform,
    exact_local_whittle,
    minimize_exact_objective,
)
from fraccoint_sm.regression.base import RegressionResults, slope_positions
from fraccoint_sm.regression.fdls import hypotheses, report
from fraccoint_sm.regression.fdls.band_regression import (
    long_memory_covariance,
    split_spectrum,
)
from fraccoint_sm.regression.fdls.bootstrap import Bootstrap, Regression, bootstrap
from fraccoint_sm.regression.fdls.estimators import Estimate, Method
from fraccoint_sm.regression.fdls.exogeneity import Endogeneity, measure_endogeneity

if TYPE_CHECKING:
    from fraccoint_sm.regression.fdls.model import FDLS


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
        Exact local Whittle memory of each regressor that is not a trend or a dummy,
        and of the residual (``d[resid]``); and its standard error.
    bias : Series, ndarray or None
        With ``cov_type="bootstrap"``, the estimated bias of `params`. Intervals, tests
        and `get_prediction` then rest on ``params - bias``.
    rsquared : float
        R-squared within the band; `band_table` has more.
    diff, bandwidth, trim, memory_bandwidth, method, cov_type
        The values that were used.
    gap_bandwidth, bias_bandwidth, lags : int or None
        For ``"fm"``, the frequencies behind the gap in memory and behind the bias.
        For ``"fmols"``, the lags.
    replications, rng : int or None
        For the bootstrap, the number of samples, and the seed if it was an integer.
    """

    _title = "Frequency Domain Least Squares Results"
    model: "FDLS"

    def __init__(
        self,
        model: "FDLS",
        *,
        band: Band,
        memory_band: Band,
        gap_band: Band | None,
        method: str,
        cov_type: str,
        lags: int | None,
        resampling: dict[str, Any] | None,
    ) -> None:
        super().__init__(model)
        self.diff, self.method, self.cov_type = model.diff, method, cov_type
        self.bandwidth, self.trim = band
        self.memory_bandwidth = memory_band.bandwidth
        self.use_t = cov_type == "nonrobust"
        self.lags, self.bias_bandwidth = lags, None
        self.gap_bandwidth = gap_band.bandwidth if gap_band else None
        estimate = self._estimate()
        self.__dict__.update(estimate.settings)
        self._df_band = estimate.df_resid
        self.params = self._with_constant(estimate.slopes, self._means[0])
        self._bootstrap: Bootstrap | None = None
        self.replications = self.rng = None
        if resampling is not None:
            self._bootstrap = self._resample(resampling)
            self.replications = resampling["replications"]
            self.rng = resampling["rng"] if isinstance(resampling["rng"], int) else None

    @property
    def df_resid(self) -> float:
        """Twice the number of frequencies, less the number of slopes."""
        return self._df_band

    @cached_property
    def normalized_cov_params(self) -> FloatArray:
        """Covariance of `params`."""
        if self._bootstrap is not None:
            return self._bootstrap.cov
        estimate = self._estimate()
        weights = self._with_constant(estimate.weights(), 1 / self.nobs)
        d, variance = float(self.diff), estimate.white_variance
        if self.cov_type == "long-memory" and self.method != "fmols":
            d, variance = self._memory.d[-1], self._memory.long_run_variance[-1]
        return long_memory_covariance(weights, d, variance)

    @property
    def bias(self) -> Any:
        """The bootstrap's estimate of the bias of `params`; None without one."""
        if self._bootstrap is None:
            return None
        return self.model.data.wrap_output(self._bootstrap.bias)

    @property
    def tvalues(self) -> FloatArray:
        """`params`, less any `bias`, over `bse`."""
        return self._unbiased.params / self.bse

    def conf_int(self, alpha: float = 0.05) -> FloatArray:
        """
        Confidence intervals for the parameters, centred on `params` less any `bias`.

        Parameters
        ----------
        alpha : float
            One less the coverage.

        Returns
        -------
        DataFrame or ndarray
            The lower and the upper limit, one row for each parameter.
        """
        return RegressionResults.conf_int(self._unbiased, alpha)

    @wraps(RegressionResults.t_test)
    def t_test(self, *args: Any, **options: Any) -> Any:  # noqa: D102
        return RegressionResults.t_test(self._unbiased, *args, **options)

    @wraps(RegressionResults.wald_test)
    def wald_test(self, *args: Any, **options: Any) -> Any:  # noqa: D102
        return RegressionResults.wald_test(self._unbiased, *args, **options)

    @wraps(RegressionResults.get_prediction)
    def get_prediction(self, *args: Any, **options: Any) -> Any:  # noqa: D102
        return RegressionResults.get_prediction(self._unbiased, *args, **options)

    @property
    def memory(self) -> Any:
        """Memory of each regressor, and of the residual."""
        return self._sample.label(
            self._memory.d[self._shown[1:]], self._memory_labels[1:]
        )

    @property
    def memory_bse(self) -> Any:
        """Standard errors of `memory`."""
        return self._sample.label(
            self._memory.bse[self._shown[1:]], self._memory_labels[1:]
        )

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
        resid = data[:, :1] - data[:, 1:] @ slopes.T
        memory = exact_local_whittle(resid, Band(self.memory_bandwidth), self.diff + 1)
        return table.assign(**{"d[resid]": memory.d})

    def test_exogeneity(self, *, signif: float = 0.05) -> FractionalTestResult:
        """
        Test that the regressors are not coherent with the error at low frequencies.

        If they are, the slopes are biased and their intervals cover too seldom.

        Parameters
        ----------
        signif : float
            Level of the test.

        Returns
        -------
        FractionalTestResult
            From a regression of the residual on the regressors and on their shocks,
            over `memory_bandwidth` frequencies, each differenced by its memory.
        """
        return hypotheses.exogeneity_test(self, signif)

    def test_cointegration(
        self,
        *,
        signif: float = 0.05,
        replications: int = 499,
        rng: Seed = 0,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> FractionalTestResult:
        """
        Test for cointegration: has the residual less memory than the data?

        Parameters
        ----------
        signif : float
            Level of the test.
        replications : int
            Samples simulated for the null distribution.
        rng : int or numpy.random.Generator
            Source of random numbers; the default gives the same answer every time.
        n_jobs : int
            Workers, as in joblib. The answer does not depend on them.
        progress : bool, optional
            Show a progress bar. By default one appears on a long run.

        Returns
        -------
        FractionalTestResult
            The statistic is the lesser of the memory of y and of the most persistent
            regressor, minus that of the narrow-band residual.

        Notes
        -----
        A spurious regression also lowers the residual's estimated memory. The null
        distribution is therefore simulated, by fitting the same regression to
        fractional noise with the data's memory and long-run covariance.
        """
        return hypotheses.cointegration_test(
            self,
            signif,
            replications=replications,
            rng=rng,
            n_jobs=n_jobs,
            progress=progress,
        )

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
        return memory_labels([[*self._names, "resid"][i] for i in self._shown])

    @property
    def _shown(self) -> list[int]:
        """Positions in `_memory` of y, the stochastic regressors and the residual."""
        return [0, *self._stochastic, len(self._columns)]

    @cached_property
    def _drift_notes(self) -> list[str]:
        if self.diff or has_trend(self._sample, deterministic_positions(self._sample)):
            return []
        data, shown = self._sample.values, [self._columns[i] for i in self._shown[:-1]]
        remedy = "Add a trend to exog, or pass diff=1."
        return drift_notes(
            data.T[shown].T, [self._sample.names[i] for i in shown], remedy
        )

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

    @property
    def _method(self) -> Method:
        gap_band = Band(self.gap_bandwidth) if self.gap_bandwidth else None
        return Method(
            self.method, self._names[1:], self._band, self.diff, gap_band, self.lags
        )

    def _estimate(self) -> Estimate:
        return self._method.estimate(self._levels())

    def _resample(self, options: dict[str, Any]) -> Bootstrap:
        sample, fixed = self._sample, deterministic_positions(self._sample)
        stochastic = [i for i in slope_positions(sample) if i not in fixed]
        regression = Regression(
            sample.endog[:, 0],
            sample.exog,
            stochastic,
            fixed,
            sample.constant,
            self.diff,
        )
        estimator = partial(self._method.coefficients, sample.constant)
        return bootstrap(regression, estimator, self.trim, **options)

    @property
    def _unbiased(self) -> "FDLSResults":
        """What intervals and tests rest on: these results, less any bias."""
        if self._bootstrap is None:
            return self
        moved = object.__new__(type(self))
        moved.__dict__.update(vars(self), params=self.params - self._bootstrap.bias)
        return moved

    def _with_constant(self, slopes: FloatArray, mean: float) -> FloatArray:
        """Add the constant's coefficient along the last axis, if exog has one."""
        position = self._sample.constant
        if position is None:
            return slopes
        level = mean - slopes @ self._means[self._columns[1:]]
        return np.insert(slopes, position, level / self._means[1 + position], axis=-1)

    @cached_property
    def _stochastic(self) -> list[int]:
        """Columns of `_levels` that are regressors, and neither trends nor dummies."""
        fixed = {1 + i for i in deterministic_positions(self._sample)}
        return [k for k, i in enumerate(self._columns) if k > 0 and i not in fixed]

    @cached_property
    def _low_frequencies(self) -> tuple[Memory, Endogeneity | None]:
        """Memory of y, the regressors and the residual; and how they cohere."""
        data = self._levels()
        series = np.vstack([data.T, data[:, 0] - data[:, 1:] @ self._slopes]).T
        transform = LevelFreeTransform(
            series, Band(self.memory_bandwidth), self.diff + 1
        )
        memory, stochastic = minimize_exact_objective(transform), self._stochastic
        is_shown = np.isin(np.arange(len(memory.d)), self._shown)
        stuck = memory._replace(on_bound=memory.on_bound & is_shown)
        self._warn_if_on_bound(stuck, [*self._names, "resid"])
        if self.method == "fmols":
            self._warn_unless_classical(memory, stochastic)
        if not stochastic or self.memory_bandwidth <= len(self._columns):
            return memory, None
        return memory, measure_endogeneity(transform, memory.d, stochastic)

    @property
    def _memory(self) -> Memory:
        return self._low_frequencies[0]

    def _warn_unless_classical(self, memory: Memory, stochastic: list[int]) -> None:
        distance = np.abs(np.append(memory.d[stochastic] - 1, memory.d[-1]))
        if distance.max() > max(0.25, 3 * memory.bse[0]):
            self._warn(
                "method='fmols' assumes regressors of memory 1 and an error of memory "
                "0, and the estimates are far from that. Use WhittleRegression.",
                MemoryRangeWarning,
            )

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

    def _refit(self, bandwidth: Bandwidth) -> Any:
        has_own_default = (
            self.method == "fm" and self.gap_bandwidth != self.memory_bandwidth
        )
        return self.model.fit(
            bandwidth=bandwidth,
            trim=self.trim,
            memory_bandwidth=None if has_own_default else self.memory_bandwidth,
            method=self.method,
            cov_type=self.cov_type,
            lags=self.lags,
            replications=self.replications,
            rng=self.rng or 0,
        )

    def _facts(self) -> Facts:
        return report.facts(self)

    def _add_tables(self, summary: FractionalSummary, parameters: pd.DataFrame) -> None:
        report.add_tables(self, summary, parameters)

    def _notes(self) -> list[str]:
        return report.notes(self)
