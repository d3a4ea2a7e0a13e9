"""The FCVAR model."""

import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fraccoint_sm._base.model import FractionalModel
from fraccoint_sm._base.results import wrap
from fraccoint_sm._base.saving import saved_as
from fraccoint_sm._data.sample import check_data
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.options import (
    check_choice,
    check_flag,
    check_integer,
    check_numbers,
    check_real,
)
from fraccoint_sm.distributions._fcvar_rank import MEMORY_BOUNDS, MOST_SERIES
from fraccoint_sm.fcvar import diagnostics
from fraccoint_sm.fcvar.constraints import (
    describe,
    parameter_names,
    read_restrictions,
    restrict,
)
from fraccoint_sm.fcvar.numerics.dynamics import residuals
from fraccoint_sm.fcvar.numerics.estimation import estimate, make_search
from fraccoint_sm.fcvar.numerics.parameters import DETERMINISTIC, Layout
from fraccoint_sm.fcvar.numerics.restrictions import Space
from fraccoint_sm.fcvar.numerics.search import MAXITER
from fraccoint_sm.fcvar.record import Fit
from fraccoint_sm.fcvar.results import FCVARResults

MOST_LAGS = 12


@saved_as("FCVAR")
class FCVAR(FractionalModel):
    """
    The fractionally cointegrated vector autoregression, by maximum likelihood.

    Parameters
    ----------
    endog : array_like
        From 2 to 12 series, one in each column.
    k_ar_diff : int
        Number of short-run matrices, from 0 to 12.
    coint_rank : int
        Number of cointegrating relations, from 0 to the number of series.
    deterministic : {"level", "n", "ci", "co"}
        A level ``mu`` for each series; nothing; a constant ``rho`` inside the
        relations; or a constant ``xi`` outside them, which gives the series a trend.
        Only ``"level"`` leaves the estimates free of the origin of the data.
    equal_db : bool
        Impose d = b, so that the relations are I(0).
    n_initial : int
        Leading rows that enter the filters but not the likelihood.
    missing : {"auto", "drop", "raise", "none"}
        ``"auto"`` cuts to the common sample and drops holidays, ``"drop"`` also
        closes other gaps, and the last two refuse any missing value.

    See Also
    --------
    select_fcvar_order, select_fcvar_rank : Choose `k_ar_diff` and `coint_rank`.

    Notes
    -----
    With ``D = 1 - L``, the fractional lag ``L_b = 1 - D**b`` and ``Z = X - mu``::

        D**d Z = alpha D**(d-b) L_b (beta' Z + rho')
                 + sum_i Gamma_i D**d L_b**i Z + xi + eps

    The series have memory d and the relations d - b. At d = b = 1 this is the VECM.

    References
    ----------
    Johansen, S. and Nielsen, M. O. (2012). Likelihood inference for a fractionally
    cointegrated vector autoregressive model. Econometrica 80, 2667-2732.

    Examples
    --------
    >>> data = fc.simulate.fcvar(2000, [-0.5, 0.3], [1, -1], d=0.9, b=0.6, rng=0)
    >>> results = fc.FCVAR(data, k_ar_diff=0).fit()
    >>> print(f"{results.d:.1f} {results.b:.1f} {results.beta.loc['y2', 'ec1']:.1f}")
    0.9 0.6 -1.0
    """

    def __init__(
        self,
        endog: ArrayLike,
        *,
        k_ar_diff: int = 1,
        coint_rank: int = 1,
        deterministic: str = "level",
        equal_db: bool = False,
        n_initial: int = 0,
        missing: str = "auto",
    ) -> None:
        self.k_ar_diff = check_integer(k_ar_diff, "k_ar_diff", 0, MOST_LAGS)
        self.deterministic = check_choice(deterministic, "deterministic", DETERMINISTIC)
        self.equal_db = check_flag(equal_db, "equal_db")
        self.n_initial = check_integer(n_initial, "n_initial", 0)
        sample = check_data(
            endog, missing=missing, min_series=2, max_series=MOST_SERIES
        )
        q = sample.n_endog
        self.coint_rank = check_integer(coint_rank, "coint_rank", 0, q)
        # With fewer, some combination of the equations can be fitted exactly.
        fewest = self.n_initial + q * (self.k_ar_diff + 3) + 5
        if sample.nobs < fewest:
            raise ValueError(
                f"Too few rows: {q} series with k_ar_diff={self.k_ar_diff} and "
                f"n_initial={self.n_initial} need at least {fewest}, and sound "
                f"estimates many more; got {sample.nobs}. Use fewer lags or series."
            )
        super().__init__(sample, missing, [])

    def fit(
        self,
        *,
        d: float | None = None,
        b: float | None = None,
        restrictions: Any = None,
        start: ArrayLike | None = None,
        maxiter: int = MAXITER,
        cov_type: str = "joint",
    ) -> FCVARResults:
        """
        Maximise the likelihood over ``0.01 <= b <= d <= 2``.

        Parameters
        ----------
        d, b : float, optional
            Hold this parameter fixed.
        restrictions : str, list of str or dict, optional
            Linear restrictions on d and b, on beta and rho, or on alpha, written as
            for :meth:`FCVARResults.lr_test`.
        start : float or pair of float, optional
            Find the peak nearest to this d and b. By default the whole range
            is searched for the highest.
        maxiter : int
            Most Newton steps towards each peak.
        cov_type : {"joint", "fixed-beta"}
            ``"joint"`` inverts the information of all free parameters.
            ``"fixed-beta"`` treats beta as known for the others. That is right in
            the limit for b > 1/2, and reproduces the R package FCVAR.

        Returns
        -------
        FCVARResults
        """
        maxiter = check_integer(maxiter, "maxiter", 1)
        cov_type = check_choice(cov_type, "cov_type", ("joint", "fixed-beta"))
        layout, names, origin = self._layout, self._names, _check_start(start)
        equations = read_restrictions(
            [] if restrictions is None else restrictions, layout, names
        )
        space = self._space(d, b, equations)
        search = make_search(self._sample.values, layout, self.n_initial, space)
        found = estimate(search, layout, space, start=origin, maxiter=maxiter)
        cov, information = found.covariance(fixed_beta=cov_type == "fixed-beta")
        resid = residuals(found.parameters, self._sample.values)[self.n_initial :]
        record = Fit(
            sample=self._sample,
            layout=layout,
            n_initial=self.n_initial,
            theta=found.theta,
            omega=resid.T @ resid / len(resid),
            allowed=space,
            identified=found.space,
            rows=found.rows,
            imposed=[describe(equation, names) for equation in equations],
            cov=cov,
            cov_type=cov_type,
            information=information,
            peaks=[
                [*peak.parameters.memory.tolist(), llf, bool(peak.converged)]
                for peak, llf in zip(found.peaks, found.llfs.tolist(), strict=True)
            ],
            b_at_d=diagnostics.active_bounds(found).b_at_d,
            start=None if origin is None else tuple(origin.tolist()),
        )
        problems = [
            *diagnostics.origin_problems(found),
            *diagnostics.problems(found, "The fit"),
            *diagnostics.stability_problems(found, "The fit"),
            *diagnostics.information_problems(information),
        ]
        return wrap(
            FCVARResults(
                self,
                record,
                problems,
                equal_db=self.equal_db,
                restrictions=copy.deepcopy(restrictions),
                maxiter=maxiter,
            )
        )

    @property
    def _layout(self) -> Layout:
        q = self._sample.n_endog
        return Layout(q, self.k_ar_diff, self.coint_rank, self.deterministic)

    @property
    def _names(self) -> list[str]:
        """The names of all parameters, fixed ones included."""
        return parameter_names(self._layout, self._sample.names)

    def _space(
        self, d: float | None, b: float | None, equations: FloatArray | None = None
    ) -> Space:
        """The parameters that the options and the restrictions allow."""
        names = self._names
        rows = []  # the weights of d and b, and the value
        if self.equal_db:
            rows.append([1.0, -1.0, 0.0])
        if d is not None:
            rows.append([1.0, 0.0, check_real(d, "d", *MEMORY_BOUNDS)])
        if b is not None:
            rows.append([0.0, 1.0, check_real(b, "b", *MEMORY_BOUNDS)])
        own = np.zeros((len(rows), len(names) + 1))
        own[:, [0, 1, -1]] = np.reshape(rows, (-1, 3))
        both = own if equations is None else np.vstack([own, equations])
        space = restrict(Space.whole(len(names)), both, names)
        if self.coint_rank == self.k_ar_diff == 0 and space.has_free_b:
            # b does not appear in this model, so it must not count as a parameter.
            space = restrict(
                space, read_restrictions("d = b", self._layout, names), names
            )
        self._refuse_lost_level(space)
        return space

    def _refuse_lost_level(self, space: Space) -> None:
        """Whole differences remove a level from all but the first rows."""
        (d, b), lags = space.offset[:2], self.k_ar_diff
        is_whole = space.is_fixed(0) and d % 1 == 0
        if lags:
            is_whole = is_whole and space.is_fixed(1) and b % 1 == 0
        if (
            self.deterministic == "level"
            and self.coint_rank < self._sample.n_endog
            and is_whole
            and self.n_initial >= d + lags * b
        ):
            raise ValueError(
                f"With d = {d:g} and n_initial={self.n_initial}, the differences "
                "remove the level, so mu is not identified. Use deterministic='ci', "
                "which is the VECM's constant, or n_initial=0."
            )


def _check_start(start: ArrayLike | None) -> FloatArray | None:
    if start is None:
        return None
    values = check_numbers(start, "start", fewest=1)
    low, high = MEMORY_BOUNDS
    if len(values) > 2 or not low <= values[-1] <= values[0] <= high:
        raise ValueError(
            f"start must be d, or the pair (d, b), with {low:g} <= b <= d <= {high:g}; "
            f"got {start!r}."
        )
    return np.resize(values, 2)
