"""Intervals and tests that are centred on the estimate less its bootstrap bias."""

from functools import wraps
from typing import Any

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.regression.base import RegressionResults
from fraccoint_sm.regression.fdls.bootstrap import Bootstrap


class BiasCorrectedResults(RegressionResults):
    """Results that keep `params` as estimated, and take any bias out of inference."""

    _bootstrap: Bootstrap | None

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
    def _unbiased(self) -> "BiasCorrectedResults":
        """What intervals and tests rest on: these results, less any bias."""
        if self._bootstrap is None:
            return self
        centred = object.__new__(type(self))
        centred.__dict__.update(vars(self), params=self.params - self._bootstrap.bias)
        return centred
