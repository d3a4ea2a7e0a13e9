"""What the FCVAR's results, tests and selection tables share."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from fraccoint_sm._base.hypothesis import (
    ChiSquared,
    FractionalTestResult,
    Resampled,
    make_test,
)
from fraccoint_sm._base.parallel import MOST_REPLICATIONS, replicate
from fraccoint_sm._numerics.arrays import FloatArray, Seed
from fraccoint_sm._numerics.options import check_flag, check_integer
from fraccoint_sm._numerics.warnings import (
    ConvergenceWarning,
    FractionalWarning,
    InferenceWarning,
    MemoryRangeWarning,
    warn,
)
from fraccoint_sm.fcvar.numerics.bootstrap import WildBootstrap
from fraccoint_sm.fcvar.numerics.dynamics import is_stable, other_roots
from fraccoint_sm.fcvar.numerics.estimation import Estimate
from fraccoint_sm.fcvar.numerics.parameters import (
    ON_WALL,
    WALLS,
    Layout,
    wall_distances,
)
from fraccoint_sm.fcvar.numerics.restrictions import Space
from fraccoint_sm.fcvar.numerics.whiteness import portmanteau

# Half the 95% point of chi-squared(2): no test of d and b tells such peaks apart.
CLOSE_PEAK = 3.0
_LARGE_JUMP = 8.0
# Next to b = 0.01 the likelihood is too flat to tell whether the bound binds.
_NEAR_WALLS = np.array([0.02, 10 * ON_WALL, 10 * ON_WALL])


def criteria(llf: float, count: int, nobs: int) -> dict[str, float]:
    """AIC, BIC and HQIC for `count` free parameters."""
    penalties = {"aic": 2, "bic": np.log(nobs), "hqic": 2 * np.log(np.log(nobs))}
    return {name: float(count * cost - 2 * llf) for name, cost in penalties.items()}


def walls_reached(fit: Estimate) -> list[bool]:
    """Whether b = 0.01, b = d and d = 2 are bounds that stopped the search."""
    reached = wall_distances(fit.peaks[0].parameters.memory) < _NEAR_WALLS
    return (reached & (WALLS @ fit.space.basis[:2]).any(axis=1)).tolist()


def problems(
    fit: Estimate, subject: str
) -> Iterator[tuple[str, type[FractionalWarning]]]:
    """What may mislead in a fit, as warnings that start with `subject`."""
    peak = fit.peaks[0]
    d, b = peak.parameters.memory
    if not peak.converged:
        yield (
            f"{subject} did not converge; it stopped at d = {d:.3f}, b = {b:.3f}. "
            "Raise maxiter in fit, or use fewer lags, n_initial=0 or equal_db=True.",
            ConvergenceWarning,
        )
    lowest, _, highest = walls_reached(fit)
    if lowest or highest:
        yield (
            f"{subject} ends on or next to a bound (d = {d:.3g}, b = {b:.3g}), so "
            "standard errors and p-values do not hold. Use fewer lags, a lower rank "
            "or equal_db=True, or fix b.",
            MemoryRangeWarning,
        )


def origin_problems(fit: Estimate) -> Iterator[tuple[str, type[FractionalWarning]]]:
    """Without a level or initial rows, the first row is itself a residual."""
    jump = np.abs(fit.moments.series[0]).max()
    if fit.moments.n_initial == 0 and jump > _LARGE_JUMP:
        yield (
            f"The model starts from zero, but the first row is {jump:.0f} typical "
            "changes away from it, and that jump distorts the estimates. Use "
            "deterministic='level', or set n_initial.",
            InferenceWarning,
        )


def stability_problems(
    fit: Estimate, subject: str
) -> Iterator[tuple[str, type[FractionalWarning]]]:
    """As `problems`, for a fit whose dynamics will be used."""
    p = fit.peaks[0].parameters
    if not is_stable(other_roots(p), p.memory[1]):
        yield (
            f"{subject} is explosive: a root of its characteristic polynomial lies in "
            "the unstable region, so inference and forecasts do not hold. Use a lower "
            "rank or fewer lags, or look at another peak.",
            InferenceWarning,
        )


@dataclass(frozen=True, repr=False)
class HalfAndHalf:
    """The likelihood ratio's limit when one of `df` restrictions is a bound."""

    df: int

    def sf(self, x: Any) -> Any:
        """Probability of a value at or above `x`."""
        fewer = ChiSquared(self.df - 1).sf(x) if self.df > 1 else float(x <= 0)
        return (fewer + ChiSquared(self.df).sf(x)) / 2

    def isf(self, q: Any) -> Any:
        """Value exceeded with probability `q`."""
        if self.df == 1:
            return ChiSquared(1).isf(min(2 * q, 1.0))
        return optimize.brentq(
            lambda x: self.sf(x) - q, 0.0, ChiSquared(self.df).isf(q)
        )

    def __repr__(self) -> str:
        return f"equal mixture of chi-squared({self.df - 1}) and chi-squared({self.df})"


@dataclass(frozen=True)
class Resampling:
    """The bootstrap's options, checked before any work is done."""

    replications: int
    rng: np.random.Generator
    n_jobs: int
    progress: bool | None

    @classmethod
    def requested(
        cls,
        replications: int | None,
        rng: Seed,
        n_jobs: int,
        progress: bool | None,
        signif: float,
    ) -> "Resampling | None":
        """None where no bootstrap is asked for."""
        if replications is None:
            return None
        count = check_integer(replications, "replications", 1, MOST_REPLICATIONS)
        Resampled(np.zeros(count)).isf(signif)  # refuses too few for this level
        return cls(count, np.random.default_rng(rng), n_jobs, progress)

    def run(self, draw: WildBootstrap, subject: str) -> tuple[FloatArray, list[str]]:
        """The bootstrap statistics, and a warning if many fits did not converge."""
        draws = replicate(
            draw,
            self.replications,
            self.rng,
            n_jobs=self.n_jobs,
            progress=self.progress,
            description=subject,
        )
        statistics, converged = np.array(draws).T
        failed, notes = int(np.sum(converged == 0)), []
        if failed:
            message = (
                f"{subject}: a fit did not converge in {failed} of {len(draws)} "
                "bootstrap samples, whose statistics are kept as they stood."
            )
            if failed > len(draws) / 20:
                message = warn(f"{message} Use fewer lags.", ConvergenceWarning)
            notes.append(message)
        return statistics, notes


def whiteness_test(
    resid: FloatArray,
    layout: Layout,
    space: Space,
    nlags: int,
    signif: float,
    adjusted: bool,
) -> FractionalTestResult:
    """The portmanteau test of a fit with these free parameters."""
    q = layout.neqs
    dynamic = [layout.span(name) for name in ("memory", "alpha", "gamma")]
    spent = sum(int(space.within(span).sum()) for span in dynamic)
    nlags = check_integer(nlags, "nlags", spent // q**2 + 1, len(resid) - 2)
    df = q**2 * nlags - spent
    return make_test(
        "Portmanteau test for residual autocorrelation",
        portmanteau(resid, nlags, check_flag(adjusted, "adjusted")),
        ChiSquared(df),
        signif,
        null=f"the residuals have no autocorrelation up to lag {nlags}",
        alternative="they have some",
        notes=[
            "The degrees of freedom are less the free elements of d, b, alpha and "
            "gamma: an approximation, which assumes errors of constant variance."
        ],
        nlags=nlags,
        df=df,
        adjusted=adjusted,
    )
