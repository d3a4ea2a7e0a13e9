"""The WhittleRegression model."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from fraccoint_sm.base.deterministic import (
    deterministic_positions,
    refuse_seasonal_dummies,
)
from fraccoint_sm.base.model import memory_labels, regressor_labels
from fraccoint_sm.base.regression import (
    RegressionModel,
    check_regression_data,
    refuse_idle_regressors,
    slope_positions,
)
from fraccoint_sm.base.results import wrap
from fraccoint_sm.base.sample import Sample
from fraccoint_sm.base.saving import saved_as
from fraccoint_sm.base.tables import check_unique_names
from fraccoint_sm.base.wording import quoted
from fraccoint_sm.core.arrays import FloatArray
from fraccoint_sm.core.bandwidth import Band, Bandwidth, parse_band
from fraccoint_sm.core.fourier import fourier_transform
from fraccoint_sm.core.options import check_flag
from fraccoint_sm.core.rotation import System
from fraccoint_sm.models.whittle_regression.results import WhittleRegressionResults

_MOST_COLUMNS = 40


@saved_as("WhittleRegression")
class WhittleRegression(RegressionModel):
    """
    Cointegrating regression with intervals and tests that hold their level.

    Neither the memory of the regressors nor that of the error has to be known,
    the series may be stationary or not, and the regressors may be correlated with
    the error.

    Parameters
    ----------
    endog : array_like
        The dependent series. Several columns make a triangular system, with one
        relation for each and the same regressors in all.
    exog : array_like
        The regressors, which must not be cointegrated among themselves. A level is
        always allowed for, and is reported if you add a constant. Add a trend if the
        series drift. With `endog`, at most 40 columns.
    deterministic : sequence, optional
        Names of the regressors that have no shocks, and so no memory, of their own.
        By default they are the dummies and the polynomial or broken trends.
    missing : {"auto", "drop", "raise", "none"}
        ``"auto"`` cuts to the common sample and drops holidays, ``"drop"`` also
        closes other gaps, and the last two refuse any missing value.

    See Also
    --------
    FDLS : Quicker, with intervals that need exogenous regressors.

    Notes
    -----
    Each residual and each regressor is differenced by its own d. The Gaussian
    likelihood of the results over the lowest frequencies, with their covariance
    left free, is maximised over all coefficients and memory parameters at once.
    Intervals and tests invert the likelihood ratio, so an interval is wide or
    unbounded when the cointegration is too weak to identify a slope.

    Examples
    --------
    >>> data = fc.simulate.triangular(1000, dx=1.0, de=0.4, rho=0.5, rng=0)
    >>> results = fc.WhittleRegression.from_formula("y ~ x", data).fit()
    >>> results.lr_test("x = 1").reject, results.lr_test("x = 1.1").reject
    (False, True)
    """

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike,
        *,
        deterministic: Sequence[Hashable] | None = None,
        missing: str = "auto",
    ) -> None:
        sample = check_regression_data(
            endog, exog, missing=missing, max_series=_MOST_COLUMNS
        )
        if len(sample.columns) > _MOST_COLUMNS:
            raise ValueError(
                f"The limit is {_MOST_COLUMNS} columns of endog and exog together; got "
                f"{len(sample.columns)}."
            )
        self.deterministic = deterministic
        self._deterministic = _chosen_or_found(sample, deterministic)
        self._stochastic = [
            i for i in slope_positions(sample) if i not in self._deterministic
        ]
        labels, count = regressor_labels(sample), sample.n_endog
        if not self._stochastic:
            raise ValueError(
                f"exog must hold a regressor that is not deterministic; got "
                f"{quoted(labels)}."
            )
        names: list[Hashable] = list(labels)
        residuals = ["resid"]
        if count > 1:
            names = [f"{y}:{x}" for y in sample.names[:count] for x in labels]
            residuals = [f"{y}:resid" for y in sample.names[:count]]
        names += memory_labels([*(labels[i] for i in self._stochastic), *residuals])
        check_unique_names(names)
        super().__init__(sample, missing, names)

    def fit(
        self,
        *,
        bandwidth: Bandwidth = None,
        trim: Bandwidth = 0,
        rotate: bool | None = None,
    ) -> WhittleRegressionResults:
        """
        Estimate the coefficients and the memory parameters.

        Parameters
        ----------
        bandwidth : int or float, optional
            The highest frequency, as a count or an exponent of the number of rows.
            The default is ``n**0.65``.
        trim : int or float
            The number of lowest frequencies to skip, against level shifts.
            Frequency zero is kept for the level.
        rotate : bool, optional
            For several relations: give a memory to estimated combinations of the
            residuals, and not to each residual. The intervals need that if the
            relations differ in strength. By default a likelihood-ratio test decides.

        Returns
        -------
        WhittleRegressionResults
        """
        sample = self._sample
        if rotate is not None and check_flag(rotate, "rotate") and sample.n_endog == 1:
            raise ValueError("rotate=True needs several relations; endog has 1 column.")
        unknowns = 3 * len(self._stochastic) + sample.n_endog + len(self._deterministic)
        # One row is set aside, as for a difference, to keep the band below pi.
        band = parse_band(bandwidth, trim, self.nobs, minimum=unknowns // 2 + 3, diff=1)
        refuse_seasonal_dummies(sample, band.bandwidth)
        varying = slope_positions(sample)
        regressors = sample.exog[:, varying] - sample.exog[:, varying].mean(axis=0)
        names = [sample.names[sample.n_endog + i] for i in varying]
        refuse_idle_regressors(
            regressors, fourier_transform(regressors, band), names, band
        )
        return wrap(WhittleRegressionResults(self, band, rotate))

    def _system(self, band: Band) -> System:
        exog = self._sample.exog
        terms = np.column_stack([np.ones(self.nobs), exog[:, self._deterministic]])
        return System(self._sample.endog, exog[:, self._stochastic], terms, band)

    def _selection(self, rotation: FloatArray) -> FloatArray:
        """The matrix that takes the likelihood's parameters to those of the results."""
        sample = self._sample
        order = [*self._stochastic, sample.constant, *self._deterministic]
        block = np.eye(len(order))[
            [order.index(i) for i in range(sample.exog.shape[1])]
        ]
        if sample.constant is not None:
            block[sample.constant] /= sample.exog[0, sample.constant]
        count = sample.n_endog
        memory = np.roll(np.eye(count + len(self._stochastic)), -count, axis=0)
        return linalg.block_diag(np.kron(np.linalg.inv(rotation).T, block), memory)


def _chosen_or_found(sample: Sample, chosen: Sequence[Hashable] | None) -> list[int]:
    """Columns of exog, other than the constant, that are deterministic."""
    if chosen is None:
        return deterministic_positions(sample)
    regressors = replace(sample, columns=sample.columns[sample.n_endog :])
    return sorted(
        i for i in regressors.positions(chosen, "deterministic") if i != sample.constant
    )
