"""Results of WhittleRegression, whose inference inverts the likelihood ratio."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import special
from statsmodels.stats.contrast import ContrastResults

from fraccoint_sm.base.deterministic import drift_notes, has_trend
from fraccoint_sm.base.hypothesis import ChiSquared, FractionalTestResult, make_test
from fraccoint_sm.base.model import memory_labels
from fraccoint_sm.base.regression import RegressionResults
from fraccoint_sm.base.results import Facts
from fraccoint_sm.base.saving import saved_as
from fraccoint_sm.base.summary import FractionalSummary
from fraccoint_sm.base.system import direction_names
from fraccoint_sm.base.wording import quoted
from fraccoint_sm.core.arrays import FloatArray
from fraccoint_sm.core.bandwidth import Band, Bandwidth
from fraccoint_sm.core.options import check_choice, check_probability
from fraccoint_sm.core.profile import Profile
from fraccoint_sm.core.warnings import (
    ConvergenceWarning,
    InferenceWarning,
    MemoryRangeWarning,
    warn,
)
from fraccoint_sm.core.whittle import EXACT_BOUNDS

if TYPE_CHECKING:
    from fraccoint_sm.models.whittle_regression.model import WhittleRegression

_DEFAULT_ALPHA = 0.05
_WEAK_GAP_Z = 2.5
_SMOOTH = 1.75
_LARGEST_TESTABLE_MEMORY = 4.0


@saved_as("WhittleRegressionResults")
class WhittleRegressionResults(RegressionResults):
    """
    Results of :class:`WhittleRegression`.

    `conf_int`, `pvalues`, `t_test`, `wald_test` and `lr_test` all use one corrected
    likelihood ratio, so they agree. Pass ``method="wald"`` for the usual quadratic
    approximation, which `bse` and `get_prediction` use.

    Attributes
    ----------
    params : Series or ndarray
        The coefficients, named ``y:x`` if there are several relations. Then the
        memory of each stochastic regressor, ``d[x]``, and of each residual,
        ``d[resid]`` or ``d[y:resid]``; or, if `rotate`, of each combination of them,
        ``d[v1:resid]``, ...
    bse : Series or ndarray
        Standard errors from the observed information.
    tvalues, pvalues : Series or ndarray
        The signed root of the likelihood ratio for a value of zero, and its p-value.
    resid, fittedvalues : Series, DataFrame or ndarray
        In levels; see also `predict` and `get_prediction`.
    llf : float
        The log-likelihood of the band, with the deterministic terms projected out.
    converged : bool
        Whether the optimiser reached an optimum.
    rotation : DataFrame or ndarray
        Relations by combinations: ``resid @ rotation`` is what has a memory each.
    deterministic, bandwidth, trim, rotate
        The values that were used.
    """

    _title = "Whittle Regression Results"
    model: "WhittleRegression"

    def __init__(
        self, model: "WhittleRegression", band: Band, rotate: bool | None
    ) -> None:
        fit = model._system(band).best_fit(None if rotate is None else bool(rotate))
        count, labels = len(fit.rotation), model.data.param_names
        self.rotate = not np.array_equal(fit.rotation, np.eye(count))
        if count > 1:  # the model may come from earlier results, with their labels
            owners = direction_names(count) if self.rotate else model._sample.names
            residuals = [f"{name}:resid" for name in owners[:count]]
            labels = [*labels[:-count], *memory_labels(residuals)]
        super().__init__(model._with_param_names(labels))
        self.bandwidth, self.trim = band
        self.deterministic = [model.exog_names[i] for i in model._deterministic]
        self._rotation, self._selection = fit.rotation, model._selection(fit.rotation)
        profile = Profile(fit.likelihood, fit.optimum)
        self._cache = {"profile": profile}
        self.params = self._selection @ profile.params
        self.normalized_cov_params = self._selection @ profile.cov @ self._selection.T
        self._llf, self.converged = fit.loglike, profile.converged
        self._gap_z = profile.gap_z
        if not self.converged:
            self._warn(
                "The optimiser did not converge, so the estimates may not be the "
                "best. Try another bandwidth, or fewer regressors.",
                ConvergenceWarning,
            )
        names, memory = self.model.data.cov_names, self._memory_positions
        low, high = EXACT_BOUNDS
        if stuck := [names[i] for i in memory if not low < self.params[i] < high]:
            self._warn(
                f"The estimate of {quoted(stuck)} is on a bound of the search ({low:g} "
                f"or {high:g}), so the intervals do not hold. Use more frequencies, or "
                "difference or sum the series.",
                MemoryRangeWarning,
            )

    @property
    def llf(self) -> float:
        """The log-likelihood of the band."""
        return self._llf

    @property
    def rotation(self) -> Any:
        """The weights of the residuals in each combination; the identity if none."""
        names = self._equations
        columns = direction_names(len(names)) if self.rotate else names
        return self._sample.label(self._rotation, names, columns)

    @cached_property
    def tvalues(self) -> FloatArray:
        """The signed root of the likelihood ratio for each parameter being zero."""
        count = len(self.params)
        return self._signed_roots(np.eye(count), np.zeros(count))

    @property
    def pvalues(self) -> FloatArray:
        """The likelihood-ratio p-value for each parameter being zero."""
        return 2 * special.ndtr(-np.abs(self.tvalues))

    def conf_int(self, alpha: float = 0.05, method: str = "profile") -> FloatArray:
        """
        Confidence intervals for the parameters.

        Parameters
        ----------
        alpha : float
            One less the coverage.
        method : {"profile", "wald"}
            ``"profile"`` gives the values that `lr_test` does not reject, and a limit
            can be infinite. ``"wald"`` is symmetric, and covers too seldom when
            the cointegration is weak.

        Returns
        -------
        DataFrame or ndarray
            The lower and the upper limit, one row for each parameter.
        """
        if method == "profile" and alpha == _DEFAULT_ALPHA:
            return self._default_intervals.copy()
        if self._uses_profile(method):
            return self._intervals(np.eye(len(self.params)), alpha)
        return super().conf_int(alpha)

    def lr_test(
        self, restriction: Any, *, signif: float = 0.05
    ) -> FractionalTestResult:
        """
        Likelihood-ratio test of linear restrictions on any of the parameters.

        Parameters
        ----------
        restriction : str, array_like or tuple
            Such as ``"x1 + x2 = 1, d[resid] = 0"``, a matrix R for
            ``R params = 0``, or a pair ``(R, q)``.
        signif : float
            Level of the test.

        Returns
        -------
        FractionalTestResult
            With ``df``, the number of independent restrictions.
        """
        matrix, values = self._independent(*self._restriction(restriction))
        return make_test(
            "Likelihood-ratio test",
            self._statistic(matrix, values),
            ChiSquared(len(matrix)),
            signif,
            null=restriction if isinstance(restriction, str) else "R params = q",
            alternative="no restriction",
            notes=["The statistic has a small-sample (Bartlett) correction."],
            df=len(matrix),
        )

    def t_test(
        self,
        r_matrix: Any,
        cov_p: Any = None,
        use_t: Any = None,
        method: str = "profile",
    ) -> Any:
        """
        Test linear restrictions one at a time.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            As for :meth:`lr_test`.
        cov_p, use_t
            As in statsmodels. Either one implies ``method="wald"``.
        method : {"profile", "wald"}
            ``"profile"`` gives the signed root of the likelihood ratio, with
            profile intervals.

        Returns
        -------
        statsmodels.stats.contrast.ContrastResults
        """
        wald = super().t_test(r_matrix, cov_p, use_t)
        if cov_p is not None or use_t or not self._uses_profile(method):
            return wald
        matrix, values = self._restriction(r_matrix)
        roots = self._signed_roots(matrix, values).reshape(np.shape(wald.statistic))
        return _ProfileContrasts(wald, roots, partial(self._intervals, matrix))

    def wald_test(
        self,
        r_matrix: Any,
        cov_p: Any = None,
        invcov: Any = None,
        use_f: bool | None = None,
        df_constraints: int | None = None,
        scalar: bool = True,
        method: str = "profile",
    ) -> Any:
        """
        Test linear restrictions jointly.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            As for :meth:`lr_test`.
        cov_p, invcov, use_f, df_constraints, scalar
            As in statsmodels. A covariance implies ``method="wald"``.
        method : {"profile", "wald"}
            ``"profile"`` gives the statistic of `lr_test`, which holds its level.

        Returns
        -------
        statsmodels.stats.contrast.ContrastResults
        """
        if cov_p is not None or invcov is not None or not self._uses_profile(method):
            return super().wald_test(
                r_matrix, cov_p, invcov, use_f, df_constraints, scalar
            )
        test = self.lr_test(r_matrix)
        df = df_constraints or test.df
        value = test.statistic if scalar else np.array([[test.statistic]])
        if use_f:
            return ContrastResults(F=value / df, df_denom=self.df_resid, df_num=df)
        return ContrastResults(
            chi2=value,
            df_denom=df,
            statistic=value,
            distribution="chi2",
            distargs=(df,),
        )

    def plot_profile(
        self, name: Any = None, *, alpha: float = 0.05, ax: Any = None
    ) -> Any:
        """
        Plot the likelihood ratio against one parameter, with its interval.

        Parameters
        ----------
        name : str, optional
            The parameter; the first slope by default.
        alpha : float
            One less the coverage of the interval.
        ax : matplotlib.axes.Axes, optional
            Where to draw; a new figure by default.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from fraccoint_sm.graphics.estimates import profile

        names = self.model.data.cov_names
        position = self.model._stochastic[0]
        if name is not None:
            position = names.index(check_choice(str(name), "name", names))
        return profile(self, position, alpha, ax)

    def _refit(self, bandwidth: Bandwidth) -> Any:
        return self.model.fit(bandwidth=bandwidth, trim=self.trim, rotate=self.rotate)

    @property
    def _profile(self) -> Profile:
        """Kept beside statsmodels' cache: it holds the data, and is never saved."""
        cache = self.__dict__.setdefault("_cache", {})
        if "profile" not in cache:
            system = self.model._system(Band(self.bandwidth, self.trim))
            fit = system.fit(self._rotation)
            cache["profile"] = Profile(fit.likelihood, fit.optimum)
        return cache["profile"]

    @property
    def _memory_positions(self) -> range:
        return range(len(self.params) - sum(self._gap_z.shape), len(self.params))

    @cached_property
    def _default_intervals(self) -> FloatArray:
        return self._intervals(np.eye(len(self.params)), _DEFAULT_ALPHA)

    @cached_property
    def _drift_notes(self) -> list[str]:
        sample = self._sample
        if has_trend(sample, self.model._deterministic):
            return []
        count = sample.n_endog
        shown = [*range(count), *(count + i for i in self.model._stochastic)]
        remedy = "Add a trend to exog, or pass trend='ct' to fit_relations."
        return drift_notes(
            sample.values[:, shown], [sample.names[i] for i in shown], remedy
        )

    def _uses_profile(self, method: str) -> bool:
        if check_choice(method, "method", ("profile", "wald")) == "wald":
            return False
        if self._sample.stored is None:
            warn(
                "The likelihood ratio needs the data, which were removed, so this is "
                "the Wald approximation. Fit again, or pass method='wald'.",
                InferenceWarning,
            )
        return self._sample.stored is not None

    def _statistic(self, matrix: FloatArray, values: FloatArray) -> float:
        memory = self._memory_positions
        on_memory = np.abs(matrix[:, memory]).sum(axis=1)
        is_memory_only = ~matrix[:, : memory.start].any(axis=1)
        if (
            is_memory_only & (np.abs(values) > _LARGEST_TESTABLE_MEMORY * on_memory)
        ).any():
            raise ValueError(
                "The restriction puts a memory parameter far outside the range of the "
                f"model, {EXACT_BOUNDS[0]:g} to {EXACT_BOUNDS[1]:g}."
            )
        return self._profile.statistic(matrix @ self._selection, values)

    def _signed_roots(self, matrix: FloatArray, values: FloatArray) -> FloatArray:
        pairs = zip(matrix[:, None], values[:, None], strict=True)
        ratios = [self._statistic(*self._independent(*pair)) for pair in pairs]
        return np.sign(matrix @ self.params - values) * np.sqrt(ratios)

    def _intervals(self, matrix: FloatArray, alpha: float) -> FloatArray:
        z = -special.ndtri(check_probability(alpha, "alpha") / 2)
        return np.array(
            [self._profile.interval(row, z) for row in matrix @ self._selection]
        )

    def _independent(
        self, matrix: FloatArray, values: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Drop restrictions that follow from earlier ones; refuse contradictions."""
        scaled = matrix * np.sqrt(self.normalized_cov_params.diagonal())
        if not scaled.any(axis=1).all():
            raise ValueError("A restriction has no parameter in it.")
        unit = np.linalg.norm(scaled, axis=1)
        scaled, targets = scaled / unit[:, None], values / unit
        kept: list[int] = []
        for i in range(len(matrix)):
            if np.linalg.matrix_rank(scaled[[*kept, i]]) > len(kept):
                kept.append(i)
        solution = np.linalg.lstsq(scaled[kept], targets[kept], rcond=None)[0]
        if not np.allclose(scaled @ solution, targets, rtol=1e-9, atol=1e-6):
            raise ValueError("The restrictions contradict one another.")
        return matrix[kept], values[kept]

    def _facts(self) -> Facts:
        return [
            ("Frequencies", str(Band(self.bandwidth, self.trim))),
            ("Log-Likelihood", self.llf),
            ("Inference", "likelihood ratio"),
            ("Converged", self.converged),
        ]

    def _add_tables(self, summary: FractionalSummary, parameters: pd.DataFrame) -> None:
        start = self._memory_positions.start
        is_wald = self._sample.stored is None and "[0.025" not in parameters
        summary.add_frame(
            "Wald intervals: the data were removed" * is_wald, parameters.iloc[:start]
        )
        summary.add_frame("Memory", parameters.iloc[start:])
        if self.rotate:
            count = len(self._rotation)
            weights = pd.DataFrame(
                self._rotation, self._sample.names[:count], direction_names(count)
            )
            summary.add_frame("Combinations of the residuals", weights)

    def _notes(self) -> list[str]:
        notes = [
            "Intervals, z and p-values come from the likelihood ratio, not from the "
            "standard errors. They allow for unknown memory and endogenous regressors, "
            "and assume that the regressors are not cointegrated among themselves"
            f"{', nor the residuals' * (len(self._gap_z) > 1 and not self.rotate)}."
        ]
        if self.rotate:
            notes.append(
                "To allow for relations of unequal strength, each memory is that of a "
                "combination of the residuals (v1, v2, ...). Those weights are treated "
                "as known, so intervals are a little narrow, and a 5% test across "
                "relations can reject a true null more than 10% of the time."
            )
        stochastic = self.model._stochastic
        names = [self._sample.names[self._sample.n_endog + i] for i in stochastic]
        unbounded = np.isinf(self._default_intervals[: self._memory_positions.start])
        unbounded = unbounded.any(axis=1).reshape(len(self._gap_z), -1)[:, stochastic]
        is_weak = (unbounded | (np.abs(self._gap_z) < _WEAK_GAP_Z)).any(axis=0)
        if is_weak.any():
            weak = quoted(
                name for name, flag in zip(names, is_weak, strict=True) if flag
            )
            notes.append(
                f"The slope on {weak} is weakly identified, if at all: only a gap "
                "between a regressor's memory and the residual's identifies it, and "
                "here that gap is near zero. There may be no cointegration. The "
                "interval is therefore wide or unbounded; ignore the standard error."
            )
        if (self._gap_z.max(axis=1) <= -_WEAK_GAP_Z).any():
            notes.append(
                "A residual has more memory than every regressor, so that equation is "
                "not a cointegrating relation."
            )
        if self.deterministic:
            notes.append(f"Taken to be deterministic: {quoted(self.deterministic)}.")
        memory = self.params[self._memory_positions.start :]
        if smooth := [n for n, d in zip(names, memory, strict=False) if d > _SMOOTH]:
            notes.append(
                f"If {quoted(smooth)} is a function of time alone, say so with "
                "deterministic=[...]; it is treated as a random series here."
            )
        return notes + self._drift_notes


class _ProfileContrasts(ContrastResults):
    """statsmodels' table of z tests, with likelihood-ratio statistics and limits."""

    def __init__(
        self, wald: Any, roots: FloatArray, intervals: Callable[[float], FloatArray]
    ) -> None:
        super().__init__(
            effect=wald.effect,
            statistic=roots,
            sd=wald.sd,
            distribution="norm",
        )
        self._intervals = intervals

    def conf_int(self, alpha: float = 0.05) -> FloatArray:
        """Profile intervals for the tested functions of the parameters."""
        return self._intervals(alpha)
