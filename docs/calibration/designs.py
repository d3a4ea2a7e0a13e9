"""The simulated data of the calibration study."""

from typing import NamedTuple

import numpy as np

import fraccoint_sm as fc

SIZES = (1000, 250, 100)
PAIRS = ((0.4, 0.2), (0.8, 0.2), (1.0, 0.0), (1.0, 0.4), (1.0, 0.7), (1.4, 0.6))


class Design(NamedTuple):
    """y = sum of the regressors + e, with the memory and shocks given here."""

    nobs: int
    dx: float
    de: float
    rho: float = 0.0
    ar: float = 0.0
    shocks: str = "normal"
    regressors: int = 1

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """One sample: y, then the regressors."""
        return fc.simulate.triangular(
            self.nobs,
            [1.0] * self.regressors,
            dx=self.dx,
            de=self.de,
            rho=self.rho,
            ar=[self.ar] if self.ar else (),
            innovations=self.innovations(rng),
        ).to_numpy()

    def innovations(self, rng: np.random.Generator) -> np.ndarray:
        """Shocks of unit variance, one column for each series."""
        shape = (self.nobs, self.regressors + 1)
        if self.shocks == "t5":
            return rng.standard_t(5, shape) * np.sqrt(3 / 5)
        shocks = rng.standard_normal(shape)
        if self.shocks == "garch":
            # GARCH(1, 1) with 0.1 and 0.85: the variance is linear in its last value,
            # so the recursion unrolls into a product and a sum.
            growth = np.cumprod(0.1 * shocks[:-1] ** 2 + 0.85, axis=0)
            shocks[1:] *= np.sqrt(growth * (1 + np.cumsum(0.05 / growth, axis=0)))
        return shocks


def correlations(design: Design) -> list[Design]:
    """The design with each correlation of the shocks."""
    return [design._replace(rho=rho) for rho in (0.0, 0.5, -0.8)]


def departures(design: Design, ar: float = 0.4) -> list[Design]:
    """The design with dynamics, heavy tails, volatility, and three regressors."""
    changes = [{"ar": ar}, {"shocks": "t5"}, {"shocks": "garch"}, {"regressors": 3}]
    return [design._replace(**change) for change in changes]


def variants(design: Design, rho: float = 0.5) -> list[Design]:
    """Each correlation, then each departure at the correlation `rho`."""
    return correlations(design) + departures(design._replace(rho=rho))
